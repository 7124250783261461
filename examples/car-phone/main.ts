// A hands-free car phone. It captures each spoken command, with the cabin's noise cancelled, and hands it on.
import { Listener } from "voxedge/listener";
import { recognise } from "./recogniser.js";

const SAMPLE_RATE = 16000;
const PRE_ROLL_MS = 200;
const LONGEST_COMMAND_MS = 2000;

// A SharedArrayBuffer lies outside the small heap of XS.
const capacity = ((PRE_ROLL_MS + LONGEST_COMMAND_MS) * SAMPLE_RATE) / 1000;
const command = new Int16Array(new SharedArrayBuffer(2 * capacity));
let length = 0;

const listener = new Listener({
  sampleRate: SAMPLE_RATE,
  channels: 2,
  primary: 0,
  preRollMs: PRE_ROLL_MS,
  maxSpeechMs: LONGEST_COMMAND_MS,
  onSpeechStart() {
    length = 0;
  },
  onAudio(samples) {
    command.set(samples, length);
    length += samples.length;
  },
  onSpeechEnd({ start, end }) {
    recognise(command.subarray(0, length), start, end);
  },
  onFault({ message }) {
    trace(`microphones: ${message}\n`);
  },
});
listener.start();
