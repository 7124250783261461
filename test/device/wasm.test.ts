import { afterEach, expect, test, vi } from "vitest";
import { Commands } from "../../device/commands.ts";
import { Detector } from "../../device/index.ts";
import { coreOf, INSPECTED } from "../../device/inspect.ts";
import { detect, readFixture, recordingDetector } from "../support/audio.ts";
import { ENGLISH, listen, spoken, takesOf } from "../support/takes.ts";
import { echoOf, feed, prompts, roomWith } from "./echo/rig.ts";

const CAR = readFixture("car-two-mic").samples.subarray(0, 2 * 40000);
const EXTRAS = { words: true, pitch: true };

afterEach(() => vi.unstubAllGlobals());

test("a detector runs as WebAssembly, also after a reset, unless it is inspected or very large", () => {
  const [plain, inspected] = [new Detector({ channels: 2 }), new Detector({ channels: 2, ...INSPECTED })];
  for (const detector of [plain, inspected]) detector.reset();
  expect(() => coreOf(plain)).toThrow("INSPECTED");
  expect(coreOf(inspected).hop).toBe(160);
  expect(coreOf(new Detector({ channels: 2, preRollMs: 10000, onAudio() {} })).hop).toBe(160);
});

test.each([
  { method: "auto", denoise: true },
  { method: "entropy", sampleRate: 8000 },
  { method: "edge", sampleRate: 48000 },
  { method: "canceller" },
  { method: "harmonic", channels: 1 },
])("WebAssembly and JavaScript give the same bits: %o", (options) => {
  const wanted = detect(CAR, { ...EXTRAS, ...options, ...INSPECTED });
  expect(wanted.frames.some(({ speech }) => speech > 0)).toBe(true);
  expect(detect(CAR, { ...EXTRAS, ...options })).toEqual(wanted);
});

test("and so they do with echo", () => {
  const played = prompts(2.5);
  const scene = roomWith(echoOf(played));
  scene.say(ENGLISH[0], -22, 1.6);
  const [got, wanted] = [{}, INSPECTED].map((options) => {
    const { detector, result } = recordingDetector({ channels: 1, echo: true, ...options });
    feed(detector, scene.toSamples(), played);
    return result;
  });
  expect(wanted.segments).toHaveLength(1);
  expect(got).toEqual(wanted);
});

test("and in teaching and naming a command", () => {
  const samples = spoken([...takesOf(ENGLISH[1]), ENGLISH[1]]);
  const [got, wanted] = [{}, INSPECTED].map((options) => {
    const commands = new Commands();
    return { ends: listen(samples, { commands, ...options }, ["a", "a", "a"]), saved: commands.save() };
  });
  expect(wanted.ends[3].command).toBe("a");
  expect(got).toEqual(wanted);
});

test("detectors that take turns, even inside each other's callbacks, keep their own state", () => {
  const floats = Float32Array.from(CAR, (sample) => sample / 32768);
  const inner = recordingDetector({ method: "entropy", ...EXTRAS });
  let at = 0;
  const outer = recordingDetector({
    onFrame() {
      new Detector({ channels: 1 }).push(CAR.subarray(0, 200));
      inner.detector.push(floats.subarray(at, (at += 331)));
    },
  });
  outer.detector.push(CAR);
  for (const { detector } of [outer, inner]) detector.flush();
  expect(outer.result.segments).not.toEqual([]);
  expect(outer.result.segments).toEqual(detect(CAR, INSPECTED).segments);
  expect(inner.result).toEqual(detect(CAR, { method: "entropy", ...EXTRAS, ...INSPECTED }));
});

test("playback that is larger than the module's memory is refused as any other excess is", () => {
  const { detector, result } = recordingDetector({ echo: true });
  detector.push(CAR.subarray(0, 30000));
  expect(() => detector.playback(new Int16Array(3e6))).toThrow("playbackBufferMs");
  detector.push(CAR.subarray(30000));
  detector.flush();
  expect(result).toEqual(detect(CAR, { echo: true, ...INSPECTED }));
});

test("where WebAssembly is not to be had, there is no machine and no error", async () => {
  vi.stubGlobal("WebAssembly", undefined);
  const { sharedMachine } = await import("../../device/wasm/machine.ts?afresh");
  expect(sharedMachine()).toBeNull();
});
