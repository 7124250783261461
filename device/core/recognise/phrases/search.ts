// Viterbi's search of a grammar under the rules of connectionist temporal classification: each phone holds for one step
// or more, blanks may lie anywhere, and one must part two phones that are the same.
import type { i32 } from "../../intrinsics.ts";
import { BLANK } from "../phones/list.ts";
import {
  Hypotheses,
  HIGHEST_SCORE,
  LOWEST_SCORE,
  ROW_ARC,
  ROW_DEPTH,
  ROW_LENGTH,
  ROW_NODE,
  ROW_PHONE,
  ROW_SCORE,
  ROW_SILENCE,
  ROW_SLUMP,
  ROW_SPAN,
  ROW_TRAIL,
  ROW_WORST,
  UNSIGNED,
} from "./hypotheses.ts";
import type { Evidence } from "./evidence.ts";
import { PHONE_MASK } from "./format.ts";
import { type Graph, NO_RULE } from "./graph.ts";
import { MAX_WORD_PHONES } from "./limits.ts";
import { NO_WORDS, Trails } from "./trails.ts";

/** Within a word, the next phone comes within this many steps. */
const LONGEST_PHONE_STEPS = 12;
const LONGEST_SPAN = 30000;

export class PhraseSearch {
  /** The hypotheses after the last step. */
  hypotheses: Hypotheses;
  readonly trails: Trails;
  /** A hypothesis is dropped once its score has fallen by this much, or no phone has followed its last word for so many steps. */
  deepestSlump: i32 = 0;
  longestSilence: i32 = 0;
  /** What a word costs that leads back to its own state. */
  repeatCost: i32 = 0;
  private spare: Hypotheses;
  private readonly graph: Graph;
  private readonly evidence: Evidence;

  constructor(graph: Graph, evidence: Evidence, capacity: i32) {
    this.graph = graph;
    this.evidence = evidence;
    this.hypotheses = new Hypotheses(capacity);
    this.spare = new Hypotheses(capacity);
    this.trails = new Trails(2 * capacity);
  }

  clear(): void {
    this.hypotheses.clear();
    this.trails.clear();
  }

  /** A phrase may begin at this state with the next step, at this cost. */
  enter(state: i32, cost: i32): void {
    if (cost > this.deepestSlump) return;
    const row = this.hypotheses.offer(state, 0, BLANK, -cost);
    if (row < 0) return;
    const rows = this.hypotheses.rows;
    rows.fill(0, row + ROW_TRAIL, row + ROW_LENGTH);
    rows[row + ROW_ARC] = 0;
    rows[row + ROW_SLUMP] = cost;
    rows[row + ROW_WORST] = cost;
  }

  /** Takes the step that the evidence is of. */
  step(): void {
    const before = this.hypotheses;
    const rows = before.rows;
    this.hypotheses = this.spare;
    this.spare = before;
    this.hypotheses.clear();
    for (let row = 0; row < before.end; row += ROW_LENGTH) {
      if (rows[row + ROW_SCORE] === LOWEST_SCORE) continue;
      const node = rows[row + ROW_NODE] & UNSIGNED;
      const depth: i32 = rows[row + ROW_DEPTH];
      const phone: i32 = rows[row + ROW_PHONE];
      const arc = rows[row + ROW_ARC] & UNSIGNED;
      if (rows[row + ROW_SILENCE] < (depth > 0 ? LONGEST_PHONE_STEPS : this.longestSilence))
        this.move(row, node, depth, BLANK, arc, this.evidence.staying[BLANK]);
      if (phone !== BLANK) this.move(row, node, depth, phone, arc, this.evidence.staying[phone]);
      if (depth > 0) this.branch(row, node, arc);
      else this.branch(row, this.graph.firstArc(node), this.graph.firstArc(node + 1));
    }
    this.recordWords();
  }

  /** Whether the hypothesis in this row has just passed a word. */
  isAfterWord(row: i32): boolean {
    return this.hypotheses.rows[row + ROW_DEPTH] === 0 && this.hypotheses.rows[row + ROW_TRAIL] !== NO_WORDS;
  }

  /** Moves a hypothesis on by each phone that these arcs have next. */
  private branch(row: i32, first: i32, end: i32): void {
    const graph = this.graph;
    const rows = this.spare.rows;
    const depth: i32 = rows[row + ROW_DEPTH];
    const least = rows[row + ROW_SLUMP] - this.deepestSlump;
    if (depth === MAX_WORD_PHONES || this.evidence.bestEntering < least) return;
    let arc = first;
    while (arc < end) {
      const next = graph.branchEnd(arc, end, depth);
      const phone = graph.phone(arc, depth) & PHONE_MASK;
      const gain: i32 = this.evidence.entering[phone];
      if (phone !== BLANK && phone !== rows[row + ROW_PHONE] && gain >= least) {
        for (; arc < next && graph.phone(arc, depth + 1) === 0; arc++) {
          const state = graph.target(arc);
          if (graph.continues(state) || graph.ruleEnding(state) !== NO_RULE)
            this.move(row, state, 0, phone, arc + 1, gain - this.costOf(arc, state));
        }
        if (arc < next) this.move(row, arc, depth + 1, phone, next, gain);
      }
      arc = next;
    }
  }

  private costOf(arc: i32, target: i32): i32 {
    const repeated = arc >= this.graph.firstArc(target) && arc < this.graph.firstArc(target + 1);
    return repeated ? this.repeatCost : 0;
  }

  private move(from: i32, node: i32, depth: i32, phone: i32, arc: i32, gain: i32): void {
    const old = this.spare.rows;
    const slump = Math.max(old[from + ROW_SLUMP] - gain, 0);
    if (slump > this.deepestSlump) return;
    const row = this.hypotheses.offer(
      node,
      depth,
      phone,
      Math.min(old[from + ROW_SCORE] + gain, HIGHEST_SCORE),
    );
    if (row < 0) return;
    const rows = this.hypotheses.rows;
    const begun = old[from + ROW_SPAN] > 0 || phone !== BLANK;
    rows[row + ROW_ARC] = arc;
    rows[row + ROW_SLUMP] = slump;
    rows[row + ROW_WORST] = Math.max(old[from + ROW_WORST], slump);
    rows[row + ROW_TRAIL] = old[from + ROW_TRAIL];
    rows[row + ROW_SPAN] = begun ? Math.min(old[from + ROW_SPAN] + 1, LONGEST_SPAN) : 0;
    rows[row + ROW_SILENCE] = begun && phone === BLANK ? old[from + ROW_SILENCE] + 1 : 0;
  }

  /** Puts the words that this step finished into the trails. A hypothesis for which there is no room is dropped. */
  private recordWords(): void {
    const rows = this.hypotheses.rows;
    let collected = false;
    for (let row = 0; row < this.hypotheses.end; row += ROW_LENGTH) {
      const arc = rows[row + ROW_ARC] & UNSIGNED;
      if (rows[row + ROW_DEPTH] > 0 || arc === 0) continue;
      if (this.trails.isFull() && !collected) {
        this.collect();
        collected = true;
      }
      const trail = this.trails.extend(rows[row + ROW_TRAIL], this.graph.word(arc - 1));
      rows[row + ROW_TRAIL] = trail;
      rows[row + ROW_ARC] = 0;
      if (trail === NO_WORDS) rows[row + ROW_SCORE] = LOWEST_SCORE;
    }
  }

  private collect(): void {
    const rows = this.hypotheses.rows;
    const trails = this.trails;
    trails.unmark();
    for (let row = 0; row < this.hypotheses.end; row += ROW_LENGTH) trails.keep(rows[row + ROW_TRAIL]);
    trails.compact();
    for (let row = 0; row < this.hypotheses.end; row += ROW_LENGTH)
      rows[row + ROW_TRAIL] = trails.places[rows[row + ROW_TRAIL]];
  }
}
