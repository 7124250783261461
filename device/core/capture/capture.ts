import { FAULT_SWAPPED } from "../events.ts";
import type { i32 } from "../intrinsics.ts";
import { METHOD_AUTO, type Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { Channel } from "./channel.ts";
import { LevelMonitor } from "./level-monitor.ts";
import { PairMonitor } from "./pair-monitor.ts";
import { RateLadder } from "./rate-ladder.ts";
import { SwapWatch } from "./swap-watch.ts";
import { ToneWatch } from "./tone-watch.ts";

/** What only a second microphone needs. */
class Second {
  readonly channel: Channel;
  readonly rates: RateLadder;
  readonly monitor = new PairMonitor();
  readonly swap = new SwapWatch();

  constructor(hop: i32, wantsWide: boolean) {
    this.channel = new Channel(hop);
    this.rates = new RateLadder(hop, wantsWide);
  }
}

/** From a frame of raw samples to the microphones that work, at the rates of analysis, and the faults of the rest. */
export class Capture {
  private readonly hop: i32;
  private readonly primaryIndex: i32;
  private readonly primary: Channel;
  private readonly rates: RateLadder;
  private readonly second: Second | null;
  private readonly levels = new LevelMonitor();
  private readonly tone = new ToneWatch();

  constructor(settings: Settings) {
    const wantsWide = settings.method === METHOD_AUTO;
    this.hop = settings.hop;
    this.primaryIndex = settings.primary;
    this.primary = new Channel(settings.hop);
    this.rates = new RateLadder(settings.hop, wantsWide);
    this.second = settings.channels === 2 ? new Second(settings.hop, wantsWide) : null;
  }

  push(frame: Int16Array, signals: Signals): void {
    const second = this.second;
    let main = this.primary;
    main.push(frame, this.primaryIndex, second !== null ? 2 : 1, signals.opening);
    signals.faults = 0;
    if (second !== null) {
      this.pushSecond(second, frame, signals);
      if (second.monitor.primaryDead) main = second.channel;
    }
    const levelFaults = this.levels.check(main);
    this.tone.push(main.range);
    this.rates.push(main.samples);
    signals.faults |= levelFaults;
    signals.tone = this.tone.sounding;
    signals.toneEnded = this.tone.ended;
    signals.input = main.samples;
    signals.wide = this.rates.wide();
    signals.narrow = this.rates.narrow();
    signals.cleaned = signals.narrow;
  }

  private pushSecond(second: Second, frame: Int16Array, signals: Signals): void {
    second.channel.push(frame, 1 - this.primaryIndex, 2, signals.opening);
    second.rates.push(second.channel.samples);
    const faults = second.monitor.check(frame, this.primary, second.channel, this.hop);
    // The canceller has measured the levels of the frame before, if it ran.
    if (signals.paired) second.swap.push(signals.cancellation!.primaryDb, signals.cancellation!.referenceDb);
    signals.faults = faults | (second.swap.swapped ? FAULT_SWAPPED : 0);
    signals.paired = second.monitor.paired;
    signals.referenceWide = second.rates.wide();
    signals.referenceNarrow = second.rates.narrow();
  }
}
