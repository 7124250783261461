import { open } from "node:fs/promises";
import { InputError, aboutFile } from "../errors.ts";
import { ByteReader } from "./byte-reader.ts";
import { type RawFormat, decodeAudio } from "./decode.ts";
import { resample } from "./resample.ts";
import { type AudioStream, type Warn, joinBlocks } from "./stream.ts";

export interface AudioFile extends AudioStream {
  /** How much has been read, from 0 to 1; a pipe cannot tell. */
  fractionRead(): number | undefined;
  close(): void;
}

export interface ReadOptions {
  raw?: RawFormat;
  /** Receives each warning, with the file's name in front. */
  warn?: Warn;
}

/** Standard input, which Ctrl-C ends as an end of file does, so that a live run still prints its result. */
async function* standardInput(): AsyncGenerator<Buffer> {
  let interrupted = false;
  const interrupt = (): void => {
    interrupted = true;
    process.stdin.destroy();
  };
  process.once("SIGINT", interrupt);
  try {
    yield* process.stdin;
  } catch (error) {
    if (!interrupted) throw error;
  } finally {
    process.off("SIGINT", interrupt);
  }
}

async function openBytes(file: string): Promise<{ reader: ByteReader; close(): void }> {
  if (file === "-") {
    if (process.stdin.isTTY) throw new InputError("is a terminal; pipe audio into it");
    const chunks = standardInput();
    return { reader: new ByteReader(chunks), close: () => void chunks.return(undefined) };
  }
  const handle = await open(file);
  const stats = await handle.stat();
  const chunks = handle.createReadStream();
  return {
    reader: new ByteReader(chunks, stats.isFile() ? stats.size : undefined),
    close: () => chunks.destroy(),
  };
}

/** Opens a WAV, FLAC, MP3 or raw file, or standard input for "-". Every error names the file. */
export async function openAudio(file: string, { raw, warn }: ReadOptions = {}): Promise<AudioFile> {
  const { reader, close } = await openBytes(file).catch((error: unknown) => {
    throw aboutFile(file, error);
  });
  const fail = (error: unknown): never => {
    close();
    throw aboutFile(file, error);
  };
  const stream = await decodeAudio(reader, (message) => warn?.(aboutFile(file, message).message), raw).catch(
    fail,
  );

  async function* blocks(): AsyncGenerator<Float32Array> {
    try {
      yield* stream.blocks;
    } catch (error) {
      fail(error);
    }
  }
  const fractionRead = (): number | undefined => (reader.size ? reader.position / reader.size : undefined);
  return { ...stream, blocks: blocks(), fractionRead, close };
}

/** A whole recording in memory: interleaved, on the 16-bit scale. */
export interface AudioClip {
  sampleRate: number;
  channels: number;
  samples: Float32Array;
}

/** Reads a whole file, converted to `sampleRate` if one is given. */
export async function readAudio(
  file: string,
  options: ReadOptions & { sampleRate?: number } = {},
): Promise<AudioClip> {
  const audio = await openAudio(file, options);
  try {
    const { sampleRate, channels, blocks } = resample(audio, options.sampleRate ?? audio.sampleRate);
    const collected: Float32Array[] = [];
    for await (const block of blocks) collected.push(block);
    return { sampleRate, channels, samples: joinBlocks(Float32Array, collected) };
  } finally {
    audio.close();
  }
}
