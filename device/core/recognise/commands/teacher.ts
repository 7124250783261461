import { FRAME_MS } from "../../frames.ts";
import { round } from "../../dsp/math.ts";
import { FIELD_COMMAND, FIELD_OUTCOME } from "../../events.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { older, OLDEST_AGE, type Utterances } from "../../segment/utterances.ts";
import type { Signals } from "../../signals.ts";
import { NARROW_BANDS, TAKE_BACKGROUND_AT, TAKE_LEVEL_AT, TICKS_PER_DB } from "./format.ts";
import type { History } from "./history.ts";
import {
  CLEAR_DB,
  CUE_COUNT,
  CUE_UNCOVERED,
  type Judge,
  SAME_THRESHOLD,
  UNLIKE_THRESHOLD,
} from "./judgement.ts";
import { LONGEST_TAKE_MS, SHORTEST_TAKE_MS } from "./limits.ts";
import {
  OUTCOME_LIKE_ANOTHER,
  OUTCOME_TAKE,
  OUTCOME_TOO_LONG,
  OUTCOME_TOO_NOISY,
  OUTCOME_TOO_SHORT,
  OUTCOME_UNLIKE_TAKES,
} from "./outcomes.ts";
import { FURTHEST, type Point } from "./point.ts";
import { POINT_BYTES, PRINT_HEAD_BYTES, PRINT_SPREAD_AT } from "./prints.ts";
import { clearStates, type Nearness, NO_COMMAND, type Ranking } from "./ranking.ts";
import { levelSum, SILENT_TICKS } from "./ticks.ts";

/** The history would not outlast a long pause. So the take is cut this far into each, and again if speech resumes. */
const PAUSE_FRAMES = 2;
/** The loudest 100 ms of a take must stand this far over the background between 200 Hz and 3.7 kHz. */
const CLEAR_TICKS = 14 * TICKS_PER_DB;
/** One take may be longer than another by this share before the rest counts as speech that the other leaves out. */
const SLACK_SHARE = 0.25;
const NO_MARGIN = -100.0;

function isNoisy(take: Uint8Array): boolean {
  let background = SILENT_TICKS;
  for (let band = 1; band < NARROW_BANDS; band++)
    background = levelSum(background, take[TAKE_BACKGROUND_AT + band]);
  return take[TAKE_LEVEL_AT] - background < CLEAR_TICKS;
}

/**
 * Cuts each utterance as a take, in case it is one, and vets those that are.
 * @optional
 */
export class Teacher {
  /** The utterance is a piece of a longer one, or the next will be. */
  piece = false;
  /** How like the last print that was vetted is to its own command, and to the nearest. */
  private ownMargin: f32 = 0;
  private nearestMargin: f32 = 0;
  private readonly utterances: Utterances;
  private readonly history: History;
  private readonly point: Point;
  private readonly ranking: Ranking;
  private readonly judge: Judge;
  private readonly cues = new Float32Array(CUE_COUNT);
  /** The last frame of what was cut last. */
  private cutAge: i32 = OLDEST_AGE;
  private continued = false;

  constructor(utterances: Utterances, history: History, point: Point, ranking: Ranking, judge: Judge) {
    this.utterances = utterances;
    this.history = history;
    this.point = point;
    this.ranking = ranking;
    this.judge = judge;
  }

  push(signals: Signals): void {
    const utterances = this.utterances;
    this.cutAge = signals.opening ? OLDEST_AGE : older(this.cutAge);
    if (utterances.segmenter.open && utterances.lastAge > utterances.verdictDelay + PAUSE_FRAMES) this.cut();
  }

  start(): void {
    this.history.measureBackground(this.cutAge, this.utterances.startAge);
    this.piece = this.continued;
  }

  /** Says whether the utterance that has ended would do as a take. */
  end(): i32 {
    const frames = this.utterances.startAge - this.utterances.lastAge + 1;
    this.cut();
    this.continued = this.utterances.segmenter.continuing;
    this.piece = this.piece || this.continued;
    if (frames * FRAME_MS < SHORTEST_TAKE_MS && !this.piece) return OUTCOME_TOO_SHORT;
    if (this.piece || this.history.take[0] === 0 || frames * FRAME_MS > LONGEST_TAKE_MS)
      return OUTCOME_TOO_LONG;
    return isNoisy(this.history.take) ? OUTCOME_TOO_NOISY : OUTCOME_TAKE;
  }

  private cut(): void {
    if (this.cutAge === this.utterances.lastAge) return;
    this.cutAge = this.utterances.lastAge;
    this.history.cut(this.utterances.bodyAge, this.cutAge);
  }

  /** Holds a print of the command `lesson` against others, notes its spread in it, and writes OUTCOME and the nearest COMMAND. */
  vet(
    print: Uint8Array,
    lesson: i32,
    prints: Uint8Array,
    length: i32,
    states: Int32Array,
    stateCount: i32,
    event: Float32Array,
  ): void {
    const ranking = this.ranking;
    const own = ranking.wanted;
    clearStates(states, stateCount);
    ranking.keptSteps = OLDEST_AGE;
    ranking.longestSpan = OLDEST_AGE;
    ranking.nearest.command = NO_COMMAND;
    own.command = lesson;
    own.points = 0;
    own.distance = FURTHEST;
    for (let i = 0; i < print[0]; i++) {
      this.point.read(print, PRINT_HEAD_BYTES + i * POINT_BYTES);
      ranking.push(this.point, prints, length, states, stateCount);
    }
    print[PRINT_SPREAD_AT] = lesson === NO_COMMAND ? 0 : Math.max(Math.min(round(own.distance), FURTHEST), 1);
    this.ownMargin = own.points > 0 ? this.marginOf(own, print[0]) : NO_MARGIN;
    const other = ranking.nearest.command !== NO_COMMAND && ranking.nearest.command !== lesson;
    this.nearestMargin = other ? this.marginOf(ranking.nearest, print[0]) : NO_MARGIN;
    const unlike = lesson !== NO_COMMAND && this.ownMargin < this.judge.constant(UNLIKE_THRESHOLD);
    event[FIELD_OUTCOME] = unlike ? OUTCOME_UNLIKE_TAKES : OUTCOME_TAKE;
    if (this.nearestMargin >= this.judge.constant(SAME_THRESHOLD))
      event[FIELD_OUTCOME] = OUTCOME_LIKE_ANOTHER;
    event[FIELD_COMMAND] = ranking.nearest.command;
  }

  private marginOf(nearness: Nearness, points: i32): f32 {
    this.judge.describe(nearness, CLEAR_DB, this.cues);
    this.cues[CUE_UNCOVERED] = Math.max((1 - SLACK_SHARE) * points - nearness.span, 0);
    return this.judge.marginOf(this.cues, 0);
  }
}
