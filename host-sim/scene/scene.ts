// A test scene: clips of speech one after another, noises and a loudspeaker, as microphones in a space hear them.
import { FULL_SCALE } from "../audio/stream.ts";
import { InputError } from "../errors.ts";
import type { Label } from "../labels/parse.ts";
import type { Span } from "../labels/span.ts";
import { convolved } from "./convolve.ts";
import { type Layout, placeLoudspeaker, placeNoise } from "./layout.ts";
import { measureBand } from "./levels.ts";
import { radiate } from "./loudspeaker.ts";
import {
  type Point,
  RESPONSE_LEAD_SAMPLES,
  SOUND_METRES_PER_SECOND,
  distance,
  impulseResponse,
} from "./room.ts";
import { type NewTrack, type Signal, excerpt, mixed, peakOf, scaled, store } from "./signal.ts";
import { type SpeechClip, type TrackOptions, noiseTrack, playbackTrack, speechTrack } from "./tracks.ts";
import type { Work } from "./work.ts";

/** The device's own loudspeaker. */
export interface Loudspeaker {
  /** Of its echo over the speech, at the primary. */
  levelDb: number;
  /** From the playback to the loudspeaker, as through a driver's buffers. */
  delaySeconds: number;
  distortion: number;
  /** From the primary. */
  metres: number;
}

export interface SceneOptions extends TrackOptions {
  layout: Layout;
  snrDb: number;
  newTrack: NewTrack;
}

/** A signal for each microphone, the primary first. */
type Heard = Signal[];

export interface Scene {
  /** The sum of the parts. */
  whole: Heard;
  parts: { speech: Heard; noise: Heard; echo?: Heard };
  /** What the loudspeaker was given. */
  playback?: Signal;
  labels: Label[];
}

/** The usual level of speech on a telephone line, −26 dB from full scale. */
const SPEECH_RMS = FULL_SCALE * 10 ** (-26 / 20);
const MAX_PEAK = 0.9 * FULL_SCALE;

const louder = (channels: Heard, gain: number): Heard => channels.map((channel) => scaled(channel, gain));

/** What each microphone hears of a source, less the time of flight to the primary, so that labels stay true. */
function heard(track: Signal, source: Point, { layout, sampleRate }: SceneOptions): Heard {
  const { room, microphones } = layout;
  const flight = Math.round((distance(source, microphones[0]) / SOUND_METRES_PER_SECOND) * sampleRate);
  return microphones.map((microphone) =>
    convolved(track, impulseResponse(room, source, microphone, sampleRate), flight + RESPONSE_LEAD_SAMPLES),
  );
}

/** Works the channels out once, and brings the primary to `levelDb` over the speech's level, within the spans. */
function* atLevel(
  channels: Heard,
  levelDb: number,
  spans: readonly Span[],
  { sampleRate, newTrack }: SceneOptions,
): Work<Heard> {
  const stored: Heard = [];
  for (const channel of channels) stored.push(yield* store(channel, newTrack(channel.length)));
  const rms = Math.sqrt(yield* measureBand(stored[0], sampleRate, spans));
  return louder(stored, (SPEECH_RMS * 10 ** (levelDb / 20)) / rms);
}

/** The noises are equally loud at the primary. */
function* noisePart(noises: readonly Signal[], length: number, options: SceneOptions): Work<Heard> {
  const { sampleRate, layout, snrDb, random, newTrack } = options;
  if (noises.length === 0) return layout.microphones.map(() => mixed(length, []));
  // The noise starts early, so that its echoes have built up by the first sample.
  const early = Math.ceil(layout.room.reverbSeconds * sampleRate);
  const din = layout.microphones.map(() => newTrack(length));
  const primary = newTrack(length);
  for (const noise of noises) {
    const source = noiseTrack(noise, early + length, options);
    const channels = heard(source, placeNoise(layout, random), options).map((one) =>
      excerpt(one, early, length),
    );
    channels[0] = yield* store(channels[0], primary);
    const power = yield* measureBand(primary, sampleRate);
    if (power === 0) throw new InputError("a noise is silent all through the scene; try another seed");
    for (const [c, signal] of channels.entries())
      yield* store(mixed(length, [{ signal: din[c] }, { signal, gain: 1 / Math.sqrt(power) }]), din[c]);
  }
  const power = noises.length === 1 ? 1 : yield* measureBand(din[0], sampleRate);
  return louder(din, (SPEECH_RMS * 10 ** (-snrDb / 20)) / Math.sqrt(power));
}

function* loudspeakerParts(
  prompts: readonly Signal[],
  { levelDb, delaySeconds, distortion, metres }: Loudspeaker,
  length: number,
  options: SceneOptions,
): Work<{ playback: Signal; echo: Heard }> {
  const { sampleRate, layout, newTrack } = options;
  const { track, spans } = playbackTrack(prompts, length, options);
  const delayed = excerpt(track, -Math.round(delaySeconds * sampleRate), length);
  if ((yield* peakOf(delayed)) === 0)
    throw new InputError(
      "the scene ends before the loudspeaker makes a sound; give more speech, or longer pauses",
    );
  const sound = yield* radiate(delayed, sampleRate, distortion, newTrack);
  const channels = heard(sound, placeLoudspeaker(layout, metres), options);
  const sounding = spans.map(({ start, end }) => ({ start: start + delaySeconds, end: end + delaySeconds }));
  return { playback: track, echo: yield* atLevel(channels, levelDb, sounding, options) };
}

/** Every clip must have power within its labels. */
export function* buildScene(
  clips: readonly SpeechClip[],
  noises: readonly Signal[],
  options: SceneOptions,
  played?: { prompts: readonly Signal[]; loudspeaker: Loudspeaker },
): Work<Scene> {
  const { track, labels } = speechTrack(clips, options);
  const { length } = track;
  const speech = yield* atLevel(heard(track, options.layout.talker, options), 0, labels, options);
  const noise = yield* noisePart(noises, length, options);
  const { echo, playback } = played
    ? yield* loudspeakerParts(played.prompts, played.loudspeaker, length, options)
    : {};

  const parts = echo ? [speech, noise, echo] : [speech, noise];
  const whole = speech.map((_, c) =>
    mixed(
      length,
      parts.map((part) => ({ signal: part[c] })),
    ),
  );
  let peak = MAX_PEAK;
  for (const channel of [whole, ...parts].flat()) peak = Math.max(peak, yield* peakOf(channel));
  const fitted = (channels: Heard): Heard => louder(channels, MAX_PEAK / peak);
  return {
    whole: fitted(whole),
    parts: { speech: fitted(speech), noise: fitted(noise), ...(echo && { echo: fitted(echo) }) },
    playback,
    labels,
  };
}
