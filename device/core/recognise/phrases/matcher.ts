import { round } from "../../dsp/math.ts";
import { type i32, quotient } from "../../intrinsics.ts";
import type { Settings } from "../../settings.ts";
import { PHONE_STEP_FRAMES } from "../phones/phones.ts";
import { LOWEST_SCORE, ROW_LENGTH, ROW_NODE, ROW_SCORE, ROW_SPAN, UNSIGNED } from "./beam.ts";
import type { Evidence } from "./evidence.ts";
import { Finding } from "./finding.ts";
import { COMMAND_STATE } from "./format.ts";
import { type Graph, NO_RULE } from "./graph.ts";
import { PhraseSearch } from "./search.ts";

const COMMAND_HYPOTHESES = 192;
const COMMAND_THRESHOLD = 0;
/** The whole range of `commandSensitivity` moves the threshold this far. */
const COMMAND_THRESHOLD_SPAN = 256;
const COMMAND_SLUMP = 256;
/** A phrase that cannot go on is over once this many steps have not belied it. */
const CLOSING_STEPS = 5;
/** From one word's last phone to the next one's first is this much longer than the pause between them. */
const PAUSE_EXCESS_STEPS = 6;
/** The beginning of a phrase is waited on even if it scores this far under the threshold. */
const HESITATION_SLACK = 0;

/** Matches an utterance against the rules in force, and knows at each step how far it has got. */
export class Matcher {
  /** The best hypothesis that has just passed a word. */
  readonly finding = new Finding();
  /** The words so far only begin a phrase, or end in one that may be repeated, as a number's digits are. */
  unfinished = false;
  /** They are a whole phrase, and the time in which it could go on has passed. */
  over = false;
  readonly search: PhraseSearch;
  private readonly graph: Graph;
  private threshold: i32 = 0;
  private pauseSteps: i32 = 0;
  private hesitationSteps: i32 = 0;

  constructor(graph: Graph, evidence: Evidence) {
    this.graph = graph;
    this.search = new PhraseSearch(graph, evidence, COMMAND_HYPOTHESES);
  }

  tune(settings: Settings): void {
    const shift = round(COMMAND_THRESHOLD_SPAN * (0.5 - settings.commandSensitivity));
    const longestFrames = Math.max(settings.hesitationFrames, settings.minSilenceFrames);
    this.threshold = COMMAND_THRESHOLD + shift;
    this.pauseSteps = quotient(settings.minSilenceFrames, PHONE_STEP_FRAMES) + PAUSE_EXCESS_STEPS;
    this.hesitationSteps = quotient(longestFrames, PHONE_STEP_FRAMES) + PAUSE_EXCESS_STEPS;
    this.search.deepestSlump = COMMAND_SLUMP - shift;
    this.search.longestSilence = this.hesitationSteps + CLOSING_STEPS;
  }

  clear(): void {
    this.search.clear();
    this.finding.rule = NO_RULE;
    this.unfinished = false;
    this.over = false;
  }

  /** A phrase may begin with the next step. */
  enter(): void {
    this.search.enter(COMMAND_STATE, 0);
  }

  /** A wake phrase has explained the speech up to so many steps ago, so what began before must do better than it. */
  yieldTo(score: i32, steps: i32): void {
    const rows = this.search.beam.rows;
    for (let row = 0; row < this.search.beam.end; row += ROW_LENGTH)
      if (rows[row + ROW_SPAN] > steps)
        rows[row + ROW_SCORE] = Math.max(rows[row + ROW_SCORE] - score, LOWEST_SCORE);
    this.finding.rule = NO_RULE;
    this.unfinished = false;
    this.over = false;
  }

  step(): void {
    const search = this.search;
    const finding = this.finding;
    // A phrase that was left unfinished may be given up for another.
    if (this.unfinished && finding.silence >= this.pauseSteps - PAUSE_EXCESS_STEPS) this.enter();
    search.step();
    const rows = search.beam.rows;
    let best = -1;
    let leading = LOWEST_SCORE;
    for (let row = 0; row < search.beam.end; row += ROW_LENGTH) {
      const score: i32 = rows[row + ROW_SCORE];
      if (rows[row + ROW_SPAN] > 0) leading = Math.max(leading, score);
      if (search.isAfterWord(row) && (best < 0 || score > rows[best + ROW_SCORE])) best = row;
    }
    finding.rule = NO_RULE;
    this.unfinished = false;
    this.over = false;
    if (best < 0) return;
    const state = rows[best + ROW_NODE] & UNSIGNED;
    const continues = this.graph.continues(state);
    finding.take(search, best, this.graph.ruleEnding(state), this.threshold);
    if (continues && finding.margin >= -HESITATION_SLACK)
      this.unfinished = finding.rule === NO_RULE || this.graph.repeats(state);
    let patience = continues ? this.pauseSteps : CLOSING_STEPS;
    if (this.unfinished) patience = this.hesitationSteps;
    this.over = finding.isAccepted() && finding.silence >= patience && rows[best + ROW_SCORE] === leading;
  }
}
