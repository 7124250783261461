// Reads what firmware/recorder.c writes.
import { createReadStream } from "node:fs";

export type Value = number | string | Uint8Array | undefined;
export type BoardRecord = [kind: string, ...values: Value[]];

const VALUE_HEADER_BYTES = 5;

function decodeValue(type: string, bytes: Buffer): Value {
  if (type === "n") return bytes.readDoubleLE();
  if (type === "s") return bytes.toString();
  return type === "b" ? new Uint8Array(bytes) : undefined;
}

/** The record at `start` and where it ends, unless the bytes end first. */
function decodeRecord(bytes: Buffer, start: number): [BoardRecord, number] | undefined {
  if (start >= bytes.length) return undefined;
  const values: Value[] = [];
  let at = start + 1;
  while (values.length < bytes[start]) {
    if (at + VALUE_HEADER_BYTES > bytes.length) return undefined;
    const end = at + VALUE_HEADER_BYTES + bytes.readUInt32LE(at + 1);
    if (end > bytes.length) return undefined;
    values.push(decodeValue(String.fromCharCode(bytes[at]), bytes.subarray(at + VALUE_HEADER_BYTES, end)));
    at = end;
  }
  return [values as BoardRecord, at];
}

export async function readRecords(path: string, onRecord: (record: BoardRecord) => void): Promise<void> {
  let rest = Buffer.alloc(0);
  for await (const chunk of createReadStream(path)) {
    const bytes = Buffer.concat([rest, chunk as Buffer]);
    let at = 0;
    for (let next = decodeRecord(bytes, at); next; next = decodeRecord(bytes, at)) {
      onRecord(next[0]);
      at = next[1];
    }
    rest = bytes.subarray(at);
  }
}
