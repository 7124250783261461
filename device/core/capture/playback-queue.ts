import { FRAME_MS } from "../frames.ts";
import { type i32, quotient } from "../intrinsics.ts";
import { UNLIMITED_FRAMES } from "../settings.ts";

/** The longest delay from the queue to the echo, with a little for the error of its estimate. */
export const MAX_ECHO_DELAY_MS = 256;
const WINDOW_FRAMES = 4;
/** The most frames that a run is padded by. */
const PADDING_FRAMES = 5;
/** Samples this small are dither, and no loudspeaker makes them heard. */
const SILENT_SAMPLE = 2;
/** The longest delay, and then the time in which a room falls silent. */
const SOUNDING_FRAMES = 80;

/** A gap this short inside a sound is a queue that ran dry, and no pause between two sounds. */
const GAP_FRAMES = 12;
/** One gap is an application that was busy. This many, none a second after the last, is a supply that is too slow. */
const STARVED_GAPS = 8;
const FED_FRAMES = 100;

/** What the speaker is about to play, and what it has just played, in one ring. It empties in step with the microphones. */
export class PlaybackQueue {
  readonly samples: Int16Array;
  readonly size: i32;
  readonly capacity: i32;
  queued: i32 = 0;
  /** Sound keeps arriving more slowly than it is used up. */
  starved = false;
  private readonly hop: i32;
  /** The delay that is known to lie outside, in samples. */
  private readonly outside: i32;
  /** Where the next sample to be played lies. */
  private now: i32 = 0;
  /** How far the padding of a run has looked past `now`. It uses nothing up. */
  private ahead: i32 = 0;
  /** Counts of samples, which stop once they are past all that they are held against. */
  private sinceSound: i32;
  private sinceGap: i32;
  private dry: i32;
  private cutShort = false;
  private gaps: i32 = 0;

  constructor(hop: i32, capacity: i32, outside: i32) {
    this.hop = hop;
    this.outside = outside;
    this.capacity = capacity;
    const past = outside + quotient(MAX_ECHO_DELAY_MS * hop, FRAME_MS) + WINDOW_FRAMES * hop;
    this.size = past + Math.max(capacity, PADDING_FRAMES * hop);
    this.samples = new Int16Array(this.size);
    this.sinceSound = outside + SOUNDING_FRAMES * hop;
    this.sinceGap = FED_FRAMES * hop;
    this.dry = GAP_FRAMES * hop;
  }

  /** Takes all of `count` samples, or none if they do not fit. */
  add(source: Int16Array, count: i32): boolean {
    if (count > this.capacity - this.queued) return false;
    if (count === 0) return true;
    const samples = this.samples;
    const size = this.size;
    let at = (this.now + this.queued) % size;
    for (let i = 0; i < count; i++) {
      samples[at] = source[i];
      at = at + 1 === size ? 0 : at + 1;
    }
    this.queued += count;
    if (this.cutShort && this.dry > 0 && this.dry < GAP_FRAMES * this.hop) this.countGap();
    this.dry = 0;
    this.cutShort = Math.abs(source[count - 1]) > SILENT_SAMPLE;
    return true;
  }

  private countGap(): void {
    this.gaps = this.sinceGap < FED_FRAMES * this.hop ? Math.min(this.gaps + 1, STARVED_GAPS) : 1;
    this.sinceGap = 0;
    this.starved = this.gaps === STARVED_GAPS;
  }

  /** The microphones have heard `count` more samples. What the queue lacks of them is silence. */
  play(count: i32): void {
    const samples = this.samples;
    const size = this.size;
    const played = Math.min(count, this.queued);
    const longest = this.outside + FED_FRAMES * this.hop;
    const passed = Math.min(count, longest);
    let silent = 0;
    while (silent < played && Math.abs(samples[(this.now + played - 1 - silent) % size]) <= SILENT_SAMPLE)
      silent++;
    const lacking = Math.min(count - played, longest);
    this.sinceSound = Math.min(silent < played ? silent + lacking : this.sinceSound + passed, longest);
    this.sinceGap = Math.min(this.sinceGap + passed, longest);
    this.dry = Math.min(this.dry + lacking, longest);
    this.queued -= played;
    this.now = (this.now + played) % size;
    this.clear(this.now, Math.min(count - played, size));
    this.now = (this.now + ((count - played) % size)) % size;
    this.ahead = 0;
  }

  /** The microphones' last frame was padded by `count` more samples. */
  pad(count: i32): void {
    this.ahead += count;
    this.clear((this.now + this.queued) % this.size, this.ahead - this.queued);
  }

  private clear(from: i32, count: i32): void {
    const first = Math.min(count, this.size - from);
    if (first > 0) this.samples.fill(0, from, from + first);
    if (count > first) this.samples.fill(0, 0, count - first);
  }

  /** Whether any echo can still be heard. */
  isSounding(): boolean {
    return this.sinceSound - this.outside < SOUNDING_FRAMES * this.hop;
  }

  /** How many frames ago the sound ended, while its echo can be heard. In a sound, and later, it is UNLIMITED_FRAMES. */
  endAge(): i32 {
    const since = this.sinceSound - this.outside;
    return since >= GAP_FRAMES * this.hop && this.isSounding() ? quotient(since, this.hop) : UNLIMITED_FRAMES;
  }

  /** Where the four frames begin that the speaker ended `delay` samples ago. */
  windowAt(delay: i32): i32 {
    return (this.now + this.ahead + this.size - this.outside - delay - WINDOW_FRAMES * this.hop) % this.size;
  }
}
