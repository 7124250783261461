import {
  FAULT_CLIPPING,
  FAULT_NO_SIGNAL,
  FAULT_PLAYBACK_EARLY,
  FAULT_PLAYBACK_LATE,
  FAULT_PLAYBACK_RATE,
  FAULT_PRIMARY_DEAD,
  FAULT_REFERENCE_COPY,
  FAULT_REFERENCE_DEAD,
  FAULT_RESTARTED,
  FAULT_SLOW_MEMORY,
  FAULT_SWAPPED,
} from "./core/events.ts";
import type { Fault } from "./types.ts";

/** Puts the core's FAULT bits into words. */
export function describeFaults(bits: number, time: number, primary: number): Fault[] {
  const reference = 1 - primary;
  const faults: Fault[] = [];
  const add = (bit: number, kind: Fault["kind"], message: string): void => {
    if (bits & bit) faults.push({ kind, message, time });
  };
  add(
    FAULT_CLIPPING,
    "clipping",
    "the signal reaches full scale; lower the gain or move the microphone back, or if it does so in a quiet room, check the I2S format and slot width, as samples that are off by a bit wrap around",
  );
  add(
    FAULT_NO_SIGNAL,
    "no-signal",
    "the input has been constant for 10 s; check the microphone's power, pins and framing",
  );
  add(
    FAULT_PRIMARY_DEAD,
    "primary-dead",
    `the primary microphone (channel ${primary}) gives no signal or only static, so channel ${reference} is used alone; check its wiring and its L/R pin`,
  );
  add(
    FAULT_REFERENCE_DEAD,
    "reference-dead",
    `the reference microphone (channel ${reference}) gives no signal or only static, so noise is not cancelled; check its wiring and its L/R pin`,
  );
  add(
    FAULT_REFERENCE_COPY,
    "reference-copy",
    "both channels carry the same signal, so noise is not cancelled; check that capture is in stereo, or set channels: 1 for mono audio",
  );
  add(
    FAULT_SWAPPED,
    "swapped",
    `the talker seems nearer channel ${reference} than channel ${primary}; set the primary option to ${reference}, or swap the microphones`,
  );
  add(
    FAULT_RESTARTED,
    "restarted",
    "the detector's state held a number that is not finite, so it has started afresh; please report this, with the audio if you can",
  );
  add(
    FAULT_PLAYBACK_LATE,
    "playback-late",
    "the echo is heard before its playback is given, so it cannot be cancelled; call playback before the samples go to the speaker, or lower echoDelayMs",
  );
  add(
    FAULT_PLAYBACK_EARLY,
    "playback-early",
    "the echo comes over 250 ms later than echoDelayMs allows for, so it cannot be cancelled; raise that option, or shorten the speaker's own queue",
  );
  add(
    FAULT_PLAYBACK_RATE,
    "playback-rate",
    "the playback does not keep pace with its echo, which is therefore not cancelled; give it without gaps, at the rate of both the microphones and the speaker, and with no processing after it",
  );
  add(
    FAULT_SLOW_MEMORY,
    "slow-memory",
    "the detector is in PSRAM, which may be too slow, as internal RAM had no room; make it before other large objects, or use fewer options",
  );
  return faults;
}
