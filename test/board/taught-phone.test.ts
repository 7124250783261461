import { join } from "node:path";
import { expect, test } from "vitest";
import { runApplication } from "../../host-sim/board/application.ts";
import { ROOT } from "../../host-sim/board/cache.ts";
import { inCar, teaching } from "../examples/driver.ts";
import { SENTENCES } from "../support/clips.ts";
import { RATE } from "../support/signals.ts";

/** Eighteen takes of 1.5 s. */
const LARGEST_SET_BYTES = 18 * (23 + 13 * 77);

test("under XS, the phone is taught long phrases, is interrupted and dials, within its heaps", async () => {
  const starts = [[0, 1.4], [0, 1.1, 2.2], [0]];
  const phrases = SENTENCES.flatMap(({ samples }, i) =>
    starts[i].map((at) => ({ seconds: 1.2, samples: samples.subarray(at * RATE, (at + 1.3) * RATE) })),
  );
  const [call, yes, , , office] = phrases;
  const turns = [...phrases.flatMap(teaching), [2.3, call], [2.3, office], [1.2, yes]];
  const manifest = join(ROOT, "examples", "taught-phone", "manifest.json");
  const recording = inCar(turns, { levelDb: -37 });
  const { traced, used, reserved } = await runApplication(manifest, "esp32/nodemcu", recording, {
    echo: 0.1,
  });
  expect(traced).toMatch(/interrupted\nsays: calling office\ndialling office: 555 0101\n$/);
  // The readings come between callbacks, and so miss the second copy that a change or a save makes.
  expect(used.chunkBytes + LARGEST_SET_BYTES).toBeLessThan(reserved.chunkBytes);
  expect(used.slots).toBeLessThan(0.75 * reserved.slots);
  expect(used.stackSlots).toBeLessThan(reserved.stackSlots);
});
