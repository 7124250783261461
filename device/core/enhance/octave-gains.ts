import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { BANDS, OCTAVES } from "./octave-meter.ts";

/** The split has linear phase, so that whatever the gains, an estimate stays aligned with its noise. */
export const GAINS_DELAY_SAMPLES = 15;
const PAST = 2 * GAINS_DELAY_SAMPLES;
/** Gains glide over this much of a frame, so as not to click. */
const GLIDE_SAMPLES = NARROW_HOP >> 1;

/** Gives each of OctaveMeter's bands a gain. It splits them with the same filters, but keeps the rate. */
export class OctaveGains {
  /** The frame after its past, smoothed further for each band. */
  private readonly low: Float32Array = new Float32Array(PAST + NARROW_HOP);
  private readonly past: Float32Array = new Float32Array(PAST);
  private readonly weights: Float32Array = new Float32Array(BANDS);

  /** Scales `frame` in place and delays it. */
  apply(frame: Float32Array, gains: Float32Array): void {
    const low = this.low;
    const past = this.past;
    for (let i = 0; i < PAST; i++) {
      low[i] = past[i];
      past[i] = frame[NARROW_HOP - PAST + i];
    }
    for (let i = 0; i < NARROW_HOP; i++) {
      low[PAST + i] = frame[i];
      frame[i] = 0;
    }
    // The bands are differences of nested low-passes, so each low-pass takes a difference of gains.
    let margin = GAINS_DELAY_SAMPLES;
    let scale: f32 = 1;
    this.add(frame, margin, 0, gains[0]);
    for (let band = 0; band < OCTAVES; band++) {
      margin -= 1 << band;
      scale *= 0.25;
      smooth(low, 1 << band, NARROW_HOP + 2 * margin);
      this.add(frame, margin, band + 1, scale * (gains[band + 1] - gains[band]));
    }
  }

  private add(frame: Float32Array, from: i32, band: i32, weight: f32): void {
    const low = this.low;
    let gliding = this.weights[band];
    const step = (weight - gliding) * (1 / GLIDE_SAMPLES);
    for (let i = 0; i < GLIDE_SAMPLES; i += 2) {
      gliding += 2 * step;
      frame[i] += gliding * low[from + i];
      frame[i + 1] += gliding * low[from + i + 1];
      frame[GLIDE_SAMPLES + i] += weight * low[from + GLIDE_SAMPLES + i];
      frame[GLIDE_SAMPLES + i + 1] += weight * low[from + GLIDE_SAMPLES + i + 1];
    }
    this.weights[band] = weight;
  }
}

/** The filter 1 2 1 in place, with its taps `reach` apart. `count` is even in each of its strides, and a sample is loaded once. */
function smooth(low: Float32Array, reach: i32, count: i32): void {
  for (let phase = 0; phase < reach; phase++) {
    let centre = low[phase + reach];
    let pair = low[phase] + centre;
    for (let i = phase; i < count; i += 2 * reach) {
      const after = low[i + 2 * reach];
      const nextPair = centre + after;
      centre = low[i + 3 * reach];
      low[i] = pair + nextPair;
      pair = after + centre;
      low[i + reach] = nextPair + pair;
    }
  }
}
