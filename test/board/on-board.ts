import { detectOnBoard } from "../../host-sim/board/detect.ts";

/** What `detect` in ../support/audio.ts gives, from the board. */
export async function detectThere(samples, options, playback = {}) {
  const result = { segments: [], frames: [], faults: [] };
  const events = {
    onSpeechStart: ({ start }, startReported) => result.segments.push({ start, startReported, audio: [] }),
    onAudio: (audio) => result.segments.at(-1).audio.push(...audio),
    onSpeechEnd: (event, endReported) => Object.assign(result.segments.at(-1), event, { endReported }),
    onFrame: (frame) => result.frames.push(frame),
    onFault: (fault) => result.faults.push(fault),
  };
  await detectOnBoard(samples, options, events, playback);
  return result;
}
