// The trials that trials.py made, heard by the shipped phone network and searched as the follower has them searched.
import { readFileSync } from "node:fs";
import { GAIN_BANDS, leastPower, sumOf } from "../../device/core/dsp/bands.ts";
import { FIRST_VOICE_BAND } from "../../device/core/dsp/band-levels.ts";
import { BIN_ONE } from "../../device/core/dsp/fft.ts";
import { PHONE_OUTPUTS } from "../../device/core/recognise/phones/list.ts";
import { PHONE_STEP_FRAMES, Phones } from "../../device/core/recognise/phones/phones.ts";
import type { Finding } from "../../device/core/recognise/phrases/finding.ts";
import { Typed } from "../../device/core/recognise/phrases/typed.ts";
import { Settings } from "../../device/core/settings.ts";
import { Signals } from "../../device/core/signals.ts";
import { grammarOf, packSettings } from "../../device/options.ts";
import { Phrases } from "../../device/phrases.ts";
import { compile } from "../../grammar/compile.ts";

/** The bands of a voice, up to 3.9 kHz, stand for the weighted energy. */
const VOICE_BANDS = 21;
/** A pass takes three steps, so on average one is searched this long after its end. */
const AGE_FRAMES = PHONE_STEP_FRAMES;
const SETTINGS = new Settings(packSettings({ channels: 1 }));

interface Made {
  text: string;
  kind: "said" | "near" | "other" | "stray";
  rows: [number, number, number];
}

export interface Trial extends Omit<Made, "rows"> {
  steps: number;
  scores: Int16Array;
  /** Of each half step, from the past on; and how many of them are of the past. */
  levelsDb: number[];
  past: number;
}

export interface Heard {
  text: string;
  margin: number;
}

export class Grammar {
  readonly phrases: string[];
  readonly trials: Trial[];
  private readonly typed = new Typed();
  private readonly signals = new Signals();
  private readonly word: (index: number) => string;

  constructor(kind: Kind, phrases: string[], trials: Trial[]) {
    const rule = `public <${kind}> = (${phrases.join(" | ")})${kind === "lists" ? "+" : ""};`;
    const compiled = new Phrases(compile(`#JSGF V1.0;\ngrammar trial;\n${rule}`, { onWarning() {} }));
    const { bytes, rules, word } = grammarOf(compiled)!;
    this.typed.graph.borrow(bytes, bytes.length, new Uint8Array(rules.length).fill(1), rules.length);
    this.phrases = phrases;
    this.trials = trials;
    this.word = word;
  }

  /** The command that an utterance is taken for. */
  command(trial: Trial): Heard | undefined {
    const { matcher } = this.typed;
    this.follow(trial, () => this.typed.isOver());
    return matcher.finding.isAccepted() ? this.read(matcher.finding) : undefined;
  }

  wakes(trial: Trial): Heard[] {
    const { spotter } = this.typed;
    const wakes: Heard[] = [];
    this.follow(trial, (last) => {
      if (!(last ? spotter.finding.isAccepted() : spotter.settled)) return false;
      wakes.push(this.read(spotter.finding));
      spotter.clear();
      return false;
    });
    return wakes;
  }

  private follow({ steps, scores, levelsDb, past }: Trial, stops: (last: boolean) => boolean): void {
    const { typed, signals } = this;
    typed.tune(SETTINGS);
    typed.loudness.forget();
    typed.spotter.clear();
    typed.matcher.clear();
    for (let step = 0, frame = 0; step < steps; step++) {
      for (; frame < 2 * past + (step + 1) * PHONE_STEP_FRAMES + AGE_FRAMES; frame++) {
        signals.opening = frame === 0;
        signals.energyDb = levelsDb[Math.min((frame + 1) >> 1, levelsDb.length - 1)];
        typed.loudness.push(signals);
      }
      typed.step(scores, step * PHONE_OUTPUTS, AGE_FRAMES);
      if (stops(step === steps - 1)) return;
    }
  }

  private read({ text: { words, count }, margin }: Finding): Heard {
    return { text: Array.from(words.subarray(0, count), this.word).join(" "), margin };
  }
}

export type Kind = "words" | "commands" | "sentences" | "lists" | "wake";

export interface Trials {
  /** Of each phone, in all that is said. */
  shares: number[];
  grammars: Record<Kind, Grammar[]>;
  /** Talk in which any wake is false, unless the text has the phrase. */
  reading: Trial[];
}

/** What is known of the scenes, and their powers by row and band. */
export function readTrials(index: string, powersFile: string): Trials {
  const made: Pick<Trials, "shares"> & {
    grammars: Record<Kind, { phrases: string[]; trials: Made[] }[]>;
    reading: Made[];
  } = JSON.parse(readFileSync(index, "utf8"));
  const all = new Float32Array(Uint8Array.from(readFileSync(powersFile)).buffer);
  const phones = new Phones(true, false);

  function heard({ rows: [first, woken, end], ...rest }: Made): Trial {
    const steps = (end - woken) >> 1;
    const [scores, levelsDb] = [new Int16Array(steps * PHONE_OUTPUTS), [] as number[]];
    phones.forget();
    for (let row = first; row < end; row++) {
      const powers = all.subarray(row * GAIN_BANDS, (row + 1) * GAIN_BANDS);
      levelsDb.push(10 * Math.log10(1 + sumOf(powers, FIRST_VOICE_BAND, VOICE_BANDS)));
      if (row === woken) phones.rewind(0);
      phones.hear(
        powers.map((power, band) => power * BIN_ONE * BIN_ONE + leastPower(band)),
        (row - first) & 1,
      );
      if (phones.run(true))
        scores.set(phones.scores.subarray(0, PHONE_OUTPUTS), ((row - woken) >> 1) * PHONE_OUTPUTS);
    }
    return { ...rest, steps, scores, levelsDb, past: woken - first };
  }

  const grammarsOf = (kind: Kind): Grammar[] =>
    made.grammars[kind].map(({ phrases, trials }) => new Grammar(kind, phrases, trials.map(heard)));
  const kinds = Object.keys(made.grammars) as Kind[];
  return {
    shares: made.shares,
    grammars: Object.fromEntries(kinds.map((kind) => [kind, grammarsOf(kind)])) as Trials["grammars"],
    reading: made.reading.map(heard),
  };
}
