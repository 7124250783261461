// Runs several detectors over one reading of a recording, and holds each against its labels.
import { type Microphones, durationOf } from "../audio/microphones.ts";
import type { Tuning } from "../cli/flags.ts";
import { type Fault, createDetector } from "../detection/backend.ts";
import { collectEvents } from "../detection/detect.ts";
import { feed } from "../detection/feed.ts";
import { inTermsOfFile } from "../detection/file-faults.ts";
import { InputError } from "../errors.ts";
import type { Label } from "../labels/parse.ts";
import { roundTime } from "../labels/span.ts";
import { summariseCommands } from "./commands.ts";
import type { Figures } from "./figures.ts";
import { type Understanding, understand } from "./meaning.ts";
import { type Tally, summarise, tally } from "./score.ts";
import { SilenceWatch } from "./silence.ts";
import { summariseWakes } from "./wakes.ts";

/** Labels may overrun the audio by this much before they are taken for another recording's. */
const OVERRUN_SECONDS = 0.5;

/** How one detector did on one recording. */
export interface Result extends Understanding {
  file: string;
  tally: Tally;
  faults: (Fault & { file: string })[];
}

/** A detector's options, and its results so far. */
export interface Trial {
  tuning: Tuning;
  results: Result[];
}

/** Adds a result to every trial, or, if the recording fails, to none. */
export async function runTrials(
  trials: readonly Trial[],
  { file, microphones, labels }: { file: string; microphones: Microphones; labels: readonly Label[] },
  joinSeconds: number,
): Promise<void> {
  const runs = trials.map((trial) => {
    const { events, found } = collectEvents(trial.tuning, {});
    return { trial, found, detector: createDetector(microphones.layout, trial.tuning, events) };
  });
  const silence = new SilenceWatch(microphones.layout.channels);
  for await (const block of microphones.blocks) {
    silence.hear(block);
    const played = microphones.played?.(block);
    for (const { detector } of runs) feed(detector, block, played);
  }
  for (const { detector } of runs) detector.flush();

  const duration = roundTime(durationOf(microphones));
  const overrun = labels.find(({ end }) => end > duration + OVERRUN_SECONDS);
  if (overrun)
    throw new InputError(
      `lasts ${duration} s, but a label ends at ${overrun.end}; labels must be in seconds, and of this recording`,
    );
  const silent = silence.faultAt(duration);
  for (const { trial, found } of runs) {
    const faults = found.faults.map((fault) => inTermsOfFile(fault, microphones));
    if (silent && !faults.some(({ kind }) => kind === silent.kind)) faults.push(silent);
    trial.results.push({
      file,
      faults: faults.map((fault) => ({ file, ...fault })),
      tally: tally(labels, found.segments, duration, joinSeconds),
      ...understand(labels, found, trial.tuning),
    });
  }
}

export function figuresOf(results: readonly Omit<Result, "file" | "faults">[]): Figures {
  const summary = summarise(results.map((result) => result.tally));
  const wakes = results.flatMap((result) => result.wakes ?? []);
  return {
    ...summary,
    ...(results[0].outcomes && summariseCommands(results.flatMap(({ outcomes }) => outcomes!))),
    ...(wakes.length > 0 && summariseWakes(wakes, summary.duration)),
  };
}
