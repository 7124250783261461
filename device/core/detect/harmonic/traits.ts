import type { i32 } from "../../intrinsics.ts";

/** A fraction of the frequency, per frame. */
export const MOVEMENT_UNIT = 0.0004;

/** What the voice tests need to know of a harmonic structure, frame by frame. */
export class Traits {
  /** How well its F0 explains the image. */
  readonly salienceDb: Float32Array;
  /** The summed contrast of its lines. */
  readonly strengthDb: Uint8Array;
  /** How fast its lines rise or fall together, in MOVEMENT_UNIT. */
  readonly movement: Uint8Array;
  readonly lineCount: Uint8Array;
  /** How many of its lines are followed by one of the next order. */
  readonly neighbours: Uint8Array;
  /** Its part of the contrast of all the lines in the frame. */
  readonly sharePercent: Uint8Array;

  constructor(frames: i32) {
    this.salienceDb = new Float32Array(frames);
    this.strengthDb = new Uint8Array(frames);
    this.movement = new Uint8Array(frames);
    this.lineCount = new Uint8Array(frames);
    this.neighbours = new Uint8Array(frames);
    this.sharePercent = new Uint8Array(frames);
  }

  copy(to: i32, source: Traits, from: i32): void {
    this.salienceDb[to] = source.salienceDb[from];
    this.strengthDb[to] = source.strengthDb[from];
    this.movement[to] = source.movement[from];
    this.lineCount[to] = source.lineCount[from];
    this.neighbours[to] = source.neighbours[from];
    this.sharePercent[to] = source.sharePercent[from];
  }
}
