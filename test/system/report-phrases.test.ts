import { expect, test } from "vitest";
import { writePhrases } from "../host-sim/support/phrases.ts";
import { open, put, report } from "./report-page.ts";

const { grammar, recording } = writePhrases(put);

const rowsOf = (page, title) =>
  page
    .locator("section", { has: page.getByRole("heading", { name: title, exact: true }) })
    .locator("tr")
    .allInnerTexts();

test("a report shows wakes and texts, what was missed or false, and what sleep hid", async () => {
  const labels = put("other.txt", "1\t2.4\tgo left\n4\t5\they robot\n");
  const flags = ["--phrases", grammar, "--labels", labels, "--awake-ms", "500"];
  const { page } = await open(report("phrases.html", recording, ...flags));
  expect(await page.locator(".lane b").allTextContents()).toEqual(
    expect.arrayContaining(["Wakes", "Commands"]),
  );
  expect(await page.locator("#summary").textContent()).toContain("1 utterance and 1 wake");
  const after = (...patterns) => [expect.any(String), ...patterns.map((one) => expect.stringMatching(one))];
  expect(await rowsOf(page, "Utterances")).toEqual(after(/move\tgo left/));
  expect(await rowsOf(page, "Wakes")).toEqual(after(/hey robot.*false wake/, /4\.00.*hey robot.*missed/));
  expect(await rowsOf(page, "Passed over by auto")).toEqual(after(/asleep\tno --awake-ms/, /asleep/));
});
