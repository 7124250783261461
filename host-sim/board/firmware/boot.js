// Starts the module "main" as the SDK does, and watches its memory. See ../application.ts.
import "embedded:io/socket/tcp";
import "flash";
import "instrumentation";
import { importNow, recordMemory, setRoom } from "natives";
import "preference";
import record from "recorder";
import "Resource";
import "text/decoder";
import "text/encoder";
import "time";
import Timer from "timer";
import "voxedge/commands";
import "voxedge/i2s";

const ECHO_FRAMES = 16;
const READING_MS = 100;

export default function boot(echoPercent) {
  setRoom(echoPercent, ECHO_FRAMES, 0);
  globalThis.trace = (...texts) => record("trace", texts.join(""));
  globalThis.SharedArrayBuffer = class extends SharedArrayBuffer {
    constructor(byteLength) {
      super(byteLength);
      record("shared", byteLength);
    }
  };
  Timer.repeat(() => recordMemory(), READING_MS);
  recordMemory();
  importNow("main");
}
