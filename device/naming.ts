import type { Recognition } from "./command-set/recognition.ts";
import { FIELD_PHRASE_CONFIDENCE, FIELD_RULE, FIELD_WORD_COUNT, FIELD_WORDS } from "./core/events.ts";
import { WAKE_RULE } from "./core/recognise/phrases/format.ts";
import type { Engine } from "./engine.ts";
import { expected, type Grammar, grammarOf, namesIn } from "./options.ts";
import type { DetectorOptions, SpeechEnd } from "./types.ts";

/** One detector's use of a grammar, and its choice among the rules and taught commands that are in force. */
export class Naming {
  #expecting: readonly string[] | null = null;
  readonly #sources: Pick<DetectorOptions, "phrases" | "commands">;
  readonly #grammar: Grammar | undefined;
  /** A byte for each rule. */
  readonly #inForce: Uint8Array | undefined;
  #none: Uint8Array | undefined;
  #noStates: Int32Array | undefined;

  constructor({ phrases, commands, expecting = null }: DetectorOptions) {
    this.#sources = { phrases, commands };
    this.#grammar = grammarOf(phrases);
    this.#inForce = this.#grammar && new Uint8Array(this.#grammar.rules.length);
    this.expecting = expecting;
  }

  get expecting(): readonly string[] | null {
    return this.#expecting;
  }

  set expecting(value: readonly string[] | null) {
    const names = (this.#expecting = expected(value, value ? namesIn(this.#sources) : []));
    const inForce = this.#inForce;
    if (!inForce) return;
    inForce.fill(names ? 0 : 1);
    inForce[WAKE_RULE] = 1;
    for (const name of names ?? []) inForce[this.#grammar!.rules.indexOf(name)] = 1;
  }

  /** A take is heard against no grammar and no command, so that it is neither named nor cut short. */
  search(engine: Engine, recognition: Recognition | undefined): void {
    const none = (this.#none ??= new Uint8Array(0));
    const teaching = recognition?.hearsTake;
    engine.search(
      (!teaching && this.#grammar?.bytes) || none,
      this.#inForce ?? none,
      (!teaching && recognition?.prints) || none,
      recognition?.states ?? (this.#noStates ??= new Int32Array(0)),
    );
  }

  textOf(fields: Float32Array): string {
    const words: string[] = [];
    for (let i = 0; i < fields[FIELD_WORD_COUNT]; i++)
      words.push(this.#grammar!.word(fields[FIELD_WORDS + i]));
    return words.join(" ");
  }

  /** `event` has what the taught commands made of the utterance. A typed phrase takes its place if it is surer. */
  end(fields: Float32Array, event: SpeechEnd): void {
    if (event.command !== null && this.#expecting?.includes(event.command) === false) {
      event.command = null;
      event.confidence = 0;
    }
    if (!this.#grammar) return;
    const rule = fields[FIELD_RULE];
    const confidence = fields[FIELD_PHRASE_CONFIDENCE];
    if (confidence <= event.confidence || (rule >= 0 && !this.#inForce![rule])) return;
    event.confidence = confidence;
    if (rule < 0) return;
    event.command = this.#grammar.rules[rule];
    event.text = this.textOf(fields);
  }
}
