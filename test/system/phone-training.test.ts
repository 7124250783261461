import { execFileSync, spawn, spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { GAIN_EDGES } from "../../device/core/dsp/bands.ts";
import { RESIDUAL_ONE, ResidualNetwork } from "../../device/core/nn/residual.ts";
import { compile } from "../../tools/subset/program.ts";
import { PHONES_SPEECH, featuresOf, sealOf, shippedWeights } from "../../training/recipes.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { fixturePath } from "../support/audio.ts";

const { at } = scratchFolder();

function folderOf(name, fixture, labels) {
  mkdirSync(at(name));
  copyFileSync(fixturePath(`${fixture}.wav`), at(`${name}/a.wav`));
  if (labels) writeFileSync(at(`${name}/a.txt`), labels);
  return at(name);
}

const speech = folderOf(
  "speech",
  "phrases",
  readFileSync(fixturePath("phrases.txt"), "utf8").replace(/\w+: /g, ""),
);
const noise = folderOf("noise", "sounds");

const command = (name, speechFolder, ...more) => [
  ...["run", "-s", "train", "--", "--network", "phones", "--speech", speechFolder, "--noise", noise],
  ...["--updates", "40", "--work", at(name), "--out", at(`${name}.ts`), ...more],
];
const train = (name) => execFileSync("npm", command(name, speech), { encoding: "utf8" });
const python = (args, cwd) => JSON.parse(execFileSync("/usr/bin/python3", args, { cwd, encoding: "utf8" }));

let log;
beforeAll(() => void (log = train("first")));

test("it learns, on the inputs of the shipped network, gets no seal, and the build takes it", () => {
  const weights = readFileSync(at("first.ts"), "utf8");
  const losses = [...log.matchAll(/([\d.]+) nats a phone/g)].map((match) => Number(match[1]));
  expect(losses.at(-1)).toBeLessThan(0.3 * losses[0]);
  expect(featuresOf(weights)).toBe(featuresOf(readFileSync(shippedWeights("phones"), "utf8")));
  expect(sealOf(weights)).toBe("none");
  expect(compile([at("first.ts")], at(".")).c).toContain("VX_PHONES_WEIGHTS[");
});

test("the same seed gives the same weights, even after an interruption", async () => {
  const child = spawn("npm", command("second", speech), { detached: true });
  child.stdout.on("data", function watch(text) {
    if (!/update [1-9]/.test(text)) return;
    child.stdout.off("data", watch);
    process.kill(-child.pid, "SIGKILL");
  });
  await new Promise((resolve) => child.on("close", resolve));
  expect(train("second")).toMatch(/resuming after update \d+\n/);
  expect(readFileSync(at("second.ts")).equals(readFileSync(at("first.ts")))).toBe(true);
});

test("its loss and gradients are torch's, its bands are the core's, and the core runs its tables as it does", async () => {
  const args = [at("first/phones-kernels.so"), JSON.stringify([...GAIN_EDGES]), fixturePath("digits.wav")];
  const found = python(["test/system/phone_checks.py", ...args]);
  for (const name of ["ctc", "held", "impossible", "gradients", "voice"])
    expect(found[name], name).toBeLessThan(1e-4);
  expect(found.inputs_db).toBeLessThan(0.5);

  const tables = [...found.tables.matchAll(/new (\w+)\((\[[^\]]*),\n\]/g)];
  const network = new ResidualNetwork(
    ...tables.map(([, kind, values]) => globalThis[kind].from(JSON.parse(`${values}]`))),
    12,
  );
  network.inputs.set(found.inputs.flat().map((value) => value * RESIDUAL_ONE));
  network.pass(12);
  found.outputs.forEach((logit, i) => expect(network.outputs[i] / RESIDUAL_ONE).toBeCloseTo(logit, 1));
});

test("each kind of public set is read with its texts, and a recording that has none is left out", () => {
  const repository = at("mirror/owner/voices");
  mkdirSync(repository, { recursive: true });
  for (const name of ["7_a", "b", "c"]) copyFileSync(fixturePath("words.wav"), `${repository}/${name}.wav`);
  const texts = {
    "all.list": "b FROM A LIST\n",
    "all.csv": 'filename,text\nclips/c.mp3,"with, commas"\n',
    "all.tsv": 'path\tsentence\nb.mp3\t"Tabs\nc.mp3\tand quotes"\n',
    "c.txt": "beside it",
  };
  for (const [name, text] of Object.entries(texts)) writeFileSync(`${repository}/${name}`, text);
  const git = (...args) =>
    execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
      cwd: repository,
    });
  for (const args of [
    ["init", "-q"],
    ["add", "."],
    ["commit", "-qm", "first"],
  ])
    git(...args);
  const rows = [
    ["wav$", "list", "list$"],
    ["wav$", "table", "csv$"],
    ["wav$", "table", "tsv$"],
    ["wav$", "beside", "txt$"],
    ["^(\\d)_", "path", ""],
  ].map((row) => ["voices", "owner/voices", "HEAD", ...row, "1"].join("\t"));
  writeFileSync(at("table.tsv"), [readFileSync(PHONES_SPEECH, "utf8").split("\n")[0], ...rows].join("\n"));
  const script = `import contextlib, json, pathlib, sys, phones.transcribed
with contextlib.redirect_stdout(None):
    found = [clips.texts for clips, _ in phones.transcribed.public_sources(*map(pathlib.Path, sys.argv[1:]))]
print(json.dumps(found))`;
  expect(python(["-c", script, at("table.tsv"), at("kept"), at("mirror")], "training")).toEqual([
    ["FROM A LIST"],
    ["with, commas"],
    ['"Tabs', 'and quotes"'],
    ["beside it"],
    ["seven"],
  ]);
});

test.each([
  ["a recording without labels", [noise], /^\S+a.wav needs a.txt beside it.*$/],
  ["a label without words", [folderOf("bare", "words", "0\t1\n")], /^\S+a.txt:1: expected .* the words$/],
  [
    "speech with no English word",
    [folderOf("foreign", "words", "0\t1\tdiciassette\n")],
    /^\S+foreign holds no .*$/,
  ],
  ["a text too long for its clip", [folderOf("hurried", "words", "0\t0.1\tgo forward\n")], /^no clip .*$/],
  ["a flag that it has no use for", [speech, "--hours", "1"], /^--network phones .* --hours .*$/],
  [
    "a flag that the search has no use for",
    [speech, "--network", "phrases"],
    /^--network phrases .* --seed$/,
  ],
])("%s is named in one line", (_, args, message) => {
  const { status, stderr } = spawnSync("npm", command("third", ...args), { encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr.trim()).toMatch(message);
});

test("the search is not fitted on speech that has too few phrases", () => {
  const folders = ["--speech", speech, "--noise", noise, "--work", at("first"), "--out", at("search.ts")];
  const { status, stderr } = spawnSync(
    "npm",
    ["run", "-s", "train", "--", "--network", "phrases", ...folders],
    { encoding: "utf8" },
  );
  expect([status, stderr.trim()]).toEqual([1, expect.stringMatching(/^there is too little held-out speech/)]);
});
