import { detectOnBoard } from "../../host-sim/board/detect.ts";
import { recordingDetector } from "../support/audio.ts";

const ECHO_FRAMES = 300;
/** Fits the shortest playback queue at the lowest rate. */
const STEP_FRAMES = 64;

/** With `echo`, the primary hears the speaker for the first third of the stream. */
function playedDuring(samples, { channels, primary = 0, echo }) {
  if (!echo) return undefined;
  const length = samples.length / channels;
  return Int16Array.from({ length }, (_, i) =>
    i < length / 3 ? (samples[(i + ECHO_FRAMES) * channels + primary] ?? 0) : 0,
  );
}

/** The segments, frames and faults that the host finds. */
export function detectHere(samples, options) {
  const stream = [];
  const { detector, result } = recordingDetector({
    ...options,
    playbackRate: undefined,
    onStream: (audio) => stream.push(...audio),
  });
  const [played, { channels }] = [playedDuring(samples, options), options];
  for (let at = 0; at < samples.length / channels; at += STEP_FRAMES) {
    if (played) detector.playback(played.subarray(at, at + STEP_FRAMES));
    detector.push(samples.subarray(at * channels, (at + STEP_FRAMES) * channels));
  }
  detector.flush();
  return { ...result, stream };
}

/** The same, from the board. */
export async function detectThere(samples, options, playback = {}) {
  const result = { segments: [], frames: [], faults: [], stream: [] };
  const events = {
    onSpeechStart: ({ start }, startReported) => result.segments.push({ start, startReported, audio: [] }),
    onAudio: (audio) => result.segments.at(-1).audio.push(...audio),
    onStream: (audio) => result.stream.push(...audio),
    onSpeechEnd: (event, endReported) => Object.assign(result.segments.at(-1), event, { endReported }),
    onWake: (wake, reported) => (result.wakes ??= []).push({ ...wake, reported }),
    onFrame: (frame) => result.frames.push(frame),
    onFault: (fault) => result.faults.push(fault),
  };
  await detectOnBoard(samples, options, events, { played: playedDuring(samples, options), ...playback });
  return result;
}
