import { describe, expect, test } from "vitest";
import { CAR_REPORT, duration, open, segments } from "./report-page.ts";

const playButton = (page) => page.locator("#play").textContent();
const stateOf = (page) =>
  page.locator("nav input, nav select").evaluateAll((all) => all.map((one) => one.checked ?? one.value));

describe("the keys", () => {
  test.each([
    ["a track", (page) => page.getByRole("radio", { name: "cleaned" }).click()],
    ["the check box", (page) => page.getByLabel("harmonic lines").click()],
    ["a button", (page) => page.getByRole("button", { name: "All" }).click()],
    [
      "a frequency",
      async (page) => {
        await page.getByLabel("Up to").click();
        await page.keyboard.press("ArrowDown");
        await page.keyboard.press("Enter");
      },
    ],
  ])("work after a click on %s, and leave it as it is", async (_, choose) => {
    const { page, shown, played } = await open(CAR_REPORT);
    await choose(page);
    const state = await stateOf(page);
    await page.keyboard.press("+");
    expect(await shown()).toEqual([1 / 4, 3 / 4].map((share) => expect.closeTo(share * duration, 2)));
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("Space");
    expect((await played())?.seconds).toBeCloseTo(duration / 2, 2);
    expect(await shown()).toEqual([3 / 8, 7 / 8].map((share) => expect.closeTo(share * duration, 2)));
    expect(await stateOf(page)).toEqual(state);
  });

  test("work every control without a mouse, and the focus stays on it", async () => {
    const { page, shown, played } = await open(CAR_REPORT);
    const focused = () => page.evaluate(() => document.activeElement.id || document.activeElement.value);
    async function press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    }
    await page.locator("h1").click();
    await press("Tab", "Tab", "Tab", "Space");
    const [start, end] = await shown();
    expect([end - start, await focused()]).toEqual([expect.closeTo(duration / 2, 2), "zoom-in"]);
    await press("Tab", "Tab", "ArrowDown");
    expect([await focused(), await played()]).toEqual(["cleaned", undefined]);
    await press("Space");
    expect((await played())?.seconds).toBeCloseTo(duration / 2, 2);
    await press("Tab", "ArrowUp", "Tab", "Space");
    expect(await stateOf(page)).toEqual([false, true, false, false, "2000", false]);
    await press("Tab", "Space");
    expect((await played()).seconds).toBeCloseTo(segments[0].end - segments[0].start, 3);
    expect(await page.locator(":focus").textContent()).toBe("▸ 1");
  });
});

test("after Back, the controls say what is drawn", async () => {
  const { page, shown } = await open(CAR_REPORT);
  async function seen() {
    await shown();
    const picture = await page.getByRole("img", { name: "Spectrogram" }).evaluate((one) => one.toDataURL());
    return JSON.stringify([await stateOf(page), picture]);
  }
  const untouched = await seen();
  await page.getByRole("radio", { name: "cleaned" }).check();
  await page.getByLabel("Up to").selectOption("2000");
  await page.getByLabel("harmonic lines").uncheck();
  const chosen = await seen();
  await page.goto("about:blank");
  await page.goBack();
  expect([untouched, chosen].includes(await seen())).toBe(true);
});

test("plays though the browser has suspended its audio", async () => {
  const { page } = await open(CAR_REPORT);
  await page.evaluate(() => {
    globalThis.AudioContext = class extends AudioContext {
      constructor() {
        super();
        void this.suspend();
      }
    };
  });
  await page.getByRole("button", { name: "▸ 1" }).click();
  await expect.poll(() => playButton(page), { timeout: 20_000 }).toBe("Play");
});
