// The options of `voxedge/i2s`, and their checks, which the board and `voxedge/sim` share.

/** How the microphones and the amplifier are wired. Pins are GPIO numbers. */
export interface I2SWiring {
  /** "philips" (the default), or "pdm", which is input only. */
  framing?: "philips" | "pdm";
  /** "master" (the default) drives the clocks. A "slave" takes them from another chip, which sets the rate. */
  role?: "master" | "slave";
  /** SCK or BCLK, or a PDM microphone's CLK. */
  clock: number;
  /** WS or LRC. PDM has none. */
  wordSelect?: number;
  dataIn: number;
  /** Without it there is no output. */
  dataOut?: number;
  /** MCLK, at 256 times the sample rate, for a codec that needs one. */
  masterClock?: number;
  /** Clocks in each of a frame's two slots: 32 (the default) or 16. PDM has 16. */
  slotBits?: 16 | 32;
  /** Where the first or only microphone is: "left" (the default; its L/R pin is low) or "right". */
  slot?: "left" | "right";
  /** A whole number from 1 (the default) to 256, applied before samples are cut to 16 bits. */
  gain?: number;
}

export interface I2SOptions<Port = unknown> extends I2SWiring {
  /** From 8000 to 48000, for both directions. Default 16000. */
  sampleRate?: number;
  /** Of the input: 1 or 2 (the default). The output is mono. */
  channels?: number;
  bitsPerSample?: 16;
  audioType?: "LPCM";
  format?: "buffer";
  target?: unknown;
  onReadable?(this: Port, byteLength: number, sampleCount: number): void;
  onWritable?(this: Port, byteLength: number, sampleCount: number): void;
}

/** What a port is opened with. A pin that is not used is -1. */
export interface I2SSettings {
  sampleRate: number;
  channels: number;
  isPdm: boolean;
  isSlave: boolean;
  slotBits: number;
  isRight: boolean;
  gain: number;
  clock: number;
  wordSelect: number;
  dataIn: number;
  dataOut: number;
  masterClock: number;
}

const LAST_PIN = 63;
/** Times this, a sample of 24 bits still fits 32. */
const MAX_GAIN = 256;
const PINS = Object.freeze(["clock", "wordSelect", "dataIn", "dataOut", "masterClock"] as const);
const CALLBACKS = Object.freeze(["onReadable", "onWritable"] as const);
const NAMES: readonly string[] = Object.freeze([
  ...PINS,
  ...CALLBACKS,
  ...["framing", "role", "slotBits", "slot", "gain", "sampleRate", "channels", "bitsPerSample", "audioType"],
  ...["format", "target", "io"],
]);

function refuse(name: string, wanted: string, value: unknown): never {
  throw new RangeError(`${name} must be ${wanted}, not ${typeof value === "string" ? `"${value}"` : value}`);
}

/** The first choice is the default. */
function choice<T>(name: string, value: T | undefined, ...choices: T[]): T {
  if (value === undefined) return choices[0];
  return choices.includes(value) ? value : refuse(name, choices.join(" or "), value);
}

function wholeNumber(name: string, value: number | undefined, min: number, max: number): number {
  if (Number.isInteger(value) && value! >= min && value! <= max) return value!;
  refuse(name, `a whole number from ${min} to ${max}`, value);
}

function checkPins(options: I2SWiring, isPdm: boolean): Record<(typeof PINS)[number], number> {
  const pins = { clock: -1, wordSelect: -1, dataIn: -1, dataOut: -1, masterClock: -1 };
  for (const name of PINS) {
    const isAlways = name === "clock" || name === "dataIn";
    const isNeeded = isAlways || (name === "wordSelect" && !isPdm);
    if (options[name] === undefined && !isNeeded) continue;
    if (isPdm && !isAlways) throw new RangeError(`PDM has the pins clock and dataIn only, and no ${name}`);
    const pin = wholeNumber(`the pin ${name}`, options[name], 0, LAST_PIN);
    const other = PINS.find((earlier) => pins[earlier] === pin);
    if (other) throw new RangeError(`${other} and ${name} are both pin ${pin}`);
    pins[name] = pin;
  }
  return pins;
}

/** Throws a RangeError that names the first bad option. */
export function checkI2SOptions<Port>(options: I2SOptions<Port>): I2SSettings {
  if (typeof options !== "object" || options === null) throw new TypeError("options must be an object");
  for (const name of Object.keys(options))
    if (!NAMES.includes(name)) throw new RangeError(`I2S has no option named "${name}"`);
  for (const name of CALLBACKS)
    if (options[name] !== undefined && typeof options[name] !== "function")
      throw new TypeError(`${name} must be a function`);
  choice("bitsPerSample", options.bitsPerSample, 16);
  choice("audioType", options.audioType, "LPCM");
  choice("format", options.format, "buffer");
  const isPdm = choice("framing", options.framing, "philips", "pdm") === "pdm";
  const isSlave = choice("role", options.role, "master", "slave") === "slave";
  if (isSlave && isPdm)
    throw new RangeError("a PDM microphone needs its clock from the port, so role must be master");
  if (isSlave && options.masterClock !== undefined)
    throw new RangeError("a slave drives no clock, so it has no masterClock");
  return {
    sampleRate: wholeNumber("sampleRate", options.sampleRate ?? 16000, 8000, 48000),
    channels: choice("channels", options.channels, 2, 1),
    isPdm,
    isSlave,
    slotBits: isPdm ? choice("slotBits", options.slotBits, 16) : choice("slotBits", options.slotBits, 32, 16),
    isRight: choice("slot", options.slot, "left", "right") === "right",
    gain: wholeNumber("gain", options.gain ?? 1, 1, MAX_GAIN),
    ...checkPins(options, isPdm),
  };
}
