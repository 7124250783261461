import { decodeText } from "./command-set/utf8.ts";
import { CHECKSUM_BYTES } from "./core/recognise/commands/format.ts";
import * as format from "./core/recognise/phrases/format.ts";
import { MAX_RULES } from "./core/recognise/phrases/limits.ts";
import { bytesOf, checkSeal, viewOf } from "./sealed.ts";

/** Each byte of a name that is decoded in one call takes a slot of XS's small stack. */
const LONGEST_QUICK_NAME = 32;

function damaged(cause: string): never {
  throw new RangeError(`the compiled grammar is damaged: ${cause}`);
}

/** Nearly every name is ASCII, which needs no loop in script. */
function textOf(bytes: Uint8Array): string | undefined {
  const codes = bytes as unknown as number[];
  const isPlain = bytes.length <= LONGEST_QUICK_NAME && Math.max.apply(null, codes) < 0x80;
  return isPlain ? String.fromCharCode.apply(null, codes) : decodeText(bytes);
}

/** Wake words and commands that were typed. Give it to a Detector or a Listener as the option `phrases`. */
export class Phrases {
  readonly #bytes: Uint8Array;
  /** The table of where each name begins, and the text that they lie in. */
  readonly #names: DataView;
  readonly #text: Uint8Array;
  readonly #rules: string[] = [];

  /**
   * `compiled` is what `compile` or `voxedge phrases` gave: an ArrayBuffer, a view or a Resource. It is used where it
   * lies, so leave it unchanged. If it is cut, damaged or of a later version, a RangeError says so.
   */
  constructor(compiled: { readonly byteLength: number }) {
    if (typeof compiled === "string")
      throw new TypeError("compile the grammar first, and give Phrases its bytes");
    const bytes = (this.#bytes = bytesOf(compiled, "a compiled grammar"));
    checkSeal(bytes, { noun: "compiled grammar", magic: "VXPH", version: format.PHRASES_VERSION });

    // Script would take seconds over the rows of a large graph. The checksum covers them, and the core bounds each read.
    const tableAt = (table: number): number => format.tableAt(bytes, table);
    const end = bytes.length - CHECKSUM_BYTES;
    if (end < format.PHRASES_HEAD_BYTES || tableAt(format.TABLE_CHECKSUM) !== end)
      damaged("its tables do not fill it");
    const countAt = (at: number): number => viewOf(bytes).getUint16(at, true);
    const rules = countAt(format.RULE_COUNT_AT);
    if (countAt(format.STATE_COUNT_AT) <= format.COMMAND_STATE) damaged("its graph has no start");
    if (rules > countAt(format.NAME_COUNT_AT)) damaged("it has more rules than names");
    if (rules > MAX_RULES)
      throw new RangeError(
        `the compiled grammar has ${rules} rules, and this release of voxedge holds ${MAX_RULES}`,
      );

    this.#names = viewOf(bytes.subarray(tableAt(format.TABLE_NAMES), tableAt(format.TABLE_LISTS)));
    this.#text = bytes.subarray(tableAt(format.TABLE_TEXT), end);
    for (let rule = 0; rule < rules; rule++)
      this.#rules.push(this.#name(rule) || damaged(`the name of rule ${rule} is empty, or not UTF-8`));
    if (this.#rules[format.WAKE_RULE] !== "wake") damaged('its first rule is not "wake"');
  }

  /** The names of the public rules but `<wake>`, in the grammar's order: what `command` and `expecting` can be. */
  get rules(): string[] {
    return this.#rules.slice(format.WAKE_RULE + 1);
  }

  /** @internal A detector calls this. The symbol is a global one, so that the two modules share no code on the board. */
  [Symbol.for("voxedge.phrases")](): {
    bytes: Uint8Array;
    rules: readonly string[];
    word(index: number): string;
  } {
    return {
      bytes: this.#bytes,
      rules: this.#rules,
      word: (index) => this.#name(this.#rules.length + index),
    };
  }

  /** It is empty if there is no such name. */
  #name(index: number): string {
    const at = index * format.NAME_BYTES;
    const names = this.#names;
    if (!(at >= 0 && at + 2 * format.NAME_BYTES <= names.byteLength)) return "";
    const [from, to] = [names.getUint16(at, true), names.getUint16(at + format.NAME_BYTES, true)];
    return textOf(this.#text.subarray(from, to)) ?? "";
  }
}
