// Takes the device's own sound out of the microphones: a filter cancels what is linear in it, and a network's gains
// suppress the rest. Both microphones get the same gains, so that the lattice after them still sees one sound field.
import type { PlaybackQueue } from "../../capture/playback-queue.ts";
import type { Spectra, Spectrum } from "../../capture/spectra.ts";
import { LONG_FFT } from "../../dsp/fft.ts";
import type { Removal } from "../../dsp/removal.ts";
import type { ShortTime } from "../../dsp/short-time.ts";
import { FAULT_PLAYBACK_RATE } from "../../events.ts";
import { WIDE_HOP } from "../../frames.ts";
import { type i32, quotient } from "../../intrinsics.ts";
import type { Signals } from "../../signals.ts";
import { BandGains } from "../../nn/band-gains.ts";
import { GAIN_BANDS, GAIN_EDGES } from "../../dsp/bands.ts";
import { ECHO_GUIDES, EchoCues, OUT_ECHOING, OUT_TALKER, OUT_TALKER_SURE } from "./cues.ts";
import { DelayFinder } from "./delay-finder.ts";
import { PlaybackHistory } from "./history.ts";
import { EchoPath, SAME_PATH_SAMPLES } from "./path.ts";
import { TimingWatch } from "./timing-watch.ts";
import { ECHO_BIASES, ECHO_SCALES, ECHO_SHAPE, ECHO_WEIGHTS } from "./weights.ts";

/** A window that spans a gap in the audio, or its mirrored end, teaches nothing true. */
const WINDOW_FRAMES = 4;
/** Playback that fills less of the spectrum than this is a beep or a note. */
const TELLING_BREADTH = 0.3;
/** A filter that fits less well than this may be at the wrong delay. */
const LEAST_FIT = 0.7;
/** Those under 150 Hz, where a loudspeaker shakes its case and no method listens. */
const RUMBLE_BANDS = 3;
/** Those up to 3,900 Hz. Above, little but the second microphone's level is used, and the gains do for that. */
const REFERENCE_BANDS = 25;

class Microphone {
  readonly spectrum: Spectrum;
  readonly path = new EchoPath();
  private readonly output: Float32Array;
  private readonly hop: i32;

  constructor(hop: i32, spectrum: Spectrum) {
    this.hop = hop;
    this.spectrum = spectrum;
    this.output = new Float32Array(hop);
  }

  read(): Float32Array {
    const samples = this.spectrum.line.samples;
    const output = this.output;
    const at = this.spectrum.line.outputAt;
    for (let i = 0; i < this.hop; i++) output[i] = samples[at + i];
    return output;
  }
}

export class EchoCanceller {
  private readonly hop: i32;
  private readonly queue: PlaybackQueue;
  private readonly transform: ShortTime;
  private readonly removal: Removal;
  private readonly main: Microphone;
  private readonly reference: Microphone | null;
  readonly finder = new DelayFinder();
  private readonly timing = new TimingWatch();
  /** Room for one transform: the playback's, and then each microphone's inverse. */
  private readonly work = new Int32Array(LONG_FFT);
  private readonly history = new PlaybackHistory();
  private readonly cues = new EchoCues();
  private readonly suppressor = new BandGains(
    ECHO_SHAPE,
    ECHO_WEIGHTS,
    ECHO_SCALES,
    ECHO_BIASES,
    ECHO_GUIDES,
  );
  private wholeFrames: i32 = 0;
  /** Something was playing in the last step. */
  private cancelling = false;

  constructor(hop: i32, queue: PlaybackQueue, spectra: Spectra, transform: ShortTime, removal: Removal) {
    this.hop = hop;
    this.queue = queue;
    this.transform = transform;
    this.removal = removal;
    this.main = new Microphone(hop, spectra.main);
    this.reference = spectra.reference !== null ? new Microphone(hop, spectra.reference) : null;
  }

  /** Takes the echo out of the spectra. In the place of the newest samples, it puts those of LINE_DELAY_FRAMES ago without it. */
  push(signals: Signals): void {
    const stepped = this.main.spectrum.line.stepped;
    this.wholeFrames = signals.mirrored
      ? 0
      : Math.min(signals.opening ? 1 : this.wholeFrames + 1, WINDOW_FRAMES);
    if (stepped) this.step(signals);
    signals.input = this.main.read();
    if (this.reference !== null) signals.referenceInput = this.reference.read();
    signals.faults |= this.timing.fault | (this.queue.starved ? FAULT_PLAYBACK_RATE : 0);
    signals.echoing = this.cancelling && this.suppressor.output(OUT_ECHOING) > 0;
    signals.talkerLogit = this.suppressor.output(stepped ? OUT_TALKER : OUT_TALKER + 1);
    signals.talkerSureLogit = this.suppressor.output(OUT_TALKER_SURE);
  }

  private step(signals: Signals): void {
    const reference = this.reference;
    const learning = this.wholeFrames === WINDOW_FRAMES;
    if (!this.cancelling) this.cues.levels.floor.restart();
    if (signals.playing) {
      // A driver that starts anew for each sound may give each another delay.
      const searching = this.finder.isAwake(this.cancelling && this.main.path.fit() > LEAST_FIT);
      this.analysePlayback(searching);
      this.cancelMain(learning, searching);
      // The mirrored end of a run would pass for a talker.
      if (!signals.mirrored) this.chooseGains();
      this.suppress(this.main.spectrum);
    } else {
      this.main.spectrum.line.pass();
    }
    this.cancelling = signals.playing;
    if (reference === null) return;
    if (signals.playing && signals.paired) {
      const removed = this.removal.removed;
      removed.fill(0, 2 * GAIN_EDGES[REFERENCE_BANDS], LONG_FFT);
      for (let band = 0; band < REFERENCE_BANDS; band++)
        reference.path.cancel(band, this.history, reference.spectrum.bins, removed, learning);
      this.suppress(reference.spectrum);
    } else {
      reference.spectrum.line.pass();
    }
  }

  private analysePlayback(searching: boolean): void {
    const queue = this.queue;
    const bins = this.work;
    if (searching) {
      this.transform.analyse(queue.samples, queue.size, queue.windowAt(0), bins);
      this.finder.pushPlayed(bins);
      this.cues.pushPlayed(bins);
      if (this.finder.trust === 0) this.timing.pushPlayed(bins);
    }
    const delayed = queue.windowAt(quotient(this.finder.delay * this.hop, WIDE_HOP));
    this.transform.analyse(queue.samples, queue.size, delayed, bins);
    if (!searching) this.cues.pushPlayed(bins);
    this.history.push(bins);
  }

  /** Moves the filter's estimate out of the main microphone's bins, and sets the network's inputs. */
  private cancelMain(learning: boolean, searching: boolean): void {
    const bins = this.main.spectrum.bins;
    const finder = this.finder;
    const inputs = this.suppressor.network.values;
    const delay = finder.delay;
    const lost = finder.trust === 0;
    if (learning && searching) finder.pushHeard(bins);
    if (lost) this.timing.pushHeard(bins, finder.breadth > TELLING_BREADTH);
    if (finder.trust === 0 && lost && this.timing.delaySteps >= 0) finder.assume(this.timing.delaySteps);
    for (let band = 0; band < GAIN_BANDS; band++) {
      this.main.path.cancel(band, this.history, bins, this.removal.removed, learning);
      this.cues.pushBand(band, this.main.path, inputs);
    }
    this.cues.pushLeft(bins, this.history, inputs);
    this.cues.describe(this.history, finder.trust > 0, searching, inputs);
    if (finder.trust > 0) this.timing.clear();
    // While no echo was heard, the filter has learnt that there is none.
    if (lost && finder.trust > 0) this.realign(SAME_PATH_SAMPLES);
    else if (finder.delay !== delay) this.realign(finder.delay - delay);
  }

  private realign(shift: i32): void {
    this.main.path.realign(shift);
    if (this.reference !== null) this.reference.path.realign(shift);
    if (Math.abs(shift) >= SAME_PATH_SAMPLES) this.cues.unsettle();
  }

  /** No band but those of rumble goes under its floor: the methods would take the background's return for a sound. */
  private chooseGains(): void {
    const gains = this.suppressor.gains;
    const levels = this.cues.levels;
    this.suppressor.step();
    for (let band = RUMBLE_BANDS; band < GAIN_BANDS; band++) {
      const least = Math.sqrt(levels.floor.floors[band] / levels.powers[band]);
      gains[band] = Math.min(Math.max(gains[band], least), 1);
    }
  }

  private suppress(spectrum: Spectrum): void {
    this.suppressor.apply(spectrum.bins, this.removal.removed);
    spectrum.line.remove(this.removal, spectrum.bins, this.suppressor.highGain(), this.work);
  }
}
