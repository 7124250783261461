import { mkdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readAudio } from "../../../host-sim/audio/file.ts";
import { channelOf, interleave, toInt16 } from "../../../host-sim/audio/stream.ts";
import { encodeWav } from "../../../host-sim/audio/wav-writer.ts";
import { readLabels } from "../../../host-sim/labels/read.ts";
import { fixturePath, readFixture } from "../../support/audio.ts";
import { expectRefusal, voxedge } from "../support/cli.ts";
import { scratchFolder, snrDb, tone } from "../support/files.ts";

const { at, put } = scratchFolder();
const wav = (name, samples, rate) => put(name, encodeWav(toInt16(samples), rate, 1));
// Tones within the speech band, so that plain power is the reference. The beep sounds from 0.2 to 0.6 s.
const BEEP = wav("beep.wav", tone(1000, 16000, 12000).fill(0, 0, 3200).fill(0, 9600), 16000);
const HUM = wav("hum.wav", tone(600, 22050, 11025, 300), 22050);

async function mix(name, ...args) {
  const { status, stderr } = voxedge(["mix", at(`${name}.wav`), "--stems", ...args]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  const [scene, speech, noise] = await Promise.all(
    ["", ".speech", ".noise"].map((part) => readAudio(at(`${name}${part}.wav`))),
  );
  return { scene, speech, noise, labels: await readLabels(at(`${name}.txt`)) };
}

const powerDb = (samples) =>
  10 * Math.log10(samples.reduce((sum, value) => sum + value ** 2, 0) / samples.length);
const within = (samples, { start, end }) =>
  samples.subarray(Math.round(16000 * start), Math.round(16000 * end));

test("has the chosen SNR, labels on the sound, and the level difference of its geometry", async () => {
  const geometry = ["--space", "open", "--angle", "0", "--distance-cm", "10", "--spacing-cm", "30"];
  const { scene, speech, noise, labels } = await mix(
    "open",
    "--speech",
    BEEP,
    "--noise",
    HUM,
    "--snr",
    "-5",
    "--count",
    "3",
    ...geometry,
  );
  expect(scene).toMatchObject({ sampleRate: 16000, channels: 2 });
  expect(
    snrDb(
      scene.samples,
      speech.samples.map((value, i) => value + noise.samples[i]),
    ),
  ).toBeGreaterThan(60);
  expect(labels.map(({ start, end, text }) => [(end - start).toFixed(3), text])).toEqual(
    Array(3).fill(["0.400", "beep"]),
  );

  const [near, far] = [0, 1].map((channel) => channelOf(speech.samples, 2, channel));
  for (const label of labels) {
    expect(powerDb(within(near, label)) - powerDb(channelOf(noise.samples, 2, 0))).toBeCloseTo(-5, 1);
    expect(powerDb(within(near, label)) - powerDb(within(far, label))).toBeCloseTo(20 * Math.log10(4), 1);
    expect(powerDb(within(near, { start: label.start - 0.1, end: label.start - 0.002 }))).toBe(-Infinity);
  }
});

test("a seed decides the scene", async () => {
  const bytes = [];
  for (const seed of ["7", "7", "8"]) {
    await mix(`seeded-${seed}`, "--speech", BEEP, "--noise", HUM, "--seed", seed);
    bytes.push(readFileSync(at(`seeded-${seed}.wav`)));
  }
  expect([bytes[0].equals(bytes[1]), bytes[0].equals(bytes[2])]).toEqual([true, false]);
});

test("carries a clip's own labels into a room, with one microphone, and never clips", async () => {
  const given = readFixture("digits").labels;
  const args = [
    "--speech",
    fixturePath("digits.wav"),
    "--noise",
    HUM,
    "--snr",
    "-30",
    "--space",
    "room",
    "--channels",
    "1",
  ];
  const { scene, labels } = await mix("room", ...args, "--sample-rate", "8000");
  expect(scene).toMatchObject({ sampleRate: 8000, channels: 1 });
  expect(scene.samples.every((value) => Math.abs(value) < 30000)).toBe(true);
  const shift = labels[0].start - given[0].start;
  expect(labels).toEqual(
    given.map(({ start, end, text }) => ({
      start: expect.closeTo(start + shift, 5),
      end: expect.closeTo(end + shift, 5),
      text,
    })),
  );
});

test("refuses what cannot make a scene", () => {
  expectRefusal(["mix", BEEP, "--speech", BEEP], /also an input/);
  expectRefusal(
    ["mix", at("x.wav"), "--speech", wav("mute.wav", new Float32Array(800), 8000)],
    /mute.wav: is silent/,
  );
  expectRefusal(["mix", at("x.wav"), "--speech", BEEP, "--distance-cm", "300"], /outside the cabin/);
});

test("--waits spreads the pauses from 2 to 40 s, evenly on a log scale", async () => {
  const args = ["--speech", BEEP, "--waits", "--count", "40", "--channels", "1", "--sample-rate", "8000"];
  const { labels } = await mix("waits", ...args, "--space", "open");
  // The beep's file lasts 0.75 s.
  const pauses = labels.slice(1).map(({ start }, i) => start - labels[i].start - 0.75);
  const quarters = pauses.map((seconds) => Math.floor((4 * Math.log(seconds / 2)) / Math.log(20)));
  expect(new Set(quarters)).toEqual(new Set([0, 1, 2, 3]));
  for (const quarter of [0, 1, 2, 3])
    expect(quarters.filter((one) => one === quarter).length).toBeGreaterThan(4);
});

test("a scene that would be too long is refused with the count that fits", () => {
  // Just under 3600 s, over 0.75 s of clip and 1.25 s of pause.
  expectRefusal(
    ["mix", at("x.wav"), "--speech", BEEP, "--count", "100000"],
    /100000 clips would pass the 60 minutes .* give --count 1799 or less/,
  );
  expectRefusal(
    ["mix", at("x.wav"), "--speech", BEEP, "--waits", "--gap-ms", "200000"],
    /with its pause, is longer/,
  );
});

test("takes the voice from the centre of 5.1 audio, and says so", async () => {
  const beep = (await readAudio(BEEP)).samples;
  const channels = [0, 1, 2, 3, 4, 5].map((channel) => (channel === 2 ? beep : tone(700, 16000, 12000, 40)));
  const surround = put("surround.wav", encodeWav(toInt16(interleave(channels)), 16000, 6));
  const { stderr } = voxedge(["mix", at("centre.wav"), "--speech", surround]);
  expect(stderr).toMatch(/surround.wav: of its 6 channels, only channel 2 is used/);
  const [{ start, end }] = await readLabels(at("centre.txt"));
  expect(end - start).toBeCloseTo(0.4, 3);
});

test("--name-by folder labels takes that are laid out as for teach", async () => {
  mkdirSync(at("takes", "call home"), { recursive: true });
  put("takes/call home/1.wav", readFileSync(BEEP));
  const { labels } = await mix("named", "--speech", at("takes"), "--name-by", "folder");
  expect(labels.map(({ text }) => text)).toEqual(["call home"]);
});

test("keeps the labels that were there, and names what it passes over", () => {
  mkdirSync(at("clips"));
  put("clips/beep.wav", readFileSync(BEEP));
  put("clips/notes.pdf", "%PDF");
  put("mine.txt", "1\t2\tby hand\n");
  const { status, stderr } = voxedge(["mix", at("mine.wav"), "--speech", at("clips")]);
  expect(status).toBe(0);
  expect(stderr).toMatch(/skipped .*notes.pdf\n.*mine.txt: the earlier file is kept as mine.txt.bak\n$/);
  expect(readFileSync(at("mine.txt.bak"), "utf8")).toBe("1\t2\tby hand\n");

  put("clips/memo.xyz", "no decoder reads this");
  put("clips/memo.txt", "0\t1\n");
  const refused = voxedge(["mix", at("short.wav"), "--speech", at("clips")]);
  expect(refused).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(/voxedge: \S*memo.xyz: /),
  });
});

test("keeps a recording that it is told to write over, and a scene that was edited since", () => {
  const own = readFileSync(fixturePath("words.wav"));
  const path = put("recorded.wav", own);
  const sounds = ["--speech", fixturePath("digits.wav"), "--noise", fixturePath("sounds.wav")];
  expect(voxedge(["mix", path, ...sounds]).stderr).toMatch(/kept as recorded\.wav\.bak\n/);
  expect(readFileSync(`${path}.bak`).equals(own)).toBe(true);
  const edited = readFileSync(path).fill(0, 1000, 2000);
  put("recorded.wav", edited);
  expect(voxedge(["mix", path, ...sounds]).stderr).toMatch(/^[^\n]*kept as recorded\.wav\.2\.bak\n$/);
  expect(readFileSync(`${path}.2.bak`).equals(edited)).toBe(true);
});

describe("a loudspeaker", () => {
  const PROMPT = wav("prompt.wav", tone(500, 16000, 16000), 16000);
  const COMMON = ["--speech", BEEP, "--noise", HUM, "--count", "3", "--space", "open"];
  async function play(name, ...args) {
    const parts = await mix(name, ...COMMON, "--playback", PROMPT, ...args);
    const playback = await readAudio(at("playback", `${name}.wav`));
    const echo = await readAudio(at(`${name}.echo.wav`));
    return { ...parts, playback, echo, near: channelOf(echo.samples, 2, 0) };
  }
  const onset = (samples) => samples.findIndex((value) => Math.abs(value) > 30) / 16000;
  /** Over half a second from the middle of the first prompt, which holds a whole number of cycles. */
  function amplitude(samples, hz) {
    const part = within(samples, { start: onset(samples) + 0.2, end: onset(samples) + 0.7 });
    const along = (wave) => part.reduce((sum, x, i) => sum + x * wave((2 * Math.PI * hz * i) / 16000), 0);
    return (2 * Math.hypot(along(Math.cos), along(Math.sin))) / part.length;
  }

  test("adds an echo of the chosen delay and level, and leaves the rest of the scene as it was", async () => {
    const { scene, speech, noise, labels, playback, echo, near } = await play(
      "echo",
      ...["--echo-db", "6", "--echo-delay-ms", "120"],
    );
    expect(playback).toMatchObject({ sampleRate: 16000, channels: 1 });
    expect(playback.samples.length).toBe(near.length);
    expect(amplitude(playback.samples, 500)).toBeCloseTo(10000, -1);
    expect(onset(near) - onset(playback.samples)).toBeCloseTo(0.12, 2.7);
    const speechDb = powerDb(within(channelOf(speech.samples, 2, 0), labels[0]));
    expect(10 * Math.log10(amplitude(near, 500) ** 2 / 2) - speechDb).toBeCloseTo(6, 0.5);
    const sum = speech.samples.map((value, i) => value + noise.samples[i] + echo.samples[i]);
    expect(snrDb(scene.samples, sum)).toBeGreaterThan(60);
    const plain = await mix("no-echo", ...COMMON);
    expect(plain.labels).toEqual(labels);
    expect(snrDb(plain.noise.samples, noise.samples)).toBe(Infinity);
  });

  test.each([0, 10])("--distortion %d is the harmonic distortion of a tone, in %", async (percent) => {
    const { near } = await play(`bent-${percent}`, "--distortion", String(percent));
    const harmonics = [2, 3, 4, 5, 6, 7].map((order) => amplitude(near, 500 * order));
    expect((100 * Math.hypot(...harmonics)) / amplitude(near, 500)).toBeCloseTo(percent, 0);
  });

  test("has no bass", async () => {
    const chord = tone(100, 16000, 16000).map((value, i) => value + 10000 * Math.sin((Math.PI * i) / 4));
    await mix("bass", ...COMMON, "--playback", wav("chord.wav", chord, 16000), "--distortion", "0");
    const near = channelOf((await readAudio(at("bass.echo.wav"))).samples, 2, 0);
    expect(amplitude(near, 100) / amplitude(near, 2000)).toBeCloseTo((100 / 300) ** 2, 2);
  });

  test("an earlier scene's playback is not left to pass for this one's", async () => {
    await play("again");
    expect(voxedge(["mix", at("again.wav"), ...COMMON]).stderr).toMatch(
      /again.wav is not this scene's playback/,
    );
  });

  test("its flags are refused without --playback, and so is a scene too short for it", () => {
    expectRefusal(["mix", at("x.wav"), "--speech", BEEP, "--echo-db", "3"], /--echo-db needs --playback/);
    expectRefusal(
      ["mix", at("x.wav"), "--speech", BEEP, "--playback", PROMPT, "--gap-ms", "0", "--echo-delay-ms", "900"],
      /ends before the loudspeaker makes a sound/,
    );
  });
});
