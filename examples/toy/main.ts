// A talking toy: it listens, then says what it heard in a higher voice.
import Timer from "timer";
import { Listener } from "voxedge/listener";
import { play } from "./speaker.js";

const SAMPLE_RATE = 16000;
/** Played half as fast again, a voice rises by a fifth. */
const PLAYBACK_RATE = 24000;
const LONGEST_PHRASE_SECONDS = 2;
/** How long the room goes on ringing after the speaker has stopped. */
const ECHO_MS = 150;

// A SharedArrayBuffer lies outside the small heap of XS.
const phrase = new Int16Array(new SharedArrayBuffer(2 * LONGEST_PHRASE_SECONDS * SAMPLE_RATE));
let length = 0;
let isAnswering = false;

const listener = new Listener({
  sampleRate: SAMPLE_RATE,
  channels: 1,
  preRollMs: 100,
  onSpeechStart() {
    if (!isAnswering) length = 0;
  },
  onAudio(samples) {
    if (isAnswering || length + samples.length > phrase.length) return;
    phrase.set(samples, length);
    length += samples.length;
  },
  onSpeechEnd() {
    if (isAnswering) return;
    isAnswering = true;
    // Stopping frees the I2S port, which the speaker may share, once this callback has returned.
    listener.stop();
    Timer.set(answer);
  },
  onFault({ message }) {
    trace(`microphone: ${message}\n`);
  },
});

function answer(): void {
  trace(`repeating ${length} samples\n`);
  play(phrase.subarray(0, length), PLAYBACK_RATE, listenAgain);
}

function listenAgain(): void {
  isAnswering = false;
  listener.muted = true;
  listener.start();
  Timer.set(() => (listener.muted = false), ECHO_MS);
}

listener.start();
