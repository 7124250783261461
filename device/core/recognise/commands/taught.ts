import { NARROW_RATE } from "../../frames.ts";
import type { Utterances } from "../../segment/utterances.ts";
import type { Settings } from "../../settings.ts";
import type { Signals } from "../../signals.ts";
import type { Phones } from "../phones/phones.ts";
import { BANDS, NARROW_BANDS } from "./format.ts";
import { History } from "./history.ts";
import { CommandMatcher } from "./matcher.ts";
import { Point } from "./point.ts";
import { Printer } from "./printer.ts";
import { Teacher } from "./teacher.ts";

/** All that only taught commands need. */
export class Taught {
  readonly history: History;
  readonly matcher: CommandMatcher;
  readonly teacher: Teacher;
  readonly printer: Printer;
  private readonly point = new Point();

  constructor(settings: Settings, utterances: Utterances, phones: Phones) {
    const bands = settings.sampleRate === NARROW_RATE ? NARROW_BANDS : BANDS;
    this.history = new History(bands, utterances.verdictDelay);
    this.matcher = new CommandMatcher(settings, utterances, this.history, this.point);
    this.teacher = new Teacher(
      utterances,
      this.history,
      this.point,
      this.matcher.ranking,
      this.matcher.judge,
    );
    this.printer = new Printer(phones, this.point);
  }

  push(signals: Signals): void {
    this.history.push(signals);
    this.matcher.push(signals);
    this.teacher.push(signals);
  }
}
