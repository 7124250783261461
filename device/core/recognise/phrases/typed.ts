import type { i32 } from "../../intrinsics.ts";
import type { Settings } from "../../settings.ts";
import { BLANK } from "../phones/list.ts";
import { Evidence } from "./evidence.ts";
import { Graph, NO_RULE } from "./graph.ts";
import { Loudness, NEAR_STEPS } from "./loudness.ts";
import { Matcher } from "./matcher.ts";
import { Spotter } from "./spotter.ts";

/** All that only typed phrases need: the two searches, and what they weigh. */
export class Typed {
  readonly spotter: Spotter;
  readonly matcher: Matcher;
  readonly loudness = new Loudness();
  readonly graph = new Graph();
  private readonly evidence = new Evidence();

  constructor() {
    this.spotter = new Spotter(this.graph, this.evidence);
    this.matcher = new Matcher(this.graph, this.evidence);
  }

  tune(settings: Settings): void {
    this.spotter.tune(settings.wakeSensitivity);
    this.matcher.tune(settings);
  }

  /** Takes the network's step that begins at `at`, and ended so many frames ago. Returns whether it shows a phone. */
  step(scores: Int16Array, at: i32, age: i32): boolean {
    const evidence = this.evidence;
    const loudness = this.loudness;
    evidence.hear(scores, at);
    const blankCost = -evidence.staying[BLANK];
    loudness.measure(age, blankCost);
    this.spotter.step(loudness.nearCost);
    evidence.weighForCommands(loudness.share, loudness.syllableShare);
    if (loudness.drowning) this.matcher.drown(NEAR_STEPS);
    this.matcher.enter(loudness.entryCost);
    this.matcher.step();
    if (this.spotter.found) this.matcher.enter(0);
    return blankCost > 0;
  }

  isOver(): boolean {
    return this.matcher.over && this.spotter.finding.rule === NO_RULE;
  }
}
