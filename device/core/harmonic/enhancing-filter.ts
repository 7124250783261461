// Step 2 (section 2): a band-pass along the frequency axis, 21 taps by the window method. It has no response to
// a flat column, so the vertical bar of a thunderclap or a hammer blow vanishes and ripples stay.
//
// Departures: the paper gives no coefficients, so the band is ours. The filter has no taps along time, as
// windows that overlap by four fifths are smooth that way already. Each column is therefore filtered once, as it
// arrives, and not once for each sub-image that holds it.
import { cosTurns, PI, sinTurns } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { BINS } from "./sub-image.ts";

const HALF_TAPS = 10;
/** The band, in cycles per bin: ripples whose crests lie from about 60 to 400 Hz apart. */
const LOW_EDGE = 0.04;
const HIGH_EDGE = 0.26;

function hamming(tap: i32): f32 {
  return 0.54 + 0.46 * cosTurns(tap * (0.5 / HALF_TAPS));
}

/** A windowed low-pass's tap, before its gain is set. */
function lowPassTap(edge: f32, tap: i32): f32 {
  return tap === 0 ? 2 * edge : (hamming(tap) * sinTurns(edge * tap)) / (PI * tap);
}

function lowPassGain(edge: f32): f32 {
  let gain = lowPassTap(edge, 0);
  for (let tap = 1; tap <= HALF_TAPS; tap++) gain += 2 * lowPassTap(edge, tap);
  return gain;
}

export class EnhancingFilter {
  private readonly taps = new Float32Array(HALF_TAPS + 1);
  private readonly padded = new Float32Array(BINS + 2 * HALF_TAPS);

  constructor() {
    // The difference of two low-passes of unit gain has none at all for a flat column.
    for (let tap = 0; tap <= HALF_TAPS; tap++) {
      this.taps[tap] =
        lowPassTap(HIGH_EDGE, tap) / lowPassGain(HIGH_EDGE) -
        lowPassTap(LOW_EDGE, tap) / lowPassGain(LOW_EDGE);
    }
  }

  /** Turns a column of levels into contrast, in place. The column is mirrored at both ends. */
  enhance(column: Float32Array): void {
    const taps = this.taps;
    const padded = this.padded;
    for (let bin = 0; bin < BINS; bin++) padded[HALF_TAPS + bin] = column[bin];
    for (let tap = 1; tap <= HALF_TAPS; tap++) {
      padded[HALF_TAPS - tap] = column[tap];
      padded[HALF_TAPS + BINS - 1 + tap] = column[BINS - 1 - tap];
    }
    for (let bin = 0; bin < BINS; bin++) {
      const centre = HALF_TAPS + bin;
      let sum = taps[0] * padded[centre];
      for (let tap = 1; tap <= HALF_TAPS; tap++)
        sum += taps[tap] * (padded[centre - tap] + padded[centre + tap]);
      column[bin] = sum;
    }
  }
}
