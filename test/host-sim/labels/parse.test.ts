import { expect, test } from "vitest";
import { labelsFor } from "../../../host-sim/labels/find.ts";
import { parseLabels } from "../../../host-sim/labels/parse.ts";
import { decodeText } from "../../../host-sim/labels/text.ts";
import { scratchFolder } from "../support/files.ts";

const { at, put } = scratchFolder();
const read = (content) => parseLabels(decodeText(Buffer.from(content)));
const AUDACITY = "0.500000\t1.250000\tcafé\n62.000000\t63.500000\ttwo\n";

test.each(
  Object.entries({
    Audacity: AUDACITY,
    "Audacity, with spectral ranges": "0.5\t1.25\tcafé\n\\\t100.0\t3000.0\n62\t63.5\ttwo\n\\\t-1\t-1\n",
    "Audacity, with decimal commas": AUDACITY.replaceAll(".", ","),
    "a byte-order mark and CRLF": `\ufeff${AUDACITY.replaceAll("\n", "\r\n")}`,
    "CR alone": AUDACITY.replaceAll("\n", "\r"),
    "UTF-16": Buffer.from(`\ufeff${AUDACITY}`, "utf16le"),
    "big-endian UTF-16 with no mark": Buffer.from(AUDACITY, "utf16le").swap16(),
    "a Windows code page": Buffer.from(AUDACITY, "latin1"),
    spaces: "  0.5   1.25 café\n62 63.5 two",
    "CSV, out of order": '62, 63.5, two\n"0.5","1.25","café"\n',
    "semicolons under a title": "sep=;\nDrive 3;;\n;;\nStart;End;Label\n0,5;1,25;café\n;;\n62;63,5;two\n",
    "quoted decimal commas": 'start,end,text\n"0,5","1,25",café\n62,"63,5",two\n',
    "other columns, in another order": "id,Label,End (s),Start (s)\n1,café,1.25,0.5\n2,two,63.5,62\n",
    "milliseconds and lengths": "onset_ms\tduration_ms\tname\n500\t750\tcafé\n62000\t1500\ttwo\n",
    "clock times": "# exported\n0:00.5\t0:01.25\tcafé\n00:01:02\t1:03,5\ttwo\n",
  }),
)("reads %s", (_, content) => {
  expect(read(content)).toEqual([
    { start: 0.5, end: 1.25, text: "café" },
    { start: 62, end: 63.5, text: "two" },
  ]);
});

test("a quotation mark in an Audacity label swallows nothing", () => {
  expect(read('1\t2\t"well, 3 4\n3\t4\n').map(({ text }) => text)).toEqual(['"well, 3 4', ""]);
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
  ["1.234,5\t2000\n", /line 1: "1.234,5"/],
  ["just a transcript\n", /line 1: expected a start/],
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
