import { FRAMES_PER_SECOND } from "../../device/core/frames.ts";
import type { HarmonicEndpointer } from "../../device/core/detect/harmonic/endpointer.ts";
import { MAX_CROSSINGS, POSITION_HZ } from "../../device/core/detect/harmonic/lines.ts";
import type { HarmonicLine } from "./data.ts";

/** Gathers the lines that the harmonic method traces in one sub-image after another. */
export class LineCollector {
  readonly lines: HarmonicLine[] = [];
  readonly #firstFrame: number;

  constructor(firstFrame: number) {
    this.#firstFrame = firstFrame;
  }

  read({ lines, linesAge }: HarmonicEndpointer, newestFrame: number): void {
    if (linesAge < 0) return;
    const open = new Map<number, HarmonicLine>();
    lines.crossings.forEach((count, column) => {
      const frame = newestFrame - linesAge + column;
      if (frame < this.#firstFrame) return;
      for (let entry = column * MAX_CROSSINGS; entry < column * MAX_CROSSINGS + count; entry++) {
        const id = lines.line[entry];
        if (!open.has(id)) open.set(id, { start: frame / FRAMES_PER_SECOND, hz: [] });
        open.get(id)!.hz.push(Math.round(lines.position[entry] * POSITION_HZ));
      }
    });
    this.lines.push(...open.values());
  }
}
