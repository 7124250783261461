// From any recording to what a Detector takes: one or two channels of 16 bits at one of its rates.
import { InputError, aboutFile } from "../errors.ts";
import { pairChannels, pickChannels } from "./channels.ts";
import { type AudioFile, openAudio } from "./file.ts";
import type { RawEncoding } from "./pcm.ts";
import { resample } from "./resample.ts";
import { type AudioStream, type Warn, toInt16 } from "./stream.ts";

export const DETECTOR_RATES = [8000, 16000, 32000, 48000] as const;
export type DetectorRate = (typeof DETECTOR_RATES)[number];
export const DEFAULT_RAW_RATE = 16000;

export interface InputOptions {
  /** The input has no header; `sampleRate` and `channels` then describe it. */
  raw?: RawEncoding;
  /** For input with a header, the rate to convert it to. */
  sampleRate?: number;
  /** For input with a header, how many microphones to use. */
  channels?: number;
  primary?: number;
  reference?: number;
  /** A second file that holds the reference microphone. */
  referenceFile?: string;
}

export interface Microphones {
  /** The Detector options that describe the blocks. */
  layout: { sampleRate: DetectorRate; channels: 1 | 2; primary: 0 | 1 };
  blocks: AsyncIterable<Int16Array>;
  /** The recording's own rate, and how many of its sample frames have been read. */
  source: { sampleRate: number; frames: number };
  fractionRead(): number | undefined;
  close(): void;
}

/** The lowest rate that loses none of the recording's band, or else the highest. */
const detectorRate = (sampleRate: number): DetectorRate =>
  DETECTOR_RATES.find((rate) => rate >= sampleRate) ?? 48000;

/** Refuses options that contradict each other, whatever the file. */
export function checkInputOptions({
  raw,
  sampleRate,
  channels,
  primary = 0,
  reference,
  referenceFile,
}: InputOptions): void {
  if (!raw && sampleRate !== undefined && detectorRate(sampleRate) !== sampleRate)
    throw new InputError(
      `--sample-rate must be one of ${DETECTOR_RATES.join(", ")}, unless it describes --raw input`,
    );
  if (!raw && channels !== undefined && channels > 2)
    throw new InputError(
      "--channels must be 1 or 2; choose from a larger array with --primary and --reference",
    );
  if (!raw && channels === 1 && (reference !== undefined || referenceFile !== undefined))
    throw new InputError("--channels 1 leaves no room for a reference microphone");
  if (reference === primary && referenceFile === undefined)
    throw new InputError(`--primary and --reference are both channel ${primary}`);
}

function existingChannel(audio: AudioStream, file: string, flag: string, channel: number): number {
  if (channel < audio.channels) return channel;
  const has = audio.channels === 1 ? "only channel 0" : `channels 0 to ${audio.channels - 1}`;
  throw aboutFile(file, `has ${has}, so ${flag} cannot be ${channel}`);
}

/** The primary and, if there is one, the reference. They keep the file's order, as they would on a board. */
function chooseChannels(audio: AudioStream, file: string, options: InputOptions): number[] {
  const primary = existingChannel(audio, file, "--primary", options.primary ?? 0);
  if (options.referenceFile !== undefined || (options.channels === 1 && options.reference === undefined))
    return [primary];
  if (audio.channels === 1 && options.reference === undefined) {
    if (options.channels === 2) throw aboutFile(file, "has one channel, so --channels cannot be 2");
    return [primary];
  }
  const reference = existingChannel(audio, file, "--reference", options.reference ?? (primary === 0 ? 1 : 0));
  return [primary, reference].sort((a, b) => a - b);
}

/** Opens a recording for detection. The caller closes it. */
export async function openMicrophones(
  file: string,
  options: InputOptions = {},
  warn?: Warn,
): Promise<Microphones> {
  checkInputOptions(options);
  const raw = options.raw && {
    encoding: options.raw,
    sampleRate: options.sampleRate ?? DEFAULT_RAW_RATE,
    channels: options.channels ?? 1,
  };
  const audio = await openAudio(file, { raw, warn });
  let second: AudioFile | undefined;
  const close = (): void => {
    audio.close();
    second?.close();
  };

  try {
    const source = { sampleRate: audio.sampleRate, frames: 0 };
    const counted = async function* (): AsyncGenerator<Float32Array> {
      for await (const block of audio.blocks) {
        source.frames += block.length / audio.channels;
        yield block;
      }
    };
    const sampleRate = detectorRate(options.sampleRate ?? audio.sampleRate);
    const picks = chooseChannels(audio, file, options);
    let stream = resample(pickChannels({ ...audio, blocks: counted() }, picks), sampleRate);

    const { referenceFile } = options;
    if (referenceFile !== undefined) {
      second = await openAudio(referenceFile, { raw, warn });
      const channel = existingChannel(second, referenceFile, "--reference", options.reference ?? 0);
      stream = pairChannels(stream, resample(pickChannels(second, [channel]), sampleRate), (frame) =>
        warn?.(
          `${referenceFile}: ends at ${(frame / sampleRate).toFixed(3)} s, before the primary; silence follows`,
        ),
      );
    }

    const rounded = async function* (): AsyncGenerator<Int16Array> {
      for await (const block of stream.blocks) yield toInt16(block);
    };
    const primary = picks[0] === (options.primary ?? 0) ? 0 : 1;
    const layout = { sampleRate, channels: stream.channels === 1 ? 1 : 2, primary } as const;
    return { layout, blocks: rounded(), source, fractionRead: audio.fractionRead, close };
  } catch (error) {
    close();
    throw error;
  }
}

/** The length of what has been read, in seconds. */
export const durationOf = ({ source }: Microphones): number => source.frames / source.sampleRate;
