// Recordings that between them reach every input and every branch of the networks' features. A hash of what a network hears
// of them stands for the code that computes it: weights and mixed scenes are good for that hash alone.
import { readFileSync } from "node:fs";
import type { DetectorOptions } from "../device/index.ts";
import { randomFrom } from "../host-sim/scene/random.ts";

export interface Probe {
  options: DetectorOptions;
  heard: Int16Array;
  played?: Int16Array;
  /** After so many frames, the stream is muted for so many. */
  mute?: [number, number];
}

/** The options under which each network runs, with as little else as can be. */
export const RUNS_UNDER = {
  auto: { channels: 1 },
  echo: { channels: 1, echo: true, method: "edge" },
  denoise: { channels: 1, denoise: true, onStream: (): void => {}, method: "edge" },
  phones: { channels: 1 },
} as const;

const RATE = 16000;
const WAV_HEADER_BYTES = 44;

/** The sample at an index. */
type Wave = (i: number) => number;

function fixture(name: string): Int16Array {
  const bytes = readFileSync(new URL(`../test/fixtures/${name}.wav`, import.meta.url));
  return new Int16Array(Uint8Array.from(bytes.subarray(WAV_HEADER_BYTES)).buffer);
}

function looped(samples: ArrayLike<number>): Wave {
  return (i) => (i < 0 ? 0 : samples[Math.floor(i) % samples.length]);
}

function noise(seed: number, pole: number): Wave {
  const random = randomFrom(seed);
  let last = 0;
  return looped(Float64Array.from({ length: 3 * RATE }, () => (last = pole * last + random() - 0.5)));
}

/** A gain that is each of these for so many seconds, and then 0. */
function stages(...parts: [number, number][]): Wave {
  return (i) => {
    let left = i / RATE;
    return parts.find(([seconds]) => (left -= seconds) < 0)?.[1] ?? 0;
  };
}

const between = (from: number, to: number): Wave => stages([from, 0], [to - from, 1]);

function recorded(seconds: number, ...channels: Wave[]): Int16Array {
  return Int16Array.from({ length: seconds * RATE * channels.length }, (_, at) => {
    const sample = channels[at % channels.length](Math.floor(at / channels.length));
    return Math.max(-32768, Math.min(32767, Math.round(sample)));
  });
}

export function probesOf(network: keyof typeof RUNS_UNDER): Probe[] {
  const [digits, words, talk, sounds] = ["digits", "words", "sentences", "sounds"].map(fixture).map(looped);
  const [fan, hiss, otherHiss, gust] = [noise(1, 0.9), noise(2, 0), noise(3, 0), noise(4, 0.99)];
  const tone: Wave = (i) => Math.abs((i % 40) - 20) - 10;

  /** Words far over the background, long rests, noise that steps up and down, silence, mere rounding, and clipping. */
  function oneMicrophone(): Int16Array {
    const background = stages([1, 0], [9, 8], [4, 3000], [8, 60], [2, 0], [3, 1.5], [9, 300]);
    const [voice, other] = [stages([2, 0], [5, 1.5], [8, 0], [3, 0.1], [9, 0], [3, 6]), between(30, 36)];
    return recorded(36, (i) => background(i) * fan(i) + voice(i) * digits(i) + other(i) * sounds(3 * i));
  }

  /** A talker across a fan's path, a second one beside the fan, a gust at one microphone, and each microphone dead for a while. */
  function farPair(): Int16Array {
    const [first, second, wind] = [between(3, 10), between(12, 15), between(16, 17)];
    const [primaryLive, referenceLive] = [stages([22, 1], [2, 0], [4, 1]), stages([18, 1], [2, 0], [8, 1])];
    const talker = (i: number): number => (first(i) + between(25, 28)(i)) * 0.4 * digits(i);
    const beside = (i: number): number => 300 * fan(i) + second(i) * 0.3 * words(i);
    return recorded(
      28,
      (i) => primaryLive(i) * (talker(i) + beside(i - 3) + 6 * hiss(i)),
      (i) => referenceLive(i) * (talker(i - 2) + beside(i) + 6 * otherHiss(i) + 2500 * wind(i) * gust(i)),
    );
  }

  /** A near talker under a radio, a loud distant voice, and a pause. */
  function nearPair(): Int16Array {
    const [radio, near, shout] = [stages([16, 0.08], [3, 0], [5, 0.08]), between(5, 13), between(14, 15)];
    const far = (i: number): number => radio(i) * talk(i) + shout(i) * words(i) + 40 * fan(i);
    const close = (i: number): number => (near(i) + between(20, 24)(i)) * digits(i);
    return recorded(
      24,
      (i) => close(i) + far(i - 4) + 4 * hiss(i),
      (i) => 0.3 * close(i - 7) + far(i) + 4 * otherHiss(i),
    );
  }

  /** A sound that is near and then nearly so, a reference that comes back in mid-word, and digital silence. */
  function awkwardPair(): Int16Array {
    const [rustle, voice, leak] = [noise(5, 0), stages([5, 0], [13, 0.5]), stages([0.8, 0.3], [17.2, 0.74])];
    const [live, wired] = [stages([14, 1], [1, 0], [3, 1]), stages([10, 1], [1.5, 0], [6.5, 1])];
    const sound: Wave = (i) => 130 * between(0.65, 3)(i) * rustle(i) + voice(i) * talk(i);
    return recorded(
      18,
      (i) => live(i) * (sound(i) + 20 * hiss(i)),
      (i) => live(i) * wired(i) * (leak(i) * sound(i - 3) + 20 * otherHiss(i)),
    );
  }

  /** Unheard playback, echo that distorts, moves and changes its level, a talker over it, silence, a beep, and too long a delay. */
  function loudspeaker(): Pick<Probe, "heard" | "played"> {
    const [prompt, beep] = [stages([16, 1], [2, 0.02], [2, 0], [2, 0], [14, 1.8]), between(20, 22)];
    const sent: Wave = (i) => prompt(i) * talk(i) + 500 * beep(i) * tone(i);
    const delay = stages([7, 700], [3, 740], [12, 2100], [4, 300], [10, 5200]);
    const [volume, voice] = [stages([3, 0], [10, 0.5], [23, 1.2]), between(8, 12)];
    const microphone: Wave = (i) => {
      const sound = sent(i - delay(i)) + 0.2 * sent(i - delay(i) - 600);
      return (
        volume(i) * (sound - (sound * Math.abs(sound)) / 2e5) + 0.4 * voice(i) * digits(i) + 30 * hiss(i)
      );
    };
    return { heard: recorded(36, microphone), played: recorded(36, sent) };
  }

  /** Echo with no direct sound; then a weak path beside a strong one; and apart, a speaker whose clock is off. */
  function awkwardEchoes(): Pick<Probe, "heard" | "played">[] {
    const taps = Array.from({ length: 60 }, (_, tap) => [
      1500 + 13 * tap + Math.floor(12 * hiss(tap)),
      0.3 * hiss(tap + 100),
    ]);
    const spread: Wave = (i) => taps.reduce((sum, [late, gain]) => sum + gain * talk(i - late), 0);
    const paths: Wave = (i) => 0.4 * talk(i - 900) + (i > 9 * RATE ? 0.42 * talk(i - 1800) : 0);
    const echoes: Wave[] = [
      (i) => (i < 6 * RATE ? spread(i) : paths(i)),
      (i) => 0.5 * talk(0.994 * i - 2000),
    ];
    return echoes.map((echo) => ({
      heard: recorded(14, (i) => echo(i) + 30 * hiss(i)),
      played: recorded(14, talk),
    }));
  }

  const options = RUNS_UNDER[network];
  const mono: Pick<Probe, "heard" | "played"> =
    network === "echo" ? loudspeaker() : { heard: oneMicrophone() };
  if (network === "phones") return [{ options, ...mono }];
  const part = { heard: mono.heard.subarray(0, 12 * RATE), played: mono.played?.subarray(0, 12 * RATE) };
  const probes: Probe[] = [
    { options, ...mono },
    { options: { ...options, sampleRate: 8000 }, ...part, mute: [901, 30] },
    { options: { ...options, sampleRate: 48000 }, ...part },
  ];
  if (network === "echo") return [...probes, ...awkwardEchoes().map((probe) => ({ options, ...probe }))];
  if (network === "denoise")
    return [
      ...probes,
      ...[farPair, nearPair, awkwardPair].map((pair) => ({
        options: { ...options, channels: 2 as const },
        heard: pair(),
      })),
    ];
  return [
    ...probes,
    { options: { channels: 2 }, heard: fixture("car-two-mic") },
    // From the middle of its first word.
    { options: { channels: 2 }, heard: fixture("car-two-mic").subarray(3.5 * RATE, 8 * RATE) },
    { options: { channels: 2 }, heard: farPair() },
    { options: { channels: 2 }, heard: nearPair(), mute: [1301, 3500] },
    { options: { channels: 2, talker: "near" }, heard: nearPair() },
    { options: { channels: 2 }, heard: awkwardPair() },
    // Playback so faint that the echo canceller leaves it alone, lest a change to that call for new weights here.
    {
      options: { channels: 2, echo: true },
      heard: farPair(),
      played: recorded(28, (i) => (between(6, 8)(i) && i % 4000 === 0 ? 3 : 0)),
    },
  ];
}
