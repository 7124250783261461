// The board's half of `voxedge record`. docs/testing.md describes the bytes. Interleaving is left to the laptop, as script is too slow.
import { Backlog } from "backlog";
import { bytesOf, Link } from "link";

const MAGIC = 0x31525856;
/** A third of a second of two microphones and the playback. */
const BACKLOG_BYTES = 32768;

export interface Format {
  sampleRate: number;
  channels: number;
  playback: boolean;
}

export class Recorder {
  readonly #link: Link;
  readonly #backlog = new Backlog(BACKLOG_BYTES);
  readonly #channels: number;
  /** Of the next block: its sample frames, those dropped here before it, and 1 if the driver lost some. */
  readonly #head = new Uint32Array(3);

  constructor(
    laptop: string,
    { sampleRate, channels, playback }: Format,
    onConnect: () => void,
    onLost: () => void,
  ) {
    let connected = false;
    this.#channels = channels;
    this.#backlog.add(bytesOf(Uint32Array.of(MAGIC, sampleRate, channels, Number(playback))));
    this.#link = new Link(laptop, {
      onWritable: () => {
        if (!connected) onConnect();
        connected = true;
        this.#send();
      },
      onLost,
    });
  }

  add(heard: Int16Array, played: Int16Array | undefined): void {
    const [head, backlog] = [this.#head, this.#backlog];
    head[0] = heard.length / this.#channels;
    if (backlog.room < head.byteLength + heard.byteLength + (played?.byteLength ?? 0)) {
      head[1] += head[0];
      return;
    }
    for (const part of [head, heard, played]) if (part) backlog.add(bytesOf(part));
    head.fill(0);
    this.#send();
  }

  markGap(): void {
    this.#head[2] = 1;
  }

  #send(): void {
    while (this.#backlog.length > 0 && this.#link.room > 0)
      this.#link.write(this.#backlog.take(this.#link.room));
  }
}
