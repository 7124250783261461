import { expect, test } from "vitest";
import { Presence } from "../../../../../device/core/detect/auto/presence.ts";

/** After a near talker's word, `speaking(frame)` says whether a distant voice is heard. */
function after(seconds, speaking) {
  const presence = new Presence();
  presence.push(true, true);
  for (let frame = 0; frame < 100 * seconds; frame++) presence.push(false, speaking(frame));
  return presence;
}

test("distant speech alone makes nobody present", () => {
  const presence = new Presence();
  for (let frame = 0; frame < 6000; frame++) presence.push(false, true);
  expect(presence.present).toBe(false);
});

test("a radio keeps a near talker in mind for an hour", () => {
  expect(after(3600, (frame) => frame % 300 < 220).present).toBe(true);
});

test("a minute of quiet lets them go, and a distant word now and then does not prevent that", () => {
  expect([59, 61].map((seconds) => after(seconds, () => false).present)).toEqual([true, false]);
  expect(after(90, (frame) => frame % 500 < 50).present).toBe(false);
});

test("muted time adds to the quiet", () => {
  const presence = after(30, () => false);
  presence.wait(2900);
  expect(presence.present).toBe(true);
  presence.wait(200);
  expect(presence.present).toBe(false);
});
