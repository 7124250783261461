import { Backlog } from "backlog";
import { SAMPLE_RATE, audio, microphones } from "board";
import { bytesOf } from "link";
import Resource from "Resource";
import Timer from "timer";
import type { SpeechEnd, Wake } from "voxedge";
import { Listener } from "voxedge/listener";
import { Phrases } from "voxedge/phrases";
import { type Event, lineOf, Wyoming } from "./wyoming.js";

const BYTES_PER_MS = (2 * SAMPLE_RATE) / 1000;
/** A wake word is known some time after its end, so the request begins with this much of the past. */
const PAST_MS = 400;
/** So much may wait for the network, and so much of the answer for the speaker. */
const BACKLOG_MS = 700;
const QUEUED_MS = 300;
/** The request goes out in pieces of this size, each after a line that is shorter than the second. */
const CHUNK_BYTES = 1280;
const LINE_BYTES = 128;
/** How long the user may take to begin, how long the request may be, and how long a server may keep silent. */
const PATIENCE_MS = 5000;
const LONGEST_REQUEST_MS = 15000;
const SERVER_MS = 15000;
/** An utterance that goes on for this long after the wake word has the request in it. */
const REQUEST_SECONDS = 0.35;
const FORMAT = { rate: SAMPLE_RATE, width: 2, channels: 1 };

type State = "asleep" | "listening" | "transcribing" | "speaking";

/** Sleeps until its name, sends what follows to be transcribed, and speaks the answer. Its name interrupts it at any time. */
export class Assistant {
  readonly #servers: { whisper: string; piper: string };
  readonly #answer: (request: string) => string;
  readonly #listener: Listener;
  readonly #backlog = new Backlog(BACKLOG_MS * BYTES_PER_MS);
  /** It repeats, as the SDK frees a timer that has fired for the last time. */
  readonly #timer = Timer.repeat(() => this.#giveUp("the server is silent"), SERVER_MS);
  #state: State = "asleep";
  #server: Wyoming | undefined;
  /** What is to be sent before the audio, and after it. */
  #opening: Uint8Array[] = [];
  #closing: Uint8Array | undefined;
  #wakeEnd = 0;

  constructor(servers: { whisper: string; piper: string }, answer: (request: string) => string) {
    this.#servers = servers;
    this.#answer = answer;
    this.#listener = new Listener({
      audio,
      sampleRate: SAMPLE_RATE,
      channels: microphones,
      echo: true,
      autoGain: true,
      phrases: new Phrases(new Resource("wake.phrases")),
      minSilenceMs: 600,
      noSpeechMs: PATIENCE_MS,
      onWake: (wake) => this.#wake(wake),
      onStream: (samples) => this.#hear(samples),
      onSpeechEnd: (end) => this.#end(end),
      onNoSpeech: () => this.#state === "listening" && this.#giveUp("nothing was asked"),
    });
    this.#sleep();
  }

  start(): void {
    this.#listener.start();
  }

  #wake({ end }: Wake): void {
    trace(this.#listener.playing ? "interrupted\n" : "awake\n");
    this.#listener.stopPlaying();
    this.#backlog.drop(Math.max(this.#backlog.length - PAST_MS * BYTES_PER_MS, 0));
    this.#wakeEnd = end;
    this.#connect("listening", this.#servers.whisper, [lineOf("transcribe"), lineOf("audio-start", FORMAT)]);
    Timer.schedule(this.#timer);
  }

  #hear(samples: Int16Array): void {
    const backlog = this.#backlog;
    if (this.#state === "speaking") this.#receive();
    if (this.#state === "listening" && this.#listener.time > this.#wakeEnd + LONGEST_REQUEST_MS / 1000)
      this.#finish();
    if (this.#closing) return;
    if (backlog.room < samples.byteLength) {
      if (this.#state === "listening") this.#giveUp("the server is too slow");
      backlog.drop(samples.byteLength);
    }
    backlog.add(bytesOf(samples));
    if (this.#state === "listening" && backlog.length >= CHUNK_BYTES) this.#send();
  }

  #end({ end }: SpeechEnd): void {
    if (this.#state === "listening" && end > this.#wakeEnd + REQUEST_SECONDS) this.#finish();
  }

  #finish(): void {
    this.#state = "transcribing";
    this.#closing = lineOf("audio-stop");
    Timer.schedule(this.#timer, SERVER_MS, SERVER_MS);
    this.#send();
  }

  #connect(state: State, address: string, opening: Uint8Array[]): void {
    this.#sleep();
    this.#state = state;
    this.#opening = opening;
    const server: Wyoming = new Wyoming(address, {
      onWritable: () => this.#send(),
      onReadable: () => this.#receive(),
      onLost: () => {
        // What has been read from it may still hold the end of the answer.
        this.#receive(true);
        if (server === this.#server) this.#giveUp("the server is gone");
      },
    });
    this.#server = server;
    Timer.schedule(this.#timer, SERVER_MS, SERVER_MS);
  }

  #send(): void {
    const [server, backlog, opening] = [this.#server!, this.#backlog, this.#opening];
    while (opening.length > 0 && server.room > 0) {
      const bytes = opening.shift()!;
      if (bytes.length > server.room) opening.unshift(bytes.subarray(server.room));
      server.write(bytes.subarray(0, server.room));
    }
    if (opening.length > 0 || (this.#state !== "listening" && !this.#closing)) return;
    while (backlog.length >= (this.#closing ? 1 : CHUNK_BYTES) && server.room >= LINE_BYTES + CHUNK_BYTES) {
      const chunk = backlog.take(CHUNK_BYTES);
      server.write(lineOf("audio-chunk", FORMAT, chunk.length));
      server.write(chunk);
    }
    if (!this.#closing || backlog.length > 0 || server.room < LINE_BYTES) return;
    server.write(this.#closing);
    this.#closing = undefined;
  }

  /** Takes what the server has sent, as far as the speaker has room or else `all`. */
  #receive(all = false): void {
    const server = this.#server;
    try {
      while (server && server === this.#server && (all || this.#listener.queuedMs < QUEUED_MS)) {
        const next = server.next();
        if (!next) break;
        if (this.#state !== "listening") Timer.schedule(this.#timer, SERVER_MS, SERVER_MS);
        if (!(next instanceof Int16Array)) this.#obey(next);
        else if (this.#state === "speaking") this.#listener.play(next);
      }
    } catch (error) {
      this.#giveUp((error as Error).message);
    }
  }

  #obey({ type, data }: Event): void {
    if (type === "error") throw new Error(String(data.text));
    if (type === "transcript" && this.#state === "transcribing") {
      const request = String(data.text ?? "").trim();
      const text = this.#answer(request);
      trace(`heard: ${request}\nsays: ${text}\n`);
      this.#connect("speaking", this.#servers.piper, [lineOf("synthesize", { text })]);
    } else if (type === "audio-start" && this.#state === "speaking") {
      if (data.width !== 2 || data.channels !== 1) throw new Error("the answer is not 16-bit mono audio");
      this.#listener.playbackRate = data.rate as number;
    } else if (type === "audio-stop" && this.#state === "speaking") this.#sleep();
  }

  #giveUp(reason: string): void {
    trace(`gave up: ${reason}\n`);
    this.#sleep();
  }

  #sleep(): void {
    this.#server?.close();
    this.#server = this.#closing = undefined;
    this.#state = "asleep";
    Timer.schedule(this.#timer);
  }
}
