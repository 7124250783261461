// Runs every method over a recording in one pass, and keeps what lies in the part to be shown.
import { FRAMES_PER_SECOND } from "../../device/core/frames.ts";
import { METHODS } from "../../device/options.ts";
import { type Microphones, durationOf } from "../audio/microphones.ts";
import { resample } from "../audio/resample.ts";
import { type AudioStream, channelOf, joinBlocks, toInt16 } from "../audio/stream.ts";
import { littleEndianBytes } from "../audio/wav-writer.ts";
import type { Tuning } from "../cli/flags.ts";
import { cleaned } from "../detection/clean.ts";
import { InputError } from "../errors.ts";
import type { Label } from "../labels/parse.ts";
import type { Span } from "../labels/span.ts";
import { summarise, tally } from "../scoring/score.ts";
import type { MethodTrace, ReportData } from "./data.ts";
import { Probe, QUANTITIES } from "./probe.ts";

/** The page's audio goes no higher than the methods listen. */
const MAX_PAGE_RATE = 16000;
/** Read on past the part that is shown, so that what happens at its end is decided as in the whole. */
const RUN_OUT_SECONDS = 3;

/** Keeps the samples of a mono stream that lie within a span. */
class Excerpt {
  readonly #blocks: Float32Array[] = [];
  readonly #span: Span;
  readonly #sampleRate: number;
  #position = 0;

  constructor(span: Span, sampleRate: number) {
    this.#span = span;
    this.#sampleRate = sampleRate;
  }

  add(block: Float32Array): void {
    const index = (seconds: number): number =>
      Math.max(0, Math.round(seconds * this.#sampleRate) - this.#position);
    const kept = block.slice(index(this.#span.start), index(this.#span.end));
    if (kept.length > 0) this.#blocks.push(kept);
    this.#position += block.length;
  }

  async encode(sampleRate: number): Promise<string> {
    const kept = this.#blocks;
    const blocks = async function* (): AudioStream["blocks"] {
      yield* kept;
    };
    const converted: Int16Array[] = [];
    for await (const block of resample(
      { sampleRate: this.#sampleRate, channels: 1, blocks: blocks() },
      sampleRate,
    ).blocks)
      converted.push(toInt16(block));
    return littleEndianBytes(joinBlocks(Int16Array, converted)).toString("base64");
  }
}

function traceOf({ method, evidence, threshold, found }: Probe, shown: Span, labels?: Label[]): MethodTrace {
  const frameCount = Math.ceil((shown.end - shown.start) * FRAMES_PER_SECOND - 1e-6);
  const segments = found.segments.filter(({ start, end }) => end > shown.start && start < shown.end);
  const trace: MethodTrace = {
    method,
    quantity: QUANTITIES[method],
    evidence: evidence.slice(0, frameCount),
    threshold: threshold.slice(0, frameCount),
    segments,
  };
  if (!labels) return trace;
  const clip = <T extends Span>(span: T): T => ({
    ...span,
    start: Math.max(span.start, shown.start),
    end: Math.min(span.end, shown.end),
  });
  const counts = tally(labels.map(clip), segments.map(clip), shown.end);
  const summary = summarise([{ ...counts, duration: shown.end - shown.start }]);
  return { ...trace, score: { summary, misses: counts.misses, falseAlarms: counts.falseAlarms } };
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
  const [raw, clean] = [0, 1].map(() => new Excerpt(shown, layout.sampleRate));

  async function* probed(): AsyncGenerator<Int16Array> {
    for await (const block of microphones.blocks) {
      for (const probe of probes) probe.push(block);
      raw.add(channelOf(block, layout.channels, layout.primary));
      yield block;
      if (durationOf(microphones) > shown.end + RUN_OUT_SECONDS) break;
    }
    for (const probe of probes) probe.finish();
  }
  for await (const block of cleaned({ layout, blocks: probed() }, tuning).blocks) if (two) clean.add(block);

  shown.end = Math.min(shown.end, durationOf(microphones));
  if (shown.end <= shown.start) throw new InputError(`holds no audio after ${shown.start} s`);
  const labels = allLabels?.filter(({ start, end }) => end >= shown.start && start <= shown.end);
  const harmonic = probes.find(({ method }) => method === "harmonic")!;
  const sampleRate = Math.min(layout.sampleRate, MAX_PAGE_RATE);
  return {
    file,
    description: `${two ? "two microphones" : "one microphone"}, ${microphones.source.sampleRate / 1000} kHz`,
    from: shown.start,
    to: shown.end,
    hop: 1 / FRAMES_PER_SECOND,
    sampleRate,
    audio: { raw: await raw.encode(sampleRate), cleaned: two ? await clean.encode(sampleRate) : undefined },
    methods: probes.map((probe) => traceOf(probe, shown, labels)),
    pitch: harmonic.pitch,
    lines: harmonic.lines.lines,
    labels: labels?.map(({ start, end, text }) => ({ start, end, text })),
    faults: probes[0].found.faults.filter(({ time }) => time <= shown.end),
  };
}
