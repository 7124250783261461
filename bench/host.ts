// The benchmark's table from this computer: speed and accuracy beside the peers.
import { cpus } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import type * as Library from "../device/index.ts";
import { readAudio } from "../host-sim/audio/file.ts";
import { channelOf, interleave, toInt16 } from "../host-sim/audio/stream.ts";
import { ROOT } from "../host-sim/board/cache.ts";
import { runTool } from "../host-sim/board/programs.ts";
import { InputError } from "../host-sim/errors.ts";
import { findLabelled } from "../host-sim/labels/find.ts";
import type { Span } from "../host-sim/labels/span.ts";
import { type Tally, summarise, tally } from "../host-sim/scoring/score.ts";
import { type Peer, SAMPLE_RATE, loadPeers } from "./peers.ts";
import { printTable } from "./table.ts";

/** Labels that are closer than this are one utterance, as they are to the detectors. */
const JOIN_SECONDS = 0.3;
/** Each detector first runs unmeasured for this long, so that compiling it is not counted. */
const WARM_UP_SAMPLES = 10 * SAMPLE_RATE;

interface Entrant {
  name: string;
  channels: 1 | 2;
  detect: Peer;
  tallies: Tally[];
  cpuSeconds: number;
}

/** The built package: the sources, run as they are, would compute in doubles. */
async function loadVoxedge(): Promise<(options: Library.DetectorOptions) => Peer> {
  await runTool("npm", ["run", "-s", "build"], ROOT);
  const { Detector } = (await import(pathToFileURL(join(ROOT, "dist", "index.js")).href)) as typeof Library;
  return (options) => async (samples) => {
    const segments: Span[] = [];
    const detector = new Detector({
      ...options,
      sampleRate: SAMPLE_RATE,
      onSpeechEnd: (span) => segments.push(span),
    });
    detector.push(samples);
    detector.flush();
    return segments;
  };
}

async function loadEntrants(): Promise<Entrant[]> {
  const voxedge = await loadVoxedge();
  const entrant = (name: string, channels: 1 | 2, detect: Peer) => ({
    name,
    channels,
    detect,
    tallies: [],
    cpuSeconds: 0,
  });
  return [
    entrant("voxedge, 2 microphones", 2, voxedge({ channels: 2 })),
    entrant("voxedge, 1 microphone", 1, voxedge({ channels: 1 })),
    ...Object.entries(await loadPeers()).map(([name, peer]) => entrant(name, 1, peer)),
  ];
}

async function hear(entrant: Entrant, samples: Int16Array, labels: readonly Span[]): Promise<void> {
  if (entrant.tallies.length === 0)
    await entrant.detect(Int16Array.from({ length: WARM_UP_SAMPLES }, (_, i) => samples[i % samples.length]));
  const before = process.cpuUsage();
  const segments = await entrant.detect(samples);
  const { user, system } = process.cpuUsage(before);
  entrant.cpuSeconds += (user + system) / 1e6;
  entrant.tallies.push(
    tally(labels, segments, samples.length / entrant.channels / SAMPLE_RATE, JOIN_SECONDS),
  );
}

export async function benchHost(paths: string[]): Promise<void> {
  const labelled = await findLabelled(paths);
  if (labelled.length === 0)
    throw new InputError(`no recording in ${paths.join(", ")} has a label file beside it`);
  const entrants = await loadEntrants();
  for (const { file, labels } of labelled) {
    const { samples, channels } = await readAudio(file, { sampleRate: SAMPLE_RATE });
    const microphones = [0, 1].slice(0, channels).map((channel) => channelOf(samples, channels, channel));
    for (const entrant of entrants.filter((one) => one.channels <= channels))
      await hear(entrant, toInt16(interleave(microphones.slice(0, entrant.channels))), labels);
  }

  const rows = entrants
    .filter(({ tallies }) => tallies.length > 0)
    .map(({ name, tallies, cpuSeconds }) => {
      const { duration, exactPercent, foundPercent, falseAlarms, frameErrorPercent } = summarise(tallies);
      const percents = [exactPercent, foundPercent, frameErrorPercent].map(
        (value) => value?.toFixed(1) ?? "-",
      );
      return [
        name,
        String(tallies.length),
        (duration / cpuSeconds).toFixed(0),
        ...percents,
        String(falseAlarms),
      ];
    });
  printTable(`On one thread of ${cpus()[0]?.model.trim()}, Node ${process.versions.node}`, [
    ["Detector", "Files", "Times real time", "Exact, %", "Found, %", "Time wrong, %", "False alarms"],
    ...rows,
  ]);
}
