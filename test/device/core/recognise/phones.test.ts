import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RESIDUAL_ONE } from "../../../../device/core/nn/residual.ts";
import { BLANK, PHONE_OUTPUTS } from "../../../../device/core/recognise/phones/list.ts";
import { KEPT_STEPS, PHONE_DELAY_STEPS, Phones } from "../../../../device/core/recognise/phones/phones.ts";
import { LEAST_SCORE, SCORE_PER_NAT, scoreStep } from "../../../../device/core/recognise/phones/scores.ts";
import { Signals } from "../../../../device/core/signals.ts";
import { Dictionary, PHONES, phonesOf } from "../../../../grammar/dictionary.ts";
import { readFixture } from "../../../support/audio.ts";
import { bandsOf, inputsOf } from "../../../support/phones.ts";
import { gaussian, resample, toSamples } from "../../../support/signals.ts";

const SAID = readFixture("phrases");
const BANDS = bandsOf(SAID.samples.subarray(0, 48000));

/** Each step that is scored, with the frame that ended it and the frame in which it was scored. `after` follows each push. */
function scored(bands, after, heldFrames = 0) {
  const [phones, signals, steps] = [new Phones(true, false), new Signals(), []];
  const frames = 2 * bands.length + heldFrames;
  for (let frame = 0; frame < frames; frame++) {
    Object.assign(signals, { opening: frame === 0, held: frame >= 2 * bands.length });
    if (frame % 2 === 1 && !signals.held) signals.bandPowers = bands[frame >> 1];
    phones.push(signals);
    after(phones, frame, signals);
    for (let count; (count = phones.run(frame === frames - 1)) > 0;)
      for (let step = 0; step < count; step++) {
        const scores = [...phones.scores.subarray(step * PHONE_OUTPUTS, (step + 1) * PHONE_OUTPUTS)];
        steps.push({ ended: frame - phones.ageOf(step), frame, scores });
      }
  }
  return steps;
}

const wakingAt = (at, back) => (phones, frame) => frame === at && phones.wake(back);
const withoutFrames = (steps) => steps.map(({ ended, scores }) => ({ ended, scores }));

test("scores are the logarithm of the softmax, to a tenth of a nat", () => {
  const logits = fc
    .constantFrom(1, 300, 3000, 32767)
    .chain((size) =>
      fc.int16Array({ min: -size, max: size, minLength: PHONE_OUTPUTS, maxLength: PHONE_OUTPUTS }),
    );
  fc.assert(
    fc.property(logits, (row) => {
      const scores = new Int16Array(PHONE_OUTPUTS);
      scoreStep(row, scores, 0);
      const total = Math.log(row.reduce((sum, logit) => sum + Math.exp(logit / RESIDUAL_ONE), 0));
      scores.forEach((score, i) => {
        const wanted = Math.max(row[i] / RESIDUAL_ONE - total, LEAST_SCORE / SCORE_PER_NAT);
        expect(Math.abs(score / SCORE_PER_NAT - wanted)).toBeLessThan(0.1);
      });
    }),
    { seed: 1 },
  );
});

test("the inputs do not depend on the gain", () => {
  const quieter = BANDS.map((powers) => powers.map((power) => power / 1024));
  expect(inputsOf(quieter)).toEqual(inputsOf(BANDS));
});

describe("sleeping", () => {
  test("it scores nothing until it is woken, nor after a new run opens", () => {
    expect(scored(BANDS, () => {})).toEqual([]);
    const reopened = scored(BANDS, (phones, frame, signals) => {
      if (frame === 0) phones.wake(0);
      if (frame === 100) phones.push({ ...signals, opening: true });
    });
    expect(reopened.at(-1).frame).toBe(95);
  });

  test("woken late, it gives the same scores, catches up, and never makes two passes within 60 ms", () => {
    const late = scored(BANDS, wakingAt(101, 62));
    expect(withoutFrames(late)).toEqual(withoutFrames(scored(BANDS, wakingAt(39, 0))));
    expect(late.map(({ ended }) => ended)).toEqual(late.map((_, step) => 43 + 4 * step));
    const passes = [...new Set(late.map(({ frame }) => frame))].slice(0, -1);
    expect(Math.min(...passes.slice(1).map((frame, i) => frame - passes[i]))).toBe(6);
    expect(Math.max(...late.slice(40).map(({ frame, ended }) => frame - ended))).toBe(8);
  });

  test("it goes back no further than it has kept, nor past the opening", () => {
    expect(scored(BANDS, wakingAt(199, 1000))[0].ended).toBe(203 - 4 * KEPT_STEPS);
    expect(scored(BANDS, wakingAt(20, 1000))[0].ended).toBe(3);
  });
});

describe("the shipped weights", () => {
  const dictionary = new Dictionary("");
  const spelt = (text) => text.split(" ").flatMap((word) => phonesOf(dictionary.lookUp(word)[0]));

  /** The likeliest output of each step, without blanks and repeats. */
  function read(steps) {
    const best = steps.map(({ scores }) => scores.indexOf(Math.max(...scores)));
    return steps
      .map(({ ended }, i) => ({ phone: PHONES[best[i] - 1], seconds: (ended + 1) / 100 }))
      .filter((_, i) => best[i] !== BLANK && best[i] !== best[i - 1]);
  }

  function editDistance(from, to) {
    let row = Array.from({ length: to.length + 1 }, (_, i) => i);
    for (const item of from) {
      const next = [row[0] + 1];
      to.forEach((other, i) =>
        next.push(Math.min(next[i] + 1, row[i + 1] + 1, row[i] + Number(item !== other))),
      );
      row = next;
    }
    return row.at(-1);
  }

  const hiss = gaussian(5);
  const clipOf = ({ start, end }, seconds, gain, noise) => {
    const said = SAID.samples.subarray(start * 16000, end * 16000);
    const lead = seconds * 16000;
    return toSamples(
      Array.from(
        { length: lead + said.length + 640 },
        (_, i) => gain * (said[i - lead] ?? 0) + noise * hiss(),
      ),
    );
  };

  // Neither voice is among those that it learnt from.
  function expectRead(_, seconds, gain, noise, rate) {
    let [errors, count] = [0, 0];
    for (const label of SAID.labels) {
      const samples = clipOf(label, seconds, gain, noise);
      const bands = bandsOf(rate === 16000 ? samples : resample({ samples, channels: 1 }, rate), rate);
      const found = read(scored(bands, wakingAt(100 * seconds, 20), 24));
      const wanted = spelt(label.text.split(": ")[1]);
      errors += editDistance(
        found.map(({ phone }) => phone),
        wanted,
      );
      count += wanted.length;
      expect(found[0].seconds).toBeGreaterThan(seconds);
      expect(found.at(-1).seconds).toBeLessThan(
        seconds + label.end - label.start + 0.04 * (PHONE_DELAY_STEPS + 2),
      );
    }
    expect(errors / count).toBeLessThan(0.25);
  }

  test.each([
    ["after three seconds of faint hiss", 3, 1, 10, 16000],
    ["after digital silence", 3, 1, 0, 16000],
  ])("read three phones in four %s, within the stated delay", expectRead);

  // Known shortfalls: they get 36%, 26% and 28% of these phones wrong.
  test.fails.each([
    ["from the stream's first sample", 0, 1, 10, 16000],
    ["36 dB quieter", 1, 1 / 64, 1, 16000],
    ["at 8 kHz", 1, 1, 10, 8000],
  ])("read three phones in four %s", expectRead);

  test("hear no phone in steady noise", () => {
    const samples = toSamples(Array.from({ length: 80000 }, () => 1000 * hiss()));
    expect(read(scored(bandsOf(samples), wakingAt(0, 0)))).toEqual([]);
  });
});
