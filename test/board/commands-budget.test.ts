// What 20 commands of three takes add to a detector's cost on the emulated board.
import { beforeAll, expect, test } from "vitest";
import { costOf } from "../../host-sim/board/cost.ts";
import { detectOnBoard, runnerFor } from "../../host-sim/board/detect.ts";
import { hiss } from "../support/noises.ts";
import { direct, Scene } from "../support/scene.ts";
import { SENTENCES } from "../support/clips.ts";
import { RATE } from "../support/signals.ts";
import { spoken, taught, TWENTY } from "../support/takes.ts";

// The phone network runs while someone speaks, so the limits are near those of typed phrases.
const MOST_BYTES = 84 * 1024;
const NETWORK_BYTES = 20 * 1024;
const MOST_INSTRUCTIONS = 24e6;
const WORST_BLOCK = 5e6;
/** A flush does at once all the matching that is left. At 240 MHz, this takes about a fifth of the time that the input ring holds. */
const WORST_FLUSH = 13e6;
/** With the clips' margins, just over `minSilenceMs`, so that there is no more time for matching than there must be. */
const PAUSE = 0.44;

let commands;
beforeAll(() => void (commands = taught(TWENTY)));

/** The cost with the commands, and how much of it is theirs. */
async function measure(samples, channels, playback = {}) {
  const options = { sampleRate: RATE, channels };
  const seconds = samples.length / channels / RATE;
  const named = [];
  const events = { onSpeechStart() {}, onSpeechEnd: ({ command }) => named.push(command), onFault() {} };
  const measured = await detectOnBoard(samples, { ...options, commands }, events, playback);
  const cost = await costOf(measured, seconds, options);
  const plain = await costOf(await runnerFor(samples, options)(playback), seconds, options);
  const added = Object.fromEntries(Object.keys(cost).map((name) => [name, cost[name] - plain[name]]));
  return { cost, added, named, measured };
}

test.each([1, 2])("one command after another, with %i microphones", async (channels) => {
  const paths = [direct(), direct(-9, 8)].slice(0, channels);
  const { cost, added, named } = await measure(spoken(TWENTY, { pause: PAUSE, snrDb: 25, paths }), channels);
  expect(named).toEqual(TWENTY.map(({ text }) => text));
  expect(added.instructionsPerSecond).toBeLessThanOrEqual(MOST_INSTRUCTIONS);
  expect(cost.worstBlockInstructions).toBeLessThanOrEqual(WORST_BLOCK);
  expect(added.ramBytes + commands.save().length).toBeLessThanOrEqual(MOST_BYTES);
  // The set is a resource, and a copy of it would show beside its prints, which are about as large.
  expect(added.ramBytes).toBeLessThan(NETWORK_BYTES + 1.5 * commands.save().length);
});

test("talk, whose every dip may be the end", async () => {
  const { cost, added } = await measure(spoken([...SENTENCES, ...SENTENCES], { pause: PAUSE }), 1);
  expect(added.instructionsPerSecond).toBeLessThanOrEqual(MOST_INSTRUCTIONS);
  expect(cost.worstBlockInstructions).toBeLessThanOrEqual(WORST_BLOCK);
});

test("muting at any stage of a word", async () => {
  const { cost } = await measure(spoken(TWENTY, { pause: PAUSE }), 1, { muteBlocks: 23 });
  expect(cost.worstBlockInstructions).toBeLessThanOrEqual(WORST_FLUSH);
});

test("while nobody speaks, nothing is matched or allocated", async () => {
  const { added, measured } = await measure(new Scene(20).addToEach(hiss, -60, 1).toSamples(), 1);
  expect(measured.allocatedBytes).toBe(0);
  expect(added.instructionsPerSecond).toBeLessThanOrEqual(0.2e6);
});
