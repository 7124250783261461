// The two-microphone noise canceller of Martínez et al., "A robust begin-end point detector for highly
// noisy conditions".
//
// Departures:
// - The paper's lattice always adapts, and so learns to cancel the talker. Ours learns only the frames that
//   the talker gate calls background, and the leak guard holds back the speech that is left in its estimate.
// - It learns and measures above 200 Hz, so that rumble, hum and a start-up pop take none of its few taps.
// - Frames are weighted by the inverse of their residual power: a knock, or a word that slips past the gate,
//   counts for no more than any other frame.
// - Once locked it learns every second frame, which halves its cost.
import { Biquad } from "../dsp/biquad.ts";
import { powerToDb } from "../dsp/math.ts";
import { NARROW_HOP, NARROW_RATE } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import { SILENT_POWER } from "./band-meter.ts";
import { Bands } from "./bands.ts";
import { Bearing } from "./bearing.ts";
import { FadeIn } from "./fade-in.ts";
import { ForgettingAutomaton } from "./forgetting.ts";
import { Lattice } from "./lattice.ts";
import { GUARD_DELAY_SAMPLES, LeakGuard } from "./leak-guard.ts";
import { SwapWatch } from "../capture/swap-watch.ts";
import { TalkerGate } from "./talker-gate.ts";
import { TappedLine } from "./tapped-line.ts";

/** Under this lie rumble and hum, and little of a voice. */
const HIGH_PASS_HZ = 200;
/** Caps a frame's weight, so that a well-cancelled past does not outweigh a changed present for long. */
const LEAST_RESIDUAL = 0.1;
/** White noise 40 dB under the reference keeps every stage excited, even by a pure tone. */
const DITHER_POWER = 0.0001;
/** The power of a uniform 32-bit integer. */
const RANDOM_POWER = 1.537e18;
/** Frames under this power are digital silence, which teaches nothing. */
const AUDIBLE_POWER = 0.02;

export class Canceller {
  /** The primary without its noise, late by `delaySamples`. */
  readonly cleaned: Float32Array = new Float32Array(NARROW_HOP);
  /** What was taken out of the primary, as late as `cleaned`. */
  readonly removed: Float32Array = new Float32Array(NARROW_HOP);
  readonly delaySamples: i32;
  /** The paper's D: the primary's power over the lattice's residual, in this frame. */
  removedDb: f32 = 0;
  /** There is lasting evidence that the talker is nearer the reference. */
  swapped: boolean = false;
  readonly bands: Bands = new Bands();
  readonly gate: TalkerGate = new TalkerGate();
  readonly automaton: ForgettingAutomaton;

  private readonly stages: i32;
  /** The primary waits for half the filter, so that noise from either side reaches the reference in time. */
  private readonly lead: i32;
  private readonly lattice: Lattice;
  private readonly bearing: Bearing;
  private readonly guard: LeakGuard = new LeakGuard();
  private readonly swapWatch: SwapWatch = new SwapWatch();
  readonly fadeIn: FadeIn = new FadeIn();
  private readonly primary: TappedLine;
  private readonly reference: TappedLine;
  private readonly highPrimary: TappedLine;
  private readonly highReference: TappedLine;
  private readonly primaryHighPass: Biquad = new Biquad(1, 0, 0, 0, 0);
  private readonly referenceHighPass: Biquad = new Biquad(1, 0, 0, 0, 0);
  private readonly estimateHighPass: Biquad = new Biquad(1, 0, 0, 0, 0);
  private audible: boolean = false;
  private referencePower: f32 = 0;
  private residualPower: f32 = 0;
  private learntLastFrame: boolean = false;
  private listenedLastFrame: boolean = false;
  private random: i32 = 1;

  constructor(settings: Settings) {
    const stages = settings.cancellerStages;
    this.stages = stages;
    this.lead = (stages - 1) >> 1;
    this.delaySamples = this.lead + GUARD_DELAY_SAMPLES;
    this.automaton = new ForgettingAutomaton(settings.cancellerForgetting);
    this.lattice = new Lattice(stages);
    this.bearing = new Bearing(stages, this.lead);
    this.primary = new TappedLine(this.delaySamples);
    this.reference = new TappedLine(stages);
    this.highPrimary = new TappedLine(this.lead);
    this.highReference = new TappedLine(stages);
    this.primaryHighPass.setHighPass(HIGH_PASS_HZ, NARROW_RATE);
    this.referenceHighPass.setHighPass(HIGH_PASS_HZ, NARROW_RATE);
    this.estimateHighPass.setHighPass(HIGH_PASS_HZ, NARROW_RATE);
  }

  push(primary: Float32Array, reference: Float32Array): void {
    // `cleaned` is working space until the frame's last step fills it.
    const work = this.cleaned;
    this.primary.push(primary);
    this.reference.push(reference);
    this.primaryHighPass.filter(primary, work, NARROW_HOP);
    this.highPrimary.push(work);
    this.referenceHighPass.filter(reference, work, NARROW_HOP);
    this.highReference.push(work);

    this.reference.convolve(this.lattice.taps, this.stages, this.removed);
    this.estimateHighPass.filter(this.removed, work, NARROW_HOP);
    this.measure(work);
    this.gate.judge(this.bands, this.bearing);
    const steady = !this.gate.loud && !this.gate.lively;
    this.automaton.push(this.bands.nearDb, steady ? this.bands.dropDb : 0, this.gate.background);
    if (this.audible) this.swapWatch.push(this.bands.levelDb, this.bands.differenceDb, this.gate.lively);
    this.swapped = this.swapWatch.swapped;
    this.adapt(work);
    this.subtract();
  }

  private measure(estimate: Float32Array): void {
    const primary = this.highPrimary.samples;
    const reference = this.highReference.samples;
    let primarySum: f32 = 0;
    let referenceSum: f32 = 0;
    let residualSum: f32 = 0;
    for (let i = 0; i < NARROW_HOP; i++) {
      const residual = primary[i] - estimate[i];
      primarySum += primary[i] * primary[i];
      referenceSum += reference[i] * reference[i];
      residualSum += residual * residual;
    }
    // The weight has to allow for every sample that the lattice will see, those in its delays included.
    for (let i = NARROW_HOP; i < NARROW_HOP + this.stages; i++) referenceSum += reference[i] * reference[i];
    const primaryPower = primarySum * (1 / NARROW_HOP) + SILENT_POWER;
    this.referencePower = referenceSum * (1 / NARROW_HOP) + SILENT_POWER;
    this.residualPower = residualSum * (1 / NARROW_HOP) + SILENT_POWER;
    this.audible = Math.min(primaryPower, this.referencePower) > AUDIBLE_POWER;
    this.removedDb = powerToDb(primaryPower / this.residualPower);
    this.bands.measure(primary, estimate, reference, this.stages - this.lead);
  }

  private adapt(work: Float32Array): void {
    const background = this.audible && this.gate.background;
    const locking = this.fadeIn.gain < 1;
    if (background) {
      const falseStart = this.fadeIn.push(this.bands.levelDb, this.gate.lively);
      this.bands.match(falseStart);
    } else if (this.audible) {
      this.bands.hearTalker();
    }
    const learn = background && (locking || this.automaton.relocking || !this.learntLastFrame);
    if (learn) this.learnFrame();
    this.learntLastFrame = learn;

    // The gate has no use for the bearing while levels tell the talker from the background.
    const listen = this.audible && this.gate.loud && !this.gate.nearTalkerKnown && !this.listenedLastFrame;
    if (listen) this.bearing.listen(this.highPrimary.samples, this.highReference.samples, work);
    this.listenedLastFrame = listen;
  }

  private learnFrame(): void {
    const primary = this.highPrimary.samples;
    const reference = this.highReference.samples;
    const stages = this.stages;
    if (!this.learntLastFrame) {
      for (let i = 0; i < stages; i++) this.lattice.skip(reference[i]);
    }
    const weight = 1 / (this.residualPower + LEAST_RESIDUAL * this.referencePower);
    const dither = Math.sqrt(this.referencePower * (DITHER_POWER / RANDOM_POWER));
    const forgetting = this.automaton.factor;
    let random = this.random;
    for (let i = 0; i < NARROW_HOP; i++) {
      // Marsaglia's xorshift.
      random ^= random << 13;
      random ^= random >> 17;
      random ^= random << 5;
      this.lattice.learn(reference[stages + i] + dither * random, primary[i], weight, forgetting);
    }
    this.random = random;
    this.lattice.updateTaps();
  }

  private subtract(): void {
    const removed = this.removed;
    const lively = this.gate.lively;
    const background = this.gate.background;
    const fade = this.fadeIn.gain;
    this.guard.apply(
      removed,
      fade * this.bands.low.noiseShare(background, lively),
      fade * this.bands.middle.noiseShare(background, lively),
      fade * this.bands.high.noiseShare(background, lively),
    );
    const primary = this.primary.samples;
    const cleaned = this.cleaned;
    for (let i = 0; i < NARROW_HOP; i++) cleaned[i] = primary[i] - removed[i];
  }
}
