// Views of the core for the host's tools. None of this is exported from the package or built for the board.
import { FRAMES_PER_SECOND } from "./core/frames.ts";
import { Framer } from "./core/capture/framer.ts";
import { FrontEnd } from "./core/capture/front-end.ts";
import { AudioRing } from "./core/segment/audio-ring.ts";
import type { Pipeline } from "./core/pipeline.ts";
import { Settings } from "./core/settings.ts";
import { type Detector, ENGINE } from "./detector.ts";
import { describeFaults } from "./faults.ts";
import { packSettings } from "./options.ts";
import type { DetectorOptions } from "./types.ts";

/** The core behind an open detector. Its `analysis` holds each method's evidence and threshold. */
export function pipelineOf(detector: Detector): Pipeline {
  return detector[ENGINE]!.pipeline;
}

/** The whole stream as `onAudio` would give it: mono, cleaned, at the input's rate and aligned with it. */
export class CleanStream {
  readonly #settings: Settings;
  readonly #onFault: DetectorOptions["onFault"];
  readonly #framer: Framer;
  readonly #front: FrontEnd;
  readonly #ring: AudioRing;
  readonly #frame: Int16Array;
  readonly #onSamples: (samples: Int16Array) => void;
  #elementsIn = 0;
  #framesIn = 0;
  #toldFaults = 0;
  #samplesOut = 0;

  /** `onSamples` gets a reused array. Of the callbacks in `options`, only `onFault` is called. */
  constructor(options: DetectorOptions, onSamples: (samples: Int16Array) => void) {
    const settings = new Settings(packSettings(options));
    this.#settings = settings;
    this.#onFault = options.onFault;
    this.#framer = new Framer(settings.hop, settings.channels);
    this.#front = new FrontEnd(settings);
    this.#ring = new AudioRing(this.#front, settings.hop, 1);
    this.#frame = new Int16Array(settings.hop);
    this.#onSamples = onSamples;
  }

  push(samples: Int16Array): void {
    this.#elementsIn += samples.length;
    for (let at = 0; at < samples.length;) {
      at = this.#framer.fill(samples, at, samples.length);
      if (!this.#framer.takeFrame()) continue;
      this.#process();
      const fresh = this.#front.faults & ~this.#toldFaults;
      if (fresh === 0) continue;
      this.#toldFaults |= fresh;
      for (const fault of describeFaults(fresh, this.#framesIn / FRAMES_PER_SECOND, this.#settings.primary))
        this.#onFault?.(fault);
    }
  }

  /** Ends the stream. */
  flush(): void {
    this.#framer.beginPadding();
    while (this.#samplesOwed() > 0) {
      this.#framer.pad();
      this.#process();
    }
  }

  #samplesOwed(): number {
    return Math.floor(this.#elementsIn / this.#settings.channels) - this.#samplesOut;
  }

  #process(): void {
    this.#front.push(this.#framer.frame);
    this.#ring.push(this.#front);
    if (this.#framesIn++ === 0) return;
    const samples = this.#frame.subarray(0, this.#samplesOwed());
    this.#ring.read(1, this.#frame);
    this.#samplesOut += samples.length;
    this.#onSamples(samples);
  }
}
