import { describe, expect, test } from "vitest";
import { detect, readFixture } from "../../../support/audio.ts";
import { SwapWatch } from "../../../../device/core/enhance/swap-watch.ts";
import { cancel, noise, PATHS, radio, record, scaled, talk } from "./scene.ts";

const SECONDS = 12;
const talker = [talk(SECONDS).samples, PATHS.nearPrimary];
const road = [noise(SECONDS, 500), PATHS.primarySide];
const nearReference = [radio(SECONDS, 2000), { primary: [[4, 0.55]], reference: [[0, 1]] }];

function everSwapped(scene) {
  let swapped = false;
  const watch = new SwapWatch();
  const onFrame = ({ cancellation }) => {
    watch.push(cancellation.primaryDb, cancellation.referenceDb);
    swapped ||= watch.swapped;
  };
  cancel(scene, { onFrame });
  return swapped;
}

describe("swapped channels", () => {
  test("are reported for the car recording, and only when it is swapped", () => {
    const { samples } = readFixture("car-two-mic");
    const faults = (primary) =>
      detect(samples, { method: "canceller", primary }).faults.map(({ message }) => message);
    expect(faults(0)).toEqual([]);
    expect(faults(1)).toEqual([expect.stringContaining("primary")]);
  });

  test.each([0.5, 1, 2])("are told from a gain mismatch of %f", (gain) => {
    const { primary, reference } = record(talker, road);
    expect(everSwapped({ primary: scaled(primary, gain), reference })).toBe(false);
    expect(everSwapped({ primary: scaled(reference, gain), reference: primary })).toBe(true);
  });

  test.each([
    ["a radio near the reference", [talker, road, nearReference]],
    ["that radio with nobody talking", [road, nearReference]],
    [
      "a talker slightly nearer the reference of a close pair",
      [
        [talker[0], { primary: [[1, 0.65]], reference: [[0, 1]] }],
        [noise(SECONDS, 100), PATHS.primarySide],
      ],
    ],
    ["a talker equally far from both", [[talker[0], PATHS.equidistant], road]],
  ])("are not reported for %s", (_, sources) => {
    expect(everSwapped(record(...sources))).toBe(false);
  });
});
