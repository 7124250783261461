// Reads JSGF into rules. As in PocketSphinx, `public`, `grammar` and `import` are plain words inside a rule.
import { GrammarError, type Warn, quoted, shortened } from "./error.ts";
import { MAX_DEPTH } from "./limits.ts";
import { spellingOf } from "./spelling.ts";
import { type Token, tokensOf } from "./tokens.ts";

/** `<NULL>` is a sequence of nothing, and `<VOID>` a choice of nothing. */
export type Expansion =
  | { kind: "word"; word: string }
  | Reference
  | { kind: "sequence" | "choice"; parts: Expansion[] }
  | { kind: "repeat"; part: Expansion; optional: boolean };

export interface Reference {
  kind: "reference";
  name: string;
  line: number;
}

export interface Rule {
  name: string;
  isPublic: boolean;
  expansion: Expansion;
  line: number;
}

/** Both maps are in the order of the text. */
export interface Grammar {
  /** Every reference is to one of them. */
  rules: ReadonlyMap<string, Rule>;
  /** The line on which each word first stands. */
  words: ReadonlyMap<string, number>;
}

const NULL: Expansion = { kind: "sequence", parts: [] };
export const VOID: Expansion = { kind: "choice", parts: [] };
const SPECIAL = new Map([
  ["NULL", NULL],
  ["VOID", VOID],
]);
const CLOSERS = new Map([
  ["(", ")"],
  ["[", "]"],
]);

export const ruleName = (name: string): string => `<${shortened(name)}>`;

function described({ kind, text }: Token): string {
  if (kind === "end") return "the end of the text";
  return kind === "rule" ? ruleName(text) : kind === "weight" || kind === "tag" ? `a ${kind}` : quoted(text);
}

class Parser {
  readonly #tokens: Token[];
  readonly #warn: Warn;
  readonly #rules = new Map<string, Rule>();
  readonly #words = new Map<string, number>();
  readonly #references: Reference[] = [];
  readonly #ignored = new Set<string>();
  #at = 0;

  constructor(text: string, warn: Warn) {
    this.#tokens = tokensOf(text);
    this.#warn = warn;
  }

  grammar(): Grammar {
    this.#header();
    const grammar = this.#grammarName();
    while (this.#next.kind !== "end") this.#rule();
    for (const reference of this.#references) this.#resolve(reference, grammar);
    return { rules: this.#rules, words: this.#words };
  }

  get #next(): Token {
    return this.#tokens[this.#at];
  }

  #take(kind: Token["kind"], text?: string): Token | undefined {
    const next = this.#next;
    return next.kind === kind && (text ?? next.text) === next.text ? this.#tokens[this.#at++] : undefined;
  }

  /** `public <name> =` or `<name> =`, which cannot be part of the rule before. */
  #ruleIsNext(): boolean {
    const at = this.#at + Number(this.#next.kind === "word" && this.#next.text === "public");
    const [name, equals] = [this.#tokens[at], this.#tokens[at + 1]];
    return name.kind === "rule" && equals.kind === "mark" && equals.text === "=";
  }

  #refuse(message: string, line = this.#next.line): never {
    throw new GrammarError(message, line);
  }

  #end(what: string): void {
    if (!this.#take("mark", ";")) this.#refuse(`end ${what} with ";"`, this.#tokens[this.#at - 1].line);
  }

  /** The encoding and the locale that may follow the version say nothing that we use. */
  #header(): void {
    const { kind, text, line } = this.#next;
    if (kind !== "word" || text.toUpperCase() !== "#JSGF") return;
    this.#at++;
    const version = this.#take("word")?.text ?? "V1.0";
    if (version.toUpperCase() !== "V1.0")
      this.#refuse(`the version is ${quoted(version)}; begin with "#JSGF V1.0;"`, line);
    while (this.#next.kind === "word" && this.#next.line === line) this.#at++;
    this.#end("the header");
  }

  #grammarName(): string {
    if (!this.#take("word", "grammar")) return "";
    const name = this.#take("word") ?? this.#refuse('give the grammar a name, as in "grammar phone;"');
    this.#end("the grammar's name");
    return name.text;
  }

  #rule(): void {
    if (this.#take("mark", ";")) return;
    const { line } = this.#next;
    if (this.#take("word", "import"))
      this.#refuse("import is not supported; copy the rules that you need into this grammar", line);
    const isPublic = this.#take("word", "public") !== undefined;
    if (this.#next.kind === "word" && this.#next.text.startsWith("#") && this.#at > 0)
      this.#refuse('begin a comment with //, and have "#JSGF V1.0;" once, at the top');
    const name = this.#take("rule")?.text.trim();
    if (name === undefined)
      this.#refuse(`expected a rule, such as "public <go> = go left;", and found ${described(this.#next)}`);
    if (name === "" || SPECIAL.has(name) || /\p{Cc}|\ufffd/u.test(name))
      this.#refuse(`${ruleName(name)} cannot be the name of a rule; choose another`, line);
    const earlier = this.#rules.get(name);
    if (earlier)
      this.#refuse(`${ruleName(name)} is already defined on line ${earlier.line}; join the two with |`, line);
    if (!this.#take("mark", "=")) this.#refuse(`write "=" after ${ruleName(name)}`, line);
    this.#rules.set(name, { name, isPublic, expansion: this.#choice(0), line });
    if (this.#next.kind === "mark" && this.#next.text !== ";")
      this.#refuse(`${described(this.#next)} closes nothing; take it out, or open it earlier`);
    this.#end(`the rule ${ruleName(name)}`);
  }

  #choice(depth: number): Expansion {
    if (depth > MAX_DEPTH) this.#refuse(`brackets are nested more than ${MAX_DEPTH} deep; use fewer`);
    const parts: Expansion[] = [];
    do parts.push(this.#sequence(depth));
    while (this.#take("mark", "|"));
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  /** An alternative of weight 0 cannot be said. */
  #sequence(depth: number): Expansion {
    const weight = this.#weight();
    const parts: Expansion[] = [];
    for (let item = this.#item(depth); item; item = this.#item(depth)) parts.push(item);
    const next = this.#next;
    if (next.kind === "weight")
      this.#refuse("a weight belongs at the start of an alternative; move it there");
    if (next.kind === "mark" && next.text === "=")
      this.#refuse('"=" belongs only after the name of a rule; is a ";" missing before it?');
    if (parts.length === 0)
      this.#refuse(`words are missing before ${described(next)}; what may be left out goes in [ ]`);
    return weight === 0 ? VOID : parts.length === 1 ? parts[0] : { kind: "sequence", parts };
  }

  #weight(): number | undefined {
    const token = this.#take("weight");
    if (!token) return undefined;
    const weight = Number(token.text.trim().replace(/[fd]$/i, "") || NaN);
    if (!(weight >= 0))
      this.#refuse(`a weight is a number from 0 up, such as /2/, not ${quoted(token.text)}`, token.line);
    if (weight > 0) this.#ignore("weights are ignored, but for /0/: all phrases are equally likely", token);
    return weight;
  }

  #item(depth: number): Expansion | undefined {
    let item = this.#atom(depth);
    while (item) {
      const token = this.#take("mark", "*") ?? this.#take("mark", "+") ?? this.#take("tag");
      if (!token) break;
      if (token.kind === "tag")
        this.#ignore("tags are ignored: you get the rule's name and the words", token);
      else if (item.kind === "repeat") item = { ...item, optional: item.optional || token.text === "*" };
      else item = { kind: "repeat", part: item, optional: token.text === "*" };
    }
    return item;
  }

  #atom(depth: number): Expansion | undefined {
    if (this.#ruleIsNext()) return undefined;
    const { kind, text, line } = this.#next;
    const closer = kind === "mark" ? CLOSERS.get(text) : undefined;
    if (kind !== "word" && kind !== "quoted" && kind !== "rule" && !closer) return undefined;
    this.#at++;
    if (kind === "rule") return SPECIAL.get(text.trim()) ?? this.#reference(text.trim(), line);
    if (!closer) {
      const words = (kind === "quoted" ? text.replace(/\\(.)/g, "$1") : text).match(/\S+/g) ?? [];
      const parts = words.map((word) => this.#word(spellingOf(word), line));
      return parts.length === 1 ? parts[0] : { kind: "sequence", parts };
    }
    const inside = this.#choice(depth + 1);
    if (!this.#take("mark", closer))
      this.#refuse(`"${text}" is not closed; write "${closer}" before ${described(this.#next)}`, line);
    return closer === ")" ? inside : { kind: "choice", parts: [inside, NULL] };
  }

  #word(word: string, line: number): Expansion {
    if (!this.#words.has(word)) this.#words.set(word, line);
    return { kind: "word", word };
  }

  #reference(name: string, line: number): Reference {
    this.#references.push({ kind: "reference", name, line });
    return this.#references.at(-1)!;
  }

  /** A reference may begin with the name of this grammar, in full or without its package. */
  #resolve(reference: Reference, grammar: string): void {
    const { name, line } = reference;
    if (this.#rules.has(name)) return;
    const dot = name.lastIndexOf(".");
    const isOwn = dot > 0 && `.${grammar}`.endsWith(`.${name.slice(0, dot)}`);
    if (isOwn) reference.name = name.slice(dot + 1);
    if (this.#rules.has(reference.name)) return;
    const near = [...this.#rules.keys(), ...SPECIAL.keys()].find(
      (other) => other.toLowerCase() === name.toLowerCase(),
    );
    const remedy = near ? `write ${ruleName(near)}` : `add "${ruleName(reference.name)} = …;"`;
    this.#refuse(`there is no rule ${ruleName(name)}; ${remedy}`, line);
  }

  #ignore(message: string, { line }: Token): void {
    if (!this.#ignored.has(message)) this.#warn(message, line);
    this.#ignored.add(message);
  }
}

export const parse = (text: string, warn: Warn): Grammar => new Parser(text, warn).grammar();
