import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { BANDS, OCTAVES } from "./octave-meter.ts";

/** The split has linear phase, so that whatever the gains, an estimate stays aligned with its noise. */
export const GAINS_DELAY_SAMPLES = 15;
/** A frame is done in halves, so that each fits in a frame of working space together with its past. */
const HALF = NARROW_HOP >> 1;

/** Gives each of OctaveMeter's bands a gain. It splits them with the same filters, but keeps the rate. */
export class OctaveGains {
  private readonly past: Float32Array = new Float32Array(2 * GAINS_DELAY_SAMPLES);
  private readonly weights: Float32Array = new Float32Array(BANDS);

  /** Scales `frame` in place and delays it. Gains glide over its first half, so as not to click. Overwrites `work`. */
  apply(frame: Float32Array, gains: Float32Array, work: Float32Array): void {
    const past = this.past;
    for (let at = 0; at < NARROW_HOP; at += HALF) {
      for (let i = 0; i < 2 * GAINS_DELAY_SAMPLES; i++) work[i] = past[i];
      for (let i = 0; i < HALF; i++) work[2 * GAINS_DELAY_SAMPLES + i] = frame[at + i];
      for (let i = 0; i < 2 * GAINS_DELAY_SAMPLES; i++) past[i] = work[HALF + i];
      frame.fill(0, at, at + HALF);
      // The bands are differences of nested low-passes, so each low-pass takes a difference of gains.
      let margin = GAINS_DELAY_SAMPLES;
      this.add(frame, at, work, margin, 0, gains[0]);
      for (let band = 0; band < OCTAVES; band++) {
        margin -= 1 << band;
        smooth(work, 1 << band, HALF + 2 * margin);
        this.add(frame, at, work, margin, band + 1, gains[band + 1] - gains[band]);
      }
    }
  }

  private add(frame: Float32Array, at: i32, low: Float32Array, from: i32, band: i32, weight: f32): void {
    let gliding = this.weights[band];
    const step = (weight - gliding) * (1 / HALF);
    for (let i = 0; i < HALF; i += 2) {
      gliding += 2 * step;
      frame[at + i] += gliding * low[from + i];
      frame[at + i + 1] += gliding * low[from + i + 1];
    }
    this.weights[band] = weight;
  }
}

/** The filter ¼ ½ ¼ in place, with its taps `reach` apart. Going in strides of that, it loads each sample once. */
function smooth(low: Float32Array, reach: i32, count: i32): void {
  for (let phase = 0; phase < reach; phase++) {
    let centre = low[phase + reach];
    let pair = low[phase] + centre;
    for (let i = phase; i < count; i += reach) {
      const after = low[i + 2 * reach];
      const nextPair = centre + after;
      low[i] = 0.25 * (pair + nextPair);
      pair = nextPair;
      centre = after;
    }
  }
}
