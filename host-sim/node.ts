// "voxedge/node": the segments of a whole recording, in one call.
import { fileURLToPath } from "node:url";
import { types } from "node:util";
import { Detector, type DetectorOptions, type Fault, type SpeechEnd, type Wake } from "../device/index.ts";
import type { AudioSource } from "./audio/file.ts";
import { openMicrophones } from "./audio/microphones.ts";
import { scaledFloat } from "./audio/pcm.ts";
import { MAX_CHANNELS, MAX_SAMPLE_RATE, MIN_SAMPLE_RATE } from "./audio/stream.ts";
import { feed } from "./detection/feed.ts";
import { inTermsOfFile } from "./detection/file-faults.ts";

/** Interleaved samples: 16-bit integers, or floats from -1 to 1. */
export interface Samples {
  samples: Int16Array | Float32Array;
  /** Any whole number from 8000 to 192000. */
  sampleRate: number;
  /** 1 (the default) to 64. */
  channels?: number;
}

/** A file's path, the bytes of a file, or samples. */
export type Audio = string | URL | Uint8Array | ArrayBuffer | Samples;

export interface SegmentOptions extends Omit<DetectorOptions, `on${string}` | "echo" | "channels"> {
  /** The rate to listen at, as a board would: 8000, 16000, 32000 or 48000. The default keeps the audio's band. */
  sampleRate?: number;
  /** 1 to hear the primary alone. */
  channels?: number;
  /** Any two of the audio's channels. The default is 0 and 1. */
  primary?: number;
  reference?: number;
  /** Hears the mean of all channels, as one microphone. */
  downmix?: boolean;
  /** What the speaker played, starting with the audio. Its echo is cancelled. */
  playback?: Audio;
  /** With `phrases` or `wakeCommands`, is told of each wake word. */
  onWake?(wake: Wake): void;
  /** Without it, faults are warnings. */
  onFault?(fault: Fault): void;
  /** Is told what is wrong with a file that still gives a result. The default is `process.emitWarning`. */
  onWarning?(message: string): void;
}

function checkWhole(name: string, value: unknown, min: number, max: number): void {
  if (!(Number.isInteger(value) && Number(value) >= min && Number(value) <= max))
    throw new RangeError(`${name} must be a whole number from ${min} to ${max}, not ${value}`);
}

function sourceOf(audio: Audio, name: string): AudioSource {
  // Standard input is the command line's to read.
  if (typeof audio === "string") return audio === "-" ? "./-" : audio;
  if (audio instanceof URL) return fileURLToPath(audio);
  if (types.isUint8Array(audio)) return audio;
  if (types.isArrayBuffer(audio)) return new Uint8Array(audio);
  const { samples, sampleRate, channels = 1 } = Object(audio) as Samples;
  if (!types.isInt16Array(samples) && !types.isFloat32Array(samples))
    throw new TypeError(
      `${name} must be a path, the bytes of a file, or { samples, sampleRate } with an Int16Array or a Float32Array`,
    );
  checkWhole(`${name}.sampleRate`, sampleRate, MIN_SAMPLE_RATE, MAX_SAMPLE_RATE);
  checkWhole(`${name}.channels`, channels, 1, MAX_CHANNELS);
  if (samples.length % channels !== 0)
    throw new RangeError(
      `${name}.samples has ${samples.length} elements, which ${channels} channels cannot share`,
    );
  const scaled = types.isInt16Array(samples) ? new Float32Array(samples) : samples.map(scaledFloat);
  return { samples: scaled, sampleRate, channels };
}

/** The readers' messages name the command line's flags. */
const inTermsOfOptions = (message: string): string =>
  message
    .replace(/, unless it describes --raw input$/, "")
    .replace(/--primary (\d+) --channels 1/, "{ primary: $1, channels: 1 }")
    .replace(/give --raw$/, "give { samples, sampleRate }")
    .replace(/(?<=^| )--(primary|reference|channels|downmix|sample-rate)\b/g, (_, flag) =>
      flag.replace("-r", "R"),
    );

/** The utterances of a whole recording of any format, rate and length, as a Detector reports them. */
export async function segmentsOf(audio: Audio, options: SegmentOptions = {}): Promise<SpeechEnd[]> {
  const {
    sampleRate,
    channels,
    primary,
    reference,
    downmix,
    playback,
    onWarning = (message: string): void => process.emitWarning(message),
    onFault = ({ kind, message }: Fault): void => onWarning(`${kind}: ${message}`),
    ...tuning
  } = options;
  for (const [name, channel] of Object.entries({ primary, reference }))
    if (channel !== undefined) checkWhole(name, channel, 0, MAX_CHANNELS - 1);
  if (channels !== undefined) checkWhole("channels", channels, 1, 2);
  const input = { sampleRate, channels, primary, reference, downmix };
  const microphones = await openMicrophones(
    sourceOf(audio, "audio"),
    { ...input, playback: playback === undefined ? undefined : sourceOf(playback, "playback") },
    (message) => onWarning(inTermsOfOptions(message)),
  ).catch((error: Error) => {
    const message = inTermsOfOptions(error.message);
    throw message === error.message ? error : new RangeError(message, { cause: error });
  });
  try {
    const segments: SpeechEnd[] = [];
    const detector = new Detector({
      ...tuning,
      ...microphones.layout,
      onSpeechEnd: (segment) => segments.push(segment),
      onFault: (fault) =>
        onFault({ ...fault, message: inTermsOfOptions(inTermsOfFile(fault, microphones).message) }),
    });
    for await (const block of microphones.blocks) feed(detector, block, microphones.played?.(block));
    detector.flush();
    detector.close();
    return segments;
  } finally {
    microphones.close();
  }
}
