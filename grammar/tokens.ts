// Cuts JSGF text (JSpeech Grammar Format, W3C Note of 5 June 2000) into tokens.
import { GrammarError, quoted } from "./error.ts";

export interface Token {
  kind: "word" | "quoted" | "rule" | "weight" | "tag" | "mark" | "end";
  /** Without its quotes, brackets or slashes. */
  text: string;
  line: number;
}

/** No pattern holds a choice that could be tried again, so the time is linear in the text. */
const PATTERNS: [Token["kind"] | "space", RegExp][] = [
  ["space", /\s+|\/\/.*|\/\*[^]*?\*\//y],
  ["mark", /([;=|*+()[\]])/y],
  ["word", /([^\s;=|*+()[\]<>{}/"“”]+)/y],
  ["rule", /<([^<>\n]*)>/y],
  ["weight", /\/(?!\*)([^/\n]*)\//y],
  ["quoted", /["“]((?:[^"”\\\n]|\\.)*)["”]/y],
  ["tag", /\{((?:[^}\\]|\\[^])*)\}/y],
];

const UNCLOSED: Record<string, string> = {
  "/*": "this comment never ends; close it with */",
  "/": 'a "/" begins a weight, such as /2/; between alternatives write |',
  "<": `a rule's name has no ">"; write it as <name>`,
  '"': 'these quotes never end; close them with " on the same line',
  "“": 'these quotes never end; close them with " on the same line',
  "{": "this tag never ends; close it with }",
};

function tokenAt(text: string, at: number, line: number): [Token["kind"] | "space", RegExpExecArray] {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) return [kind, match];
  }
  const unclosed = UNCLOSED[text.slice(at, at + 2)] ?? UNCLOSED[text[at]];
  throw new GrammarError(unclosed ?? `${quoted(text[at])} closes nothing; take it out`, line);
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let line = 1;
  for (let at = 0; at < text.length;) {
    const [kind, [whole, inside]] = tokenAt(text, at, line);
    if (kind !== "space") tokens.push({ kind, text: inside, line });
    if (kind === "space" || kind === "tag") line += whole.split("\n").length - 1;
    at += whole.length;
  }
  tokens.push({ kind: "end", text: "", line: tokens.at(-1)?.line ?? 1 });
  return tokens;
}
