// The endpointer of Weaver et al., equations 3 and 4. Its rules of length and distance are the Segmenter's.
import { exp2, sigmoid } from "../dsp/math.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import { Contrast } from "./contrast.ts";
import { NoiseFloor } from "./floor.ts";

const BITS_PER_DB = 0.166096;
const LOOK_AHEAD_FRAMES = 16;
const RING = 32;
const FLOOR_BITS = 1.2;
const SETTLING_FRAMES = 60;
const LEAST_CONTRAST_BITS = 1.2;
const CONTRAST_SPREADS = 6.0;
const WEAK_BITS = 0.15;
const WEAK_SPREADS = 1.5;
const WEAK_SHARE = 0.1;
const FAINT_DB = 36.0;
const SENSITIVITY_OCTAVES = 2.0;
const SCORE_PER_BIT = 2.0;

export class EntropyEndpointer {
  readonly delayFrames: i32 = LOOK_AHEAD_FRAMES + 1;
  score: f32 = 0;
  verdict: i32 = VERDICT_QUIET;
  evidence: f32 = 0;
  threshold: f32 = 0;
  private readonly mu: f32;
  private readonly strictness: f32;
  private readonly floor = new NoiseFloor();
  private readonly contrast = new Contrast(BITS_PER_DB);
  private readonly loudness = new Contrast(1);
  private readonly entropies = new Float32Array(RING);
  private readonly energiesDb = new Float32Array(RING);
  private readonly floorsDb = new Float32Array(RING);
  private newest: i32 = 0;

  constructor(settings: Settings) {
    this.mu = settings.entropyMu;
    this.strictness = exp2(SENSITIVITY_OCTAVES * (0.5 - settings.sensitivity));
  }

  push(entropy: f32, energyDb: f32): void {
    const floor = this.floor;
    const contrast = this.contrast;
    floor.push(energyDb);
    if (floor.liveFrames <= 1) {
      contrast.begin(FLOOR_BITS);
      this.loudness.begin(floor.floorDb);
    } else if (floor.live) {
      contrast.push(entropy, FLOOR_BITS);
      this.loudness.push(energyDb, floor.floorDb);
    }
    this.newest = (this.newest + 1) % RING;
    this.entropies[this.newest] = entropy;
    this.energiesDb[this.newest] = energyDb;
    this.floorsDb[this.newest] = floor.floorDb;

    const at = (this.newest + RING - LOOK_AHEAD_FRAMES) % RING;
    let bits = this.entropies[at];
    if (floor.liveFrames < SETTLING_FRAMES)
      bits += BITS_PER_DB * Math.max(this.floorsDb[at] - floor.floorDb, 0);
    const range = Math.max(contrast.height, LEAST_CONTRAST_BITS + CONTRAST_SPREADS * contrast.spread);
    this.evidence = bits;
    this.threshold = 0.5 * range * this.strictness + this.mu * contrast.noise;
    const weak =
      contrast.noise +
      this.strictness * Math.max(WEAK_BITS + WEAK_SPREADS * contrast.spread, WEAK_SHARE * range);
    const audibleDb =
      this.energiesDb[(at + RING - 1) % RING] - (this.loudness.noise + this.loudness.height - FAINT_DB);
    const margin = Math.min(bits - this.threshold, BITS_PER_DB * audibleDb);
    this.score = sigmoid(SCORE_PER_BIT * margin);
    if (margin >= 0) this.verdict = VERDICT_SPEECH;
    else this.verdict = bits >= weak && audibleDb >= 0 ? VERDICT_WEAK : VERDICT_QUIET;
  }
}
