import {
  EVENT_AGAIN,
  EVENT_NONE,
  EVENT_SEARCH,
  EVENT_WAKE,
  FIELD_AGE,
  FIELD_COMMAND,
  FIELD_CONFIDENCE,
  FIELD_END_AGE,
  FIELD_LEAD_FRAMES,
  FIELD_OUTCOME,
  FIELD_PHRASE_CONFIDENCE,
  FIELD_RULE,
  FIELD_TAIL_FRAMES,
} from "../events.ts";
import { type f32, type i32, quotient } from "../intrinsics.ts";
import type { Utterances } from "../segment/utterances.ts";
import type { Settings } from "../settings.ts";
import type { Signals } from "../signals.ts";
import { NO_COMMAND } from "./commands/ranking.ts";
import { Taught } from "./commands/taught.ts";
import { PHONE_OUTPUTS } from "./phones/list.ts";
import { PHONE_DELAY_STEPS, PHONE_STEP_FRAMES, Phones } from "./phones/phones.ts";
import type { Finding } from "./phrases/finding.ts";
import { NO_RULE } from "./phrases/graph.ts";
import { Typed } from "./phrases/typed.ts";

/** The network hears this much before an utterance, in case its onset was too soft for the method. */
const LEAD_FRAMES = 20;
/** The network has shown every phone of a sound this long after it. */
const DELAY_FRAMES: i32 = (PHONE_DELAY_STEPS + 1) * PHONE_STEP_FRAMES;
/** A pause seems this much longer than it is, as the method misses the faint edges of the words on each side. */
const EDGE_FRAMES = 20;
/** How long after a phrase's start its first phone shows, as a rule, and its last after its end. */
const START_LAG_FRAMES = 18;
const END_LAG_FRAMES = 2;
/** Those are rough. So an utterance keeps its own bounds, unless they lie this far outside the phrase's. */
const BOUND_DOUBT_FRAMES = 30;
/** With no pause after it, a typed wake phrase takes up to this much of the next word for its own last phone. */
const RUN_ON_FRAMES = 12;

/**
 * Follows each utterance with the phone network, for typed phrases and taught commands, and decides when it ends. Both
 * belong to script, whose collector moves them, so after each pass of the network an event asks script to call `search`.
 * @optional
 */
export class Follower {
  readonly typed: Typed | null;
  readonly taught: Taught | null;
  /** No search has been asked for yet in this utterance, so script may choose another set. */
  unsearched = false;
  private readonly phones: Phones;
  private readonly settings: Settings;
  private readonly utterances: Utterances;
  /** The last wake word: its bounds, and if it was taught, which it is and how sure. */
  private wakeStartAge: i32 = 0;
  private wakeEndAge: i32 = 0;
  private wakeCommand: i32 = NO_COMMAND;
  private wakeConfidence: f32 = 0;
  /** How much of the last utterance came before its phrase and after it, from other talkers. */
  private leadFrames: i32 = 0;
  private tailFrames: i32 = 0;
  private following = false;
  /** The steps of the last pass, and how many of them have been searched. */
  private steps: i32 = 0;
  private searched: i32 = 0;
  private asked = false;
  /** A wake word has been told. */
  private told = false;
  /** No phone has followed it yet. */
  private beforeBody = false;
  /** Frames that the network was given past the end of the run. */
  private overrun: i32 = 0;

  constructor(settings: Settings, utterances: Utterances) {
    this.settings = settings;
    this.utterances = utterances;
    this.phones = new Phones(settings.wantsPhrases, settings.wantsCommands);
    this.typed = settings.wantsPhrases ? new Typed() : null;
    this.taught = settings.wantsCommands ? new Taught(settings, utterances, this.phones) : null;
    this.tune(settings);
  }

  tune(settings: Settings): void {
    if (this.typed !== null) this.typed.tune(settings);
  }

  push(signals: Signals): void {
    if (signals.opening) this.overrun = 0;
    this.pushToNetwork(signals);
    if (this.taught !== null) this.taught.push(signals);
  }

  private pushToNetwork(signals: Signals): void {
    this.phones.push(signals);
    if (this.typed !== null) this.typed.loudness.push(signals);
  }

  /** The run has had its last verdict, but the phones are later than that. */
  finish(signals: Signals): void {
    if (!this.utterances.segmenter.open || this.typed === null) return;
    for (; this.overrun < DELAY_FRAMES - this.utterances.verdictDelay; this.overrun++)
      this.pushToNetwork(signals);
  }

  /** An utterance, or a piece of one, is announced. */
  start(): void {
    if (this.taught !== null) this.taught.teacher.start();
  }

  /** Call it when all is told of the utterances; after EVENT_AGAIN they have more. */
  next(): i32 {
    const utterances = this.utterances;
    if (!utterances.segmenter.open) return EVENT_NONE;
    if (!this.following) this.begin();
    if (this.told && this.typed !== null) this.typed.spotter.clear();
    this.told = false;
    if (this.hasWake(false)) return this.wake();
    if (this.isOver()) return this.conclude();
    // If script did not answer, asking again would never end.
    if (this.asked) this.searched = this.steps;
    this.asked = false;
    if (this.searched < this.steps) return this.ask();
    const steps = this.phones.run(utterances.finished);
    if (steps > 0) {
      this.steps = steps;
      this.searched = 0;
      return this.ask();
    }
    if (!utterances.segmenter.ending) return EVENT_NONE;
    if (!utterances.finished && this.isAwaited()) return EVENT_NONE;
    return this.hasWake(true) ? this.wake() : this.conclude();
  }

  /** The answer to EVENT_SEARCH. `inForce` has a byte for each rule. It stops early at a step that has something to tell. */
  search(
    grammar: Uint8Array,
    grammarLength: i32,
    inForce: Uint8Array,
    rules: i32,
    prints: Uint8Array,
    printsLength: i32,
    states: Int32Array,
    stateCount: i32,
  ): void {
    this.asked = false;
    this.unsearched = false;
    if (this.typed !== null) this.typed.graph.borrow(grammar, grammarLength, inForce, rules);
    if (this.taught !== null) this.taught.matcher.borrow(prints, printsLength, states, stateCount);
    while (this.searched < this.steps && !this.hasWake(false) && !this.isOver()) this.step();
    if (this.typed !== null) this.typed.graph.giveBack();
    if (this.taught !== null) this.taught.matcher.borrow(null, 0, null, 0);
  }

  /** Fills in EVENT_WAKE, while the newest so many frames are no audio. */
  describeWake(event: Float32Array, padding: i32): void {
    if (this.wakeCommand === NO_COMMAND) this.typed!.spotter.finding.describe(event);
    else event[FIELD_PHRASE_CONFIDENCE] = this.wakeConfidence;
    event[FIELD_COMMAND] = this.wakeCommand;
    event[FIELD_AGE] = this.wakeStartAge - padding;
    event[FIELD_END_AGE] = this.wakeEndAge - padding;
  }

  /** Adds to EVENT_END. Of an utterance that is cut in pieces, the last has the phrase, and any has a command that lies in it. */
  describeEnd(event: Float32Array): void {
    const cut = this.utterances.segmenter.continuing;
    event[FIELD_LEAD_FRAMES] = this.leadFrames;
    event[FIELD_TAIL_FRAMES] = this.tailFrames;
    if (this.typed !== null) this.typed.matcher.finding.describe(event);
    if (cut) {
      event[FIELD_RULE] = NO_RULE;
      event[FIELD_PHRASE_CONFIDENCE] = 0;
    }
    if (this.taught === null) return;
    const named = this.taught.matcher.named;
    event[FIELD_OUTCOME] = this.taught.teacher.end();
    const whole = !cut && !(this.taught.teacher.piece && named.startAge > this.utterances.startAge);
    event[FIELD_COMMAND] = whole && named.isAccepted() ? named.command : NO_COMMAND;
    event[FIELD_CONFIDENCE] = whole ? named.confidence() : 0.0;
  }

  private ask(): i32 {
    this.asked = true;
    return EVENT_SEARCH;
  }

  private step(): void {
    const typed = this.typed;
    const taught = this.taught;
    const step = this.searched;
    const count = this.phones.network.channelCount;
    this.searched++;
    if (taught !== null) taught.matcher.step(this.phones.middle!, step * count, count, this.searchedAge());
    if (typed === null) return;
    const spoken = typed.step(this.phones.scores, step * PHONE_OUTPUTS, this.phones.ageOf(step));
    if (this.beforeBody && spoken) this.beginBody();
    // A phrase may follow a taught wake word, whose own last phones show only now.
    if (taught !== null && taught.matcher.wake.endAge - this.searchedAge() <= START_LAG_FRAMES)
      typed.matcher.enter(0);
  }

  /** After a short gap the network goes on from where it stopped, so that it hears nothing twice. */
  private begin(): void {
    const typed = this.typed;
    const backFrames = this.utterances.firstAge + this.overrun + LEAD_FRAMES;
    if (!this.phones.awake || this.phones.waiting * PHONE_STEP_FRAMES > backFrames) {
      this.phones.sleep();
      this.phones.wake(backFrames);
      if (typed !== null) typed.loudness.forget();
      if (typed !== null) typed.spotter.clear();
      this.steps = 0;
      this.searched = 0;
    }
    if (typed !== null) typed.matcher.clear();
    if (this.taught !== null) this.taught.matcher.clear();
    this.following = true;
    this.unsearched = true;
    this.beforeBody = false;
  }

  /** A wake phrase's last vowel may be long. So what follows it starts only with the next phone. */
  private beginBody(): void {
    this.utterances.bodyAge = Math.min(this.utterances.bodyAge, this.searchedAge() + START_LAG_FRAMES);
    this.beforeBody = false;
  }

  private hasNamed(): boolean {
    if (this.taught === null) return false;
    this.taught.matcher.review();
    return this.taught.matcher.named.isAccepted();
  }

  /** Whether a phrase or a command is whole, and what still sounds is someone else. */
  private isOver(): boolean {
    if (this.typed !== null && this.typed.isOver()) return true;
    if (this.taught === null || !this.taught.matcher.named.isAccepted()) return false;
    const endAge = this.taught.matcher.named.endAge;
    const talkFrames = Math.max(this.settings.minSilenceFrames, BOUND_DOUBT_FRAMES);
    return (
      endAge - this.utterances.lastAge > talkFrames &&
      endAge - this.searchedAge() >= DELAY_FRAMES &&
      this.hasNamed()
    );
  }

  /** Whether a pause that would end the utterance must go on: the search has yet to reach it, or a phrase to be finished. */
  private isAwaited(): boolean {
    const utterances = this.utterances;
    if (this.steps === 0 || this.searchedAge() > utterances.lastAge - DELAY_FRAMES) return true;
    if (this.typed === null || !this.typed.matcher.unfinished) return false;
    if (utterances.lastAge - utterances.verdictDelay >= this.settings.hesitationFrames + EDGE_FRAMES)
      return false;
    return !this.hasNamed();
  }

  private searchedAge(): i32 {
    return this.phones.ageOf(this.searched - 1) - this.overrun;
  }

  private startAgeOf(finding: Finding): i32 {
    return this.searchedAge() + (finding.span - 1) * PHONE_STEP_FRAMES + START_LAG_FRAMES;
  }

  private endAgeOf(finding: Finding): i32 {
    return this.searchedAge() + finding.silence * PHONE_STEP_FRAMES + END_LAG_FRAMES;
  }

  /** At an utterance's end, none can wait for a better. */
  private hasWake(ending: boolean): boolean {
    if (
      this.typed !== null &&
      (ending ? this.typed.spotter.finding.isAccepted() : this.typed.spotter.settled)
    )
      return true;
    if (this.taught === null) return false;
    return ending
      ? this.taught.matcher.wake.isAccepted()
      : this.taught.matcher.hasSettled(this.searchedAge());
  }

  private wake(): i32 {
    const typed = this.typed;
    if (typed !== null && typed.spotter.finding.isAccepted()) {
      const finding = typed.spotter.finding;
      this.wakeCommand = NO_COMMAND;
      this.placeWake(this.startAgeOf(finding), this.endAgeOf(finding));
      typed.matcher.yieldTo(typed.spotter.score(), finding.silence);
    } else {
      const match = this.taught!.matcher.wake;
      this.wakeCommand = match.command;
      this.wakeConfidence = match.confidence();
      this.placeWake(match.startAge, match.endAge);
      if (typed !== null)
        typed.matcher.yieldTo(0, quotient(match.endAge - this.searchedAge(), PHONE_STEP_FRAMES));
    }
    const runOn = this.wakeCommand === NO_COMMAND ? RUN_ON_FRAMES : 0;
    if (this.taught !== null) this.taught.matcher.yieldTo(this.wakeEndAge + runOn);
    this.utterances.wake(this.wakeStartAge, this.wakeEndAge);
    this.told = true;
    this.beforeBody = true;
    return EVENT_WAKE;
  }

  private placeWake(startAge: i32, endAge: i32): void {
    const utterances = this.utterances;
    this.wakeStartAge = utterances.firstAge - startAge <= BOUND_DOUBT_FRAMES ? utterances.firstAge : startAge;
    this.wakeEndAge = Math.min(Math.max(endAge, utterances.lastAge), this.wakeStartAge);
  }

  private conclude(): i32 {
    const typed = this.typed;
    const named = this.hasNamed();
    this.leadFrames = 0;
    this.tailFrames = 0;
    if (typed !== null && typed.matcher.finding.isAccepted())
      this.trim(this.startAgeOf(typed.matcher.finding), this.endAgeOf(typed.matcher.finding));
    else if (named) this.trim(this.taught!.matcher.named.startAge, this.taught!.matcher.named.endAge);
    if (typed !== null) typed.loudness.excuse();
    if (typed !== null && this.tailFrames === 0) typed.loudness.forget();
    this.utterances.segmenter.stop();
    this.following = false;
    return EVENT_AGAIN;
  }

  private trim(startAge: i32, endAge: i32): void {
    const utterances = this.utterances;
    const frames = utterances.startAge - utterances.lastAge;
    if (utterances.bodyAge - startAge > BOUND_DOUBT_FRAMES)
      this.leadFrames = Math.min(utterances.startAge - startAge, frames);
    const tailFrames = Math.min(endAge - utterances.lastAge, frames - this.leadFrames);
    const talking = utterances.lastAge === utterances.verdictDelay && !utterances.finished;
    if (tailFrames > (talking ? 0 : BOUND_DOUBT_FRAMES)) this.tailFrames = tailFrames;
  }
}
