import fc from "fast-check";
import { expect, test } from "vitest";
import { PlaybackQueue } from "../../../../device/core/capture/playback-queue.ts";

const HOP = 80;
const WINDOW = 4 * HOP;
const LONGEST_DELAY = 2048;

test("it plays what a plain list would, with silence where that is empty, and keeps the longest delay's past", () => {
  const steps = fc.array(
    fc.record({ added: fc.nat(900), played: fc.oneof(fc.nat(700), fc.nat(9000)), padded: fc.nat(5 * HOP) }),
    { minLength: 5, maxLength: 30 },
  );
  fc.assert(
    fc.property(fc.integer({ min: HOP, max: 2000 }), steps, (capacity, all) => {
      const queue = new PlaybackQueue(HOP, capacity, 0);
      const [waiting, past] = [[], Array(LONGEST_DELAY + WINDOW).fill(0)];
      const windowAt = (delay) =>
        Array.from({ length: WINDOW }, (_, i) => queue.samples[(queue.windowAt(delay) + i) % queue.size]);
      let next = 0;
      for (const { added, played, padded } of all) {
        const samples = Int16Array.from({ length: added }, () => 1 + (next++ % 30000));
        const fits = waiting.length + added <= capacity;
        expect(queue.add(samples, added)).toBe(fits);
        if (fits) waiting.push(...samples);
        queue.play(played);
        for (let i = 0; i < played; i++) past.push(waiting[i] ?? 0);
        waiting.splice(0, played);
        expect(windowAt(0)).toEqual(past.slice(-WINDOW));
        expect(windowAt(LONGEST_DELAY)).toEqual(past.slice(-WINDOW - LONGEST_DELAY, -LONGEST_DELAY));
        queue.pad(padded);
        const ahead = Array.from({ length: padded }, (_, i) => waiting[i] ?? 0);
        expect(windowAt(0)).toEqual([...past.slice(-WINDOW), ...ahead].slice(-WINDOW));
      }
    }),
    { seed: 1, numRuns: 25 },
  );
});

test("it sounds until 0.8 s after its last sound, and dither is none", () => {
  const queue = new PlaybackQueue(HOP, 9000, 0);
  queue.add(
    Int16Array.from({ length: 9000 }, (_, i) => (i === 1000 ? 500 : (i % 3) - 1)),
    9000,
  );
  const after = (count) => (queue.play(count), queue.isSounding());
  expect([after(1000), after(1), after(80 * HOP - 1), after(1)]).toEqual([false, true, true, false]);
});
