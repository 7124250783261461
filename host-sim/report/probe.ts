// A detector that is fed a frame at a time, so that its method's inner state can be read after each.
import { AutoEndpointer } from "../../device/core/detect/auto/endpointer.ts";
import { HarmonicEndpointer } from "../../device/core/detect/harmonic/endpointer.ts";
import { sigmoid } from "../../device/core/dsp/math.ts";
import { FRAMES_PER_SECOND } from "../../device/core/frames.ts";
import type { Detector, Method } from "../../device/index.ts";
import { coreOf, INSPECTED } from "../../device/inspect.ts";
import type { Microphones } from "../audio/microphones.ts";
import type { Tuning } from "../cli/flags.ts";
import { createDetector } from "../detection/backend.ts";
import { type Detection, collectEvents } from "../detection/detect.ts";
import { feed } from "../detection/feed.ts";
import { LineCollector } from "./lines.ts";
import type { Verdict } from "./passed-over.ts";

/** `auto` has no paper's unit, so its plot is the score that `onFrame` gives. */
export const QUANTITIES: Record<Method, string> = {
  auto: "speech score",
  entropy: "entropy, bits",
  edge: "edge response",
  canceller: "power difference, dB",
  harmonic: "line contrast, dB",
};
const SCORE_THRESHOLD = 0.5;
/** The echo canceller counts its delay in samples of this rate, whatever the input's. */
const ECHO_DELAY_RATE = 16000;

export class Probe {
  readonly method: Method;
  readonly found: Omit<Detection, "duration">;
  /** These have a value for each frame from `firstFrame` on. */
  readonly evidence: number[] = [];
  readonly threshold: number[] = [];
  readonly pitch: number[] = [];
  /** Under `auto` alone. */
  readonly sureness: number[] = [];
  readonly verdicts: Verdict[] = [];
  /** In seconds, once it has been found. */
  echoDelay: number | undefined;
  readonly lines: LineCollector;
  readonly #detector: Detector;
  readonly #firstFrame: number;
  readonly #frameElements: number;
  readonly #channels: number;
  #elements = 0;
  #newestRead = -1;

  constructor(layout: Microphones["layout"], tuning: Tuning, method: Method, firstFrame: number) {
    const { events, found } = collectEvents(tuning, {});
    this.method = method;
    this.found = found;
    this.lines = new LineCollector(firstFrame);
    this.#firstFrame = firstFrame;
    this.#frameElements = (layout.channels * layout.sampleRate) / FRAMES_PER_SECOND;
    this.#channels = layout.channels;
    let frame = 0;
    events.onFrame = ({ speech, pitch }) => {
      this.#store(this.pitch, frame, pitch);
      if (method === "auto") {
        this.#store(this.evidence, frame, speech);
        this.#store(this.threshold, frame, SCORE_THRESHOLD);
      }
      // During a flush, this is the only moment between two frames.
      this.#read(frame++ + coreOf(this.#detector).frameDelay);
    };
    this.#detector = createDetector(
      layout,
      { ...tuning, ...INSPECTED, method, pitch: method === "harmonic" },
      events,
    );
  }

  push(samples: Int16Array, played?: Int16Array): void {
    for (let at = 0; at < samples.length;) {
      const part = samples.subarray(at, at + this.#frameElements - (this.#elements % this.#frameElements));
      feed(this.#detector, part, played?.subarray(at / this.#channels, (at + part.length) / this.#channels));
      at += part.length;
      this.#elements += part.length;
      this.#read(Math.floor(this.#elements / this.#frameElements) - 1 - coreOf(this.#detector).leadFrames);
    }
  }

  finish(): void {
    this.#detector.flush();
    this.#detector.close();
  }

  #read(newestFrame: number): void {
    if (newestFrame <= this.#newestRead) return;
    // Looked up each time, as the detector rebuilds its core after a test tone.
    const { decision, signals, echo } = coreOf(this.#detector).pipeline;
    const stage = decision.method;
    this.#newestRead = newestFrame;
    if (echo && echo.finder.trust > 0) this.echoDelay = echo.finder.delay / ECHO_DELAY_RATE;
    if (stage instanceof AutoEndpointer) {
      this.#store(this.sureness, newestFrame - stage.delayFrames, sigmoid(stage.rules.sureness));
      const veto = signals.verdict === stage.verdict ? undefined : signals.tone ? "tone" : "echo";
      const index = newestFrame - stage.delayFrames - this.#firstFrame;
      if (index >= 0) this.verdicts[index] = { verdict: stage.verdict, veto };
      return;
    }
    this.#store(this.evidence, newestFrame - stage.delayFrames, stage.evidence);
    this.#store(this.threshold, newestFrame - stage.delayFrames, stage.threshold);
    if (stage instanceof HarmonicEndpointer) this.lines.read(stage, newestFrame);
  }

  #store(series: number[], frame: number, value: number): void {
    if (frame >= this.#firstFrame) series[frame - this.#firstFrame] = Number(value.toPrecision(4));
  }
}
