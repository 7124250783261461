import type { Recognition } from "./command-set/recognition.ts";
import {
  EVENT_AUDIO,
  EVENT_END,
  EVENT_FRAME,
  EVENT_LENGTH,
  EVENT_NO_SPEECH,
  EVENT_SEARCH,
  EVENT_START,
  EVENT_STREAM,
  EVENT_WAKE,
  EVENT_WORD,
  FIELD_AGE,
  FIELD_COMMAND,
  FIELD_END_AGE,
  FIELD_ENERGY_DB,
  FIELD_FAULTS,
  FIELD_LEAD_FRAMES,
  FIELD_MORE,
  FIELD_PEAK_DB,
  FIELD_PHRASE_CONFIDENCE,
  FIELD_PITCH_HZ,
  FIELD_SAMPLES,
  FIELD_SPEECH,
  FIELD_TAIL_FRAMES,
  PLAIN_EVENT_LENGTH,
} from "./core/events.ts";
import { FRAMES_PER_SECOND } from "./core/frames.ts";
import { SLOT_CHANNELS, SLOT_PRIMARY, SLOT_SAMPLE_RATE } from "./core/settings.ts";
import type { Engine } from "./engine.ts";
import { faultPrinter } from "./fault-printer.ts";
import { describeFaults } from "./faults.ts";
import { Naming } from "./naming.ts";
import { recognitionFor } from "./options.ts";
import type { Callbacks, DetectorOptions, Frame, SpeechEnd, Word } from "./types.ts";

/** Takes the sample at which the frame of age 0 starts. */
type FrameTeller = (newestSample: number) => void;

/** Tells of the frame in `event`. It is a closure, as XS reads variables several times faster than fields. */
function frameTeller(event: Float32Array, sampleRate: number, onFrame: (frame: Frame) => void): FrameTeller {
  const hop = sampleRate / FRAMES_PER_SECOND;
  const frame = { time: 0, speech: 0, energy: 0, pitch: 0 };
  return (newestSample) => {
    frame.time = (newestSample - event[FIELD_AGE] * hop) / sampleRate;
    frame.speech = event[FIELD_SPEECH];
    frame.energy = event[FIELD_ENERGY_DB];
    frame.pitch = event[FIELD_PITCH_HZ];
    onFrame(frame);
  };
}

/** Keeps the stream's clock, and turns the core's events into calls of the application. */
export class Reporter {
  /** Where the core writes an event. */
  readonly event: Float32Array;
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
  readonly naming: Naming;
  readonly #callbacks: Callbacks;
  readonly #onAudio: Callbacks["onAudio"];
  readonly onStream: Callbacks["onStream"];
  readonly #tellFrame: FrameTeller | undefined;
  readonly #receiver: object;
  readonly #hop: number;
  readonly #primary: number;
  #start = 0;
  #words: Word[] = [];

  /** `receiver` is `this` in the callbacks. */
  constructor(settings: Float32Array, options: DetectorOptions, receiver: object) {
    const {
      onSpeechStart,
      onSpeechEnd,
      onWake,
      onAudio,
      onStream,
      onFrame,
      onNoSpeech,
      onFault = faultPrinter(),
    } = options;
    this.#callbacks = { onSpeechStart, onSpeechEnd, onWake, onNoSpeech, onFault };
    this.#onAudio = onAudio;
    this.onStream = onStream;
    this.event = new Float32Array(options.phrases || options.commands ? EVENT_LENGTH : PLAIN_EVENT_LENGTH);
    this.recognition = recognitionFor(options);
    this.naming = new Naming(options);
    this.#receiver = receiver;
    this.sampleRate = settings[SLOT_SAMPLE_RATE];
    this.#hop = this.sampleRate / FRAMES_PER_SECOND;
    this.#primary = settings[SLOT_PRIMARY];
    this.channels = settings[SLOT_CHANNELS];
    this.audio = new Int16Array(this.#hop);
    this.#tellFrame = onFrame && frameTeller(this.event, this.sampleRate, onFrame.bind(receiver));
  }

  get time(): number {
    return Math.floor(this.position / this.channels) / this.sampleRate;
  }

  /** Where the frame of age 0 starts. */
  #newestSample(): number {
    const read = this.position / this.channels;
    return read - ((read - this.runStart) % this.#hop) - this.#hop;
  }

  /** When the frame of this age starts. The last frame of a run may be cut short. */
  #timeOf(age: number): number {
    return Math.min((this.#newestSample() - age * this.#hop) / this.sampleRate, this.time);
  }

  /** Takes off what other talkers said before a phrase or a command and after it. */
  #trim(end: SpeechEnd): void {
    const { event, sampleRate } = this;
    end.start = (Math.round(end.start * sampleRate) + event[FIELD_LEAD_FRAMES] * this.#hop) / sampleRate;
    end.end = this.#timeOf(event[FIELD_AGE] - 1 + event[FIELD_TAIL_FRAMES]);
    end.words = end.words
      .map((word) => ({ start: Math.max(word.start, end.start), end: Math.min(word.end, end.end) }))
      .filter((word) => word.start < word.end);
  }

  /** Gives the stream up to a frame of silence. */
  tellSilence(count: number): void {
    const audio = this.audio.fill(0);
    this.onStream!.call(this.#receiver, count < this.#hop ? audio.subarray(0, count) : audio);
  }

  report(kind: number, engine: Engine): void {
    const event = this.event;
    const receiver = this.#receiver;
    if (kind === EVENT_AUDIO || kind === EVENT_STREAM || kind === EVENT_FRAME) {
      const tellFrame = this.#tellFrame;
      if (kind === EVENT_FRAME) tellFrame!(this.#newestSample());
      else
        (kind === EVENT_AUDIO ? this.#onAudio : this.onStream)!.call(
          receiver,
          event[FIELD_SAMPLES] < this.#hop ? this.audio.subarray(0, event[FIELD_SAMPLES]) : this.audio,
        );
      if (event[FIELD_MORE])
        engine.deliver(
          event,
          this.audio,
          this.#onAudio,
          this.onStream,
          receiver,
          tellFrame,
          this.#newestSample(),
        );
      return;
    }
    const callbacks = this.#callbacks;
    switch (kind) {
      case EVENT_START:
        this.#start = this.#timeOf(event[FIELD_AGE]);
        this.#words = [];
        this.recognition?.start();
        callbacks.onSpeechStart?.call(receiver, { start: this.#start });
        break;
      case EVENT_WORD:
        this.#words.push({
          start: this.#timeOf(event[FIELD_AGE]),
          end: this.#timeOf(event[FIELD_END_AGE] - 1),
        });
        break;
      case EVENT_SEARCH:
        if (!event[FIELD_MORE]) this.recognition?.refresh();
        this.naming.search(engine, this.recognition);
        break;
      case EVENT_WAKE: {
        const command = event[FIELD_COMMAND];
        const text = command < 0 ? this.naming.textOf(event) : this.recognition!.nameOf(command);
        if (text === null) break;
        callbacks.onWake?.call(receiver, {
          text,
          start: this.#timeOf(event[FIELD_AGE]),
          end: this.#timeOf(event[FIELD_END_AGE] - 1),
          confidence: event[FIELD_PHRASE_CONFIDENCE],
        });
        break;
      }
      case EVENT_END: {
        const end: SpeechEnd = {
          start: this.#start,
          end: this.#timeOf(event[FIELD_AGE] - 1),
          words: this.#words,
          levelDb: event[FIELD_PEAK_DB],
          command: null,
          text: null,
          confidence: 0,
          taught: null,
          refused: null,
        };
        this.recognition?.end(engine, event, end);
        this.naming.end(event, end);
        if (end.command !== null) this.#trim(end);
        callbacks.onSpeechEnd?.call(receiver, end);
        break;
      }
      case EVENT_NO_SPEECH:
        callbacks.onNoSpeech?.call(receiver, { time: this.#timeOf(event[FIELD_AGE] - 1) });
        break;
      default: {
        const fresh = event[FIELD_FAULTS] & ~this.toldFaults;
        this.toldFaults |= fresh;
        for (const fault of describeFaults(fresh, this.time, this.#primary))
          callbacks.onFault!.call(receiver, fault);
      }
    }
  }
}
