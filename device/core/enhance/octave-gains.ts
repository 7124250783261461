import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { BANDS, OCTAVES } from "./octave-meter.ts";

/** The split has linear phase, so that whatever the gains, an estimate stays aligned with its noise. */
export const GAINS_DELAY_SAMPLES = 15;
/** Gains change within 3 ms: too slowly to click, and soon enough to catch a word's onset. */
const GLIDE_SAMPLES = 24;

/** Gives each of OctaveMeter's bands a gain. It splits them with the same filters, but keeps the rate. */
export class OctaveGains {
  private readonly past: Float32Array = new Float32Array(2 * GAINS_DELAY_SAMPLES);
  private readonly low: Float32Array = new Float32Array(2 * GAINS_DELAY_SAMPLES + NARROW_HOP);
  private readonly weights: Float32Array = new Float32Array(BANDS);

  /** Scales `frame` in place and delays it. */
  apply(frame: Float32Array, gains: Float32Array): void {
    const low = this.low;
    const past = this.past;
    for (let i = 0; i < 2 * GAINS_DELAY_SAMPLES; i++) {
      low[i] = past[i];
      past[i] = frame[NARROW_HOP - 2 * GAINS_DELAY_SAMPLES + i];
    }
    for (let i = 0; i < NARROW_HOP; i++) {
      low[2 * GAINS_DELAY_SAMPLES + i] = frame[i];
      frame[i] = 0;
    }
    // The bands are differences of nested low-passes, so each low-pass takes a difference of gains.
    let margin = GAINS_DELAY_SAMPLES;
    this.add(frame, margin, 0, gains[0]);
    for (let band = 0; band < OCTAVES; band++) {
      const reach = 1 << band;
      margin -= reach;
      this.smooth(reach, NARROW_HOP + 2 * margin);
      this.add(frame, margin, band + 1, gains[band + 1] - gains[band]);
    }
  }

  /** The filter ¼ ½ ¼, with its taps `reach` apart. Going in strides of that, it loads each sample once. */
  private smooth(reach: i32, count: i32): void {
    const low = this.low;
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

  private add(frame: Float32Array, from: i32, band: i32, weight: f32): void {
    const low = this.low;
    let gliding = this.weights[band];
    const step = (weight - gliding) * (1 / GLIDE_SAMPLES);
    for (let i = 0; i < GLIDE_SAMPLES; i++) {
      gliding += step;
      frame[i] += gliding * low[from + i];
    }
    for (let i = GLIDE_SAMPLES; i < NARROW_HOP; i++) frame[i] += weight * low[from + i];
    this.weights[band] = weight;
  }
}
