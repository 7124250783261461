// The first thing to flash. It listens, beeps, and prints what it found out about the board.
import { SAMPLE_RATE, microphones, wiring } from "board";
import Instrumentation from "instrumentation";
import Resource from "Resource";
import Time from "time";
import Timer from "timer";
import { Detector, type DetectorOptions } from "voxedge";
import { I2S } from "voxedge/i2s";
import { Phrases } from "voxedge/phrases";
import { BEEP, Echo } from "./echo.js";
import { Level } from "./level.js";
import { Share } from "./share.js";

/** The fault "no-signal" takes 10 s to show. */
const LISTEN_SECONDS = 12;
/** A microphone takes a moment to wake, and its offset to settle. */
const SETTLE_SECONDS = 0.5;
const BEEPS = 3;
const SHARE_MS = 3000;
const QUIET_BEFORE_BEEP_MS = 200;
const WAIT_FOR_ECHO_MS = 500;
const BLOCK_FRAMES = 512;

const print = (name: string, value: unknown): void => trace(`${name}: ${value}\n`);
const microseconds = (): number => Time.microseconds!;
const sleep = (ms: number): Promise<unknown> => new Promise((resolve) => Timer.set(resolve, ms));

const samples = new Int16Array(BLOCK_FRAMES * microphones);
const played = new Int16Array(BLOCK_FRAMES);
let onBlock: ((frames: number) => void) | undefined;

function freeMemory(): string {
  const bytes = Instrumentation.get(Instrumentation.map("System Free Memory"));
  return bytes ? `${Math.round(bytes / 1024)} KB` : "unknown: build with mcconfig -d";
}

async function listen(port: I2S): Promise<void> {
  let [utterances, faults] = [0, 0];
  const detector = new Detector({
    sampleRate: SAMPLE_RATE,
    channels: microphones,
    onSpeechEnd: () => utterances++,
    onFault({ kind, message }) {
      faults++;
      print("fault", `${kind}: ${message}`);
    },
  });
  const levels = Array.from({ length: microphones }, () => new Level());
  let [frames, busyUs, firstUs, lastUs] = [0, 0, 0, 0];
  onBlock = (count) => {
    lastUs = microseconds();
    if (firstUs) frames += count;
    else firstUs = lastUs;
    detector.push(samples, count * microphones);
    busyUs += microseconds() - lastUs;
    levels.forEach((level, channel) => level.add(samples, count * microphones, channel, microphones));
  };
  await sleep(1000 * LISTEN_SECONDS);
  onBlock = undefined;
  detector.flush();

  if (frames === 0) print("fault", "no audio arrives from the port");
  else {
    levels.forEach((level, channel) => print(`microphone ${channel}`, level));
    print("sample rate", `${Math.round((1e6 * (frames + port.lost)) / (lastUs - firstUs))} Hz`);
    print("lost frames", port.lost);
    print("faults", faults);
    print("utterances", utterances);
    print("core in use", `${((100 * busyUs) / (lastUs - firstUs)).toFixed(1)}%`);
  }
  print("free memory while listening", freeMemory());
  detector.close();
}

/** The share of the core with these options, while a rhyme plays, or if there is no speaker is only said to. */
async function shareWith(port: I2S, options: Partial<DetectorOptions>): Promise<Share> {
  const rhyme = new Int16Array(new Resource("rhyme.raw") as unknown as ArrayBuffer);
  const share = new Share({
    sampleRate: SAMPLE_RATE,
    channels: microphones,
    playbackBufferMs: 40,
    ...options,
  });
  let at = 0;
  onBlock = (frames) => {
    const piece = rhyme.subarray(at, (at += frames));
    if (wiring.dataOut !== undefined && port.queued < 2 * BLOCK_FRAMES)
      port.write(new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength));
    if (options.echo) share.detector.playback(piece);
    share.push(samples, frames);
  };
  await sleep(SHARE_MS);
  onBlock = undefined;
  share.detector.close();
  return share;
}

async function beep(port: I2S): Promise<void> {
  const echo = new Echo();
  onBlock = (frames) => echo.add(samples, played, frames, microphones);
  await sleep(QUIET_BEFORE_BEEP_MS);
  port.write(BEEP.buffer);
  await sleep(WAIT_FOR_ECHO_MS);
  onBlock = undefined;
  print("echo", echo.describe(SAMPLE_RATE));
}

async function check(): Promise<void> {
  print("voxedge check", JSON.stringify({ microphones, ...wiring }));
  print("free memory at the start", freeMemory());
  const port = new I2S({
    ...wiring,
    sampleRate: SAMPLE_RATE,
    channels: microphones,
    onReadable(_, waiting) {
      for (; waiting > 0; waiting -= BLOCK_FRAMES) {
        const bytes = this.read(samples.buffer, played.buffer)!;
        onBlock?.(bytes / 2 / microphones);
      }
    },
  });
  port.start();
  await sleep(1000 * SETTLE_SECONDS);
  trace(`Say a few words, with pauses, in the next ${LISTEN_SECONDS} s.\n`);
  await listen(port);
  trace("Keep talking.\n");
  print("core in use with echo", await shareWith(port, { echo: true }));
  print(
    "core in use with phrases",
    await shareWith(port, { phrases: new Phrases(new Resource("toy.phrases")) }),
  );
  if (wiring.dataOut === undefined) print("echo", "not measured, as the wiring has no dataOut");
  else {
    trace("Now keep quiet for the beeps.\n");
    await sleep(1000);
    for (let count = 0; count < BEEPS; count++) await beep(port);
  }
  port.close();
}

check().then(
  () => trace("Done.\n"),
  (error) => print("failed", error),
);
