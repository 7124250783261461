// Typed phrases are heard alike on the board and on the host.
import { expect, test } from "vitest";
import { PHRASES_HEAD_BYTES } from "../../device/core/recognise/phrases/format.ts";
import { Phrases } from "../../device/phrases.ts";
import { runOnBoard } from "../../host-sim/board/run.ts";
import { COMPILED, say } from "../device/phrases/spoken.ts";
import { rumble } from "../support/noises.ts";
import { direct } from "../support/scene.ts";
import { RATE } from "../support/signals.ts";
import { spoken } from "../support/takes.ts";
import { detectHere, detectThere } from "./on-board.ts";

const CLIPS = ["eight six", "six five three one five", "three"].map(say);

test.each([
  ["fpu", { channels: 2, awakeMs: 3000 }],
  ["no-fpu", { channels: 1 }],
  ["sanitized", { channels: 1, method: "entropy", words: true, awakeMs: 0, expecting: ["pair"] }],
])("on %s, with %j, wakes, texts and confidences have the host's bits", async (target, more) => {
  const paths = [direct(), direct(-9, 8)].slice(0, more.channels);
  const samples = spoken(CLIPS, { noise: rumble, snrDb: 25, paths });
  const options = { sampleRate: RATE, phrases: new Phrases(COMPILED), ...more };
  const there = await detectThere(samples, options, { target });
  expect(there).toEqual(detectHere(samples, options));
  expect(there.wakes).toMatchObject([{ text: "six five three" }]);
  expect(there.segments.map(({ text }) => text)).toContain("one five");
});

test.each([0, PHRASES_HEAD_BYTES])(
  "a grammar that is overwritten from byte %i on is read within its bounds",
  async (from) => {
    const app = `
    import { resource } from "natives";
    import record from "recorder";
    import { Listener } from "voxedge/listener";
    import { Phrases } from "voxedge/phrases";
    export default function () {
      const whole = new Uint8Array(resource("grammar"));
      const bytes = whole.slice();
      let seed = 1;
      const next = () => (seed = (seed * 48271) % 2147483647);
      new Listener({
        channels: 1,
        phrases: new Phrases(bytes),
        commandSensitivity: 1,
        wakeSensitivity: 1,
        onFrame() {
          if (next() % 16 === 0) bytes.set(whole);
          bytes[${from} + (next() % (bytes.length - ${from}))] = next() % 2 ? next() : next() % 8;
        },
        onWake: ({ text }) => text,
        onSpeechEnd: () => record("end"),
      }).start();
    }`;
    const records = [];
    const playback = { target: "sanitized", repeats: 3, resources: { grammar: COMPILED } };
    await runOnBoard({ app }, spoken(CLIPS, { pause: 1.5 }), playback, (one) => records.push(one));
    expect(records.length).toBeGreaterThanOrEqual(3 * CLIPS.length);
  },
);
