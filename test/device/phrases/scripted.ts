// A detector whose phone network is replaced by a script, so that what follows the network is tested whatever its weights.
import { Detector } from "../../../device/index.ts";
import { coreOf, INSPECTED } from "../../../device/inspect.ts";
import { Phrases } from "../../../device/phrases.ts";
import { compile } from "../../../grammar/compile.ts";
import { SENTENCES } from "../../support/clips.ts";
import { hiss } from "../../support/noises.ts";
import { Scene } from "../../support/scene.ts";
import { RATE } from "../../support/signals.ts";

export const PHONES =
  "- AA AE AH AO AW AY B CH D DH EH ER EY F G HH IH IY JH K L M N NG OW OY P R S SH T TH UH UW V W Y Z ZH".split(
    " ",
  );
const SOUNDS = {
  hey: "HH EY",
  robot: "R OW B AA T",
  go: "G OW",
  left: "L EH F T",
  right: "R AY T",
  stop: "S T AA P",
  call: "K AO L",
  home: "HH OW M",
  please: "P L IY Z",
  dial: "D AY AH L",
  five: "F AY V",
  six: "S IH K S",
  nine: "N AY N",
  cheese: "CH IY Z",
  judge: "JH AH JH",
  measure: "M EH ZH ER",
};
const PHONE_SECONDS = 0.08;
const LATE_SECONDS = 0.16;
/** A talker hides a fainter voice for this long on each side. */
const MASKED_STEPS = 3;
const UNLIKELY = -12 * 16;

export const phrasesOf = (rules) =>
  new Phrases(compile(`#JSGF V1.0;\ngrammar test;\n${rules}`, { onWarning() {} }));

export const TOY = phrasesOf(`
  public <wake> = hey robot;
  public <move> = go (left | right);
  public <stop> = stop;
  public <call> = call home [please];
  public <dial> = dial (five | six | nine)+;`);

/** A second of a real voice without a pause, which stands for any words. */
const VOICE = SENTENCES[1].samples.subarray(0.15 * RATE, 1.15 * RATE);

/** Each line is `[start, words, levelDb]`. Where two overlap, the network follows the later one. */
export function talk(seconds, ...lines) {
  const scene = new Scene(seconds).addToEach(hiss, -70, 1);
  const steps = [];
  const spans = lines.map(([start, words, levelDb = -25]) => {
    const phones = words.split(" ").flatMap((word) => SOUNDS[word].split(" "));
    const length = phones.length * PHONE_SECONDS;
    scene.add(
      Float32Array.from({ length: length * RATE }, (_, i) => VOICE[i % VOICE.length]),
      levelDb,
      { at: start },
    );
    const first = Math.round((start + LATE_SECONDS) * 25);
    steps.fill(0, first - MASKED_STEPS, first + 2 * phones.length + MASKED_STEPS);
    phones.forEach((phone, i) => (steps[first + 2 * i] = PHONES.indexOf(phone)));
    return { start, end: start + length };
  });
  return { samples: scene.toSamples(), steps, spans };
}

export const chatter = (words) =>
  Array.from({ length: words }, (_, i) => ["cheese", "measure", "judge"][i % 3]).join(" ");

/** The detector, and its calls in order, each with its `kind` and the time `at` which it came. */
export function scripted({ steps }, options = {}) {
  const calls = [];
  const noted = (kind) =>
    function (event) {
      calls.push({ kind, at: detector.time, ...event });
      options[kind]?.call(this, event);
    };
  const callbacks = ["onSpeechStart", "onSpeechEnd", "onWake", "onNoSpeech"].map((kind) => [
    kind,
    noted(kind),
  ]);
  const detector = new Detector({
    // A word of two phones is a scrap of voice 160 ms long, which is at the edge of what opens an utterance.
    ...{ channels: 1, sensitivity: 0.6, phrases: TOY, ...INSPECTED },
    ...options,
    ...Object.fromEntries(callbacks),
  });
  const phones = coreOf(detector).pipeline.follower?.phones;
  if (phones) {
    const { push, run } = phones;
    let frames = 0;
    phones.network.runTo = phones.network.finish = () => {};
    phones.push = (signals) => {
      frames += 1 + signals.unheardFrames;
      push.call(phones, signals);
    };
    phones.run = (hurry) => {
      const count = run.call(phones, hurry);
      for (let step = 0; step < count; step++) {
        phones.scores.fill(UNLIKELY, 40 * step, 40 * (step + 1));
        phones.scores[40 * step + (steps[(frames - phones.ageOf(step)) >> 2] ?? 0)] = 0;
      }
      return count;
    };
  }
  const of = (kind) => calls.filter((call) => call.kind === kind);
  return { detector, calls, of };
}

export function hear(scene, options) {
  const { detector, calls, of } = scripted(scene, options);
  detector.push(scene.samples);
  detector.flush();
  const ends = of("onSpeechEnd");
  return { calls, ends, wakes: of("onWake"), texts: ends.map(({ text }) => text) };
}
