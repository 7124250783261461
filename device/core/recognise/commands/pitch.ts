// F0 from one column of Zhang's spectrogram. The harmonic method's contour would double the detector's cost.
//
// A comb's teeth lie on the harmonics, and the gaps between them count against it, as in Camacho and Harris's "A sawtooth
// waveform inspired pitch estimator for speech and music". So a comb an octave too high, whose gaps lie on harmonics, loses.
import { clampInt, exp2, round } from "../../dsp/math.ts";
import { SPECTROGRAM_BIN_HZ, SPECTROGRAM_BINS } from "../../features/spectrogram.ts";
import { floatToBits, type i32, quotient, tabulate } from "../../intrinsics.ts";
import { PITCH_ORIGIN_HZ, PITCHES_PER_OCTAVE } from "./format.ts";

/** Three octaves, up to 530 Hz. */
const CANDIDATES = 3 * PITCHES_PER_OCTAVE;
const TEETH = 8;
/** Under the first there is only rumble, and over the last the decimator's slope. */
const FIRST_BIN = 6;
const LAST_BIN = 120;
/** Places in the column count in these parts of a bin. */
const BIN_SHIFT = 10;
/** A float's upper bits are its logarithm, with this many to a tick. */
const LEVEL_SHIFT = 16;
const PER_TICK = 21;
/** Gaps count as no deeper than 40 dB under the highest line. */
const RANGE = 80 * PER_TICK;

function halfSpacingAt(candidate: i32): i32 {
  const bins = (PITCH_ORIGIN_HZ / SPECTROGRAM_BIN_HZ) * exp2(candidate / PITCHES_PER_OCTAVE);
  return round(bins * (1 << (BIN_SHIFT - 1)));
}

/** In 256ths. The height of a comb with few teeth strays further in noise, so it counts for less. */
function weightAt(teeth: i32): i32 {
  return round(128 / Math.sqrt(1.0 * TEETH * Math.max(teeth, 1)));
}

const COMMANDS_HALF_SPACINGS = tabulate(Int16Array, CANDIDATES, halfSpacingAt);
const COMMANDS_WEIGHTS = tabulate(Uint8Array, TEETH + 1, weightAt);

export class PitchComb {
  /** As a step stores them. */
  pitch: i32 = 0;
  voicing: i32 = 0;
  private readonly levels = new Int16Array(SPECTROGRAM_BINS);

  fit(column: Float32Array): void {
    const levels = this.levels;
    let highest = 0;
    for (let k = FIRST_BIN; k <= LAST_BIN; k++) highest = Math.max(highest, floatToBits(column[k]));
    const lowest = (highest >> LEVEL_SHIFT) - RANGE;
    for (let k = 0; k <= LAST_BIN; k++) levels[k] = Math.max(floatToBits(column[k]) >> LEVEL_SHIFT, lowest);

    let best = 0;
    this.pitch = 0;
    for (let candidate = 0; candidate < CANDIDATES; candidate++) {
      const height = this.heightOf(COMMANDS_HALF_SPACINGS[candidate]);
      if (height <= best) continue;
      best = height;
      this.pitch = candidate;
    }
    this.voicing = clampInt(quotient(best, 256 * PER_TICK), 0, 255);
  }

  private heightOf(half: i32): i32 {
    const levels = this.levels;
    let tooth = 2 * half + (1 << (BIN_SHIFT - 1));
    const last = Math.min(tooth + 2 * half * (TEETH - 1), ((LAST_BIN + 1) << BIN_SHIFT) - 1 - half);
    if (tooth < FIRST_BIN << BIN_SHIFT) tooth += 2 * half;
    let below = levels[(tooth - half) >> BIN_SHIFT];
    let sum = 0;
    let teeth = 0;
    while (tooth <= last) {
      const above = levels[(tooth + half) >> BIN_SHIFT];
      sum += 2 * levels[tooth >> BIN_SHIFT] - below - above;
      below = above;
      tooth += 2 * half;
      teeth++;
    }
    return sum * COMMANDS_WEIGHTS[teeth];
  }
}
