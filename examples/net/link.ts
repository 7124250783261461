import TCP from "embedded:io/socket/tcp";

export interface LinkEvents {
  /** There is room to write: for the first time once it is connected. */
  onWritable?(): void;
  onReadable?(): void;
  /** It could not connect, or the other end has gone and all that it sent has been read. */
  onLost(): void;
}

/** A TCP connection that knows how much it can take and give. The SDK's socket says so only in its callbacks. */
export class Link {
  /** In bytes. */
  room = 0;
  available = 0;
  #socket: TCP | undefined;

  /** `server` is an IP address and a port, as in "192.168.1.10:10300". */
  constructor(server: string, events: LinkEvents) {
    const [address, port] = server.split(":");
    const lose = (): void => {
      this.close();
      events.onLost();
    };
    try {
      this.#socket = new TCP({
        address,
        port: Number(port),
        nodelay: true,
        onWritable: (bytes) => {
          this.room = bytes;
          events.onWritable?.();
        },
        onReadable: (bytes) => {
          this.available = bytes;
          events.onReadable?.();
        },
        onError: lose,
      });
    } catch (error) {
      // Without a network the socket throws. Its owner is told as of any other loss, once it has this link.
      trace(`${server}: ${error}\n`);
      void Promise.resolve().then(lose);
    }
  }

  write(bytes: Uint8Array): void {
    this.room -= bytes.length;
    this.#socket!.write(bytes);
  }

  /** Fills the array. What is not read stays with the socket, and holds the sender back. */
  read(bytes: Uint8Array): void {
    this.available -= bytes.length;
    this.#socket!.read(bytes);
  }

  close(): void {
    this.#socket?.close();
    this.#socket = undefined;
    this.room = this.available = 0;
  }
}

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);
