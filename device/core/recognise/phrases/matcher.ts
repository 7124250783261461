import { round } from "../../dsp/math.ts";
import { type i32, quotient } from "../../intrinsics.ts";
import type { Settings } from "../../settings.ts";
import { PHONE_STEP_FRAMES } from "../phones/phones.ts";
import {
  HIGHEST_SCORE,
  LOWEST_SCORE,
  ROW_SILENCE,
  ROW_LENGTH,
  ROW_NODE,
  ROW_SCORE,
  ROW_SPAN,
  UNSIGNED,
} from "./hypotheses.ts";
import type { Evidence } from "./evidence.ts";
import { Finding } from "./finding.ts";
import { COMMAND_STATE } from "./format.ts";
import { type Graph, NO_RULE } from "./graph.ts";
import { PhraseSearch } from "./search.ts";
import { COMMAND_SLUMP, COMMAND_THRESHOLD, DROWNED_COST, PART_COST, REPEAT_COST } from "./tuning.ts";
import { PHRASES_TUNING } from "./weights.ts";

const COMMAND_HYPOTHESES = 192;
/** The whole range of `commandSensitivity` moves the threshold this far. */
const COMMAND_THRESHOLD_SPAN = 256;
/** A phrase that cannot go on is over once this many steps have not belied it. */
const CLOSING_STEPS = 6;
/** From one word's last phone to the next one's first is this much longer than the pause between them. */
const PAUSE_EXCESS_STEPS = 10;
/** The beginning of a phrase is waited on even if it scores this far under the threshold. */
const HESITATION_SLACK = 48;

/** Matches an utterance against the rules in force, and knows at each step how far it has got. */
export class Matcher {
  /** The best whole phrase. */
  readonly finding = new Finding();
  /** The words so far only begin a phrase, or end in one that may be repeated, as a number's digits are. */
  unfinished = false;
  /** They are a whole phrase, and the time in which it could go on has passed. */
  over = false;
  readonly search: PhraseSearch;
  private readonly graph: Graph;
  private threshold: i32 = 0;
  /** The steps since the last phone of the best hypothesis. */
  private silence: i32 = 0;
  private pauseSteps: i32 = 0;
  private hesitationSteps: i32 = 0;

  constructor(graph: Graph, evidence: Evidence) {
    this.graph = graph;
    this.search = new PhraseSearch(graph, evidence, COMMAND_HYPOTHESES);
  }

  tune(settings: Settings): void {
    const shift = round(COMMAND_THRESHOLD_SPAN * (0.5 - settings.commandSensitivity));
    const longestFrames = Math.max(settings.hesitationFrames, settings.minSilenceFrames);
    this.threshold = PHRASES_TUNING[COMMAND_THRESHOLD] + shift;
    this.pauseSteps = quotient(settings.minSilenceFrames, PHONE_STEP_FRAMES) + PAUSE_EXCESS_STEPS;
    this.hesitationSteps = quotient(longestFrames, PHONE_STEP_FRAMES) + PAUSE_EXCESS_STEPS;
    this.search.deepestSlump = PHRASES_TUNING[COMMAND_SLUMP] - shift;
    this.search.repeatCost = PHRASES_TUNING[REPEAT_COST];
    this.search.longestSilence = this.hesitationSteps + PAUSE_EXCESS_STEPS;
  }

  clear(): void {
    this.search.clear();
    this.finding.rule = NO_RULE;
    this.unfinished = false;
    this.over = false;
  }

  /** A phrase may begin with the next step. */
  enter(cost: i32): void {
    this.search.enter(COMMAND_STATE, cost);
  }

  /** A wake phrase has explained the speech up to so many steps ago, so what began before must do better than it. */
  yieldTo(score: i32, steps: i32): void {
    this.demote(steps, HIGHEST_SCORE, score);
    this.finding.rule = NO_RULE;
    this.unfinished = false;
    this.over = false;
  }

  /** A far louder talker has begun within so many steps, so what began before was someone else's. */
  drown(steps: i32): void {
    this.demote(steps, 0, PHRASES_TUNING[DROWNED_COST]);
  }

  private demote(steps: i32, most: i32, cost: i32): void {
    const rows = this.search.hypotheses.rows;
    for (let row = 0; row < this.search.hypotheses.end; row += ROW_LENGTH)
      if (rows[row + ROW_SPAN] > steps)
        rows[row + ROW_SCORE] = Math.max(Math.min(rows[row + ROW_SCORE], most) - cost, LOWEST_SCORE);
  }

  step(): void {
    const search = this.search;
    const finding = this.finding;
    // A phrase that was left unfinished may be given up for another.
    if (this.unfinished && this.silence >= this.pauseSteps - PAUSE_EXCESS_STEPS) this.enter(0);
    search.step();
    const rows = search.hypotheses.rows;
    let whole = -1;
    let wholeScore = LOWEST_SCORE;
    let partScore = LOWEST_SCORE;
    let leadingScore = LOWEST_SCORE;
    for (let row = 0; row < search.hypotheses.end; row += ROW_LENGTH) {
      const score: i32 = rows[row + ROW_SCORE];
      if (rows[row + ROW_SPAN] > 0 && score > leadingScore) {
        leadingScore = score;
        this.silence = rows[row + ROW_SILENCE];
      }
      if (!search.isAfterWord(row)) continue;
      if (this.graph.ruleEnding(rows[row + ROW_NODE] & UNSIGNED) === NO_RULE) {
        partScore = Math.max(partScore, score);
      } else if (score > wholeScore) {
        wholeScore = score;
        whole = row;
      }
    }
    finding.rule = NO_RULE;
    this.unfinished = partScore > wholeScore && partScore >= this.threshold - HESITATION_SLACK;
    this.over = false;
    if (whole < 0) return;
    const state = rows[whole + ROW_NODE] & UNSIGNED;
    finding.take(
      search,
      whole,
      this.graph.ruleEnding(state),
      Math.max(this.threshold, partScore - PHRASES_TUNING[PART_COST]),
    );
    if (!finding.isAccepted() || wholeScore < partScore) return;
    const continues = this.graph.continues(state);
    this.unfinished = continues && this.graph.repeats(state);
    let patience = continues ? this.pauseSteps : CLOSING_STEPS;
    if (this.unfinished) patience = this.hesitationSteps;
    this.over = finding.silence >= patience && wholeScore === leadingScore;
  }
}
