// The dialogue that asks for a command's takes.
import type { SpeechEnd } from "voxedge";
import { Commands } from "voxedge/commands";
import { notify, show } from "./dom.ts";
import type { Ear } from "./ear.ts";
import { split } from "./records.ts";
import type { Store } from "./storage.ts";
import { takeTurn, turnIsFree } from "./turn.ts";

const TAKES = 3;
const OCCUPIED = "Another tab is teaching. Finish or cancel there first.";

export class Teacher {
  /** What was last said, apart from the request for a take. */
  remark = "";
  readonly #store: Store;
  /** It has no ear until the microphone is open, and it is this tab's turn. */
  #lesson: { name: string; over: AbortController; ear?: Ear } | undefined;

  constructor(store: Store) {
    this.#store = store;
  }

  /** The command that is being taught. */
  get name(): string | undefined {
    return this.#lesson?.name;
  }

  async begin(name: string, opening: Promise<Ear | undefined>): Promise<void> {
    const over = new AbortController();
    this.#lesson = { name, over };
    this.say("");
    const ear = await opening;
    // A lesson that was cancelled while the microphone opened must not take the turn of the one after it.
    const mayTeach = ear && !over.signal.aborted && (await takeTurn(over.signal));
    if (over.signal.aborted) return;
    if (!ear) return this.end();
    if (!mayTeach) {
      this.end();
      notify("turn", OCCUPIED);
      await turnIsFree();
      return notify("turn", "");
    }
    this.#lesson = { name, over, ear };
    ear.teach(name);
    this.say("");
  }

  end(remark = ""): void {
    this.#lesson?.ear?.teach(null);
    this.#lesson?.over.abort();
    this.#lesson = undefined;
    this.say(remark);
  }

  /** For an utterance that was a take. */
  onTake({ refused }: SpeechEnd): void {
    const { name, ear } = this.#lesson!;
    if (refused) {
      const remark = `Not kept: ${refused.message}.`;
      return refused.reason === "full" ? this.end(remark) : this.say(remark);
    }
    this.#store.put(name, split(ear!.commands.save()).get(name)!);
    if (ear!.commands.takes(name) >= TAKES) this.end(`“${name}” is learnt. Say it while the page listens.`);
  }

  /** Replaces the remark, and asks for the take that is due, if any is. */
  say(remark: string): void {
    const { name, ear } = this.#lesson ?? {};
    const request = ear ? `Say “${name}”: take ${new Commands(this.#store.saved).takes(name!) + 1}.` : "";
    this.remark = remark;
    show("teach", this.#lesson ? "Cancel" : "Teach");
    show("prompt", `${remark} ${request}`.trim());
  }
}
