import { endianness } from "node:os";
import type { OutputFile } from "../output-file.ts";

const HEADER_BYTES = 44;
/** The length that readers take to mean "up to the end of the file". */
const UNKNOWN_LENGTH = 0xffffffff;

function header(sampleRate: number, channels: number, dataBytes: number): Buffer {
  const bytes = Buffer.alloc(HEADER_BYTES);
  bytes.write("RIFF", 0);
  bytes.writeUInt32LE(Math.min(dataBytes + HEADER_BYTES - 8, UNKNOWN_LENGTH), 4);
  bytes.write("WAVEfmt ", 8);
  bytes.writeUInt32LE(16, 16);
  bytes.writeUInt16LE(1, 20);
  bytes.writeUInt16LE(channels, 22);
  bytes.writeUInt32LE(sampleRate, 24);
  bytes.writeUInt32LE(2 * channels * sampleRate, 28);
  bytes.writeUInt16LE(2 * channels, 32);
  bytes.writeUInt16LE(16, 34);
  bytes.write("data", 36);
  bytes.writeUInt32LE(Math.min(dataBytes, UNKNOWN_LENGTH), 40);
  return bytes;
}

export function littleEndianBytes(samples: Int16Array): Buffer {
  const bytes = Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
  return endianness() === "LE" ? bytes : Buffer.from(bytes).swap16();
}

/** A whole 16-bit WAV file. */
export function encodeWav(samples: Int16Array, sampleRate: number, channels: number): Buffer {
  return Buffer.concat([header(sampleRate, channels, samples.byteLength), littleEndianBytes(samples)]);
}

/** Writes a 16-bit WAV file block by block. */
export class WavWriter {
  readonly #output: OutputFile;
  readonly #header: (dataBytes: number) => Buffer;
  #dataBytes = 0;

  constructor(output: OutputFile, sampleRate: number, channels: number) {
    this.#output = output;
    this.#header = (dataBytes) => header(sampleRate, channels, dataBytes);
    output.write(this.#header(UNKNOWN_LENGTH));
  }

  write(samples: Int16Array): void {
    this.#output.write(littleEndianBytes(samples));
    this.#dataBytes += samples.byteLength;
  }

  /** Puts the length in the header, where the output allows that. */
  writeLength(): void {
    this.#output.rewriteStart(this.#header(this.#dataBytes));
  }

  /** The same, and commits the file. */
  finish(): void {
    this.writeLength();
    this.#output.commit();
  }
}
