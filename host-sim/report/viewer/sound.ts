// The page's audio: decoded once, then drawn and played.
import type { ReportData } from "../data.ts";

export type TrackName = keyof ReportData["audio"] | "removed";

/** Quiet recordings are played louder, up to this peak and by at most this gain. */
const PLAYBACK_PEAK = 0.7;
const MAX_GAIN = 30;

function decode(base64: string): Float32Array<ArrayBuffer> {
  const bytes = atob(base64);
  const samples = new Float32Array(bytes.length / 2);
  for (let i = 0; i < samples.length; i++)
    samples[i] = (((bytes.charCodeAt(2 * i + 1) << 24) >> 16) | bytes.charCodeAt(2 * i)) / 32768;
  return samples;
}

export const peakOf = (samples: Float32Array): number =>
  samples.reduce((most, value) => Math.max(most, Math.abs(value)), 1 / 32768);

export class Sound {
  readonly raw: Float32Array<ArrayBuffer>;
  readonly cleaned: Float32Array<ArrayBuffer> | undefined;
  /** What cleaning took out of `raw`. */
  readonly removed: Float32Array<ArrayBuffer> | undefined;
  readonly playback: Float32Array<ArrayBuffer> | undefined;
  readonly sampleRate: number;
  readonly peak: number;
  /** Which one is played, and shown as a spectrogram. */
  track: TrackName = "raw";
  readonly #from: number;
  #context: AudioContext | undefined;
  #playing: { source: AudioBufferSourceNode; offset: number; end: number } | undefined;

  constructor({ audio, sampleRate, from }: ReportData) {
    this.raw = decode(audio.raw);
    this.cleaned = audio.cleaned === undefined ? undefined : decode(audio.cleaned);
    this.removed = this.cleaned?.map((value, i) => this.raw[i] - value);
    this.playback = audio.playback === undefined ? undefined : decode(audio.playback);
    this.sampleRate = sampleRate;
    this.peak = peakOf(this.raw);
    this.#from = from;
  }

  get samples(): Float32Array<ArrayBuffer> {
    return this[this.track] ?? this.raw;
  }

  /** The time that is sounding, if any is. */
  get position(): number | undefined {
    return this.#playing && this.#context!.currentTime + this.#playing.offset;
  }

  indexAt(time: number): number {
    return Math.round((time - this.#from) * this.sampleRate);
  }

  play(start: number, end: number): void {
    this.stop();
    const part = this.samples.subarray(Math.max(0, this.indexAt(start)), this.indexAt(end));
    if (part.length === 0) return;
    const context = (this.#context ??= new AudioContext());
    // Safari suspends it for a call, or while the page is out of sight.
    void context.resume();
    const buffer = new AudioBuffer({ length: part.length, sampleRate: this.sampleRate });
    buffer.copyToChannel(part, 0);
    const source = new AudioBufferSourceNode(context, { buffer });
    // The microphone's tracks share a gain, so that they can be compared.
    const gain = this.track === "playback" ? 1 : Math.min(MAX_GAIN, Math.max(1, PLAYBACK_PEAK / this.peak));
    source.connect(new GainNode(context, { gain })).connect(context.destination);
    source.onended = () => {
      if (this.#playing?.source === source) this.#playing = undefined;
    };
    source.start();
    this.#playing = { source, offset: start - context.currentTime, end };
  }

  /** Changes track, without a break in what is playing. */
  choose(track: TrackName): void {
    this.track = track;
    if (this.#playing) this.play(this.position!, this.#playing.end);
  }

  stop(): void {
    this.#playing?.source.stop();
    this.#playing = undefined;
  }
}
