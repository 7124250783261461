// The lanes that show time alone: the axis, the labels and the segments.
import type { Span } from "../../labels/span.ts";
import { overlaps } from "../../scoring/score.ts";
import type { MethodTrace, PassedOver, ReportData } from "../data.ts";
import { COLOURS, type Canvas, type Lane, fillSpans } from "./lane.ts";
import { whyOf } from "./reasons.ts";
import type { View } from "./view.ts";

const MIN_TICK_PIXELS = 56;
const BOX_MARGIN = 3;
const TEXT_MARGIN = 3;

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
      const text = String(Number((tick * step).toFixed(4)));
      if (x + 4 + canvas.measureText(text).width <= view.width) canvas.fillText(text, x + 4, height / 2);
    }
  },
});

type Box = Span & { text: string; colour: string };

/** A box that is too narrow for its text has it alongside, if there is room before the next. */
function drawBoxes(canvas: Canvas, view: View, boxes: readonly Box[], height: number): void {
  boxes.forEach((box, i) => {
    if (!view.shows(box)) return;
    fillSpans(canvas, view, [box], box.colour, BOX_MARGIN, height - 2 * BOX_MARGIN);
    const room = canvas.measureText(box.text).width + 2 * TEXT_MARGIN;
    const [left, right] = [Math.max(0, view.x(box.start)), view.x(box.end)];
    const inside = left + room <= right;
    if (!inside && right + room > view.x(Math.min(boxes[i + 1]?.start ?? Infinity, view.end))) return;
    canvas.fillStyle = inside ? "#fff" : box.colour;
    canvas.fillText(box.text, (inside ? left : right) + TEXT_MARGIN, height / 2 + 1);
  });
}

function markCallbacks(canvas: Canvas, view: View, times: readonly number[], height: number): void {
  canvas.fillStyle = COLOURS.ink;
  for (const time of times) canvas.fill(new Path2D(`M${view.x(time) - 3.5} ${height}l3.5 -6l3.5 6z`));
}

const isAt = (time: number) => (span: Span) => span.start <= time && time < span.end;

export const labelLane = (labels: NonNullable<ReportData["labels"]>, { score }: MethodTrace): Lane => ({
  title: "Labels",
  readout: (time) => labels.find(isAt(time))?.text,
  height: 26,
  draw(canvas, view, height) {
    const colourOf = (label: Span): string =>
      score?.misses.some((miss) => overlaps(miss, label)) ? COLOURS.wrong : COLOURS.label;
    drawBoxes(
      canvas,
      view,
      labels.map((label) => ({ ...label, colour: colourOf(label) })),
      height,
    );
  },
});

export const segmentLane = ({ segments, score }: MethodTrace): Lane => ({
  title: "Detected",
  readout: (time) => (score?.falseAlarms.some(isAt(time)) ? "false alarm" : undefined),
  height: 26,
  draw(canvas, view, height) {
    const boxes = segments.map((segment, i) => {
      const spurious = score?.falseAlarms.some((alarm) => overlaps(alarm, segment));
      return { ...segment, text: String(i + 1), colour: spurious ? COLOURS.wrong : COLOURS.detected };
    });
    drawBoxes(canvas, view, boxes, height);
    const joints = segments.flatMap(({ words = [] }) =>
      words.slice(1).map(({ start }, w) => ({ start: words[w].end, end: start })),
    );
    fillSpans(canvas, view, joints, "#ffffffcc", BOX_MARGIN, height - 2 * BOX_MARGIN);
    const callbacks = segments.flatMap(({ startReported, endReported }) => [startReported, endReported]);
    markCallbacks(canvas, view, callbacks, height);
  },
});

export const commandLane = ({ segments, score }: MethodTrace): Lane => ({
  title: "Commands",
  height: 26,
  readout(time) {
    const segment = segments.find(isAt(time));
    return segment && `${segment.command ?? "none"}, ${segment.confidence!.toFixed(2)}`;
  },
  draw(canvas, view, height) {
    const boxes = segments.map((segment) => {
      const mistaken = score?.mistakes?.some((mistake) => overlaps(mistake, segment));
      const colour = mistaken ? COLOURS.wrong : segment.command === null ? COLOURS.quiet : COLOURS.detected;
      return { ...segment, text: segment.text ?? segment.command ?? "–", colour };
    });
    drawBoxes(canvas, view, boxes, height);
  },
});

export const wakeLane = ({ wakes = [], score }: MethodTrace): Lane => ({
  title: "Wakes",
  height: 26,
  readout(time) {
    const wake = wakes.find(isAt(time));
    return wake && `${wake.text}, ${wake.confidence.toFixed(2)}`;
  },
  draw(canvas, view, height) {
    const boxes = wakes.map((wake) => {
      const isFalse = score?.wakes?.false.some(({ start }) => start === wake.start);
      return { ...wake, colour: isFalse ? COLOURS.wrong : COLOURS.detected };
    });
    drawBoxes(canvas, view, boxes, height);
    markCallbacks(
      canvas,
      view,
      wakes.map(({ reported }) => reported),
      height,
    );
  },
});

export const passedOverLane = (passedOver: readonly PassedOver[]): Lane => ({
  title: "Passed over",
  height: 26,
  readout(time) {
    const sound = passedOver.find(isAt(time));
    return sound && whyOf(sound);
  },
  draw(canvas, view, height) {
    drawBoxes(
      canvas,
      view,
      passedOver.map((sound) => ({ ...sound, text: whyOf(sound), colour: COLOURS.passed })),
      height,
    );
  },
});
