import { fft, LONG_FFT, windowEntry } from "../../../device/core/dsp/fft.ts";
import { toSample } from "../../../device/core/dsp/math.ts";
import type { ReportData } from "../data.ts";
import { COLOURS, type Canvas, type Lane, strokeSeries, writeTick } from "./lane.ts";
import type { Sound } from "./sound.ts";
import type { View } from "./view.ts";

export interface SpectrogramSettings {
  topHz: number;
  showLines: boolean;
}

/** Long enough to part the harmonics of a low voice. */
const WINDOW_SECONDS = 0.04;
/** Half of full scale, as pre-emphasis can nearly double a sample. */
const SAMPLE_SCALE = 16384;
const RANGE_DB = 60;
/** Darkens the middle of the range, where noise lies. */
const GAMMA = 2;
/** Speech falls off with frequency; this much pre-emphasis keeps its upper harmonics in range. */
const PRE_EMPHASIS = 0.9;
/** Columns sampled over the whole recording to find its loudest point. */
const SURVEY_COLUMNS = 600;
/** With more than this in a pixel, the lines would hide the picture. */
const MAX_LINE_SECONDS_PER_PIXEL = 0.02;
/** From silence to the loudest, rising steadily in lightness. */
const RAMP = [
  [6, 6, 22],
  [52, 18, 96],
  [140, 42, 120],
  [226, 92, 84],
  [252, 190, 120],
  [255, 252, 214],
];

function paint(pixels: Uint8ClampedArray, at: number, level: number): void {
  const position = Math.max(0, Math.min(0.9999, level)) ** GAMMA * (RAMP.length - 1);
  const stop = Math.floor(position);
  for (let c = 0; c < 3; c++)
    pixels[at + c] = RAMP[stop][c] + (position - stop) * (RAMP[stop + 1][c] - RAMP[stop][c]);
  pixels[at + 3] = 255;
}

/** A function that gives the power spectrum about a sample, in a reused array. */
function analyser(sampleRate: number): (samples: Float32Array, centre: number) => Float32Array {
  const window = new Int16Array(Math.round(WINDOW_SECONDS * sampleRate)).map((_, i, { length }) =>
    windowEntry(Math.sin((Math.PI * (i + 0.5)) / length) ** 2),
  );
  const frame = new Int16Array(LONG_FFT);
  const bins = new Int32Array(LONG_FFT);
  const power = new Float32Array(LONG_FFT / 2);
  return (samples, centre) => {
    for (let i = 0, at = centre - (window.length >> 1); i < window.length; i++, at++)
      frame[i] =
        at > 0 && at < samples.length
          ? toSample(SAMPLE_SCALE * (samples[at] - PRE_EMPHASIS * samples[at - 1]))
          : 0;
    fft(frame, window, window.length, bins, LONG_FFT);
    for (let k = 1; k < power.length; k++) power[k] = bins[2 * k] ** 2 + bins[2 * k + 1] ** 2 + 1;
    return power;
  };
}

/** The spectrogram of the chosen track, with the harmonic method's lines and F0 over it. */
export function spectrogramLane(data: ReportData, sound: Sound, settings: SpectrogramSettings): Lane {
  const { from, hop, pitch, lines } = data;
  const powerAbout = analyser(sound.sampleRate);
  let peak = 1e-6;
  for (let column = 0; column < SURVEY_COLUMNS; column++)
    peak = Math.max(peak, ...powerAbout(sound.raw, Math.round((column * sound.raw.length) / SURVEY_COLUMNS)));

  function drawPicture(canvas: Canvas, view: View, height: number): void {
    const picture = new OffscreenCanvas(Math.ceil(view.width), height);
    const image = new ImageData(picture.width, height);
    const binsPerRow = (settings.topHz / sound.sampleRate) * (LONG_FFT / height);
    for (let x = 0; x < image.width; x++) {
      const power = powerAbout(sound.samples, sound.indexAt(view.time(x + 0.5)));
      for (let row = 0; row < height; row++) {
        const bin = Math.min(power.length - 1, Math.round((row + 0.5) * binsPerRow));
        paint(
          image.data,
          4 * ((height - 1 - row) * image.width + x),
          1 + (10 * Math.log10(power[bin] / peak)) / RANGE_DB,
        );
      }
    }
    picture.getContext("2d")!.putImageData(image, 0, 0);
    canvas.drawImage(picture, 0, 0);
  }

  return {
    title: "Spectrogram",
    caption: "harmonic lines and F0",
    height: 230,
    readout(time) {
      const hz = pitch[Math.floor((time - from) / hop)];
      return hz > 0 ? `F0 ${hz.toFixed(0)} Hz` : "unvoiced";
    },
    draw(canvas, view, height) {
      const y = (hz: number): number => (hz > 0 ? height * (1 - hz / settings.topHz) : NaN);
      drawPicture(canvas, view, height);
      canvas.lineWidth = 1.1;
      const showLines = settings.showLines && view.seconds / view.width <= MAX_LINE_SECONDS_PER_PIXEL;
      for (const { start, hz } of showLines ? lines : []) {
        if (!view.shows({ start, end: start + hz.length * hop })) continue;
        // Lines that gave no F0 are faint.
        const voiced = pitch[Math.round((start - from) / hop + hz.length / 2)] > 0;
        canvas.strokeStyle = voiced ? COLOURS.line : `${COLOURS.line}66`;
        strokeSeries(canvas, view, { values: hz, from: start, hop }, y);
      }
      canvas.strokeStyle = COLOURS.pitch;
      canvas.lineWidth = 2.5;
      strokeSeries(canvas, view, { values: pitch, from, hop }, y);
      for (const quarter of [1, 2, 3]) {
        const hz = (quarter * settings.topHz) / 4;
        writeTick(canvas, `${hz / 1000} kHz`, y(hz), true);
      }
    },
  };
}
