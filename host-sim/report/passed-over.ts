// Why `auto` made no utterance of something, and which flag would have it do so. The reasons are read from its
// verdicts. The flags are not inferred: each is tried, by a detector of its own.
import { FRAMES_PER_SECOND, FRAME_MS, VERDICT_QUIET, VERDICT_SPEECH } from "../../device/core/frames.ts";
import { NUMERIC_OPTIONS } from "../../device/option-table.ts";
import type { Tuning } from "../cli/flags.ts";
import { type Span, roundTime } from "../labels/span.ts";
import { mergeSpans, overlaps } from "../scoring/score.ts";
import { SWEPT_SENSITIVITIES } from "../scoring/sweep.ts";
import type { PassedOver, Reason } from "./data.ts";

/** Frames that are closer than this are one sound, as they are to the segmenter before an utterance opens. */
const JOIN_SECONDS = 0.09;
/** A sound that is no longer than this, and touches an utterance, is only a matter of where its bounds fell. */
const FRINGE_SECONDS = 0.1;

/** What `auto` said of a frame, and what overruled it, if anything did. */
export interface Verdict {
  verdict: number;
  veto?: Reason;
}

/** One option, loosened. If that is what finds a sound, `reason` is why it was passed over. */
export interface Loosening {
  flag: string;
  change: Tuning;
  reason?: Reason;
}

const valueOf = (tuning: Tuning, name: "sensitivity" | "minSpeechMs"): number =>
  tuning[name] ?? Number(NUMERIC_OPTIONS.find((option) => option.name === name)!.default);

/** The most specific first, and then from the mildest on. */
export function looseningsOf(tuning: Tuning, channels: number): Loosening[] {
  const loosenings: Loosening[] = [];
  if (Number.isFinite(tuning.awakeMs))
    loosenings.push({ flag: "no --awake-ms", change: { awakeMs: Infinity }, reason: "asleep" });
  if (Number.isFinite(tuning.minLevelDb))
    loosenings.push({ flag: "no --min-level-db", change: { minLevelDb: -Infinity }, reason: "quiet" });
  if (channels === 2 && tuning.talker === "near")
    loosenings.push({ flag: "--talker any", change: { talker: "any" }, reason: "distant" });
  const minSpeechMs = FRAME_MS * Math.floor(valueOf(tuning, "minSpeechMs") / FRAME_MS / 2);
  if (minSpeechMs > 0) loosenings.push({ flag: `--min-speech-ms ${minSpeechMs}`, change: { minSpeechMs } });
  for (const sensitivity of SWEPT_SENSITIVITIES)
    if (sensitivity > valueOf(tuning, "sensitivity"))
      loosenings.push({ flag: `--sensitivity ${sensitivity}`, change: { sensitivity } });
  return loosenings;
}

/** From a sound's frames that were over the threshold. */
function reasonsIn(frames: readonly Verdict[], tuning: Tuning): Reason[] {
  const sure = frames.some(({ verdict }) => verdict === VERDICT_SPEECH);
  const short = frames.length * FRAME_MS < valueOf(tuning, "minSpeechMs");
  if (!sure) return short ? ["unsure", "short"] : ["unsure"];
  if (short) return ["short"];
  return [frames.find(({ veto }) => veto)?.veto ?? (Number.isFinite(tuning.minLevelDb) ? "quiet" : "short")];
}

/** `verdicts` has an entry for each frame from `from` on. `tried` has what each loosening found. */
export function passedOver(
  { from, verdicts, segments }: { from: number; verdicts: readonly Verdict[]; segments: readonly Span[] },
  tuning: Tuning,
  tried: readonly (Loosening & { segments: readonly Span[] })[],
): PassedOver[] {
  const frameAt = (time: number): number => Math.max(0, Math.round((time - from) * FRAMES_PER_SECOND));
  const timeAt = (frame: number): number => roundTime(from + frame / FRAMES_PER_SECOND);
  const isApart = (span: Span, others: readonly Span[]): boolean =>
    !others.some(({ start, end }) => overlaps(span, { start: start - 1e-3, end: end + 1e-3 }));

  const unused = [...verdicts];
  for (const { start, end } of segments)
    unused.fill({ verdict: VERDICT_QUIET }, frameAt(start), frameAt(end));
  const frames = unused.flatMap(({ verdict }, i) =>
    verdict === VERDICT_QUIET ? [] : { start: timeAt(i), end: timeAt(i + 1) },
  );
  const overThreshold = mergeSpans(frames, JOIN_SECONDS).filter(
    (span) => isApart(span, segments) || span.end - span.start > FRINGE_SECONDS,
  );
  // A distant voice stays under the threshold, so only the detector that hears anyone can point it out.
  const distant = (tried.find(({ reason }) => reason === "distant")?.segments ?? []).filter(
    (span) => span.end > from && span.start < timeAt(verdicts.length) && isApart(span, segments),
  );

  return mergeSpans([...overThreshold, ...distant]).map((span) => {
    const own = unused
      .slice(frameAt(span.start), frameAt(span.end))
      .filter(({ verdict }) => verdict !== VERDICT_QUIET);
    const middle = (span.start + span.end) / 2;
    const remedy = tried.find((trial) =>
      trial.segments.some(({ start, end }) => start <= middle && middle < end),
    );
    const reasons = remedy?.reason ? [remedy.reason] : reasonsIn(own, tuning);
    return { ...span, reasons, flag: remedy?.flag };
  });
}

/** A miss has the reasons of what was passed over within it. If nothing was, the score stayed under the threshold. */
export function explainMisses(
  misses: readonly Span[],
  sounds: readonly PassedOver[],
  tried: readonly (Loosening & { segments: readonly Span[] })[],
): PassedOver[] {
  return misses.map((miss) => {
    const within = <T extends Span>(spans: readonly T[]): T[] => spans.filter((span) => overlaps(span, miss));
    const reasons = [...new Set(within(sounds).flatMap((sound) => sound.reasons))];
    const remedy = tried.find(({ segments }) => within(segments).length > 0);
    return { ...miss, reasons: reasons.length > 0 ? reasons : ["under"], flag: remedy?.flag };
  });
}
