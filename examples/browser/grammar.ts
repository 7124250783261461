// The boxes for a grammar and for more pronunciations. Their texts stay in the browser's local storage.
import { Phrases } from "voxedge/phrases";
import { byId, element } from "./dom.ts";
import { toBase64 } from "./storage.ts";

const KEY = "voxedge.grammar";

const boxes = {
  grammar: byId<HTMLTextAreaElement>("grammar"),
  dictionary: byId<HTMLTextAreaElement>("dictionary"),
};
const download = byId<HTMLAnchorElement>("compiled");

const tell = (...remarks: string[]): void =>
  byId("remarks").replaceChildren(...remarks.map((remark) => element("p", remark)));

function select(box: HTMLTextAreaElement, line: number): void {
  const lines = box.value.split("\n").slice(0, line);
  const end = lines.join("\n").length;
  box.closest("details")?.setAttribute("open", "");
  box.focus();
  box.setSelectionRange(end - lines.at(-1)!.length, end);
}

/** Storage may be blocked or full, and then the texts last until the page is left. */
function withStorage<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}

/** `onPhrases` gets each grammar that compiles, or nothing once the box is emptied. */
export function watchGrammar(onPhrases: (phrases: Phrases | undefined) => void): void {
  async function use(): Promise<void> {
    const [grammar, dictionary] = [boxes.grammar.value, boxes.dictionary.value];
    withStorage(() => localStorage.setItem(KEY, JSON.stringify({ grammar, dictionary })));
    download.hidden = true;
    tell();
    if (grammar.trim() === "") return onPhrases(undefined);
    // The compiler comes with a dictionary of some megabytes, so it is fetched only when it is needed.
    const { GrammarError, compile } = await import("voxedge/phrases/compile");
    const warnings: string[] = [];
    try {
      const bytes = compile(grammar, {
        dictionary,
        onWarning: (warning) => warnings.push(`Warning: ${warning}.`),
      });
      onPhrases(new Phrases(bytes));
      download.href = `data:application/octet-stream;base64,${toBase64(bytes)}`;
      download.hidden = false;
      tell("The grammar is in use. Say a phrase while the page listens.", ...warnings);
    } catch (error) {
      if (!(error instanceof GrammarError)) throw error;
      onPhrases(undefined);
      tell(`The grammar is not in use: ${error.message}.`);
      if (error.line !== undefined) select(boxes[error.source], error.line);
    }
  }

  byId("use").onclick = use;
  const stored = withStorage(() => JSON.parse(localStorage.getItem(KEY) ?? "null"));
  if (!stored) return;
  boxes.grammar.value = stored.grammar;
  boxes.dictionary.value = stored.dictionary;
  void use();
}
