// The low-pass prototype that the decimator and the interpolator share.
import type { f32 } from "../intrinsics.ts";
import { cosTurns, PI, sinTurns } from "./math.ts";

/** Half the kernel's length, and so each resampler's delay, in samples of the slower rate. */
export const SINC_REACH = 6;

/** A Hamming-windowed sinc at `offset` slow samples from its centre. Its stop band is about 50 dB down. */
export function windowedSinc(offset: f32): f32 {
  if (offset === 0) return 1;
  const window = 0.54 + 0.46 * cosTurns(offset * (0.5 / SINC_REACH));
  return (window * sinTurns(0.5 * offset)) / (PI * offset);
}
