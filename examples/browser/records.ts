// Takes a set of commands apart and puts one together, so that one command can change while the others stay.
// docs/phrases.md gives the format: a head, the bytes of each command, and a checksum.
import { Commands } from "voxedge/commands";

/** The saved bytes of each command, by its name. */
export type Records = ReadonlyMap<string, Uint8Array>;

const HEAD_BYTES = 12;
const COUNT_AT = 6;
const LENGTH_AT = 8;
const CHECKSUM_BYTES = 4;
const CRC_POLYNOMIAL = 0xedb88320;

function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? CRC_POLYNOMIAL : 0);
  }
  return ~crc;
}

/** Throws a RangeError if the set is damaged. */
export function split(saved: Uint8Array): Records {
  const rest = new Commands(saved);
  const records = new Map<string, Uint8Array>();
  let start = HEAD_BYTES;
  for (const name of rest.names) {
    // A command is as long as what the set loses with it.
    rest.forget(name);
    const end = HEAD_BYTES + saved.length - rest.save().length;
    records.set(name, saved.subarray(start, end));
    start = end;
  }
  return records;
}

export function join(records: Records): Uint8Array {
  const head = new Commands().save().subarray(0, HEAD_BYTES);
  const parts = [head, ...records.values(), new Uint8Array(CHECKSUM_BYTES)];
  const saved = Uint8Array.from(parts.flatMap((part) => [...part]));
  const view = new DataView(saved.buffer);
  view.setUint16(COUNT_AT, records.size, true);
  view.setUint32(LENGTH_AT, saved.length, true);
  view.setInt32(saved.length - CHECKSUM_BYTES, crc32(saved.subarray(0, -CHECKSUM_BYTES)), true);
  return saved;
}
