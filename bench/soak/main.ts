// `npm run soak`: a day of audio through Listener, XS and the generated C, all built for this computer.
import { join } from "node:path";
import { Command } from "commander";
import { joinBlocks } from "../../host-sim/audio/stream.ts";
import { ROOT } from "../../host-sim/board/cache.ts";
import { detectOnBoard } from "../../host-sim/board/detect.ts";
import { runProgram } from "../../host-sim/cli/run.ts";
import type { DetectionEvents } from "../../host-sim/detection/backend.ts";
import { InputError } from "../../host-sim/errors.ts";
import { printTable } from "../table.ts";
import { Hour } from "./hour.ts";
import { SAMPLE_RATE, buildScene } from "./scene.ts";

const UNTRAINED_SPEECH = ["words.wav", "sentences.wav"].map((name) => join(ROOT, "test", "fixtures", name));
/** A detector that marked everything as speech would miss nothing. This allows one in five minutes. */
const MAX_FALSE_ALARMS_PER_HOUR = 12;
/** How much worse than the first the last hour may be. The frames fall differently on each play of the scene. */
const EXACT_TOLERANCE_PERCENT = 1;
const GAIN_TOLERANCE_DB = 0.1;
/** After an utterance the script holds a few more objects than before the first. */
const SCRIPT_TOLERANCE_BYTES = 512;

async function soak(flags: { hours: number; speech?: string; noise?: string }): Promise<void> {
  if (!Number.isInteger(flags.hours) || flags.hours < 1)
    throw new InputError("--hours must be a whole number, 1 or more");
  const scene = await buildScene(flags.speech ? [flags.speech] : UNTRAINED_SPEECH, flags.noise);
  const sceneSeconds = scene.speech.length / SAMPLE_RATE;
  const plays = Math.ceil(3600 / sceneSeconds);
  const hours = Array.from({ length: flags.hours }, () => new Hour(scene, plays));
  const faults: string[] = [];
  const audio: Int16Array[] = [];
  const events: DetectionEvents = {
    onSpeechStart() {},
    onAudio: (samples) => audio.push(samples),
    onSpeechEnd({ start, end }) {
      const hour = Math.floor(start / (plays * sceneSeconds));
      const offset = hour * plays * sceneSeconds;
      hours[hour].add({ start: start - offset, end: end - offset }, joinBlocks(Int16Array, audio.splice(0)));
    },
    onFault: ({ message }) => faults.push(message),
  };
  const playback = { target: "native", repeats: plays * flags.hours } as const;
  const options = { sampleRate: SAMPLE_RATE, channels: 2 } as const;
  const { nativeBytes, scriptBytes } = await detectOnBoard(scene.samples, options, events, playback);

  const figures = hours.map((hour) => ({ ...hour.summary(), gainDb: hour.gainDb }));
  printTable("Two microphones, default options, with onAudio", [
    ["Hour", "Utterances", "Missed", "Exact, %", "False alarms", "Cancellation, dB"],
    ...figures.map((one, i) =>
      [i + 1, one.utterances, one.misses, one.exactPercent, one.falseAlarms, one.gainDb.toFixed(2)].map(
        String,
      ),
    ),
  ]);
  printTable("Memory", [
    ["Bytes", "At the start", "At the end"],
    ...Object.entries({ native: nativeBytes, script: scriptBytes }).map(([name, { before, after }]) =>
      [name, before, after].map(String),
    ),
  ]);

  const [first, last] = [figures[0], figures[figures.length - 1]];
  if (faults.length > 0) throw new Error(`a fault was reported: ${faults[0]}`);
  figures.forEach(({ utterances, misses, falseAlarms, falseAlarmsPerHour }, i) => {
    if (misses > 0) throw new Error(`${misses} of ${utterances} utterances were missed in hour ${i + 1}`);
    if ((falseAlarmsPerHour ?? 0) > MAX_FALSE_ALARMS_PER_HOUR)
      throw new Error(`there were ${falseAlarms} false alarms in hour ${i + 1}`);
  });
  if (
    nativeBytes.after > nativeBytes.before ||
    scriptBytes.after > scriptBytes.before + SCRIPT_TOLERANCE_BYTES
  )
    throw new Error("memory grew");
  if (!((last.exactPercent ?? 0) >= (first.exactPercent ?? 0) - EXACT_TOLERANCE_PERCENT))
    throw new Error("accuracy fell");
  if (!(last.gainDb >= first.gainDb - GAIN_TOLERANCE_DB)) throw new Error("cancellation fell");
}

await runProgram(
  new Command("soak")
    .description(
      "play speech with long waits in a car for hours, and fail on a miss, on frequent false alarms, " +
        "if memory grows, or if the last hour is worse than the first",
    )
    .option(
      "--hours <count>",
      "hours of audio, each of which takes about 70 MB of temporary files",
      Number,
      24,
    )
    .option("--speech <path>", "a clean recording or a folder, in place of the bundled voice")
    .option("--noise <path>", "a recording or a folder, in place of synthetic rumble")
    .action(soak),
);
