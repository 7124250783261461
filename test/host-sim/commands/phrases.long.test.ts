import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Phrases } from "../../../device/phrases.ts";
import { compile } from "../../../grammar/compile.ts";
import { parseLabels } from "../../../host-sim/labels/parse.ts";
import { segmentsOf } from "../../../host-sim/node.ts";
import { fixturePath } from "../../support/audio.ts";
import { expectRefusal, jsonLines, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder } from "../support/files.ts";
import { GRAMMAR, writePhrases } from "../support/phrases.ts";

const { at, put } = scratchFolder();
const { grammar, recording } = writePhrases(put);
const compiled = put("test.phrases", compile(GRAMMAR));
const hearing = [recording, "--phrases", compiled];
const detected = (...flags) => voxedge(["detect", ...hearing, ...flags]).stdout;
const TEXTS = ["go left", null, "call the office"];

describe("phrases", () => {
  test("writes what the library compiles, from UTF-16 too, and warns with the file and the line", () => {
    const [text, dictionary] = ["public <go> = go;\r\npublic <wake> = zorp;", "ZORP  Z AO1 R P\r\n"];
    const source = put("zorp.gram", Buffer.from(`\ufeff${text}`, "utf16le"));
    const { status, stderr } = voxedge([
      "phrases",
      at("zorp.bin"),
      source,
      "--dictionary",
      put("z.dict", dictionary),
    ]);
    expect(stderr).toMatch(
      /^voxedge: warning: .*zorp\.gram: line 2: the wake phrase "zorp" is too short.*\n.* bytes\n$/,
    );
    expect(status).toBe(0);
    expect(readFileSync(at("zorp.bin"))).toEqual(Buffer.from(compile(text, { dictionary, onWarning() {} })));
  });

  test.each([
    [
      [at("out"), put("bad.jsgf", "\npublic <a> = zorp;")],
      /bad\.jsgf: line 2: "zorp" .* with --dictionary$/m,
    ],
    [
      [at("out"), grammar, "--dictionary", put("bad.dict", "a b\nc d q")],
      /bad\.dict: line 2 .*"q" is not a phone/,
    ],
    [[at("out"), at("none.jsgf")], /none\.jsgf: no such file/],
    [[at("out"), compiled], /is compiled already/],
    [[grammar, compiled], /test\.jsgf: is named as a grammar; name the file to write first/],
    [[put("text", GRAMMAR), at("text")], /is also an input/],
  ])("refusal %#", (args, message) => {
    expectRefusal(["phrases", ...args], message);
    expect(existsSync(at("out"))).toBe(false);
  });
});

describe("detect", () => {
  test("gives the same texts and wakes from a grammar, from its compiled form and in the library", async () => {
    const [result] = voxedgeJson(["detect", recording, "--phrases", grammar]);
    expect(result.segments.map(({ command, text }) => [command, text])).toEqual(
      ["move", null, "call"].map((command, i) => [command, TEXTS[i]]),
    );
    expect(result.wakes.map(Object.keys)).toEqual([["text", "start", "end", "confidence", "reported"]]);
    expect(result.wakes[0]).toMatchObject({ text: "hey robot", start: expect.closeTo(1, 0) });
    expect(JSON.parse(detected("--format", "json"))).toEqual(result);

    const wakes = [];
    const phrases = new Phrases(compile(GRAMMAR));
    const ends = await segmentsOf(recording, { phrases, onWake: ({ text }) => wakes.push(text) });
    expect([ends.map(({ text }) => text), wakes]).toEqual([TEXTS, ["hey robot"]]);
  });

  test("the table and the events have the wake before its utterance ends", () => {
    expect(detected()).toMatch(
      /command\n +wake[ .\d]+"hey robot"\n +speech[ .\d]+move "go left"\n +speech[ .\d]+\n.*call "call the office"\n3 utterances, .*, 1 wake\n$/,
    );
    const events = jsonLines(detected("--format", "events")).filter(({ event }) => event !== "speechStart");
    expect(events.map(({ event, text }) => [event, text])).toEqual([
      ["wake", "hey robot"],
      ...TEXTS.map((text) => ["speechEnd", text]),
    ]);
  });

  test.each(["json", "events", "csv", "audacity", "rttm", "textgrid"])(
    "%s reads back as labels",
    (format) => {
      const texts = parseLabels(detected("--format", format)).map(({ text }) => text.replaceAll("_", " "));
      expect(texts.sort()).toEqual(["call the office", "go left", "hey robot", "speech"]);
    },
  );

  test.each([
    [
      ["--expecting", "call"],
      [null, null, "call the office"],
    ],
    [["--awake-ms", "500"], ["go left"]],
  ])("%j", (flags, texts) => {
    expect(JSON.parse(detected("--format", "json", ...flags)).segments.map(({ text }) => text)).toEqual(
      texts,
    );
  });

  test.each([
    [
      ["--phrases", put("cut.phrases", readFileSync(compiled).subarray(0, 99))],
      /cut\.phrases: .* is cut short/,
    ],
    [["--phrases", fixturePath("version-1.commands")], /give it as --commands/],
    [["--phrases", recording], /room\.wav: the grammar is not plain text/],
    [["--phrases", compiled, "--dictionary", grammar], /--dictionary goes with a grammar's text/],
    [["--dictionary", grammar], /--dictionary needs --phrases/],
    [["--phrases", compiled, "--expecting", "go"], /"go", which is not one of: move, call/],
  ])("refusal %#", (flags, message) => expectRefusal(["detect", recording, ...flags], message));
});

describe("score", () => {
  test("reads the wakes and the commands that were due from the labels' text", () => {
    expect(
      voxedgeJson(["score", ...hearing, "--max-wakes-missed", "0", "--min-commands-right", "100"]),
    ).toMatchObject([
      { wakes: 1, wakesMissedPercent: 0, falseWakesPerHour: 0, commands: 2, otherSpeechAcceptedPercent: 0 },
    ]);
  });

  test("counts false wakes an hour, and holds them to a limit", () => {
    const labels = put("other.txt", "1\t2.4\tgo right\n4\t5\they robot\n");
    const flags = ["--labels", labels, "--by-file", "--max-false-wakes-per-hour", "1"];
    const { status, stdout, stderr } = voxedge(["score", ...hearing, ...flags]);
    expect(stdout).toMatch(
      /"go right" heard as "go left"[^]*missed wake "hey robot", 4\.00[^]*false wake "hey robot"/,
    );
    expect(stdout).toMatch(/^false wakes an hour +400\.00$/m);
    expect(stderr).toMatch(/fails --max-false-wakes-per-hour 1: it is 400/);
    expect(status).toBe(2);
    expectRefusal(["score", recording, "--max-false-wakes", "0"], /needs --phrases with a <wake> rule/);
  });
});
