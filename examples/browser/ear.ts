import { Detector, type DetectorOptions } from "voxedge";
import { Commands } from "voxedge/commands";
import type { Phrases } from "voxedge/phrases";

/** Longer than a detector takes to announce an utterance, with some background before it. */
const RECENT_SECONDS = 1;

const areSame = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, i) => byte === b[i]);

/**
 * A detector whose grammar and commands can be replaced, as when another tab has changed them. A detector keeps those
 * that it was made with, so a new one takes over between two utterances.
 */
export class Ear {
  /** With every take that has been kept. */
  commands: Commands;
  readonly #options: DetectorOptions & { sampleRate: number };
  readonly #onObjection: (message: string) => void;
  #detector: Detector;
  #wanted: Uint8Array | undefined;
  #hasNewPhrases = false;
  #lesson: string | null = null;
  #speaking = false;
  /** The latest blocks since the last utterance. The next may have begun in them, so a new detector hears them too. */
  readonly #recent: Float32Array[] = [];

  /** `onObjection` is told why a command cannot have another take. */
  constructor(
    options: DetectorOptions & { sampleRate: number },
    saved: Uint8Array,
    onObjection: (message: string) => void,
  ) {
    this.#options = { ...options };
    this.#onObjection = onObjection;
    this.commands = new Commands(saved);
    this.#detector = this.#newDetector();
  }

  set sensitivity(value: number) {
    this.#detector.sensitivity = this.#options.sensitivity = value;
  }

  set phrases(phrases: Phrases | undefined) {
    this.#options.phrases = phrases;
    this.#hasNewPhrases = true;
  }

  use(saved: Uint8Array): void {
    this.#wanted = saved;
  }

  /** Makes each utterance from the next on a take of `name`, until it is called with null. */
  teach(name: string | null): void {
    this.#lesson = name;
    if (name === null) this.#detector.teach(null);
  }

  push(samples: Float32Array): void {
    if (!this.#speaking) this.#catchUp();
    this.#recent.push(samples);
    if (this.#recent.length * samples.length > RECENT_SECONDS * this.#options.sampleRate)
      this.#recent.shift();
    this.#detector.push(samples);
  }

  /** Ends the utterance under way, and reports it. */
  flush(): void {
    this.#detector.flush();
  }

  close(): void {
    this.#detector.close();
  }

  #catchUp(): void {
    const wanted = this.#wanted;
    const hasNewCommands = wanted && !areSame(wanted, this.commands.save());
    const isStale = hasNewCommands || this.#hasNewPhrases;
    this.#wanted = undefined;
    this.#hasNewPhrases = false;
    if (isStale) {
      this.#detector.close();
      if (hasNewCommands) this.commands = new Commands(wanted);
      this.#detector = this.#newDetector();
    }
    try {
      if (this.#detector.teaching !== this.#lesson) this.#detector.teach(this.#lesson);
    } catch (error) {
      this.#lesson = null;
      this.#onObjection((error as Error).message);
    }
    if (isStale) for (const samples of [...this.#recent]) this.#detector.push(samples);
  }

  #newDetector(): Detector {
    return new Detector({
      ...this.#options,
      commands: this.commands,
      onSpeechStart: (event) => {
        this.#speaking = true;
        this.#options.onSpeechStart?.(event);
      },
      onSpeechEnd: (event) => {
        this.#speaking = false;
        this.#recent.length = 0;
        this.#options.onSpeechEnd?.(event);
      },
    });
  }
}
