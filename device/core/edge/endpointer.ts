// The endpointer of Li et al.
import { exp2, sigmoid } from "../dsp/math.ts";
import { Contrast } from "../entropy/contrast.ts";
import { NoiseFloor } from "../entropy/floor.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import { RAMP_DELAY_FRAMES, RAMP_FRAMES, type RampEdgeFilter } from "./ramp-filter.ts";
import { EdgeStates, STATE_IN_SPEECH, STATE_SILENCE } from "./states.ts";

const OPENING_FRAMES = 60;
const SPEECH_DB = 3.0;
const SPEECH_SPREADS = 3.0;
const SPEECH_SHARE = 0.5;
const WEAK_DB = 1.0;
const WEAK_SPREADS = 1.5;
const FAINT_DB = 36.0;
const SENSITIVITY_OCTAVES = 2.0;
const SCORE_PER_DB = 0.33;

export class EdgeEndpointer {
  readonly delayFrames: i32 = RAMP_DELAY_FRAMES;
  score: f32 = 0;
  verdict: i32 = VERDICT_QUIET;
  evidence: f32 = 0;
  threshold: f32 = 0;
  private readonly strictness: f32;
  private readonly states: EdgeStates;
  private readonly floor = new NoiseFloor();
  private readonly contrast = new Contrast(1);

  constructor(settings: Settings) {
    this.strictness = exp2(SENSITIVITY_OCTAVES * (0.5 - settings.sensitivity));
    this.states = new EdgeStates(
      settings.edgeUpper * this.strictness,
      settings.edgeLower,
      settings.minSilenceFrames,
    );
  }

  push(ramp: RampEdgeFilter): void {
    const energies = ramp.energiesDb;
    const floor = this.floor;
    const contrast = this.contrast;
    const states = this.states;
    floor.push(energies[RAMP_FRAMES - 1]);
    if (floor.liveFrames <= 1) contrast.begin(floor.floorDb);
    else if (floor.live) contrast.push(energies[RAMP_FRAMES - 1], floor.floorDb);
    const opening = floor.liveFrames < OPENING_FRAMES;
    states.push(opening ? Math.abs(ramp.response) : ramp.response);

    const levelDb =
      (energies[RAMP_DELAY_FRAMES - 1] + energies[RAMP_DELAY_FRAMES] + energies[RAMP_DELAY_FRAMES + 1]) *
      (1 / 3);
    const excessDb = levelDb - contrast.noise;
    const weakDb = Math.max(
      this.strictness * (WEAK_DB + WEAK_SPREADS * contrast.spread),
      contrast.height - FAINT_DB,
    );
    const speechDb = Math.max(
      weakDb,
      this.strictness *
        Math.max(SPEECH_DB + SPEECH_SPREADS * contrast.spread, SPEECH_SHARE * contrast.height),
    );
    let margin = excessDb - speechDb;
    if (states.state === STATE_SILENCE) margin = Math.min(margin, ramp.response - states.upper);
    this.evidence = ramp.response;
    this.threshold = states.state === STATE_IN_SPEECH ? states.lower : states.upper;
    this.score = sigmoid(SCORE_PER_DB * margin);
    if (margin >= 0) this.verdict = VERDICT_SPEECH;
    else this.verdict = states.state !== STATE_SILENCE && excessDb >= weakDb ? VERDICT_WEAK : VERDICT_QUIET;
  }
}
