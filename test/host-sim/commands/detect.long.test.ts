import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, readdirSync } from "node:fs";
import { parse as parseCsv } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { NUMERIC_OPTIONS } from "../../../device/option-table.ts";
import { readAudio } from "../../../host-sim/audio/file.ts";
import { channelOf, interleave, toInt16 } from "../../../host-sim/audio/stream.ts";
import { encodeWav } from "../../../host-sim/audio/wav-writer.ts";
import { detect, fixturePath, readFixture } from "../../support/audio.ts";
import { BIN, expectRefusal, jsonLines, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder, wavFile } from "../support/files.ts";

const { folder, at, put } = scratchFolder();
const CAR = fixturePath("car-two-mic.wav");
const DIGITS = fixturePath("digits.wav");
const car = readFixture("car-two-mic");
const digits = readFixture("digits");
const wav = (name, channels, rate = 16000) =>
  put(name, encodeWav(toInt16(interleave(channels)), rate, channels.length));
const bounds = (spans) => spans.flatMap(({ start, end }) => [start, end]);
const near = (values, within = 1e-6) => values.map((value) => expect.closeTo(value, -Math.log10(2 * within)));
/** The cheapest method, for tests that are about something else. */
const QUICK = ["--method", "edge"];

test("JSON holds what the library reports, frames to the bit", () => {
  const options = { words: true, pitch: true, minSilenceMs: 200, sensitivity: 0.6 };
  const expected = detect(car.samples, options);
  const [result] = voxedgeJson([
    "detect",
    CAR,
    "--words",
    "--frames",
    "--pitch",
    "--min-silence-ms=200",
    "--sensitivity=0.6",
  ]);
  expect(result).toMatchObject({
    file: CAR,
    duration: car.samples.length / 32000,
    faults: [],
    frames: { hop: 0.01 },
  });
  const numbers = (segments) =>
    segments.flatMap((s) => [s.start, s.end, s.startReported, s.endReported, ...bounds(s.words)]);
  expect(result.segments.length).toBeGreaterThanOrEqual(car.labels.length);
  expect(numbers(result.segments)).toEqual(near(numbers(expected.segments)));
  for (const field of ["speech", "energy", "pitch"])
    expect(result.frames[field].map(Math.fround)).toEqual(expected.frames.map((frame) => frame[field] + 0));
});

test("every command has help with an example, and detect a flag for every option", () => {
  for (const command of ["detect", "pitch", "clean", "split", "teach", "report", "score", "mix"]) {
    const { stdout } = voxedge([command, "--help"]);
    expect(stdout).toMatch(new RegExp(`Examples?:\\n  voxedge ${command} `));
    if (command === "detect")
      for (const { name } of NUMERIC_OPTIONS)
        expect(stdout.replaceAll("-", "")).toContain(name.toLowerCase());
  }
});

describe("formats", () => {
  const name = '=one, "two" é.WAV';
  put(name, readFileSync(DIGITS));
  const run = (...args) => voxedge(["detect", name, ...QUICK, ...args], { cwd: folder }).stdout;
  const { segments, duration } = JSON.parse(run("--format", "json", "--words"));
  const rows = (text, separator) =>
    text
      .trim()
      .split("\n")
      .map((line) => line.split(separator));

  test("the table", () => {
    const text = run();
    expect(text).toContain(`${segments.length} utterances`);
    expect([...text.matchAll(/speech +(\S+) +(\S+)/g)].flatMap((row) => row.slice(1).map(Number))).toEqual(
      bounds(segments),
    );
  });

  test("Audacity labels", () => {
    const labels = rows(run("--format", "audacity"), "\t");
    expect(labels).toEqual(segments.map(({ start, end }) => [start.toFixed(6), end.toFixed(6), "speech"]));
  });

  test("CSV, in which a name stays text", () => {
    const records = parseCsv(run("--format", "csv"), { columns: true, cast: true });
    expect(records).toEqual(
      segments.map(({ start, end }) => ({ file: `'${name}`, start, end, label: "speech" })),
    );
  });

  test("RTTM has ten fields, whatever the name", () => {
    const lines = rows(run("--format", "rttm"), " ");
    expect(lines.map((fields) => [fields.length, fields[0], fields[7]])).toEqual(
      segments.map(() => [10, "SPEAKER", "speech"]),
    );
    expect(lines.flatMap(([, , , start, length]) => [+start, +start + +length])).toEqual(
      near(bounds(segments)),
    );
  });

  test("a TextGrid's tiers tile the recording", () => {
    const tiers = run("--format", "textgrid", "--words")
      .split(/item \[\d\]:/)
      .slice(1);
    expect(tiers).toHaveLength(2);
    [segments, segments.flatMap(({ words }) => words)].forEach((spans, t) => {
      const intervals = [...tiers[t].matchAll(/xmin = (\S+)\s+xmax = (\S+)\s+text = "(.*)"/g)].map(
        ([, start, end, text]) => ({ start: +start, end: +end, text }),
      );
      expect(tiers[t]).toContain(`intervals: size = ${intervals.length}\n`);
      expect([...intervals.map(({ start }) => start), duration]).toEqual([
        0,
        ...intervals.map(({ end }) => end),
      ]);
      expect(bounds(intervals.filter(({ text }) => text))).toEqual(bounds(spans));
    });
  });

  test("--output-dir writes a file for each recording", () => {
    expect(voxedge(["detect", CAR, DIGITS, ...QUICK, "--format", "csv", "-o", at("out")])).toMatchObject({
      status: 0,
      stdout: "",
    });
    expect(readdirSync(at("out")).sort()).toEqual(["car-two-mic.csv", "digits.csv"]);
    expect(readFileSync(at("out", "digits.csv"), "utf8")).toMatch(/^file,start,end,label\n.*digits/);
  });
});

describe("the same sound, saved another way", () => {
  const silence = new Int16Array(digits.samples.length);

  test("stereo with one sound on both sides, or on one, is detected as mono is", () => {
    const files = [
      wav("both.wav", [digits.samples, digits.samples]),
      wav("left.wav", [digits.samples, silence]),
      wav("right.wav", [silence, digits.samples]),
    ];
    const [mono, ...others] = voxedgeJson(["detect", DIGITS, ...files]);
    for (const { segments } of others) expect(bounds(segments)).toEqual(bounds(mono.segments));
  });

  test("two mono files, two channels of an array and raw input are the stereo file", () => {
    const [primary, reference] = [0, 1].map((channel) => channelOf(car.samples, 2, channel));
    const segmentsOf = (args, options) => voxedgeJson(["detect", ...QUICK, ...args], options)[0].segments;
    const expected = segmentsOf([CAR]);
    expect(segmentsOf([wav("near.wav", [primary]), "--reference-file", wav("far.wav", [reference])])).toEqual(
      expected,
    );
    const array = wav("array.wav", [primary.map(() => 0), reference, primary]);
    expect(segmentsOf([array, "--primary", "2", "--reference", "1"])).toEqual(expected);
    expect(
      segmentsOf(["-", "--raw", "s16le", "--channels", "2"], { input: Buffer.from(car.samples.buffer) }),
    ).toEqual(expected);
  });

  test("other rates", async () => {
    const files = [];
    for (const sampleRate of [22050, 44100])
      files.push(wav(`${sampleRate}.wav`, [(await readAudio(DIGITS, { sampleRate })).samples], sampleRate));
    const [original, ...others] = voxedgeJson(["detect", DIGITS, ...files, ...QUICK]);
    for (const { segments } of others)
      expect(bounds(segments)).toEqual(near(bounds(original.segments), 0.025));
  });
});

test("a live pipe gets each event before the input ends, and Ctrl-C closes the open utterance", async () => {
  const child = spawn(process.execPath, [BIN, "detect", "-", "--format", "events", ...QUICK]);
  const heard = digits.samples.slice(0, Math.round(16000 * digits.labels[1].end));
  child.stdin.write(wavFile(Buffer.from(heard.buffer), { dataBytes: -1, riffBytes: -1 }));
  let output = "";
  child.stdout.on("data", (text) => (output += text));
  while (output.split("\n").length <= 3) await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([0, null]);
  expect(jsonLines(output).map(({ event }) => event)).toEqual([
    "speechStart",
    "speechEnd",
    "speechStart",
    "speechEnd",
  ]);
});

test("a fault is shown once: on standard error, or in the JSON", () => {
  const dying = channelOf(car.samples, 2, 1).map((value, i) => (Math.floor(i / 30000) % 2 ? 0 : value));
  const file = wav("dying.wav", [channelOf(car.samples, 2, 0), dying]);
  const { status, stderr } = voxedge(["detect", file, ...QUICK]);
  expect(status).toBe(0);
  expect(stderr).toMatch(
    /^voxedge: warning: .*dying.wav: reference-dead at \d+\.\d\d s: [^\n]+check[^\n]+\n$/,
  );
  const json = voxedge(["detect", file, ...QUICK, "--format", "json"]);
  expect(json.stderr).toBe("");
  expect(JSON.parse(json.stdout).faults).toMatchObject([{ kind: "reference-dead" }]);
});

test("a batch goes on past bad files, each with its line", () => {
  mkdirSync(at("empty"));
  const cut = put("cut.wav", readFileSync(DIGITS).subarray(0, 80001));
  const files = [at("absent.wav"), put("notes\n.wav", "not a recording"), at("empty"), cut, DIGITS];
  const { status, stdout, stderr } = voxedge(["detect", ...files, ...QUICK, "--format", "json"]);
  expect(status).toBe(1);
  expect(jsonLines(stdout).map(({ file, segments }) => [file, segments.length])).toEqual([
    [cut, 1],
    [DIGITS, digits.labels.length],
  ]);
  const causes = [
    /empty: holds no recording/,
    /absent.wav: no such file/,
    /notes\\x0a.wav: is text/,
    /warning: .*cut.wav: truncated/,
  ];
  expect(stderr.trimEnd().split("\n")).toEqual(causes.map((cause) => expect.stringMatching(cause)));
});

test.each([
  [["--sensitivity", "2"], /--sensitivity.* from 0 to 1/],
  [["--min-silense-ms", "1"], /unknown option.*Did you mean --min-silence-ms/],
  [["--method", "loud"], /auto, entropy, edge, canceller, harmonic/],
  [["--method", "canceller"], /needs two microphones/],
  [["--pitch-min-hz", "300", "--pitch-max-hz", "200"], /--pitch-min-hz must be less than --pitch-max-hz/],
  [["--format", "rttm", "--frames"], /--frames needs/],
  [["--format", "audacity", CAR], /--output-dir/],
])("refuses %j in one line", (args, cause) => expectRefusal(["detect", DIGITS, ...args], cause));
