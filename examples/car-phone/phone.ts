import { SAMPLE_RATE, audio, microphones } from "board";
import Resource from "Resource";
import type { SpeechEnd } from "voxedge";
import { Listener } from "voxedge/listener";
import { Phrases } from "voxedge/phrases";

const PATIENCE_MS = 6000;
/** No telephone number has more. */
const MOST_DIGITS = 15;
const DIGITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"];
/** The rules in force until a call awaits its "yes". Then all are, so that a wrong number can be said again. */
const ORDERS = ["call", "dial"];

interface Call {
  number: string;
  /** A name, or each digit. */
  prompts: string[];
}

/** The conversation. */
export class Phone {
  readonly #numbers: Record<string, string>;
  readonly #dial: (number: string) => void;
  readonly #listener: Listener;
  #offered: Call | undefined;
  /** A question is repeated only once, or the phone would keep breaking into talk that is not meant for it. */
  #retried = false;

  constructor(numbers: Record<string, string>, dial: (number: string) => void) {
    this.#numbers = numbers;
    this.#dial = dial;
    this.#listener = new Listener({
      audio,
      sampleRate: SAMPLE_RATE,
      channels: microphones,
      echo: true,
      phrases: new Phrases(new Resource("car.phrases")),
      expecting: ORDERS,
      noSpeechMs: PATIENCE_MS,
      onSpeechStart() {
        if (this.playing) trace("interrupted\n");
        this.stopPlaying();
      },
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
    if (command === "call") {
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
      this.#dial(offered.number);
    } else if (command === "cancel" || this.#retried) {
      this.#turnTo(undefined, ["cancelled"]);
    } else {
      this.#turnTo(offered, ["sorry", "confirm"]);
      this.#retried = true;
    }
  }

  #offer(call: Call): void {
    this.#turnTo(call, ["call", ...call.prompts, "confirm"]);
  }

  /** Says the prompts, and listens for the answer about a call, or else for an order. */
  #turnTo(offered: Call | undefined, prompts: string[]): void {
    [this.#offered, this.#retried] = [offered, false];
    this.#listener.expecting = offered ? null : ORDERS;
    trace(`says: ${prompts.join(" ")}\n`);
    for (const prompt of prompts)
      this.#listener.play(new Int16Array(new Resource(`${prompt}.raw`) as unknown as ArrayBuffer));
  }
}
