// The five properties by which section 1 tells a voice from other harmonic sounds: strict harmony, F0 in range,
// movement that is neither nil nor sharp, a plausible duration, and enough lines.
//
// Departures: the paper gives figures only for the range and the lines, so the others are ours. The tests judge
// a whole syllable, joined across sub-images, as 250 ms is too little to see a duration. Each gives a mark from
// 0 to 1 in place of a yes or no, and the marks scale the syllable's salience: a narrow pass of several tests
// needs stronger lines than a clear one.
import { clamp } from "../dsp/math.ts";
import type { f32, i32 } from "../intrinsics.ts";
import type { Settings } from "../settings.ts";

/** 0 at `fail`, 1 at `pass` and linear between them, whichever is the greater. */
function mark(value: f32, fail: f32, pass: f32): f32 {
  return clamp((value - fail) / (pass - fail), 0, 1);
}

export class VoiceTests {
  frames: i32 = 0;
  private readonly minHz: f32;
  private readonly maxHz: f32;
  private readonly minLines: i32;
  private salienceSum: f32 = 0;
  private shareSum: f32 = 0;
  private hzSum: f32 = 0;
  private movingSum: f32 = 0;
  private mostLines: i32 = 0;
  private lastHz: f32 = 0;

  constructor(settings: Settings) {
    this.minHz = settings.pitchMinHz;
    this.maxHz = settings.pitchMaxHz;
    this.minLines = settings.harmonicMinLines;
  }

  begin(): void {
    this.frames = 0;
    this.salienceSum = 0;
    this.shareSum = 0;
    this.hzSum = 0;
    this.movingSum = 0;
    this.mostLines = 0;
  }

  add(hz: f32, salienceDb: f32, share: f32, lines: i32): void {
    if (this.frames === 1000) return;
    if (this.frames > 0) this.movingSum += mark(Math.abs(hz - this.lastHz) / hz, 0.001, 0.005);
    this.lastHz = hz;
    this.frames++;
    this.salienceSum += salienceDb;
    this.shareSum += share;
    this.hzSum += hz;
    this.mostLines = Math.max(this.mostLines, lines);
  }

  evidence(): f32 {
    const perFrame = 1 / this.frames;
    const hz = this.hzSum * perFrame;
    if (hz < this.minHz || hz > this.maxHz || this.mostLines < this.minLines) return 0;
    return (
      this.salienceSum *
      perFrame *
      mark(this.shareSum * perFrame, 0.3, 0.7) *
      mark(this.movingSum * perFrame, 0.25, 0.6) *
      mark(this.frames, 4, 14) *
      mark(this.frames, 150, 100)
    );
  }
}
