// An interface and its user, which know nothing of the implementers in constructs.ts.
import type { f32, i32 } from "../../../device/core/intrinsics.ts";

export interface Stage {
  readonly delay: i32;
  level: f32;
  used: boolean;
  push(x: f32): void;
  scaled(gain: i32): f32;
}

export function runStage(stage: Stage | null, x: f32): f32 {
  if (stage === null) return -1;
  stage.level = 0.25;
  stage.used = true;
  stage.push(x);
  return stage.scaled(3) + stage.level + stage.delay;
}
