import { FAULT_SWAPPED } from "../events.ts";
import type { Feedback } from "../feedback.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { Canceller } from "./canceller.ts";
import { SwapWatch } from "./swap-watch.ts";

/** Cleans the microphone in use, while there is a second one to clean it with. */
export class Enhancer {
  private readonly canceller: Canceller;
  private readonly swap = new SwapWatch();

  constructor(settings: Settings) {
    this.canceller = new Canceller(settings);
  }

  push(signals: Signals, feedback: Feedback): void {
    const canceller = this.canceller;
    if (!signals.paired) return;
    canceller.push(signals.narrow!, signals.referenceNarrow!);
    if (feedback.heedsPair) signals.cleaned = canceller.cleaned;
    signals.removed = canceller.removed;
    signals.removedDelay = canceller.delaySamples;
    signals.removedDb = canceller.removedDb;
    signals.cancellation = canceller.cancellation;
    this.swap.push(canceller.cancellation.primaryDb, canceller.cancellation.referenceDb);
    if (this.swap.swapped) signals.faults |= FAULT_SWAPPED;
  }
}
