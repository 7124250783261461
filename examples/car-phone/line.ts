// The telephone line, as plain TCP: the number and a newline go out first, and then 16-bit samples flow both ways.
// Put your own modem or Bluetooth link here.
import { bytesOf, Link } from "link";
import TextEncoder from "text/encoder";

const PIECE_BYTES = 1024;

export interface FarEnd {
  onSound(samples: Int16Array): void;
  onHangUp(): void;
}

export class Line {
  readonly #link: Link;
  #number: string | undefined;

  /** `exchange` is an IP address and a port. */
  constructor(exchange: string, number: string, { onSound, onHangUp }: FarEnd) {
    const link: Link = new Link(exchange, {
      onWritable: () => {
        if (this.#number) link.write(new TextEncoder().encode(`${this.#number}\n`));
        this.#number = undefined;
      },
      onReadable() {
        while (link.available > 1) {
          const samples = new Int16Array(Math.min(link.available, PIECE_BYTES) >> 1);
          link.read(bytesOf(samples));
          onSound(samples);
        }
      },
      onLost: onHangUp,
    });
    this.#link = link;
    this.#number = number;
  }

  /** In a call, late sound is worth less than none. So what the network has no room for is dropped. */
  send(samples: Int16Array): void {
    if (this.#link.room >= samples.byteLength) this.#link.write(bytesOf(samples));
  }

  hangUp(): void {
    this.#link.close();
  }
}
