// The audio of an Ogg file. After a page that is lost, the position on the next one says where that belongs.
import { InputError } from "../errors.ts";
import type { ByteReader } from "./byte-reader.ts";
import { ForeignFormat } from "./foreign.ts";
import { Losses } from "./losses.ts";
import { type Coding, codingOf } from "./ogg-codings.ts";
import { type Page, PacketJoiner, peekPage, readPages } from "./ogg-pages.ts";
import { type AudioStream, type Warn, checkLayout, interleave } from "./stream.ts";
import type { Decoder } from "./wasm-decoder.ts";

/** One of the streams that may follow one another in a file. */
class Link {
  /** The page that it took last, and the sample frames of the whole file up to there. */
  page: Page;
  frames: number;
  readonly #coding: Coding;
  readonly #losses: Losses;
  readonly #joiner = new PacketJoiner();
  #decoder: Decoder | undefined;
  /** What to add to a page's position to get `frames`. */
  #origin: number;
  #heard = false;
  #adrift = false;

  constructor(first: Page, coding: Coding, frames: number, losses: Losses) {
    this.page = first;
    this.frames = frames;
    this.#coding = coding;
    this.#losses = losses;
    this.#origin = frames - (coding.preSkip ?? 0);
  }

  async *take(page: Page): AsyncGenerator<Float32Array> {
    const { channels, gain, order, isAudio, start } = this.#coding;
    const follows = page.sequence === this.page.sequence + 1;
    this.page = page;
    if (!follows) this.#noteBreak(page);
    const packets = this.#joiner
      .packetsOf(page, follows)
      .filter((packet) => packet.length > 0 && isAudio(packet));
    if (packets.length === 0) return;
    this.#decoder ??= await start();
    const { channelData, samplesDecoded, errors } = await this.#decoder.decode(packets);
    if (errors.length > 0) this.#noteBreak(page);
    if (samplesDecoded === 0) return;
    if (channelData.length !== channels) throw new InputError("its Ogg pages contradict its header");

    if (this.#adrift) {
      const gap = this.#origin + page.position - samplesDecoded - this.frames;
      this.frames += yield* this.#losses.fill(this.frames, gap);
    }
    // A stream need not start at position 0. The last page's position is short of its packets' end.
    if ((this.#adrift || !this.#heard) && !page.last)
      this.#origin = this.frames + samplesDecoded - page.position;
    [this.#heard, this.#adrift] = [true, false];
    const room = page.last ? Math.max(0, this.#origin + page.position - this.frames) : Infinity;
    const count = Math.min(samplesDecoded, room);
    this.frames += count;
    yield interleave(order?.map((channel) => channelData[channel]) ?? channelData, gain).subarray(
      0,
      count * channels,
    );
  }

  #noteBreak(page: Page): void {
    // The decoder would blend what it had before into what comes next.
    this.#decoder = undefined;
    this.#losses.noteDamage();
    // A broadcast that was joined late has its headers and then, with no bytes between, the pages of that moment.
    if (this.#heard || page.afterDamage) this.#adrift = true;
    else this.#losses.noteUnknownLoss();
  }
}

/** Streams that follow one another, as in a file joined from several, are read as one. */
export async function openOgg(reader: ByteReader, warn: Warn): Promise<AudioStream> {
  const opening = await peekPage(reader);
  if (!opening?.first) throw new InputError("its first Ogg page is damaged or missing");
  const firstCoding = codingOf(opening.body);
  if (!firstCoding || (await peekPage(reader, opening.bytes.length))?.first)
    throw new ForeignFormat("Ogg with video or a rare coding", "ogg");
  const { sampleRate, channels } = firstCoding;
  checkLayout(sampleRate, channels);
  await reader.skip(opening.bytes.length);
  const losses = new Losses(sampleRate, channels);
  let link = new Link(opening, firstCoding, 0, losses);
  const now = (): string => `${(link.frames / sampleRate).toFixed(3)} s`;

  async function* blocks(): AsyncGenerator<Float32Array> {
    for await (const page of readPages(reader)) {
      if (page.first) {
        const coding = codingOf(page.body);
        if (coding?.sampleRate !== sampleRate || coding.channels !== channels)
          throw new InputError(`its rate, channels or coding change at ${now()}; convert it to WAV first`);
        if (page.afterDamage && !link.page.last) losses.noteUnknownLoss();
        link = new Link(page, coding, link.frames, losses);
      } else if (page.serial === link.page.serial) yield* link.take(page);
      else losses.noteUnknownLoss();
    }
    if (link.frames === 0 && (losses.any || !link.page.last))
      throw new InputError("ends inside its Ogg header, before any audio");
    losses.report(warn);
    if (!link.page.last) warn(`truncated: it ends at ${now()}, before its last page, or that is damaged`);
  }
  return { sampleRate, channels, blocks: blocks() };
}
