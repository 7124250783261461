import { expect, test } from "vitest";
import { Framer } from "../../../../device/core/capture/framer.ts";

const HOP = 8;

test.each([1, 2])(
  "with %i channels, padding mirrors the audio about its end, wherever in a frame that is",
  (channels) => {
    for (let extra = 0; extra < HOP; extra++) {
      const pairs = Array.from({ length: HOP + extra }, (_, i) => [i, 100 + i].slice(0, channels));
      const [framer, samples] = [new Framer(HOP, channels), Int16Array.from(pairs.flat())];
      const at = framer.fill(samples, 0, samples.length);
      framer.takeFrame();
      framer.fill(samples, at, samples.length);
      framer.pad();
      expect([...framer.frame]).toEqual([...pairs, ...pairs.toReversed()].slice(HOP, 2 * HOP).flat());
    }
  },
);
