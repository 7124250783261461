// Lets the phone network hear a saved take, as if it were said after a wait in its own background.
import { GAIN_BANDS, GAIN_EDGES } from "../../dsp/bands.ts";
import { dbToPower, powerToDb } from "../../dsp/math.ts";
import { type f32, type i32, tabulate, toInt } from "../../intrinsics.ts";
import { PASS_STEPS, type Phones } from "../phones/phones.ts";
import {
  BANDS,
  bandLevel,
  COMMANDS_BAND_EDGES,
  FULL_SCALE_TICKS,
  STEP_BYTES,
  TAKE_BACKGROUND_AT,
  TAKE_HEAD_BYTES,
  TICKS_PER_DB,
} from "./format.ts";
import { SPECTRUM_SCALE, writeLevels } from "./history.ts";
import { type Point, WINDOW_STEPS } from "./point.ts";
import { POINT_BYTES, pointsOf, PRINT_HEAD_BYTES } from "./prints.ts";

/** In the network's steps: the wait that settles its inputs, and the part of that which it runs through. */
const WAITING_STEPS = 32;
const LEAD_STEPS = 2;

/** Where the middle of a common band lies among those of a take's bands. */
function placeAt(band: i32): f32 {
  const middle = GAIN_EDGES[band] + GAIN_EDGES[band + 1];
  let below = 0;
  while (below < BANDS - 2 && COMMANDS_BAND_EDGES[below + 1] + COMMANDS_BAND_EDGES[below + 2] < middle)
    below++;
  const past = middle - COMMANDS_BAND_EDGES[below] - COMMANDS_BAND_EDGES[below + 1];
  const share = past / (COMMANDS_BAND_EDGES[below + 2] - COMMANDS_BAND_EDGES[below]);
  return below + Math.min(Math.max(share, 0), 0.999);
}

const COMMANDS_PLACES = tabulate(Float32Array, GAIN_BANDS, placeAt);

/** @optional */
export class Printer {
  private readonly phones: Phones;
  private readonly point: Point;
  private readonly powers = new Float32Array(GAIN_BANDS);
  private readonly densitiesDb = new Float32Array(BANDS);
  private readonly levels = new Int16Array(BANDS);
  /** The network's steps, counted from the take's first, that it has heard and that have been described. */
  private heard: i32 = 0;
  private described: i32 = 0;

  constructor(phones: Phones, point: Point) {
    this.phones = phones;
    this.point = point;
  }

  /** Writes all of a print but for its place among others. The network forgets what it had heard. */
  print(take: Uint8Array, print: Uint8Array): void {
    print[0] = pointsOf(take[0]);
    this.begin(take);
    for (let i = 0; i < print[0]; i++) {
      this.describeNext(take);
      this.point.write(print, PRINT_HEAD_BYTES + i * POINT_BYTES);
    }
    this.phones.forget();
  }

  begin(take: Uint8Array): void {
    this.phones.forget();
    this.measure(take, -1);
    for (let half = 0; half < 2 * WAITING_STEPS; half++) this.phones.hear(this.powers, half & 1);
    this.phones.rewind(LEAD_STEPS);
    this.heard = 0;
    // A point is a step behind the network.
    this.described = 1;
    this.pass(take, 1);
  }

  /** Makes `point` the take's next. */
  describeNext(take: Uint8Array): void {
    if (this.described === this.heard) this.pass(take, PASS_STEPS);
    for (let i = 0; i < WINDOW_STEPS; i++) {
      this.readLevels(take, 2 * this.described - 4 + i);
      this.copy(take, 2 * this.described - 4 + i, i * STEP_BYTES);
    }
    const count = this.phones.network.channelCount;
    this.point.describe(this.phones.middle!, (PASS_STEPS - this.heard + this.described) * count, count);
    this.described++;
  }

  private pass(take: Uint8Array, steps: i32): void {
    for (let half = 0; half < 2 * steps; half++) {
      this.measure(take, 2 * this.heard + half);
      this.phones.hear(this.powers, half & 1);
    }
    this.heard += steps;
    this.phones.runToMiddle();
  }

  /** Outside the take there is its background. */
  private readLevels(take: Uint8Array, step: i32): void {
    const inside = step >= 0 && step < take[0];
    for (let band = 0; band < BANDS; band++)
      this.levels[band] = inside
        ? bandLevel(take, TAKE_HEAD_BYTES + step * STEP_BYTES, band)
        : take[TAKE_BACKGROUND_AT + band];
  }

  private copy(take: Uint8Array, step: i32, at: i32): void {
    const window = this.point.window;
    if (step < 0 || step >= take[0]) writeLevels(this.levels, window, at);
    else for (let i = 0; i < STEP_BYTES; i++) window[at + i] = take[TAKE_HEAD_BYTES + step * STEP_BYTES + i];
  }

  /** Sets the powers of the common bands, between those of the take's. */
  private measure(take: Uint8Array, step: i32): void {
    const densitiesDb = this.densitiesDb;
    this.readLevels(take, step);
    for (let band = 0; band < BANDS; band++) {
      const widthDb = powerToDb(COMMANDS_BAND_EDGES[band + 1] - COMMANDS_BAND_EDGES[band]);
      densitiesDb[band] = (this.levels[band] - FULL_SCALE_TICKS) / TICKS_PER_DB - widthDb;
    }
    for (let band = 0; band < GAIN_BANDS; band++) {
      const below = toInt(COMMANDS_PLACES[band]);
      const db =
        densitiesDb[below] + (COMMANDS_PLACES[band] - below) * (densitiesDb[below + 1] - densitiesDb[below]);
      this.powers[band] = (dbToPower(db) * (GAIN_EDGES[band + 1] - GAIN_EDGES[band])) / SPECTRUM_SCALE;
    }
  }
}
