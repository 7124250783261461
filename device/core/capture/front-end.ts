import { Canceller } from "../enhance/canceller.ts";
import { FAULT_SWAPPED } from "../events.ts";
import type { i32 } from "../intrinsics.ts";
import { METHOD_AUTO, type Settings } from "../settings.ts";
import { Channel } from "./channel.ts";
import { LevelMonitor } from "./level-monitor.ts";
import { PairMonitor } from "./pair-monitor.ts";
import { RateLadder } from "./rate-ladder.ts";
import { SwapWatch } from "./swap-watch.ts";
import { ToneWatch } from "./tone-watch.ts";

/** From a frame of raw samples to the signals that the methods analyse: conditioned, checked and cancelled. */
export class FrontEnd {
  /** The microphone in use: the primary, unless it is dead. */
  main: Channel;
  readonly mainRates: RateLadder;
  readonly referenceRates: RateLadder | null;
  readonly canceller: Canceller | null;
  readonly tone = new ToneWatch();
  /** Two microphones work and differ, so the canceller ran on this frame. */
  paired = false;
  /** The FAULT bits that hold now. */
  faults: i32 = 0;
  private readonly settings: Settings;
  private readonly primary: Channel;
  private readonly reference: Channel | null;
  private readonly levels = new LevelMonitor();
  private readonly pair: PairMonitor | null;
  private readonly swap: SwapWatch | null;

  constructor(settings: Settings) {
    const two = settings.channels === 2;
    const wantsWide = settings.method === METHOD_AUTO;
    this.settings = settings;
    this.primary = new Channel(settings.hop);
    this.main = this.primary;
    this.mainRates = new RateLadder(settings.hop, wantsWide);
    this.reference = two ? new Channel(settings.hop) : null;
    this.referenceRates = two ? new RateLadder(settings.hop, wantsWide) : null;
    this.pair = two ? new PairMonitor() : null;
    this.swap = two ? new SwapWatch() : null;
    this.canceller = two ? new Canceller(settings) : null;
  }

  push(frame: Int16Array): void {
    const settings = this.settings;
    const reference = this.reference;
    this.primary.push(frame, settings.primary, settings.channels);
    this.faults = 0;
    if (reference !== null) {
      reference.push(frame, 1 - settings.primary, 2);
      this.faults = this.pair!.check(this.primary, reference, settings.hop);
      this.paired = this.pair!.paired;
      this.main = this.pair!.primaryDead ? reference : this.primary;
      this.referenceRates!.push(reference.samples);
    }
    const levelFaults = this.levels.check(this.main);
    this.faults |= levelFaults;
    this.tone.push(this.main.range);
    this.mainRates.push(this.main.samples);
    if (!this.paired) return;
    this.canceller!.push(this.mainRates.narrow(), this.referenceRates!.narrow());
    this.swap!.push(this.canceller!.cancellation.primaryDb, this.canceller!.cancellation.referenceDb);
    if (this.swap!.swapped) this.faults |= FAULT_SWAPPED;
  }

  /** The last frame at 8 kHz, after cancellation if there is any. */
  cleaned(): Float32Array {
    return this.paired ? this.canceller!.cleaned : this.mainRates.narrow();
  }

  /** The next frame will not follow on from the last. */
  restart(): void {
    this.primary.restarting = true;
    if (this.reference !== null) this.reference.restarting = true;
  }
}
