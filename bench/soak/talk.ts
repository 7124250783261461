// What the soak's talker says, and when: runs of quick utterances between waits of up to minutes.
import { readAudio } from "../../host-sim/audio/file.ts";
import { findRecordings } from "../../host-sim/audio/find.ts";
import { channelOf, joinBlocks, toInt16 } from "../../host-sim/audio/stream.ts";
import { InputError } from "../../host-sim/errors.ts";
import { labelFileFor } from "../../host-sim/labels/find.ts";
import { readLabels } from "../../host-sim/labels/read.ts";
import type { Span } from "../../host-sim/labels/span.ts";
import { bandPower, speechSpans } from "../../host-sim/scene/levels.ts";
import { mergeSpans } from "../../host-sim/scoring/score.ts";

const LONG_WAITS_SECONDS = [5, 30, 8, 120, 15, 60, 10, 240];
/** Each long wait is followed by these. */
const SHORT_WAITS_SECONDS = [1, 2, 1, 3, 1];
const WAITS_SECONDS = LONG_WAITS_SECONDS.flatMap((wait) => [wait, ...SHORT_WAITS_SECONDS]);
/** Kept on each side of an utterance, for the faint sounds that its label leaves out. */
const MARGIN_SECONDS = 0.05;
/** Every utterance is brought to this level in the speech band, which leaves 30 dB for its peaks. */
const SPEECH_RMS = 1000;

interface Utterance extends Span {
  samples: Float32Array;
}

async function utterancesOf(file: string, sampleRate: number): Promise<Utterance[]> {
  const audio = await readAudio(file, { sampleRate });
  const mono = channelOf(audio.samples, audio.channels, 0);
  const labelFile = labelFileFor(file);
  const spans = labelFile ? await readLabels(labelFile, file) : speechSpans(mono, sampleRate);
  return mergeSpans(spans).flatMap(({ start, end }) => {
    const from = Math.max(0, start - MARGIN_SECONDS);
    const clip = mono.subarray(
      Math.round(from * sampleRate),
      Math.round((end + MARGIN_SECONDS) * sampleRate),
    );
    const span = { start: start - from, end: Math.min(end - from, clip.length / sampleRate) };
    const rms = Math.sqrt(bandPower(clip, sampleRate, [span]));
    return rms > 0 ? [{ ...span, samples: clip.map((value) => (value * SPEECH_RMS) / rms) }] : [];
  });
}

/** The utterances of these recordings or folders, in turn, one after each wait. */
export async function talkWithWaits(
  paths: string[],
  sampleRate: number,
): Promise<{ samples: Int16Array; labels: Span[] }> {
  const utterances: Utterance[] = [];
  for (const file of findRecordings(paths))
    if (utterances.length < WAITS_SECONDS.length) utterances.push(...(await utterancesOf(file, sampleRate)));
  if (utterances.length === 0) throw new InputError(`there is no speech in ${paths.join(", ")}`);

  const blocks: Int16Array[] = [];
  let seconds = 0;
  const labels = WAITS_SECONDS.map((wait, i) => {
    const { samples, start, end } = utterances[i % utterances.length];
    blocks.push(new Int16Array(wait * sampleRate), toInt16(samples));
    const offset = seconds + wait;
    seconds = offset + samples.length / sampleRate;
    return { start: offset + start, end: offset + end };
  });
  return { samples: joinBlocks(Int16Array, blocks), labels };
}
