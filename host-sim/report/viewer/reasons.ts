import type { PassedOver, Reason } from "../data.ts";

export const REASONS: Record<Reason, { name: string; meaning: string }> = {
  under: { name: "under the threshold", meaning: "The score never reached the threshold." },
  unsure: {
    name: "not sure",
    meaning:
      "The score places the bounds of speech, but an utterance opens only when sureness passes the threshold too.",
  },
  short: { name: "too short", meaning: "The score was over the threshold for less than minSpeechMs." },
  quiet: { name: "too quiet", meaning: "Its peak stayed under minLevelDb." },
  echo: { name: "echo", meaning: "It was taken for what is left of the playback." },
  tone: { name: "tone", meaning: "The input was one unvarying wave." },
  asleep: { name: "asleep", meaning: "It had no wake phrase, and came after awakeMs had run out." },
  distant: {
    name: "distant",
    meaning: "A voice that is near neither microphone, after a near one was heard.",
  },
};

export const whyOf = ({ reasons }: PassedOver): string =>
  reasons.map((reason) => REASONS[reason].name).join(", ");
