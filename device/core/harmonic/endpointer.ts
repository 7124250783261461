// Zhang and Peng's method from end to end, and its last step: endpoints from the bounds of the F0 contour.
import { Spectrogram } from "../dsp/spectrogram.ts";
import { VERDICT_QUIET, VERDICT_SPEECH, VERDICT_WEAK } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";
import { Background } from "./background.ts";
import { Contour } from "./contour.ts";
import { CurveFit } from "./curve-fit.ts";
import { EnhancingFilter } from "./enhancing-filter.ts";
import { Lines } from "./lines.ts";
import { Structures } from "./structures.ts";
import { SubImage } from "./sub-image.ts";

const WINDOW_SAMPLES = 192;
/** The middle of the window lies this far behind the newest frame. */
const WINDOW_DELAY_FRAMES = 2;
const DECISION_AGE = 38;
const THRESHOLD_DB = 20.0;

export class HarmonicEndpointer {
  readonly delayFrames: i32 = WINDOW_DELAY_FRAMES + DECISION_AGE;
  score: f32 = 0;
  verdict: i32 = VERDICT_QUIET;
  evidence: f32 = 0;
  threshold: f32;
  pitchHz: f32 = 0;

  private readonly spectrogram = new Spectrogram(WINDOW_SAMPLES);
  private readonly background = new Background();
  private readonly filter = new EnhancingFilter();
  private readonly image = new SubImage();
  private readonly lines = new Lines();
  private readonly structures = new Structures();
  private readonly curve = new CurveFit();
  private readonly contour: Contour;
  private readonly minHz: f32;
  private readonly maxHz: f32;

  constructor(settings: Settings) {
    this.contour = new Contour(settings);
    this.threshold = THRESHOLD_DB * (1.5 - settings.sensitivity);
    this.minHz = settings.pitchMinHz;
    this.maxHz = settings.pitchMaxHz;
  }

  push(narrow: Float32Array): void {
    this.spectrogram.push(narrow);
    this.spectrogram.transform();
    this.background.push(this.spectrogram.power);
    this.filter.enhance(this.background.levelDb);
    this.contour.advance();
    if (this.image.push(this.background.levelDb)) this.analyse();

    const hz = this.contour.hzAt(DECISION_AGE);
    this.pitchHz = hz >= this.minHz && hz <= this.maxHz ? hz : 0;
    this.evidence = this.contour.evidenceAt(DECISION_AGE);
    this.score = this.evidence / (this.evidence + this.threshold);
    if (this.evidence >= this.threshold) this.verdict = VERDICT_SPEECH;
    else this.verdict = this.evidence > 0 ? VERDICT_WEAK : VERDICT_QUIET;
  }

  private analyse(): void {
    const dots = this.image.dots;
    const structures = this.structures;
    this.lines.detect(dots);
    structures.findKernels(dots, this.lines);
    while (structures.next(dots, this.lines)) {
      this.curve.fit(
        structures.orderSquares,
        structures.orderHz,
        structures.firstFrame,
        structures.lastFrame,
      );
      this.contour.draw(structures, this.curve.hz);
    }
    this.contour.judge();
  }
}
