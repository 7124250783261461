// An application's use of every released type. It is compiled and never run. What the library hands over is only
// read, never built, so that a new field or kind breaks nothing here.
import { Detector } from "voxedge";
import type { DetectorOptions, Fault, FaultKind, Frame, Method, SpeechEnd, SpeechStart, Word } from "voxedge";
import { Listener } from "voxedge/listener";
import { AudioIn, AudioOut, Time, Timer, moddable, simulate } from "voxedge/sim";
import type { Recording, Simulation, SimulationOptions } from "voxedge/sim";

declare function use<T>(...values: T[]): void;

use<Method>("auto", "entropy", "edge", "canceller", "harmonic");
use<FaultKind>("clipping", "no-signal", "primary-dead", "reference-dead", "reference-copy", "swapped");
use<FaultKind>("overrun", "slow-input");

const options: DetectorOptions = {
  sampleRate: 16000,
  channels: 2,
  primary: 0,
  method: "auto",
  sensitivity: 0.5,
  minSpeechMs: 100,
  minSilenceMs: 300,
  maxSpeechMs: Infinity,
  preRollMs: 300,
  words: true,
  pitch: true,
  entropyBins: 100,
  entropyMu: 1,
  edgeUpper: 2,
  edgeLower: -3,
  energyPeakDb: 80,
  energyMinDb: 60,
  cancellerStages: 14,
  cancellerForgetting: 0.9999,
  cancellerMarginDb: 3,
  pitchMinHz: 50,
  pitchMaxHz: 500,
  harmonicMinLines: 3,
  wordGroupK: 0.2,
  wordSplitK: 0.45,
  wordGroupMs: 120,
  wordSplitMs: 20,
  onSpeechStart: ({ start }: SpeechStart) => use<number>(start),
  onSpeechEnd({ start, end, words }: SpeechEnd) {
    use<number>(start, end);
    words.forEach((word: Word) => use<number>(word.start, word.end));
  },
  onAudio: (samples) => use<Int16Array>(samples),
  onFrame: ({ time, speech, energy, pitch }: Frame) => use<number>(time, speech, energy, pitch),
  onFault({ kind, message, time }: Fault) {
    use<[FaultKind, string, number]>([kind, message, time]);
  },
};

for (const detector of [new Detector({ channels: 2 }), new Detector(options)]) {
  use<number>(detector.sampleRate, detector.channels, detector.time);
  detector.muted = !detector.muted;
  detector.push(new Int16Array(320));
  detector.push(new Int16Array(320), 160);
  detector.flush();
  detector.reset();
  detector.close();
}

for (const listener of [new Listener(), new Listener(options)]) {
  use<number>(listener.time);
  listener.muted = !listener.muted;
  listener.start();
  listener.stop();
  listener.close();
}

const recording: Recording = { sampleRate: 16000, channels: 1, samples: new Int16Array(160) };
const wiring: SimulationOptions = {
  sampleRate: 16000,
  blockFrames: 512,
  unevenBlocks: true,
  sharedPort: true,
  echo: 0.5,
};
use<Promise<Simulation>>(simulate("talk.wav"), simulate(new URL("file:talk.wav")));
const board: Simulation = await simulate(recording, wiring);
use<[number, Int16Array, string]>([board.time, board.played, board.traced]);
use<Promise<void>>(board.play(), board.play(1));
board.stall(1);
board.close();

const input = new AudioIn({
  sampleRate: 16000,
  channels: 1,
  bitsPerSample: 16,
  onReadable(byteCount) {
    use<ArrayBuffer | undefined>(this.read(), this.read(byteCount));
    use<number | undefined>(this.read(new Uint8Array(byteCount)));
  },
});
const output = new AudioOut({
  sampleRate: 16000,
  channels: 1,
  bitsPerSample: 16,
  onWritable(byteCount) {
    this.write(new ArrayBuffer(byteCount));
  },
});
output.volume /= 2;
for (const port of [input, output]) {
  use<number>(port.sampleRate, port.channels, port.bitsPerSample);
  use<string>(port.audioType, port.format);
  port.start();
  port.stop();
  port.close();
}

Timer.schedule(Timer.set(Timer.clear, 10, 10), 20, 20);
Timer.clear(Timer.repeat(() => Timer.delay(1), 10));
use<number>(Time.ticks, Time.delta(0), Time.delta(0, 1));

const plugin = moddable();
use<string | undefined>(plugin.name, plugin.enforce, plugin.resolveId("timer"), plugin.load("timer"));
use<object>(plugin.config());
