// The frames of an MPEG audio stream. They carry no time, so one that the decoder passed over would move all the rest.
import type { ByteReader } from "./byte-reader.ts";
import { HEADER_BYTES, fittedHeader, frameHeader, resembles, silentFrame } from "./mp3-header.ts";

export interface Frame {
  bytes: Buffer;
  /**
   * A mended frame has a new header. Silence stands for a lost one. Unread bytes are the last, and need never have
   * been audio, so nothing stands for them.
   */
  state: "sound" | "mended" | "lost" | "unread";
}

/** More than the longest frame. */
const SEARCH_BYTES = 4096;
/** Chance makes a header of one pair of bytes in some thousands, but not so many, each where the last one ends. */
const FRAMES_IN_A_ROW = 4;
const TAG = /^(ID3|TAG|APETAGEX|LYRICS)/;
const TAG_BYTES = 8;

const isTag = (bytes: Buffer): boolean => TAG.test(bytes.toString("latin1", 0, TAG_BYTES));

/** With `lastKind`, fewer frames will do if they are of that kind and the audio ends with them. */
async function framesFollow(reader: ByteReader, at: number, lastKind?: string): Promise<boolean> {
  let kind: string | undefined;
  for (let count = 0; count < FRAMES_IN_A_ROW; count++) {
    const bytes = await reader.peek(at + TAG_BYTES);
    if (count > 0 && kind === lastKind && (bytes.length === at || isTag(bytes.subarray(at)))) return true;
    const header = frameHeader(bytes.subarray(at));
    kind ??= header?.kind;
    if (!header?.frameBytes || header.kind !== kind) return false;
    at += header.frameBytes;
  }
  return true;
}

/** How far ahead a run of frames starts, if that is near. */
async function nextRun(reader: ByteReader, from: number, lastKind?: string): Promise<number | undefined> {
  const bytes = await reader.peek(SEARCH_BYTES);
  for (let at = bytes.indexOf(0xff, from); at >= 0; at = bytes.indexOf(0xff, at + 1))
    if (await framesFollow(reader, at, lastKind)) return at;
  return undefined;
}

/**
 * Gives a sound header, if the input is a stream of frames. Of one that was cut or recorded from the middle, it skips
 * to the first whole frame.
 */
export async function findStream(reader: ByteReader): Promise<Buffer | undefined> {
  const start = await reader.peek(HEADER_BYTES);
  const opens = frameHeader(start) !== undefined;
  const at = await nextRun(reader, 0);
  if (at === undefined) return opens ? start : undefined;
  const model = (await reader.peek(at + HEADER_BYTES)).subarray(at);
  if (!resembles(start, model)) await reader.skip(at);
  return model;
}

/** A bit rate that was damaged into a multiple of itself ends its frame just where a later one starts. */
function swallowsNext(frame: Buffer, previous: Buffer): boolean {
  const bitRateOf = (header: Buffer): number => header[2] >> 4;
  if (bitRateOf(frame) === bitRateOf(previous)) return false;
  const usual = frameHeader(previous)!.frameBytes;
  return [usual - 1, usual, usual + 1].some((at) => {
    const inner = frame.subarray(at);
    return (
      inner[0] === 0xff &&
      inner[1] === previous[1] &&
      bitRateOf(inner) === bitRateOf(previous) &&
      resembles(inner, previous)
    );
  });
}

/** Takes the frame that is next, if there is one whose length can be believed or put right. */
async function takeFrame(reader: ByteReader, previous: Buffer): Promise<Frame | undefined> {
  const { kind } = frameHeader(previous)!;
  const start = await reader.peek(HEADER_BYTES);
  const header = frameHeader(start);
  const claimed = header && (header.kind === kind || (await framesFollow(reader, 0))) ? header.frameBytes : 0;
  const ahead = await reader.peek(claimed + HEADER_BYTES);
  const take = async (): Promise<Frame> => ({ bytes: await reader.read(claimed), state: "sound" });
  if (
    claimed &&
    resembles(ahead.subarray(claimed), start) &&
    !swallowsNext(ahead.subarray(0, claimed), previous)
  )
    return take();

  const next = await nextRun(reader, 1, kind);
  if (claimed && (next === undefined || next === claimed)) return take();
  const length = next ?? (await reader.peek(SEARCH_BYTES)).length;
  const mended = resembles(start, previous) && fittedHeader(start, previous, length);
  if (mended)
    return {
      bytes: Buffer.concat([mended, (await reader.read(length)).subarray(HEADER_BYTES)]),
      state: "mended",
    };
  return claimed && claimed < length ? take() : undefined;
}

/** Skips to the next run of frames, and says whether there is one. */
async function skipToRun(reader: ByteReader, kind: string): Promise<boolean> {
  for (let from = 1; ; from = 0) {
    const at = await nextRun(reader, from, kind);
    if (!(await reader.skip(at ?? SEARCH_BYTES))) return false;
    if (at !== undefined) return true;
  }
}

/** `model` is a sound header, of a bit rate that is not free. */
export async function* readFrames(reader: ByteReader, model: Buffer): AsyncGenerator<Frame> {
  let previous = model;
  let [count, totalBytes] = [1, frameHeader(model)!.frameBytes];
  for (;;) {
    const frame = await takeFrame(reader, previous);
    if (frame) {
      yield frame;
      previous = frame.bytes;
      count++;
      totalBytes += frame.bytes.length;
      continue;
    }
    const from = reader.position;
    const tag = isTag(await reader.peek(TAG_BYTES));
    const goesOn = await skipToRun(reader, frameHeader(previous)!.kind);
    // This is exact at a constant bit rate.
    const lost = tag ? 0 : Math.round(((reader.position - from) * count) / totalBytes);
    if (!goesOn && lost > 0) yield { bytes: Buffer.alloc(0), state: "unread" };
    if (!goesOn) return;
    for (let i = 0; i < lost; i++) yield { bytes: silentFrame(previous), state: "lost" };
  }
}
