import { Decimator } from "../dsp/decimator.ts";
import { Interpolator } from "../dsp/interpolator.ts";
import { SINC_REACH } from "../dsp/sinc.ts";
import { NARROW_HOP, WIDE_HOP } from "../frames.ts";
import { type i32, quotient } from "../intrinsics.ts";

/** How late the narrow signal is, in input samples. */
export function narrowDelay(hop: i32): i32 {
  const wideFactor = quotient(hop, WIDE_HOP);
  return SINC_REACH * wideFactor * (wideFactor > 1 ? 3 : 2);
}

/** Brings one channel from any input rate to the two rates of analysis. */
export class RateLadder {
  private readonly toWide: Decimator | null;
  private readonly toNarrow: Decimator | null;
  private readonly fromNarrow: Interpolator | null;
  private input: Float32Array | null = null;

  constructor(hop: i32, wantsWide: boolean) {
    const wideFactor = quotient(hop, WIDE_HOP);
    this.toWide = wideFactor > 1 ? new Decimator(wideFactor, WIDE_HOP) : null;
    this.toNarrow = hop > NARROW_HOP ? new Decimator(2, NARROW_HOP) : null;
    this.fromNarrow = hop === NARROW_HOP && wantsWide ? new Interpolator(2, NARROW_HOP) : null;
  }

  push(samples: Float32Array): void {
    this.input = samples;
    if (this.toWide !== null) this.toWide.push(samples);
    if (this.fromNarrow !== null) this.fromNarrow.push(samples, 0);
    if (this.toNarrow !== null) this.toNarrow.push(this.wide());
  }

  /** The last frame at 16 kHz. */
  wide(): Float32Array {
    if (this.toWide !== null) return this.toWide.output;
    return this.fromNarrow !== null ? this.fromNarrow.output : this.input!;
  }

  /** The last frame at 8 kHz. */
  narrow(): Float32Array {
    return this.toNarrow !== null ? this.toNarrow.output : this.input!;
  }
}
