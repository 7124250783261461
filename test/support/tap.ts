// What a network hears in a running detector.
import { Commands } from "../../device/commands.ts";
import { OUT_NEAR, SURE } from "../../device/core/detect/auto/layout.ts";
import { GAIN_BANDS } from "../../device/core/dsp/bands.ts";
import { ONE } from "../../device/core/nn/network.ts";
import { Detector } from "../../device/index.ts";
import { coreOf, INSPECTED } from "../../device/inspect.ts";

/** Keeps a network from running, with its first outputs at one logit. */
function still(network, outputs, logit) {
  if (!network) return;
  network.step = () => {};
  network.values.fill(logit * ONE, network.outputAt, network.outputAt + outputs);
}

/**
 * `{ frame, inputs }` for each step in which the named network runs on a probe of training/probes.ts. Unless the networks
 * are `running`, they hear no speech and take nothing out, as in training.
 */
export function heardBy(name, { options, heard, played, mute: [muteAt, mutedFrames] = [] }, running = false) {
  const detector = new Detector({ ...options, ...INSPECTED, onFault() {} });
  const { decision, denoiser, echo, signals, spectra } = coreOf(detector).pipeline;
  const networks = {
    auto: decision.method.network,
    echo: echo?.suppressor.network,
    denoise: denoiser?.gains.network,
  };
  const ran = {
    auto: () => signals.due,
    echo: () => spectra.main.line.stepped && signals.playing,
    denoise: () => signals.stepped,
  }[name];
  if (!running) {
    still(networks.auto, OUT_NEAR + SURE + 1, -30);
    for (const network of [networks.echo, networks.denoise]) still(network, GAIN_BANDS, 30);
  }
  const hop = detector.sampleRate / 100;
  const size = hop * detector.channels;
  const steps = [];
  for (let frame = 0; (frame + 1) * size <= heard.length; frame++) {
    if (frame === muteAt) {
      detector.muted = true;
      detector.push(new Int16Array(mutedFrames * size));
      detector.muted = false;
    }
    if (played) detector.playback(played.subarray(frame * hop), hop);
    detector.push(heard.subarray(frame * size), size);
    if (ran()) steps.push({ frame, inputs: networks[name].values.slice(0, networks[name].shape[0]) });
  }
  return steps;
}

/** The same for `auto` on 16 kHz samples. With two microphones it always hears the pair. */
export const heard = (samples, channels, running = false) =>
  heardBy("auto", { options: { channels, talker: "near" }, heard: samples }, running);

/** `{ inputs }` for each point of a saved take, as the commands' projection hears it. */
export function heardOfTake(take) {
  const detector = new Detector({ channels: 1, commands: new Commands(), ...INSPECTED });
  const { printer, point } = coreOf(detector).pipeline.follower.taught;
  printer.begin(take);
  return Array.from({ length: (take[0] + 1) >> 1 }, () => {
    printer.describeNext(take);
    return { inputs: point.network.values.slice(0, point.network.shape[0]) };
  });
}
