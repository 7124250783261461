import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { INITIAL_ENERGY, Lattice } from "../../../../device/core/enhance/lattice.ts";
import { seededRandom } from "../../../support/audio.ts";
import { db, noise, power, signal } from "./scene.ts";

const dot = (a, b) => a.reduce((sum, v, i) => sum + v * b[i], 0);

/** Textbook transversal RLS in doubles, started as a lattice of equal stage energies is. */
function plainRls(order, forgetting) {
  const taps = new Array(order).fill(0);
  const inverse = taps.map((_, i) => taps.map((_, j) => (i === j ? 1 / INITIAL_ENERGY : 0)));
  let past = [...taps];
  const learn = (input, desired) => {
    past = [input, ...past.slice(0, -1)];
    const spread = inverse.map((row) => dot(row, past));
    const norm = forgetting + dot(past, spread);
    const error = desired - dot(taps, past);
    spread.forEach((s, i) => {
      taps[i] += (s / norm) * error;
      spread.forEach((t, j) => (inverse[i][j] = (inverse[i][j] - (s * t) / norm) / forgetting));
    });
    return error;
  };
  return { taps, learn };
}

/** Coloured noise, and the same through a random filter with some noise added. */
function problem(order, seed, seconds) {
  const random = seededRandom(seed);
  const path = Array.from({ length: order }, () => random() - 0.5);
  const input = noise(seconds, 1, seed + 1).fill(0, 0, 1);
  const filtered = (i) => path.reduce((sum, tap, k) => sum + tap * (input[i - k] ?? 0), 0);
  return { path, input, desired: signal(input.length, (i) => filtered(i) + 0.2 * (random() - 0.5)) };
}

const worstDifference = (a, b) => Math.max(...a.map((v, i) => Math.abs(v - b[i])));

describe("Lattice", () => {
  test("has the errors of a double-precision transversal RLS, sample by sample", () => {
    const cases = [
      fc.integer({ min: 2, max: 32 }),
      fc.constantFrom(0.99, 0.999, 0.9999),
      fc.nat(1000),
    ] as const;
    const property = fc.property(...cases, (order, forgetting, seed) => {
      const { input, desired } = problem(order, seed, 0.25);
      const lattice = new Lattice(order);
      const plain = plainRls(order, forgetting);
      const got = input.map((x, i) => lattice.learn(x, desired[i], 1, forgetting));
      const wanted = input.map((x, i) => plain.learn(x, desired[i]));
      const settled = (x) => x.subarray(1000);
      expect(db(power(settled(wanted)) / power(settled(got.map((v, i) => v - wanted[i]))))).toBeGreaterThan(
        60,
      );
    });
    fc.assert(property, { seed: 1, numRuns: 12 });
  });

  test("gives the transversal filter's taps", () => {
    const { input, desired } = problem(14, 3, 2);
    const lattice = new Lattice(14);
    const plain = plainRls(14, 0.9999);
    input.forEach((x, i) => {
      lattice.learn(x, desired[i], 1, 0.9999);
      plain.learn(x, desired[i]);
    });
    lattice.updateTaps();
    expect(worstDifference(plain.taps, lattice.taps)).toBeLessThan(1e-3);
  });

  test("learns nothing from skipped samples, and carries on after them", () => {
    const { path, input, desired } = problem(14, 4, 3);
    const lattice = new Lattice(14);
    input.forEach((x, i) => {
      const phase = i % 160;
      if (phase >= 80) lattice.learn(x, desired[i], 1, 0.9999);
      else if (phase >= 80 - 14) lattice.skip(x);
    });
    lattice.updateTaps();
    const learnt = [...lattice.taps];
    expect(worstDifference(path, learnt)).toBeLessThan(0.01);
    input.forEach((x) => lattice.skip(x));
    lattice.updateTaps();
    expect([...lattice.taps]).toEqual(learnt);
  });

  test("does not drift in float32 over 200 times its memory", () => {
    const { path, input, desired } = problem(14, 5, 2);
    const lattice = new Lattice(14);
    for (let i = 0; i < 2e6; i++)
      lattice.learn(input[i % input.length], desired[i % input.length], 1, 0.9999);
    lattice.updateTaps();
    expect(worstDifference(path, lattice.taps)).toBeLessThan(0.01);
  });
});
