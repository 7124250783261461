// Phrases made of the five English digits that the fixtures have, for tests that run the real network.
import { compile } from "../../../grammar/compile.ts";
import { ENGLISH } from "../../support/takes.ts";
import { MARGIN_SECONDS } from "../../support/clips.ts";
import { RATE } from "../../support/signals.ts";

export const COMPILED = compile(
  `#JSGF V1.0;
  grammar test;
  public <wake> = six five three;
  public <pair> = (one | eight) (five | six);
  public <single> = three;`,
  { onWarning() {} },
);

/** One clip of these digits in one breath. */
export function say(text) {
  const margin = MARGIN_SECONDS * RATE;
  const clips = text.split(" ").map((word) => ENGLISH.find((clip) => clip.text === word).samples);
  const parts = clips.map((clip, i) =>
    clip.subarray(i > 0 ? margin : 0, i < clips.length - 1 ? -margin : undefined),
  );
  const samples = Float32Array.from(parts.flatMap((part) => [...part]));
  return { text, samples, seconds: samples.length / RATE - 2 * MARGIN_SECONDS };
}
