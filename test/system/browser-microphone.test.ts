import { describe, expect, test } from "vitest";
import { readFixture } from "../support/audio.ts";
import {
  askToTeach,
  beginTeaching,
  button,
  eventually,
  launchExample,
  listen,
  noticesOf,
  partsOf,
  promptOf,
  say,
  scriptedMicrophone,
  textsOf,
} from "./browser-page.ts";

const open = launchExample();
const QUIET = readFixture("digits").samples.subarray(0, 16000);

/** Lets a test make the microphone fail, keep it waiting for an answer, and plug one in. */
function fickleMicrophone() {
  const devices = navigator.mediaDevices;
  const getUserMedia = devices.getUserMedia.bind(devices);
  const plugged = [];
  devices.enumerateDevices = async () => plugged;
  devices.getUserMedia = async (constraints) => {
    if (globalThis.failure) throw new DOMException("the browser's words", globalThis.failure);
    await globalThis.answer;
    const stream = await getUserMedia(constraints);
    [globalThis.track] = stream.getTracks();
    return stream;
  };
  globalThis.plugIn = () => {
    globalThis.failure = undefined;
    plugged.push({ kind: "audioinput" });
    devices.dispatchEvent(new Event("devicechange"));
  };
}

describe("a microphone that cannot be used", () => {
  test("says how to allow it, until it is allowed", async () => {
    const page = await open({ permissions: [] });
    await button(page, "Listen").click();
    await eventually(() => noticesOf(page)).toMatch(/not allowed\. Allow it .* press Listen/);
    await page.context().grantPermissions(["microphone"]);
    await eventually(() => noticesOf(page)).toBe("");
    await listen(page);
  });

  test.each([
    ["NotFoundError", /No microphone was found\. Plug one in/],
    ["NotReadableError", /Close any other program/],
  ])("says what to do about %s, until one is plugged in", async (failure, advice) => {
    const page = await open({ prepare: [fickleMicrophone] });
    await page.evaluate((name) => (globalThis.failure = name), failure);
    await askToTeach(page, "one");
    await eventually(() => noticesOf(page)).toMatch(advice);
    expect([await promptOf(page), await textsOf(page, "button")]).toEqual(["", ["Listen", "Use", "Teach"]]);
    await page.evaluate(() => globalThis.plugIn());
    await eventually(() => noticesOf(page)).toBe("");
  });

  test("when it is unplugged, lists the utterance under way, and says what to do", async () => {
    const page = await open({ prepare: [fickleMicrophone, scriptedMicrophone] });
    await listen(page);
    await say(page, partsOf(0)[0]);
    await page.evaluate(() => globalThis.track.dispatchEvent(new Event("ended")));
    expect(await textsOf(page, "#heard li")).toHaveLength(1);
    expect(await noticesOf(page)).toMatch(/has gone\. Plug it in again/);
    await listen(page);
    expect(await noticesOf(page)).toBe("");
  });
});

describe("Stop", () => {
  test("lists the utterance under way", async () => {
    const page = await open({ prepare: [scriptedMicrophone] });
    await listen(page);
    await say(page, partsOf(0)[0]);
    expect(await textsOf(page, "#state, #heard li")).toEqual(["speech"]);
    await button(page, "Stop").click();
    expect(await textsOf(page, "#state, #heard li")).toEqual([
      "off",
      expect.stringMatching(/^speech0\.[56]/),
    ]);
  });

  test.each([
    ["is pressed", (page) => button(page, "Stop").click()],
    ["is implied by leaving the page", (page) => page.reload()],
  ])("keeps the take under way when it %s", async (_, stop) => {
    const page = await open({ prepare: [scriptedMicrophone] });
    await beginTeaching(page, "one");
    await say(page, partsOf(0)[0]);
    await stop(page);
    expect(await promptOf(page)).toBe("");
    await page.reload();
    expect(await textsOf(page, "#commands li")).toEqual(["onetakes: 1Forget"]);
  });

  test("while the browser is still asking leaves the microphone closed", async () => {
    const page = await open({ prepare: [fickleMicrophone] });
    await page.evaluate(() => void (globalThis.answer = new Promise((allow) => (globalThis.allow = allow))));
    await button(page, "Listen").click();
    expect(await textsOf(page, "#listen")).toEqual(["Stop"]);
    await button(page, "Stop").click();
    await page.evaluate(() => globalThis.allow());
    await eventually(() => page.evaluate(() => globalThis.track?.readyState)).toBe("ended");
    expect(await textsOf(page, "#listen, #state, [role=alert]")).toEqual(["Listen", "off", ""]);
  });
});

test.each([
  ["silent", new Int16Array(11 * 16000), /no signal/],
  ["too loud", Int16Array.from({ length: 16000 }, (_, i) => (i % 80 < 40 ? 32767 : -32768)), /too loud/],
])("a notice that the signal is %s comes and goes with its cause", async (_, samples, notice) => {
  const page = await open({ prepare: [scriptedMicrophone] });
  await listen(page);
  await say(page, samples);
  expect(await noticesOf(page)).toMatch(notice);
  for (let second = 0; second < 5; second++) await say(page, QUIET);
  expect(await noticesOf(page)).toBe("");
  await say(page, samples);
  expect(await noticesOf(page)).toMatch(notice);
  await button(page, "Stop").click();
  expect(await noticesOf(page)).toBe("");
});

test("resumes audio that starts suspended or is suspended later, and asks for a click if it may not", async () => {
  function likeSafari() {
    globalThis.AudioContext = class extends AudioContext {
      constructor(options) {
        super(options);
        globalThis.suspended = this.suspend();
        globalThis.context = this;
      }
      resume() {
        const isAllowed = !globalThis.needsClick || globalThis.event?.type === "click";
        return isAllowed ? super.resume() : new Promise(() => {});
      }
    };
  }
  const page = await open({ prepare: [likeSafari, scriptedMicrophone] });
  const state = () => page.evaluate(() => globalThis.suspended.then(() => globalThis.context.state));
  await listen(page);
  await eventually(state).toBe("running");
  await page.evaluate(() => globalThis.context.suspend());
  await eventually(state).toBe("running");
  await page.evaluate(() => (globalThis.needsClick = true));
  await page.evaluate(() => globalThis.context.suspend());
  await eventually(() => noticesOf(page)).toMatch(/paused the audio\. Click/);
  await page.locator("h1").click();
  await eventually(async () => [await state(), await noticesOf(page)]).toEqual(["running", ""]);
});
