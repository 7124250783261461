import type { Recognition } from "./command-set/recognition.ts";
import {
  EVENT_AUDIO,
  EVENT_END,
  EVENT_FRAME,
  EVENT_LENGTH,
  EVENT_MATCH,
  EVENT_NO_SPEECH,
  EVENT_START,
  EVENT_WORD,
} from "./core/events.ts";
import { FRAMES_PER_SECOND } from "./core/frames.ts";
import { SLOT_CHANNELS, SLOT_PRIMARY, SLOT_SAMPLE_RATE } from "./core/settings.ts";
import type { Engine } from "./engine.ts";
import { describeFaults } from "./faults.ts";
import { recognitionFor } from "./options.ts";
import type { Callbacks, DetectorOptions, Frame, SpeechEnd, Word } from "./types.ts";

/** Keeps the stream's clock, and turns the core's events into calls of the application. */
export class Reporter {
  /** Where the core writes an event. */
  readonly event = new Float32Array(EVENT_LENGTH);
  readonly audio: Int16Array;
  readonly sampleRate: number;
  readonly channels: number;
  /** Array elements read since the stream began. As a double it is exact for thousands of years. */
  position = 0;
  /** The samples of one channel that came before the core's current run. */
  runStart = 0;
  /** The FAULT bits reported in this stream, which may outlive the core that found them. */
  toldFaults = 0;
  readonly recognition: Recognition | undefined;
  readonly #callbacks: Callbacks;
  readonly #onAudio: Callbacks["onAudio"];
  readonly #receiver: object;
  readonly #hop: number;
  readonly #frame: Frame | undefined;
  readonly #primary: number;
  #start = 0;
  #words: Word[] = [];

  /** `receiver` is `this` in the callbacks. */
  constructor(settings: Float32Array, options: DetectorOptions, receiver: object) {
    const { onSpeechStart, onSpeechEnd, onAudio, onFrame, onNoSpeech, onFault } = options;
    this.#callbacks = { onFrame, onSpeechStart, onSpeechEnd, onNoSpeech, onFault };
    this.#onAudio = onAudio;
    this.#frame = onFrame && { time: 0, speech: 0, energy: 0, pitch: 0 };
    this.recognition = recognitionFor(options.commands);
    this.#receiver = receiver;
    this.sampleRate = settings[SLOT_SAMPLE_RATE];
    this.#hop = this.sampleRate / FRAMES_PER_SECOND;
    this.#primary = settings[SLOT_PRIMARY];
    this.channels = settings[SLOT_CHANNELS];
    this.audio = new Int16Array(this.#hop);
  }

  get time(): number {
    return Math.floor(this.position / this.channels) / this.sampleRate;
  }

  /** When the frame of this age starts. The last frame of a run may be cut short. */
  #timeOf(age: number): number {
    const hop = this.#hop;
    const read = this.position / this.channels;
    const sample = read - ((read - this.runStart) % hop) - (age + 1) * hop;
    return sample > read ? this.time : sample / this.sampleRate;
  }

  report(kind: number, engine: Engine): void {
    const event = this.event;
    if (kind === EVENT_AUDIO) {
      const count = event[1];
      this.#onAudio!.call(this.#receiver, count < this.#hop ? this.audio.subarray(0, count) : this.audio);
      if (event[2]) engine.deliver(this.audio, this.#onAudio!, this.#receiver);
      return;
    }
    const callbacks = this.#callbacks;
    const receiver = this.#receiver;
    switch (kind) {
      case EVENT_FRAME: {
        const frame = this.#frame!;
        frame.time = this.#timeOf(event[0]);
        frame.speech = event[1];
        frame.energy = event[2];
        frame.pitch = event[3];
        callbacks.onFrame!.call(receiver, frame);
        break;
      }
      case EVENT_START:
        this.#start = this.#timeOf(event[0]);
        this.#words = [];
        this.recognition?.start();
        callbacks.onSpeechStart?.call(receiver, { start: this.#start });
        break;
      case EVENT_WORD:
        this.#words.push({ start: this.#timeOf(event[0]), end: this.#timeOf(event[1] - 1) });
        break;
      case EVENT_MATCH:
        this.recognition!.match(engine);
        break;
      case EVENT_END: {
        const end: SpeechEnd = {
          start: this.#start,
          end: this.#timeOf(event[0] - 1),
          words: this.#words,
          levelDb: event[1],
          command: null,
          confidence: 0,
          taught: null,
          refused: null,
        };
        this.recognition?.end(engine, event, end);
        callbacks.onSpeechEnd?.call(receiver, end);
        break;
      }
      case EVENT_NO_SPEECH:
        callbacks.onNoSpeech?.call(receiver, { time: this.#timeOf(event[0] - 1) });
        break;
      default: {
        const fresh = event[0] & ~this.toldFaults;
        this.toldFaults |= fresh;
        for (const fault of describeFaults(fresh, this.time, this.#primary))
          callbacks.onFault?.call(receiver, fault);
      }
    }
  }
}
