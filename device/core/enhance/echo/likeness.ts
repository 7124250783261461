// However a loudspeaker or another suppressor bends an echo, its harmonics lie where those of the playback do, and a
// talker's do not. That holds where no filter can follow the phases.
import type { f32, i32 } from "../../intrinsics.ts";
import { type PlaybackHistory, TAPS } from "./history.ts";

/** Bins of 25 Hz that lie this far apart reach from the peak of a low voice's harmonic to the trough beside it. */
const REACH = 2;

/** From −1 to 1: how far the spectrum rises and falls over these bins where the newest playback does. Large steps count most. */
export function likeness(bins: Int32Array, history: PlaybackHistory, from: i32, to: i32): f32 {
  const played = history.spectra;
  let agreed: f32 = 0;
  let total: f32 = 1;
  for (let first = from; first < from + REACH; first++) {
    let lastSize: f32 = 0;
    let lastPlayed = 0;
    for (let bin = first; bin < to + REACH; bin += REACH) {
      const re: f32 = bins[2 * bin];
      const im: f32 = bins[2 * bin + 1];
      const size = Math.abs(re) + Math.abs(im);
      const at = history.start + 2 * TAPS * bin;
      const playedSize = Math.abs(played[at]) + Math.abs(played[at + 1]);
      const rise = bin === first ? 0.0 : size - lastSize;
      if (playedSize !== lastPlayed) agreed += playedSize > lastPlayed ? rise : -rise;
      total += Math.abs(rise);
      lastSize = size;
      lastPlayed = playedSize;
    }
  }
  return agreed / total;
}
