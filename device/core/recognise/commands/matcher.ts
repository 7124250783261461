import { sigmoid } from "../../dsp/math.ts";
import { type f32, type i32, quotient } from "../../intrinsics.ts";
import { older, OLDEST_AGE, type Utterances } from "../../segment/utterances.ts";
import type { Settings } from "../../settings.ts";
import type { Signals } from "../../signals.ts";
import { PHONE_STEP_FRAMES } from "../phones/phones.ts";
import type { History } from "./history.ts";
import { CUE_COUNT, CUE_ECHO, CUE_UNCOVERED, Judge, WAKE_THRESHOLD } from "./judgement.ts";
import { RecentLevels } from "./levels.ts";
import { type Point, WINDOW_STEPS } from "./point.ts";
import { clearStates, isWakeWord, NO_COMMAND, Ranking } from "./ranking.ts";

/** The whole range of a sensitivity moves its threshold by this many logits. */
const THRESHOLD_SPAN = 10;
/** A wake word is tried against every stretch of talk, so that one logit makes its false wakes some thirty times as many. */
const WAKE_THRESHOLD_SPAN = 4;
/** Takes and rivals do not all end in one step, so each counts with its best of this many. */
const KEPT_STEPS = 10;
/** A point is a step behind the network, and a take has 20 ms beyond each end of its word. */
const END_LAG_FRAMES = PHONE_STEP_FRAMES + 3;
const MARGIN_FRAMES = 5;
/** A wake word is told once the search has gone this far past it and found no better end. */
const SETTLING_FRAMES: i32 = END_LAG_FRAMES + 2 * PHONE_STEP_FRAMES;
/** What follows it may seem to begin this many steps before its end. */
const OVERLAP_STEPS = 3;

/** A command, and where it lies. */
export class Match {
  command: i32 = NO_COMMAND;
  /** In logits, over the threshold. */
  margin: f32 = 0;
  startAge: i32 = OLDEST_AGE;
  endAge: i32 = OLDEST_AGE;
  readonly cues = new Float32Array(CUE_COUNT);
  /** The share of its rivals that the set has. */
  rivalled: f32 = 0;

  age(): void {
    this.startAge = older(this.startAge);
    this.endAge = older(this.endAge);
  }

  copy(other: Match): void {
    this.command = other.command;
    this.margin = other.margin;
    this.rivalled = other.rivalled;
    this.startAge = other.startAge;
    this.endAge = other.endAge;
    for (let cue = 0; cue < CUE_COUNT; cue++) this.cues[cue] = other.cues[cue];
  }

  isAccepted(): boolean {
    return this.command !== NO_COMMAND && this.margin >= 0;
  }

  confidence(): f32 {
    return this.command === NO_COMMAND ? 0.0 : sigmoid(this.margin);
  }
}

/** Follows an utterance with all taught commands, and keeps the likeliest so far, and the likeliest wake word. */
export class CommandMatcher {
  readonly named = new Match();
  /** Its ages and its margin stay when it has been told. */
  readonly wake = new Match();
  readonly ranking = new Ranking();
  readonly judge = new Judge();
  private readonly candidate = new Match();
  private readonly levels = new RecentLevels();
  private readonly settings: Settings;
  private readonly utterances: Utterances;
  private readonly history: History;
  private readonly point: Point;
  /** The end of the last wake word that was told. */
  private toldAge: i32 = OLDEST_AGE;
  /** The last frame in which the device was heard. */
  private echoAge: i32 = OLDEST_AGE;
  private fresh = true;
  // What script has lent.
  private prints: Uint8Array | null = null;
  private length: i32 = 0;
  private states: Int32Array | null = null;
  private stateCount: i32 = 0;

  constructor(settings: Settings, utterances: Utterances, history: History, point: Point) {
    this.settings = settings;
    this.utterances = utterances;
    this.history = history;
    this.point = point;
  }

  push(signals: Signals): void {
    this.levels.push(signals);
    this.named.age();
    this.wake.age();
    this.toldAge = older(this.toldAge);
    this.echoAge = signals.echoing ? 0 : older(this.echoAge);
  }

  clear(): void {
    this.named.command = NO_COMMAND;
    this.wake.command = NO_COMMAND;
    this.wake.endAge = OLDEST_AGE;
    this.toldAge = OLDEST_AGE;
    this.fresh = true;
  }

  /** Both may be null, to give them back. */
  borrow(prints: Uint8Array | null, length: i32, states: Int32Array | null, stateCount: i32): void {
    this.prints = prints;
    this.length = length;
    this.states = states;
    this.stateCount = stateCount;
  }

  /** Takes the network's step that ended so many frames ago. */
  step(channels: Int16Array, at: i32, count: i32, age: i32): void {
    const ranking = this.ranking;
    const states = this.states!;
    if (this.fresh) clearStates(states, this.stateCount);
    this.fresh = false;
    this.history.read(age, WINDOW_STEPS, this.point.window);
    this.point.describe(channels, at, count);
    ranking.keptSteps = KEPT_STEPS;
    ranking.longestSpan = quotient(this.toldAge - age - END_LAG_FRAMES, PHONE_STEP_FRAMES) + OVERLAP_STEPS;
    ranking.push(this.point, this.prints!, this.length, states, this.stateCount);
    const nearest = ranking.nearest;
    if (nearest.command === NO_COMMAND) return;
    const candidate = this.candidate;
    candidate.command = nearest.command;
    candidate.endAge = age + END_LAG_FRAMES + nearest.age * PHONE_STEP_FRAMES;
    candidate.startAge = candidate.endAge + Math.max(nearest.span * PHONE_STEP_FRAMES - MARGIN_FRAMES, 0);
    this.judge.describe(
      nearest,
      this.levels.contrastDb(candidate.startAge, candidate.endAge),
      candidate.cues,
    );
    candidate.cues[CUE_ECHO] = 2 * this.echoAge < candidate.startAge + candidate.endAge ? 1 : 0;
    if (isWakeWord(states, nearest.command)) this.offerAsWake(candidate);
    else this.offer(candidate);
  }

  private offer(candidate: Match): void {
    candidate.rivalled = this.judge.addRivals(this.ranking, candidate.cues);
    this.weigh(candidate);
    this.review();
    if (this.named.command === NO_COMMAND || candidate.margin > this.named.margin) this.named.copy(candidate);
  }

  private offerAsWake(candidate: Match): void {
    const threshold =
      this.judge.constant(WAKE_THRESHOLD) + WAKE_THRESHOLD_SPAN * (0.5 - this.settings.wakeSensitivity);
    candidate.margin = this.judge.marginOf(candidate.cues, 0) - threshold;
    const better = this.wake.command === NO_COMMAND || candidate.margin > this.wake.margin;
    if (candidate.isAccepted() && better) this.wake.copy(candidate);
  }

  /** Weighs the likeliest command anew, with the speech that has come since. */
  review(): void {
    if (this.named.command !== NO_COMMAND) this.weigh(this.named);
  }

  private weigh(match: Match): void {
    const utterances = this.utterances;
    match.cues[CUE_UNCOVERED] = this.levels.uncovered(
      match.startAge,
      match.endAge,
      utterances.bodyAge,
      utterances.lastAge,
    );
    const lastAge = utterances.lastAge > utterances.verdictDelay ? utterances.lastAge : 0;
    const spokenFrames = Math.min(match.startAge, utterances.bodyAge) - Math.max(match.endAge, lastAge);
    this.judge.addSpoken((spokenFrames + MARGIN_FRAMES) * (1 / PHONE_STEP_FRAMES), match.cues);
    match.margin =
      this.judge.marginOf(match.cues, match.rivalled) -
      THRESHOLD_SPAN * (0.5 - this.settings.commandSensitivity);
  }

  /** Whether a wake word is to be told, now that the search has come to this age. */
  hasSettled(age: i32): boolean {
    return this.wake.isAccepted() && this.wake.endAge - age >= SETTLING_FRAMES;
  }

  /** A wake word has explained the speech up to this age. */
  yieldTo(endAge: i32): void {
    this.named.command = NO_COMMAND;
    this.wake.command = NO_COMMAND;
    this.toldAge = endAge;
  }
}
