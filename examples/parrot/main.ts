// A toy parrot: it listens, then says what it heard in a higher voice. Talk over it, and it stops to listen.
import { SAMPLE_RATE, audio, microphones } from "board";
import config from "mc/config";
import Timer from "timer";
import { Listener } from "voxedge/listener";
import { Phrase } from "./phrase.js";

const LONGEST_PHRASE_SECONDS = 2;
/** How long the room goes on ringing after the speaker has stopped. */
const RINGING_MS = 150;

/** A chip without an FPU is too slow to cancel the echo, so there the toy is deaf while it speaks. */
const canBeInterrupted: boolean = config.canBeInterrupted;

const listener = new Listener({
  audio,
  sampleRate: SAMPLE_RATE,
  channels: microphones,
  echo: canBeInterrupted,
  preRollMs: 100,
  onSpeechStart() {
    if (this.playing) trace("interrupted\n");
    this.stopPlaying();
    phrase.clear();
  },
  onAudio(samples) {
    phrase.add(samples);
  },
  onSpeechEnd() {
    trace(`repeating ${phrase.samples.length} samples\n`);
    this.muted = !canBeInterrupted;
    this.play(phrase.samples, () => Timer.set(() => (this.muted = false), RINGING_MS));
  },
});
// The detector's memory is the largest piece, so it is taken first, while the heap is whole.
const phrase = new Phrase(LONGEST_PHRASE_SECONDS * SAMPLE_RATE);
listener.start();
