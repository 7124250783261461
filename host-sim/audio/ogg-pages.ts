// The pages and packets of an Ogg file, after RFC 3533.
import type { ByteReader } from "./byte-reader.ts";
import { checksum } from "./checksum.ts";

export interface Page {
  bytes: Buffer;
  body: Buffer;
  /** Of the body's segments. One that is not full ends a packet. */
  lengths: Buffer;
  /** Which of the file's streams it belongs to, and its number there. */
  serial: number;
  sequence: number;
  first: boolean;
  last: boolean;
  /** Whether it starts in the middle of a packet. */
  continues: boolean;
  /** How many sample frames the stream has had by the last packet that ends on it. */
  position: number;
  /** Whether bytes that are no sound page came just before it. */
  afterDamage?: boolean;
}

const HEADER_BYTES = 27;
const CHECKSUM_AT = 22;
const FULL_SEGMENT_BYTES = 0xff;
const crc32 = checksum(32, 0x04c11db7);

/** The field of the checksum itself counts as zeros. */
const checksumOf = (page: Buffer): number =>
  crc32(page.subarray(CHECKSUM_AT + 4), crc32(new Uint8Array(4), crc32(page.subarray(0, CHECKSUM_AT))));

/** The page that starts `at` bytes ahead, if a whole and sound one does. */
export async function peekPage(reader: ByteReader, at = 0): Promise<Page | undefined> {
  const peek = async (count: number): Promise<Buffer> => (await reader.peek(at + count)).subarray(at);
  const header = await peek(HEADER_BYTES);
  if (header.length < HEADER_BYTES || header.toString("latin1", 0, 5) !== "OggS\0") return undefined;
  const bodyAt = HEADER_BYTES + header[HEADER_BYTES - 1];
  const lengths = (await peek(bodyAt)).subarray(HEADER_BYTES);
  const bytes = await peek(lengths.reduce((total, length) => total + length, bodyAt));
  if (checksumOf(bytes) !== header.readUInt32LE(CHECKSUM_AT)) return undefined;
  return {
    bytes,
    body: bytes.subarray(bodyAt),
    lengths,
    serial: header.readUInt32LE(14),
    sequence: header.readUInt32LE(18),
    first: (header[5] & 2) !== 0,
    last: (header[5] & 4) !== 0,
    continues: (header[5] & 1) !== 0,
    position: Number(header.readBigUInt64LE(6)),
  };
}

/** The sound pages. What lies between them is passed over, and shows as a gap in their numbers. */
export async function* readPages(reader: ByteReader): AsyncGenerator<Page> {
  for (let afterDamage = false; ;) {
    const page = await peekPage(reader);
    if (page) yield { ...page, afterDamage };
    afterDamage = !page;
    const ahead = await reader.peek(page ? 1 : HEADER_BYTES);
    if (ahead.length === 0) return;
    const next = ahead.indexOf("O", 1);
    await reader.skip(page?.bytes.length ?? (next < 0 ? ahead.length : next));
  }
}

/** Puts together the packets of one stream, which may run on from page to page. */
export class PacketJoiner {
  /** The segments of the packet under way; nothing if its start was lost. */
  #segments: Buffer[] | undefined = [];

  /** The whole packets that end on a page. `follows` says that no page is missing before it. */
  packetsOf({ body, lengths, continues }: Page, follows: boolean): Buffer[] {
    if (!follows) this.#segments = continues ? undefined : [];
    const packets: Buffer[] = [];
    let at = 0;
    for (const length of lengths) {
      this.#segments?.push(body.subarray(at, at + length));
      at += length;
      if (length === FULL_SEGMENT_BYTES) continue;
      if (this.#segments) packets.push(Buffer.concat(this.#segments));
      this.#segments = [];
    }
    return packets;
  }
}
