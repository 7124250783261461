// The parts of the page that are words: heading, faults and legend.
import { plural } from "../../cli/text.ts";
import type { ReportData } from "../data.ts";
import { byId, element } from "./dom.ts";
import { COLOURS } from "./lane.ts";

function writeLegend({ labels, methods }: ReportData): void {
  const entries = {
    detected: COLOURS.detected,
    ...(labels && { labelled: COLOURS.label, "missed, false or wrong": COLOURS.wrong }),
    ...(methods.some(({ passedOver }) => passedOver?.length) && { "passed over": COLOURS.passed }),
    evidence: COLOURS.ink,
    sureness: COLOURS.sureness,
    threshold: COLOURS.threshold,
    F0: COLOURS.pitch,
    "harmonic line": COLOURS.line,
  };
  for (const [name, colour] of Object.entries(entries)) {
    const swatch = element("i");
    swatch.style.background = colour;
    byId("legend").append(element("span", swatch, name), " ");
  }
  byId("legend").append(element("span", "▲ when the callback came"));
}

export function writeText(data: ReportData): void {
  const { file, description, from, to, methods, faults } = data;
  const { method, segments, wakes, score } = methods[0];
  document.title = `${file} · voxedge`;
  byId("file").textContent = file;
  byId("summary").textContent = [
    `${from} to ${to.toFixed(2)} s, ${description}`,
    `${method} finds ${plural(segments.length, "utterance")}${wakes ? ` and ${plural(wakes.length, "wake")}` : ""}`,
    ...(score ? [`${score.misses.length} missed, ${plural(score.falseAlarms.length, "false alarm")}`] : []),
  ].join(" · ");
  byId("faults").append(
    ...faults.map(({ kind, time, message }) =>
      element("li", element("b", kind), ` at ${time.toFixed(2)} s: ${message}`),
    ),
  );
  writeLegend(data);
}
