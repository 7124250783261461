import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { RateLadder } from "./rate-ladder.ts";

/** Brings the microphones to the rates of analysis. */
export class Rates {
  private readonly main: RateLadder;
  private readonly reference: RateLadder | null;

  constructor(settings: Settings) {
    this.main = new RateLadder(settings.hop, settings.needsSpectrum);
    this.reference = settings.channels === 2 ? new RateLadder(settings.hop, false) : null;
  }

  push(signals: Signals): void {
    this.main.push(signals.input!);
    signals.wide = this.main.wide();
    signals.narrow = this.main.narrow();
    signals.cleaned = signals.narrow;
    if (this.reference === null) return;
    this.reference.push(signals.referenceInput!);
    signals.referenceWide = this.reference.wide();
    signals.referenceNarrow = this.reference.narrow();
  }
}
