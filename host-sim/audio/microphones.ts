// From any recording to what a Detector takes: one or two channels of 16 bits at one of its rates.
import { InputError, aboutFile } from "../errors.ts";
import { Follower, downmix, pairChannels, pickChannels } from "./channels.ts";
import type { RawFormat } from "./decode.ts";
import { type AudioFile, type AudioSource, nameOf, openAudio } from "./file.ts";
import { playbackBeside } from "./find.ts";
import { isAudioName } from "./names.ts";
import type { RawEncoding } from "./pcm.ts";
import { resample } from "./resample.ts";
import { type AudioStream, type Warn, channelOf, toInt16 } from "./stream.ts";
import { noteUnreadChannels } from "./unread-channels.ts";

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
  /** Hear the mean of all channels, as one microphone. */
  downmix?: boolean;
  /** What the speaker played, starting with the recording. */
  playbackFile?: string;
  /** The same as a channel of the recording. */
  playbackChannel?: number;
  /** Of a playback file that has no header. */
  playbackRate?: number;
  /** Look for the playback beside the recording. */
  echo?: boolean;
}

export interface Microphones {
  /** The Detector options that describe the blocks. */
  layout: { sampleRate: DetectorRate; channels: 1 | 2; primary: 0 | 1; echo?: true };
  blocks: AsyncIterable<Int16Array>;
  /** What the speaker played during one of the blocks: mono, at their rate. */
  played?(block: Int16Array): Int16Array;
  /** The recording's own layout, which of its channels are heard, and how many of its sample frames have been read. */
  source: { sampleRate: number; channels: number; primary?: number; reference?: number; frames: number };
  fractionRead(): number | undefined;
  close(): void;
}

/** The lowest rate that loses none of the recording's band, or else the highest. */
const detectorRate = (sampleRate: number): DetectorRate =>
  DETECTOR_RATES.find((rate) => rate >= sampleRate) ?? 48000;

/** Refuses options that contradict each other, whatever the file. */
export function checkInputOptions(options: InputOptions): void {
  const { raw, sampleRate, channels, primary = 0, reference, referenceFile } = options;
  if (
    options.downmix &&
    ((options.primary ?? reference ?? referenceFile) !== undefined || (!raw && channels === 2))
  )
    throw new InputError("--downmix hears all channels as one, which leaves none to choose");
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
  const { playbackChannel } = options;
  if (
    playbackChannel !== undefined &&
    (options.downmix || (referenceFile ?? options.playbackFile) !== undefined)
  )
    throw new InputError("--playback-channel cannot go with --downmix, --reference-file or --playback-file");
  if (playbackChannel !== undefined && [options.primary, reference].includes(playbackChannel))
    throw new InputError(`channel ${playbackChannel} cannot be both a microphone and the playback`);
  if (reference === primary && referenceFile === undefined)
    throw new InputError(`--primary and --reference are both channel ${primary}`);
}

function existingChannel(audio: AudioStream, file: string, flag: string, channel: number): number {
  if (channel < audio.channels) return channel;
  const has = audio.channels === 1 ? "only channel 0" : `channels 0 to ${audio.channels - 1}`;
  throw aboutFile(file, `has ${has}, so ${flag} cannot be ${channel}`);
}

/** The primary and, if there is one, the reference. */
function chooseChannels(audio: AudioStream, file: string, options: InputOptions): number[] {
  const free = [...Array(audio.channels).keys()].filter((channel) => channel !== options.playbackChannel);
  if (free.length === 0)
    throw aboutFile(file, "has one channel, which leaves no microphone beside the playback");
  const primary = existingChannel(audio, file, "--primary", options.primary ?? free[0]);
  if (options.referenceFile !== undefined || (options.channels === 1 && options.reference === undefined))
    return [primary];
  const reference = options.reference ?? free.find((channel) => channel !== primary);
  if (reference !== undefined) return [primary, existingChannel(audio, file, "--reference", reference)];
  if (options.channels === 2 && !options.raw)
    throw aboutFile(
      file,
      `has one ${audio.channels === 1 ? "channel" : "microphone"}, so --channels cannot be 2`,
    );
  return [primary];
}

/** The channels to be heard, in the file's order as they would be on a board, then any playback; and a record of the choice. */
function hear(
  audio: AudioStream,
  name: string,
  options: InputOptions,
  warn?: Warn,
): { stream: AudioStream; source: Microphones["source"] } {
  const { sampleRate, channels } = audio;
  const picks = options.downmix ? [] : chooseChannels(audio, name, options);
  const { playbackChannel } = options;
  const played =
    playbackChannel === undefined
      ? []
      : [existingChannel(audio, name, "--playback-channel", playbackChannel)];
  const source = { sampleRate, channels, primary: picks.at(0), reference: picks.at(1), frames: 0 };
  async function* counted(): AsyncGenerator<Float32Array> {
    for await (const block of audio.blocks) {
      source.frames += block.length / channels;
      yield block;
    }
  }
  let stream: AudioStream = { sampleRate, channels, blocks: counted() };
  if (options.downmix) return { stream: downmix(stream), source };
  if (warn && channels > 2 + played.length && (options.primary ?? options.reference) === undefined) {
    const read = `has ${channels} channels, and only ${picks.length === 2 ? "0 and 1 were" : "0 was"} read`;
    stream = noteUnreadChannels(stream, options.raw ? "" : " --channels 1", (advice) =>
      warn(aboutFile(name, `${read}; ${advice}, or all as one with --downmix`).message),
    );
  }
  return {
    stream: pickChannels(stream, [...picks.toSorted((a, b) => a - b), ...played]),
    source,
  };
}

/** The file of what the speaker played during a recording, if the options ask for one and it is there. */
export const playbackFileFor = (
  file: string,
  { playbackFile, playbackChannel, echo, raw }: InputOptions,
): string | undefined =>
  playbackFile ??
  (echo && playbackChannel === undefined && file !== "-"
    ? playbackBeside(file, raw !== undefined)
    : undefined);

/** Rounds the blocks to 16 bits, and reads the playback in step with them. */
function inStep(stream: AudioStream, playback?: Follower): Pick<Microphones, "blocks" | "played"> {
  const played = new WeakMap<Int16Array, Int16Array>();
  async function* blocks(): AsyncGenerator<Int16Array> {
    try {
      for await (const block of stream.blocks) {
        const rounded = toInt16(block);
        if (playback) played.set(rounded, toInt16(await playback.take(block.length / stream.channels)));
        yield rounded;
      }
    } finally {
      await playback?.stop();
    }
  }
  return { blocks: blocks(), played: playback && ((block) => played.get(block)!) };
}

/** The same for a stream whose last channel is the playback. */
function parted({ blocks: all, channels }: AudioStream): Pick<Microphones, "blocks" | "played"> {
  const played = new WeakMap<Int16Array, Int16Array>();
  async function* blocks(): AsyncGenerator<Int16Array> {
    for await (const block of all) {
      const heard = toInt16(block.filter((_, at) => at % channels < channels - 1));
      played.set(heard, toInt16(channelOf(block, channels, channels - 1)));
      yield heard;
    }
  }
  return { blocks: blocks(), played: (block) => played.get(block)! };
}

/** Opens a recording for detection. The caller closes it. */
export async function openMicrophones(
  recording: AudioSource,
  options: InputOptions & { playback?: AudioSource } = {},
  warn?: Warn,
): Promise<Microphones> {
  checkInputOptions(options);
  const name = nameOf(recording);
  const raw = options.raw && {
    encoding: options.raw,
    sampleRate: options.sampleRate ?? DEFAULT_RAW_RATE,
    channels: options.channels ?? 1,
  };
  const opened: AudioFile[] = [];
  const open = async (source: AudioSource, format?: RawFormat): Promise<AudioFile> =>
    opened[opened.push(await openAudio(source, { raw: format, warn })) - 1];
  const close = (): void => opened.forEach((file) => file.close());

  try {
    const audio = await open(recording, raw);
    const sampleRate = detectorRate(options.sampleRate ?? audio.sampleRate);
    const { stream: heard, source } = hear(audio, name, options, warn);
    let stream = resample(heard, sampleRate);

    const { referenceFile } = options;
    if (referenceFile !== undefined) {
      const second = await open(referenceFile, raw);
      const channel = existingChannel(second, referenceFile, "--reference", options.reference ?? 0);
      const reference = new Follower(resample(pickChannels(second, [channel]), sampleRate), (frame) =>
        warn?.(
          `${referenceFile}: ends at ${(frame / sampleRate).toFixed(3)} s, before the primary; silence follows`,
        ),
      );
      stream = pairChannels(stream, reference);
    }

    const primary = source.primary! > source.reference! ? 1 : 0;
    const rest = { source, fractionRead: audio.fractionRead, close };
    if (options.playbackChannel !== undefined) {
      const channels = stream.channels === 2 ? 1 : 2;
      return { layout: { sampleRate, channels, primary, echo: true }, ...parted(stream), ...rest };
    }
    const layout: Microphones["layout"] = { sampleRate, channels: stream.channels === 1 ? 1 : 2, primary };
    const played = options.playback ?? playbackFileFor(name, options);
    let playback: Follower | undefined;
    if (played !== undefined) {
      const format =
        raw && !isAudioName(nameOf(played))
          ? { ...raw, sampleRate: options.playbackRate ?? raw.sampleRate, channels: 1 }
          : undefined;
      playback = new Follower(resample(downmix(await open(played, format)), sampleRate));
      layout.echo = true;
    } else if (options.echo) {
      warn?.(
        aboutFile(name, "has no playback/NAME or NAME.playback beside it, so no echo is cancelled").message,
      );
    }
    return { layout, ...inStep(stream, playback), ...rest };
  } catch (error) {
    close();
    throw error;
  }
}

/** The length of what has been read, in seconds. */
export const durationOf = ({ source }: Microphones): number => source.frames / source.sampleRate;
