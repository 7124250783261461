// Step 2 (section 2): a band-pass along the frequency axis, 21 taps by the window method. It has no response to
// a flat column, so the vertical bar of a thunderclap or a hammer blow vanishes and ripples stay.
//
// Departures: the paper gives no coefficients, so the band is ours. The filter has no taps along time, as
// windows that overlap by four fifths are smooth that way already. Each column is therefore filtered once, as it
// arrives, and not once for each sub-image that holds it.
import { cosTurns, PI, sinTurns } from "../../dsp/math.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { BINS } from "./sub-image.ts";

export const HALF_TAPS = 10;
/** The band, in cycles per bin: ripples whose crests lie 60 Hz or more apart, up to what 21 taps can span. */
const LOW_EDGE = 0.01;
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
  /** The levels to enhance go here, from index HALF_TAPS on. */
  readonly column = new Float32Array(BINS + 2 * HALF_TAPS);

  constructor() {
    // The difference of two low-passes of unit gain has none at all for a flat column.
    for (let tap = 0; tap <= HALF_TAPS; tap++) {
      this.taps[tap] =
        lowPassTap(HIGH_EDGE, tap) / lowPassGain(HIGH_EDGE) -
        lowPassTap(LOW_EDGE, tap) / lowPassGain(LOW_EDGE);
    }
  }

  /** Turns `column`, mirrored at both ends, into contrast. `contrastDb` may be `column` itself. */
  enhance(contrastDb: Float32Array): void {
    const x = this.column;
    for (let tap = 1; tap <= HALF_TAPS; tap++) {
      x[HALF_TAPS - tap] = x[HALF_TAPS + tap];
      x[HALF_TAPS + BINS - 1 + tap] = x[HALF_TAPS + BINS - 1 - tap];
    }
    // Written out so that the taps stay in registers, which halves the cost.
    const tap0 = this.taps[0];
    const tap1 = this.taps[1];
    const tap2 = this.taps[2];
    const tap3 = this.taps[3];
    const tap4 = this.taps[4];
    const tap5 = this.taps[5];
    const tap6 = this.taps[6];
    const tap7 = this.taps[7];
    const tap8 = this.taps[8];
    const tap9 = this.taps[9];
    const tap10 = this.taps[10];
    for (let bin = 0; bin < BINS; bin++) {
      contrastDb[bin] =
        tap0 * x[bin + 10] +
        tap1 * (x[bin + 9] + x[bin + 11]) +
        tap2 * (x[bin + 8] + x[bin + 12]) +
        tap3 * (x[bin + 7] + x[bin + 13]) +
        tap4 * (x[bin + 6] + x[bin + 14]) +
        tap5 * (x[bin + 5] + x[bin + 15]) +
        tap6 * (x[bin + 4] + x[bin + 16]) +
        tap7 * (x[bin + 3] + x[bin + 17]) +
        tap8 * (x[bin + 2] + x[bin + 18]) +
        tap9 * (x[bin + 1] + x[bin + 19]) +
        tap10 * (x[bin] + x[bin + 20]);
    }
  }
}
