// The application on the emulated board: a Listener whose callbacks tell the host what they were given.
import { callbacks, options } from "job";
import record from "recorder";
import { Listener } from "voxedge/listener";

// Where code is not in flash, as here, XS copies a string literal each time that it is reached.
const FRAME = "frame";
const AUDIO = "audio";

export default function start() {
  const handlers = {
    onSpeechStart({ start }) {
      record("start", start, listener.time);
    },
    onSpeechEnd({ start, end, words }) {
      if (words) for (const word of words) record("word", word.start, word.end);
      record("end", start, end, listener.time, words !== undefined);
    },
    onAudio(samples) {
      record(AUDIO, samples.buffer, samples.byteOffset, samples.length);
    },
    onFrame(frame) {
      record(FRAME, frame.time, frame.speech, frame.energy, frame.pitch);
    },
    onFault({ kind, message, time }) {
      record("fault", kind, message, time);
    },
  };
  const chosen = { ...options };
  for (const name of callbacks) chosen[name] = handlers[name];
  const listener = new Listener(chosen);
  listener.start();
  return (onlyMute) => {
    if (onlyMute) {
      listener.muted = true;
      listener.muted = false;
    } else {
      listener.stop();
      listener.close();
    }
  };
}
