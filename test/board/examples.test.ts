// The examples and the guide's application, from their manifests, on the emulated board.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { readBoardStream } from "../../host-sim/audio/board-stream.ts";
import { joinBlocks } from "../../host-sim/audio/stream.ts";
import { encodeWav } from "../../host-sim/audio/wav-writer.ts";
import { runApplication } from "../../host-sim/board/application.ts";
import { ROOT } from "../../host-sim/board/cache.ts";
import { readManifest } from "../../host-sim/sim/manifest.ts";
import { prompts } from "../device/echo/rig.ts";
import { inCar, teaching } from "../examples/driver.ts";
import { encoded, spokenAs } from "../examples/servers.ts";
import { scratchFolder } from "../host-sim/support/files.ts";
import { readFixture } from "../support/audio.ts";
import { WORDS } from "../support/clips.ts";
import { SAID } from "../support/phrases.ts";
import { resample } from "../support/signals.ts";

const KB = 1024;
const FREE_KB = 298;
const WIFI_KB = 60;
const LARGEST_PIECE_KB = 64;
/** A bound in the guide that is further above the truth misleads. */
const SLACK_KB = 12;
/** The rest of XS's heaps is for the SDK's own objects, and for garbage between collections. */
const FULLEST_HEAP = 0.75;
/** Each kind of firmware plays one chip. */
const TARGETS = { nodemcu: "fpu", esp32s3: "fpu", esp32c3: "no-fpu" };
/** Half of each chip's cycles, since an instruction takes more than one. */
const MOST_INSTRUCTIONS = { nodemcu: 120e6, esp32s3: 120e6, esp32c3: 80e6 };

const guide = readFileSync(join(ROOT, "docs", "board.md"), "utf8");
const sectionOf = (heading) => guide.split(/^## /m).find((section) => section.startsWith(heading));
const manifestOf = (example) => join(ROOT, "examples", example, "manifest.json");
const scratch = scratchFolder();
const car = readFixture("car-two-mic");

/** The car's digits, as they are before this gain, and then silence. */
function recordingOf(gain = 1, seconds = 0) {
  const samples = new Int16Array(Math.max(car.samples.length, 2 * seconds * car.sampleRate));
  samples.set(car.samples.map((sample) => sample / gain));
  return { ...car, samples };
}

const voice = Buffer.from(resample({ samples: prompts(3), channels: 1 }, 22050).buffer);
const NETWORK = {
  settings: { whisper: "10.0.0.2:1", piper: "10.0.0.2:2", exchange: "10.0.0.2:3", laptop: "10.0.0.2:4" },
  answers: {
    1: encoded("transcript", { text: " go left" }),
    2: Buffer.concat(spokenAs(voice, 22050)),
    3: Buffer.alloc(0),
    4: Buffer.alloc(0),
  },
};

describe("the guide's table of memory", () => {
  const rows = Array.from(
    sectionOf("Memory").matchAll(/^\| `([\w-]+)` +\| `(\w+)` +\|(.*)\|$/gm),
    ([, example, platform, figures]) => [example, platform, figures.split("|").map(Number)],
  );
  const OUTPUT = {
    "car-phone": /\ndialling 5550198\n$/,
    "taught-phone": /^says: say call\n[^]*\nlearnt doctor\n/,
    assistant: /^awake\nheard: go left\nsays: You said: go left\n$/,
    record: /^(speech from.*\n){4}$/,
    check: /echo: 17\.0 ms.*\nDone\.\n$/,
    parrot: /^repeating \d+ samples\n/,
    toy: /^awake\nmotors: go left\nsays: rhyme\n$/,
  };
  /** What is said to the examples that know words, after pauses. */
  const TURNS = {
    "car-phone": [
      [1.5, SAID["rms: dial five five five"]],
      [0.3, SAID["rms: zero one nine eight"]],
      [3, SAID["slt: yes"]],
    ],
    "taught-phone": WORDS.slice(0, 6).flatMap(teaching),
    assistant: [[1, SAID["rms: hey robot go left"]]],
    toy: [
      [1, SAID["rms: hey robot go left"]],
      [1, SAID["slt: sing a song"]],
    ],
  };

  test("has every example", () => {
    const examples = readdirSync(join(ROOT, "examples")).filter(
      (name) => !["boards", "net"].includes(name) && existsSync(manifestOf(name)),
    );
    expect(
      rows
        .filter(([, platform]) => platform === "nodemcu")
        .map(([example]) => example)
        .sort(),
    ).toEqual(examples);
  });

  // The larger heaps of these two lie in PSRAM, and hold their targets' own objects.
  test.each(rows.filter(([, platform]) => platform === "nodemcu").map(([example]) => example))(
    "%s has as much room of its own in XS on every platform",
    (example) => {
      const heapsOf = (name, platform) => {
        const { chunk, heap } = readManifest(manifestOf(name), `esp32/${platform}`).creation;
        return [chunk.initial, heap.initial];
      };
      const surplus = (name, platform) =>
        heapsOf(name, platform).map((size, i) => size - heapsOf(name, "nodemcu")[i]);
      for (const platform of [
        "esp32s3",
        "esp32c3",
        "m5stack_cores3",
        "m5atom_echo_s3r",
        "waveshare_amoled_206",
        "xiao_esp32s3_sense",
      ])
        expect(surplus(example, platform), platform).toEqual(surplus("boards", platform));
    },
  );

  test.each(rows)("%s on %s runs within its row", async (example, platform, [xs, native, shared, sum]) => {
    const recording = TURNS[example]
      ? inCar(TURNS[example], { levelDb: -37, tail: 3 })
      : recordingOf(4, example === "check" ? 22 : 0);
    const options = { target: TARGETS[platform], echo: 0.1, ...NETWORK };
    const run = await runApplication(manifestOf(example), `esp32/${platform}`, recording, options);
    expect(run.traced).toMatch(OUTPUT[example]);
    expect(run.speaker.some(Boolean)).toBe(true);

    for (const [name, bound] of Object.entries({ xs, native, shared })) {
      expect.soft(run.bytes[name] / KB, name).toBeLessThanOrEqual(bound);
      expect.soft(run.bytes[name] / KB, name).toBeGreaterThan(bound - SLACK_KB);
    }
    expect(xs + native + shared).toBe(sum);
    expect(sum).toBeLessThanOrEqual(FREE_KB - WIFI_KB);
    expect(run.largestBytes / KB).toBeLessThanOrEqual(LARGEST_PIECE_KB);
    expect(run.used.slots).toBeLessThan(FULLEST_HEAP * run.reserved.slots);
    expect(run.used.chunkBytes).toBeLessThan(FULLEST_HEAP * run.reserved.chunkBytes);
    expect(run.used.stackSlots).toBeLessThan(run.reserved.stackSlots);
    expect(run.instructionsPerSecond).toBeLessThan(MOST_INSTRUCTIONS[platform]);
  });
});

test("what examples/record sends replays on the host with the board's very events", async () => {
  const { at } = scratch;
  const run = await runApplication(manifestOf("record"), "esp32/nodemcu", recordingOf(4, 9), {
    echo: 0.1,
    ...NETWORK,
  });
  const { sampleRate, blocks } = await readBoardStream(
    Readable.from([Buffer.from(run.sent[4])]),
    expect.unreachable,
  );
  const parts = [];
  for await (const block of blocks) parts.push(block);
  const samples = joinBlocks(Int16Array, parts);
  expect(samples.filter((_, i) => i % 3 === 2).some(Boolean)).toBe(true);
  writeFileSync(at("field.wav"), encodeWav(samples, sampleRate, 3));
  const options = join(ROOT, "examples", "record", "options.json");
  const flags = ["--playback-channel", "2", "--options", options, "--format", "json"];
  const printed = execFileSync("npx", [
    "tsx",
    join(ROOT, "host-sim", "bin.ts"),
    "detect",
    at("field.wav"),
    ...flags,
  ]);
  const replayed = JSON.parse(printed).segments.map(
    ({ start, end }) => `speech from ${start} s to ${end} s\n`,
  );
  expect(replayed).toHaveLength(4);
  expect(replayed.join("")).toBe(run.traced);
});

describe("the guide's application for one's own board", () => {
  const { at } = scratchFolder();
  const blockOf = (language) =>
    new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "ms").exec(sectionOf("Your own board"))[1];

  test.each([
    ["nodemcu", ["i2s:philips", 26, 25, 33, 22, -1, 64]],
    ["esp32s3", ["i2s:philips", 5, 4, 6, 7, -1, 64]],
    ["esp32c3", ["i2s:philips", 5, 4, 6, 7, -1, 64]],
    ["m5stack_cores3", ["i2s:philips", 34, 33, 14, 13, 0, 32]],
    ["m5atom_echo_s3r", ["i2s:philips", 17, 3, 4, 48, -1, 64]],
    ["waveshare_amoled_206", ["i2s:philips", 41, 45, 42, 40, 16, 32]],
    ["xiao_esp32s3_sense", ["i2s:pdm", 42, 41, 2048000]],
  ])("hears every word on %s, wired as the examples are", async (platform, wiring) => {
    mkdirSync(at(platform, "node_modules"), { recursive: true });
    symlinkSync(ROOT, at(platform, "node_modules", "voxedge"), "junction");
    writeFileSync(at(platform, "main.js"), blockOf("js"));
    const manifest = at(platform, "manifest.json");
    writeFileSync(manifest, blockOf("json"));
    const { config, creation } = readManifest(manifest, `esp32/${platform}`);
    expect(readManifest(manifestOf("boards"), `esp32/${platform}`)).toMatchObject({ config, creation });

    const options = { target: TARGETS[platform] ?? "native" };
    const run = await runApplication(manifest, `esp32/${platform}`, recordingOf(config.wiring.gain), options);
    expect(run.wiring).toEqual(wiring);
    expect(run.traced.trimEnd().split("\n")).toEqual(
      car.labels.map(() => expect.stringMatching(/^speech from/)),
    );
  });
});
