import { expect, test } from "vitest";
import { joinBlocks } from "../../host-sim/audio/stream.ts";
import { encodeWav } from "../../host-sim/audio/wav-writer.ts";
import { PACES, spokenDigit } from "../host-sim/scoring/taught.ts";
import { voxedgeJson } from "../host-sim/support/cli.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { fixturePath, readFixture } from "../support/audio.ts";
import { PATIENCE, launchExample } from "./browser-page.ts";

const { at, put } = scratchFolder();
const NAME = "<img src=x> één";

// The microphone says "one" three times to teach it, then "six", and then "one" again.
const quiet = readFixture("digits").samples.subarray(0, 16000);
const said = [
  quiet,
  quiet,
  ...PACES.map((pace) => spokenDigit(0, pace)),
  spokenDigit(2),
  spokenDigit(0),
  quiet,
];
const microphone = put("microphone.wav", encodeWav(joinBlocks(Int16Array, said), 16000, 1));

const open = launchExample(`--use-file-for-fake-audio-capture=${microphone}%noloop`);

test("learns a command from the microphone, names it, keeps it, and saves a set that the command line takes", async () => {
  const page = await open();
  await page.getByLabel("A command's name").fill(NAME);
  await page.getByRole("button", { name: "Teach" }).click();
  const heard = () => page.locator("#heard li").allTextContents();
  await expect.poll(heard, PATIENCE).toHaveLength(2);
  expect(await heard()).toEqual([
    expect.stringMatching(`^${NAME}.*confidence`),
    expect.stringMatching(/^speech0\.\d+ s/),
  ]);
  expect(await page.locator("#prompt").textContent()).toMatch(/is learnt/);
  expect(await page.locator("img").count()).toBe(0);
  await page.getByRole("button", { name: "Stop" }).click();

  await page.reload();
  expect(await page.locator("#commands li").allTextContents()).toEqual([`${NAME}takes: 3Forget`]);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("link").click()]);
  await download.saveAs(at("browser.commands"));
  const [{ segments }] = voxedgeJson([
    "detect",
    fixturePath("digits.wav"),
    "--commands",
    at("browser.commands"),
  ]);
  expect(segments.map(({ command }) => command)).toEqual([NAME, null, null, null, null]);

  await page.getByRole("button", { name: "Forget" }).click();
  await page.reload();
  expect(await page.locator("#commands li").count()).toBe(0);
});
