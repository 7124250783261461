import type { Span } from "../../labels/span.ts";

const MIN_SECONDS = 0.05;

/** The stretch of time on screen, which never leaves the whole. */
export class View implements Span {
  start: number;
  end: number;
  /** In CSS pixels. */
  width = 1;
  readonly #whole: Span;
  readonly #onChange: () => void;

  constructor(whole: Span, onChange: () => void) {
    this.start = whole.start;
    this.end = whole.end;
    this.#whole = whole;
    this.#onChange = onChange;
  }

  get seconds(): number {
    return this.end - this.start;
  }

  x(time: number): number {
    return ((time - this.start) / this.seconds) * this.width;
  }

  time(x: number): number {
    return this.start + (x / this.width) * this.seconds;
  }

  shows({ start, end }: Span): boolean {
    return end >= this.start && start <= this.end;
  }

  show({ start, end }: Span = this.#whole): void {
    const whole = this.#whole;
    const seconds = Math.min(Math.max(end - start, MIN_SECONDS), whole.end - whole.start);
    this.start = Math.max(whole.start, Math.min(start, whole.end - seconds));
    this.end = this.start + seconds;
    this.#onChange();
  }

  pan(seconds: number): void {
    this.show({ start: this.start + seconds, end: this.end + seconds });
  }

  /** Magnifies by `factor`, keeping the time `about` in its place. */
  zoom(factor: number, about = (this.start + this.end) / 2): void {
    factor = Math.min(factor, this.seconds / MIN_SECONDS);
    this.show({ start: about - (about - this.start) / factor, end: about + (this.end - about) / factor });
  }
}
