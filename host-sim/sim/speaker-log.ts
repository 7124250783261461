/** Something that the speaker played. Times are seconds since the recording began. */
export interface Sound {
  start: number;
  end: number;
  /** Its part of `played`, at the output's rate. */
  samples: Int16Array;
}

/** Every sample that has left the speaker, and when. */
export class SpeakerLog {
  readonly samples: number[] = [];
  /** Each unbroken run of samples that are not 0: its times, and its place in `samples`. */
  readonly #runs: { start: number; end: number; from: number; to: number }[] = [];

  add(sample: number, time: number, sampleRate: number): void {
    const index = this.samples.push(sample) - 1;
    if (sample === 0) return;
    const [last, period] = [this.#runs.at(-1), 1 / sampleRate];
    const reach = { end: time + period, to: index + 1 };
    if (last && time - last.end < period / 2) Object.assign(last, reach);
    else this.#runs.push({ start: time, from: index, ...reach });
  }

  /** Zeros count as silence, as a driver that sends whole blocks is given them between one sound and the next. */
  sounds(pauseSeconds: number): Sound[] {
    const runs = this.#runs;
    const isPauseBefore = (i: number): boolean =>
      i === 0 || i === runs.length || runs[i].start - runs[i - 1].end >= pauseSeconds;
    const lasts = runs.filter((_, i) => isPauseBefore(i + 1));
    return runs
      .filter((_, i) => isPauseBefore(i))
      .map(({ start, from }, i) => ({
        start,
        end: lasts[i].end,
        samples: Int16Array.from(this.samples.slice(from, lasts[i].to)),
      }));
  }
}
