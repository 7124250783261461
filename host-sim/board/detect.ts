// Detection on the emulated board, reported as the host's is.
import { inspect } from "node:util";
import type { DetectorOptions } from "../../device/index.ts";
import type { DetectionEvents } from "../detection/backend.ts";
import { contentsOf } from "../detection/phrases.ts";
import type { Span } from "../labels/span.ts";
import type { BoardRecord } from "./records.ts";
import { type Measurements, type Playback, runOnBoard } from "./run.ts";

/** Options without callbacks, for a recording of this layout. */
export type BoardOptions = DetectorOptions & Required<Pick<DetectorOptions, "sampleRate" | "channels">>;

/** Turns the records of firmware/app.js back into calls. */
function replayTo(events: DetectionEvents): (record: BoardRecord) => void {
  const words: Span[] = [];
  return ([kind, ...values]) => {
    const [first, second, third, fourth] = values as number[];
    if (kind === "start") events.onSpeechStart({ start: first }, second);
    else if (kind === "word") words.push({ start: first, end: second });
    else if (kind === "end") {
      const [levelDb, confidence] = values.slice(3) as number[];
      const [command = null, text = null] = values.slice(5) as (string | undefined)[];
      const event = { start: first, end: second, words: words.splice(0), levelDb, command, text, confidence };
      // The application there never teaches.
      events.onSpeechEnd(Object.assign(event, { taught: null, refused: null }), third);
    } else if (kind === "wake")
      events.onWake?.({ text: String(values[4]), start: first, end: second, confidence: fourth }, third);
    else if (kind === "frame") {
      const frame = { time: first, speech: second, energy: third, pitch: fourth };
      events.onFrame?.(frame);
    } else if (kind === "no-speech") events.onNoSpeech?.({ time: first });
    else if (kind === "audio" || kind === "stream")
      events[kind === "audio" ? "onAudio" : "onStream"]?.(
        new Int16Array((values[0] as Uint8Array).buffer, second, third),
      );
    else if (kind === "fault") events.onFault({ kind: String(first), message: String(second), time: third });
  };
}

/** Runs a Listener over the samples, by default in the driver's blocks. The events come once the run has ended. */
export function detectOnBoard(
  samples: Int16Array,
  options: BoardOptions,
  events: DetectionEvents,
  playback: Playback = {},
): Promise<Measurements> {
  const { commands, phrases, ...plain } = options;
  const resources = {
    ...(commands && { commands: commands.save() }),
    ...(phrases && { phrases: contentsOf(phrases).bytes }),
  };
  // Unlike JSON, `inspect` can write Infinity.
  const job = `export const options = ${inspect(plain, { maxArrayLength: null })};
    export const hasCommands = ${commands !== undefined};
    export const hasPhrases = ${phrases !== undefined};
    export const callbacks = ${JSON.stringify(Object.keys(events))};`;
  return runOnBoard({ job }, samples, { resources, ...playback }, replayTo(events));
}

export type Run = (playback?: Playback) => Promise<Measurements>;

/** For measuring alone: runs with the speech and fault callbacks and those named, and drops what they report. `played` is as in Playback. */
export function runnerFor(
  samples: Int16Array,
  options: BoardOptions,
  callbacks: string[] = [],
  played?: Int16Array,
): Run {
  const ignore = (): void => {};
  const events = { onSpeechStart: ignore, onSpeechEnd: ignore, onFault: ignore };
  Object.assign(events, ...callbacks.map((name) => ({ [name]: ignore })));
  return (playback) => detectOnBoard(samples, options, events, { played, ...playback });
}
