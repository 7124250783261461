import { expect, test } from "vitest";
import { convolve } from "../../../host-sim/scene/convolve.ts";
import { SPACES } from "../../../host-sim/scene/layout.ts";
import { bandPower, speechSpans } from "../../../host-sim/scene/levels.ts";
import { RESPONSE_LEAD_SAMPLES, impulseResponse } from "../../../host-sim/scene/room.ts";
import { seededRandom } from "../../support/audio.ts";
import { snrDb, tone } from "../support/files.ts";

const RATE = 16000;

test("convolution equals the direct sum", () => {
  const random = seededRandom(1);
  const [signal, response] = [9000, 300].map((length) => Float32Array.from({ length }, () => random() - 0.5));
  const direct = signal.map((_, n) =>
    response.reduce((sum, tap, k) => sum + tap * (signal[n + 7 - k] ?? 0), 0),
  );
  expect(snrDb(direct, convolve(signal, response, 7))).toBeGreaterThan(120);
});

test("in the open, sound is delayed by its flight and falls with distance", () => {
  const metres = 0.37;
  const response = impulseResponse(SPACES.open, [20 + metres, 20, 1], [20, 20, 1], RATE);
  const heard = convolve(tone(1000, RATE, 1000, 1), response, RESPONSE_LEAD_SAMPLES);
  const expected = heard.map((_, i) => Math.sin(2 * Math.PI * 1000 * (i / RATE - metres / 343)) / metres);
  expect(snrDb(expected.subarray(100, 900), heard.subarray(100))).toBeGreaterThan(50);
});

test.each(["cabin", "room"])("the %s decays in about its reverberation time", (name) => {
  const space = SPACES[name];
  const response = impulseResponse(space, [2.3, 1.1, 0.4], space.primary, RATE);
  let energy = 0;
  const decay = [...response]
    .reverse()
    .map((value) => (energy += value ** 2))
    .reverse();
  const secondsTo = (db) => decay.findIndex((left) => left < decay[0] * 10 ** (-db / 10)) / RATE;
  const ratio = (3 * (secondsTo(25) - secondsTo(5))) / space.reverbSeconds;
  expect(ratio).toBeGreaterThan(0.8);
  expect(ratio).toBeLessThan(1.25);
});

test("band power counts a tone within the band and not a rumble", () => {
  const middle = [{ start: 0.1, end: 0.4 }];
  expect(bandPower(tone(1000, RATE, 8000, 2), RATE, middle)).toBeCloseTo(2, 2);
  expect(bandPower(tone(50, RATE, 8000, 2), RATE, middle)).toBeLessThan(1e-3);
});

test("speech is what lies within 30 dB of the peak, across short pauses", () => {
  const levelsDb = [-35, 0, -35, -25, -35, -35, -35, -35, -10, -35];
  const samples = tone(1000, RATE, RATE).map(
    (value, i) => value * 10 ** (levelsDb[Math.floor(i / 1600)] / 20),
  );
  expect(speechSpans(samples, RATE)).toEqual([
    { start: 0.1, end: 0.4 },
    { start: 0.8, end: 0.9 },
  ]);
});
