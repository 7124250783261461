// Not in Martínez et al., who subtract the lattice's estimate whole. The talker reaches the reference too,
// so the estimate holds some speech, and where the talker is louder than the noise, subtracting it does more
// harm than good. This stage scales each of three bands of the estimate by the share of it that is noise.
import { NARROW_HOP } from "../frames.ts";
import type { f32 } from "../intrinsics.ts";
import { TappedLine } from "./tapped-line.ts";

/** The band split has linear phase, so that whatever the gains, the estimate stays aligned with the noise. */
export const GUARD_DELAY_SAMPLES = 7;
/** Gains change within 3 ms: too slowly to click, and soon enough to catch a word's onset. */
const GLIDE_SAMPLES = 24;

export class LeakGuard {
  private readonly estimate: TappedLine = new TappedLine(2 * GUARD_DELAY_SAMPLES);
  private lowGain: f32 = 0;
  private middleGain: f32 = 0;
  private highGain: f32 = 0;

  /** Scales `frame` in place and delays it. Each gain, at most 1, glides to its new value. */
  apply(frame: Float32Array, lowGain: f32, middleGain: f32, highGain: f32): void {
    this.estimate.push(frame);
    const x = this.estimate.samples;
    const least = Math.min(Math.min(lowGain, middleGain), highGain);
    if (least === 1 && Math.min(Math.min(this.lowGain, this.middleGain), this.highGain) === 1) {
      for (let i = 0; i < NARROW_HOP; i++) frame[i] = x[i + GUARD_DELAY_SAMPLES];
      return;
    }
    // The bands are differences of nested low-passes, so each low-pass takes a difference of gains.
    let whole = this.highGain;
    let wide = this.middleGain - this.highGain;
    let narrow = this.lowGain - this.middleGain;
    const wholeStep = (highGain - whole) * (1 / GLIDE_SAMPLES);
    const wideStep = (middleGain - highGain - wide) * (1 / GLIDE_SAMPLES);
    const narrowStep = (lowGain - middleGain - narrow) * (1 / GLIDE_SAMPLES);
    for (let i = 0; i < NARROW_HOP; i++) {
      const centre = x[i + 7];
      const pair1 = x[i + 6] + x[i + 8];
      const pair2 = x[i + 5] + x[i + 9];
      const pair3 = x[i + 4] + x[i + 10];
      const under1400Hz = 0.36 * centre + 0.274 * pair1 + 0.08 * pair2 - 0.034 * pair3;
      const under500Hz =
        0.132 * centre +
        0.125 * pair1 +
        0.109 * pair2 +
        0.086 * pair3 +
        0.06 * (x[i + 3] + x[i + 11]) +
        0.035 * (x[i + 2] + x[i + 12]) +
        0.015 * (x[i + 1] + x[i + 13]) +
        0.004 * (x[i] + x[i + 14]);
      if (i < GLIDE_SAMPLES) {
        whole += wholeStep;
        wide += wideStep;
        narrow += narrowStep;
      }
      frame[i] = whole * centre + wide * under1400Hz + narrow * under500Hz;
    }
    this.lowGain = lowGain;
    this.middleGain = middleGain;
    this.highGain = highGain;
  }
}
