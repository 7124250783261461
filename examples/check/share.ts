import Time from "time";
import { Detector, type DetectorOptions } from "voxedge";

/** A detector, and the share of the core that it takes. */
export class Share {
  readonly detector: Detector;
  readonly #options: DetectorOptions;
  #counting: boolean;
  #busyUs = 0;
  #frames = 0;

  /** Phrases cost next to nothing until someone speaks, so with them only that time counts. */
  constructor(options: DetectorOptions) {
    this.#options = options;
    this.#counting = !options.phrases;
    this.detector = new Detector({
      onFault() {},
      onSpeechStart: () => (this.#counting = true),
      onSpeechEnd: () => (this.#counting = !options.phrases),
      ...options,
    });
  }

  push(samples: Int16Array, frames: number): void {
    const startUs = Time.microseconds!;
    this.detector.push(samples, frames * this.#options.channels);
    const busyUs = Time.microseconds! - startUs;
    if (!this.#counting) return;
    this.#busyUs += busyUs;
    this.#frames += frames;
  }

  toString(): string {
    if (this.#frames === 0) return "not measured, as nobody spoke";
    return `${((this.#busyUs * this.detector.sampleRate) / this.#frames / 1e4).toFixed(1)}%`;
  }
}
