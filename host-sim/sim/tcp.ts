// Stands in for the SDK's `embedded:io/socket/tcp`, over a real connection, with the buffers that lwIP has on an ESP32.
import { connect, isIP, type Socket } from "node:net";
import { runningHardware } from "./hardware.ts";

const WINDOW_BYTES = 5760;

export interface TCPOptions {
  address: string;
  port: number;
  nodelay?: boolean;
  onReadable?(this: TCP, bytes: number): void;
  onWritable?(this: TCP, bytes: number): void;
  onError?(this: TCP): void;
}

export class TCP {
  readonly #hardware = runningHardware();
  readonly #options: TCPOptions;
  readonly #socket: Socket;
  #received = Buffer.alloc(0);
  #room = 0;
  #writable = false;
  #ended = false;

  constructor(options: TCPOptions) {
    const { address, port, nodelay } = options;
    if (!isIP(address)) throw new Error("invalid address");
    this.#options = options;
    this.#socket = connect({ host: address, port, noDelay: nodelay })
      .on("connect", () => this.#regain(WINDOW_BYTES))
      .on("readable", () => {})
      .on("error", () => {})
      .on("close", () => (this.#ended = true));
    this.#hardware.sockets.add(this);
  }

  read(wanted: number | ArrayBufferView = this.#received.length): ArrayBuffer | number | undefined {
    if (this.#received.length === 0) return undefined;
    const count = typeof wanted === "number" ? wanted : wanted.byteLength;
    if (count <= 0 || count > this.#received.length) throw new Error("invalid");
    const bytes = Uint8Array.from(this.#received.subarray(0, count));
    this.#received = this.#received.subarray(count);
    if (typeof wanted === "number") return bytes.buffer;
    new Uint8Array(wanted.buffer, wanted.byteOffset, count).set(bytes);
    return count;
  }

  write(data: ArrayBuffer | ArrayBufferView): number {
    const count = data.byteLength;
    if (count > this.#room) throw new Error(this.#socket.connecting ? "not ready" : "would block");
    const bytes = ArrayBuffer.isView(data)
      ? new Uint8Array(data.buffer, data.byteOffset, count)
      : new Uint8Array(data);
    this.#socket.write(bytes.slice(), (error) => error || this.#regain(count));
    return (this.#room -= count);
  }

  close(): void {
    this.#hardware.sockets.delete(this);
    this.#socket.destroy();
  }

  /** @internal */
  deliver(): boolean {
    const { onReadable, onWritable, onError } = this.#options;
    const count = Math.min(this.#socket.readableLength, WINDOW_BYTES - this.#received.length);
    // Reading nothing lets the stream see its end.
    const bytes: Buffer | null = this.#socket.read(count);
    if (bytes) {
      this.#received = Buffer.concat([this.#received, bytes]);
      onReadable?.call(this, this.#received.length);
    } else if (this.#ended && this.#received.length === 0) {
      this.#hardware.sockets.delete(this);
      onError?.call(this);
    } else if (this.#writable && !this.#ended) {
      this.#writable = false;
      onWritable?.call(this, this.#room);
    } else return false;
    return true;
  }

  #regain(count: number): void {
    this.#room += count;
    this.#writable = true;
  }
}
