import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { channelOf } from "../../../host-sim/audio/stream.ts";
import { fixturePath, readFixture } from "../../support/audio.ts";
import { expectRefusal, voxedge, voxedgeJson } from "../support/cli.ts";
import { scratchFolder, snrDb } from "../support/files.ts";

const { folder, at, put } = scratchFolder();
const CAR = fixturePath("car-two-mic.wav");
const dataOf = (page) => JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/s.exec(page)[1]);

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
  const raw = new Int16Array(Uint8Array.from(Buffer.from(part.audio.raw, "base64")).buffer);
  expect(snrDb(channelOf(readFixture("car-two-mic").samples, 2, 0).subarray(40000, 64000), raw)).toBe(
    Infinity,
  );
});

test("refuses to replace its labels, or to show nothing", () => {
  const labels = put("labels.txt", "1\t2\n");
  expectRefusal(["report", CAR, "--labels", labels, "-o", labels], /also an input/);
  expectRefusal(
    ["report", fixturePath("codecs/clip.flac"), "--from", "9", "-o", at("x.html")],
    /no audio after 9 s/,
  );
});
