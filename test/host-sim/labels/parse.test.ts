import { expect, test } from "vitest";
import { labelsFor } from "../../../host-sim/labels/find.ts";
import { parseLabels } from "../../../host-sim/labels/parse.ts";
import { decodeText } from "../../../host-sim/labels/text.ts";
import { scratchFolder } from "../support/files.ts";

const { at, put } = scratchFolder();
const read = (content) => parseLabels(decodeText(Buffer.from(content)));
const AUDACITY = "0.500000\t1.250000\tcafé\n62.000000\t63.500000\ttwo\n";
const EXPECTED = [
  { start: 0.5, end: 1.25, text: "café" },
  { start: 62, end: 63.5, text: "two" },
];
const praat = (...tiers) =>
  ['File type = "ooTextFile"', 'Object class = "TextGrid"', 0, 64, "<exists>", tiers.length, ...tiers].join(
    "\n",
  );

test.each(
  Object.entries({
    Audacity: AUDACITY,
    "Audacity, with spectral ranges": "0.5\t1.25\tcafé\n\\\t100.0\t3000.0\n62\t63.5\ttwo\n\\\t-1\t-1\n",
    "Audacity, with decimal commas": AUDACITY.replaceAll(".", ","),
    "a byte-order mark and CRLF": `\ufeff${AUDACITY.replaceAll("\n", "\r\n")}`,
    "CR alone": AUDACITY.replaceAll("\n", "\r"),
    "UTF-16": Buffer.from(`\ufeff${AUDACITY}`, "utf16le"),
    "big-endian UTF-16": Buffer.from(`\ufeff${AUDACITY}`, "utf16le").swap16(),
    spaces: "  0.5   1.25 café\n62 63.5 two",
    "CSV, out of order": '62, 63.5, two\n"0.5","1.25","café"\n',
    "semicolons under a title": "sep=;\nDrive 3;;\n;;\nStart;End;Label\n0,5;1,25;café\n;;\n62;63,5;two\n",
    "quoted decimal commas": 'start,end,text\n"0,5","1,25",café\n62,"63,5",two\n',
    "other columns, in another order": "id,Label,End (s),Start (s)\n1,café,1.25,0.5\n2,two,63.5,62\n",
    "milliseconds and lengths": "onset_ms\tduration_ms\tname\n500\t750\tcafé\n62000\t1500\ttwo\n",
    "numbered rows with no header": "1,0.5,1.25,café\n2,62,63.5,two\n",
    "rows of silence between": "0\t0.5\tsil\n0.5\t1.25\tcafé\n1.25\t62\t[Non-speech]\n62\t63.5\ttwo\n",
    "rows with no text between": "tmin,text,tmax\n0,,0.5\n0.5,café,1.25\n1.25,,62\n62,two,63.5\n",
    "a column that says which rows are speech":
      "start,end,is_speech,text\n0.5,1.25,True,café\n2,3,False,door\n62,63.5,True,two\n",
    SubRip:
      "1\n00:00:00,500 --> 00:00:01,250\n<i>café</i>\n\n2\n00:00:02,000 --> 00:00:03,000\n[door slams]\n" +
      "3\n00:01:02,000 --> 00:01:03,500 X1:0\ntwo\n",
    WebVTT:
      "WEBVTT\n\nNOTE 1 2\n\nintro\n00:00.500 --> 00:01.250 align:start\n<v Ann>café\n\n" +
      "00:05.000 --> 00:09.000\n♪ ♪\n\n01:02.000 --> 01:03.500\ntwo\n",
    "JSON on many lines": JSON.stringify({ text: "café two", segments: EXPECTED }, null, 2),
    "a JSON list": JSON.stringify(EXPECTED),
    "a short TextGrid with several tiers": praat(
      '"TextTier" "notes" 0 64 1 5 "cough"',
      '"IntervalTier" "phones" 0 64 1 0 64 "a"',
      '"IntervalTier" "words" 0 64 4 0 0.5 "" 0.5 1.25 "café" 1.25 62 "sil" ! 3 comments\n 62 63.5 "two"',
    ),
    "clock times": "# exported\n0:00.5\t0:01.25\tcafé\n00:01:02\t1:03,5\ttwo\n",
  }),
)("reads %s", (_, content) => {
  expect(read(content)).toEqual(EXPECTED);
});

test.each([
  ["0 1 noise\n1 2 speech\n2 3 music\n4 5 speech", [1, 2, 4, 5]],
  ["0,1.5,0\n1.5,2,1\n2,3,0", [1.5, 2]],
  ["0 1 silence", []],
  ["start_ms,end_ms\n15.625,62.5", [0.015625, 0.0625]],
  ["1 2 play\n2 3 music\n5 6 pause", [1, 2, 2, 3, 5, 6]],
  ["1.5 2 0\n3 4 1", [1.5, 2, 3, 4]],
  ["start,end,label,command\n1,2,speech,silence", [1, 2]],
  ["0,1.5,2.5\n1,3,4\n2,6,7", [1.5, 2.5, 3, 4, 6, 7]],
  ["1,1.16,1.75\n2.0,2.5,3.1", [1.16, 1.75, 2.5, 3.1]],
  ["0 1 Silence.\n1 2 speech", [1, 2]],
  ["0 1 [Silence]\n1 2 free\n2 3 sp\n3 4 talk\n4 5 music", [1, 2, 3, 4, 4, 5]],
  ["1 2 a\n2 3 long\n3 4 deep\n4 5 silence", [1, 2, 2, 3, 3, 4, 4, 5]],
  ["0 1 sil\n1 2 deep\n2 3 silence\n3 4 sil", [1, 2, 2, 3]],
  ["1 2 home\n2.1 2.9 silence\n3 4 work", [1, 2, 3, 4]],
  ["1,1.5,7\n2,2.5,8", [1, 1.5, 2, 2.5]],
  ["1\t3\tspeech\n1\t2\tword\n2\t3\tword\n4\t5\tword", [1, 3, 4, 5]],
  [
    ";; a meeting\nSPKR-INFO m 1 <NA> <NA> <NA> unknown A <NA>\nSPEAKER m 1 1.1 2.2 <NA> <NA> A <NA> <NA>",
    [1.1, 3.3],
  ],
])("the speech in %j is at %j", (content, times) => {
  expect(read(content).flatMap(({ start, end }) => [start, end])).toEqual(times);
});

test("a quotation mark in an Audacity label swallows nothing", () => {
  expect(read('1\t2\t"well, 3 4\n3\t4\n').map(({ text }) => text)).toEqual(['"well, 3 4', ""]);
});

test("a space after each comma does not split a label's words", () => {
  expect(read("start, end, label\n1, 2, call home\n")).toEqual([{ start: 1, end: 2, text: "call home" }]);
});

test("an empty file, or a header alone, means no speech", () => {
  expect([read(""), read("\n"), read("start,end\n")]).toEqual([[], [], []]);
});

test.each([
  ["n/a\t2\tone\n3\t4\ttwo\n", /line 1: "n\/a" is not a time/],
  ["start,end\n1,2\n#REF!,4\n", /line 3: "#REF!" is not a time/],
  ["1\t2\n\n3\n", /line 3: expected a start and an end/],
  ["-1\t2\n", /line 1: "-1" is not a time/],
  ["3\t2\n", /line 1: the end, 2, is before the start, 3/],
  ["0,5,1,25,one\n", /line 1: commas/],
  ['start_ms,end_ms\n500,750\n"1,160","1,750"\n', /line 3: "1,160" could be thousands of milliseconds/],
  ["start_ms;end_ms\n1.160;1.750\n", /line 2: "1.160" could be thousands/],
  ["1.234,5\t2000\n", /line 1: "1.234,5"/],
  ["1\t1\tbeep\n2\t2\tbeep\n", /only point labels/],
  [praat('"TextTier" "notes" 0 64 1 5 "cough"'), /only point labels/],
  ["0 1 S\n1 2 V\n2 3 S\n", /no time unmarked.*rename "S" and "V"/],
  ["0 1 ruido\n1 2 speech\n2 3 sil\n3 4 speech\n", /rename "ruido" to/],
  ['// by a script\n{"segments":[{"start":1,"end":2}]}', /line 1: its JSON is damaged/],
  ["1,2.5,3\n", /line 1: .*or index, start and end; add a header/],
  ["file,time,speech,energy\na.wav,0,0.1,-3\n", /each frame/],
  ['{"speaker": 1}', /no "segments"/],
  ['{"segments":[]}\n{"segments":[{"sta', /line 2: its JSON is damaged/],
  ['[{"start":1,"end":2},{"start":3}]', /segment 2: expected a start and an end/],
  ["1\n00:01,0 --> 00:02,0\na\n\n2\n00:03,0 -> 00:04,0\nb\n", /line 6: expected -->/],
  ["SPEAKER a 1 1 2\nSPEAKER a 1 x 2\n", /line 2: "x" is not a time/],
  [praat('"IntervalTier" "speech" 0 64 2 0 1 "a"'), /cut short/],
  [
    praat('"IntervalTier" "Ann" 0 64 1 0 1 "a"', '"IntervalTier" "doors" 0 64 1 2 3 "b"'),
    /tiers "Ann", "doors"/,
  ],
  ["just a transcript\n", /line 1: expected a start/],
  [Buffer.from(AUDACITY, "utf16le").swap16(), /save the labels as UTF-8/],
  [Buffer.from(`1\t2\n${AUDACITY}`, "latin1"), /line 2: .*save the labels as UTF-8/],
  ["PK\x03\x04\0\0", /not a text file/],
])("refuses %j", (content, cause) => expect(() => read(content)).toThrow(cause));

test("a recording finds its namesake in any letter case, or its rows of a shared table", async () => {
  put("Drive Été.TXT", AUDACITY);
  expect(await labelsFor(at("drive été.WAV"))).toHaveLength(2);
  const shared = put("all.csv", "file,start,end\nC:\\takes\\a.wav,1,2\nb.wav,3,4\n");
  expect(await labelsFor(at("a.flac"), shared)).toMatchObject([{ start: 1, end: 2 }]);
  expect(await labelsFor(at("b.wav"), put("one.csv", "file,start,end\na.wav,1,2\n"), true)).toEqual([]);
  await expect(labelsFor(at("b.wav"), put("plain.txt", AUDACITY), true)).rejects.toThrow(/"file" column/);
  await expect(labelsFor(at("c.wav"))).rejects.toThrow(/c.wav: has no label file/);
});

test("recordings of one name are told apart by their folders", async () => {
  const table = put("deep.csv", "file,start,end\nset/x/a.wav,1,2\nset/y/a.wav,3,4\n");
  expect(await labelsFor(at("y", "a.wav"), table)).toMatchObject([{ start: 3 }]);
  await expect(labelsFor(at("z", "a.wav"), table)).rejects.toThrow(/could be set.x.a.wav or set.y.a.wav/);
});

test("JSON of a batch knows a recording with no speech from one that it does not cover", async () => {
  const batch = put(
    "batch.json",
    '{"file":"a.wav","segments":[{"start":1,"end":2}]}\n{"file":"b.wav","segments":[]}\n',
  );
  expect(await labelsFor("b.wav", batch)).toEqual([]);
  await expect(labelsFor("c.wav", batch)).rejects.toThrow(/says nothing of c.wav/);
});

test("says which of two label files it reads, and takes no other JSON for one", async () => {
  const warnings = [];
  put("rival.txt", AUDACITY);
  put("rival.srt", "");
  put("rival.json", '{"speaker": 1}');
  expect(await labelsFor(at("rival.wav"), undefined, false, (text) => warnings.push(text))).toEqual(EXPECTED);
  expect(warnings).toEqual([expect.stringMatching(/read from .*rival.txt, not rival.srt$/)]);
});
