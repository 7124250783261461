// Wyoming, the protocol of Home Assistant's speech servers. An event is a line of JSON, which gives the lengths of two
// parts that may follow it: more JSON, and a payload.
import { Link } from "link";
import TextDecoder from "text/decoder";
import TextEncoder from "text/encoder";

/** No line and no data may be longer. A payload may, as it is handed on in pieces. */
const BUFFER_BYTES = 2048;
const NEWLINE = 10;

export interface Event {
  type: string;
  data: Record<string, unknown>;
}

interface Line extends Partial<Event> {
  data_length?: number;
  payload_length?: number;
}

export const lineOf = (type: string, data: object = {}, payloadBytes = 0): Uint8Array =>
  new TextEncoder().encode(`${JSON.stringify({ type, data, payload_length: payloadBytes })}\n`);

export class Wyoming extends Link {
  readonly #buffer = new Uint8Array(BUFFER_BYTES);
  #length = 0;
  /** The line whose data is awaited, and what is left of the last event's payload. */
  #line: Line | undefined;
  #payloadBytes = 0;

  /** The next event or the next piece of its payload, as 16-bit samples, if that has come. It throws at what is not Wyoming. */
  next(): Event | Int16Array | undefined {
    const count = Math.min(this.available, BUFFER_BYTES - this.#length);
    if (count > 0) this.read(this.#buffer.subarray(this.#length, (this.#length += count)));
    if (this.#payloadBytes > 0) {
      const bytes = Math.min(this.#payloadBytes, this.#length) & ~1;
      this.#payloadBytes -= bytes;
      return bytes > 0 ? new Int16Array(this.#take(bytes).buffer) : undefined;
    }
    const end = this.#line
      ? this.#line.data_length!
      : this.#buffer.subarray(0, this.#length).indexOf(NEWLINE) + 1;
    if (end > BUFFER_BYTES || (end === 0 && this.#length === BUFFER_BYTES))
      throw new Error("an event is too long");
    if (end === 0 || end > this.#length) return undefined;
    const parsed = JSON.parse(new TextDecoder().decode(this.#take(end)));
    const line: Line = this.#line ?? parsed;
    const data = { ...line.data, ...(this.#line && parsed) };
    this.#line = !this.#line && line.data_length! > 0 ? line : undefined;
    if (this.#line) return this.next();
    this.#payloadBytes = line.payload_length ?? 0;
    if (this.#payloadBytes % 2 !== 0) throw new Error("a payload is not 16-bit audio");
    return { type: String(line.type), data };
  }

  #take(count: number): Uint8Array {
    const bytes = this.#buffer.slice(0, count);
    this.#buffer.copyWithin(0, count, this.#length);
    this.#length -= count;
    return bytes;
  }
}
