// Step 4 (section 4): lines that move together are grouped into a harmonic structure and given their orders.
// A kernel is found in one frame and extended backward and forward, taking in lines and dropping them.
//
// Departures: the kernel starts where the lines are most harmonic, not where they are most numerous, which in
// noise is anywhere. Orders are given at once, so "moving harmonically" can mean agreeing on F0; the paper's
// vote of rising against falling lines cannot tell anything from a level pitch. F0 is sought up to an octave
// above a voice's, so that a bell or a cockerel is seen for what it is and not as a voice's even harmonics.
import { clampInt, round } from "../../dsp/math.ts";
import { type f32, type i32, quotient, toInt } from "../../intrinsics.ts";
import { binAt, type Lines, MAX_CROSSINGS, MAX_LINES, POSITION_HZ, SLOPE_POSITIONS } from "./lines.ts";
import { Salience } from "./salience.ts";
import { BINS, DOTS_PER_DB, SUB_IMAGE_FRAMES } from "./sub-image.ts";
import { MOVEMENT_UNIT, Traits } from "./traits.ts";

const LOWEST_HZ = 48.0;
const HIGHEST_HZ = 1000.0;
/** This many of a frame's lines, the first traced and so the strongest, suggest an F0 for each order. */
const SUGGESTING_LINES = 3;
const MAX_SUGGESTED_ORDER = 7;
/** The paper's kernel has four lines. Noise often leaves fewer, so the count is left to the voice tests. */
const MIN_KERNEL_SALIENCE_DB = 12.0;
const MIN_KERNEL_LINES = 2;
/** In place of rule 3.3: a vowel's last frames may show one line, and the contour trims what is too faint. */
const MIN_EXTENSION_SALIENCE_DB = 1.0;
/** A line belongs if it lies this near a multiple of F0: a fixed part, a part that grows with it, and a cap. */
const TOLERANCE_HZ = 10.0;
const TOLERANCE_OF_LINE = 0.012;
const TOLERANCE_OF_F0 = 0.2;
/** The largest change of F0 from one frame to the next. */
const MAX_STEP = 0.1;
/** A kernel must beat by this factor a structure that already crosses its frame. */
const RIVAL_MARGIN = 1.25;
/** A vowel's lines are strongest in its first formant, so a line counts for less the higher it lies. */
const WEIGHTLESS_HZ = 2000.0;
/** One bit for each order must fit an integer. */
const MAX_ORDER = 30;
/** These two bound the work on one sub-image. */
const MAX_VOTES = 4;
const MAX_KERNELS = 8;

function toByte(value: f32): i32 {
  return clampInt(round(value), 0, 255);
}

export class Structures {
  /** The structure in hand spans these frames, and the arrays describe each of them. */
  firstFrame: i32 = 0;
  lastFrame: i32 = 0;
  /** Σ N² and Σ N·y over its lines, of order N and frequency y: all that equation 6 needs of them. */
  readonly orderSquares = new Float32Array(SUB_IMAGE_FRAMES);
  readonly orderHz = new Float32Array(SUB_IMAGE_FRAMES);
  readonly traits = new Traits(SUB_IMAGE_FRAMES);
  /** Each line's harmonic order in it, or 0. */
  readonly order = new Uint8Array(MAX_LINES);

  private readonly salience = new Salience();
  private readonly kernelPosition = new Int16Array(SUB_IMAGE_FRAMES);
  private readonly kernelSalienceDb = new Uint8Array(SUB_IMAGE_FRAMES);
  private kernelsLeft: i32 = 0;

  /** Rules 1 and 2, for the whole sub-image. */
  findKernels(dots: Int8Array, lines: Lines): void {
    this.kernelsLeft = MAX_KERNELS;
    this.kernelSalienceDb.fill(0, 0, SUB_IMAGE_FRAMES);
    for (let frame = 1; frame < SUB_IMAGE_FRAMES - 1; frame += 2) {
      if (lines.crossings[frame] < MIN_KERNEL_LINES) continue;
      let bestHz: f32 = 0;
      let bestDb: f32 = 0;
      const suggesting = Math.min(lines.crossings[frame], SUGGESTING_LINES);
      for (let k = 0; k < suggesting; k++) {
        const lineHz = lines.position[frame * MAX_CROSSINGS + k] * POSITION_HZ;
        for (let order = 1; order <= MAX_SUGGESTED_ORDER; order++) {
          const hz = lineHz / order;
          if (hz < LOWEST_HZ) break;
          if (hz > HIGHEST_HZ) continue;
          const salienceDb = this.salience.measure(dots, frame, hz);
          if (salienceDb > bestDb) {
            bestDb = salienceDb;
            bestHz = hz;
          }
        }
      }
      this.kernelPosition[frame] = toInt(bestHz * (1 / POSITION_HZ));
      this.kernelSalienceDb[frame] = toByte(bestDb);
    }
  }

  /** Rules 3 and 4: extends the best kernel that is left into a structure. False when there is none. */
  next(dots: Int8Array, lines: Lines): boolean {
    const kernelSalienceDb = this.kernelSalienceDb;
    while (this.kernelsLeft > 0) {
      this.kernelsLeft--;
      let start = 0;
      for (let frame = 1; frame < SUB_IMAGE_FRAMES; frame++) {
        if (kernelSalienceDb[frame] > kernelSalienceDb[start]) start = frame;
      }
      if (kernelSalienceDb[start] < MIN_KERNEL_SALIENCE_DB) return false;
      kernelSalienceDb[start] = 0;

      this.order.fill(0, 0, MAX_LINES);
      this.gather(dots, lines, start, this.kernelPosition[start] * POSITION_HZ);
      if (this.traits.lineCount[start] < MIN_KERNEL_LINES) continue;
      const hz = this.orderHz[start] / this.orderSquares[start];
      this.firstFrame = this.extend(dots, lines, start, -1);
      this.gather(dots, lines, start, hz);
      if (this.traits.lineCount[start] === 0) continue;
      this.lastFrame = this.extend(dots, lines, start, 1);
      // The paper's kernel holds for three frames.
      if (this.lastFrame - this.firstFrame < 2) continue;

      for (let frame = this.firstFrame; frame <= this.lastFrame; frame++) {
        if (kernelSalienceDb[frame] < RIVAL_MARGIN * this.traits.salienceDb[frame])
          kernelSalienceDb[frame] = 0;
      }
      return true;
    }
    return false;
  }

  /** Gives the last frame that the structure reaches in one direction. */
  private extend(dots: Int8Array, lines: Lines, from: i32, direction: i32): i32 {
    let frame = from;
    while (frame + direction >= 0 && frame + direction < SUB_IMAGE_FRAMES) {
      const next = frame + direction;
      const hz = this.follow(dots, lines, next, this.orderHz[frame] / this.orderSquares[frame]);
      if (hz === 0) break;
      this.gather(dots, lines, next, hz);
      if (this.traits.lineCount[next] === 0) break;
      frame = next;
    }
    return frame;
  }

  /** Rules 3.2 to 3.4: of the F0s that the kernel's lines lead to, the best supported, or 0 if none is. */
  private follow(dots: Int8Array, lines: Lines, frame: i32, previousHz: f32): f32 {
    let bestHz: f32 = 0;
    let bestDb: f32 = MIN_EXTENSION_SALIENCE_DB;
    let votes = 0;
    const first = frame * MAX_CROSSINGS;
    for (let entry = first; entry < first + lines.crossings[frame] && votes < MAX_VOTES; entry++) {
      const order: i32 = this.order[lines.line[entry]];
      if (order === 0) continue;
      const hz = (lines.position[entry] * POSITION_HZ) / order;
      if (Math.abs(hz - previousHz) > MAX_STEP * previousHz) continue;
      votes++;
      const salienceDb = this.salience.measure(dots, frame, hz);
      if (salienceDb > bestDb) {
        bestDb = salienceDb;
        bestHz = hz;
      }
    }
    return bestHz;
  }

  /** Rule 3.1: the lines that lie on multiples of `hz` join the kernel, and the others leave it. */
  private gather(dots: Int8Array, lines: Lines, frame: i32, hz: f32): void {
    const perHz = 1 / hz;
    const widest = TOLERANCE_OF_F0 * hz;
    let squares = 0;
    let products: f32 = 0;
    let count = 0;
    let orders = 0;
    let inside = 0;
    let all = 0;
    let slopes = 0;
    let positions = 0;
    const first = frame * MAX_CROSSINGS;
    for (let entry = first; entry < first + lines.crossings[frame]; entry++) {
      const lineHz = lines.position[entry] * POSITION_HZ;
      const strength = Math.max(dots[frame * BINS + binAt(lines.position[entry])], 1);
      let order = toInt(lineHz * perHz + 0.5);
      const tolerance = Math.min(TOLERANCE_HZ + TOLERANCE_OF_LINE * lineHz, widest);
      if (order > MAX_ORDER || Math.abs(lineHz - order * hz) > tolerance) order = 0;
      this.order[lines.line[entry]] = order;
      all += strength;
      if (order === 0) continue;
      squares += order * order;
      products += order * lineHz;
      count++;
      orders |= 1 << order;
      inside += strength;
      slopes += strength * lines.slope[entry];
      positions += strength * lines.position[entry];
    }
    const traits = this.traits;
    this.orderSquares[frame] = squares;
    this.orderHz[frame] = products;
    traits.lineCount[frame] = count;
    if (count === 0) return;
    let neighbours = 0;
    for (let pairs = orders & (orders >> 1); pairs !== 0; pairs &= pairs - 1) neighbours++;
    traits.neighbours[frame] = neighbours;
    traits.sharePercent[frame] = quotient(100 * inside, all);
    traits.strengthDb[frame] = toByte(
      (inside - positions * (POSITION_HZ / WEIGHTLESS_HZ)) * (1 / DOTS_PER_DB),
    );
    traits.movement[frame] = toByte((Math.abs(slopes) * (SLOPE_POSITIONS / MOVEMENT_UNIT)) / positions);
    traits.salienceDb[frame] = Math.max(
      this.salience.measure(dots, frame, hz),
      this.salience.measure(dots, frame, products / squares),
    );
  }
}
