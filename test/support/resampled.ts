import { Resampler } from "../../device/resampler.ts";
import { join } from "./signals.ts";

/** A whole sound through the product's resampler, given in pieces whose lengths `next` chooses. */
export function resampled(samples, fromRate, toRate, next = () => Infinity) {
  const resampler = new Resampler(fromRate, toRate);
  const padded = join(samples, new Int16Array(resampler.reach));
  const parts = [];
  for (let at = 0; at < padded.length;) {
    at = resampler.convert(padded, at, Math.min(at + next(), padded.length));
    parts.push(resampler.output.slice(0, resampler.count));
  }
  return join(...parts);
}
