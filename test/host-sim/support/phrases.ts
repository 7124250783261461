import { encodeWav } from "../../../host-sim/audio/wav-writer.ts";
import { audacityLine } from "../../../host-sim/labels/span.ts";
import { hiss } from "../../support/noises.ts";
import { SAID } from "../../support/phrases.ts";
import { Scene } from "../../support/scene.ts";
import { RATE } from "../../support/signals.ts";

export const GRAMMAR = `#JSGF V1.0;
grammar test;
public <wake> = hey robot;
public <move> = go (left | right | forward);
public <call> = call (home | the office);
`;

/** Writes a grammar, and a labelled recording of a wake phrase with a command, of other speech, and of a command. */
export function writePhrases(put) {
  const scene = new Scene(9).addToEach(hiss, -60, 1);
  ["rms: hey robot go left", "slt: the weather is lovely", "slt: call the office"].forEach((name, i) =>
    scene.say(SAID[name], -25, 1 + 3 * i),
  );
  put("room.txt", scene.labels.map((label) => audacityLine(label, label.text)).join(""));
  return {
    grammar: put("test.jsgf", GRAMMAR),
    recording: put("room.wav", encodeWav(scene.toSamples(), RATE, 1)),
  };
}
