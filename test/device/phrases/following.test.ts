import { describe, expect, test } from "vitest";
import { Commands } from "../../../device/commands.ts";
import { ENGINE } from "../../../device/detector.ts";
import { Detector } from "../../../device/index.ts";
import { METHODS } from "../../../device/option-table.ts";
import { RATE } from "../../support/signals.ts";
import { chatter, hear, phrasesOf, scripted, talk, TOY } from "./scripted.ts";

const near = (value, wanted, seconds = 0.15) => expect(Math.abs(value - wanted)).toBeLessThanOrEqual(seconds);

describe("commands", () => {
  test("an utterance gets its rule and its words, and other speech neither", () => {
    const { ends } = hear(talk(8, [1, "go left"], [3, "cheese judge"], [5, "dial five six nine nine"]));
    expect(ends).toMatchObject([
      { command: "move", text: "go left" },
      { command: null, text: null },
      { command: "dial", text: "dial five six nine nine" },
    ]);
    expect(ends.map(({ confidence }) => confidence > 0.5)).toEqual([true, false, true]);
  });

  test.each(["cheese go left", "stop measure judge", "go", "dial five cheese judge six"])(
    "%s is refused",
    (words) => {
      expect(hear(talk(5, [1, words])).texts).toEqual([null]);
    },
  );

  test.each(METHODS.filter((method) => method !== "canceller"))("under %s", (method) => {
    expect(hear(talk(4, [2, "call home please"]), { method }).texts).toEqual(["call home please"]);
  });

  test("a softer talker is heard right after a loud one", () => {
    expect(hear(talk(4, [1, "go left", -15], [2, "go right", -40])).texts).toEqual(["go left", "go right"]);
  });

  test("a fainter word that follows a talker's other speech in one utterance is not theirs", () => {
    const after = (levelDb) =>
      hear(talk(5, [1, "cheese judge", -20], [1.5, chatter(3), -52], [2.3, "stop", levelDb])).texts;
    expect([after(-20), after(-35)]).toEqual([["stop"], [null]]);
  });

  test("a flush at the last sample names what was said", () => {
    const scene = talk(3, [1, "hey robot go left"]);
    const { wakes, texts } = hear({
      ...scene,
      samples: scene.samples.subarray(0, scene.spans[0].end * RATE),
    });
    expect([wakes.length, texts]).toEqual([1, ["go left"]]);
  });

  test("nothing that was said before a mute counts after it", () => {
    const scene = talk(4, [1, "go"], [1.8, "left"]);
    const { detector, of } = scripted(scene);
    detector.push(scene.samples.subarray(0, 1.5 * RATE));
    detector.muted = true;
    detector.muted = false;
    detector.push(scene.samples.subarray(1.5 * RATE));
    expect(of("onSpeechEnd").map(({ text }) => text)).toEqual([null, null]);
  });

  test("of an utterance that is cut in pieces, the last has the phrase", () => {
    const { texts } = hear(talk(6, [1, "stop"], [2.5, "dial five six nine"]), { maxSpeechMs: 700 });
    expect(texts).toEqual(["stop", null, "dial five six nine"]);
  });

  test("64 words are heard as one phrase, and more are refused", () => {
    const number = (words) => `dial${" five six nine".repeat(22)}`.split(" ").slice(0, words).join(" ");
    expect(hear(talk(22, [1, number(64)])).texts).toEqual([number(64)]);
    expect(hear(talk(22, [1, number(67)])).texts).toEqual([null]);
  });

  test("a search that throws is passed over, and the utterance is still reported", () => {
    const scene = talk(3, [1, "stop"]);
    const { detector, of } = scripted(scene);
    detector[ENGINE].search = () => {
      throw new Error("no grammar");
    };
    expect(() => detector.push(scene.samples)).toThrow("no grammar");
    expect(of("onSpeechEnd")).toMatchObject([{ text: null }]);
  });

  test("a take is neither named nor cut short, and is heard however long the detector has to wait for it", () => {
    const scene = talk(7, [3, "hey robot stop"], [5.5, "stop"]);
    const { detector, of } = scripted(scene, { commands: new Commands(), awakeMs: 500 });
    detector.teach("mine");
    detector.push(scene.samples);
    expect(of("onWake")).toEqual([]);
    expect(of("onSpeechEnd")).toMatchObject([{ taught: "mine", command: null, text: null }]);
  });
});

describe("expecting", () => {
  test("leaves out the other rules, but never wake", () => {
    const { texts, wakes } = hear(talk(6, [1, "go left"], [3, "hey robot stop"]), { expecting: ["stop"] });
    expect([texts, wakes.length]).toEqual([[null, "stop"], 1]);
  });

  test("holds from the callback that sets it", () => {
    function onWake() {
      this.expecting = null;
    }
    const { texts } = hear(talk(6, [1, "stop"], [3, "hey robot stop"]), { expecting: [], onWake });
    expect(texts).toEqual([null, "stop"]);
  });

  test("chooses between rules that share a phrase", () => {
    const phrases = phrasesOf("public <halt> = stop; public <hang_up> = stop | stop please;");
    const commandOf = (expecting) => hear(talk(3, [1, "stop"]), { phrases, expecting }).ends[0].command;
    expect([commandOf(null), commandOf(["hang_up"])]).toEqual(["halt", "hang_up"]);
  });

  test("a rule that is not in force is not waited for", () => {
    expect(hear(talk(4, [1, "go"]), { expecting: ["stop"] }).ends[0].at).toBeLessThan(1.8);
  });

  test("a bad value changes nothing, and a good one outlasts reset", () => {
    const detector = new Detector({ channels: 1, phrases: TOY, expecting: ["stop"] });
    expect(() => (detector.expecting = ["stpo"])).toThrow(/"stpo", which is neither/);
    expect(() => (detector.expecting = "stop")).toThrow(RangeError);
    detector.reset();
    expect(detector.expecting).toEqual(["stop"]);
    expect(() => Detector.memoryFor({ channels: 1, expecting: ["stop"] })).toThrow(RangeError);
    expect(() => new Detector({ channels: 1, phrases: new Uint8Array(40) })).toThrow(TypeError);
  });
});

describe("the end of an utterance", () => {
  test.each([
    ["go", "left"],
    ["dial five five", "six"],
  ])("waits after %s", (first, second) => {
    const { end } = talk(3, [1, first]).spans[0];
    const scene = talk(6, [1, first], [end + 1.1, second]);
    expect(hear(scene).texts).toEqual([`${first} ${second}`]);
    expect(hear(scene, { hesitationMs: 800 }).texts).toHaveLength(2);
  });

  test("is told after hesitationMs if the phrase is never finished", () => {
    const [end] = hear(talk(5, [1, "go"])).ends;
    near(end.at - end.end, 1.2 + 0.2 + 0.09, 0.02);
  });

  test("a phrase that is given up does not spoil the next", () => {
    expect(hear(talk(4, [1, "call"], [1.8, "stop"])).texts).toEqual(["stop"]);
  });

  test("an optional word is waited for no longer than any speech", () => {
    const [end] = hear(talk(4, [1, "call home"])).ends;
    expect(end.text).toBe("call home");
    expect(end.at - end.end).toBeLessThanOrEqual(0.42);
  });

  test("a whole phrase does not wait for a long minSilenceMs", () => {
    const [end] = hear(talk(5, [1, "go left"]), { minSilenceMs: 2000 }).ends;
    expect(end.at - end.end).toBeLessThanOrEqual(0.5);
  });

  test("a short minSilenceMs loses no phrase", () => {
    expect(hear(talk(3, [1, "stop"]), { minSilenceMs: 100 }).texts).toEqual(["stop"]);
  });

  test.each([
    ["go left", 0.5],
    ["dial five six", 1.9],
  ])("%s ends, and has its own bounds, while a television talks", (words, seconds) => {
    const scene = talk(9, [0.5, chatter(30), -43], [3, words]);
    const named = hear(scene, { words: true }).ends.filter(({ text }) => text);
    expect(named).toMatchObject([{ text: words }]);
    const [{ start, end, at, words: parts }] = named;
    near(start, scene.spans[1].start);
    near(end, scene.spans[1].end);
    expect(at - scene.spans[1].end).toBeLessThanOrEqual(seconds);
    expect(parts.filter((word) => word.start < start || word.end > end)).toEqual([]);
  });

  test("speech that fits no rule is reported just as without phrases", () => {
    const scene = talk(9, [1, "cheese"], [1.7, chatter(4)], [3.2, "judge"], [5, chatter(9)]);
    const plain = hear(scene, { phrases: undefined }).calls;
    expect(plain.length).toBeGreaterThanOrEqual(6);
    expect(hear(scene).calls).toEqual(
      plain.map((call) => (call.end ? { ...call, confidence: expect.any(Number) } : call)),
    );
  });
});

describe("wake phrases", () => {
  test("one is told at once in running talk, with its bounds", () => {
    const before = chatter(6);
    const { end: start } = talk(4, [1, before]).spans[0];
    const { wakes, ends } = hear(talk(7, [1, `${before} hey robot ${chatter(6)}`]));
    expect(wakes).toMatchObject([{ text: "hey robot" }]);
    near(wakes[0].start, start);
    near(wakes[0].end, start + 0.56);
    expect(wakes[0].at - (start + 0.56)).toBeLessThanOrEqual(0.35);
    expect(wakes[0].confidence).toBeGreaterThan(0.5);
    expect(ends).toMatchObject([{ text: null }]);
  });

  test.each(["hey robot go left", `${chatter(3)} hey robot go left`])("%s gives the command", (words) => {
    const { calls } = hear(talk(5, [1, words]));
    expect(calls).toMatchObject([
      { kind: "onSpeechStart" },
      { kind: "onWake" },
      { command: "move", text: "go left" },
    ]);
  });

  test("each saying counts once", () => {
    expect(hear(talk(6, [1, "hey robot hey robot"], [4, "hey robot"])).wakes).toHaveLength(3);
  });

  test("the longer of two that begin alike is told alone", () => {
    const phrases = phrasesOf("public <wake> = hey robot [nine];");
    const { wakes } = hear(talk(5, [1, "hey robot nine"], [3, "hey robot"]), { phrases });
    expect(wakes.map(({ text }) => text)).toEqual(["hey robot nine", "hey robot"]);
  });

  test("a command may have a wake phrase in it", () => {
    const phrases = phrasesOf("public <wake> = robot; public <halt> = robot stop;");
    expect(hear(talk(4, [1, "robot stop"]), { phrases }).texts).toEqual(["robot stop"]);
  });
});

describe("awakeMs", () => {
  test("only a wake phrase, and what follows within the time, is reported", () => {
    const scene = talk(12, [1, "stop"], [3, "hey robot"], [5, "go left"], [7, "go right"], [10, "stop"]);
    const { texts, calls } = hear(scene, { awakeMs: 2000 });
    expect(texts).toEqual([null, "go left", "go right"]);
    expect(calls.slice(0, 2)).toMatchObject([{ kind: "onWake" }, { kind: "onSpeechStart" }]);
  });

  test("in running talk, the utterance and its audio start with the wake phrase", () => {
    const scene = talk(7, [1, `${chatter(9)} hey robot go left`]);
    const audioOf = (options) => {
      const audio = [];
      return { audio, ...hear(scene, { ...options, onAudio: (samples) => audio.push(...samples) }) };
    };
    const { audio, ends, wakes } = audioOf({ awakeMs: 0 });
    expect(ends).toMatchObject([{ text: "go left", start: wakes[0].start }]);
    near(ends[0].start, scene.spans[0].end - 13 * 0.08);
    expect(audio.length).toBe(Math.round((ends[0].end - ends[0].start + 0.3) * RATE));
    expect(audio).toEqual(audioOf({}).audio.slice(-audio.length));
  });

  test("wake() counts from when it is called, also while muted", () => {
    const scene = talk(10, [5, "stop"], [8, "stop"]);
    const { detector, of } = scripted(scene, { awakeMs: 1500 });
    detector.muted = true;
    detector.push(scene.samples.subarray(0, 4 * RATE));
    detector.wake();
    detector.muted = false;
    detector.push(scene.samples.subarray(4 * RATE));
    expect(of("onSpeechEnd")).toMatchObject([{ text: "stop", start: expect.closeTo(5, 0) }]);
  });

  test("the end of playing wakes it", () => {
    const scene = talk(8, [3, "stop"], [6, "stop"]);
    const { detector, of } = scripted(scene, { awakeMs: 1500, echo: true, playbackBufferMs: 2000 });
    detector.playback(Int16Array.from({ length: 2 * RATE }, (_, i) => 3000 * Math.sin(i / 5)));
    detector.push(scene.samples);
    expect(of("onSpeechEnd")).toMatchObject([{ text: "stop", start: expect.closeTo(3, 0) }]);
  });

  test("speech that is slept through is no answer", () => {
    const { calls } = hear(talk(5, [1, chatter(9)]), { awakeMs: 0, noSpeechMs: 2000 });
    expect(calls).toMatchObject([{ kind: "onNoSpeech", time: 2 }]);
  });
});
