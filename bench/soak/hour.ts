import type { Span } from "../../host-sim/labels/span.ts";
import { type Summary, summarise, tally } from "../../host-sim/scoring/score.ts";
import { SAMPLE_RATE, type Scene } from "./scene.ts";

/** Sums for the scale-invariant ratio of signal to distortion. */
class Fidelity {
  #speech = 0;
  #heard = 0;
  #shared = 0;

  add(speech: number, heard: number): void {
    this.#speech += speech * speech;
    this.#heard += heard * heard;
    this.#shared += speech * heard;
  }

  get db(): number {
    const signal = this.#shared ** 2 / this.#speech;
    return 10 * Math.log10(signal / (this.#heard - signal));
  }
}

/** What was detected and captured in the plays of the scene that make up about an hour. */
export class Hour {
  readonly #segments: Span[] = [];
  readonly #primary = new Fidelity();
  readonly #captured = new Fidelity();

  constructor(
    private readonly scene: Scene,
    private readonly plays: number,
  ) {}

  /** Times count from the start of this hour. The audio ends where the utterance does. */
  add(utterance: Span, audio: Int16Array): void {
    const { samples, speech } = this.scene;
    this.#segments.push(utterance);
    const first = Math.round(utterance.end * SAMPLE_RATE) - audio.length + speech.length;
    audio.forEach((sample, i) => {
      const at = (first + i) % speech.length;
      this.#primary.add(speech[at], samples[2 * at]);
      this.#captured.add(speech[at], sample);
    });
  }

  /** How much cleaner the captured audio is than the primary microphone's. */
  get gainDb(): number {
    return this.#captured.db - this.#primary.db;
  }

  summary(): Summary {
    const seconds = this.scene.speech.length / SAMPLE_RATE;
    const labels = Array.from({ length: this.plays }, (_, play) =>
      this.scene.labels.map(({ start, end }) => ({
        start: start + play * seconds,
        end: end + play * seconds,
      })),
    );
    return summarise([tally(labels.flat(), this.#segments, this.plays * seconds)]);
  }
}
