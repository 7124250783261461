// The figures of typed phrases and taught commands.
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { flagFor, type Flags, tuningFrom } from "../../host-sim/cli/flags.ts";
import type { Figures } from "../../host-sim/scoring/figures.ts";
import { understand } from "../../host-sim/scoring/meaning.ts";
import { medianMs, tally } from "../../host-sim/scoring/score.ts";
import { figuresOf } from "../../host-sim/scoring/trials.ts";
import { type Corpus, fixed, type Heard, hear, inTurn, voxedge, withEnding } from "./corpus.ts";

const WAKE_SENSITIVITIES = [0.3, 0.5, 0.7];
// prettier-ignore
const NAMED = [
  { set: "typed", audio: "Acted sentences, single words and children's sentences, among other speech" },
  { set: "typed-noisy", audio: "The same in noise" },
  { set: "digits", audio: "Strings of 3 to 10 digits, as a whole" },
  { set: "digits-noisy", audio: "The same in noise" },
  { set: "hesitant", audio: '"Go", a pause of 0.3 to 1.1 s, and a direction' },
  { set: "taught", audio: "Eight people teach 12 words each, thrice; then say them, and others that may differ by tone alone" },
  { set: "taught-noisy", audio: "The same, said in noise at 8 dB" },
  { set: "taught-room", audio: "Said through a measured room" },
  { set: "taught-tv", audio: "Said 15 dB over a television" },
];

/** A recording's own, or else its folder's. */
const grammarOf = (file: string): string =>
  existsSync(withEnding(file, ".jsgf")) ? withEnding(file, ".jsgf") : join(dirname(file), "wake.jsgf");

/** The takes for NAME.wav, in any set, are in taught/NAME. */
const takesOf = (file: string): string => join(dirname(file), "..", "taught", basename(file, ".wav"));

async function figuresFor(runs: { file: string; flags: Flags }[]): Promise<Figures & { heard: Heard[] }> {
  const results = await inTurn(runs, async ({ file, flags }) => {
    const args = Object.entries(flags).flatMap(([name, value]) => [flagFor(name), String(value)]);
    const [heard] = await hear([file], () => args);
    const { labels, segments, duration } = heard;
    return {
      heard,
      tally: tally(labels, segments, duration),
      ...understand(labels, heard, await tuningFrom(flags)),
    };
  });
  return { ...figuresOf(results), heard: results.map(({ heard }) => heard) };
}

export class Recognition {
  readonly #corpus: Corpus;
  readonly #sets = new Map<string, Promise<string>>();

  constructor(corpus: Corpus) {
    this.#corpus = corpus;
  }

  async namingTable(): Promise<string[][]> {
    const rows = await this.#corpus.rowsOf(NAMED, async (files, { set, audio }) => {
      const runs = await inTurn(files, async (file) => ({
        file,
        flags: set.startsWith("taught")
          ? { commands: await this.#taught(file) }
          : { phrases: grammarOf(file) },
      }));
      const figures = await figuresFor(runs);
      const named = figures.heard.flatMap(({ segments }) => segments.filter(({ command }) => command));
      const shares = [
        figures.commandsRightPercent,
        figures.commandsWrongPercent,
        figures.otherSpeechAcceptedPercent,
      ];
      const delayMs = medianMs(named.map(({ end, endReported }) => endReported - end));
      return [`\`${set}\``, audio, ...shares.map((share) => fixed(share)), fixed(delayMs, 0)];
    });
    return [
      ["Set", "Audio", "Right, %", "Wrong, %", "Other speech accepted, %", "Median delay, ms"],
      ...rows,
    ];
  }

  async wakeTable(): Promise<string[][]> {
    const missed = ({ wakesMissedPercent }: Figures): string => fixed(wakesMissedPercent);
    const typed = async (file: string): Promise<Flags> => ({ phrases: grammarOf(file) });
    const taught = async (file: string): Promise<Flags> => {
      const commands = await this.#taught(file);
      return { commands, wakeCommands: (await tuningFrom({ commands })).commands!.names };
    };
    const teachers = this.#corpus.filesOf("taught");
    const chatter = this.#corpus.filesOf("chatter");
    const entries = [
      {
        set: "wake",
        title: "`wake`: seven typed phrases by over 50 people, % missed",
        flagsFor: typed,
        cell: missed,
      },
      { set: "wake-noisy", title: "The same in noise", flagsFor: typed, cell: missed },
      {
        set: "chatter",
        title: "`chatter`: false wakes an hour of unbroken reading, for all seven together",
        flagsFor: typed,
        cell: ({ falseWakesPerHour }: Figures): string => fixed(falseWakesPerHour),
      },
      {
        set: "taught",
        title: "`taught`, with all 12 words as `wakeCommands`: % missed",
        flagsFor: taught,
        cell: missed,
      },
      { set: "taught-noisy", title: "The same in noise", flagsFor: taught, cell: missed },
      {
        set: teachers.length > 0 ? "chatter" : "taught",
        title: "`chatter`: false wakes an hour, for 12 taught words together",
        // Each recording is heard with another person's words.
        flagsFor: (file: string): Promise<Flags> =>
          taught(teachers[(2 * chatter.indexOf(file)) % teachers.length]),
        cell: ({ falseWakesPerHour }: Figures): string => fixed(falseWakesPerHour),
      },
    ];
    const rows = await this.#corpus.rowsOf(entries, async (files, { title, flagsFor, cell }) => {
      const cells = [];
      for (const wakeSensitivity of WAKE_SENSITIVITIES) {
        const runs = await inTurn(files, async (file) => ({
          file,
          flags: { ...(await flagsFor(file)), wakeSensitivity },
        }));
        cells.push(cell(await figuresFor(runs)));
      }
      return [title, ...cells];
    });
    return [["`wakeSensitivity`", ...WAKE_SENSITIVITIES.map(String)], ...rows];
  }

  #taught(file: string): Promise<string> {
    const takes = takesOf(file);
    const out = this.#corpus.scratchFile(".commands");
    if (!this.#sets.has(takes))
      this.#sets.set(
        takes,
        voxedge("teach", out, takes).then(() => out),
      );
    return this.#sets.get(takes)!;
  }
}
