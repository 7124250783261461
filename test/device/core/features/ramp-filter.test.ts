import fc from "fast-check";
import { expect, test } from "vitest";
import {
  RAMP_DELAY_FRAMES,
  RampEdgeFilter,
  rampProfile,
} from "../../../../device/core/features/ramp-filter.ts";
import { runs } from "../detect/entropy/signals.ts";

/** Equation 2, in doubles. */
function f(x) {
  const [a, s] = [0.2208, 7 / 13];
  const [sin, cos] = [Math.sin(a * x), Math.cos(a * x)];
  const waves =
    Math.exp(a * x) * (1.583 * sin + 1.468 * cos) + Math.exp(-a * x) * (-0.078 * sin - 0.036 * cos);
  return waves - 0.872 - 0.56 * Math.exp(s * x);
}

function responses(energies) {
  const filter = new RampEdgeFilter();
  return energies.map((energy) => {
    filter.filter(energy);
    return filter.response;
  });
}

test.each([
  [-6, -0.956],
  [-3, -0.85],
  [-1, -0.351],
  [0, 0],
])("f(%d) is %d", (x, value) => expect(rampProfile(x)).toBeCloseTo(value, 2));

test("the response is equation 4, at any level", () => {
  const energies = fc.array(fc.integer({ min: 0, max: 60 }), { minLength: 30, maxLength: 60 });
  const property = fc.property(energies, fc.integer({ min: -20, max: 40 }), (values, offset) => {
    const terms = values.slice(-25).map((energy, i) => energy * (i <= 12 ? f(i - 12) : -f(12 - i)));
    const wanted = terms.reduce((sum, term) => sum + term) / 13;
    expect(responses(values.map((value) => value + offset)).at(-1)).toBeCloseTo(wanted, 3);
  });
  fc.assert(property, { seed: 1 });
});

test("a rise gives a positive peak and a fall a negative one, at the middle of the ramp", () => {
  const output = responses(runs([30, 50], [40, 1], [50, 49], [40, 1], [30, 49])).slice(RAMP_DELAY_FRAMES);
  expect(output.indexOf(Math.max(...output))).toBe(50);
  expect(output.indexOf(Math.min(...output))).toBe(100);
});

test("the background makes no edge at the start or after long digital silence", () => {
  expect(new Set(responses(runs([55, 50])))).toEqual(new Set([0]));
  expect(new Set(responses(runs([-30, 200], [40, 1], [55, 50])))).toEqual(new Set([0]));
});
