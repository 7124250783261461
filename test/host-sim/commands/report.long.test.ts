import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readAudio } from "../../../host-sim/audio/file.ts";
import { channelOf } from "../../../host-sim/audio/stream.ts";
import { fixturePath, readFixture } from "../../support/audio.ts";
import { expectRefusal, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder, snrDb } from "../support/files.ts";

const { folder, at, put } = scratchFolder();
const CAR = fixturePath("car-two-mic.wav");
const dataOf = (page) => JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/s.exec(page)[1]);
const reportOn = (...args) => dataOf(voxedge(["report", ...args, "-o", "-"]).stdout);
const samplesOf = (base64) => new Int16Array(Uint8Array.from(Buffer.from(base64, "base64")).buffer);

expect(voxedge(["report", CAR], { cwd: folder })).toMatchObject({ status: 0, stdout: "car-two-mic.html\n" });
const whole = dataOf(readFileSync(at("car-two-mic.html"), "utf8"));

test.each(["auto", "entropy", "edge", "canceller", "harmonic"])(
  "%s has detect's segments, and evidence for every frame",
  (method) => {
    const [{ segments, frames }] = voxedgeJson(["detect", CAR, "--frames", "--method", method]);
    const trace = whole.methods.find((one) => one.method === method);
    expect(trace.segments).toEqual(segments);
    for (const series of [trace.evidence, trace.threshold])
      expect(series.filter(Number.isFinite)).toHaveLength(frames.speech.length);
    expect(trace.score.summary.utterances).toBe(4);
  },
);

test("evidence is drawn at its own frame, as the score is", () => {
  const [{ frames }] = voxedgeJson(["detect", CAR, "--frames", "--method", "harmonic"]);
  const { evidence, threshold } = whole.methods.find(({ method }) => method === "harmonic");
  const above = evidence.map((value, i) => value >= threshold[i]);
  expect(above).toContain(true);
  expect(above).toEqual(frames.speech.map((score) => score >= 0.5));
});

test("most voiced frames have harmonic lines on multiples of their F0", () => {
  const voiced = whole.pitch.flatMap((f0, frame) => (f0 > 0 ? [{ f0, frame }] : []));
  const supported = voiced.filter(({ f0, frame }) => {
    const orders = whole.lines.map(({ start, hz }) => hz[frame - Math.round(start / whole.hop)] / f0);
    return orders.filter((order) => Math.abs(order - Math.round(order)) < 0.1).length >= 3;
  });
  expect(supported.length).toBeGreaterThan(0.7 * voiced.length);
});

test("--from and --to show a part of the same run", () => {
  const part = dataOf(voxedge(["report", CAR, "-o", "-", "--from", "2.5", "--to", "4"]).stdout);
  expect(part).toMatchObject({ from: 2.5, to: 4, labels: [whole.labels[1]] });
  expect(part.methods[0].segments).toEqual(
    whole.methods[0].segments.filter(({ start }) => start > 2.5 && start < 4),
  );
  expect(part.methods[1].evidence).toEqual(whole.methods[1].evidence.slice(250, 400));
  const raw = samplesOf(part.audio.raw);
  expect(snrDb(channelOf(readFixture("car-two-mic").samples, 2, 0).subarray(40000, 64000), raw)).toBe(
    Infinity,
  );
});

test("refuses to replace its labels or a recording, or to show nothing", () => {
  expectRefusal(["report", "-o", put("take.wav", "RIFF"), CAR], /take.wav: report writes a page/);
  const labels = put("labels.txt", "1\t2\n");
  expectRefusal(["report", CAR, "--labels", labels, "-o", labels], /also an input/);
  expectRefusal(
    ["report", fixturePath("codecs/clip.flac"), "--from", "9", "-o", at("x.html")],
    /no audio after 9 s/,
  );
});

test("a page of the user's own is kept, and so is an earlier report that differs", () => {
  const args = ["report", fixturePath("codecs/clip.flac")];
  put("clip.html", "<p>My notes");
  expect(voxedge(args, { cwd: folder }).stderr).toMatch(
    /clip.html: the earlier file is kept as clip.html.bak/,
  );
  expect(voxedge([...args, "--sensitivity", "1"], { cwd: folder }).status).toBe(0);
  expect(readFileSync(at("clip.html.bak"), "utf8")).toBe("<p>My notes");
  expect(existsSync(at("clip.html.2.bak"))).toBe(true);
});

describe("what auto passed over", () => {
  const covers = (segments, time) => segments.some(({ start, end }) => start <= time && time < end);

  test("sounds that it was not sure of: each frame over the threshold is accounted for, and the flags work", () => {
    const args = [fixturePath("sounds.wav"), "--sensitivity", "0.7"];
    const [{ evidence, sureness, segments, passedOver }] = reportOn(...args).methods;
    const times = evidence.map((_, frame) => (frame + 0.5) / 100);
    const padded = segments.map(({ start, end }) => ({ start: start - 0.1, end: end + 0.1 }));
    expect(times.filter((time, i) => evidence[i] > 0.5 && !covers([...padded, ...passedOver], time))).toEqual(
      [],
    );
    for (const sound of passedOver) {
      const wasSure = times.some(
        (time, i) => covers([sound], time) && evidence[i] > 0.5 && sureness[i] > 0.5,
      );
      expect(sound.reasons.includes("unsure")).toBe(!wasSure);
    }
    const { start, end, flag } = passedOver.find(({ reasons, flag }) => reasons[0] === "unsure" && flag);
    const [loosened] = voxedgeJson(["detect", ...args, ...flag.split(" ")]);
    expect(covers(loosened.segments, (start + end) / 2)).toBe(true);
  });

  test.each([
    ["--min-speech-ms", "720", "short", "--min-speech-ms 360"],
    ["--min-level-db", "0", "quiet", "no --min-level-db"],
  ])("words that %s %s drops", (option, value, reason, flag) => {
    const { methods, labels } = reportOn(fixturePath("digits.wav"), option, value, "--to", "4");
    expect(methods[0].passedOver).toEqual(
      labels.map(({ start, end }) => ({
        start: expect.closeTo(start, 0.5),
        end: expect.closeTo(end, 0.5),
        reasons: [reason],
        flag,
      })),
    );
  });
});

test("with a loudspeaker, it has the playback, the echo's delay, clean's output and aligned evidence", async () => {
  const scene = at("barge-in.wav");
  const loudspeaker = ["--playback", fixturePath("sentences.wav"), "--echo-delay-ms", "90"];
  voxedge([
    "mix",
    scene,
    "--speech",
    fixturePath("digits.wav"),
    "--channels",
    "1",
    "--gap-ms",
    "0",
    ...loudspeaker,
  ]);
  expect(voxedge(["report", scene, "--to", "0.1", "-o", "-"]).stderr).toMatch(
    /has a playback beside it; give --echo/,
  );

  const { audio, echoDelay, methods } = reportOn(scene, "--echo");
  expect(echoDelay).toBeCloseTo(0.09, 2);
  voxedge(["clean", scene, at("cleaned.wav"), "--echo"]);
  for (const [track, file] of [
    ["playback", "playback/barge-in.wav"],
    ["cleaned", "cleaned.wav"],
  ])
    expect(snrDb((await readAudio(at(file))).samples, samplesOf(audio[track]))).toBe(Infinity);
  const [{ segments, frames }] = voxedgeJson(["detect", scene, "--echo", "--frames", "--method", "harmonic"]);
  const harmonic = methods.find(({ method }) => method === "harmonic");
  expect(harmonic.segments).toEqual(segments);
  // The echo's veto can lower a score, but never raise one.
  const counted = frames.speech.flatMap((score, i) =>
    score >= 0.5 ? harmonic.evidence[i] >= harmonic.threshold[i] : [],
  );
  expect(new Set(counted)).toEqual(new Set([true]));
});
