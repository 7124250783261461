// The way from the loudspeaker to one microphone, as a Kalman filter of a few taps in each bin. Its covariance is
// diagonal, and the bins of a band share it. The error counts as the noise of the measurement, so the filter all but
// stops learning while someone talks, with no detector to tell it so.
import { LONG_FFT } from "../../dsp/fft.ts";
import { cosTurns, sinTurns } from "../../dsp/math.ts";
import { bandPower } from "../../dsp/short-time.ts";
import { type f32, type i32, toInt } from "../../intrinsics.ts";
import { GAIN_BANDS, GAIN_EDGES, leastPower } from "../../dsp/bands.ts";
import { FILTER_BANDS, FILTER_BINS, type PlaybackHistory, TAPS } from "./history.ts";

/** Before anything is known, the echo may be this much stronger than the playback, and each tap that much of the last. */
const FIRST_VARIANCE = 10.0;
const TAIL_DECAY = 0.25;
/** The share of a tap's power by which it is expected to wander in a step. */
const WANDER = 0.0005;
const NOISE_RATE = 0.25;
/** Error that keeps in phase with the estimate is no talker, but a path that has changed. */
const CHANGE_RATE = 0.06;
const CHANGE_GAIN = 0.3;
/** A delay that is corrected by this many samples is another path. */
export const SAME_PATH_SAMPLES = 160;
/** The most that subtracting the estimate may leave of a band, if it has lately helped and if it has not. */
const TRUSTED_SHARE = 2.0;
const DOUBTED_SHARE = 0.5;
/** Playback this near the rounding of samples teaches nothing. */
const LEAST_PLAYBACK = 30;
/** A step that would correct less than this share of the error is saved, until the variances have grown. */
const LEAST_GAIN = 0.1;

// What is kept of each band, smoothed: the error times the estimate's conjugate, and the power of both and the playback.
const CROSS_RE = 0;
const CROSS_IM = 1;
const ERROR = 2;
const ESTIMATE = 3;
const PLAYED = 4;
const TRENDS = 5;

export class EchoPath {
  /** Of the band that `cancel` last took: the power of the microphone, of what is left, and of the estimate. */
  heard: f32 = 0;
  left: f32 = 0;
  estimated: f32 = 0;
  /** The echo that the filter itself expects to have missed. */
  doubt: f32 = 0;
  /** From 0 to 1: how much of the recent error was in phase with the estimate. */
  coherence: f32 = 0;
  private readonly weights = new Float32Array(2 * TAPS * FILTER_BINS);
  private readonly variances = new Float32Array(TAPS * GAIN_BANDS);
  private readonly noises = new Float32Array(GAIN_BANDS);
  private readonly trends = new Float32Array(TRENDS * GAIN_BANDS);
  private crossRe: f32 = 0;
  private crossIm: f32 = 0;

  constructor() {
    this.realign(SAME_PATH_SAMPLES);
  }

  /** The playback is from now on taken `shift` samples of 16 kHz later. A small shift keeps what was learnt. */
  realign(shift: i32): void {
    const weights = this.weights;
    const lost = Math.min((shift * shift) / (SAME_PATH_SAMPLES * SAME_PATH_SAMPLES), 1);
    const stepRe = cosTurns(shift / LONG_FFT);
    const stepIm = sinTurns(shift / LONG_FFT);
    let turnRe = 1 - lost;
    let turnIm: f32 = 0;
    for (let first = 0; first < 2 * TAPS * FILTER_BINS; first += 2 * TAPS) {
      for (let at = first; at < first + 2 * TAPS; at += 2) {
        const re = weights[at];
        weights[at] = re * turnRe - weights[at + 1] * turnIm;
        weights[at + 1] = re * turnIm + weights[at + 1] * turnRe;
      }
      const next = turnRe * stepRe - turnIm * stepIm;
      turnIm = turnRe * stepIm + turnIm * stepRe;
      turnRe = next;
    }
    let added = FIRST_VARIANCE * lost * lost * lost;
    for (let tap = 0; tap < TAPS; tap++) {
      for (let at = tap; at < TAPS * GAIN_BANDS; at += TAPS)
        this.variances[at] = Math.max(this.variances[at], added);
      added *= TAIL_DECAY;
    }
  }

  /** Moves the band's echo from `bins` to `removed`, unless that is seen to do harm. */
  cancel(
    band: i32,
    history: PlaybackHistory,
    bins: Int32Array,
    removed: Int32Array,
    learning: boolean,
  ): void {
    if (band >= FILTER_BANDS) {
      this.leave(band, bins, removed);
      return;
    }
    let played: f32 = 0;
    let doubt: f32 = 0;
    for (let tap = 0; tap < TAPS; tap++) {
      const power = history.powers[tap * GAIN_BANDS + band];
      played += power;
      doubt += this.variances[band * TAPS + tap] * power;
    }
    if (played < LEAST_PLAYBACK * leastPower(band)) {
      this.leave(band, bins, removed);
      return;
    }
    const informative = learning && doubt > LEAST_GAIN * this.noises[band];
    this.doubt = doubt;
    this.filter(band, history, bins, removed, informative);
    if (learning) this.updateVariances(band, history, informative);
    const helping = this.trends[TRENDS * band + ESTIMATE] + 2 * this.trends[TRENDS * band + CROSS_RE] > 0;
    if (this.left <= (helping ? TRUSTED_SHARE : DOUBTED_SHARE) * this.heard) return;
    this.left = this.heard;
    for (let at = 2 * GAIN_EDGES[band]; at < 2 * GAIN_EDGES[band + 1]; at++) {
      bins[at] += removed[at];
      removed[at] = 0;
    }
  }

  /** Estimates no echo in the band. */
  private leave(band: i32, bins: Int32Array, removed: Int32Array): void {
    this.estimated = leastPower(band);
    this.heard = this.estimated + bandPower(bins, GAIN_EDGES[band], GAIN_EDGES[band + 1]);
    this.left = this.heard;
    this.doubt = 0;
    this.coherence = 0;
    for (let at = 2 * GAIN_EDGES[band]; at < 2 * GAIN_EDGES[band + 1]; at++) removed[at] = 0;
  }

  /** From 1 for an estimate that has lately been right in size and phase, to 0 for one that has nothing of the echo. */
  fit(): f32 {
    let cross: f32 = 0;
    let estimate: f32 = 1;
    for (let at = 0; at < TRENDS * FILTER_BANDS; at += TRENDS) {
      cross += this.trends[at + CROSS_RE];
      estimate += this.trends[at + ESTIMATE];
    }
    return 1 + cross / estimate;
  }

  private filter(
    band: i32,
    history: PlaybackHistory,
    bins: Int32Array,
    removed: Int32Array,
    learning: boolean,
  ): void {
    const w = this.weights;
    const x = history.spectra;
    const variances = this.variances;
    const start = history.start;
    const scale = history.scale;
    const least = leastPower(band);
    const end = GAIN_EDGES[band + 1];
    const noise = ((1 - NOISE_RATE) * this.noises[band] + least) / (end - GAIN_EDGES[band]);
    let left = least;
    let estimated = least;
    let crossRe: f32 = 0;
    let crossIm: f32 = 0;
    for (let bin: i32 = GAIN_EDGES[band]; bin < end; bin++) {
      const first = 2 * TAPS * bin;
      const played = start + first;
      let echoRe: f32 = 0;
      let echoIm: f32 = 0;
      for (let tap = 0; tap < TAPS; tap++) {
        const re: f32 = x[played + 2 * tap];
        const im: f32 = x[played + 2 * tap + 1];
        echoRe += w[first + 2 * tap] * re - w[first + 2 * tap + 1] * im;
        echoIm += w[first + 2 * tap] * im + w[first + 2 * tap + 1] * re;
      }
      echoRe *= scale;
      echoIm *= scale;
      const errorRe = bins[2 * bin] - echoRe;
      const errorIm = bins[2 * bin + 1] - echoIm;
      const error = errorRe * errorRe + errorIm * errorIm;
      removed[2 * bin] = toInt(echoRe);
      removed[2 * bin + 1] = toInt(echoIm);
      bins[2 * bin] -= removed[2 * bin];
      bins[2 * bin + 1] -= removed[2 * bin + 1];
      left += error;
      estimated += echoRe * echoRe + echoIm * echoIm;
      crossRe += errorRe * echoRe + errorIm * echoIm;
      crossIm += errorIm * echoRe - errorRe * echoIm;
      if (!learning) continue;
      let doubt: f32 = 0;
      for (let tap = 0; tap < TAPS; tap++) {
        const re: f32 = x[played + 2 * tap];
        const im: f32 = x[played + 2 * tap + 1];
        doubt += variances[band * TAPS + tap] * (re * re + im * im);
      }
      const gain = scale / (doubt * scale * scale + noise + NOISE_RATE * error);
      for (let tap = 0; tap < TAPS; tap++) {
        const share = gain * variances[band * TAPS + tap];
        const re = share * x[played + 2 * tap];
        const im = share * x[played + 2 * tap + 1];
        w[first + 2 * tap] += errorRe * re + errorIm * im;
        w[first + 2 * tap + 1] += errorIm * re - errorRe * im;
      }
    }
    this.heard = Math.max(left + estimated - least + 2 * crossRe, least);
    this.left = left;
    this.estimated = estimated;
    this.noises[band] += NOISE_RATE * (left - this.noises[band]);
    this.crossRe = crossRe;
    this.crossIm = crossIm;
    this.coherence = 0;
  }

  private updateVariances(band: i32, history: PlaybackHistory, learnt: boolean): void {
    const variances = this.variances;
    const trends = this.trends;
    const at = TRENDS * band;
    trends[at + CROSS_RE] += CHANGE_RATE * (this.crossRe - trends[at + CROSS_RE]);
    trends[at + CROSS_IM] += CHANGE_RATE * (this.crossIm - trends[at + CROSS_IM]);
    trends[at + ERROR] += CHANGE_RATE * (this.left - trends[at + ERROR]);
    trends[at + ESTIMATE] += CHANGE_RATE * (this.estimated - trends[at + ESTIMATE]);
    trends[at + PLAYED] += CHANGE_RATE * (history.powers[band] - trends[at + PLAYED]);
    const perError = 1 / trends[at + ERROR];
    const re = trends[at + CROSS_RE];
    const im = trends[at + CROSS_IM];
    const coherence = (re * perError * re + im * perError * im) / trends[at + ESTIMATE];
    const missed = CHANGE_GAIN * coherence * coherence * trends[at + ERROR];
    const perDoubt = learnt ? 1 / (this.doubt + this.noises[band]) : 0.0;
    let added = (WANDER * trends[at + ESTIMATE] + missed) / trends[at + PLAYED];
    for (let tap = 0; tap < TAPS; tap++) {
      const variance = variances[band * TAPS + tap];
      const explained = variance * history.powers[tap * GAIN_BANDS + band] * perDoubt;
      variances[band * TAPS + tap] = Math.min(variance * (1 - explained) + added, FIRST_VARIANCE);
      added *= TAIL_DECAY;
    }
    this.coherence = coherence;
  }
}
