// The simulated board: a clock, the air between speaker and microphones, and what the application has opened.
import { SpeakerLog } from "./speaker-log.ts";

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
  sharedPins: boolean;
  monoHardware: boolean;
  echo: number;
  echoDelayMs: number;
}

/** Something that calls the application back when it is free. */
export interface EventSource {
  /** Says whether it called. */
  deliver(): boolean;
}

export interface Microphone extends EventSource {
  /** One sample frame of the recording. `isLast` is set on its last. */
  capture(first: number, second: number, isLast: boolean): void;
  /** On a port that also plays: the sample that goes out during the next frame, if any waits. */
  playFrame?(): number | undefined;
}

export interface Speaker extends EventSource {
  /** The samples of the next millisecond, undefined where none waited. */
  playMillisecond(): (number | undefined)[];
  readonly sampleRate: number;
}

interface Devices {
  microphone: Microphone;
  speaker: Speaker;
}

export const clip = (sample: number): number => Math.max(-32768, Math.min(32767, Math.round(sample)));

export class Hardware {
  nowMs = 0;
  microphone: Microphone | undefined;
  speaker: Speaker | undefined;
  readonly timers = new Set<EventSource>();
  readonly sockets = new Set<EventSource & { close(): void }>();
  readonly played = new SpeakerLog();
  traced = "";
  /** Set while this is the running simulation. */
  switchOff: (() => void) | undefined;
  /** With shared pins, the one that was opened last. Closing it does not give them back. */
  #pinsOwner: keyof Devices | undefined;
  /** Sound on its way from the speaker to the microphones, by sample frame. */
  readonly #air: Float64Array;

  constructor(
    readonly recording: Recording,
    readonly wiring: Wiring,
  ) {
    this.#air = new Float64Array(1 + Math.round((wiring.echoDelayMs * recording.sampleRate) / 1000));
  }

  /** Takes over the globals that Moddable code expects: the clock and `trace`. */
  switchOn(): void {
    const [{ now }, { trace }] = [Date, globalThis as { trace?: unknown }];
    const epochMs = now();
    Date.now = () => epochMs + this.nowMs;
    Object.assign(globalThis, { trace: (...texts: unknown[]) => void (this.traced += texts.join("")) });
    this.switchOff = () => {
      Date.now = now;
      for (const socket of this.sockets) socket.close();
      Object.assign(globalThis, { trace });
      this.switchOff = undefined;
    };
  }

  /** Throws unless the recording can be heard in this format. */
  checkFormat(sampleRate: number, channels: number): void {
    const { recording } = this;
    if (channels !== 1 && channels !== recording.channels)
      throw new RangeError(
        `the application asks for ${channels} channels; the recording has ${recording.channels}`,
      );
    if (sampleRate !== recording.sampleRate)
      throw new RangeError(
        `the application asks for ${sampleRate} Hz; the recording is played at ${recording.sampleRate} Hz`,
      );
  }

  open<Kind extends keyof Devices>(kind: Kind, device: Devices[Kind]): void {
    if (this[kind]) throw new Error(`the ${kind} is already open`);
    if (kind === "speaker" && this.microphone?.playFrame) throw new Error("the speaker is already open");
    if (this.microphone ?? this.speaker) {
      const other = kind === "speaker" ? "microphone" : "speaker";
      const clash = `on a board, the ${kind} takes the pins without an error, and the ${other} stays dead until it is opened again. Close the ${other} first, or use voxedge/i2s`;
      if (this.wiring.sharedPort) throw new Error(`the I2S port is in use: ${clash}`);
      if (this.wiring.sharedPins) console.warn(`voxedge/sim: the clock pins are in use: ${clash}`);
    }
    Object.assign(this, { [kind]: device });
    if (this.wiring.sharedPins) this.#pinsOwner = kind;
  }

  /** Lets a millisecond pass. Silence follows the recording. */
  tick(): void {
    const { samples, sampleRate, channels } = this.recording;
    const sent = this.speaker?.playMillisecond() ?? [];
    const sound = this.#pinsOwner === "microphone" ? [] : sent;
    const speakerRate = this.speaker?.sampleRate ?? 0;
    sound.forEach((sample, i) => {
      if (sample !== undefined) this.played.add(sample, this.nowMs / 1000 + i / speakerRate, speakerRate);
    });
    const first = Math.floor((this.nowMs * sampleRate) / 1000);
    const count = Math.floor((++this.nowMs * sampleRate) / 1000) - first;
    const step = speakerRate / sampleRate;
    const air = this.#air;
    for (let i = 0; i < count; i++) {
      const fromPort = this.microphone?.playFrame?.();
      if (fromPort !== undefined) this.played.add(fromPort, (first + i) / sampleRate, sampleRate);
      air[(first + i) % air.length] = fromPort ?? sound[Math.floor(i * step)] ?? 0;
      const echo = this.wiring.echo * air[(first + i + 1) % air.length];
      const at = (first + i) * channels;
      const heard = (sample = 0): number => (this.#pinsOwner === "speaker" ? 0 : clip(sample + echo));
      this.microphone?.capture(
        heard(samples[at]),
        heard(samples[at + channels - 1]),
        at + channels === samples.length,
      );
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
