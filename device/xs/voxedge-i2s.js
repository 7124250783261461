// `voxedge/i2s` on the board. host-sim/sim/i2s.ts is its twin, and gives it its types.
import { checkI2SOptions } from "voxedge/i2s-options";

function open(sampleRate, channels, isPdm, isSlave, slotBits, isRight, gain, clock, wordSelect, dataIn, dataOut,
  masterClock, onReadable, onWritable) @ "xs_voxedge_i2s_open";

export class I2S @ "xs_voxedge_i2s_destructor" {
  #sampleRate;
  #channels;

  constructor(options) {
    const { sampleRate, channels, isPdm, isSlave, slotBits, isRight, gain, clock, wordSelect, dataIn, dataOut,
      masterClock } = checkI2SOptions(options);
    this.#sampleRate = sampleRate;
    this.#channels = channels;
    if (options.target !== undefined) this.target = options.target;
    open.call(this, sampleRate, channels, isPdm, isSlave, slotBits, isRight, gain, clock, wordSelect, dataIn, dataOut,
      masterClock, options.onReadable, options.onWritable);
  }

  start() @ "xs_voxedge_i2s_start";
  stop() @ "xs_voxedge_i2s_stop";
  close() @ "xs_voxedge_i2s_close";
  read(buffer, played) @ "xs_voxedge_i2s_read";
  write(buffer) @ "xs_voxedge_i2s_write";
  discard() @ "xs_voxedge_i2s_discard";
  get lost() @ "xs_voxedge_i2s_get_lost";
  get queued() @ "xs_voxedge_i2s_get_queued";
  get volume() @ "xs_voxedge_i2s_get_volume";
  set volume(volume) @ "xs_voxedge_i2s_set_volume";

  get sampleRate() { return this.#sampleRate; }
  get channels() { return this.#channels; }
  get bitsPerSample() { return 16; }
  get audioType() { return "LPCM"; }
  get format() { return "buffer"; }
  set format(format) {
    if (format !== "buffer") throw new RangeError(`format must be buffer, not ${format}`);
  }
}
