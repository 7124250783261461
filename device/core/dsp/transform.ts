import { RealFft } from "./fft.ts";

export const TRANSFORM_SIZE = 256;
export const TRANSFORM_BINS = TRANSFORM_SIZE >> 1;

/** The one FFT and its input buffer, which every spectrum borrows in turn to save RAM. */
export class Transform {
  readonly input = new Float32Array(TRANSFORM_SIZE);
  readonly fft = new RealFft(TRANSFORM_SIZE);
}
