// The figures of the audio that users get.
import { existsSync, rmSync } from "node:fs";
import { readAudio } from "../../host-sim/audio/file.ts";
import { channelOf } from "../../host-sim/audio/stream.ts";
import { beside, type Corpus, fixed, inTurn, playbackFlags, voxedge } from "./corpus.ts";
import { product, sdrDb } from "./distortion.ts";

const DENOISE = ["--denoise"];
// prettier-ignore
const CLEANED = [
  { set: "two-mic", by: "Two microphones" },
  { set: "rooms", by: "Two microphones" },
  { set: "rooms", by: "The same, and `denoise`", flags: DENOISE },
  { set: "denoise", by: "`denoise`, of sentences at 10 and 0 dB", flags: DENOISE },
  { set: "echo", by: "`echo`" },
  { set: "echo-alone", by: "`echo`: the fall in power, which stops at the room's noise" },
];

async function primaryOf(file: string): Promise<Float32Array> {
  const { samples, channels } = await readAudio(file, {});
  return channelOf(samples, channels, 0);
}

async function gainDb(corpus: Corpus, file: string, flags: string[]): Promise<number> {
  const out = corpus.scratchFile(".wav");
  await voxedge("clean", file, out, ...playbackFlags(file), ...flags);
  const [before, after] = await Promise.all([file, out].map(primaryOf));
  rmSync(out);
  if (!existsSync(beside(file, "speech-only")))
    return 10 * Math.log10(product(before, before) / (product(after, after) + 1));
  const speech = await primaryOf(beside(file, "speech-only"));
  return sdrDb(speech, after) - sdrDb(speech, before);
}

export async function cleaningTable(corpus: Corpus): Promise<string[][]> {
  const rows = await corpus.rowsOf(CLEANED, async (files, { set, by, flags = [] }) => {
    const gains = await inTurn(files, (file) => gainDb(corpus, file, flags));
    const mean = gains.reduce((sum, gain) => sum + gain) / gains.length;
    return [`\`${set}\``, by, String(files.length), fixed(mean), fixed(Math.min(...gains))];
  });
  return [["Set", "Cleaned by", "Scenes", "Mean gain, dB", "Worst"], ...rows];
}
