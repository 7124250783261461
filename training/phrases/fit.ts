// Fits the constants of device/core/recognise/phrases/tuning.ts by coordinate search. Each threshold lets a stated share of
// other speech through, and the other constants are those under which most phrases are then heard.
import { FRAMES_PER_SECOND } from "../../device/core/frames.ts";
import { PHONE_STEP_FRAMES } from "../../device/core/recognise/phones/phones.ts";
import { SCORE_PER_NAT } from "../../device/core/recognise/phones/scores.ts";
import * as places from "../../device/core/recognise/phrases/tuning.ts";
import { PHRASES_RARITY, PHRASES_TUNING } from "../../device/core/recognise/phrases/weights.ts";
import type { Grammar, Trial, Trials } from "./trials.ts";

/** Of the hardest other speech: words of two to four phones that are none of a grammar's ten, mostly in noise. */
const ACCEPTED_SHARE = 0.25;
/** For one phrase, in unbroken reading. These phrases are everyday words, and a name has far fewer likenesses. */
const FALSE_WAKES_AN_HOUR = 2;
/**
 * Against a command that is missed, what these cost besides: one that is taken for another; other speech, which has set the
 * threshold already; a television, which talks all day; and speech that differs from a command by a word, which is rare.
 */
const WRONG_COST = 0.5;
const OTHER_COST = 0.5;
const STRAY_COST = 1.5;
const NEAR_COST = 0.1;
/** The search runs this far under the last threshold, so that it shows what a lower one would let through. */
const SLACK = 24;
const SUSPECT_SLACK = 40;
/** Each round's strides, as a share of the first. */
const ROUNDS = [1, 1, 0.5, 0.5];
/** A move must gain more than a trial or two could by luck. */
const LEAST_GAIN = 0.001;

type Name = keyof typeof places;
/** Where a constant starts, its first stride, and the least that it may be. */
type Ranges = Partial<Record<Name, [number, number, number]>>;

// They start from the plain logarithm of the odds, with five nats for each cost and ten for each limit. A command may
// slump by more, as the trials say little of that: their worst speakers are left out when the speech is aligned.
const COMMAND_RANGES: Ranges = {
  COMMAND_RARITY_WEIGHT: [16, 4, 0],
  COMMAND_PHONE_GAIN: [54, 8, 0],
  DOUBT_WEIGHT: [0, 6, 0],
  COMMAND_SLUMP: [224, 32, 32],
  DEAREST_STEP: [160, 40, 40],
  REPEAT_COST: [80, 20, 0],
  PART_COST: [80, 48, 0],
  FADING_DB: [6, 2, 1],
  // The trials hardly mind less, but then a real television's words join most numbers.
  BACKGROUND_PHONE_COST: [80, 32, 80],
  DROWN_DB: [10, 2, 1],
  DROWNED_COST: [80, 32, 0],
  // No trial has a second talker, who may well be this much softer than the first.
  FAINT_DB: [6, 2, 6],
  FAINT_COST: [8, 4, 0],
};
const WAKE_RANGES: Ranges = {
  WAKE_RARITY_WEIGHT: [16, 2, 0],
  WAKE_SLUMP: [160, 32, 32],
  MOST_BEFORE_COST: [80, 32, 0],
  MOST_AFTER_COST: [80, 32, 0],
};

/** How well the constants do, at a threshold this far over the one that was in force. */
interface Outcome {
  merit: number;
  margin: number;
  report: string;
}

const mean = (values: number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / (values.length || 1);
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** The least margin that no more than `count` of these reach. */
const passedBy = (margins: number[], count: number): number =>
  (margins.sort((a, b) => b - a)[Math.floor(count)] ?? -1) + 1;

function judgeCommands({ grammars }: Trials): Outcome {
  const kinds = (["words", "commands", "sentences", "lists"] as const).map((name) => ({
    name,
    heard: grammars[name].flatMap((grammar) =>
      grammar.trials.map((trial) => ({ ...trial, got: grammar.command(trial) })),
    ),
  }));
  const others = kinds[0].heard.filter(({ kind }) => kind === "other").map(({ got }) => got?.margin ?? -1);
  const margin = passedBy(others, ACCEPTED_SHARE * others.length);
  const figures = kinds.map(({ name, heard }) => {
    const shareOf = (wanted: string, right: boolean): number =>
      mean(
        heard
          .filter(({ kind }) => kind === wanted)
          .map(({ text, got }) => Number(!!got && got.margin >= margin && (got.text === text) === right)),
      );
    const [right, wrong] = [shareOf("said", true), shareOf("said", false)];
    const [near, other] = [shareOf("near", false), shareOf(name === "words" ? "stray" : "other", false)];
    const otherCost = name === "words" ? STRAY_COST : OTHER_COST;
    return {
      merit: right - WRONG_COST * wrong - NEAR_COST * near - otherCost * other,
      report: `${name} ${percent(right)} right, ${percent(wrong)} wrong, ${percent(near)} near, ${percent(other)} other`,
    };
  });
  return {
    merit: mean(figures.map(({ merit }) => merit)),
    margin,
    report: figures.map(({ report }) => report).join("; "),
  };
}

/** Each grammar with each clip of the reading in which it wakes falsely, even at a threshold this much lower. */
function suspectsOf({ grammars, reading }: Trials, slack: number): [Grammar, Trial][] {
  PHRASES_TUNING[places.WAKE_THRESHOLD] -= slack;
  const suspects = grammars.wake.flatMap((grammar) =>
    reading.flatMap((trial): [Grammar, Trial][] =>
      falseMargins(grammar, trial).length > 0 ? [[grammar, trial]] : [],
    ),
  );
  PHRASES_TUNING[places.WAKE_THRESHOLD] += slack;
  return suspects;
}

const falseMargins = (grammar: Grammar, trial: Trial): number[] =>
  grammar.wakes(trial).flatMap(({ text, margin }) => (trial.text.includes(text) ? [] : [margin]));

function judgeWakes({ grammars: { wake }, reading }: Trials, suspects: [Grammar, Trial][]): Outcome {
  const margins = suspects.flatMap((pair) => falseMargins(...pair));
  const frames = reading.reduce((sum, { steps }) => sum + steps * PHONE_STEP_FRAMES, 0);
  const phraseHours = wake.flatMap(({ phrases }) => phrases).length * (frames / FRAMES_PER_SECOND / 3600);
  const margin = passedBy(margins, FALSE_WAKES_AN_HOUR * phraseHours);
  const woken = wake.flatMap((grammar) =>
    grammar.trials.map((trial) =>
      grammar.wakes(trial).some((got) => got.text === trial.text && got.margin >= margin),
    ),
  );
  const merit = mean(woken.map(Number));
  return { merit, margin, report: `${percent(merit)} woken` };
}

/** Hearing all the reading is slow, so the judge of a round hears only what came near to waking at its start. */
function judgeOfWakes(trials: Trials): () => Outcome {
  const suspects = suspectsOf(trials, SUSPECT_SLACK);
  return () => judgeWakes(trials, suspects);
}

/** One round, with strides of this share of the first. */
function climb(ranges: Ranges, share: number, threshold: Name, judge: () => Outcome): string {
  const tuning = PHRASES_TUNING;
  /** Sets the threshold that goes with the other constants. */
  function settle(): Outcome {
    for (;;) {
      tuning[places[threshold]] -= SLACK;
      const outcome = judge();
      tuning[places[threshold]] += outcome.margin;
      if (outcome.margin > 0 || tuning[places[threshold]] < -tuning[places.DEAREST_STEP]) return outcome;
    }
  }

  let best = settle();
  function moved(place: number, stride: number, least: number): boolean {
    if (tuning[place] + stride < least) return false;
    const before = tuning.slice();
    tuning[place] += stride;
    const outcome = settle();
    const better = outcome.merit > best.merit + LEAST_GAIN;
    if (better) best = outcome;
    else tuning.set(before);
    return better;
  }

  for (const [name, [, first, least]] of Object.entries(ranges)) {
    const place = places[name as Name];
    const stride = [share * first, -share * first].find((one) => moved(place, one, least));
    while (stride && moved(place, stride, least)) continue;
  }
  return `${best.report}, with ${tuning.join(" ")}`;
}

/** The text of weights.ts from its tables on. The fit runs on the core's own, which it leaves changed. */
export function fitSearch(trials: Trials, report: (line: string) => void): string {
  PHRASES_RARITY.set([0, ...trials.shares.map((share) => Math.round(-SCORE_PER_NAT * Math.log(share)))]);
  PHRASES_TUNING.fill(0);
  for (const [name, [start]] of Object.entries({ ...COMMAND_RANGES, ...WAKE_RANGES }))
    PHRASES_TUNING[places[name as Name]] = start;
  for (const share of ROUNDS)
    report(climb(COMMAND_RANGES, share, "COMMAND_THRESHOLD", () => judgeCommands(trials)));
  // A round with no constant to move sets the threshold alone.
  climb({}, 0, "WAKE_THRESHOLD", judgeOfWakes(trials));
  for (const share of ROUNDS) report(climb(WAKE_RANGES, share, "WAKE_THRESHOLD", judgeOfWakes(trials)));
  return [
    `export const PHRASES_RARITY = new Uint8Array([\n  ${PHRASES_RARITY.join(", ")},\n]);`,
    `export const PHRASES_TUNING = new Int16Array([\n  ${PHRASES_TUNING.join(", ")},\n]);\n`,
  ].join("\n");
}
