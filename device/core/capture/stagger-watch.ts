import type { f32, i32 } from "../intrinsics.ts";

/** So many samples of each channel, in a row, are searched for mono audio in each frame. */
const SPAN = 32;
/** Successive steps correlate by this much in a voice, and by −0.5 in the hiss of two microphones. */
const SMOOTH = 0.5;
/** How far the power of steps within pairs and between pairs differs, as a share of their sum. */
const EVEN = 0.06;
const UNEVEN = 0.45;
const UNEVEN_VOTES = 3;
const MONO_VOTES = 20;
const MAX_VOTES = 60;

/**
 * Finds one signal that fills both channels out of step: repeated a sample apart, or dealt to them in turn.
 * A talker in line with two microphones is delayed too, but never bit for bit, nor by exactly half a sample.
 */
export class StaggerWatch {
  /** In this frame, one channel is exactly the other a sample late. */
  repeated = false;
  /** The samples, read in order, have lately been one smooth wave that takes no notice of the channels. */
  mono = false;
  private votes: i32 = 0;

  /** Takes a frame of interleaved samples. */
  push(frame: Int16Array, hop: i32): void {
    this.repeated = this.repeats(frame, hop, 0, 3) || this.repeats(frame, hop, 1, 1);
    let within: f32 = 0;
    let between: f32 = 0;
    let cross: f32 = 0;
    for (let i = 0; i < 2 * SPAN; i += 2) {
      const stepWithin: f32 = frame[i + 1] - frame[i];
      const stepBetween: f32 = frame[i + 2] - frame[i + 1];
      within += stepWithin * stepWithin;
      between += stepBetween * stepBetween;
      cross += stepWithin * stepBetween;
    }
    const power = within + between;
    const unevenness = Math.abs(within - between);
    if (unevenness > UNEVEN * power) this.votes = Math.max(this.votes - UNEVEN_VOTES, 0);
    else if (2 * cross > SMOOTH * power && unevenness < EVEN * power)
      this.votes = Math.min(this.votes + 1, MAX_VOTES);
    this.mono = this.votes >= (this.mono ? 1 : MONO_VOTES);
  }

  /** It takes the whole frame, as two clipped channels agree over parts of one. */
  private repeats(frame: Int16Array, hop: i32, first: i32, distance: i32): boolean {
    for (let i = first; i + distance < 2 * hop; i += 2) if (frame[i] !== frame[i + distance]) return false;
    return true;
  }
}
