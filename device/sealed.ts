// What a set of commands and a compiled grammar have in common: a magic number, a version, their length and a checksum.
import {
  CHECKSUM_BYTES,
  SET_HEAD_BYTES,
  SET_LENGTH_AT,
  SET_VERSION_AT,
} from "./core/recognise/commands/format.ts";
import { Engine } from "./engine.ts";

export interface Seal {
  /** What such bytes are called in errors, without an article. */
  readonly noun: string;
  readonly magic: string;
  readonly version: number;
}

/** A view of the same memory. XS makes one of a Resource as it does of an ArrayBuffer. */
export function bytesOf(saved: { readonly byteLength: number }, what: string): Uint8Array {
  if (ArrayBuffer.isView(saved)) return new Uint8Array(saved.buffer, saved.byteOffset, saved.byteLength);
  const bytes = typeof saved?.byteLength === "number" ? new Uint8Array(saved as ArrayBuffer) : undefined;
  if (bytes && bytes.length === saved.byteLength) return bytes;
  throw new TypeError(`${what} must be an ArrayBuffer, a view of one, or a Resource`);
}

export const viewOf = (bytes: Uint8Array): DataView =>
  new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

const checksumOf = (bytes: Uint8Array): number => Engine.checksum(bytes, bytes.length - CHECKSUM_BYTES);

export function writeChecksum(bytes: Uint8Array): Uint8Array {
  viewOf(bytes).setInt32(bytes.length - CHECKSUM_BYTES, checksumOf(bytes), true);
  return bytes;
}

/** Every version will have the same head and checksum, so damage is not mistaken for a later version. */
export function checkSeal(bytes: Uint8Array, { noun, magic, version }: Seal): void {
  const view = viewOf(bytes);
  const length = bytes.length;
  const refuse = (cause: string): never => {
    throw new RangeError(`the ${noun} ${cause}`);
  };
  if (bytes.subarray(0, magic.length).some((byte, at) => byte !== magic.charCodeAt(at)))
    throw new RangeError(`this is not a ${noun}: it does not begin with "${magic}"`);
  if (length < SET_HEAD_BYTES + CHECKSUM_BYTES) refuse(`is cut short: it has only ${length} bytes`);
  const stated = view.getUint32(SET_LENGTH_AT, true);
  if (length < stated) refuse(`is cut short: it has ${length} of its ${stated} bytes`);
  if (length > stated) refuse(`is damaged: it has ${length} bytes, and should have ${stated}`);
  if (view.getInt32(length - CHECKSUM_BYTES, true) !== checksumOf(bytes))
    refuse("is damaged: its checksum does not match");
  const found = view.getUint16(SET_VERSION_AT, true);
  if (found !== version) refuse(`has version ${found}, and this release of voxedge reads ${version}`);
}
