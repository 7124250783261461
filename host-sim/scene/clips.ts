// A user's recordings as the parts of a scene: mono, at its rate, and with labels if they are speech.
import { basename, dirname, resolve } from "node:path";
import { openAudio } from "../audio/file.ts";
import { resample } from "../audio/resample.ts";
import { DITHER_RANGE, channelOf } from "../audio/stream.ts";
import { warn } from "../cli/terminal.ts";
import { stemOf } from "../detection/formats.ts";
import { aboutFile } from "../errors.ts";
import { labelFileFor, labelsFor } from "../labels/find.ts";
import { findSpeech, measureBand } from "./levels.ts";
import type { Scratch } from "./scratch.ts";
import { type Signal, peakOf, signalOf } from "./signal.ts";
import type { SpeechClip } from "./tracks.ts";
import { inTurns } from "./work.ts";

/** A mean square under this, on the 16-bit scale, is rounding and not sound. */
const SILENT_POWER = 1e-3;
/** A channel with less than this share of the loudest one's power holds only hiss or ambience. */
const FAINT_SHARE = 0.1;

async function readChannels(file: string, sampleRate: number, scratch: Scratch): Promise<Signal[]> {
  const audio = await openAudio(file, { warn });
  const { channels, blocks } = resample(audio, sampleRate);
  const frames = await scratch.keep(blocks).finally(audio.close);
  return Array.from({ length: channels }, (_, channel) =>
    signalOf(frames.length / channels, (from, count) =>
      channelOf(frames.read(from * channels, count * channels), channels, channel),
    ),
  );
}

/** The first channel that is neither silent nor faint. */
export async function readMono(file: string, sampleRate: number, scratch: Scratch): Promise<Signal> {
  const all = await readChannels(file, sampleRate, scratch);
  const channels = all.length;
  const powers: number[] = [];
  for (const mono of all) {
    const sounds = (await inTurns(peakOf(mono, mono.read(0, 1)[0]))) > DITHER_RANGE;
    powers.push(!sounds ? 0 : channels === 1 ? 1 : await inTurns(measureBand(mono, sampleRate)));
  }
  const chosen = powers.findIndex((power) => power > FAINT_SHARE * Math.max(...powers));
  if (chosen < 0) throw aboutFile(file, "is silent");
  if (channels > 2 || chosen > 0)
    warn(`${file}: of its ${channels} channels, only channel ${chosen} is used`);
  return all[chosen];
}

/** A clip with no label file is labelled by its level, with the name of its file or of its folder. */
export async function readClip(
  file: string,
  sampleRate: number,
  nameBy: "file" | "folder",
  scratch: Scratch,
): Promise<SpeechClip> {
  const signal = await readMono(file, sampleRate, scratch);
  const text = nameBy === "file" ? stemOf(file) : basename(dirname(resolve(file)));
  const given = labelFileFor(file)
    ? await labelsFor(file, undefined, false, warn)
    : (await inTurns(findSpeech(signal, sampleRate))).map((span) => ({ ...span, text }));
  const labels = given
    .map((label) => ({ ...label, end: Math.min(label.end, signal.length / sampleRate) }))
    .filter(({ start, end }) => end > start);
  const power = await inTurns(measureBand(signal, sampleRate, labels));
  if (power <= SILENT_POWER) throw aboutFile(file, "has no sound within its labels");
  return { signal, labels, power };
}
