// Runs every method over a recording in one pass, and keeps what lies in the part to be shown.
import { FRAMES_PER_SECOND } from "../../device/core/frames.ts";
import { METHODS } from "../../device/option-table.ts";
import { type Microphones, durationOf } from "../audio/microphones.ts";
import { channelOf } from "../audio/stream.ts";
import type { Tuning } from "../cli/flags.ts";
import { createDetector } from "../detection/backend.ts";
import { cleaned } from "../detection/clean.ts";
import { collectEvents } from "../detection/detect.ts";
import { feed } from "../detection/feed.ts";
import { inTermsOfFile } from "../detection/file-faults.ts";
import { InputError } from "../errors.ts";
import type { Label } from "../labels/parse.ts";
import type { Span } from "../labels/span.ts";
import { isMistake } from "../scoring/commands.ts";
import { understand } from "../scoring/meaning.ts";
import { overlaps, tally } from "../scoring/score.ts";
import { figuresOf } from "../scoring/trials.ts";
import type { MethodTrace, ReportData } from "./data.ts";
import { Excerpt } from "./excerpt.ts";
import { explainMisses, looseningsOf, passedOver } from "./passed-over.ts";
import { Probe, QUANTITIES } from "./probe.ts";

/** The page's audio goes no higher than the methods listen. */
const MAX_PAGE_RATE = 16000;
/** Read on past the part that is shown, so that what happens at its end is decided as in the whole. */
const RUN_OUT_SECONDS = 3;

function traceOf(probe: Probe, shown: Span, tuning: Tuning, labels?: Label[]): MethodTrace {
  const { method, found } = probe;
  const frameCount = Math.ceil((shown.end - shown.start) * FRAMES_PER_SECOND - 1e-6);
  const segments = found.segments.filter((segment) => overlaps(segment, shown));
  const wakes = found.wakes?.filter((wake) => overlaps(wake, shown));
  const trace: MethodTrace = {
    method,
    quantity: QUANTITIES[method],
    evidence: probe.evidence.slice(0, frameCount),
    threshold: probe.threshold.slice(0, frameCount),
    sureness: method === "auto" ? probe.sureness.slice(0, frameCount) : undefined,
    segments,
    wakes,
  };
  if (!labels) return trace;
  const clip = <T extends Span>(span: T): T => ({
    ...span,
    start: Math.max(span.start, shown.start),
    end: Math.min(span.end, shown.end),
  });
  const counts = tally(labels.map(clip), segments.map(clip), shown.end);
  const understood = understand(labels.map(clip), { segments, wakes }, tuning);
  const summary = figuresOf([{ tally: { ...counts, duration: shown.end - shown.start }, ...understood }]);
  const { misses, falseAlarms } = counts;
  const mistakes = understood.outcomes?.filter(isMistake);
  return { ...trace, score: { summary, misses, falseAlarms, mistakes, wakes: understood.wakes } };
}

/** Detection always starts at the first sample, so the part shown is what `detect` finds there. */
export async function analyse(
  file: string,
  microphones: Microphones,
  tuning: Tuning,
  wanted: Span,
  allLabels?: Label[],
): Promise<ReportData> {
  const { layout } = microphones;
  const two = layout.channels === 2;
  const firstFrame = Math.round(wanted.start * FRAMES_PER_SECOND);
  const shown = { start: firstFrame / FRAMES_PER_SECOND, end: wanted.end };
  const chosen = tuning.method ?? "auto";
  const others = METHODS.filter((method) => method !== chosen && (two || method !== "canceller"));
  const probes = [chosen, ...others].map((method) => new Probe(layout, tuning, method, firstFrame));
  const trials = looseningsOf(tuning, layout.channels).map((loosening) => {
    const loosened: Tuning = { ...tuning, ...loosening.change, method: "auto" };
    const { events, found } = collectEvents(loosened, {});
    return { ...loosening, segments: found.segments, detector: createDetector(layout, loosened, events) };
  });
  const excerptIf = (wanted: unknown): Excerpt | undefined =>
    wanted ? new Excerpt(shown, layout.sampleRate) : undefined;
  const raw = new Excerpt(shown, layout.sampleRate);
  const clean = excerptIf(two || microphones.played || tuning.denoise);
  const playback = excerptIf(microphones.played);

  async function* probed(): AsyncGenerator<Int16Array> {
    for await (const block of microphones.blocks) {
      const played = microphones.played?.(block);
      for (const probe of probes) probe.push(block, played);
      for (const { detector } of trials) feed(detector, block, played);
      raw.add(channelOf(block, layout.channels, layout.primary));
      playback?.add(played!);
      yield block;
      if (durationOf(microphones) > shown.end + RUN_OUT_SECONDS) break;
    }
    for (const probe of probes) probe.finish();
    for (const { detector } of trials) detector.flush();
  }
  // The probes report the faults.
  const { blocks } = cleaned({ ...microphones, blocks: probed() }, tuning, () => {});
  for await (const block of blocks) clean?.add(block);

  shown.end = Math.min(shown.end, durationOf(microphones));
  if (shown.end <= shown.start) throw new InputError(`holds no audio after ${shown.start} s`);
  const labels = allLabels?.filter(({ start, end }) => end >= shown.start && start <= shown.end);
  const harmonic = probes.find(({ method }) => method === "harmonic")!;
  const sampleRate = Math.min(layout.sampleRate, MAX_PAGE_RATE);
  const methods = probes.map((probe) => {
    const trace = traceOf(probe, shown, tuning, labels);
    if (probe.method !== "auto") return trace;
    const verdicts = probe.verdicts.slice(0, trace.evidence.length);
    const sounds = passedOver({ ...trace, from: shown.start, verdicts }, tuning, trials);
    return {
      ...trace,
      passedOver: sounds,
      missed: trace.score && explainMisses(trace.score.misses, sounds, trials),
    };
  });
  return {
    file,
    description: `${two ? "two microphones" : "one microphone"}, ${microphones.source.sampleRate / 1000} kHz`,
    from: shown.start,
    to: shown.end,
    hop: 1 / FRAMES_PER_SECOND,
    sampleRate,
    audio: {
      raw: await raw.encode(sampleRate),
      cleaned: await clean?.encode(sampleRate),
      playback: await playback?.encode(sampleRate),
    },
    echoDelay: probes[0].echoDelay,
    methods,
    pitch: harmonic.pitch,
    lines: harmonic.lines.lines,
    labels: labels?.map(({ start, end, text }) => ({ start, end, text })),
    faults: probes[0].found.faults
      .filter(({ time }) => time <= shown.end)
      .map((fault) => inTermsOfFile(fault, microphones)),
  };
}
