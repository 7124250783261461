// A two-channel Wiener filter in each strip. With N the covariance of the noise and R that of the whole sound, the best
// estimate of the noise is N·R⁻¹ times the two microphones' bins, and the primary's part of it is taken out. So the
// further the talker stands over the noise, the less is touched, and nothing need be known of the room or the spacing.
import { LONG_FFT } from "../dsp/fft.ts";
import { clamp, powerToDb } from "../dsp/math.ts";
import {
  COVARIANCE_SIZE,
  CROSS_IM,
  CROSS_RE,
  PRIMARY_POWER,
  REFERENCE_POWER,
  STRIP_COUNT,
  STRIP_EDGES,
} from "../features/strips.ts";
import { type f32, type i32, multiplyQ16, toInt } from "../intrinsics.ts";
import type { Signals } from "../signals.ts";

const VALUES: i32 = STRIP_COUNT * COVARIANCE_SIZE;
/** The noise and the talker are each learnt over a second of their own, and the recent sound over 80 ms. */
const NOISE_RATE = 0.02;
const TALKER_RATE = 0.02;
const RECENT_RATE = 0.25;
const SETTLED_STEPS = 100;
/** The stream may open on a word, which would pass for the noise. So that is believed in full only after so many steps. */
const PROOF_STEPS = 25;
/** R is this much the usual talker in the noise, which keeps the filter still. The rest is the recent sound, which lets a new talker in. */
const USUAL_SHARE = 0.75;
/** The noise is taken for at least this many times its mean; and for up to that many, if the sound is as loud from every side. */
const LEAST_SWELL = 1.2;
const MOST_SWELL = 3.6;
/** Both are bold, which pays only in loud noise. They fade out as the usual talker rises from this far over it, by the second. */
const BOLD_DB = 6;
const FADING_DB = 6;
/**
 * A swell pays in the pauses, and takes speech from a talker whom the room has spread. A denoiser clears the pauses better. So
 * before one, the noise is taken for this share of its mean instead, unless a talker is surely near.
 */
const TIMID_SWELL = 0.6;
/** That leaves up to 18 dB more noise, so the denoiser must be free to take out more. */
const TIMID_DB = 24;
/** No sound loses more than this share, which is 26 dB. */
const MOST_REMOVED = 0.95;
/** The rest is taken for each microphone's own noise, which bounds the depth of a null. */
const TRUSTED_SHARE = 0.998;
/** The noise has stopped if this many strips are at under this share of it. It is then learnt anew, as from so many steps. */
const STOPPED_STRIPS = 21;
const STOPPED_SHARE = 0.15;
const RELEARNT_STEPS = 8;
/** Two eigenvalues that are nearer, as a share of their mean, would be lost in rounding. */
const LEAST_GAP = 0.01;
const WEIGHT_BITS = 10;
const LARGEST_WEIGHT = 31.0;
const DENORMAL_GUARD = 1e-9;

function weightOf(value: f32): i32 {
  return toInt((1 << WEIGHT_BITS) * clamp(value, -LARGEST_WEIGHT, LARGEST_WEIGHT));
}

function powerAt(covariances: Float32Array, at: i32): f32 {
  return covariances[at + PRIMARY_POWER] + covariances[at + REFERENCE_POWER];
}

export class PairFilter {
  private readonly noise = new Float32Array(VALUES);
  /** What the talker adds to the noise. */
  private readonly talker = new Float32Array(VALUES);
  private readonly recent = new Float32Array(VALUES);
  private noiseSteps: i32 = 0;
  private talkerSteps: i32 = 0;
  private boldness: f32 = 1;
  private timid = false;
  private lastBackground = false;
  private readonly beforeDenoiser: boolean;

  /** A denoiser after it may take out so many dB. */
  constructor(denoiseDb: f32) {
    this.beforeDenoiser = denoiseDb >= TIMID_DB;
  }

  push(signals: Signals): void {
    if (signals.held) return;
    if (!signals.paired) {
      this.noiseSteps = 0;
      this.talkerSteps = 0;
      return;
    }
    const background = signals.cancellation!.background;
    if (signals.stepped) this.learn(signals.covariances!, background && this.lastBackground);
    this.lastBackground = background;
    if (!signals.stepped || this.noiseSteps === 0) return;
    this.review();
    this.timid = this.beforeDenoiser && !signals.nearTalker!.sure;
    // The first bin holds two real numbers: that of 0 Hz, which is all rumble, and that of the highest frequency, which stays.
    signals.removedBins![0] = signals.outputBins![0];
    signals.removedBins![1] = 0;
    signals.outputBins![0] = 0;
    for (let strip = 0; strip < STRIP_COUNT; strip++) this.filter(strip, signals);
    signals.reduced = true;
  }

  private learn(now: Float32Array, background: boolean): void {
    const noise = this.noise;
    const talker = this.talker;
    const recent = this.recent;
    if (background) this.noiseSteps = Math.min(this.noiseSteps + 1, SETTLED_STEPS);
    else this.talkerSteps = Math.min(this.talkerSteps + 1, SETTLED_STEPS);
    const rate = background
      ? Math.max(1 / this.noiseSteps, NOISE_RATE)
      : Math.max(1 / this.talkerSteps, TALKER_RATE);
    for (let i = 0; i < VALUES; i++) {
      recent[i] += RECENT_RATE * (now[i] - recent[i]) + DENORMAL_GUARD;
      if (background) noise[i] += rate * (now[i] - noise[i]) + DENORMAL_GUARD;
      else talker[i] += rate * (now[i] - noise[i] - talker[i]) + DENORMAL_GUARD;
    }
  }

  private review(): void {
    const noise = this.noise;
    let stopped = 0;
    let noisePower: f32 = 1;
    let talkerPower: f32 = 0;
    for (let at = 0; at < VALUES; at += COVARIANCE_SIZE) {
      if (powerAt(this.recent, at) < STOPPED_SHARE * powerAt(noise, at)) stopped++;
      noisePower += noise[at + PRIMARY_POWER];
      talkerPower += this.talker[at + PRIMARY_POWER];
    }
    const overDb = powerToDb(Math.max(talkerPower, 1) / noisePower);
    this.boldness = clamp(1 - (overDb - BOLD_DB) * (1 / FADING_DB), 0, 1);
    if (stopped < STOPPED_STRIPS) return;
    for (let i = 0; i < VALUES; i++) noise[i] = this.recent[i];
    this.noiseSteps = Math.min(this.noiseSteps, RELEARNT_STEPS);
  }

  private filter(strip: i32, signals: Signals): void {
    const at = strip * COVARIANCE_SIZE;
    const noise = this.noise;
    const recent = this.recent;
    const talker = this.talker;
    // All is scaled to about 1, as products of powers would overflow.
    const scale = 1 / (powerAt(noise, at) + powerAt(recent, at) + Math.abs(powerAt(talker, at)));
    const nP = scale * noise[at + PRIMARY_POWER];
    const nR = scale * noise[at + REFERENCE_POWER];
    const nRe = scale * TRUSTED_SHARE * noise[at + CROSS_RE];
    const nIm = scale * TRUSTED_SHARE * noise[at + CROSS_IM];

    // A difference of covariances need not be one, so it is cut back until it is.
    const tP = scale * Math.max(talker[at + PRIMARY_POWER], 0);
    const tR = scale * Math.max(talker[at + REFERENCE_POWER], 0);
    const tRe = scale * talker[at + CROSS_RE];
    const tIm = scale * talker[at + CROSS_IM];
    const crossed = tRe * tRe + tIm * tIm;
    const kept = TRUSTED_SHARE * (crossed > tP * tR ? Math.sqrt((tP * tR) / crossed) : 1.0);

    const usual = this.boldness * USUAL_SHARE;
    const fresh = scale * (1 - usual);
    const rP = usual * (nP + tP) + fresh * recent[at + PRIMARY_POWER];
    const rR = usual * (nR + tR) + fresh * recent[at + REFERENCE_POWER];
    const rRe = usual * (nRe + kept * tRe) + fresh * TRUSTED_SHARE * recent[at + CROSS_RE];
    const rIm = usual * (nIm + kept * tIm) + fresh * TRUSTED_SHARE * recent[at + CROSS_IM];

    // The eigenvalues of N·R⁻¹, mean ± gap, are the noise's shares of the sound in the noisiest mix and in the cleanest.
    const perDeterminant = 1 / (rP * rR - rRe * rRe - rIm * rIm);
    const both = nRe * rRe + nIm * rIm;
    const mean = (0.5 * (nP * rR + nR * rP) - both) * perDeterminant;
    const product = (nP * nR - nRe * nRe - nIm * nIm) * perDeterminant;
    const gap = Math.max(Math.sqrt(Math.max(mean * mean - product, 0)), LEAST_GAP * mean);
    const fullSwell = this.timid ? TIMID_SWELL : clamp(1 / (mean + gap), LEAST_SWELL, MOST_SWELL);
    const swell = 1 + this.boldness * (fullSwell - 1);
    const belief = Math.min(this.noiseSteps * (1 / PROOF_STEPS), 1);
    const most = belief * Math.min(swell * (mean + gap), MOST_REMOVED);
    const least = belief * Math.min(swell * (mean - gap), MOST_REMOVED);
    // The matrix with the same eigenvectors and those two eigenvalues is offset·I + slope·N·R⁻¹.
    const slope = (most - least) / (2 * gap);
    const offset = most - slope * (mean + gap);
    const gain = slope * perDeterminant;
    remove(
      strip,
      signals,
      weightOf(offset + gain * (nP * rR - both)),
      weightOf(gain * (nRe * rIm - nIm * rRe)),
      weightOf(gain * (nRe * rP - nP * rRe)),
      weightOf(gain * (nIm * rP - nP * rIm)),
    );
  }
}

/** Takes the primary times one weight, plus the reference times another, out of a strip. The outer strips reach to the ends. */
function remove(strip: i32, signals: Signals, ownRe: i32, ownIm: i32, otherRe: i32, otherIm: i32): void {
  const a = signals.outputBins!;
  const b = signals.outputReferenceBins!;
  const removed = signals.removedBins!;
  const end = strip === STRIP_COUNT - 1 ? LONG_FFT : 2 * STRIP_EDGES[strip + 1];
  for (let at = strip === 0 ? 2 : 2 * STRIP_EDGES[strip]; at < end; at += 2) {
    const aRe = a[at];
    const aIm = a[at + 1];
    const bRe = b[at];
    const bIm = b[at + 1];
    const own = multiplyQ16(aRe, ownRe) - multiplyQ16(aIm, ownIm);
    const ownAcross = multiplyQ16(aIm, ownRe) + multiplyQ16(aRe, ownIm);
    const re = (own + multiplyQ16(bRe, otherRe) - multiplyQ16(bIm, otherIm)) << (16 - WEIGHT_BITS);
    const im = (ownAcross + multiplyQ16(bIm, otherRe) + multiplyQ16(bRe, otherIm)) << (16 - WEIGHT_BITS);
    removed[at] = re;
    removed[at + 1] = im;
    a[at] = aRe - re;
    a[at + 1] = aIm - im;
  }
}
