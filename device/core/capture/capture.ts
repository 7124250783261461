import type { i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { Channel } from "./channel.ts";
import { LevelMonitor } from "./level-monitor.ts";
import { PairMonitor } from "./pair-monitor.ts";
import { ToneWatch } from "./tone-watch.ts";

/** What only a second microphone needs. */
class Second {
  readonly channel: Channel;
  readonly monitor = new PairMonitor();

  constructor(hop: i32) {
    this.channel = new Channel(hop);
  }
}

/** From a frame of raw samples to the microphones that work, and the faults of the rest. */
export class Capture {
  private readonly hop: i32;
  private readonly primaryIndex: i32;
  private readonly primary: Channel;
  private readonly second: Second | null;
  private readonly levels = new LevelMonitor();
  private readonly tone = new ToneWatch();

  constructor(settings: Settings) {
    this.hop = settings.hop;
    this.primaryIndex = settings.primary;
    this.primary = new Channel(settings.hop);
    this.second = settings.channels === 2 ? new Second(settings.hop) : null;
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
    // A tone that the device plays itself is no fault of the input.
    if (!signals.playing) this.tone.push(main.range);
    signals.faults |= levelFaults;
    signals.tone = this.tone.sounding && !signals.playing;
    signals.toneEnded = this.tone.ended;
    signals.input = main.samples;
  }

  private pushSecond(second: Second, frame: Int16Array, signals: Signals): void {
    second.channel.push(frame, 1 - this.primaryIndex, 2, signals.opening);
    signals.faults = second.monitor.check(frame, this.primary, second.channel, this.hop);
    signals.paired = second.monitor.paired;
    signals.referenceInput = second.channel.samples;
  }
}
