// Gathering the public sounds, from a mirror that holds one small repository and one small package.
import { execFileSync, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { SOURCES } from "../../training/recipes.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { fixturePath, readFixture } from "../support/audio.ts";

const { at } = scratchFolder();
const secondsOf = (name) => readFixture(name).samples.length / 16000;

function folderOf(path, files) {
  mkdirSync(at(path), { recursive: true });
  for (const [name, fixture] of Object.entries(files))
    copyFileSync(fixturePath(`${fixture}.wav`), at(`${path}/${name}`));
}

const git = (...args) =>
  execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
    cwd: at("mirror/owner/voices"),
    encoding: "utf8",
  }).trim();

folderOf("mirror/owner/voices", {
  "a.wav": "digits",
  "b.wav": "words",
  "c.wav": "sentences",
  "d.wav": "words",
  "held.wav": "words",
});
git("init", "-q");
git("add", ".");
git("commit", "-qm", "first");
const commit = git("rev-parse", "HEAD");
git("rm", "-q", "a.wav");
git("commit", "-qm", "second");

folderOf("package/usr/share", { "bell.wav": "sounds" });
for (const folder of ["package/DEBIAN", "mirror/debian"]) mkdirSync(at(folder));
writeFileSync(
  at("package/DEBIAN/control"),
  "Package: bells\nVersion: 1:2.0\nArchitecture: all\nMaintainer: test\nDescription: bells\n",
);
execFileSync("dpkg-deb", ["--build", at("package"), at("mirror/debian/bells_1%3a2.0_all.deb")]);

const [HEADING, ...ROWS] = readFileSync(SOURCES, "utf8").trim().split("\n");

function gather(...rows) {
  writeFileSync(at("table.tsv"), [HEADING, ...rows.map((row) => row.join("\t"))].join("\n"));
  return spawnSync("/usr/bin/python3", ["training/gather.py", at("table.tsv"), at("sounds"), at("mirror")], {
    encoding: "utf8",
  });
}

const lengthsIn = (labels) =>
  readFileSync(at(labels), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"))
    .map(([start, end]) => end - start);

const VOICES = ["speech", "voices", "github", "owner/voices", commit, ".", "held", 2];
const BELLS = ["noise", "bells", "debian", "bells", "1:2.0", "bell", "", ""];

test("a source is the chosen files of its own commit or version, and one that is dropped from the table goes", () => {
  expect(gather(VOICES, BELLS).status).toBe(0);
  expect(lengthsIn("sounds/speech/voices.txt")).toEqual(
    ["digits", "sentences"].map((name) => expect.closeTo(secondsOf(name), 4)),
  );
  expect(lengthsIn("sounds/noise/bells.txt")).toEqual([expect.closeTo(secondsOf("sounds"), 4)]);
  expect(gather(VOICES).status).toBe(0);
  expect(readdirSync(at("sounds"))).not.toContain("noise");
});

test("a pattern that matches nothing is named", () => {
  const { status, stderr } = gather(BELLS.with(5, "gong"));
  expect([status, stderr.trim()]).toEqual([1, "bells 1:2.0 has no sound that matches gong"]);
});

test("every public source has a fixed version, a licence and a credit, and none is of the sounds that the tests keep new", () => {
  for (const row of ROWS) {
    const [, , origin, name, version, files, , , licence, credit] = row.split("\t");
    expect(version, row).toMatch(origin === "github" ? /^[0-9a-f]{40}$/ : /^\d/);
    expect(Boolean(licence && credit), row).toBe(true);
    expect(name).not.toMatch(/asterisk-core-sounds-it|sound-theme-freedesktop/);
    if (name === "widelands-data") expect(files).toBe("/music/");
  }
});
