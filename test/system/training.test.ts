import { execFileSync, spawn, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { FEATURE_COUNT } from "../../device/core/detect/auto/layout.ts";
import { compile } from "../../tools/subset/program.ts";
import { featuresOf, sealOf, shippedWeights, tablesOf } from "../../training/recipes.ts";
import { fixturePath } from "../support/audio.ts";
import { gaussian, toSamples } from "../support/signals.ts";

const folder = mkdtempSync(join(tmpdir(), "voxedge-training-"));
afterAll(() => rmSync(folder, { recursive: true }));

const [speech, noise, empty] = ["speech", "noise", "empty"].map((name) => join(folder, name));
for (const path of [speech, noise, empty]) mkdirSync(path);
copyFileSync(fixturePath("digits.wav"), join(speech, "digits.wav"));
writeFileSync(join(speech, "digits.txt"), "\ufeff0,9\t2,0\tone\r\n2.4\t3.6\tfive\r\n3.9\t5.0\tsix\r\n");
// The fixture's header, with hiss in place of its samples.
const bytes = readFileSync(fixturePath("digits.wav"));
const random = gaussian(1);
bytes.set(
  new Uint8Array(toSamples(Array.from({ length: (bytes.length - 44) / 2 }, () => 3000 * random())).buffer),
  44,
);
writeFileSync(join(noise, "hiss.wav"), bytes);

const stale = join(folder, "stale.ts");
writeFileSync(stale, readFileSync(shippedWeights("auto"), "utf8").replace("// features: ", "$&0"));

const command = (name, speechFolder, ...more) => [
  ...["run", "-s", "train", "--", "--speech", speechFolder, "--noise", noise, "--hours", "0.1"],
  ...["--updates", "100", "--work", join(folder, name), "--out", join(folder, `${name}.ts`), ...more],
];
const train = (...args) => execFileSync("npm", command(...args), { encoding: "utf8" });
const written = (name) => readFileSync(join(folder, `${name}.ts`), "utf8");

/** With fewer scenes, a hundred updates learn them by heart. */
const ENOUGH = ["--hours", "1"];

/** Kills a run, with all its processes, once it has reported on some updates. */
function interrupt(name) {
  const child = spawn("npm", command(name, speech, ...ENOUGH), { detached: true });
  let log = "";
  child.stdout.on("data", function watch(text) {
    if (!(log += text).includes("update 20:")) return;
    child.stdout.off("data", watch);
    process.kill(-child.pid, "SIGKILL");
  });
  return new Promise((resolve) => child.on("close", resolve));
}

test("the same seed gives the same weights, even after an interruption, which have learnt, and which the build takes", async () => {
  const log = train("first", speech, ...ENOUGH);
  await interrupt("second");
  expect(train("second", speech, ...ENOUGH)).toMatch(/resuming after update \d\d\n/);
  expect(written("first") === written("second")).toBe(true);
  expect(featuresOf(written("first"))).toBe(featuresOf(readFileSync(shippedWeights("auto"), "utf8")));
  const losses = [...log.matchAll(/'loss 1': ([\d.]+)/g)].map((match) => Number(match[1]));
  expect(losses.at(-1)).toBeLessThan(0.7 * losses[0]);
  expect(compile([join(folder, "first.ts")], folder).c).toMatch(
    new RegExp(`VX_SHAPE\\[\\d+\\] = \\{\\s+${FEATURE_COUNT},`),
  );
});

test("a run of one's own gets no seal, though it leaves the shipped weights as they are, and it keeps an earlier file", () => {
  writeFileSync(join(folder, "onwards.ts"), "earlier");
  train("onwards", speech, "--network", "denoise", "--from", "--rate", "0", "--updates", "2");
  const shipped = readFileSync(shippedWeights("denoise"), "utf8");
  expect(readFileSync(join(folder, "onwards.ts.bak"), "utf8")).toBe("earlier");
  expect(tablesOf(written("onwards")) === tablesOf(shipped)).toBe(true);
  expect(sealOf(written("onwards"))).toBe("none");
});

test.each(["echo", "denoise"])(
  "the network for %s learns, on the cues of the shipped one, and the build takes it",
  (network) => {
    const log = train(network, speech, "--network", network, "--hours", "0.3");
    const losses = [...log.matchAll(/'size': ([\d.]+)/g)].map((match) => Number(match[1]));
    expect(losses.at(-1)).toBeLessThan(0.7 * losses[0]);
    expect(featuresOf(written(network))).toBe(featuresOf(readFileSync(shippedWeights(network), "utf8")));
    expect(compile([join(folder, `${network}.ts`)], folder).c).toContain(
      `VX_${network.toUpperCase()}_WEIGHTS[`,
    );
  },
);

test("nothing but speech tells of speech in the scenes", () => {
  const script = "test/system/scene_checks.py";
  const found = JSON.parse(
    execFileSync("/usr/bin/python3", [script, speech, noise, join(folder, "sources")], { encoding: "utf8" }),
  );
  // Until the first word, a scene with talk is the scene without it, but for what a filter spreads back in time.
  expect(found.openings).toBeGreaterThan(20);
  expect(found.unchangedOpenings / found.openings).toBeGreaterThan(0.85);
  // The chance of speech in the next second, once a wait has lasted 2.5 s and once it has lasted 8 s.
  expect(found.chances[1] / found.chances[0]).toBeGreaterThan(0.8);
  expect(found.longestWaitSeconds).toBeGreaterThan(60);
});

test.each([
  ["a folder with no sounds", [empty], /^\S+empty holds no sound files .*$/],
  [
    "a file that holds no weights",
    [speech, "--from", "package.json"],
    /^\S+package.json does not hold weights .*$/,
  ],
  [
    "a file of weights for other features",
    [speech, "--from", stale],
    /^\S+stale.ts was trained on other features .*$/,
  ],
  ["a rate at which training diverges", [speech, "--rate", "1e30"], /^training has diverged.*--rate$/],
  ["a missing file of weights", [speech, "--from", "none.ts"], /^--from: there is no file \S+none.ts$/],
  [
    "a response of one channel",
    [speech, "--responses", noise],
    /^\S+hiss.wav: a response needs two channels.*$/,
  ],
])("%s is named in one line", (_, args, message) => {
  const { status, stderr } = spawnSync("npm", command("third", ...args), { encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr.trim()).toMatch(message);
});

test.each([
  ["a short syllable before a stop is speech", [5, 76], [[30, 89]], true],
  ["and so is a faint hiss", [10, 59], [[30, 94]], true],
  ["a click is not", [2, 76], [[46, 86]], false],
  ["nor is a breath", [30, 59], [[74, 114]], false],
])("the labels of training: %s", (_, lead, spans, soft) => {
  const clip = [[30, 20], lead, [14, 20], [40, 80], [30, 20]];
  const script = "test/system/label_checks.py";
  const found = execFileSync("/usr/bin/python3", [script, JSON.stringify(clip)], { encoding: "utf8" });
  expect(JSON.parse(found)).toEqual({ spans, soft });
});

test("an Ogg file that was cut off is read as far as it goes", () => {
  const script = `import pathlib, sys, numpy, soundfile, sources
path = pathlib.Path(sys.argv[1])
soundfile.write(path, 0.3 * numpy.sin(numpy.arange(160000) ** 1.2), 16000)
whole = soundfile.read(path, dtype="float32")[0]
path.write_bytes(path.read_bytes()[: path.stat().st_size * 3 // 4])
kept = sources.decode(path)[:, 0]
print([len(kept), float(numpy.abs(kept - whole[: len(kept)]).max())])`;
  const [length, error] = JSON.parse(
    execFileSync("/usr/bin/python3", ["-c", script, join(folder, "cut.ogg")], {
      cwd: "training",
      encoding: "utf8",
    }),
  );
  expect(length).toBeGreaterThan(3 * 16000);
  expect(error).toBe(0);
});

test("a hurried voice is over sooner, at its own pitch and level", () => {
  const script = `import numpy, signals
seconds = numpy.arange(16000) / 16000
voice = sum(numpy.sin(2 * numpy.pi * 110 * k * seconds + k) for k in range(1, 9)) * (seconds > 0.3) * (seconds < 0.9)
said = signals.change_tempo(voice.astype(numpy.float32), 1.5)
start, end = numpy.flatnonzero(abs(said) > 0.3)[[0, -1]] / 16000
print([start, end, said[3600:9200].std(), 400 + abs(numpy.fft.rfft(said, 16000))[400:500].argmax()])`;
  const [start, end, rms, fourthHarmonicHz] = JSON.parse(
    execFileSync("/usr/bin/python3", ["-c", script], { cwd: "training", encoding: "utf8" }),
  );
  expect(Math.abs(start - 0.3 / 1.5)).toBeLessThan(0.015);
  expect(Math.abs(end - 0.9 / 1.5)).toBeLessThan(0.015);
  expect(rms).toBeCloseTo(Math.sqrt(8 / 2), 1);
  expect(fourthHarmonicHz).toBeCloseTo(440, -0.5);
});
