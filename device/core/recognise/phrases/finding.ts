import { sigmoid } from "../../dsp/math.ts";
import { FIELD_PHRASE_CONFIDENCE, FIELD_RULE, FIELD_WORD_COUNT, FIELD_WORDS } from "../../events.ts";
import type { i32 } from "../../intrinsics.ts";
import { ROW_SCORE, ROW_SILENCE, ROW_SPAN, ROW_TRAIL, ROW_WORST, UNSIGNED } from "./hypotheses.ts";
import { NO_RULE } from "./graph.ts";
import type { PhraseSearch } from "./search.ts";
import { Text } from "./trails.ts";

/** The margin that multiplies the odds of `confidence` by e. */
const CONFIDENCE_MARGIN = 48;

/** A hypothesis, copied out of the search. */
export class Finding {
  /** NO_RULE unless it is a whole phrase. */
  rule: i32 = NO_RULE;
  /** How far its score lies over the threshold. */
  margin: i32 = 0;
  /** How far its worst stretch was from having it dropped. */
  private leeway: i32 = 0;
  /** Steps from its first phone on, and since its last. */
  span: i32 = 0;
  silence: i32 = 0;
  readonly text = new Text();

  take(search: PhraseSearch, row: i32, rule: i32, threshold: i32): void {
    const rows = search.hypotheses.rows;
    this.rule = rule;
    this.margin = rows[row + ROW_SCORE] - threshold;
    this.leeway = search.deepestSlump - rows[row + ROW_WORST];
    this.span = rows[row + ROW_SPAN];
    this.silence = rows[row + ROW_SILENCE];
    search.trails.read(rows[row + ROW_TRAIL], this.text);
  }

  /** The confidence is over 0.5 just where it is accepted. */
  describe(event: Float32Array): void {
    const odds = (Math.min(this.margin, Math.max(this.leeway, 0)) + 0.5) * (1 / CONFIDENCE_MARGIN);
    event[FIELD_RULE] = this.isAccepted() ? this.rule : NO_RULE;
    event[FIELD_PHRASE_CONFIDENCE] = this.rule === NO_RULE ? 0 : sigmoid(odds);
    event[FIELD_WORD_COUNT] = this.text.count;
    for (let i = 0; i < this.text.count; i++) event[FIELD_WORDS + i] = this.text.words[i] & UNSIGNED;
  }

  isAccepted(): boolean {
    return this.rule !== NO_RULE && this.margin >= 0;
  }
}
