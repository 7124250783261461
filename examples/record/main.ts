// Sends what the board hears and plays to a laptop, to be replayed there. Run `voxedge record field.wav`, and build this
// with ssid=NAME password=SECRET laptop=192.168.1.10:10700. Your own application needs only recorder.ts and `onRaw`.
import { SAMPLE_RATE, audio, microphones } from "board";
import config from "mc/config";
import Resource from "Resource";
import TextDecoder from "text/decoder";
import { Listener } from "voxedge/listener";
import { Recorder } from "./recorder.js";

if (!config.laptop) throw new Error("give mcconfig laptop=ADDRESS:PORT");
/** The command line reads the same file, as --options. */
const options = JSON.parse(new TextDecoder().decode(new Resource("options.json")));
/** A chip without an FPU cannot cancel echo, and a PDM port cannot play. */
const echo: boolean = config.echo ?? options.echo;
const prompt = new Int16Array(new Resource("ready.raw") as unknown as ArrayBuffer);

const listener = new Listener({
  ...options,
  audio,
  sampleRate: SAMPLE_RATE,
  channels: microphones,
  echo,
  onRaw: (heard, played) => recorder.add(heard, played),
  onSpeechEnd({ start, end }) {
    trace(`speech from ${start} s to ${end} s\n`);
    if (echo) this.play(prompt);
  },
  onFault({ kind, message }) {
    trace(`${kind}: ${message}\n`);
    if (kind === "overrun") recorder.markGap();
  },
});

// A replay gives the same events only if it begins where the listener did.
const recorder = new Recorder(
  config.laptop,
  { sampleRate: SAMPLE_RATE, channels: microphones, playback: echo },
  () => listener.start(),
  () => {
    trace("the laptop is gone\n");
    listener.close();
  },
);
