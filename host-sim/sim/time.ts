// Stand-ins for Moddable's `timer` and `time` modules, on the simulation's clock.
import { type EventSource, runningHardware } from "./hardware.ts";

type Callback = (timer: object) => void;

class PendingTimer implements EventSource {
  readonly #hardware = runningHardware();
  #dueMs = Infinity;
  #repeatMs = 0;

  constructor(private readonly callback: Callback) {}

  schedule(delayMs: number, repeatMs: number): this {
    this.#dueMs = this.#hardware.nowMs + delayMs;
    this.#repeatMs = repeatMs;
    this.#hardware.timers.add(this);
    return this;
  }

  clear(): void {
    this.#dueMs = Infinity;
    this.#hardware.timers.delete(this);
  }

  deliver(): boolean {
    if (this.#hardware.nowMs < this.#dueMs) return false;
    if (this.#repeatMs > 0) this.schedule(this.#repeatMs, this.#repeatMs);
    else this.clear();
    this.callback(this);
    return true;
  }
}

export const Timer = {
  set: (callback: Callback, delayMs = 0, repeatMs = 0): object =>
    new PendingTimer(callback).schedule(delayMs, repeatMs),
  repeat: (callback: Callback, repeatMs: number): object => Timer.set(callback, repeatMs, repeatMs),
  /** Without a delay, the timer is suspended. */
  schedule: (timer: object, delayMs = Infinity, repeatMs = 0): void =>
    void (timer as PendingTimer).schedule(delayMs, repeatMs),
  clear: (timer?: object | null): void => (timer as PendingTimer | null | undefined)?.clear(),
  /** Blocks the application while the microphones go on recording. */
  delay(ms: number): void {
    const hardware = runningHardware();
    for (let elapsed = 0; elapsed < ms; elapsed++) hardware.tick();
  },
};

export const Time = {
  get ticks(): number {
    return runningHardware().nowMs;
  },
  delta: (start: number, end?: number): number => (end ?? runningHardware().nowMs) - start,
};
