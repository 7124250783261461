// Sound in a rectangular space, by the image method: each reflection is a mirrored copy of the source.

/** In metres. */
export type Point = readonly [number, number, number];

export interface Room {
  size: Point;
  /** The time for sound to decay by 60 dB. */
  reverbSeconds: number;
}

export const SOUND_METRES_PER_SECOND = 343;
/** Half the width of the windowed sinc that places an arrival between samples. Responses are late by this much. */
export const RESPONSE_LEAD_SAMPLES = 16;

export const distance = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);

/** Eyring's formula. The sign alternates with each bounce, or the echoes would add up to a large DC term. */
function wallReflection({ size: [x, y, z], reverbSeconds }: Room): number {
  const meanFreePath = (2 * x * y * z) / (x * y + y * z + z * x);
  return -(10 ** ((-3 * meanFreePath) / (SOUND_METRES_PER_SECOND * reverbSeconds)));
}

function addArrival(response: Float32Array, delaySamples: number, gain: number): void {
  const first = Math.floor(delaySamples) + 1;
  let sine = Math.sin(Math.PI * (first - RESPONSE_LEAD_SAMPLES - delaySamples));
  for (let i = first; i < first + 2 * RESPONSE_LEAD_SAMPLES; i++, sine = -sine) {
    const offset = i - RESPONSE_LEAD_SAMPLES - delaySamples;
    const window = (1 - (offset / RESPONSE_LEAD_SAMPLES) ** 2) ** 2;
    response[i] += gain * window * (Math.abs(offset) < 1e-6 ? 1 : sine / (Math.PI * offset));
  }
}

/** From a source to a microphone. The direct sound has a gain of 1 at a metre. */
export function impulseResponse(
  room: Room,
  source: Point,
  microphone: Point,
  sampleRate: number,
): Float32Array {
  const reach = distance(source, microphone) + room.reverbSeconds * SOUND_METRES_PER_SECOND + 1e-6;
  const samplesPerMetre = sampleRate / SOUND_METRES_PER_SECOND;
  const reflection = wallReflection(room);
  const [alongX, alongY, alongZ] = room.size.map((length, axis) => {
    const most = Math.ceil(reach / length) + 1;
    return Array.from({ length: 2 * most + 1 }, (_, i) => {
      const bounces = i - most;
      const position = bounces * length + (bounces % 2 === 0 ? source[axis] : length - source[axis]);
      return { squared: (position - microphone[axis]) ** 2, gain: reflection ** Math.abs(bounces) };
    });
  });

  const response = new Float32Array(Math.ceil(reach * samplesPerMetre) + 2 * RESPONSE_LEAD_SAMPLES + 1);
  for (const x of alongX)
    for (const y of alongY)
      for (const z of alongZ) {
        const metres = Math.sqrt(x.squared + y.squared + z.squared);
        if (metres <= reach)
          addArrival(response, metres * samplesPerMetre, (x.gain * y.gain * z.gain) / metres);
      }
  return response;
}
