// Every construct of the subset, for the test that compares the generated C and JavaScript bit by bit.
import { clamp, cosTurns, exp2, log2, round, sigmoid, sinTurns } from "../../../device/core/dsp/math.ts";
import {
  bitsToFloat,
  type f32,
  floatToBits,
  type i32,
  isSound,
  multiplyQ16,
  quotient,
  tabulate,
  toInt,
} from "../../../device/core/intrinsics.ts";
import { runStage, type Stage } from "./stage.ts";

const THIRD = 1 / 3;
const MASK = (1 << 3) - 1;
const NEGATIVE = -7;
const WIDENED: f32 = 16777217;
const FLOATS = new Float32Array([0.1, -2.5e-7, 3, -0.0, 1e30, THIRD, 7, 8]);
const BYTES = new Int8Array([-128, 127, 0, 1, -1, 5, 6, NEGATIVE]);

const COSINES = tabulate(Int16Array, 2 * BYTES.length, cosineAt);
const CURVE = tabulate(Float32Array, COSINES.length, curveAt);
const CURVE_LENGTH = CURVE.length;
const LOWEST = COSINES[8];

function cosineAt(i: i32): i32 {
  return round(32767 * cosTurns(i / 16));
}

function curveAt(i: i32): f32 {
  return Math.max(sigmoid(COSINES[i] * 1e-4), THIRD) * first(FLOATS) + factorial(quotient(i, 5));
}

function first(values: Float32Array): f32 {
  return values[0];
}

function factorial(n: i32): i32 {
  return n <= 1 ? 1 : n * factorial(n - 1);
}

class Accumulator {
  total: f32 = 0.5;
  calls = 0;
  readonly history: Float32Array;

  constructor(size: i32) {
    this.history = new Float32Array(size);
  }

  add(x: f32): boolean {
    this.history.copyWithin(1, 0, 3);
    this.history[0] = x;
    this.total = 0.5 * this.total + clamp(x, -10, 10);
    this.calls++;
    return this.total > 0;
  }
}

class Leaf {
  level: f32 = 0;
  readonly values = new Float32Array(7);
  readonly bits = new Int32Array(1);
}

/** Has every kind of field that `isSound` must follow, or must leave alone. */
class Tree {
  readonly leaf: Leaf | null;
  readonly missing: Leaf | null = null;
  readonly table: Float32Array = FLOATS;
  readonly either: Float32Array;
  front = new Float32Array(2);
  back = new Float32Array(5);
  loop: Tree | null = null;

  constructor(size: i32) {
    this.leaf = size > 0 ? new Leaf() : null;
    this.either = size < 0 ? new Float32Array(3) : FLOATS;
    this.loop = this;
  }

  set(place: i32, x: f32): void {
    const front = this.front;
    if (place < 7) this.leaf!.values[place] = x;
    else if (place === 7) this.leaf!.level = x;
    else if (place === 8) front[1] = x;
    else this.back[0] = x;
    this.leaf!.bits[0] = floatToBits(x);
  }

  swap(): void {
    const front = this.front;
    this.front = this.back;
    this.back = front;
  }
}

class Doubler implements Stage {
  readonly delay = 2;
  used = false;
  readonly linear = true;
  level: f32 = 0;

  push(x: f32): void {
    this.level += 2 * x;
  }

  scaled(gain: i32): f32 {
    return gain * this.level;
  }
}

class Holder implements Stage {
  private readonly held: Float32Array;
  level: f32 = 0;
  readonly delay: i32;
  used = false;

  constructor(delay: i32) {
    this.delay = delay;
    this.held = new Float32Array(this.delay + 1);
  }

  push(x: f32): void {
    this.held[this.delay] = x;
  }

  scaled(gain: i32): f32 {
    return this.held[this.delay] - gain;
  }
}

class Chain {
  readonly stages: Stage[];
  readonly leaves = new Array<Leaf>(2);
  readonly chosen: Stage;
  readonly borrowed: Stage | null;
  private readonly doubler = new Doubler();
  readonly line: Int16Array;

  constructor(count: i32) {
    this.stages = new Array<Stage>(count);
    for (let i = 0; i < count; i++) this.stages[i] = (i & 1) === 0 ? new Doubler() : new Holder(i);
    this.leaves[1] = new Leaf();
    if (count > 3) this.chosen = new Holder(this.stages[3].delay + 4);
    else this.chosen = this.doubler;
    this.borrowed = count > 3 ? this.doubler : null;
    let length = 0;
    for (let i = 0; i < count; i++) {
      if (i > 20) break;
      length += this.stages[i].delay;
    }
    this.line = new Int16Array(length + this.chosen.delay + BYTES[count & 1] + 128);
  }
}

export class Constructs {
  /** How often a construct gave something else than the plain code beside it. */
  mistakes = 0;
  private readonly tree = new Tree(1);
  private readonly chain: Chain;
  readonly results = new Int32Array(128);
  count = 0;
  private readonly present: Accumulator | null;
  private readonly absent: Accumulator | null;
  private readonly shorts = new Int16Array(8);
  private readonly reals = new Float32Array(3);
  private readonly signed = new Int8Array(8);
  private readonly unsigned = new Uint8Array(8);

  constructor(size: i32) {
    this.present = size > 0 ? new Accumulator(size) : null;
    this.absent = size < 0 ? new Accumulator(size) : null;
    this.chain = new Chain(size);
  }

  run(a: i32, b: i32, x: f32, y: f32): void {
    this.count = 0;
    this.integers(a, b);
    this.floats(a, x, y);
    this.logic(a, b, x, y);
    this.statements(a, b, x);
    this.storage(a, b, x);
    this.soundness(a, x);
    this.interfaces(a & 7, x);
    this.tables(a & (CURVE_LENGTH - 1));
    this.int(this.mistakes);
  }

  private check(holds: boolean): void {
    this.int(holds ? 1 : 0);
    if (!holds) this.mistakes++;
  }

  private tables(i: i32): void {
    this.check(COSINES[i] === cosineAt(i) && CURVE[i] === curveAt(i));
    this.check(LOWEST === -32767 && 1 - FLOATS[1] > 1 && -BYTES[0] === 128);
    this.float(CURVE[i]);
  }

  private interfaces(which: i32, x: f32): void {
    const chain = this.chain;
    let stage = chain.borrowed;
    if (which < chain.stages.length) stage = chain.stages[which];
    else if (which === 4) stage = chain.chosen;
    else if (which === 5) stage = null;
    const result = runStage(stage, Math.abs(x) > 1e30 ? 0 / (x - x) : x);
    this.float(result);
    this.check(isSound(chain) === (result === result) && isSound(stage) === (result === result));
    runStage(stage, 0);
    chain.leaves[1].level = x;
    this.check(isSound(chain) === (x - x === 0));
    chain.leaves[1].level = 0;
    this.check(chain.chosen.delay === 7 && chain.leaves[0] === null);
  }

  private soundness(a: i32, x: f32): void {
    this.tree.set(a & 15, x);
    this.check(isSound(this.tree) === (x - x === 0));
    this.tree.set(a & 15, 0);
    this.tree.swap();
    this.check(isSound(this.tree) && isSound(this.absent));
  }

  private int(value: i32): void {
    this.results[this.count] = value;
    this.count += 1;
  }

  /** Platforms differ in the sign and payload of a NaN. */
  private float(value: f32): void {
    this.int(value === value ? floatToBits(value) : -1);
  }

  private integers(a: i32, b: i32): void {
    this.int(a + b);
    this.int(a - b * NEGATIVE);
    this.int(a * b);
    this.int(-a);
    this.int(a % b);
    this.int(a % 7);
    this.int(quotient(a, b));
    this.int((a & b) | (~a ^ 0xffff0000));
    this.int(a << b);
    this.int(a >> b);
    this.int(a >>> b);
    this.int((a + 1) >> 3);
    this.int(multiplyQ16(a, b));
    this.int(multiplyQ16(a, NEGATIVE) + multiplyQ16(a ^ b, b >> 3));
    this.check(multiplyQ16(a, b) === multiplyQ16(a + 0, b + 65536));
    this.int(Math.abs(a));
    this.int(Math.min(a, b, 5) + Math.max(a, b));
    this.int(factorial(a & 31));
  }

  private floats(a: i32, x: f32, y: f32): void {
    this.float(x + y);
    this.float(x - (y - THIRD));
    this.float(x * y + x);
    this.float(x / y);
    this.float(-x);
    this.float(a);
    this.float(a / 3);
    this.float(a * 0.1 + x * 16777217 - WIDENED);
    this.float(Math.abs(x));
    this.float(Math.sqrt(x));
    this.float(Math.min(x, y));
    this.float(Math.max(x, a));
    this.float(bitsToFloat(a));
    this.int(toInt(x));
    this.int(round(y));
    this.float(log2(x) + exp2(y));
    this.float(sigmoid(x));
    this.float(sinTurns(x) * cosTurns(y));
  }

  private logic(a: i32, b: i32, x: f32, y: f32): void {
    const less = x < y;
    this.int(less || (a >= b && !(x === y)) ? 1 : 0);
    this.int(x <= a ? 1 : a !== b ? 2 : 3);
    this.int(less === a > b ? 1 : 0);
    this.float(less ? a : x);
  }

  private statements(a: i32, b: i32, x: f32): void {
    let long = a;
    let sum: f32 = 0;
    for (let i = 0; i < 9; i += 2) {
      if (i === (b & 7)) continue;
      else if (i > (a & 15)) break;
      else long -= b - i;
      sum += x;
      sum *= 0.7 + i;
      sum /= 3 - x;
    }
    let left = b & MASK;
    while (left > 0) {
      left--;
      long *= 3;
      long ^= long << 5;
      long >>= 1;
      long |= 1;
      long %= 1000003;
    }
    sum++;
    this.int(long);
    this.float(sum);
  }

  private storage(a: i32, b: i32, x: f32): void {
    this.shorts[a & MASK] = b;
    this.shorts[b & MASK] += a;
    this.signed.fill(a, 1, 1 + (b & 3));
    this.shorts.fill(b, 5, 4 + (a & 3));
    this.reals.fill(x, b & 1, a & 3);
    this.reals.copyWithin(1, a & 1, 1 + (b & 1));
    this.float(this.reals[a & 1]);
    this.float(this.reals[2]);
    this.unsigned[(a * b) & MASK] = a;
    this.unsigned.copyWithin(0, 2, 8);
    for (let i = 0; i < BYTES.length; i++)
      this.int(this.shorts[i] + this.signed[i] * BYTES[i] - this.unsigned[i]);
    this.float(FLOATS[a & MASK] * first(FLOATS));
    if (this.absent !== null) this.int(0);
    if (this.present !== null && this.present.add(x)) this.int(this.present.calls);
    this.float(this.present!.total + this.present!.history[3]);
  }
}
