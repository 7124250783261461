// The endpointer of Li, Zheng, Zhou and Lee: the ramp filter's output drives the three-state logic.
//
// Departures:
// - The output crosses a threshold up to 120 ms before a strong edge and stays over it as long after, so
//   the states only say where speech may be. Its exact ends come from the energy's height over the
//   background (hysteresis.ts), and the Segmenter waits out the Gap.
// - A stream that begins in mid-word has no rising edge. In its first moments a falling one counts as well.
import { LevelStatistics } from "../level-statistics.ts";
import { OPENING_FRAMES } from "../../features/floor.ts";
import { Hysteresis } from "../hysteresis.ts";
import { VERDICT_QUIET, VERDICT_SPEECH } from "../../frames.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import type { Settings } from "../../settings.ts";
import type { Signals } from "../../signals.ts";
import type { Method } from "../method.ts";
import { RAMP_DELAY_FRAMES, RAMP_FRAMES } from "../../features/ramp-filter.ts";
import { EdgeStates, STATE_IN_SPEECH, STATE_SILENCE } from "../../features/edge-states.ts";

/** The energy is averaged over this many frames on each side of the one that is judged. */
const SMOOTHING_FRAMES = 3;
/** A frame this far from the average lies beside a sharp edge, which averaging would only move. */
const SMEAR_DB = 6.0;
/** An edge is speech if it climbs this share of the way from the background to the recent peak. */
const SPEECH_SHARE = 0.5;

export class EdgeEndpointer implements Method {
  readonly delayFrames: i32 = RAMP_DELAY_FRAMES;
  score: f32 = 0;
  verdict: i32 = VERDICT_QUIET;
  /** The filter's output, F. */
  evidence: f32 = 0;
  /** What F must cross next: T_L in speech, T_U outside it. */
  threshold: f32 = 0;
  private readonly hysteresis = new Hysteresis();
  private readonly states: EdgeStates;
  private readonly loudness = new LevelStatistics();
  private risen = false;

  constructor(settings: Settings) {
    this.states = new EdgeStates(settings.edgeUpper, settings.edgeLower, settings.minSilenceFrames);
    this.tune(settings);
  }

  tune(settings: Settings): void {
    this.hysteresis.tune(settings.sensitivity);
    this.states.upper = settings.edgeUpper * this.hysteresis.strictness;
    this.states.gapFrames = settings.minSilenceFrames;
  }

  /** Takes the ramp filter's output and its window. */
  push(signals: Signals): void {
    const response = signals.edge;
    const energiesDb = signals.edgeEnergiesDb!;
    const floor = signals.floor!;
    const loudness = this.loudness;
    const states = this.states;
    loudness.push(energiesDb[RAMP_FRAMES - 1], floor.floorDb, floor);
    const opening = floor.liveFrames < OPENING_FRAMES && states.state === STATE_SILENCE;
    states.push(opening ? Math.abs(response) : response);

    let sum: f32 = 0;
    for (let i = -SMOOTHING_FRAMES; i <= SMOOTHING_FRAMES; i++) sum += energiesDb[RAMP_DELAY_FRAMES + i];
    const meanDb = sum * (1 / (2 * SMOOTHING_FRAMES + 1));
    const ownDb = energiesDb[RAMP_DELAY_FRAMES];
    const levelDb = Math.abs(meanDb - ownDb) > SMEAR_DB ? ownDb : meanDb;
    const excessDb = levelDb - loudness.noiseDb;
    let allowanceDb = loudness.audibleDb(levelDb);
    if (states.state === STATE_SILENCE) allowanceDb = Math.min(allowanceDb, response - states.upper);
    this.hysteresis.push(excessDb, SPEECH_SHARE * loudness.heightDb, loudness.spreadDb, allowanceDb);

    this.evidence = response;
    this.threshold = states.state === STATE_IN_SPEECH ? states.lower : states.upper;
    this.score = this.hysteresis.score;
    this.verdict = this.hysteresis.verdict;

    // A fall that no rise came before is the end of a word, though no background is known to set it against.
    this.risen = floor.liveFrames > RAMP_DELAY_FRAMES && (this.risen || response >= states.upper);
    const unheralded =
      !this.risen && floor.liveFrames > RAMP_DELAY_FRAMES && floor.liveFrames < OPENING_FRAMES;
    if (unheralded && response <= -states.upper) {
      this.verdict = VERDICT_SPEECH;
      this.score = Math.max(this.score, 0.5);
    }
  }
}
