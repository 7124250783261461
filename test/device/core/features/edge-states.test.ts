import { expect, test } from "vitest";
import { EdgeStates, STATE_IN_SPEECH, STATE_SILENCE } from "../../../../device/core/features/edge-states.ts";
import { runs } from "../detect/entropy/signals.ts";

/** A letter a frame, with the paper's thresholds and a Gap of 3: Beginning, In-speech, Leaving, or "." for Silence. */
function trace(responses) {
  const states = new EdgeStates(3.6, -3, 3);
  const letters = responses.map((response) => {
    states.push(response);
    if (states.state === STATE_IN_SPEECH) return states.began ? "B" : "I";
    return states.state === STATE_SILENCE ? "." : "L";
  });
  return letters.join("");
}

test.each([
  ["Silence waits for T_U, and ignores T_L", [0, 3.5, -9, 3.6, 0], "...BI"],
  ["an ending takes an output under T_L, then Gap frames", [5, -3, -3.1, 0, 0, 0, 0], "BILLL.."],
  ["T_U returns from Leaving-speech without a new beginning", [5, -5, 0, 3.6, 0, 0, 0], "BLLIIII"],
  ["T_L restarts the count", [5, -5, 0, 0, -5, 0, 0, 0], "BLLLLLL."],
])("%s", (_, responses, letters) => expect(trace(responses)).toBe(letters));

test("In-speech outlasts a long vowel but not a noise that stays", () => {
  const letters = trace(runs([5, 1], [0, 200]));
  expect(letters[100]).toBe("I");
  expect(letters[200]).toBe(".");
});
