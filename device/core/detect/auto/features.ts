import { clamp } from "../../dsp/math.ts";
import type { Transform } from "../../dsp/transform.ts";
import { DEFAULT_ENTROPY_BINS } from "../entropy/defaults.ts";
import { EntropyProfile } from "../../features/entropy.ts";
import { EnergyFloor } from "../../features/floor.ts";
import { WeightingFilter } from "../../features/weighting.ts";
import type { FrontEnd } from "../../capture/front-end.ts";
import { type f32, type i32, toInt } from "../../intrinsics.ts";
import { BandEvidence } from "./band-evidence.ts";
import { HarmonicEvidence } from "./harmonic-evidence.ts";
import { AT_ENTROPY, AT_REMOVED, FEATURE_COUNT, ONE, PER_DB, STEP_FRAMES } from "./layout.ts";
import { PairEvidence } from "./pair-evidence.ts";
import { WideSpectrum, WideTransform } from "./wide-spectrum.ts";

const FEATURE_LIMIT = 6;
/** The entropy of steady noise, in bits. */
const NOISE_ENTROPY = 1.4;

/** Gathers the network's inputs. Training calls this very class, through the generated C. */
export class Features {
  /** The last step's features, in units of 1/ONE. */
  readonly values = new Int16Array(FEATURE_COUNT);
  /** How many of them can be other than 0. */
  count: i32 = AT_REMOVED;
  readonly weighting = new WeightingFilter();
  private readonly floor = new EnergyFloor();
  private readonly profile = new EntropyProfile(DEFAULT_ENTROPY_BINS);
  private readonly transform: WideTransform;
  private readonly spectrum = new WideSpectrum();
  private readonly bands = new BandEvidence();
  private readonly harmonics: HarmonicEvidence;
  private readonly pair: PairEvidence | null;
  private readonly features = new Float32Array(FEATURE_COUNT);
  private frameInStep: i32 = 0;
  private entropy: f32 = 0;
  private lastEntropy: f32 = 0;
  private lastEnergyDb: f32 = 0;

  constructor(channels: i32, transform: Transform) {
    this.transform = new WideTransform(transform);
    this.harmonics = new HarmonicEvidence(transform);
    this.pair = channels === 2 ? new PairEvidence() : null;
  }

  /** Takes the frame that `front` holds. Returns true when that completes a step. */
  push(front: FrontEnd): boolean {
    const cleaned = front.cleaned();
    this.weighting.push(cleaned);
    this.profile.push(this.weighting.samples);
    this.floor.push(this.weighting.energyDb);
    this.entropy = this.profile.entropy(this.floor.reading.floorDb);
    this.harmonics.spectrogram.push(cleaned);
    this.spectrum.push(front.mainRates.wide(), this.transform);
    this.bands.add(this.spectrum);
    if (front.paired) {
      this.pair!.add(this.spectrum, front.referenceRates!.wide(), this.transform, front.canceller!.removedDb);
    }
    this.frameInStep = (this.frameInStep + 1) % STEP_FRAMES;
    if (this.frameInStep === 0) this.describe(front.paired);
    this.lastEntropy = this.entropy;
    this.lastEnergyDb = this.weighting.energyDb;
    return this.frameInStep === 0;
  }

  private describe(paired: boolean): void {
    const features = this.features;
    const values = this.values;
    this.bands.describe(features);
    this.harmonics.describe(features);
    features[AT_ENTROPY] = 0.5 * (this.entropy - NOISE_ENTROPY);
    features[AT_ENTROPY + 1] = this.entropy - this.lastEntropy;
    features[AT_ENTROPY + 2] = 2 * PER_DB * (this.weighting.energyDb - this.lastEnergyDb);
    if (paired) this.pair!.describe(features, this.bands.excessDb);
    else if (this.pair !== null) this.pair.clear();
    const count = paired ? FEATURE_COUNT : AT_REMOVED;
    for (let i = 0; i < count; i++)
      values[i] = toInt(ONE * clamp(features[i], -FEATURE_LIMIT, FEATURE_LIMIT));
    values.fill(0, count, this.count);
    this.count = count;
  }
}
