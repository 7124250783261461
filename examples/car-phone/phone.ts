import { SAMPLE_RATE, audio, microphones } from "board";
import Resource from "Resource";
import type { SpeechEnd } from "voxedge";
import { Listener } from "voxedge/listener";
import { Phrases } from "voxedge/phrases";
import type { FarEnd, Line } from "./line.js";

const PATIENCE_MS = 6000;
/** No telephone number has more. */
const MOST_DIGITS = 15;
const DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
/** The rules in force until a call awaits its "yes". A wrong number can then be said again. */
const ORDERS = ["call", "dial"];
const ANSWERS = [...ORDERS, "yes", "cancel"];
/** In a call much is said that is not meant for the phone. The second rule takes what might pass for the first. */
const IN_CALL = ["hang_up", "talk"];
const USUAL_SENSITIVITY = 0.5;
/** A short word has few sounds to be sure by, but right after a question it is likely. */
const ANSWER_SENSITIVITY = 0.55;
/** Over the far end's voice, the echo suppressor takes some of each word. */
const CALL_SENSITIVITY = 0.55;
/** More of the far end's sound than this would only delay the conversation. */
const MOST_QUEUED_MS = 300;
/** The far end is to hear that the car is still there. */
const DENOISE_DB = 15;

interface Call {
  number: string;
  /** A name, or each digit. */
  prompts: string[];
}

/** It gives no line if there is none to be had. */
type Dial = (number: string, farEnd: FarEnd) => Line | undefined;

/** The conversation. */
export class Phone {
  readonly #numbers: Record<string, string>;
  readonly #dial: Dial;
  readonly #listener: Listener;
  #offered: Call | undefined;
  #line: Line | undefined;
  /** A question is repeated only once, or the phone would keep breaking into talk that is not meant for it. */
  #retried = false;

  constructor(numbers: Record<string, string>, dial: Dial) {
    this.#numbers = numbers;
    this.#dial = dial;
    this.#listener = new Listener({
      audio,
      sampleRate: SAMPLE_RATE,
      channels: microphones,
      echo: true,
      denoise: DENOISE_DB,
      autoGain: true,
      phrases: new Phrases(new Resource("car.phrases")),
      expecting: ORDERS,
      noSpeechMs: PATIENCE_MS,
      onSpeechStart: () => {
        if (this.#line) return;
        if (this.#listener.playing) trace("interrupted\n");
        this.#listener.stopPlaying();
      },
      onStream: (samples) => this.#line?.send(samples),
      onSpeechEnd: (end) => this.#obey(end),
      onNoSpeech: () => this.#offered && this.#turnTo(undefined, ["cancelled"]),
    });
  }

  start(): void {
    this.#listener.start();
    this.#turnTo(undefined, ["ready"]);
  }

  #obey({ command, text }: SpeechEnd): void {
    const words = text?.split(" ") ?? [];
    const offered = this.#offered;
    if (this.#line) {
      if (command === "hang_up") this.#hangUp();
    } else if (command === "call") {
      const name = words.find((word) => word in this.#numbers)!;
      this.#offer({ number: this.#numbers[name], prompts: [name] });
    } else if (command === "dial") {
      const digits = words.slice(1).map((word) => String(word === "oh" ? 0 : DIGITS.indexOf(word)));
      if (digits.length > MOST_DIGITS) this.#turnTo(undefined, ["sorry"]);
      else this.#offer({ number: digits.join(""), prompts: digits });
    } else if (!offered) {
      return;
    } else if (command === "yes") {
      this.#turnTo(undefined, ["calling", ...offered.prompts]);
      this.#connect(offered.number);
    } else if (command === "cancel" || this.#retried) {
      this.#turnTo(undefined, ["cancelled"]);
    } else {
      this.#turnTo(offered, ["sorry", "confirm"]);
      this.#retried = true;
    }
  }

  #connect(number: string): void {
    const listener = this.#listener;
    this.#line = this.#dial(number, {
      onSound: (samples) => listener.queuedMs < MOST_QUEUED_MS && listener.play(samples),
      onHangUp: () => this.#hangUp(),
    });
    if (!this.#line) return;
    listener.expecting = IN_CALL;
    listener.commandSensitivity = CALL_SENSITIVITY;
  }

  #hangUp(): void {
    trace("hung up\n");
    this.#line?.hangUp();
    this.#line = undefined;
    this.#listener.stopPlaying();
    this.#turnTo(undefined, ["ready"]);
  }

  #offer(call: Call): void {
    this.#turnTo(call, ["call", ...call.prompts, "confirm"]);
  }

  /** Says the prompts, and listens for the answer about a call, or else for an order. */
  #turnTo(offered: Call | undefined, prompts: string[]): void {
    [this.#offered, this.#retried] = [offered, false];
    this.#listener.expecting = offered ? ANSWERS : ORDERS;
    this.#listener.commandSensitivity = offered ? ANSWER_SENSITIVITY : USUAL_SENSITIVITY;
    trace(`says: ${prompts.join(" ")}\n`);
    for (const prompt of prompts)
      this.#listener.play(new Int16Array(new Resource(`${prompt}.raw`) as unknown as ArrayBuffer));
  }
}
