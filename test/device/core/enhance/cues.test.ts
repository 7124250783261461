// Weights are right only for the very cues that they were trained on. The hash in the weights can only come from training.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { NOISE_CUE_COUNT, NoiseCues } from "../../../../device/core/output/denoise/cues.ts";
import { ECHO_CUE_COUNT } from "../../../../device/core/enhance/echo/cues.ts";
import { Pipeline } from "../../../../device/core/pipeline.ts";
import { Settings } from "../../../../device/core/settings.ts";
import { packSettings } from "../../../../device/options.ts";
import { CAR, channelOf } from "../../../support/signals.ts";

const DELAY = 1000;
const heard = channelOf(CAR.samples, 0).subarray(0, -DELAY);
const played = channelOf(CAR.samples, 1).subarray(DELAY);

function trainedOn(folder) {
  const url = new URL(`../../../../device/core/${folder}/weights.ts`, import.meta.url);
  return /^\/\/ features: (\w+)$/m.exec(readFileSync(url, "utf8"))[1];
}

/** Runs the product's own path, and hashes what `cuesOf(pipeline)` gives after each step. */
function hashOf(playback, cuesOf) {
  const pipeline = new Pipeline(new Settings(packSettings({ channels: 1, echo: true })));
  const hash = createHash("sha256");
  for (let at = 0; at + 160 <= heard.length; at += 160) {
    if (playback) pipeline.playback.add(playback.subarray(at), 160);
    pipeline.playback.play(160);
    pipeline.signals.opening = at === 0;
    pipeline.hear(heard.subarray(at));
    if (at % 320 === 160) hash.update(cuesOf(pipeline));
  }
  return hash.digest("hex");
}

test("the echo suppressor was trained on the cues that the core computes now", () => {
  const cuesOf = ({ echo }) => echo.suppressor.network.values.subarray(0, ECHO_CUE_COUNT);
  expect(hashOf(played, cuesOf)).toBe(trainedOn("enhance/echo"));
});

test("and so was the denoiser", () => {
  const [cues, inputs] = [new NoiseCues(), new Int16Array(NOISE_CUE_COUNT)];
  const cuesOf = ({ spectra }) => {
    cues.describe(spectra.main.bins, inputs);
    return inputs;
  };
  expect(hashOf(null, cuesOf)).toBe(trainedOn("output/denoise"));
});
