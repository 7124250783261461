// Writes reports and opens them in a browser, which lasts as long as the test file.
import { pathToFileURL } from "node:url";
import { afterAll, afterEach, expect } from "vitest";
import { voxedge, voxedgeJson } from "../host-sim/support/cli.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { fixturePath } from "../support/audio.ts";
import { launchBrowser } from "./browser.ts";

export const { at, put } = scratchFolder();
const CAR = fixturePath("car-two-mic.wav");
export const [{ segments, duration }] = voxedgeJson(["detect", CAR]);
const browser = await launchBrowser();
afterAll(() => browser.close());

const problems = [];
afterEach(() => expect(problems.splice(0)).toEqual([]));

export function report(name, ...args) {
  expect(voxedge(["report", ...args, "-o", at(name)]).status).toBe(0);
  return pathToFileURL(at(name)).href;
}
export const CAR_REPORT = report("car.html", CAR);

/** Opens a page. Errors and requests are problems, and what it plays is recorded. */
export async function open(url, device = { viewport: { width: 1200, height: 900 } }) {
  const page = await browser.newPage(device);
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
