// A toy robot that anyone can command, with no teaching: "Hey robot, go left." grammar.jsgf has all that it knows.
import { SAMPLE_RATE, audio, microphones } from "board";
import config from "mc/config";
import Resource from "Resource";
import Timer from "timer";
import { Listener } from "voxedge/listener";
import { Phrases } from "voxedge/phrases";

/** For this long after anything is said, a command needs no "hey robot". */
const AWAKE_MS = 5000;
/** How long the room goes on ringing after the speaker has stopped. */
const RINGING_MS = 150;

/** A chip without an FPU is too slow to cancel the echo, so there the toy is deaf while it speaks. */
const canBeInterrupted: boolean = config.canBeInterrupted;
let wasCalled = false;

function say(prompt: string): void {
  trace(`says: ${prompt}\n`);
  listener.muted = !canBeInterrupted;
  const samples = new Int16Array(new Resource(`${prompt}.raw`) as unknown as ArrayBuffer);
  listener.play(samples, () => Timer.set(() => (listener.muted = false), RINGING_MS));
}

/** Drive your motors here. */
function drive(order: string): void {
  trace(`motors: ${order}\n`);
}

const listener = new Listener({
  audio,
  sampleRate: SAMPLE_RATE,
  channels: microphones,
  echo: canBeInterrupted,
  phrases: new Phrases(new Resource("toy.phrases")),
  awakeMs: AWAKE_MS,
  onWake() {
    trace("awake\n");
    this.stopPlaying();
    wasCalled = true;
  },
  onSpeechEnd({ command, text }) {
    if (command !== null) this.stopPlaying();
    if (command === "rhyme") say("rhyme");
    else if (text !== null) drive(text);
    else if (wasCalled) say("yes");
    wasCalled = false;
  },
});
listener.start();
