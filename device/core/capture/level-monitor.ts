import { FAULT_CLIPPING, FAULT_NO_SIGNAL } from "../events.ts";
import { FRAMES_PER_SECOND } from "../frames.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Channel } from "./channel.ts";

/** A normalised recording touches full scale once; a clipped one does so often. */
const CLIPPED_SAMPLES_IN_FRAME = 2;
const CLIPPED_FRAMES_TO_REPORT = 2.5;
/** Forgets a clipped frame in about five seconds. */
const CLIPPING_DECAY_PER_FRAME = 0.002;
/** Longer than the digital silence that recordings begin with. */
const SILENT_FRAMES_TO_REPORT = 10 * FRAMES_PER_SECOND;

/** Watches the microphone in use for clipping, and for never having given a signal. */
export class LevelMonitor {
  private clippedFrames: f32 = 0;
  private silentFrames: i32 = 0;
  private heard = false;

  /** Returns the FAULT bits that hold now. */
  check(channel: Channel): i32 {
    if (channel.range > 0) this.heard = true;
    if (!this.heard && this.silentFrames < SILENT_FRAMES_TO_REPORT) this.silentFrames++;
    if (this.silentFrames === SILENT_FRAMES_TO_REPORT && !this.heard) return FAULT_NO_SIGNAL;
    const added = channel.clippedSamples >= CLIPPED_SAMPLES_IN_FRAME ? 1 : -CLIPPING_DECAY_PER_FRAME;
    this.clippedFrames = Math.max(this.clippedFrames + added, 0);
    return this.clippedFrames >= CLIPPED_FRAMES_TO_REPORT ? FAULT_CLIPPING : 0;
  }
}
