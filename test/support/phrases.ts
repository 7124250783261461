// Typed phrases in two synthetic voices: slt, a woman's, and rms, a man's.
import { clipsOf } from "./clips.ts";

/** By voice and words, as in "slt: go forward". A clip's own text is the words alone. */
export const SAID = Object.fromEntries(
  [...clipsOf("phrases"), ...clipsOf("call")].map((clip) => [
    clip.text,
    { ...clip, text: clip.text.split(": ")[1] },
  ]),
);
