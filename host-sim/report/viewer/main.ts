// The script inside a report: builds the lanes, and wires the controls to them.
import type { ReportData } from "../data.ts";
import { byId, element } from "./dom.ts";
import { evidenceLane } from "./evidence-lane.ts";
import { bindKeys } from "./keys.ts";
import { Sound, type TrackName } from "./sound.ts";
import { spectrogramLane } from "./spectrogram-lane.ts";
import { writeTables } from "./tables.ts";
import { writeText } from "./text.ts";
import { axisLane, commandLane, labelLane, passedOverLane, segmentLane, wakeLane } from "./time-lanes.ts";
import { View } from "./view.ts";
import { playbackLane, removedLane, waveformLane } from "./waveform-lane.ts";

const ZOOM_STEP = 2;
const WHEEL_PIXELS_PER_STEP = 300;
/** A press that moves less than this is a click. */
const DRAG_PIXELS = 4;
/** Shown on each side of an utterance that is chosen from the table. */
const CONTEXT_SECONDS = 0.5;

const data: ReportData = JSON.parse(byId("data").textContent);
const [chosen] = data.methods;
const sound = new Sound(data);
const view = new View({ start: data.from, end: data.to }, requestDraw);
const spectrogram = { topHz: 4000, showLines: true };
const container = byId("lanes");

const rows = [
  axisLane(),
  ...(data.labels ? [labelLane(data.labels, chosen)] : []),
  segmentLane(chosen),
  ...(chosen.wakes ? [wakeLane(chosen)] : []),
  ...(chosen.segments[0]?.command === undefined ? [] : [commandLane(chosen)]),
  ...(chosen.passedOver?.length ? [passedOverLane(chosen.passedOver)] : []),
  ...(sound.playback ? [playbackLane(sound, sound.playback, data.echoDelay)] : []),
  waveformLane(sound, chosen),
  ...(sound.playback && sound.removed ? [removedLane(sound, sound.removed)] : []),
  spectrogramLane(data, sound, spectrogram),
  ...data.methods.map((trace) => evidenceLane(data, trace)),
].map((lane) => {
  const caption = element("small", lane.caption ?? "");
  const canvas = element("canvas");
  canvas.style.height = `${lane.height}px`;
  canvas.role = "img";
  canvas.ariaLabel = lane.title || "Time axis";
  const row = element("section", element("header", element("b", lane.title), caption), canvas);
  row.className = "lane";
  container.append(row);
  return { lane, caption, canvas };
});
const axis = rows[0].canvas;

let drawRequested = false;

function requestDraw(): void {
  if (!drawRequested) requestAnimationFrame(draw);
  drawRequested = true;
}

function draw(): void {
  drawRequested = false;
  view.width = Math.max(1, axis.clientWidth);
  axis.ariaLabel = `Time axis, ${view.start.toFixed(3)} to ${view.end.toFixed(3)} s`;
  for (const { lane, canvas } of rows) {
    canvas.width = view.width * devicePixelRatio;
    canvas.height = lane.height * devicePixelRatio;
    const context = canvas.getContext("2d")!;
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = "11px system-ui, sans-serif";
    context.textBaseline = "middle";
    context.lineJoin = "round";
    lane.draw(context, view, lane.height);
  }
}

function placeMarker(id: string, time: number | undefined): void {
  const marker = byId(id);
  marker.hidden = time === undefined || !view.shows({ start: time, end: time });
  if (time !== undefined) marker.style.left = `${axis.offsetLeft + view.x(time)}px`;
}

function showReadouts(time: number | undefined): void {
  placeMarker("cursor", time);
  for (const { lane, caption } of rows)
    caption.textContent = (time === undefined ? undefined : lane.readout?.(time)) ?? lane.caption ?? "";
}

function followPlayback(): void {
  const position = sound.position;
  placeMarker("playhead", position);
  byId("play").textContent = position === undefined ? "Play" : "Stop";
  if (position !== undefined) requestAnimationFrame(followPlayback);
}

function play(start: number, end: number): void {
  const following = sound.position !== undefined;
  sound.play(start, end);
  if (!following) followPlayback();
}

const togglePlay = (): void => (sound.position === undefined ? play(view.start, view.end) : sound.stop());

/** A click in an utterance, or in a sound that was passed over, plays that; elsewhere it plays on to the edge of the view. */
function playAt(time: number): void {
  const { start, end } = [...chosen.segments, ...(chosen.passedOver ?? [])].find(
    (span) => span.start <= time && time < span.end,
  ) ?? {
    start: time,
    end: view.end,
  };
  play(start, end);
}

let press: { x: number; dragging: boolean } | undefined;
for (const { canvas } of rows) {
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    press = { x: event.offsetX, dragging: false };
    showReadouts(view.time(event.offsetX));
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = ({ offsetX }) => {
    if (press && (press.dragging || Math.abs(offsetX - press.x) >= DRAG_PIXELS)) {
      view.pan(view.time(press.x) - view.time(offsetX));
      press = { x: offsetX, dragging: true };
    }
    showReadouts(view.time(offsetX));
  };
  canvas.onpointerup = ({ offsetX }) => {
    if (press && !press.dragging) playAt(view.time(offsetX));
    press = undefined;
  };
  canvas.onpointercancel = () => (press = undefined);
  // A finger leaves as it lifts, and has hidden the readouts until then.
  canvas.onpointerleave = ({ pointerType }) => pointerType === "touch" || showReadouts(undefined);
  canvas.onwheel = (event) => {
    const { deltaX, deltaY, offsetX } = event;
    // With nothing more to zoom out to, the wheel scrolls the page.
    if (deltaY > Math.abs(deltaX) && view.seconds >= data.to - data.from - 1e-6) return;
    event.preventDefault();
    if (Math.abs(deltaX) > Math.abs(deltaY)) view.pan(view.time(deltaX) - view.start);
    else view.zoom(ZOOM_STEP ** (-deltaY / WHEEL_PIXELS_PER_STEP), view.time(offsetX));
  };
}

const KEYS: Record<string, () => void> = {
  " ": togglePlay,
  "+": () => view.zoom(ZOOM_STEP),
  "-": () => view.zoom(1 / ZOOM_STEP),
  ArrowLeft: () => view.pan(-view.seconds / 4),
  ArrowRight: () => view.pan(view.seconds / 4),
};
bindKeys(KEYS);

byId("play").onclick = togglePlay;
byId("zoom-in").onclick = KEYS["+"];
byId("zoom-out").onclick = KEYS["-"];
byId("zoom-all").onclick = () => view.show();
byId("tracks").hidden = !sound.cleaned;
byId("uncleaned").hidden = Boolean(sound.cleaned);
byId("playback-track").hidden = !sound.playback;
const topHz = byId<HTMLSelectElement>("top-hz");
for (const option of Array.from(topHz.options)) option.disabled = Number(option.value) > sound.sampleRate / 2;
onchange = () => {
  const track = document.querySelector<HTMLInputElement>("#tracks :checked")!.value as TrackName;
  if (track !== sound.track) sound.choose(track);
  spectrogram.topHz = Number(topHz.value);
  spectrogram.showLines = byId<HTMLInputElement>("show-lines").checked;
  requestDraw();
};

writeText(data);
writeTables(data, ({ start, end }) => {
  view.show({ start: start - CONTEXT_SECONDS, end: end + CONTEXT_SECONDS });
  scrollTo({ top: 0 });
  play(start, end);
});
new ResizeObserver(requestDraw).observe(container);
draw();
