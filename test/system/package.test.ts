import { execFileSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "../host-sim/support/files.ts";
import { detect, fixturePath, readFixture } from "../support/audio.ts";
import { launchBrowser } from "./browser.ts";

const ROOT = fileURLToPath(new URL("../../", import.meta.url));
const tool = (path) => join(ROOT, "node_modules", path);
const { at } = scratchFolder();
const car = readFixture("car-two-mic");
const expected = detect(car.samples);
const ENDS = expected.segments.map(({ end }) => end);

// A compiler that is called fails the install. The settings that npm gave this test are not passed on.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^(npm_(package|lifecycle|config_local)|VITEST|NODE_ENV)/.test(name),
);
const env = { ...Object.fromEntries(inherited), CC: "false", CXX: "false" };
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

/** A copy of the project's files as they stand, committed or not, with nothing built. */
function snapshot(name) {
  const files = run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files)
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), at(name, file));
  return at(name);
}

const SOURCES = {
  "npm pack"() {
    const folder = snapshot("packed");
    symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"), "junction");
    return join(folder, run(folder, "npm", "pack", "--silent").trim().split("\n").at(-1));
  },
  "git+file"() {
    const folder = snapshot("repository");
    const git = (...args) =>
      run(folder, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", ...args);
    git("init");
    git("add", "--all");
    git("commit", "--no-gpg-sign", "--message", "Snapshot");
    return `git+${pathToFileURL(folder)}`;
  },
};

describe.each(Object.keys(SOURCES))("installed from %s", (source) => {
  const app = at(`app ${source}`);
  const write = (name, text) => writeFileSync(join(app, name), text);
  const voxedge = (...args) => run(app, join(app, "node_modules/.bin/voxedge"), ...args);

  beforeAll(() => {
    mkdirSync(app);
    write("package.json", '{ "private": true, "type": "module" }');
    run(app, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", SOURCES[source]());
    cpSync(fixturePath("car-two-mic.wav"), join(app, "car.wav"));
  });

  test("the command line runs, with all that it loads late", () => {
    const { segments } = JSON.parse(voxedge("detect", "--format", "json", "car.wav"));
    expect(segments.map(({ end }) => end)).toEqual(ENDS.map((end) => expect.closeTo(end, 5)));
    const [flac, ...lossy] = ["flac", "mp3", "ogg", "opus"].map((kind) => fixturePath(`codecs/clip.${kind}`));
    voxedge("mix", "scene.wav", "--speech", flac, "--noise", ...lossy);
    expect(voxedge("score", "scene.wav")).toMatch(/utterances +1\n/);
    expect(voxedge("report", "scene.wav", "-o", "-")).toContain("getContext");
  });

  test("nothing that it installs has an install script", () => {
    const { packages } = JSON.parse(readFileSync(join(app, "package-lock.json"), "utf8"));
    expect(Object.keys(packages).filter((name) => packages[name].hasInstallScript)).toEqual([]);
  });

  test.each([
    ["nodenext", "nodenext"],
    ["esnext", "bundler"],
  ])("the imports have their types under %s and %s", (module, resolution) => {
    write(
      "typed.ts",
      `import { Detector, type SpeechEnd } from "voxedge";
      import { Commands } from "voxedge/commands";
      import { I2S } from "voxedge/i2s";
      import { Listener } from "voxedge/listener";
      import { segmentsOf } from "voxedge/node";
      import { Phrases } from "voxedge/phrases";
      import { compile } from "voxedge/phrases/compile";
      import { simulate } from "voxedge/sim";
      const onSpeechEnd = (event: SpeechEnd): number => event.end - event.words[0].start;
      new Detector({ channels: 2, method: "edge", onSpeechEnd }).push(new Int16Array(2));
      new Detector({
        channels: 1,
        onSpeechEnd() {
          this.sensitivity = 0.7;
          // @ts-expect-error: only a Listener has this
          this.play(new Int16Array(2));
        },
      });
      // @ts-expect-error: channels is required
      new Detector({ onSpeechEnd });
      new Listener({ onSpeechEnd }).start();
      new Listener({
        audio: { io: I2S, clock: 26, wordSelect: 25, dataIn: 33, dataOut: 22 },
        commands: new Commands(),
        phrases: new Phrases(compile("public <wake> = hey robot;")),
        onWake: ({ text }) => text.length,
        onSpeechStart() {
          this.stopPlaying();
          // @ts-expect-error: only a Detector has this
          this.push(new Int16Array(2));
        },
      }).play(new Int16Array(2), function () { this.stop(); });
      export const time: number = (await simulate("car.wav")).time;
      export const segments: SpeechEnd[] = await segmentsOf("car.wav", { sensitivity: 0.7 });
      // @ts-expect-error: there is no such method
      new Listener({ method: "loud" });`,
    );
    const flags = [
      "--noEmit",
      "--strict",
      "--target",
      "es2022",
      "--module",
      module,
      "--moduleResolution",
      resolution,
    ];
    expect(run(app, process.execPath, tool("typescript/bin/tsc"), ...flags, "typed.ts")).toBe("");
  });

  test("Node says what voxedge/listener is for", () => {
    expect(() =>
      run(app, process.execPath, "--input-type=module", "-e", 'import "voxedge/listener";'),
    ).toThrow(/runs only under Moddable XS, or in Vitest.*import \{ Detector \} from "voxedge"/);
  });

  test("a user's Vitest replays a recording through Listener, and knows the manifest's names", () => {
    const include = ["$(MODDABLE)/examples/manifest_base.json", "./node_modules/voxedge/manifest.json"];
    const config = { wiring: { clock: 26, wordSelect: 25, dataIn: 33 } };
    write("manifest.json", JSON.stringify({ include, modules: { wiring: "./pins" }, config }));
    write(
      "pins.js",
      `import config from "mc/config";
      import { I2S } from "voxedge/i2s";
      export default { io: I2S, ...config.wiring };`,
    );
    write(
      "vitest.config.js",
      `import { moddable } from "voxedge/sim";
      export default { plugins: [moddable()], test: { globals: true } };`,
    );
    write(
      "app.test.js",
      `import { Listener } from "voxedge/listener";
      import { simulate } from "voxedge/sim";
      import audio from "wiring";
      test.each([{}, { audio }])("hears the words", async (options) => {
        const simulation = await simulate("car.wav");
        const ends = [];
        const listener = new Listener({ ...options, onSpeechEnd: ({ end }) => ends.push(end) });
        listener.start();
        await simulation.play();
        listener.stop();
        expect(ends).toEqual(${JSON.stringify(ENDS)});
      });`,
    );
    const results = JSON.parse(
      run(app, process.execPath, tool("vitest/vitest.mjs"), "run", "--reporter=json"),
    );
    expect(results).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
  });

  test("manifest.json and the examples' manifests name files that are there", () => {
    const manifest = createRequire(join(app, "index.js")).resolve("voxedge/manifest.json");
    const root = dirname(manifest);
    const { modules: common, platforms } = JSON.parse(readFileSync(manifest, "utf8"));
    const modules = Object.assign(common, ...Object.values(platforms).map(({ modules }) => modules));
    // That names modules of the SDK to leave out.
    delete modules["~"];
    expect(Object.keys(modules)).toEqual(expect.arrayContaining(["voxedge", "voxedge/listener"]));
    const engine = resolve(root, `${modules["voxedge/engine"]}.c`);
    const header = join(dirname(engine), /#include "(voxedge.*)"/.exec(readFileSync(engine, "utf8"))[1]);
    const examples = readdirSync(join(root, "examples")).filter(
      (name) => !name.includes(".") && name !== "browser",
    );
    const needed = [
      header,
      resolve(root, `${modules["voxedge/i2s"]}.c`),
      ...Object.values(modules).map((path) => resolve(root, `${path}.js`)),
      ...examples.map((name) => join(root, "examples", name, "manifest.json")),
    ];
    expect(needed.filter((path) => !existsSync(path))).toEqual([]);
  });

  test("Detector gives the same bits from a browser bundle", async () => {
    const { outputFiles } = await build({
      stdin: { contents: 'export { Detector } from "voxedge";', resolveDir: app },
      bundle: true,
      minify: true,
      platform: "browser",
      globalName: "voxedge",
      write: false,
    });
    const browser = await launchBrowser();
    try {
      const page = await browser.newPage();
      await page.addScriptTag({ content: outputFiles[0].text });
      const found = await page.evaluate(
        (json) => {
          const found = { ends: [], scores: [] };
          const detector = new globalThis.voxedge.Detector({
            channels: 2,
            onSpeechEnd: ({ end }) => found.ends.push(end),
            onFrame: ({ speech }) => found.scores.push(speech),
          });
          detector.push(Int16Array.from(JSON.parse(json)));
          detector.flush();
          return found;
        },
        JSON.stringify([...car.samples]),
      );
      expect(found).toEqual({ ends: ENDS, scores: expected.frames.map(({ speech }) => speech) });
    } finally {
      await browser.close();
    }
  });
});
