// Serves the browser example, and opens it in a browser. Both last as long as the test file.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { afterEach, beforeAll, expect } from "vitest";
import { PACES, spokenDigit } from "../host-sim/scoring/taught.ts";
import { launchBrowser } from "./browser.ts";

export const PATIENCE = { timeout: 60_000 };
export const KEY = "voxedge.commands";

const SERVE = fileURLToPath(new URL("../../examples/browser/serve.ts", import.meta.url));
let url;
beforeAll(async () => {
  const server = spawn(process.execPath, ["--import", "tsx", SERVE, "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const [greeting] = await once(server.stdout, "data", { signal: AbortSignal.timeout(PATIENCE.timeout) });
  [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(greeting);
  return () => server.kill();
});

const [problems, contexts] = [[], []];
afterEach(async () => {
  for (const context of contexts.splice(0)) await context.close();
  expect(problems.splice(0)).toEqual([]);
});

/**
 * Gives a function that opens the page for a new user, or in another tab `beside` a page. `prepare` runs in the page
 * before its own scripts. Errors are problems, and so are requests to anywhere else.
 */
export function launchExample(...flags) {
  let browser;
  beforeAll(async () => {
    browser = await launchBrowser(["--use-fake-device-for-media-stream", ...flags]);
    return () => browser.close();
  });
  return async ({ permissions = ["microphone"], prepare = [], beside } = {}) => {
    if (!beside)
      contexts.push(await browser.newContext({ permissions, viewport: { width: 390, height: 844 } }));
    const page = await (beside?.context() ?? contexts.at(-1)).newPage();
    page.on("pageerror", (error) => problems.push(error.message));
    page.on("request", (request) => request.url().startsWith(url) || problems.push(request.url()));
    for (const script of prepare) await page.addInitScript(script);
    await page.goto(url);
    return page;
  };
}

/** For `prepare`: the page hears only what `say` gives it, so that a test can stop at any point of a word. */
export function scriptedMicrophone() {
  globalThis.AudioWorkletNode = class extends AudioWorkletNode {
    constructor(...args) {
      super(...args);
      this.port.addEventListener("message", (event) => event.isTrusted && event.stopImmediatePropagation());
      globalThis.capture = this;
    }
  };
}

export async function say(page, samples) {
  await page.evaluate((all) => {
    for (let at = 0; at < all.length; at += 128) {
      const data = Float32Array.from(all.slice(at, at + 128), (sample) => sample / 32768);
      globalThis.capture.port.dispatchEvent(new MessageEvent("message", { data }));
    }
  }, Array.from(samples));
}

/** A digit in two parts: up to the end of the word, and the pause that ends the utterance. */
export function partsOf(digit, pace = 1) {
  const samples = spokenDigit(digit, pace);
  const pause = samples.subarray(-7000);
  return [samples.subarray(0, -7000), [...pause, ...pause]];
}

export async function sayDigit(page, digit, pace) {
  for (const part of partsOf(digit, pace)) await say(page, part);
}

export const button = (page, name) => page.getByRole("button", { name });
export const textsOf = (page, selector) => page.locator(selector).allTextContents();
export const eventually = (read) => expect.poll(read, PATIENCE);
export const noticesOf = (page) => page.locator("[role=alert]").textContent();
export const promptOf = (page) => page.locator("#prompt").textContent();

export async function listen(page) {
  await button(page, "Listen").click();
  await eventually(() => textsOf(page, "#state")).toEqual(["quiet"]);
}

export async function askToTeach(page, name) {
  await page.getByLabel("A command's name").fill(name);
  await button(page, "Teach").click();
}

export async function beginTeaching(page, name) {
  await askToTeach(page, name);
  await eventually(() => promptOf(page)).toContain(`Say “${name}”`);
}

export async function teach(page, name, digit) {
  await beginTeaching(page, name);
  for (const pace of PACES) await sayDigit(page, digit, pace);
}
