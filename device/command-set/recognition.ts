import { FIELD_COMMAND, FIELD_CONFIDENCE, FIELD_OUTCOME } from "../core/events.ts";
import { STEP_BYTES, TAKE_HEAD_BYTES } from "../core/recognise/format.ts";
import { LONGEST_TAKE_MS, MAX_TAKE_BYTES, SHORTEST_TAKE_MS } from "../core/recognise/limits.ts";
import * as core from "../core/recognise/outcomes.ts";
import type { Engine } from "../engine.ts";
import type { Refusal, SpeechEnd } from "../types.ts";
import type { CommandSet } from "./set.ts";

function refusalOf(outcome: number, name: string, other: string): Refusal {
  const refusal = (reason: Refusal["reason"], message: string): Refusal => ({
    name,
    reason,
    message,
    like: reason === "like-another" ? other : null,
  });
  switch (outcome) {
    case core.OUTCOME_TOO_SHORT:
      return refusal(
        "too-short",
        `that was under ${SHORTEST_TAKE_MS / 1000} s; say it more slowly, or use a longer word`,
      );
    case core.OUTCOME_TOO_NOISY:
      return refusal(
        "too-noisy",
        "that was too faint against the noise; say it nearer the microphone, or somewhere quieter",
      );
    case core.OUTCOME_UNLIKE_TAKES:
      return refusal(
        "unlike-takes",
        `that was unlike the other takes of "${name}"; say it the same way, or forget them and begin again`,
      );
    case core.OUTCOME_LIKE_ANOTHER:
      return refusal("like-another", `that sounded like "${other}"; use words that differ more`);
    default:
      return refusal(
        "too-long",
        `that was over ${LONGEST_TAKE_MS / 1000} s, or was cut in pieces; use fewer words, with a pause after them`,
      );
  }
}

/** One detector's use of a set. It lends the core the set's bytes, and keeps the takes that the core approves. */
export class Recognition {
  readonly #set: CommandSet;
  /** The command of which the next utterance to start is a take, and that of which the open one is. */
  #next: string | null = null;
  #lesson: string | null = null;
  /** What the core was last given. */
  #lent: Uint8Array | undefined;
  #lessonIndex: number = core.NO_LESSON;

  constructor(set: CommandSet) {
    this.#set = set;
  }

  get teaching(): string | null {
    return this.#next ?? this.#lesson;
  }

  /** Whether the open utterance is a take. */
  get hearsTake(): boolean {
    return this.#lesson !== null;
  }

  teach(name: string | null): void {
    if (name === null) {
      this.cancel();
      return;
    }
    if (typeof name !== "string") throw new TypeError("a command's name must be a string");
    const objection = this.#set.objectionTo(name);
    if (objection) throw new RangeError(objection);
    this.#next = name;
  }

  cancel(): void {
    this.#next = this.#lesson = null;
    this.#lent = undefined;
  }

  start(): void {
    this.#lesson = this.#next;
    this.#next = null;
  }

  match(engine: Engine): void {
    const set = this.#set;
    const changed = set.bytes !== this.#lent;
    if (changed) {
      const known = this.#lesson === null ? core.NO_LESSON : set.indexOf(this.#lesson);
      this.#lessonIndex = known < 0 && this.#lesson !== null ? set.entries.length : known;
      this.#lent = set.bytes;
    }
    engine.match(set.bytes, this.#lessonIndex, changed);
  }

  /** Fills in what the utterance was, from the fields of its last event. */
  end(engine: Engine, fields: Float32Array, event: SpeechEnd): void {
    const set = this.#set;
    const name = this.#lesson;
    const outcome = fields[FIELD_OUTCOME];
    const nearest = set.entries[fields[FIELD_COMMAND]]?.name;
    this.#lesson = null;
    this.#lent = undefined;
    if (name === null) {
      if (outcome === core.OUTCOME_COMMAND) event.command = nearest ?? null;
      event.confidence = fields[FIELD_CONFIDENCE];
      return;
    }
    // Another detector may have filled the set since `teach` was called.
    const objection = set.objectionTo(name);
    if (objection) event.refused = { name, reason: "full", message: objection, like: null };
    else if (outcome !== core.OUTCOME_TAKE) event.refused = refusalOf(outcome, name, nearest);
    if (event.refused) return;
    const take = new Uint8Array(MAX_TAKE_BYTES);
    engine.readTake(take);
    set.add(name, take.subarray(0, TAKE_HEAD_BYTES + take[0] * STEP_BYTES));
    event.taught = name;
  }
}
