import { Inputs } from "../../../../../device/core/detect/auto/inputs.ts";
import { FEATURE_COUNT } from "../../../../../device/core/detect/auto/layout.ts";
import { VERDICT_QUIET, VERDICT_SPEECH } from "../../../../../device/core/frames.ts";
import { Pipeline } from "../../../../../device/core/pipeline.ts";
import { settingsFor } from "../../../../support/settings.ts";

/** What the network hears of 16 kHz samples: `{ frame, inputs }` for each step that is due. Unless it is `deciding`, as in training, it cannot keep itself awake, always hears the pair, and takes every other second for speech. */
export function heard(samples, channels, deciding = false) {
  const [pipeline, inputs] = [new Pipeline(settingsFor({ channels })), new Inputs()];
  const steps = [];
  pipeline.signals.heedsPair = pipeline.feedback.heedsPair = !deciding;
  for (let frame = 0; (frame + 1) * 160 * channels <= samples.length; frame++) {
    const row = new Int16Array(FEATURE_COUNT);
    pipeline.signals.opening = frame === 0;
    pipeline.hear(samples.subarray(frame * 160 * channels));
    pipeline.analyse();
    if (deciding) pipeline.decide();
    inputs.push(pipeline.signals, row);
    if (!deciding) pipeline.feedback.verdict = Math.floor(frame / 100) % 2 ? VERDICT_SPEECH : VERDICT_QUIET;
    if (pipeline.signals.due) steps.push({ frame, inputs: row });
  }
  return steps;
}
