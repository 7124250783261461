import { round } from "../../dsp/math.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { ROW_LENGTH, ROW_NODE, ROW_SCORE, UNSIGNED } from "./beam.ts";
import type { Evidence } from "./evidence.ts";
import { Finding } from "./finding.ts";
import { WAKE_RULE, WAKE_STATE } from "./format.ts";
import { type Graph, NO_RULE } from "./graph.ts";
import { PhraseSearch } from "./search.ts";

const WAKE_HYPOTHESES = 96;
const WAKE_THRESHOLD = 80;
/** The whole range of `wakeSensitivity` moves the threshold this far. */
const WAKE_THRESHOLD_SPAN = 192;
const WAKE_SLUMP = 160;
/** A wake word is mostly said after a pause, and its likenesses are mostly in the midst of talk. */
const MID_TALK_COST = 16;
/** The longest pause in a wake phrase. */
const WAKE_PAUSE_STEPS = 16;
/** A phrase waits this long for a better one; and longer, if it is the beginning of another. */
const SETTLING_STEPS = 1;
const PREFIX_STEPS = 10;

/** Seeks the phrases of `<wake>` from every step on. */
export class Spotter {
  readonly finding = new Finding();
  /** The last step gave `finding`, or bettered it. */
  found = false;
  readonly search: PhraseSearch;
  private readonly graph: Graph;
  private threshold: i32 = 0;
  private patience: i32 = 0;

  constructor(graph: Graph, evidence: Evidence) {
    this.graph = graph;
    this.search = new PhraseSearch(graph, evidence, WAKE_HYPOTHESES);
  }

  tune(sensitivity: f32): void {
    const shift = round(WAKE_THRESHOLD_SPAN * (0.5 - sensitivity));
    this.threshold = WAKE_THRESHOLD + shift;
    this.search.deepestSlump = WAKE_SLUMP - (shift >> 1);
    this.search.longestSilence = WAKE_PAUSE_STEPS;
  }

  clear(): void {
    this.search.clear();
    this.finding.rule = NO_RULE;
  }

  /** `onset` says that a talker may begin with this step. */
  step(onset: boolean): void {
    const search = this.search;
    const finding = this.finding;
    search.enter(WAKE_STATE, onset ? 0 : -MID_TALK_COST);
    search.step();
    finding.span++;
    finding.silence++;
    this.found = false;
    const rows = search.beam.rows;
    for (let row = 0; row < search.beam.end; row += ROW_LENGTH) {
      const least = this.threshold + (finding.rule === NO_RULE ? 0 : finding.margin + 1);
      if (rows[row + ROW_SCORE] < least || !search.isAfterWord(row)) continue;
      const state = rows[row + ROW_NODE] & UNSIGNED;
      if (this.graph.ruleEnding(state) === NO_RULE) continue;
      finding.take(search, row, WAKE_RULE, this.threshold);
      this.patience = this.graph.continues(state) ? PREFIX_STEPS : SETTLING_STEPS;
      this.found = true;
    }
    if (finding.rule === NO_RULE) {
      finding.span = 0;
      finding.silence = 0;
    }
  }

  score(): i32 {
    return Math.max(this.finding.margin + this.threshold, 0);
  }

  isSettled(): boolean {
    return this.finding.rule !== NO_RULE && this.finding.silence >= this.patience;
  }
}
