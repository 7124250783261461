import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** Bands 0 to 3 are the octaves from 4 kHz down to 250 Hz, where a voice is measured. */
export const OCTAVES = 4;
/** The last band is all that lies under them: rumble and hum, and little of a voice. */
export const BANDS = OCTAVES + 1;
/** Under the rounding noise of 16-bit samples in any band: digital silence reads as this. */
export const SILENT_POWER = 0.001;

/** A frame's power in each band. Each octave is split off by the filter ¼ ½ ¼, and the rest goes on at half the rate. */
export class OctaveMeter {
  private readonly lastSamples: Float32Array = new Float32Array(OCTAVES);

  /** The frame starts at index `from`. Overwrites `work`, which may be `samples`. */
  measure(samples: Float32Array, from: i32, work: Float32Array, powers: Float32Array): void {
    let input = samples;
    let at = from;
    let count = NARROW_HOP;
    for (let band = 0; band < OCTAVES; band++) {
      count >>= 1;
      let before = this.lastSamples[band];
      let sum: f32 = 0;
      for (let i = 0; i < count; i++) {
        const centre = input[at + 2 * i];
        const after = input[at + 2 * i + 1];
        const high = 0.5 * centre - 0.25 * (before + after);
        work[i] = centre - high;
        sum += high * high;
        before = after;
      }
      this.lastSamples[band] = before;
      powers[band] = sum / count + SILENT_POWER;
      input = work;
      at = 0;
    }
    let rest: f32 = 0;
    for (let i = 0; i < count; i++) rest += work[i] * work[i];
    powers[OCTAVES] = rest / count + SILENT_POWER;
  }
}

/** The power above 250 Hz, from those of the bands. */
export function voicePower(powers: Float32Array): f32 {
  let sum: f32 = 0;
  for (let band = 0; band < OCTAVES; band++) sum += powers[band];
  return sum;
}
