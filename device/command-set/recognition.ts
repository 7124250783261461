import { FIELD_COMMAND, FIELD_CONFIDENCE, FIELD_OUTCOME } from "../core/events.ts";
import { takeBytes } from "../core/recognise/commands/format.ts";
import { LONGEST_TAKE_MS, MAX_TAKE_BYTES, SHORTEST_TAKE_MS } from "../core/recognise/commands/limits.ts";
import * as core from "../core/recognise/commands/outcomes.ts";
import { NO_COMMAND } from "../core/recognise/commands/ranking.ts";
import type { Engine } from "../engine.ts";
import type { Refusal, SpeechEnd } from "../types.ts";
import { type Printed, printed, statesFor, vet } from "./printed.ts";
import type { Entry } from "./saved.ts";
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
        `that was unlike the other takes of "${name}"; say it the same way each time`,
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

/** One detector's use of a set. It lends the core the set's prints, and keeps the takes that the core approves. */
export class Recognition {
  readonly #set: CommandSet;
  /** The command of which the next utterance to start is a take, and that of which the open one is. */
  #next: string | null = null;
  #lesson: string | null = null;
  /** The set as it was when the open utterance began, and the state of the search in it. */
  prints: Uint8Array | undefined;
  states: Int32Array | undefined;
  #entries: readonly Entry[] = [];
  readonly #wakeNames: readonly string[];
  /** The last take that was unlike its command's only one. Either may be the odd one. */
  #doubted: (Printed & { entry: Entry }) | undefined;

  constructor(set: CommandSet, wakeNames: readonly string[]) {
    this.#set = set;
    this.#wakeNames = wakeNames;
  }

  prepare(engine: Engine): void {
    this.#set.prepare(engine);
    this.refresh();
  }

  /** Takes up any change to the set. */
  refresh(): void {
    const { prints, entries } = this.#set;
    if (prints === this.prints) return;
    this.prints = prints;
    this.#entries = [...entries];
    const states = (this.states = statesFor(prints!));
    entries.forEach(
      ({ name }, index) => (states[index >> 5] |= Number(this.#wakeNames.includes(name)) << (index & 31)),
    );
  }

  /** Of a command that the core has found. It is null if that has been forgotten meanwhile. */
  nameOf(index: number): string | null {
    const entry = this.#entries[index];
    return this.#set.entries.includes(entry) ? entry.name : null;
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
    this.#doubted = undefined;
  }

  start(): void {
    this.#lesson = this.#next;
    this.#next = null;
  }

  /** Fills in what the utterance was, from the fields of its last event. */
  end(engine: Engine, fields: Float32Array, event: SpeechEnd): void {
    const name = this.#lesson;
    this.#lesson = null;
    if (name === null) {
      event.command = this.nameOf(fields[FIELD_COMMAND]);
      const forgotten = event.command === null && fields[FIELD_COMMAND] !== NO_COMMAND;
      event.confidence = forgotten ? 0 : fields[FIELD_CONFIDENCE];
      return;
    }
    // Another detector may have filled the set since `teach` was called.
    const objection = this.#set.objectionTo(name);
    if (objection) event.refused = { name, reason: "full", message: objection, like: null };
    else if (fields[FIELD_OUTCOME] !== core.OUTCOME_TAKE)
      event.refused = refusalOf(fields[FIELD_OUTCOME], name, "");
    else event.refused = this.#learn(engine, name);
    if (!event.refused) event.taught = name;
  }

  #learn(engine: Engine, name: string): Refusal | null {
    const set = this.#set;
    const take = new Uint8Array(MAX_TAKE_BYTES);
    engine.readTake(take);
    const fresh = printed(engine, take.slice(0, takeBytes(take, 0)));
    const index = set.indexOf(name);
    const doubted = this.#doubted;
    this.#doubted = undefined;
    this.refresh();
    const { outcome, nearest } = vet(engine, fresh.print, set.prints!, index, this.states);
    if (outcome === core.OUTCOME_UNLIKE_TAKES && set.entries[index].takes === 1) {
      const entry = set.entries[index];
      if (
        doubted?.entry !== entry ||
        vet(engine, fresh.print, doubted.print, 0).outcome !== core.OUTCOME_TAKE
      ) {
        vet(engine, fresh.print, fresh.print.subarray(0, 0), NO_COMMAND);
        this.#doubted = { ...fresh, entry };
        return refusalOf(outcome, name, "");
      }
      set.clear(index);
      set.add(name, doubted);
    } else if (outcome !== core.OUTCOME_TAKE) return refusalOf(outcome, name, set.entries[nearest]?.name);
    set.add(name, fresh);
    return null;
  }
}
