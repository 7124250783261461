// A saved set as docs/phrases.md describes it, written without the library's code.
import { gzipSync } from "node:zlib";

const uint = (value, width) => Array.from({ length: width }, (_, i) => (value >>> (8 * i)) & 255);

/** Replaces the last four bytes with zlib's CRC-32 of the rest. */
export function sealed(bytes) {
  const body = Buffer.from(bytes.subarray(0, -4));
  return Uint8Array.from([...body, ...gzipSync(body).subarray(-8, -4)]);
}

/** A take of so many steps. `byte` gives each of its measurements. */
export const takeOf = (steps, byte = () => 100, bands = 20) => [
  steps,
  bands,
  ...Array.from({ length: 21 + 13 * steps }, byte),
];

/** `commands` is a list of `[name, takes]`. A name is text or bytes. */
export function written(commands, version = 1) {
  const body = commands.flatMap(([name, takes]) => {
    const text = Buffer.from(name);
    return [takes.length, ...uint(text.length, 2), ...text, ...takes.flat()];
  });
  const head = [...Buffer.from("VXCS"), ...uint(version, 2), ...uint(commands.length, 2)];
  return sealed(Uint8Array.from([...head, ...uint(16 + body.length, 4), ...body, 0, 0, 0, 0]));
}

/** The reverse. */
export function parsed(saved) {
  const bytes = Buffer.from(saved);
  let at = 12;
  const next = (count) => bytes.subarray(at, (at += count));
  return Array.from({ length: bytes.readUInt16LE(6) }, () => {
    const head = next(3);
    const name = next(head.readUInt16LE(1)).toString();
    return [name, Array.from({ length: head[0] }, () => [...next(23 + 13 * bytes[at])])];
  });
}
