// The figures of where speech starts and ends: of the default method, the papers' methods and other detectors.
import { basename } from "node:path";
import { readAudio } from "../../host-sim/audio/file.ts";
import { channelOf, toInt16 } from "../../host-sim/audio/stream.ts";
import { rate, summarise, type Tally, tally } from "../../host-sim/scoring/score.ts";
import { areaUnderCurve, DEFAULT_THRESHOLD, tallyOf, tuned, utterancesOf } from "../compare.ts";
import { loadPeers, type Peer, SAMPLE_RATE } from "../peers.ts";
import { type Corpus, fixed, type Heard, hear, inTurn, labelsOf, playbackFlags } from "./corpus.ts";

const NEAR = ["--talker", "near"];
const ONE = ["--channels", "1"];

// prettier-ignore
const SCENES = [
  { set: "waiting", audio: "Words and sentences 2 to 40 s apart, at 25 and 10 dB, among barks, horns and coughs" },
  { set: "changes", audio: "0.7 to 4 s after the noise falls by 30 dB or rises by 25, or under a gain control" },
  { set: "commands", audio: "Words a second apart in a car, a road, music and babble, at 10, 5 and 0 dB" },
  { set: "two-mic", audio: 'A simulated cabin with a radio, at 5, 0 and −5 dB; two microphones, `talker: "near"`', flags: NEAR },
  { set: "rooms", audio: "Six measured pairs of microphones, 2 to 17 cm apart; the talker up to 1.4 m away" },
  { set: "rooms", audio: "The same, the primary alone", flags: ONE },
  { set: "people", audio: "A talker close to two microphones, and others further off" },
  { set: "echo", audio: "Real devices' echo, as loud as the talker or 10 dB louder, with nothing learnt" },
  { set: "echo-alone", audio: "That echo alone" },
];

const talliesOf = (heard: Heard[]): Tally[] =>
  heard.map(({ labels, segments, duration }) => tally(labels, segments, duration));

export async function sceneTable(corpus: Corpus): Promise<string[][]> {
  const rows = await corpus.rowsOf(SCENES, async (files, { set, audio, flags = [] }) => {
    const all = summarise(talliesOf(await hear(files, (file) => [...flags, ...playbackFlags(file)])));
    const spoken = [all.utterances > 0 ? all.exactPercent : null, rate(100, all.misses, all.utterances)];
    return [
      `\`${set}\``,
      audio,
      String(all.utterances),
      ...spoken.map((value) => fixed(value)),
      fixed(all.falseAlarmsPerHour, 0),
    ];
  });
  return [["Set", "Audio", "Utterances", "Exact, %", "Missed, %", "False alarms an hour"], ...rows];
}

/** The recordings of `voices` are named for their kind of voice. */
export async function voiceTable(corpus: Corpus): Promise<string[][]> {
  const heard = await hear(corpus.filesOf("voices"));
  const kinds = [...new Set(heard.map(({ file }) => basename(file, ".wav")))];
  const cells = kinds.map((kind) => {
    const { misses, utterances } = summarise(
      talliesOf(heard.filter(({ file }) => basename(file, ".wav") === kind)),
    );
    return fixed(rate(100, utterances - misses, utterances));
  });
  return [["`voices`, at 22 dB", ...kinds], ...(kinds.length > 0 ? [["Heard, %", ...cells]] : [])];
}

/** What a detector made of a set. */
interface Outcome {
  tallies: Tally[];
  auc: number | null;
}

const exact = ({ tallies }: Outcome): string => fixed(summarise(tallies).exactPercent);
const ranked = ({ tallies, auc }: Outcome): string =>
  `${fixed(auc, 3)}; ${fixed(summarise(tallies).frameErrorPercent)}`;

const COMPARED = [
  {
    set: "waiting",
    title: "exact; missed; an hour",
    cell(outcome: Outcome): string {
      const { misses, utterances, falseAlarmsPerHour } = summarise(outcome.tallies);
      return `${exact(outcome)}; ${fixed(rate(100, misses, utterances))}; ${fixed(falseAlarmsPerHour, 0)}`;
    },
  },
  {
    set: "commands",
    title: "exact; median ms off at the start and end",
    cell(outcome: Outcome): string {
      const { startErrorMs, endErrorMs } = summarise(outcome.tallies);
      return `${exact(outcome)}; ${startErrorMs}, ${endErrorMs}`;
    },
  },
  { set: "two-mic", title: "exact", cell: exact, flags: NEAR },
  { set: "natural", title: "AUC; % of time wrong", cell: ranked, flags: ["--frames"] },
  { set: "talk", title: "the same", cell: ranked, flags: ["--frames"] },
  {
    set: "nonspeech",
    title: "% of clips that trigger it",
    cell: ({ tallies }: Outcome): string =>
      fixed(rate(100, tallies.filter(({ falseAlarms }) => falseAlarms.length > 0).length, tallies.length)),
  },
];

async function methodOn(files: string[], flags: string[]): Promise<Outcome> {
  const heard = (await hear(files, () => flags)).map((one) => ({
    ...one,
    scores: one.frames?.speech ?? [],
    hopSeconds: one.frames?.hop ?? 1,
  }));
  return { tallies: heard.map(tallyOf), auc: areaUnderCurve(heard) };
}

async function peerOn(files: string[], peer: Peer): Promise<Outcome> {
  const heard = [];
  for (const file of files) {
    const { samples, channels } = await readAudio(file, { sampleRate: SAMPLE_RATE });
    const own = { labels: await labelsOf(file), duration: samples.length / channels / SAMPLE_RATE };
    const frames = {
      scores: await peer.score(toInt16(channelOf(samples, channels, 0))),
      hopSeconds: peer.hop / SAMPLE_RATE,
    };
    heard.push({ ...own, ...frames, segments: utterancesOf(frames, DEFAULT_THRESHOLD, peer.hysteresis) });
  }
  return {
    tallies: tuned(heard, peer.hysteresis)?.tallies ?? heard.map(tallyOf),
    auc: areaUnderCurve(heard),
  };
}

export async function detectorTable(corpus: Corpus): Promise<string[][]> {
  const columns = COMPARED.filter(({ set }) => corpus.filesOf(set).length > 0);
  const rows = await inTurn(["auto", "entropy", "edge", "harmonic", "canceller"], async (method) => {
    const cells = [];
    for (const { set, cell, flags = [] } of columns)
      cells.push(
        method === "canceller" && set !== "two-mic"
          ? ""
          : cell(await methodOn(corpus.filesOf(set), ["--method", method, ...flags])),
      );
    return [`\`${method}\``, ...cells];
  });
  for (const peer of columns.length > 0 ? await loadPeers() : []) {
    const cells = [];
    for (const { set, cell } of columns) cells.push(cell(await peerOn(corpus.filesOf(set), peer)));
    rows.push([peer.name, ...cells]);
  }
  return [
    ["Detector", ...columns.map(({ set, title }) => `\`${set}\`: ${title}`)],
    ...(columns.length > 0 ? rows : []),
  ];
}
