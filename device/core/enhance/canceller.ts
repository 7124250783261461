// The two-microphone noise canceller of Martínez et al., "A robust begin-end point detector for highly noisy
// conditions": a lattice predicts the primary's noise from the reference, and an automaton sets how fast it forgets.
//
// Departures:
// - The paper's lattice always adapts, and so learns to cancel the talker. Ours learns only what the talker gate
//   calls background.
// - Its estimate is subtracted, band by band, only as far as that is seen to help: see noise-share.ts.
import { powerToDb } from "../dsp/math.ts";
import { NARROW_HOP } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import { Cancellation } from "./cancellation.ts";
import { Envelope } from "./envelope.ts";
import { FadeIn } from "./fade-in.ts";
import { ForgettingAutomaton } from "./forgetting.ts";
import { Learner, RUN_IN_SAMPLES } from "./learner.ts";
import { NearTalker } from "./near-talker.ts";
import { NoiseShare } from "./noise-share.ts";
import { GAINS_DELAY_SAMPLES, OctaveGains } from "./octave-gains.ts";
import { OctaveMeter, voicePower } from "./octave-meter.ts";
import { TalkerGate } from "./talker-gate.ts";
import { TappedLine } from "./tapped-line.ts";

/** Frames under this power are digital silence, which teaches nothing. */
const AUDIBLE_POWER = 0.01;
/** What is usual is the mean over about this many frames of background. */
const USUAL_FRAMES = 120;

export class Canceller {
  /** The primary without its noise, late by `delaySamples`. */
  readonly cleaned: Float32Array = new Float32Array(NARROW_HOP);
  /** What was taken out of the primary, as late as `cleaned`. */
  readonly removed: Float32Array = new Float32Array(NARROW_HOP);
  readonly delaySamples: i32;
  /** The paper's D: the primary's power over the lattice's residual, in this frame. */
  removedDb: f32 = 0;
  readonly cancellation: Cancellation = new Cancellation();
  readonly nearTalker: NearTalker = new NearTalker();

  private readonly stages: i32;
  /** The primary waits for half the filter, so that noise from either side reaches the reference in time. */
  private readonly lead: i32;
  private readonly primary: TappedLine;
  private readonly reference: TappedLine;
  private readonly learner: Learner;
  private readonly automaton: ForgettingAutomaton;
  private readonly primaryMeter: OctaveMeter = new OctaveMeter();
  private readonly referenceMeter: OctaveMeter = new OctaveMeter();
  private readonly estimateMeter: OctaveMeter = new OctaveMeter();
  private readonly residualMeter: OctaveMeter = new OctaveMeter();
  private readonly primaryEnvelope: Envelope = new Envelope();
  private readonly referenceEnvelope: Envelope = new Envelope();
  private readonly residualEnvelope: Envelope = new Envelope();
  private readonly gate: TalkerGate = new TalkerGate(this.nearTalker);
  private readonly fadeIn: FadeIn = new FadeIn();
  private readonly share: NoiseShare = new NoiseShare();
  private readonly gains: OctaveGains = new OctaveGains();
  /** The paper's channel gain adjustment: how far the primary's envelope is over the reference's in background. */
  private usualDifferenceDb: f32 = 0;
  /** How far it is over the residual's. */
  private usualRemovedDb: f32 = 0;
  private usualFrames: i32 = 0;

  constructor(settings: Settings) {
    this.stages = settings.cancellerStages;
    this.lead = (this.stages - 1) >> 1;
    this.delaySamples = this.lead + GAINS_DELAY_SAMPLES;
    this.primary = new TappedLine(this.delaySamples);
    this.reference = new TappedLine(RUN_IN_SAMPLES + this.stages);
    this.learner = new Learner(this.stages);
    this.automaton = new ForgettingAutomaton(settings.cancellerForgetting);
  }

  /** Takes a frame of each microphone at 8 kHz. */
  push(primary: Float32Array, reference: Float32Array): void {
    this.primary.push(primary);
    this.reference.push(reference);
    this.reference.convolve(this.learner.lattice.taps, this.stages, this.removed);
    this.measure(this.removed);
    this.adapt();
    this.share.update(this.cancellation, this.gate);
    this.gains.apply(this.removed, this.share.gains);
    const delayed = this.primary.samples;
    const cleaned = this.cleaned;
    const removed = this.removed;
    for (let i = 0; i < NARROW_HOP; i++) cleaned[i] = delayed[i] - removed[i];
  }

  private measure(estimate: Float32Array): void {
    const frame = this.cancellation;
    const primary = this.primary.samples;
    // `cleaned` is working space until the frame's last step fills it.
    const work = this.cleaned;
    for (let i = 0; i < NARROW_HOP; i++) work[i] = primary[GAINS_DELAY_SAMPLES + i] - estimate[i];
    this.residualMeter.measure(work, 0, work, frame.residual);
    this.estimateMeter.measure(estimate, 0, work, frame.estimate);
    this.primaryMeter.measure(primary, GAINS_DELAY_SAMPLES, work, frame.primary);
    this.referenceMeter.measure(
      this.reference.samples,
      this.reference.past - this.lead,
      work,
      frame.reference,
    );
    this.primaryEnvelope.push(frame.primary);
    this.referenceEnvelope.push(frame.reference);
    this.residualEnvelope.push(frame.residual);
    frame.primaryDb = this.primaryEnvelope.levelDb;
    frame.referenceDb = this.referenceEnvelope.levelDb;
    this.removedDb = powerToDb(voicePower(frame.primary) / voicePower(frame.residual));
  }

  private adapt(): void {
    const frame = this.cancellation;
    const gate = this.gate;
    const automaton = this.automaton;
    const nearDb = frame.primaryDb - frame.referenceDb - this.usualDifferenceDb;
    const dropDb = this.usualRemovedDb - (frame.primaryDb - this.residualEnvelope.levelDb);
    gate.judge(this.primaryEnvelope, nearDb);
    this.nearTalker.pushLead(frame.primaryDb - frame.referenceDb);
    automaton.push(nearDb, gate.loud || gate.lively ? 0 : dropDb, gate.background);
    frame.nearDb = nearDb;
    frame.loud = gate.loud;
    frame.background = gate.background;
    frame.highSnr = automaton.highSnr;
    const audible = Math.min(voicePower(frame.primary), voicePower(frame.reference)) > AUDIBLE_POWER;
    if (!audible) return;
    const word = gate.towering && !gate.broadcast && frame.primaryDb > frame.referenceDb;
    frame.fade = this.fadeIn.push(word);
    if (!gate.background) return;

    this.usualFrames = Math.min(this.usualFrames + 1, USUAL_FRAMES);
    const rate = 1 / this.usualFrames;
    this.usualDifferenceDb += rate * nearDb;
    this.usualRemovedDb -= rate * dropDb;
    this.share.learn(frame, rate);
    if (!this.learner.isDue(frame.fade < 1 || automaton.relocking)) return;
    const residualPower = voicePower(frame.residual);
    this.learner.learn(
      this.primary.samples,
      GAINS_DELAY_SAMPLES,
      this.reference,
      residualPower,
      automaton.factor,
    );
  }
}
