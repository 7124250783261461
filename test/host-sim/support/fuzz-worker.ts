// Feeds damaged files to the parsers. It runs in a process of its own, so that its time and heap can be capped.
import { readFileSync, readdirSync } from "node:fs";
import { ByteReader } from "../../../host-sim/audio/byte-reader.ts";
import { decodeAudio } from "../../../host-sim/audio/decode.ts";
import { InputError } from "../../../host-sim/errors.ts";
import { parseLabels } from "../../../host-sim/labels/parse.ts";
import { decodeText } from "../../../host-sim/labels/text.ts";
import { randomFrom } from "../../../host-sim/scene/random.ts";

const [kind, folder, runs, seed] = process.argv.slice(2);
const random = randomFrom(Number(seed));
const below = (limit) => Math.floor(random() * limit);
const pick = (items) => items[below(items.length)];

const TOKENS = {
  audio: [
    "\0\0\0\0",
    "\xff\xff\xff\xff",
    "\xff\xff\xff\x7f",
    "\0\0\0\x80",
    "\x01\0",
    "\x04\0",
    "data",
    "fmt ",
    "ds64",
    "ID3",
  ],
  labels: [...'\t\n\r,;" :#\\\0', "1e99", "-", "start", "\xff\xfe", "9".repeat(400), " ".repeat(400)],
}[kind].map((token) => Buffer.from(token, "latin1"));

function mutate(bytes) {
  // Headers are where the decisions are.
  const at = below(random() < 0.8 ? Math.min(bytes.length, 100) : bytes.length);
  const patch = random() < 0.5 ? pick(TOKENS) : Buffer.of(below(256));
  const removed = pick([patch.length, patch.length, patch.length, patch.length, 0, below(9), bytes.length]);
  return Buffer.concat([bytes.subarray(0, at), patch, bytes.subarray(at + removed)]);
}

const PARSERS = {
  async audio(bytes) {
    const { channels, blocks } = await decodeAudio(
      new ByteReader([bytes], pick([bytes.length, undefined])),
      () => {},
    );
    for await (const block of blocks)
      if (block.length % channels !== 0 || !block.every(Number.isFinite)) throw new Error("a bad block");
  },
  labels(bytes) {
    for (const { start, end } of parseLabels(decodeText(bytes)))
      if (!(start >= 0 && end >= start && end < Infinity)) throw new Error("a bad label");
  },
};

const seeds = readdirSync(folder).map((name) => readFileSync(`${folder}/${name}`));
const counts = { read: 0, refused: 0 };
for (let run = 0; run < Number(runs); run++) {
  let bytes = pick(seeds);
  for (let edits = 1 + below(4); edits > 0; edits--) bytes = mutate(bytes);
  try {
    await PARSERS[kind](bytes);
    counts.read++;
  } catch (error) {
    if (!(error instanceof InputError))
      throw new Error(`run ${run}: ${bytes.toString("hex", 0, 200)}`, { cause: error });
    counts.refused++;
  }
}
console.log(JSON.stringify({ ...counts, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
