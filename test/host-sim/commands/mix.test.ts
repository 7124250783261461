import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readAudio } from "../../../host-sim/audio/file.ts";
import { channelOf, toInt16 } from "../../../host-sim/audio/stream.ts";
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
    await mix("seeded", "--speech", BEEP, "--noise", HUM, "--seed", seed);
    bytes.push(readFileSync(at("seeded.wav")));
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
