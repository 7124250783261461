// The application on the emulated board: a Listener whose callbacks tell the host what they were given.
import AudioIn from "embedded:io/audio/in";
import { callbacks, hasCommands, hasPhrases, options } from "job";
import { resource } from "natives";
import record from "recorder";
import { Commands } from "voxedge/commands";
import { Listener } from "voxedge/listener";
import { Phrases } from "voxedge/phrases";

// Where code is not in flash, as here, XS copies a string literal each time that it is reached.
const FRAME = "frame";
const AUDIO = "audio";
const STREAM = "stream";

export default function start() {
  const handlers = {
    onSpeechStart({ start }) {
      record("start", start, listener.time);
    },
    onSpeechEnd({ start, end, words, levelDb, command, text, confidence }) {
      for (const word of words) record("word", word.start, word.end);
      record("end", start, end, listener.time, levelDb, confidence, command ?? undefined, text ?? undefined);
    },
    onWake({ text, start, end, confidence }) {
      record("wake", start, end, listener.time, confidence, text);
    },
    onNoSpeech({ time }) {
      record("no-speech", time);
    },
    onAudio(samples) {
      record(AUDIO, samples.buffer, samples.byteOffset, samples.length);
    },
    onStream(samples) {
      record(STREAM, samples.buffer, samples.byteOffset, samples.length);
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
  if (hasCommands) chosen.commands = new Commands(resource("commands"));
  if (hasPhrases) chosen.phrases = new Phrases(resource("phrases"));
  // With an output pin, Listener asks the driver what was played. The stand-in answers from playback.raw.
  if (options.echo) chosen.audio = { io: AudioIn, dataOut: 0 };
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
