import { toSample } from "./math.ts";
import type { Removal } from "./removal.ts";
import type { ShortTime } from "./short-time.ts";
import type { f32, i32 } from "../intrinsics.ts";

/** A frame comes out of a line this many frames after it went in: once both windows over it have been analysed. */
export const LINE_DELAY_FRAMES = 3;

/** One signal on its way through the short-time transform. With nothing removed, it comes out as it went in. */
export class StepLine {
  /** Four frames. The newest is at `inputAt`, and the one to come out at `outputAt`. */
  readonly samples: Int16Array;
  inputAt: i32 = 0;
  outputAt: i32 = 0;
  /** The newest frame ends a step, which the owner must now `remove` from or `pass`. */
  stepped = true;
  private readonly hop: i32;
  private readonly owed: Int16Array | null;
  private owing = false;

  /** Unless it `gives` its samples back, it only holds the window. */
  constructor(hop: i32, gives: boolean) {
    this.hop = hop;
    this.samples = new Int16Array(4 * hop);
    this.owed = gives ? new Int16Array(2 * hop) : null;
  }

  /** Makes room for a frame, which the owner then writes at `inputAt`. An `opening` frame begins a step. */
  advance(opening: boolean): void {
    const hop = this.hop;
    const samples = this.samples;
    this.stepped = !this.stepped && !opening;
    this.inputAt = this.stepped ? 3 * hop : 2 * hop;
    this.outputAt = this.stepped ? 0 : 3 * hop;
    if (this.stepped) return;
    if (this.owed === null) {
      for (let i = 0; i < 2 * hop; i++) samples[i] = samples[2 * hop + i];
      return;
    }
    // The last step's second frame has yet to come out, and waits where the next frame but one will go.
    for (let i = 0; i < hop; i++) {
      const waiting = samples[hop + i];
      samples[i] = samples[2 * hop + i];
      samples[hop + i] = samples[3 * hop + i];
      samples[3 * hop + i] = waiting;
    }
  }

  analyse(transform: ShortTime, bins: Int32Array): void {
    transform.analyse(this.samples, 4 * this.hop, 0, bins);
  }

  /** Takes out `removal.removed`, as `Removal.subtract` has it. */
  remove(removal: Removal, left: Int32Array, highGain: f32, work: Int32Array): void {
    removal.subtract(this.samples, this.owed!, left, highGain, work);
    this.owing = true;
  }

  /** Takes nothing out in this step. */
  pass(): void {
    if (!this.owing) return;
    const owed = this.owed!;
    for (let i = 0; i < 2 * this.hop; i++) {
      this.samples[i] = toSample(this.samples[i] - owed[i]);
      owed[i] = 0;
    }
    this.owing = false;
  }
}
