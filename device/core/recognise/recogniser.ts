import { EVENT_END, EVENT_MATCH, EVENT_NONE, EVENT_START } from "../events.ts";
import { FRAME_MS, NARROW_RATE } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import { older, OLDEST_AGE, type Utterances } from "../segment/utterances.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { BANDS, NARROW_BANDS } from "./format.ts";
import { History } from "./history.ts";
import { confidenceOf, isNoisy, isSame, isUnlike } from "./judgement.ts";
import { LONGEST_TAKE_MS, SHORTEST_TAKE_MS } from "./limits.ts";
import {
  NO_LESSON,
  OUTCOME_COMMAND,
  OUTCOME_LIKE_ANOTHER,
  OUTCOME_NONE,
  OUTCOME_TAKE,
  OUTCOME_TOO_LONG,
  OUTCOME_TOO_NOISY,
  OUTCOME_TOO_SHORT,
  OUTCOME_UNLIKE_TAKES,
} from "./outcomes.ts";
import { Search } from "./search.ts";

/** Matching begins this far into a pause, and begins again if speech resumes. */
const PAUSE_FRAMES = 2;
/** The work of a frame, in pairs of points: enough for 20 commands within the default `minSilenceMs`. */
const CELLS_PER_FRAME = 950;

const STATE_IDLE = 0;
const STATE_HEARING = 1;
const STATE_CUT = 2;
const STATE_SEARCHING = 3;
const STATE_DONE = 4;

/**
 * Names each utterance, or vets it as a take, in the pause that ends it. The set belongs to script, whose collector moves
 * it, so in each frame of that pause an event asks script to call `match` with it. The utterance's end waits for the result.
 * @optional
 */
export class Recogniser {
  outcome: i32 = OUTCOME_NONE;
  /** The nearest command. */
  command: i32 = 0;
  confidence: f32 = 0;
  /** The utterance is over, and its end waits for the result. No later event may pass it. */
  ended = false;
  readonly history: History;
  readonly search = new Search();
  private readonly settings: Settings;
  private readonly utterances: Utterances;
  private state: i32 = STATE_IDLE;
  /** The last frame of what was cut last. */
  private cutAge: i32 = OLDEST_AGE;
  private credit: i32 = 0;
  private asked = false;
  /** The utterance is a piece of a longer one, or the next will be. */
  private piece = false;
  private continued = false;

  constructor(settings: Settings, utterances: Utterances) {
    this.settings = settings;
    this.utterances = utterances;
    const bands = settings.sampleRate === NARROW_RATE ? NARROW_BANDS : BANDS;
    this.history = new History(bands, utterances.verdictDelay);
  }

  push(signals: Signals): void {
    this.history.push(signals);
    this.cutAge = signals.opening ? OLDEST_AGE : older(this.cutAge);
    this.asked = false;
  }

  /** Takes the utterances' next event, or EVENT_NONE while it has `ended`, and gives the one to tell: that, or EVENT_MATCH. */
  next(kind: i32): i32 {
    const utterances = this.utterances;
    if (kind === EVENT_START) this.start();
    if (kind === EVENT_END) this.end();
    else if (kind !== EVENT_NONE || this.state === STATE_IDLE) return kind;
    if (this.state === STATE_HEARING || this.cutAge !== utterances.lastAge) {
      this.state = STATE_HEARING;
      if (!this.ended && utterances.lastAge < utterances.verdictDelay + PAUSE_FRAMES) return EVENT_NONE;
      this.cutAge = utterances.lastAge;
      this.history.cut(utterances.bodyAge, utterances.lastAge);
      this.state = STATE_CUT;
      this.outcome = OUTCOME_NONE;
      this.confidence = 0;
    }
    // Script is asked even when all is done, as the set may have changed since.
    if (!this.asked && (this.ended || this.state !== STATE_DONE)) {
      this.asked = true;
      return EVENT_MATCH;
    }
    if (!this.ended || (this.state !== STATE_DONE && !utterances.pressed())) return EVENT_NONE;
    this.ended = false;
    this.state = STATE_IDLE;
    return EVENT_END;
  }

  /** Does a frame's work. `lesson` is the command that this is a take of, and `changed` says that it or the set is new. */
  match(set: Uint8Array, length: i32, lesson: i32, changed: boolean): void {
    if (this.state < STATE_CUT) return;
    if (changed || this.state === STATE_CUT) this.begin(lesson);
    const hurried = this.ended && this.utterances.pressed();
    this.credit += CELLS_PER_FRAME;
    while (this.state === STATE_SEARCHING && (this.credit > 0 || hurried)) {
      const found = this.search.advance(this.history.take, set, length);
      this.credit -= this.search.cells;
      if (found && lesson === NO_LESSON) this.name();
      else if (found) this.vet(lesson);
    }
  }

  /** Whether the utterance so far is a command. */
  hasNamed(): boolean {
    return this.state === STATE_DONE && this.outcome === OUTCOME_COMMAND;
  }

  private start(): void {
    this.history.measureBackground(this.cutAge, this.utterances.startAge);
    this.state = STATE_HEARING;
    this.piece = this.continued;
  }

  private end(): void {
    this.ended = true;
    this.asked = false;
    this.continued = this.utterances.segmenter.continuing;
    this.piece = this.piece || this.continued;
    if (this.piece) this.state = STATE_HEARING;
  }

  private begin(lesson: i32): void {
    const take = this.history.take;
    const frames = this.utterances.startAge - this.utterances.lastAge + 1;
    const whole = !this.piece && take[0] > 0;
    this.confidence = 0;
    this.credit = 0;
    this.state = STATE_DONE;
    if (lesson === NO_LESSON) this.outcome = OUTCOME_NONE;
    else if (frames * FRAME_MS < SHORTEST_TAKE_MS && !this.piece) this.outcome = OUTCOME_TOO_SHORT;
    else if (!whole || frames * FRAME_MS > LONGEST_TAKE_MS) this.outcome = OUTCOME_TOO_LONG;
    else if (isNoisy(take)) this.outcome = OUTCOME_TOO_NOISY;
    else this.outcome = OUTCOME_NONE;
    if (!whole || this.outcome !== OUTCOME_NONE) return;
    this.search.begin(lesson);
    this.state = STATE_SEARCHING;
  }

  private name(): void {
    this.state = STATE_DONE;
    if (this.search.listed === 0) return;
    this.command = this.search.commands[0];
    this.confidence = confidenceOf(this.search, this.history.unsteadiness, this.settings.commandSensitivity);
    if (this.confidence >= 0.5) this.outcome = OUTCOME_COMMAND;
  }

  /** The nearest command is examined first, and then the take's own, if that is another. */
  private vet(lesson: i32): void {
    const search = this.search;
    this.state = STATE_DONE;
    this.outcome = OUTCOME_TAKE;
    if (search.listed === 0) return;
    this.command = search.commands[search.examined];
    if (this.command === lesson) {
      if (isUnlike(search)) this.outcome = OUTCOME_UNLIKE_TAKES;
    } else if (isSame(search)) {
      this.outcome = OUTCOME_LIKE_ANOTHER;
    } else {
      for (let place = 1; place < search.listed; place++) {
        if (search.commands[place] !== lesson) continue;
        search.examine(place);
        this.state = STATE_SEARCHING;
      }
    }
  }
}
