// The simulated board: a clock, the air between speaker and microphones, and what the application has opened.

export interface Recording {
  sampleRate: number;
  channels: number;
  /** Interleaved. */
  samples: Int16Array;
}

export interface Wiring {
  /** The length of the driver's next block, in sample frames. */
  nextBlockFrames(): number;
  sharedPort: boolean;
  echo: number;
}

/** Something that calls the application back when it is free. */
export interface EventSource {
  /** Says whether it called. */
  deliver(): boolean;
}

export interface Microphone extends EventSource {
  /** One sample frame of the recording. `isLast` is set on its last. */
  capture(first: number, second: number, isLast: boolean): void;
}

export interface Speaker extends EventSource {
  /** The samples of the next millisecond, if any wait. */
  playMillisecond(): number[];
  readonly sampleRate: number;
}

const clip = (sample: number): number => Math.max(-32768, Math.min(32767, Math.round(sample)));

export class Hardware {
  nowMs = 0;
  microphone: Microphone | undefined;
  speaker: Speaker | undefined;
  readonly timers = new Set<EventSource>();
  readonly played: number[] = [];
  traced = "";
  /** Set while this is the running simulation. */
  switchOff: (() => void) | undefined;

  constructor(
    readonly recording: Recording,
    readonly wiring: Wiring,
  ) {}

  /** Takes over the globals that Moddable code expects: the clock and `trace`. */
  switchOn(): void {
    const [{ now }, { trace }] = [Date, globalThis as { trace?: unknown }];
    const epochMs = now();
    Date.now = () => epochMs + this.nowMs;
    Object.assign(globalThis, { trace: (...texts: unknown[]) => void (this.traced += texts.join("")) });
    this.switchOff = () => {
      Date.now = now;
      Object.assign(globalThis, { trace });
      this.switchOff = undefined;
    };
  }

  /** Throws unless the input or the output can be opened now. */
  checkFree(wanted: "microphone" | "speaker"): void {
    if (this[wanted]) throw new Error(`the ${wanted} is already open`);
    if (this.wiring.sharedPort && (this.microphone ?? this.speaker))
      throw new Error("the I2S port is in use: close the audio input or output that has it");
  }

  /** Lets a millisecond pass. Silence follows the recording. */
  tick(): void {
    const { samples, sampleRate, channels } = this.recording;
    const sound = this.speaker?.playMillisecond() ?? [];
    this.played.push(...sound);
    const first = Math.floor((this.nowMs * sampleRate) / 1000);
    const count = Math.floor((++this.nowMs * sampleRate) / 1000) - first;
    const step = (this.speaker?.sampleRate ?? 0) / sampleRate;
    for (let i = 0; this.microphone && i < count; i++) {
      const at = (first + i) * channels;
      const echo = this.wiring.echo * (sound[Math.floor(i * step)] ?? 0);
      const [left, right] = [samples[at] ?? 0, samples[at + channels - 1] ?? 0];
      this.microphone.capture(clip(left + echo), clip(right + echo), at + channels === samples.length);
    }
  }
}

const KEY = Symbol.for("voxedge.sim");
// On the global object, because a test runner may load this module more than once.
const holder = globalThis as { [KEY]?: Hardware };

export function runningHardware(): Hardware {
  const hardware = holder[KEY];
  if (hardware?.switchOff) return hardware;
  throw new Error("no simulation is running: await simulate(recording) before the application starts");
}

/** Ends the simulation that was running, if any, and starts this one. */
export function runHardware(hardware: Hardware): void {
  holder[KEY]?.switchOff?.();
  holder[KEY] = hardware;
  hardware.switchOn();
}
