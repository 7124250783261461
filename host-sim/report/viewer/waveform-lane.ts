import type { MethodTrace } from "../data.ts";
import { COLOURS, type Lane, fillSpans, writeTick } from "./lane.ts";
import type { Sound } from "./sound.ts";

/** The primary microphone, with the cleaned signal in front of it. */
export const waveformLane = (sound: Sound, { segments }: MethodTrace): Lane => ({
  title: "Waveform",
  caption: sound.cleaned ? "raw grey, cleaned black" : undefined,
  height: 96,
  draw(canvas, view, height) {
    const scale = (height / 2 - 2) / sound.peak;
    const drawEnvelope = (samples: Float32Array, colour: string): void => {
      canvas.fillStyle = colour;
      for (let x = 0; x < view.width; x++) {
        const last = Math.min(samples.length - 1, sound.indexAt(view.time(x + 1)));
        let [low, high] = [Infinity, -Infinity];
        for (let i = sound.indexAt(view.time(x)); i <= last; i++) {
          low = Math.min(low, samples[i]);
          high = Math.max(high, samples[i]);
        }
        canvas.fillRect(x, height / 2 - high * scale, 1, Math.max(1, (high - low) * scale));
      }
    };
    fillSpans(canvas, view, segments, `${COLOURS.detected}24`, 0, height);
    drawEnvelope(sound.raw, sound.cleaned ? COLOURS.raw : COLOURS.ink);
    if (sound.cleaned) drawEnvelope(sound.cleaned, COLOURS.ink);
    writeTick(canvas, `${(20 * Math.log10(sound.peak)).toFixed(0)} dBFS`, 9);
  },
});
