import { setImmediate, setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { openMicrophones } from "../audio/microphones.ts";
import { joinBlocks } from "../audio/stream.ts";
import { Hardware, type Recording, runHardware } from "./hardware.ts";
import type { Sound } from "./speaker-log.ts";

const DRIVER_BLOCK_FRAMES = 512;
const MAX_BLOCK_FRAMES = 2048;
const MAX_ECHO_DELAY_MS = 1000;
/** Longer than the closure of a consonant, which a synthetic voice may fill with zeros. */
const PAUSE_SECONDS = 0.1;

export interface SimulationOptions {
  /** The rate that a file is converted to: the one that the application asks for. Default 16000. */
  sampleRate?: number;
  /** Sample frames in each block of the driver, 1 to 2048. Default 512, as on the ESP32. */
  blockFrames?: number;
  /** Gives each block a random length, up to twice `blockFrames`. The same lengths come in every run. */
  unevenBlocks?: boolean;
  /** Opening the SDK's input or output throws while the other is open, which makes a clash of pins fail a test. */
  sharedPort?: boolean;
  /** As on the CoreS3: whichever of the two is opened later takes the pins, with a warning on the console. */
  sharedPins?: boolean;
  /** The SDK's input has PDM or one I2S channel, and so delivers half the rate. */
  monoHardware?: boolean;
  /** The gain from the speaker to the microphones. Default 0. */
  echo?: number;
  /** How long that takes, up to 1000. Default 0. */
  echoDelayMs?: number;
  /** While a socket is open, time passes as it really does, for a real server's sake. This is for one that answers at once. */
  hurry?: boolean;
}

/** A board on which time passes only when a test lets it. */
export interface Simulation {
  /** Seconds since the recording began. */
  readonly time: number;
  /** All that the speaker has played, end to end, without the time in which it was given nothing. */
  readonly played: Int16Array;
  /** All that the application has passed to `trace`. */
  readonly traced: string;
  /** What the speaker has played, and when. Silence of `pauseSeconds`, by default 0.1, parts one sound from the next. */
  sounds(pauseSeconds?: number): Sound[];
  /** Runs the application for so many seconds, or to the end of the recording. Rejects with what a callback throws. */
  play(seconds?: number): Promise<void>;
  /** Lets time pass with the application blocked. Audio is lost once the driver's ring is full. */
  stall(seconds: number): void;
  /** Gives back the real clock. */
  close(): void;
}

async function readRecording(file: string | URL, sampleRate: number): Promise<Recording> {
  const microphones = await openMicrophones(file instanceof URL ? fileURLToPath(file) : file, { sampleRate });
  try {
    const blocks: Int16Array[] = [];
    for await (const block of microphones.blocks) blocks.push(block);
    return { ...microphones.layout, samples: joinBlocks(Int16Array, blocks) };
  } finally {
    microphones.close();
  }
}

function checkRecording({ samples, sampleRate, channels }: Recording): void {
  if (!(samples instanceof Int16Array)) throw new TypeError("samples must be an Int16Array");
  if (channels !== 1 && channels !== 2) throw new RangeError("channels must be 1 or 2");
  if (!(sampleRate >= 8000 && sampleRate <= 48000))
    throw new RangeError("sampleRate must be from 8000 to 48000");
}

function blockLengths({ blockFrames = DRIVER_BLOCK_FRAMES, unevenBlocks }: SimulationOptions): () => number {
  if (!Number.isInteger(blockFrames) || blockFrames < 1 || blockFrames > MAX_BLOCK_FRAMES)
    throw new RangeError(`blockFrames must be a whole number from 1 to ${MAX_BLOCK_FRAMES}`);
  let state = 1;
  return () => {
    state = (state * 48271) % 2147483647;
    return unevenBlocks ? 1 + (state % (2 * blockFrames - 1)) : blockFrames;
  };
}

/** Starts a simulation whose microphones hear this audio file or these samples, and ends any earlier one. */
export async function simulate(
  source: string | URL | Recording,
  options: SimulationOptions = {},
): Promise<Simulation> {
  const { sampleRate = 16000, echo = 0, echoDelayMs = 0 } = options;
  const { sharedPort = false, sharedPins = false, monoHardware = false } = options;
  if (!Number.isFinite(echo)) throw new RangeError("echo must be a finite number");
  if (!(echoDelayMs >= 0 && echoDelayMs <= MAX_ECHO_DELAY_MS))
    throw new RangeError(`echoDelayMs must be from 0 to ${MAX_ECHO_DELAY_MS}`);
  const nextBlockFrames = blockLengths(options);
  const wiring = { nextBlockFrames, sharedPort, sharedPins, monoHardware, echo, echoDelayMs };
  const recording =
    typeof source === "string" || source instanceof URL ? await readRecording(source, sampleRate) : source;
  checkRecording(recording);
  const durationMs = Math.ceil((1000 * recording.samples.length) / recording.channels / recording.sampleRate);
  const hardware = new Hardware(recording, wiring);
  runHardware(hardware);

  function deadlineMs(seconds: number | undefined): number {
    if (!hardware.switchOff) throw new Error("the simulation is closed");
    if (seconds === undefined) return durationMs;
    if (!(seconds >= 0 && seconds < Infinity))
      throw new RangeError("seconds must be a finite number, 0 or more");
    return hardware.nowMs + Math.round(1000 * seconds);
  }

  return {
    get time() {
      return hardware.nowMs / 1000;
    },
    get played() {
      return Int16Array.from(hardware.played.samples);
    },
    get traced() {
      return hardware.traced;
    },
    sounds(pauseSeconds = PAUSE_SECONDS) {
      if (!(pauseSeconds > 0)) throw new RangeError("pauseSeconds must be a number above 0");
      return hardware.played.sounds(pauseSeconds);
    },
    async play(seconds) {
      for (const endMs = deadlineMs(seconds); hardware.nowMs < endMs && hardware.switchOff;) {
        hardware.tick();
        // As on the board, promises settle between one callback and the next.
        for (const timer of [...hardware.timers]) if (timer.deliver()) await setImmediate();
        if (hardware.microphone?.deliver()) await setImmediate();
        if (hardware.speaker?.deliver()) await setImmediate();
        if (hardware.sockets.size > 0) await (options.hurry ? setImmediate() : setTimeout(1));
        for (const socket of hardware.sockets) if (socket.deliver()) await setImmediate();
      }
    },
    stall(seconds) {
      for (const endMs = deadlineMs(seconds); hardware.nowMs < endMs;) hardware.tick();
    },
    close: () => hardware.switchOff?.(),
  };
}
