import { clamp } from "../dsp/math.ts";
import { Timeline } from "../dsp/timeline.ts";
import { FIELD_ENERGY_DB, FIELD_PITCH_HZ, FIELD_SPEECH } from "../events.ts";
import { EnergyNormaliser } from "../features/energy-normaliser.ts";
import type { i32 } from "../intrinsics.ts";
import { METHOD_HARMONIC, type Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { HARMONIC_DELAY_FRAMES, HarmonicEndpointer } from "./harmonic/endpointer.ts";

const LARGEST_DB = 400;

/** Lines up a frame's score, energy and pitch, for `onFrame`. No verdict depends on anything here. */
export class FrameNotes {
  /** The age at which all three are known. */
  readonly delayFrames: i32;
  private readonly scoreAge: i32;
  private readonly normaliser: EnergyNormaliser;
  /** Tracks the pitch, unless the method does. */
  private readonly tracker: HarmonicEndpointer | null;
  private readonly wantsPitch: boolean;
  private readonly scores: Timeline;
  private readonly energies: Timeline;

  constructor(settings: Settings, scoreAge: i32) {
    this.scoreAge = scoreAge;
    this.wantsPitch = settings.wantsPitch;
    this.normaliser = new EnergyNormaliser(settings);
    this.tracker =
      settings.wantsPitch && settings.method !== METHOD_HARMONIC ? new HarmonicEndpointer(settings) : null;
    // Pitch is the slowest, so it needs no line of its own.
    this.delayFrames = settings.needsLines
      ? HARMONIC_DELAY_FRAMES
      : Math.max(scoreAge, this.normaliser.delayFrames);
    this.scores = new Timeline(this.delayFrames);
    this.energies = new Timeline(this.delayFrames);
  }

  tune(settings: Settings): void {
    this.normaliser.tune(settings);
  }

  push(signals: Signals): void {
    if (this.tracker !== null) this.tracker.push(signals);
    this.normaliser.push(signals.cleaned!, signals.edge);
    this.scores.push(this.scoreAge, signals.score);
    this.energies.push(this.normaliser.delayFrames, this.normaliser.energy);
  }

  /** Writes the three fields of the frame `delayFrames` ago. They are finite even if the state is not. */
  read(signals: Signals, event: Float32Array): void {
    event[FIELD_SPEECH] = clamp(this.scores.at(this.delayFrames), 0, 1);
    event[FIELD_ENERGY_DB] = clamp(this.energies.at(this.delayFrames), -LARGEST_DB, LARGEST_DB);
    event[FIELD_PITCH_HZ] = this.wantsPitch ? signals.pitchHz : 0;
  }
}
