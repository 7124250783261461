import { expect, test } from "vitest";
import { Phrases } from "../../../device/phrases.ts";
import { compile } from "../../../grammar/compile.ts";
import { describeMistake, isMistake } from "../../../host-sim/scoring/commands.ts";
import { understand } from "../../../host-sim/scoring/meaning.ts";
import { summariseWakes } from "../../../host-sim/scoring/wakes.ts";

const phrases = new Phrases(
  compile(`public <wake> = hey robot | alexa;
    public <move> = go (left | right)+;
    public <alarm> = wake me at six a.m.;`),
);
const at = (start, text, more = {}) => ({ start, end: start + 1, text, ...more });
const move = (start, text) => at(start, text, { command: text && "move" });

test.each([
  ["go left", "go left", true],
  [" Go  left, right!", "go left right", true],
  ["go_left", "go left", true],
  ["Wake me at six A.M.", "wake me at six a.m.", true],
  ["well, hey robot, go left", "go left", true],
  ["move", "move", true],
  ["go", "go", false],
  ["go left please", "go left please", false],
  ["Hey robot", "Hey robot", false],
])("the label %j stands for %j", (text, said, taught) => {
  expect(understand([at(0, text)], { segments: [] }, { phrases }).outcomes).toMatchObject([{ said, taught }]);
});

test("a scene worked out by hand", () => {
  const texts = ["hey robot go left", "go right", "move", "Alexa? Alexa!", "a lexicon", "hey robot"];
  const labels = [...texts.map((text, i) => at(2 * i, text)), at(11, "go left")];
  const segments = [move(0, "go left"), move(2, "go left"), move(4, "go right"), move(6, null)];
  segments.push({ ...move(10, "go left"), end: 12 });
  const heard = [at(0, "hey robot"), at(6, "alexa"), at(8, "alexa"), at(10, "alexa"), at(20, "hey robot")];
  const { outcomes, wakes } = understand(labels, { segments, wakes: heard }, { phrases });
  expect(outcomes).toHaveLength(6);
  expect(outcomes.filter(isMistake).map(describeMistake)).toEqual(['"go right" heard as "go left"']);
  expect(wakes).toEqual({ said: 4, missed: [at(6, "alexa"), at(10, "hey robot")], false: heard.slice(2) });
  expect(summariseWakes([wakes], 1800)).toEqual({
    wakes: 4,
    wakesMissedPercent: 50,
    falseWakes: 3,
    falseWakesPerHour: 6,
  });
});

test("a rule that is not in force is other speech, and a grammar is scored only on what it has", () => {
  const scored = (tuning) => understand([at(0, "go left")], { segments: [] }, tuning);
  expect(scored({ phrases, expecting: ["alarm"] }).outcomes).toMatchObject([{ taught: false }]);
  expect(scored({ phrases: new Phrases(compile("public <wake> = alexa;")) }).outcomes).toBeUndefined();
  expect(scored({ phrases: new Phrases(compile("public <a> = go;")) }).wakes).toBeUndefined();
});
