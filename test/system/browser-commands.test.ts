import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Commands } from "../../device/commands.ts";
import { join, split } from "../../examples/browser/records.ts";
import { PACES } from "../host-sim/scoring/taught.ts";
import { fixturePath } from "../support/audio.ts";
import {
  KEY,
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
  sayDigit,
  scriptedMicrophone,
  teach,
  textsOf,
} from "./browser-page.ts";

const launch = launchExample();
const open = ({ prepare = [], beside } = {}) => launch({ prepare: [scriptedMicrophone, ...prepare], beside });

const SAVED = readFileSync(fixturePath("version-1.commands"));
const NAMES = new Commands(SAVED).names;

const storedIn = (page) => page.evaluate((key) => localStorage.getItem(key), KEY);
const takesIn = (base64) => {
  const commands = new Commands(Buffer.from(base64, "base64"));
  return Object.fromEntries(commands.names.map((name) => [name, commands.takes(name)]));
};
const offeredBy = async (page) => (await page.locator("#download").getAttribute("href")).split(",")[1];
const rowButton = (page, index) => page.locator("#commands button").nth(index);
const focusOf = (page) =>
  page.evaluate(() => `${document.activeElement.localName} ${document.activeElement.textContent}`);

async function openWith(stored, options) {
  const page = await open();
  await page.evaluate(([key, text]) => localStorage.setItem(key, text), [KEY, stored]);
  for (const script of options?.prepare ?? []) await page.addInitScript(script);
  await page.reload();
  return page;
}

function fullStorage() {
  const { setItem } = Storage.prototype;
  globalThis.isFull = true;
  Storage.prototype.setItem = function (key, text) {
    if (globalThis.isFull) throw new DOMException("full", "QuotaExceededError");
    setItem.call(this, key, text);
  };
}

describe("Forget", () => {
  test("takes one command for a double click, and Undo gives back its very bytes", async () => {
    const page = await openWith(SAVED.toString("base64"));
    expect(await textsOf(page, "#commands b")).toEqual(NAMES);
    expect(await offeredBy(page)).toBe(SAVED.toString("base64"));
    await rowButton(page, 0).dblclick();
    expect(Object.keys(takesIn(await storedIn(page)))).toEqual(NAMES.slice(1));
    for (let row = 1; row < NAMES.length; row++) await rowButton(page, row).click();
    expect(takesIn(await storedIn(page))).toEqual({});
    for (const name of NAMES) await button(page, `Undo forgetting ${name}`).first().dblclick();
    expect(await storedIn(page)).toBe(SAVED.toString("base64"));
  });

  test("can be undone after more teaching, and the page then hears both commands", async () => {
    const page = await open();
    await teach(page, "one", 0);
    await button(page, "Forget").click();
    expect(await promptOf(page)).toBe("");
    await sayDigit(page, 0);
    await teach(page, "six", 2);
    expect(await textsOf(page, "#commands button")).toEqual(["Undo", "Forget"]);
    await button(page, "Undo").click();
    for (const digit of [0, 2]) await sayDigit(page, digit);
    expect(await textsOf(page, "#heard li")).toEqual(
      [/^six/, /^one/, /^speech/].map((text) => expect.stringMatching(text)),
    );
    expect(takesIn(await storedIn(page))).toEqual({ one: 3, six: 3 });
  });

  test("is not undone into a full set, until there is room", async () => {
    // A command's name begins at its fourth byte.
    const record = split(SAVED).get(NAMES[0]);
    const copies = Array.from({ length: Commands.MAX_COMMANDS }, (_, i) => [
      i,
      Uint8Array.from(record).fill(48 + i, 3, 4),
    ]);
    const page = await openWith(Buffer.from(join(new Map(copies))).toString("base64"));
    await rowButton(page, 0).click();
    await teach(page, "mine", 0);
    const full = await storedIn(page);
    expect(Object.keys(takesIn(full))).toHaveLength(Commands.MAX_COMMANDS);
    await rowButton(page, 0).press("Enter");
    expect([await storedIn(page), (await textsOf(page, "#commands small"))[0]]).toEqual([
      full,
      "forget another first",
    ]);
    await rowButton(page, 1).click();
    await rowButton(page, 0).click();
    expect(takesIn(await storedIn(page))).toMatchObject({ mine: 3, [`0${NAMES[0].slice(1)}`]: 3 });
  });
});

describe("a second tab", () => {
  test("takes nothing from a word that has just begun in the first", async () => {
    const first = await openWith(SAVED.toString("base64"));
    await listen(first);
    const second = await open({ beside: first });
    const word = partsOf(0).flatMap((part) => [...part]);
    await say(first, word);
    await say(first, word.slice(0, 9600));
    expect(await textsOf(first, "#state")).toEqual(["quiet"]);
    await rowButton(second, 0).click();
    await eventually(() => rowButton(first, 0).textContent()).toBe("Undo");
    await say(first, word.slice(9600));
    const [disturbed, undisturbed] = (await textsOf(first, "#heard small")).map(parseFloat);
    expect(disturbed).toBeCloseTo(undisturbed, 1);
  });

  test("leaves the first listening and teaching, and the changes of both are kept", async () => {
    const first = await openWith(SAVED.toString("base64"));
    await listen(first);
    await sayDigit(first, 2);
    await beginTeaching(first, "mine");
    const second = await open({ beside: first });
    // It forgets one command during a take, and another before the next word has been noticed.
    for (const [row, cut] of [
      [0, 16000],
      [1, 9000],
    ]) {
      const take = partsOf(0, PACES[row]).flatMap((part) => [...part]);
      await say(first, take.slice(0, cut));
      expect(await textsOf(first, "#state")).toEqual([row === 0 ? "speech" : "quiet"]);
      await rowButton(second, row).click();
      await eventually(() => rowButton(first, row).textContent()).toBe("Undo");
      await say(first, take.slice(cut));
      await eventually(() => textsOf(second, "#commands li")).toContain(`minetakes: ${row + 1}Forget`);
    }
    expect(await promptOf(first)).toBe("Say “mine”: take 3.");
    expect(await textsOf(first, "#heard li")).toHaveLength(1);
    expect(Object.keys(takesIn(await storedIn(first)))).toEqual([...NAMES.slice(2), "mine"]);
  });

  test("hears what the first has taught, and may not teach at the same time", async () => {
    const first = await open();
    await beginTeaching(first, "one");
    const second = await open({ beside: first });
    await askToTeach(second, "six");
    await eventually(() => noticesOf(second)).toMatch(/Another tab is teaching/);
    for (const pace of PACES) await sayDigit(first, 0, pace);
    await eventually(() => textsOf(second, "[role=alert], #commands li")).toEqual(["", "onetakes: 3Forget"]);
    await sayDigit(second, 0);
    expect(await textsOf(second, "#heard b")).toEqual(["one"]);
    await teach(second, "six", 2);
    expect(takesIn(await storedIn(second))).toEqual({ one: 3, six: 3 });
  });
});

describe("storage", () => {
  test("that is blocked leaves the page working, and it says that commands will not be kept", async () => {
    function blockedStorage() {
      const refusal = new DOMException("denied", "SecurityError");
      navigator.locks.request = () => Promise.reject(refusal);
      Object.defineProperty(globalThis, "localStorage", {
        get() {
          throw refusal;
        },
      });
    }
    const page = await open({ prepare: [blockedStorage] });
    expect(await noticesOf(page)).toMatch(/will not be kept/);
    await teach(page, "one", 0);
    await sayDigit(page, 0);
    expect(await textsOf(page, "#heard b")).toEqual(["one"]);
    expect(takesIn(await offeredBy(page))).toEqual({ one: 3 });
    expect(await noticesOf(page)).toMatch(/will not be kept/);
  });

  test("that is full is said to be, until it has taken every change", async () => {
    const page = await open({ prepare: [fullStorage] });
    await teach(page, "one", 0);
    expect(await noticesOf(page)).toMatch(/will not be kept/);
    await page.evaluate(() => (globalThis.isFull = false));
    await teach(page, "six", 2);
    expect([await noticesOf(page), takesIn(await storedIn(page))]).toEqual(["", { one: 3, six: 3 }]);
  });

  test.each([btoa("something else"), "not base 64!", SAVED.subarray(0, 900).toString("base64")])(
    "that cannot be read is set aside (%#)",
    async (stored) => {
      const page = await openWith(stored);
      expect(await noticesOf(page)).toMatch(/set aside/);
      expect(await page.evaluate(() => Object.values(localStorage))).toEqual([stored]);
    },
  );

  test("that can be neither read nor set aside is not written over", async () => {
    const stored = btoa("something else");
    function noRoomForACopy() {
      const { setItem } = Storage.prototype;
      Storage.prototype.setItem = function (key, text) {
        if (this.getItem(key) === null) throw new DOMException("full", "QuotaExceededError");
        setItem.call(this, key, text);
      };
    }
    const page = await openWith(stored, { prepare: [noRoomForACopy] });
    expect(await noticesOf(page)).toMatch(/will not be kept/);
    await teach(page, "one", 0);
    expect([await storedIn(page), takesIn(await offeredBy(page))]).toEqual([stored, { one: 3 }]);
  });
});

test("a remark goes when it no longer holds", async () => {
  const page = await open();
  await button(page, "Teach").click();
  expect(await promptOf(page)).toMatch(/Type a name/);
  await page.getByLabel("A command's name").fill("o");
  expect(await promptOf(page)).toBe("");
  await teach(page, "one", 0);
  for (const pace of [0.98, 1]) {
    await beginTeaching(page, "one");
    await sayDigit(page, 0, pace);
  }
  await askToTeach(page, "one");
  await eventually(() => sayDigit(page, 2).then(() => promptOf(page))).toMatch(/has 5 takes/);
  await button(page, "Forget").click();
  expect(await promptOf(page)).toBe("");
});

test("every button keeps the focus", async () => {
  const page = await openWith(SAVED.toString("base64"));
  async function press(control, becomes) {
    await control.focus();
    await page.keyboard.press("Enter");
    await eventually(() => control.textContent()).toBe(becomes);
    expect(await focusOf(page)).toBe(`button ${becomes}`);
  }
  await page.getByLabel("A command's name").fill("mine");
  for (const becomes of ["Stop", "Listen"]) await press(page.locator("#listen"), becomes);
  for (const becomes of ["Cancel", "Teach", "Cancel"]) await press(page.locator("#teach"), becomes);
  for (const becomes of ["Undo", "Forget"]) await press(rowButton(page, 1), becomes);
  await eventually(() => promptOf(page)).toMatch(/take 1/);
  await sayDigit(page, 0);
  expect([await promptOf(page), await focusOf(page)]).toEqual(["Say “mine”: take 2.", "button Forget"]);
});

test("after Back, the controls show what is in force", async () => {
  const page = await open();
  await page.getByRole("slider").fill("0.9");
  await beginTeaching(page, "one");
  await page.goto("about:blank");
  await page.goBack();
  const setting = await page.getByRole("slider").inputValue();
  expect(await textsOf(page, "button, #state, #setting, #prompt")).toEqual([
    "Listen",
    "off",
    setting,
    "Use",
    "Teach",
    "",
  ]);
});
