// The application on the emulated board: a Listener whose callbacks tell the host what they were given.
import { callbacks, options } from "job";
import record from "recorder";
import { Listener } from "voxedge/listener";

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
      record("audio", samples.buffer, samples.byteOffset, samples.length);
    },
    onFrame(frame) {
      record("frame", frame.time, frame.speech, frame.energy, frame.pitch);
    },
    onFault({ kind, message, time }) {
      record("fault", kind, message, time);
    },
  };
  const chosen = { ...options };
  for (const name of callbacks) chosen[name] = handlers[name];
  const listener = new Listener(chosen);
  listener.start();
  return () => {
    listener.stop();
    listener.close();
  };
}
