import { expect, test } from "vitest";
import { compile } from "../../grammar/compile.ts";
import { SAID } from "../support/phrases.ts";
import { spoken } from "../support/takes.ts";
import {
  button,
  eventually,
  launchExample,
  listen,
  say,
  scriptedMicrophone,
  textsOf,
} from "./browser-page.ts";

const launch = launchExample();
const open = () => launch({ prepare: [scriptedMicrophone] });
const speak = (page, name) => say(page, spoken([SAID[name]], { pause: 1 }));
const remarksOf = (page) => page.locator("#remarks").textContent();

async function use(page, remark) {
  await button(page, "Use").click();
  await eventually(() => remarksOf(page)).toMatch(remark);
}

test("the grammar in the box is heard, can be changed while the page listens, and is kept and saved", async () => {
  const page = await open();
  await use(page, /^The grammar is in use\.[^:]*$/);
  await listen(page);
  await speak(page, "rms: hey robot go left");
  expect(await textsOf(page, "#heard b")).toEqual(["move: go left", "wake: hey robot"]);

  const grammar = "public <call> = call (home | the office);";
  await page.getByLabel("A grammar in JSGF").fill(grammar);
  await use(page, /is in use/);
  for (const name of ["slt: go forward", "slt: call the office"]) await speak(page, name);
  expect((await textsOf(page, "#heard b")).slice(0, 2)).toEqual(["call: call the office", "move: go left"]);

  await page.reload();
  await eventually(() => remarksOf(page)).toMatch(/is in use/);
  const [, saved] = (await page.locator("#compiled").getAttribute("href")).split(",");
  expect(Buffer.from(saved, "base64")).toEqual(Buffer.from(compile(grammar)));
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});

test("an error is shown as text with its line selected, and a pronunciation mends it", async () => {
  const page = await open();
  await page.getByLabel("A grammar in JSGF").fill('public <go> = go;\npublic <wake> = "<img>";');
  await use(page, /not in use: line 2: "<img>" is not in the dictionary/);
  const selected = ({ value, selectionStart, selectionEnd }) => value.slice(selectionStart, selectionEnd);
  expect(await page.locator("#grammar").evaluate(selected)).toBe('public <wake> = "<img>";');
  expect(await page.locator("#compiled").isVisible()).toBe(false);

  await page.getByText("Pronunciations of unknown words").click();
  await page.getByLabel("More pronunciations").fill("<img> IH1 M JH");
  await use(page, /is in use.*Warning: line 2: the wake phrase "<img>" is too short/);
});
