import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { voxedge, voxedgeJson } from "../host-sim/support/cli.ts";
import { fixturePath } from "../support/audio.ts";
import { encodeWav } from "../../host-sim/audio/wav-writer.ts";
import { teachDigits } from "../host-sim/scoring/taught.ts";
import { hiss } from "../support/noises.ts";
import { CAR_REPORT, at, duration, open, put, report, segments } from "./report-page.ts";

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

test("with one microphone, says that --denoise gives a cleaned track, until there is one", async () => {
  const hintIn = ({ page }) => page.getByText("--denoise").isVisible();
  expect(await hintIn(await open(report("one.html", fixturePath("digits.wav"))))).toBe(true);
  const denoised = await open(report("denoised.html", fixturePath("digits.wav"), "--denoise"));
  expect(await denoised.page.getByLabel("cleaned", { exact: true }).isVisible()).toBe(true);
  expect([await hintIn(denoised), await hintIn(await open(CAR_REPORT))]).toEqual([false, false]);
});

describe("misses and false alarms", () => {
  // Nothing is said at 3.6 s, and the "eight" at 5.5 s has no label.
  const labels =
    "1.16\t1.75\tone\n2.66\t3.27\tfive\n3.6\t3.8\t<b>hush</b>\n4.1\t4.64\tsix\n6.87\t7.45\tthree\n";
  const args = [fixturePath("digits.wav"), "--labels", put("mistaken.txt", labels)];
  const tableOf = (page, title) =>
    page.locator("section", { has: page.getByRole("heading", { name: title }) });
  const rowsOf = (table) =>
    table
      .locator("tr:has(td)")
      .evaluateAll((rows) => rows.map(({ cells }) => [...cells].map((cell) => cell.textContent)));
  const EIGHT = [expect.stringMatching(/^5\./), expect.stringMatching(/^[56]\./)];

  test("each is named in a table, a miss under the threshold too, and can be played", async () => {
    const { page, played } = await open(report("mistaken.html", ...args));
    const table = tableOf(page, "Misses and false alarms");
    expect(await rowsOf(table)).toEqual([
      ["▸", "3.60", "3.80", "miss", "<b>hush</b>", "under the threshold", "–"],
      ["▸", ...EIGHT, "false alarm", "", "", ""],
    ]);
    await table.getByRole("button").first().click();
    expect((await played()).seconds).toBeCloseTo(0.2, 3);
    const utterances = await rowsOf(tableOf(page, "Utterances"));
    expect(utterances.map((cells) => cells.at(-1))).toEqual(["one", "five", "six", "false alarm", "three"]);
  });

  test("a miss that passed the threshold has its reason, and the flag that finds it", async () => {
    const { page } = await open(report("quiet.html", ...args, "--min-level-db", "0"));
    const [first] = await rowsOf(tableOf(page, "Misses and false alarms"));
    expect(first.slice(3)).toEqual(["miss", "one", "too quiet", "no --min-level-db"]);
  });

  test("they are those of the method that was chosen", async () => {
    const { page } = await open(report("harmonic.html", ...args, "--method", "harmonic"));
    expect(await rowsOf(tableOf(page, "Misses and false alarms"))).toEqual([
      ["▸", "3.60", "3.80", "miss", "<b>hush</b>"],
      ["▸", ...EIGHT, "false alarm", ""],
    ]);
  });
});

describe("a report with every lane and table", () => {
  const NAME = "<img src=x> call the longest name that anyone has thought of";
  const set = teachDigits(at("taught"), { one: 0, [NAME]: 1 });
  const scene = at("a_name_with_no_place_at_which_a_line_could_be_broken_in_two.wav");
  const prompt = put(
    "hiss.wav",
    encodeWav(
      Int16Array.from(hiss(2, 1), (value) => 3000 * value),
      16000,
      1,
    ),
  );
  const loudspeaker = ["--playback", prompt, "--echo-db", "-20"];
  voxedge(["mix", scene, "--speech", fixturePath("digits.wav"), "--gap-ms", "0", ...loudspeaker]);
  const flags = ["--echo", "--commands", set, "--min-speech-ms", "500"];
  const url = report("all.html", scene, ...flags);

  test("shows each segment's command, and plays the playback and what was removed", async () => {
    const { page, played } = await open(url);
    expect(await page.locator(".lane b").allTextContents()).toEqual(
      expect.arrayContaining(["Commands", "Passed over", "Playback", "Removed"]),
    );
    const commands = voxedgeJson(["detect", scene, ...flags])[0].segments.map(
      ({ command }) => command ?? "–",
    );
    expect(commands).toContain(NAME);
    const column = page.locator("table").first().locator("td:nth-last-child(2)");
    expect(await column.allTextContents()).toEqual(commands);

    const power = {};
    for (const track of ["raw", "removed", "playback"]) {
      await page.getByRole("radio", { name: track }).check();
      await page.getByRole("button", { name: "▸ 1" }).click();
      power[track] = (await played()).power;
    }
    expect(power.removed).toBeGreaterThan(0);
    expect(power.removed).toBeLessThan(power.raw / 4);
    expect(power.playback).not.toBe(power.raw);
  });

  test("fits a phone, with the whole width for the plots, and answers a tap", async () => {
    const { page, played } = await open(url, {
      viewport: { width: 390, height: 844 },
      isMobile: true,
      hasTouch: true,
    });
    const overflowing = await page
      .locator("html, nav, .lane header, #tables div")
      .evaluateAll((all) =>
        all.filter((one) => one.scrollWidth > Math.min(390, one.clientWidth)).map((one) => one.textContent),
      );
    expect(overflowing).toEqual([]);
    // A phone shows no scroll bar, so rows that a short table hid would never be found.
    const hidden = await page
      .locator("#tables div")
      .evaluateAll((all) => all.map((one) => one.scrollHeight - one.clientHeight));
    expect(Math.max(...hidden)).toBe(0);
    const labels = page.locator(".lane", { hasText: "Labels" });
    const { width } = await labels.locator("canvas").boundingBox();
    expect(width).toBeGreaterThan(360);
    // "six" is said from 4.1 to 4.64 s.
    await labels
      .locator("canvas")
      .tap({ position: { x: (width * 4.4) / voxedgeJson(["detect", scene])[0].duration, y: 10 } });
    expect(await labels.locator("small").textContent()).toBe("six");
    expect(await played()).toBeDefined();
  });
});
