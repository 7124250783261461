// The ten minutes or so of audio that the soak plays over and over.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readAudio } from "../../host-sim/audio/file.ts";
import { channelOf, toInt16 } from "../../host-sim/audio/stream.ts";
import { encodeWav } from "../../host-sim/audio/wav-writer.ts";
import { readLabels } from "../../host-sim/labels/read.ts";
import { type Span, audacityLine } from "../../host-sim/labels/span.ts";
import { mixFiles } from "../../host-sim/scene/mix-files.ts";
import { randomFrom } from "../../host-sim/scene/random.ts";
import { talkWithWaits } from "./talk.ts";

export const SAMPLE_RATE = 16000;
const RUMBLE_SECONDS = 30;
/** Makes white noise fall by 6 dB an octave above 130 Hz, much as a car's does. */
const RUMBLE_POLE = 0.95;

export interface Scene {
  /** Two microphones, interleaved. */
  samples: Int16Array;
  /** The speech alone, as the primary hears it. */
  speech: Float32Array;
  labels: Span[];
}

function rumble(): Int16Array {
  const random = randomFrom(1);
  let level = 0;
  return Int16Array.from(
    { length: RUMBLE_SECONDS * SAMPLE_RATE },
    () => (level = RUMBLE_POLE * level + 2000 * (random() - 0.5)),
  );
}

/** A talker in a car's cabin, at 5 dB. Without `noise`, the noise is synthetic. */
export async function buildScene(speech: string[], noise?: string): Promise<Scene> {
  const folder = mkdtempSync(join(tmpdir(), "voxedge-soak-"));
  try {
    const path = (name: string): string => join(folder, name);
    writeFileSync(path("rumble.wav"), encodeWav(rumble(), SAMPLE_RATE, 1));
    const talk = await talkWithWaits(speech, SAMPLE_RATE);
    writeFileSync(path("talk.wav"), encodeWav(talk.samples, SAMPLE_RATE, 1));
    writeFileSync(path("talk.txt"), talk.labels.map((label) => audacityLine(label, "speech")).join(""));
    await mixFiles(path("scene.wav"), {
      ...{ speech: [path("talk.wav")], noise: [noise ?? path("rumble.wav")], snrDb: 5, gapSeconds: 1 },
      ...{ space: "cabin", channels: 2, spacingMetres: 0.2, talkerDegrees: 0 },
      ...{ sampleRate: SAMPLE_RATE, seed: 1, stems: true },
    });
    return {
      samples: toInt16((await readAudio(path("scene.wav"))).samples),
      speech: channelOf((await readAudio(path("scene.speech.wav"))).samples, 2, 0),
      labels: await readLabels(path("scene.txt")),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
