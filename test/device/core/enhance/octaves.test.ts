import { describe, expect, test } from "vitest";
import { GAINS_DELAY_SAMPLES, OctaveGains } from "../../../../device/core/enhance/octave-gains.ts";
import { BANDS, OctaveMeter } from "../../../../device/core/enhance/octave-meter.ts";
import { NARROW_HOP, NARROW_RATE } from "../../../../device/core/frames.ts";
import { power, signal } from "./scene.ts";

const tone = (hz, from) =>
  signal(NARROW_HOP, (i) => 1000 * Math.sin((2 * Math.PI * hz * (from + i)) / NARROW_RATE + 1));

/** Each band's response, in closed form: ¼ ½ ¼ with its taps n apart passes cos²(πfn). */
function responses(hz) {
  let rest = 1;
  const octaves = [1, 2, 4, 8].map((reach) => {
    const band = rest * Math.sin((Math.PI * hz * reach) / NARROW_RATE) ** 2;
    rest -= band;
    return band;
  });
  return [...octaves, rest];
}

describe.each([100, 300, 700, 1300, 3100])("at %i Hz", (hz) => {
  test("OctaveGains scales a tone by its bands' gains, with a plain delay", () => {
    const gains = Float32Array.of(0.9, 0.1, 1, 0, 0.5);
    const octaves = new OctaveGains();
    octaves.apply(tone(hz, -NARROW_HOP), gains);
    const output = tone(hz, 0);
    octaves.apply(output, gains);
    const gain = responses(hz).reduce((sum, response, band) => sum + response * gains[band], 0);
    const delayed = tone(hz, -GAINS_DELAY_SAMPLES);
    expect(power(output.map((v, i) => v - gain * delayed[i]))).toBeLessThan(1e-6);
  });

  test("OctaveMeter measures the same bands", () => {
    const meter = new OctaveMeter();
    const powers = new Float32Array(BANDS);
    for (const from of [0, NARROW_HOP])
      meter.measure(tone(hz, from), 0, new Float32Array(NARROW_HOP), powers);
    responses(hz).forEach((response, band) =>
      expect(Math.sqrt(2 * powers[band]) / 1000).toBeCloseTo(response, 3),
    );
  });
});
