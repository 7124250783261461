import { SAMPLE_RATE, audio, microphones } from "board";
import Resource from "Resource";
import type { SpeechEnd } from "voxedge";
import type { Commands } from "voxedge/commands";
import { Listener } from "voxedge/listener";
import type { Store } from "./store.js";

const TAKES = 3;
/** This bounds the set, which is in XS's heap twice while it is changed or saved. */
const LONGEST_WORD_MS = 1500;
const PATIENCE_MS = 6000;

/** The conversation. */
export class Phone {
  readonly #names: string[];
  readonly #store: Store;
  readonly #dial: (name: string) => void;
  readonly #commands: Commands;
  readonly #listener: Listener;
  /** "call" has been said; and the name that awaits a "yes". */
  #asked = false;
  #chosen: string | undefined;
  /** A question is repeated only once, or the phone would keep breaking into talk that is not meant for it. */
  #retried = false;

  constructor(names: string[], store: Store, dial: (name: string) => void) {
    this.#names = names;
    this.#store = store;
    this.#dial = dial;
    this.#commands = store.load();
    this.#listener = new Listener({
      audio,
      sampleRate: SAMPLE_RATE,
      channels: microphones,
      echo: true,
      commands: this.#commands,
      maxSpeechMs: LONGEST_WORD_MS,
      noSpeechMs: PATIENCE_MS,
      onSpeechStart: () => this.#interrupt(),
      onSpeechEnd: (end) => (end.taught || this.#lesson ? this.#learn(end) : this.#obey(end.command)),
      onNoSpeech: () => this.#giveUp(),
    });
  }

  start(): void {
    this.#listener.start();
    this.#goOn();
  }

  /** The first word that has yet to be taught. */
  get #lesson(): string | undefined {
    return ["call", "yes", "cancel", ...this.#names].find((word) => this.#commands.takes(word) < TAKES);
  }

  /** Plays the prompts, and then waits for an answer. A take is asked for only then, so that no echo gets into it. */
  #say(...prompts: string[]): void {
    const listener = this.#listener;
    const wait = (): void => listener.teach(this.#lesson ?? null);
    trace(`says: ${prompts.join(" ")}\n`);
    listener.teach(null);
    listener.stopPlaying();
    prompts.forEach((prompt, i) => {
      const samples = new Int16Array(new Resource(`${prompt}.raw`) as unknown as ArrayBuffer);
      listener.play(samples, i === prompts.length - 1 ? wait : undefined);
    });
  }

  #interrupt(): void {
    if (this.#lesson || !this.#listener.playing) return;
    trace("interrupted\n");
    this.#listener.stopPlaying();
  }

  #goOn(...first: string[]): void {
    const lesson = this.#lesson;
    this.#say(...first, ...(lesson ? ["say", lesson] : ["ready"]));
  }

  #learn({ taught, refused }: SpeechEnd): void {
    if (refused) {
      trace(`${refused.message}\n`);
      // Of two takes that differ, either may be the wrong one.
      if (refused.reason === "unlike-takes" && this.#commands.takes(refused.name) === 1)
        this.#commands.forget(refused.name);
      this.#goOn("sorry");
    } else if (taught === null) {
      if (!this.#listener.playing) this.#goOn();
    } else if (taught === this.#lesson) {
      this.#say("again");
    } else {
      // The microphones' port is not served while flash is written.
      this.#listener.stop();
      this.#store.save(this.#commands);
      trace(`learnt ${taught}\n`);
      this.start();
    }
  }

  #obey(command: string | null): void {
    const chosen = this.#chosen;
    if (command === "call") {
      this.#expect(true);
      this.#say("who");
    } else if (!this.#asked) {
      return;
    } else if (command === "cancel") {
      this.#giveUp();
    } else if (command === "yes" && chosen) {
      this.#expect(false);
      this.#say("calling", chosen);
      this.#dial(chosen);
    } else if (command !== null && this.#names.includes(command)) {
      this.#expect(true, command);
      this.#say("call", command, "confirm");
    } else if (this.#retried) {
      this.#giveUp();
    } else {
      this.#retried = true;
      this.#say("sorry", chosen ? "confirm" : "who");
    }
  }

  #expect(asked: boolean, chosen?: string): void {
    [this.#asked, this.#chosen, this.#retried] = [asked, chosen, false];
  }

  /** A lesson is taken up again when someone next speaks. */
  #giveUp(): void {
    this.#listener.teach(null);
    if (this.#asked) this.#say("cancelled");
    this.#expect(false);
  }
}
