import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, expect, test } from "vitest";
import { voxedge, voxedgeJson } from "../host-sim/support/cli.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { fixturePath } from "../support/audio.ts";
import { launchBrowser } from "./browser.ts";

const { at, put } = scratchFolder();
const CAR = fixturePath("car-two-mic.wav");
const [{ segments, duration }] = voxedgeJson(["detect", CAR]);
const browser = await launchBrowser();
afterAll(() => browser.close());

const problems = [];
afterEach(() => expect(problems.splice(0)).toEqual([]));

function report(name, ...args) {
  expect(voxedge(["report", ...args, "-o", at(name)]).status).toBe(0);
  return pathToFileURL(at(name)).href;
}
const CAR_REPORT = report("car.html", CAR);

/** Opens a page. Errors and requests are problems, and what it plays is recorded. */
async function open(url) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 900 } });
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on("request", (request) => request.url() !== url && problems.push(request.url()));
  await page.addInitScript(() => {
    const { start } = AudioBufferSourceNode.prototype;
    AudioBufferSourceNode.prototype.start = function () {
      const power =
        this.buffer.getChannelData(0).reduce((sum, value) => sum + value ** 2, 0) / this.buffer.length;
      globalThis.played = { seconds: this.buffer.duration, power };
      start.call(this);
    };
  });
  await page.goto(url);
  const axis = page.locator("canvas").first();
  const box = await axis.boundingBox();
  return {
    page,
    played: () => page.evaluate(() => globalThis.played),
    /** The point in the waveform at a time, while everything is in view. */
    pointAt: (time) => [box.x + (box.width * time) / duration, box.y + 120],
    async shown() {
      await page.evaluate(
        () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
      );
      return (await axis.getAttribute("aria-label")).match(/[\d.]+/g).map(Number);
    },
  };
}

test("draws every lane, with the segments where detect puts them", async () => {
  const { page } = await open(CAR_REPORT);
  const titles = [
    "",
    "Labels",
    "Detected",
    "Waveform",
    "Spectrogram",
    "auto",
    "entropy",
    "edge",
    "canceller",
    "harmonic",
  ];
  expect(await page.locator(".lane b").allTextContents()).toEqual(titles);
  const lanes = await page.locator("canvas").evaluateAll((canvases) =>
    canvases.map((canvas) => {
      const pixels = new Uint32Array(
        canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer,
      );
      return { colours: new Set(pixels).size, row: [...pixels.subarray(4 * canvas.width, 5 * canvas.width)] };
    }),
  );
  for (const { colours } of lanes) expect(colours).toBeGreaterThan(5);
  const { row } = lanes[titles.indexOf("Detected")];
  const edges = row.flatMap((pixel, x) => (!pixel !== !row[x - 1] ? [(x * duration) / row.length] : []));
  expect(edges).toEqual(
    segments.flatMap(({ start, end }) => [expect.closeTo(start, 1.5), expect.closeTo(end, 1.5)]),
  );
});

test("zooms about the pointer, pans by dragging, and goes back", async () => {
  const { page, pointAt, shown, played } = await open(CAR_REPORT);
  await page.mouse.move(...pointAt(duration / 2));
  await page.mouse.wheel(0, -300);
  await expect.poll(shown).toEqual([duration / 4, (3 * duration) / 4].map((time) => expect.closeTo(time, 1)));
  await page.mouse.down();
  await page.mouse.move(...pointAt(duration / 4), { steps: 3 });
  await page.mouse.up();
  expect(await shown()).toEqual(
    [(3 * duration) / 8, (7 * duration) / 8].map((time) => expect.closeTo(time, 1)),
  );
  expect(await played()).toBeUndefined();
  await page.getByRole("button", { name: "All" }).click();
  expect(await shown()).toEqual([0, duration]);
});

test("a click plays the utterance, and what follows it is quieter cleaned than raw", async () => {
  const { page, pointAt, played } = await open(CAR_REPORT);
  const { start, end } = segments.at(-1);
  await page.mouse.click(...pointAt((start + end) / 2));
  expect((await played()).seconds).toBeCloseTo(end - start, 3);
  await page.mouse.click(...pointAt(end + 0.3));
  const raw = await played();
  expect(raw.seconds).toBeCloseTo(duration - end - 0.3, 1);
  await page.getByLabel("cleaned").check();
  await page.mouse.click(...pointAt(end + 0.3));
  expect((await played()).power).toBeLessThan(raw.power / 2);
});

test("names and labels stay text", async () => {
  const markup = `</script><img src=x onerror="document.title='run'"><!--$&`;
  const file = put("<i>é & <!--.wav", readFileSync(fixturePath("digits.wav")));
  const { page } = await open(
    report("markup.html", file, "--labels", put("markup.txt", `1.2\t1.7\t${markup}\n`)),
  );
  expect(await page.locator("h1").textContent()).toBe(file);
  expect(await page.locator("td").allTextContents()).toContain(markup);
  expect(await page.locator("img, h1 *").count()).toBe(0);
  expect(await page.getByLabel("cleaned").isVisible()).toBe(false);
});
