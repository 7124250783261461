import { PAIR_CUE_COUNT } from "../../features/pair-cues.ts";
import type { f32 } from "../../intrinsics.ts";
import { ONE } from "../../nn/network.ts";
import type { Signals } from "../../signals.ts";
import { BandEvidence } from "./band-evidence.ts";
import { HarmonicEvidence } from "./harmonic-evidence.ts";
import { AT_ENTROPY, AT_LEVEL, AT_REMOVED } from "./layout.ts";
import { asInput, dbAsInput } from "../../nn/scale.ts";

/** The entropy of steady noise, in bits. */
const NOISE_ENTROPY = 1.4;

/** Turns the signals of a step into what the network hears. */
export class Inputs {
  private readonly bands = new BandEvidence();
  private readonly harmonics = new HarmonicEvidence();
  private lastEntropy: f32 = 0;
  private lastEnergyDb: f32 = 0;
  private lastSlopeDb: f32 = 0;

  /** Takes every frame, and writes `inputs` if a step is due. */
  push(signals: Signals, inputs: Int16Array): void {
    if (signals.due) this.describe(signals, inputs);
    this.lastEnergyDb = signals.energyDb;
    this.lastSlopeDb = signals.slopeDb;
  }

  private describe(signals: Signals, inputs: Int16Array): void {
    this.bands.describe(signals, inputs);
    this.harmonics.describe(signals.column!, inputs);
    inputs[AT_LEVEL + 4] = dbAsInput(2 * (signals.slopeDb - this.lastSlopeDb));
    inputs[AT_LEVEL + 5] = signals.rested ? ONE : 0;
    inputs[AT_ENTROPY] = asInput(0.5 * (signals.entropy - NOISE_ENTROPY));
    inputs[AT_ENTROPY + 1] = asInput(signals.entropy - this.lastEntropy);
    inputs[AT_ENTROPY + 2] = dbAsInput(2 * (signals.energyDb - this.lastEnergyDb));
    inputs[AT_ENTROPY + 3] = dbAsInput(signals.energyDb - signals.floor!.floorDb);
    this.lastEntropy = signals.entropy;
    for (let i = 0; i < PAIR_CUE_COUNT; i++)
      inputs[AT_REMOVED + i] = signals.sided ? asInput(signals.pairCues![i]) : 0;
  }
}
