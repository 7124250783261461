import {
  EVENT_AGAIN,
  EVENT_NONE,
  EVENT_SEARCH,
  EVENT_WAKE,
  FIELD_AGE,
  FIELD_END_AGE,
  FIELD_LEAD_FRAMES,
  FIELD_PHRASE_CONFIDENCE,
  FIELD_RULE,
  FIELD_TAIL_FRAMES,
} from "../../events.ts";
import type { i32 } from "../../intrinsics.ts";
import type { Utterances } from "../../segment/utterances.ts";
import type { Settings } from "../../settings.ts";
import type { Signals } from "../../signals.ts";
import { BLANK, PHONE_OUTPUTS } from "../phones/list.ts";
import { PHONE_DELAY_STEPS, PHONE_STEP_FRAMES, Phones } from "../phones/phones.ts";
import { Evidence } from "./evidence.ts";
import type { Finding } from "./finding.ts";
import { Graph, NO_RULE } from "./graph.ts";
import { Loudness, NEAR_STEPS } from "./loudness.ts";
import { Matcher } from "./matcher.ts";
import { Spotter } from "./spotter.ts";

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

/**
 * Follows each utterance with the phone network and the two searches, and decides when it ends. The grammar belongs to
 * script, whose collector moves it, so after each pass of the network an event asks script to call `search` with it.
 * @optional
 */
export class Follower {
  private readonly spotter: Spotter;
  private readonly matcher: Matcher;
  /** The bounds of the last wake phrase. */
  private wakeStartAge: i32 = 0;
  private wakeEndAge: i32 = 0;
  /** How much of the last utterance came before its phrase and after it, from other talkers. */
  private leadFrames: i32 = 0;
  private tailFrames: i32 = 0;
  private readonly phones = new Phones();
  private readonly loudness = new Loudness();
  private readonly graph = new Graph();
  private readonly evidence = new Evidence();
  private readonly settings: Settings;
  private readonly utterances: Utterances;
  private following = false;
  /** The steps of the last pass, and how many of them have been searched. */
  private steps: i32 = 0;
  private searched: i32 = 0;
  private asked = false;
  /** The spotter's finding has been told. */
  private told = false;
  /** No phone has followed it yet. */
  private beforeBody = false;
  /** Frames that the network was given past the end of the run. */
  private overrun: i32 = 0;

  constructor(settings: Settings, utterances: Utterances) {
    this.settings = settings;
    this.utterances = utterances;
    this.spotter = new Spotter(this.graph, this.evidence);
    this.matcher = new Matcher(this.graph, this.evidence);
    this.tune(settings);
  }

  tune(settings: Settings): void {
    this.spotter.tune(settings.wakeSensitivity);
    this.matcher.tune(settings);
  }

  push(signals: Signals): void {
    if (signals.opening) this.overrun = 0;
    this.phones.push(signals);
    this.loudness.push(signals);
  }

  /** The run has had its last verdict, but the network is later than that. */
  finish(signals: Signals): void {
    if (!this.utterances.segmenter.open) return;
    for (; this.overrun < DELAY_FRAMES - this.utterances.verdictDelay; this.overrun++) this.push(signals);
  }

  /** Call it when all is told of the utterances; after EVENT_AGAIN they have more. `taught`: a taught command fits this one. */
  next(taught: boolean): i32 {
    const utterances = this.utterances;
    if (!utterances.segmenter.open) return EVENT_NONE;
    if (!this.following) this.begin();
    if (this.told) this.spotter.clear();
    this.told = false;
    if (this.spotter.settled) return this.wake();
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
    if (!utterances.finished && this.isAwaited(taught)) return EVENT_NONE;
    return this.spotter.finding.isAccepted() ? this.wake() : this.conclude();
  }

  /** The answer to EVENT_SEARCH. `inForce` has a byte for each rule. It stops early at a step that has something to tell. */
  search(grammar: Uint8Array, length: i32, inForce: Uint8Array, rules: i32): void {
    this.asked = false;
    this.graph.borrow(grammar, length, inForce, rules);
    while (this.searched < this.steps && !this.spotter.settled && !this.isOver()) this.step();
    this.graph.giveBack();
  }

  /** Fills in EVENT_WAKE, while the newest so many frames are no audio. */
  describeWake(event: Float32Array, padding: i32): void {
    this.spotter.finding.describe(event);
    event[FIELD_AGE] = this.wakeStartAge - padding;
    event[FIELD_END_AGE] = this.wakeEndAge - padding;
  }

  /** Adds to EVENT_END. Of an utterance that is cut in pieces, the last has the phrase. */
  describeEnd(event: Float32Array): void {
    this.matcher.finding.describe(event);
    event[FIELD_LEAD_FRAMES] = this.leadFrames;
    event[FIELD_TAIL_FRAMES] = this.tailFrames;
    if (!this.utterances.segmenter.continuing) return;
    event[FIELD_RULE] = NO_RULE;
    event[FIELD_PHRASE_CONFIDENCE] = 0;
  }

  private ask(): i32 {
    this.asked = true;
    return EVENT_SEARCH;
  }

  private step(): void {
    const evidence = this.evidence;
    const loudness = this.loudness;
    evidence.hear(this.phones.scores, this.searched * PHONE_OUTPUTS);
    loudness.measure(this.phones.ageOf(this.searched), -evidence.staying[BLANK]);
    this.searched++;
    if (this.beforeBody && evidence.staying[BLANK] < 0) this.beginBody();
    this.spotter.step(loudness.nearCost);
    evidence.weighForCommands(loudness.share, loudness.syllableShare);
    if (loudness.drowning) this.matcher.drown(NEAR_STEPS);
    this.matcher.enter(loudness.entryCost);
    this.matcher.step();
    if (this.spotter.found) this.matcher.enter(0);
  }

  /** After a short gap the network goes on from where it stopped, so that it hears nothing twice. */
  private begin(): void {
    const backFrames = this.utterances.firstAge + this.overrun + LEAD_FRAMES;
    if (!this.phones.awake || this.phones.waiting * PHONE_STEP_FRAMES > backFrames) {
      this.phones.sleep();
      this.phones.wake(backFrames);
      this.loudness.forget();
      this.spotter.clear();
      this.steps = 0;
      this.searched = 0;
    }
    this.matcher.clear();
    this.matcher.enter(0);
    this.following = true;
    this.beforeBody = false;
  }

  /** A wake phrase's last vowel may be long. So what follows it starts only with the next phone. */
  private beginBody(): void {
    this.utterances.bodyAge = Math.min(this.utterances.bodyAge, this.searchedAge() + START_LAG_FRAMES);
    this.beforeBody = false;
  }

  private isOver(): boolean {
    return this.matcher.over && this.spotter.finding.rule === NO_RULE;
  }

  /** Whether a pause that would end the utterance must go on: the search has yet to reach it, or a phrase to be finished. */
  private isAwaited(taught: boolean): boolean {
    const utterances = this.utterances;
    if (this.steps === 0 || this.searchedAge() > utterances.lastAge - DELAY_FRAMES) return true;
    return (
      this.matcher.unfinished &&
      !taught &&
      utterances.lastAge - utterances.verdictDelay < this.settings.hesitationFrames + EDGE_FRAMES
    );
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

  private wake(): i32 {
    const utterances = this.utterances;
    const finding = this.spotter.finding;
    const startAge = this.startAgeOf(finding);
    const first = utterances.firstAge - startAge <= BOUND_DOUBT_FRAMES;
    this.wakeStartAge = first ? utterances.firstAge : startAge;
    this.wakeEndAge = Math.min(Math.max(this.endAgeOf(finding), utterances.lastAge), this.wakeStartAge);
    this.matcher.yieldTo(this.spotter.score(), finding.silence);
    utterances.wake(this.wakeStartAge, this.wakeEndAge);
    this.told = true;
    this.beforeBody = true;
    return EVENT_WAKE;
  }

  private conclude(): i32 {
    const utterances = this.utterances;
    const finding = this.matcher.finding;
    const frames = utterances.startAge - utterances.lastAge;
    const startAge = this.startAgeOf(finding);
    const late = finding.isAccepted() && utterances.bodyAge - startAge > BOUND_DOUBT_FRAMES;
    this.leadFrames = late ? Math.min(utterances.startAge - startAge, frames) : 0;
    const tailFrames = Math.min(this.endAgeOf(finding) - utterances.lastAge, frames - this.leadFrames);
    const talking = utterances.lastAge === utterances.verdictDelay;
    const early = finding.isAccepted() && tailFrames > (talking ? 0 : BOUND_DOUBT_FRAMES);
    this.tailFrames = early ? tailFrames : 0;
    if (!early) this.loudness.forget();
    utterances.segmenter.stop();
    this.following = false;
    return EVENT_AGAIN;
  }
}
