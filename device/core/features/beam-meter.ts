import { LEVEL_SHIFT } from "../dsp/math.ts";
import { binPower } from "../dsp/short-time.ts";
import { type f32, floatToBits, type i32, multiplyQ16 } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";
import { STRIP_COUNT, STRIP_EDGES } from "./strips.ts";

/** For each strip: the primary's weight, which is real, and the two parts of the reference's. */
export const BEAM_WEIGHTS = 3;
export const BEAM_WEIGHT_BITS = 10;

/** Measures ranges of the beam's bins as it mixes them, so that they take no memory. Outside the strips a mix is silent. */
export class BeamMeter {
  /** Of the last range: the sum of the bins' powers, and of their levels. */
  power: f32 = 0;
  levelSum: i32 = 0;
  private readonly floor: f32;
  /** Where the last range ended, as the next mostly begins there. */
  private strip: i32 = 0;

  /** Each bin counts as this much more powerful than it is. */
  constructor(floor: f32) {
    this.floor = floor;
  }

  measure(signals: Signals, from: i32, to: i32): void {
    this.power = 0;
    this.levelSum = 0;
    if (signals.beamWeights === null) {
      for (let bin = from; bin < to; bin++) this.add(binPower(signals.spectrum!, bin));
      return;
    }
    const last = Math.min(to, STRIP_EDGES[STRIP_COUNT]);
    let bin = from;
    for (; bin < Math.min(to, STRIP_EDGES[0]); bin++) this.add(0);
    if (from < STRIP_EDGES[this.strip]) this.strip = 0;
    while (bin < last) {
      while (bin >= STRIP_EDGES[this.strip + 1]) this.strip++;
      const end = Math.min(last, STRIP_EDGES[this.strip + 1]);
      this.mix(signals, bin, end);
      bin = end;
    }
    for (; bin < to; bin++) this.add(0);
  }

  private mix(signals: Signals, from: i32, to: i32): void {
    const a = signals.spectrum!;
    const b = signals.referenceSpectrum!;
    const weight: i32 = signals.beamWeights![this.strip * BEAM_WEIGHTS];
    const re: i32 = signals.beamWeights![this.strip * BEAM_WEIGHTS + 1];
    const im: i32 = signals.beamWeights![this.strip * BEAM_WEIGHTS + 2];
    for (let at = 2 * from; at < 2 * to; at += 2) {
      const bRe = b[at];
      const bIm = b[at + 1];
      const mixedRe = multiplyQ16(a[at], weight) + multiplyQ16(bRe, re) - multiplyQ16(bIm, im);
      const mixedIm = multiplyQ16(a[at + 1], weight) + multiplyQ16(bIm, re) + multiplyQ16(bRe, im);
      const beamRe: f32 = mixedRe << (16 - BEAM_WEIGHT_BITS);
      const beamIm: f32 = mixedIm << (16 - BEAM_WEIGHT_BITS);
      this.add(beamRe * beamRe + beamIm * beamIm);
    }
  }

  /** @inline */
  private add(power: f32): void {
    const floored = power + this.floor;
    this.power += floored;
    this.levelSum += floatToBits(floored) >> LEVEL_SHIFT;
  }
}
