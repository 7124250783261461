// The lanes that show time alone: the axis, the labels and the segments.
import type { Span } from "../../labels/span.ts";
import type { MethodTrace, ReportData } from "../data.ts";
import { COLOURS, type Canvas, type Lane, fillSpans } from "./lane.ts";
import type { View } from "./view.ts";

const MIN_TICK_PIXELS = 70;
const BOX_MARGIN = 3;

export const axisLane = (): Lane => ({
  title: "",
  caption: "seconds",
  height: 22,
  readout: (time) => `${time.toFixed(3)} s`,
  draw(canvas, view, height) {
    const least = (view.seconds * MIN_TICK_PIXELS) / view.width;
    const decade = Math.floor(Math.log10(least));
    const step = [1, 2, 5, 10].map((times) => times * 10 ** decade).find((candidate) => candidate >= least)!;
    canvas.fillStyle = COLOURS.quiet;
    for (let tick = Math.ceil(view.start / step); tick * step <= view.end; tick++) {
      const x = Math.round(view.x(tick * step));
      canvas.fillRect(x, height - 8, 1, 8);
      canvas.fillText(String(Number((tick * step).toFixed(4))), x + 4, height / 2);
    }
  },
});

function drawBox(canvas: Canvas, view: View, span: Span, text: string, colour: string, height: number): void {
  if (!view.shows(span)) return;
  fillSpans(canvas, view, [span], colour, BOX_MARGIN, height - 2 * BOX_MARGIN);
  const left = Math.max(0, view.x(span.start)) + 4;
  canvas.fillStyle = "#fff";
  if (left + canvas.measureText(text).width < view.x(span.end)) canvas.fillText(text, left, height / 2 + 1);
}

const overlaps = (a: Span, b: Span): boolean => a.start < b.end && b.start < a.end;

export const labelLane = (labels: NonNullable<ReportData["labels"]>, { score }: MethodTrace): Lane => ({
  title: "Labels",
  height: 26,
  draw(canvas, view, height) {
    for (const label of labels) {
      const missed = score?.misses.some((miss) => overlaps(miss, label));
      drawBox(canvas, view, label, label.text, missed ? COLOURS.wrong : COLOURS.label, height);
    }
  },
});

export const segmentLane = ({ segments, score }: MethodTrace): Lane => ({
  title: "Detected",
  height: 26,
  draw(canvas, view, height) {
    segments.forEach((segment, i) => {
      const spurious = score?.falseAlarms.some((alarm) => overlaps(alarm, segment));
      drawBox(canvas, view, segment, String(i + 1), spurious ? COLOURS.wrong : COLOURS.detected, height);
      const joints = (segment.words ?? [])
        .slice(1)
        .map(({ start }, w) => ({ start: segment.words![w].end, end: start }));
      fillSpans(canvas, view, joints, "#ffffffcc", BOX_MARGIN, height - 2 * BOX_MARGIN);
    });
    canvas.fillStyle = COLOURS.ink;
    for (const time of segments.flatMap(({ startReported, endReported }) => [startReported, endReported])) {
      const x = view.x(time);
      canvas.fill(new Path2D(`M${x - 3.5} ${height}l3.5 -6l3.5 6z`));
    }
  },
});
