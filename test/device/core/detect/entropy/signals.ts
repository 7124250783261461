// Signals for the tests of the entropy, edge and word stages.
import { WEIGHTED_ONE } from "../../../../../device/core/features/weighting.ts";
import { seededRandom } from "../../../../support/audio.ts";

/** A source of Gaussian numbers with unit variance. */
export function gaussian(seed) {
  const random = seededRandom(seed);
  return () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
}

/** `count` frames of 80 samples, each sample given by its index in the stream. */
export const narrowFrames = (count, sampleAt) =>
  Array.from({ length: count }, (_, frame) =>
    Float32Array.from({ length: 80 }, (_, i) => sampleAt(80 * frame + i)),
  );

/** A frame in the units of the weighting filter's output. */
export const asWeighted = (frame) => Int32Array.from(frame, (sample) => Math.round(WEIGHTED_ONE * sample));

/** Spells out `[value, length]` pairs. */
export const runs = (...pairs) => pairs.flatMap(([value, length]) => Array(length).fill(value));

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
