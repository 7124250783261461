// Stands in for the SDK's TCP socket. The host is told all that is written. Once the application has fallen silent, it is
// answered with the resource PORT.answer, which every port must have.
import { resource } from "natives";
import record from "recorder";
import Timer from "timer";

const WINDOW_BYTES = 5760;
const PERIOD_MS = 10;
const SILENT_MS = 200;

export default class TCP {
  #port;
  #answer;
  #timer;
  #at = 0;
  #writtenMs = Infinity;

  constructor({ port, onReadable, onWritable }) {
    this.#port = port;
    this.#answer = new Uint8Array(resource(`${port}.answer`));
    this.#timer = Timer.repeat(() => {
      onWritable?.call(this, WINDOW_BYTES);
      const left = this.#answer.length - this.#at;
      if (this.#timer && left > 0 && (this.#at > 0 || Date.now() - this.#writtenMs > SILENT_MS))
        onReadable?.call(this, Math.min(left, WINDOW_BYTES));
    }, PERIOD_MS);
  }

  write(bytes) {
    this.#writtenMs = Date.now();
    record("tcp", this.#port, bytes.slice().buffer);
  }

  read(bytes) {
    bytes.set(this.#answer.subarray(this.#at, (this.#at += bytes.length)));
  }

  close() {
    Timer.clear(this.#timer);
    this.#timer = undefined;
  }
}
