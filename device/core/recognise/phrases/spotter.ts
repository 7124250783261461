import { round } from "../../dsp/math.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { BLANK } from "../phones/list.ts";
import type { Evidence } from "./evidence.ts";
import { Finding } from "./finding.ts";
import { WAKE_RULE, WAKE_STATE } from "./format.ts";
import { type Graph, NO_RULE } from "./graph.ts";
import { ROW_LENGTH, ROW_NODE, ROW_SCORE, ROW_SILENCE, ROW_SPAN, UNSIGNED } from "./hypotheses.ts";
import { PhraseSearch } from "./search.ts";
import { MOST_AFTER_COST, MOST_BEFORE_COST, WAKE_SLUMP, WAKE_THRESHOLD } from "./tuning.ts";
import { PHRASES_TUNING } from "./weights.ts";

const WAKE_HYPOTHESES = 96;
/** The whole range of `wakeSensitivity` moves the threshold this far. */
const WAKE_THRESHOLD_SPAN = 256;
/** The longest pause in a wake phrase. */
const WAKE_PAUSE_STEPS = 16;
/** The steps after a phrase in which that is heard, but for the first, which may still be its last phone's. */
const AFTER_STEPS = 3;
/** A phrase waits at most this long for one that may yet be better, such as a longer one that it begins. */
const RIVAL_STEPS = 8;

/** Seeks the phrases of `<wake>` from every step on. */
export class Spotter {
  readonly finding = new Finding();
  /** The last step gave `finding`, or bettered it. */
  found = false;
  /** It is to be told now. */
  settled = false;
  readonly search: PhraseSearch;
  private readonly graph: Graph;
  private readonly evidence: Evidence;
  private threshold: i32 = 0;
  /** What the speech after the finding may yet cost it. */
  private doubt: i32 = 0;
  private continues = false;

  constructor(graph: Graph, evidence: Evidence) {
    this.graph = graph;
    this.evidence = evidence;
    this.search = new PhraseSearch(graph, evidence, WAKE_HYPOTHESES);
  }

  tune(sensitivity: f32): void {
    const shift = round(WAKE_THRESHOLD_SPAN * (0.5 - sensitivity));
    this.threshold = PHRASES_TUNING[WAKE_THRESHOLD] + shift;
    this.search.deepestSlump = PHRASES_TUNING[WAKE_SLUMP] - (shift >> 1);
    this.search.longestSilence = WAKE_PAUSE_STEPS;
  }

  clear(): void {
    this.search.clear();
    this.finding.rule = NO_RULE;
    this.settled = false;
  }

  score(): i32 {
    return Math.max(this.finding.margin + this.threshold, 0);
  }

  /** `beforeCost` is what the speech just before this step would cost as blanks. */
  step(beforeCost: i32): void {
    const search = this.search;
    const finding = this.finding;
    search.enter(WAKE_STATE, Math.min(beforeCost, PHRASES_TUNING[MOST_BEFORE_COST]));
    search.step();
    if (finding.rule !== NO_RULE) this.age();
    this.found = false;
    const rows = search.hypotheses.rows;
    let rival = false;
    for (let row = 0; row < search.hypotheses.end; row += ROW_LENGTH) {
      const least = this.threshold + (finding.rule === NO_RULE ? 0 : finding.margin + 1);
      if (rows[row + ROW_SCORE] < least) continue;
      const state = rows[row + ROW_NODE] & UNSIGNED;
      if (search.isAfterWord(row) && this.graph.ruleEnding(state) !== NO_RULE) {
        if (rows[row + ROW_SILENCE] === 0) this.take(row, state);
      } else if (rows[row + ROW_SPAN] > finding.silence) rival = true;
    }
    const heardOut = finding.silence >= (finding.margin >= this.doubt ? 1 : AFTER_STEPS);
    const unrivalled = !(rival || this.continues) || finding.silence >= RIVAL_STEPS;
    this.settled = finding.rule !== NO_RULE && heardOut && unrivalled;
  }

  private take(row: i32, state: i32): void {
    this.finding.take(this.search, row, WAKE_RULE, this.threshold);
    this.continues = this.graph.continues(state);
    this.doubt = PHRASES_TUNING[MOST_AFTER_COST];
    this.found = true;
  }

  private age(): void {
    const finding = this.finding;
    finding.span++;
    finding.silence++;
    if (finding.silence === 1 || finding.silence > AFTER_STEPS) return;
    const cost = Math.min(-this.evidence.staying[BLANK], this.doubt);
    this.doubt -= cost;
    finding.margin -= cost;
    if (finding.margin < 0) finding.rule = NO_RULE;
  }
}
