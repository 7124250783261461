import { FAULT_SWAPPED } from "../events.ts";
import { METHOD_AUTO, type Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { Canceller } from "./canceller.ts";
import { SwapWatch } from "./swap-watch.ts";

/** Cleans the microphone in use, while there is a second one to clean it with. */
export class Enhancer {
  private readonly canceller: Canceller;
  /**
   * Of a talker who is as far from both microphones, the lattice takes as much as of the noise, and the pair's cues mislead
   * as often as they help. So `auto` hears neither until a talker seems near, unless the options say that there is one.
   */
  private readonly assumesNear: boolean;
  private readonly swap = new SwapWatch();

  constructor(settings: Settings) {
    this.canceller = new Canceller(settings);
    this.assumesNear = settings.method !== METHOD_AUTO || settings.wantsNearTalker;
  }

  push(signals: Signals): void {
    const canceller = this.canceller;
    canceller.nearTalker.wait(signals.unheardFrames);
    signals.sided = false;
    if (!signals.paired) return;
    canceller.push(signals.narrow!, signals.referenceNarrow!);
    signals.sided = this.assumesNear || canceller.nearTalker.hinted;
    if (signals.sided) signals.cleaned = canceller.cleaned;
    signals.removedDb = canceller.removedDb;
    signals.nearTalker = canceller.nearTalker;
    signals.cancellation = canceller.cancellation;
    this.swap.push(canceller.cancellation.primaryDb, canceller.cancellation.referenceDb);
    if (this.swap.swapped) signals.faults |= FAULT_SWAPPED;
  }
}
