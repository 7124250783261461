import { convolve } from "../../host-sim/scene/convolve.ts";
import {
  RESPONSE_LEAD_SAMPLES,
  SOUND_METRES_PER_SECOND,
  distance,
  impulseResponse,
} from "../../host-sim/scene/room.ts";
import { RATE } from "./signals.ts";

/**
 * The paths of a `Scene` from a source to each microphone of a room. The microphone that is nearest hears the
 * source at its own level and time, so that levels and labels stay true.
 */
export function pathsIn(room, source, microphones) {
  const metres = microphones.map((microphone) => distance(source, microphone));
  const responses = microphones.map((microphone) => impulseResponse(room, source, microphone, RATE));
  const nearest = metres.indexOf(Math.min(...metres));
  const gain = 1 / Math.sqrt(responses[nearest].reduce((sum, x) => sum + x * x, 0));
  const advance = Math.round((metres[nearest] / SOUND_METRES_PER_SECOND) * RATE) + RESPONSE_LEAD_SAMPLES;
  return responses.map((response) => (samples) => {
    const withTail = new Float32Array(samples.length + response.length);
    withTail.set(samples);
    return convolve(withTail, response, advance).map((x) => gain * x);
  });
}
