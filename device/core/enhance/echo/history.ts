import type { f32, i32 } from "../../intrinsics.ts";
import { GAIN_BANDS, measureBands } from "../../dsp/bands.ts";

/** One tap for each step of 20 ms: the direct sound, and 100 ms of tail. */
export const TAPS = 6;
/** The filter covers all bands but the last, so up to 7,250 Hz. Converters leave little above, and the gains reach it. */
export const FILTER_BANDS = GAIN_BANDS - 1;
export const FILTER_BINS = 290;
const LARGEST_ENTRY = 32767;
const ENTRIES = 2 * TAPS * FILTER_BINS;
/** Room for the entries to slide in, so that they are moved only once in 16 steps. */
const SLACK = 32;

/** The spectra of the playback that is now reaching the microphones, and of that which did in the last few steps. */
export class PlaybackHistory {
  /** From `start` on, by bin, tap, and real or imaginary part. To halve their memory they are 16 bits each, times `scale`. */
  readonly spectra = new Int16Array(SLACK + ENTRIES);
  start: i32 = SLACK;
  scale: f32 = 1;
  /** By tap and band. */
  readonly powers = new Float32Array(TAPS * GAIN_BANDS);
  private shift: i32 = 0;
  /** The least shift that each tap needs. */
  private readonly shifts = new Uint8Array(TAPS);

  push(bins: Int32Array): void {
    const spectra = this.spectra;
    const last = this.shift;
    this.shift = this.shiftFor(bins);
    this.scale = 1 << this.shift;
    const shift = this.shift;
    if (shift !== last) {
      const up = Math.max(last - shift, 0);
      const down = Math.max(shift - last, 0);
      for (let at = this.start; at < this.start + ENTRIES; at++) spectra[at] = (spectra[at] << up) >> down;
    }
    if (this.start === 0) {
      for (let at = ENTRIES - 1; at >= 0; at--) spectra[SLACK + at] = spectra[at];
      this.start = SLACK;
    }
    // Every entry is now a tap older, and each bin's newest takes the place of the oldest of the bin before.
    this.start -= 2;
    for (let part = 0; part < 2 * FILTER_BINS; part += 2) {
      const first = this.start + TAPS * part;
      spectra[first] = bins[part] >> shift;
      spectra[first + 1] = bins[part + 1] >> shift;
    }
    for (let at = TAPS * GAIN_BANDS - 1; at >= GAIN_BANDS; at--)
      this.powers[at] = this.powers[at - GAIN_BANDS];
    measureBands(bins, this.powers);
  }

  /** It goes in twos, so that it seldom changes. */
  private shiftFor(bins: Int32Array): i32 {
    let bits = 0;
    for (let part = 0; part < 2 * FILTER_BINS; part++) bits |= bins[part] ^ (bins[part] >> 31);
    let own = 0;
    while (bits >> own > LARGEST_ENTRY) own += 2;
    let shift = own;
    for (let tap = TAPS - 1; tap > 0; tap--) {
      this.shifts[tap] = this.shifts[tap - 1];
      shift = Math.max(shift, this.shifts[tap]);
    }
    this.shifts[0] = own;
    return shift;
  }
}
