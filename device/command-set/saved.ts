// Reads the bytes of a saved set. docs/phrases.md describes them.
import * as format from "../core/recognise/commands/format.ts";
import { MAX_COMMANDS, MAX_TAKES } from "../core/recognise/commands/limits.ts";
import { checkSeal, viewOf } from "../sealed.ts";
import { decodeText, encodeText } from "./utf8.ts";

const MAGIC = "VXCS";
const VERSION = 1;
const EMPTY_BYTES = format.SET_HEAD_BYTES + format.CHECKSUM_BYTES;

export interface Entry {
  readonly name: string;
  takes: number;
  /** How many bytes the command has, with its name and takes. */
  size: number;
}

function refuse(cause: string): never {
  throw new RangeError(`the set of commands ${cause}`);
}

/** Fills in the head of a set of this length. */
export function writeHead(bytes: Uint8Array, commands: number): Uint8Array {
  const view = viewOf(bytes);
  bytes.set(encodeText(MAGIC));
  view.setUint16(format.SET_VERSION_AT, VERSION, true);
  view.setUint16(format.SET_COUNT_AT, commands, true);
  view.setUint32(format.SET_LENGTH_AT, bytes.length, true);
  return bytes;
}

export const emptySet = (): Uint8Array => writeHead(new Uint8Array(EMPTY_BYTES), 0);

function readEntry(bytes: Uint8Array, from: number, number: number): Entry {
  const end = bytes.length - format.CHECKSUM_BYTES;
  const damaged = (cause: string): never => refuse(`is damaged: command ${number} ${cause}`);
  const within = (at: number): number => (at <= end ? at : damaged("runs past the end"));
  const nameAt = within(from + format.COMMAND_HEAD_BYTES);
  const takes = bytes[from];
  if (takes < 1 || takes > MAX_TAKES) damaged(`has ${takes} takes, not 1 to ${MAX_TAKES}`);
  let at = within(nameAt + viewOf(bytes).getUint16(from + format.COMMAND_NAME_LENGTH_AT, true));
  const name = decodeText(bytes.subarray(nameAt, at)) || damaged("has a name that is empty, or not UTF-8");
  for (let take = 0; take < takes; take++) {
    const [steps, bands] = [bytes[at], bytes[at + format.TAKE_BANDS_AT]];
    at = within(at + format.TAKE_HEAD_BYTES + (steps ?? 0) * format.STEP_BYTES);
    if (steps === 0) damaged("has an empty take");
    if (bands < format.NARROW_BANDS || bands > format.BANDS) damaged(`has a take of ${bands} bands`);
  }
  return { name, takes, size: at - from };
}

/** The commands of a saved set. Throws a RangeError that says what is wrong with it. */
export function readEntries(bytes: Uint8Array): Entry[] {
  checkSeal(bytes, { noun: "set of commands", magic: MAGIC, version: VERSION });
  const count = viewOf(bytes).getUint16(format.SET_COUNT_AT, true);
  if (count > MAX_COMMANDS)
    refuse(`has ${count} commands, and this release of voxedge holds ${MAX_COMMANDS}`);
  const entries: Entry[] = [];
  let at = format.SET_HEAD_BYTES;
  while (entries.length < count) {
    const entry = readEntry(bytes, at, entries.length + 1);
    if (entries.some(({ name }) => name === entry.name)) refuse(`is damaged: it has "${entry.name}" twice`);
    entries.push(entry);
    at += entry.size;
  }
  if (at !== bytes.length - format.CHECKSUM_BYTES) refuse("is damaged: bytes follow its last command");
  return entries;
}
