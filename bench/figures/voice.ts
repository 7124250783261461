// The figures of word boundaries and of pitch.
import { readFileSync } from "node:fs";
import type { Span } from "../../host-sim/labels/span.ts";
import { type Corpus, fixed, hear, jsonOf, withEnding } from "./corpus.ts";

const BOUNDARY_SECONDS = 0.05;
const GROSS_SHARE = 0.2;

const boundariesOf = (words: readonly Span[]): number[] =>
  words.slice(1).map(({ start }, i) => (words[i].end + start) / 2);

/** In %. A boundary lies midway through any pause, and one that is found counts for one true one. */
export function boundaryF1(pairs: { truth: readonly Span[]; found: readonly Span[] }[]): number {
  let [hits, all] = [0, 0];
  for (const { truth, found } of pairs) {
    const left = new Set(boundariesOf(found));
    all += left.size + boundariesOf(truth).length;
    for (const time of boundariesOf(truth))
      hits += Number(
        left.delete([...left].find((other) => Math.abs(other - time) <= BOUNDARY_SECONDS) ?? NaN),
      );
  }
  return (200 * hits) / all;
}

async function wordsCell(files: string[]): Promise<string> {
  const heard = await hear(files, () => ["--words"]);
  return fixed(
    boundaryF1(
      heard.map(({ labels, segments }) => ({
        truth: labels,
        found: segments.flatMap(({ words }) => words!),
      })),
    ),
  );
}

/** NAME.f0 has a time and the F0 there, or 0, on each line. */
async function pitchCell(files: string[]): Promise<string> {
  const contours = await jsonOf<{ file: string; time: number[]; hz: number[] }>("pitch", files);
  const wrong = contours.flatMap(({ file, time, hz }) =>
    readFileSync(withEnding(file, ".f0"), "utf8")
      .trim()
      .split("\n")
      .map((line) => {
        const [at, truth] = line.split("\t").map(Number);
        const found = hz[Math.round((at - time[0]) / (time[1] - time[0]))] ?? 0;
        return Math.abs(found - truth) > GROSS_SHARE * truth;
      }),
  );
  return fixed((100 * wrong.filter(Boolean).length) / wrong.length);
}

export async function wordAndPitchTable(corpus: Corpus): Promise<string[][]> {
  const entries = [
    { set: "words", title: "F1 of the boundaries between words, within 50 ms", cell: wordsCell },
    { set: "pitch", title: "Frames with the wrong voicing, or F0 over 20% off", cell: pitchCell },
    { set: "pitch-noisy", title: "The same at 5 dB", cell: pitchCell },
  ];
  const rows = await corpus.rowsOf(entries, async (files, { set, title, cell }) => [
    `\`${set}\``,
    title,
    await cell(files),
  ]);
  return [["Set", "Figure", "%"], ...rows];
}
