import type { f32, i32 } from "../intrinsics.ts";

/** One number for each of the latest frames. It lines up stages that have different delays. */
export class Timeline {
  private readonly values: Float32Array;
  private readonly size: i32;
  private newest: i32 = 0;

  constructor(maxAge: i32) {
    this.size = maxAge + 1;
    this.values = new Float32Array(this.size);
  }

  /** Begins a new frame, and sets the value of the one that is now `age` frames old. */
  push(age: i32, value: f32): void {
    this.newest = (this.newest + 1) % this.size;
    this.values[this.newest] = 0;
    this.set(age, value);
  }

  /** @noinline */
  set(age: i32, value: f32): void {
    this.values[(this.newest + this.size - age) % this.size] = value;
  }

  /** @noinline */
  at(age: i32): f32 {
    return this.values[(this.newest + this.size - age) % this.size];
  }
}
