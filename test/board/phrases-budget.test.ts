// What 100 typed phrases add to a detector's cost on the emulated board.
import { expect, test } from "vitest";
import { HUNDRED_PHRASES as phrases } from "../../bench/grammar.ts";
import { Detector } from "../../device/index.ts";
import { coreOf, INSPECTED } from "../../device/inspect.ts";
import { costOf } from "../../host-sim/board/cost.ts";
import { runnerFor } from "../../host-sim/board/detect.ts";
import { hiss } from "../support/noises.ts";
import { Scene } from "../support/scene.ts";
import { RATE } from "../support/signals.ts";
import { ENGLISH, spoken } from "../support/takes.ts";

const MONO = { sampleRate: RATE, channels: 1 };
const DIGITS = Array(4).fill(ENGLISH).flat();

async function measure(samples) {
  const seconds = samples.length / RATE;
  const measured = await runnerFor(samples, { ...MONO, phrases })();
  const cost = await costOf(measured, seconds, { phrases });
  const plain = await costOf(await runnerFor(samples, MONO)(), seconds);
  const added = Object.fromEntries(Object.keys(cost).map((name) => [name, cost[name] - plain[name]]));
  return { cost, added, measured };
}

/** Each pass of the phone network reads all its tables. */
function passesPerSecond(samples) {
  const detector = new Detector({ ...MONO, phrases, ...INSPECTED });
  const { network } = coreOf(detector).pipeline.follower.phones;
  let passes = 0;
  network.finish = () => passes++;
  detector.push(samples);
  return passes / (samples.length / RATE);
}

test("while someone speaks", async () => {
  const { added } = await measure(spoken(DIGITS, { pause: 0.05 }));
  expect(added.instructionsPerSecond).toBeLessThanOrEqual(35e6);
  expect(added.ramBytes).toBeLessThanOrEqual(40 * 1024);
  // Short gaps must not make the network hear anything twice.
  for (const pause of [0.05, 0.45, 0.6]) {
    const passes = passesPerSecond(spoken(DIGITS, { pause }));
    expect(passes).toBeGreaterThan(5);
    expect(passes * added.tableBytes).toBeLessThanOrEqual(2.5e6);
  }
});

test("no block is dear, from each onset to each end", async () => {
  const { worstBlockInstructions } = await runnerFor(spoken(ENGLISH, { pause: 2 }), { ...MONO, phrases })();
  expect(worstBlockInstructions).toBeLessThanOrEqual(5e6);
});

test("while nobody does, nothing is searched or allocated", async () => {
  const { added, measured } = await measure(new Scene(20).addToEach(hiss, -60, 1).toSamples());
  expect(measured.allocatedBytes).toBe(0);
  expect(added.instructionsPerSecond).toBeLessThanOrEqual(1e6);
});

test("an application that has left them out of flash is told so", async () => {
  await expect(runnerFor(new Int16Array(RATE), { ...MONO, phrases })({ lean: true })).rejects.toThrow(
    /phrases and commands are left out of this build/,
  );
});
