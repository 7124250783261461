import { takeBytes } from "./recognise/commands/format.ts";
import { LINE_DELAY_FRAMES } from "./dsp/step-line.ts";
import {
  EVENT_AUDIO,
  EVENT_END,
  EVENT_FAULT,
  EVENT_FRAME,
  EVENT_LENGTH,
  EVENT_NONE,
  EVENT_SEARCH,
  EVENT_STALE,
  EVENT_STREAM,
  EVENT_WAKE,
  EVENT_WORD,
  FAULT_RESTARTED,
  FIELD_AGE,
  FIELD_END_AGE,
  FIELD_FAULTS,
  FIELD_MORE,
  FIELD_PEAK_DB,
  FIELD_SAMPLES,
  PLAIN_EVENT_LENGTH,
} from "./events.ts";
import { FRAMES_PER_SECOND } from "./frames.ts";
import { Framer } from "./capture/framer.ts";
import { type f32, type i32, isSound, quotient } from "./intrinsics.ts";
import { Pipeline } from "./pipeline.ts";
import { peakToDb } from "./segment/peaks.ts";
import { Settings, SLOT_NO_SPEECH_MS, UNLIMITED_FRAMES } from "./settings.ts";

/** The cleaned audio of a frame is final only once another has followed it. */
const MIRRORED_FRAMES = 1;
/** A NaN spreads in silence, as comparisons and `toInt` hide it, so the whole state is searched this often. */
const CHECK_FRAMES = FRAMES_PER_SECOND;

/**
 * The core's entry: samples in, events out. `push` and `drain` stop at a frame that has events, and do nothing
 * more until `poll` has collected them. The audio between two drains is a run.
 */
export class Stream {
  readonly hop: i32;
  /** Of the array that `poll` writes to. */
  readonly eventLength: i32;
  readonly pipeline: Pipeline;
  /** The age at which a frame has its verdict, and that at which all is known of it. */
  private readonly verdictDelay: i32;
  readonly frameDelay: i32;
  /** How far the input is ahead of every stage after the echo canceller. All ages count from where those are. */
  readonly leadFrames: i32;
  /** The FAULT bits that the board's engine knows of. */
  boardFaults: i32 = 0;
  private readonly settings: Settings;
  private readonly framer: Framer;

  /** Frames of this run, counted only until every stage has caught up with its start. */
  private runFrames: i32 = 0;
  /** Frames of this run that have gone into the echo canceller, counted until the first comes out. */
  private enteredFrames: i32 = 0;
  private draining = false;
  /** The real samples in the run's last frame, if it is a part of one. */
  private lastFrameSamples: i32 = 0;
  /** Frames past the end of the run: the first is mirrored audio, and in the rest the signals are held. It starts at −leadFrames. */
  private paddedFrames: i32;

  private waiting: i32 = EVENT_NONE;
  /** Script has yet to act on the last event, so the next is not sought until the next poll. */
  private paused = false;
  private streamWaiting = false;
  private frameWaiting = false;
  private staleWaiting = false;
  private newFaults: i32 = 0;
  private toldFaults: i32 = 0;
  private uncheckedFrames: i32 = 0;
  /** Those that `pass` has been told of, and that make no whole frame yet. */
  private unheardSamples: i32 = 0;

  constructor(values: Float32Array) {
    this.settings = new Settings(values);
    this.hop = this.settings.hop;
    this.eventLength = this.settings.recognises ? EVENT_LENGTH : PLAIN_EVENT_LENGTH;
    this.framer = new Framer(this.hop, this.settings.channels);
    this.pipeline = new Pipeline(this.settings);
    this.leadFrames = this.settings.wantsEcho ? LINE_DELAY_FRAMES : 0;
    this.paddedFrames = -this.leadFrames;
    this.verdictDelay = this.pipeline.decision.delayFrames;
    this.frameDelay = this.pipeline.notes !== null ? this.pipeline.notes.delayFrames : this.verdictDelay;
  }

  /** Reads `samples[from…to)` and returns the index reached, with its bits inverted if events wait. */
  push(samples: Int16Array, from: i32, to: i32): i32 {
    return this.read(samples, null, from, to);
  }

  /** The same for samples from −1 to 1. */
  pushFloats(samples: Float32Array, from: i32, to: i32): i32 {
    return this.read(null, samples, from, to);
  }

  private read(whole: Int16Array | null, floats: Float32Array | null, from: i32, to: i32): i32 {
    let at = from;
    while (this.waiting === EVENT_NONE && at < to && !this.draining) {
      const heard = this.framer.wholeSamples();
      if (whole !== null) at = this.framer.fill(whole, at, to);
      else at = this.framer.fillFloats(floats!, at, to);
      if (this.pipeline.playback !== null) this.pipeline.playback.play(this.framer.wholeSamples() - heard);
      if (this.framer.takeFrame()) this.processFrame();
    }
    return this.waiting === EVENT_NONE ? at : ~at;
  }

  /** Queues the first `count` of the samples that the speaker is about to play, or returns false if they do not fit. */
  playback(samples: Int16Array, count: i32): boolean {
    const queue = this.pipeline.playback;
    if (queue === null) return false;
    return queue.add(samples, count);
  }

  /** How many more samples the queue of playback takes. */
  playbackRoom(): i32 {
    const queue = this.pipeline.playback;
    return queue === null ? 0 : queue.capacity - queue.queued;
  }

  /** The microphones have given `count` more samples each, which are not to be heard. */
  pass(count: i32): void {
    const signals = this.pipeline.signals;
    if (this.pipeline.playback !== null) this.pipeline.playback.play(count);
    const samples = this.unheardSamples + (count % this.hop);
    const frames = quotient(count, this.hop) + quotient(samples, this.hop);
    signals.unheardFrames = Math.min(signals.unheardFrames + frames, UNLIMITED_FRAMES);
    this.unheardSamples = samples % this.hop;
  }

  /** Changes an option from the next verdict on. Setting the time to wait for speech begins the wait anew. */
  tune(slot: i32, value: f32): void {
    this.settings.tune(slot, value);
    this.pipeline.tune(this.settings);
    const undecided = Math.min(this.runFrames, this.verdictDelay) + this.enteredFrames;
    if (slot === SLOT_NO_SPEECH_MS) this.pipeline.utterances.restartWait(this.draining ? 0 : undecided);
  }

  /** The answer to EVENT_SEARCH: see Follower. */
  search(
    grammar: Uint8Array,
    grammarLength: i32,
    inForce: Uint8Array,
    rules: i32,
    prints: Uint8Array,
    printsLength: i32,
    states: Int32Array,
    stateCount: i32,
  ): void {
    const follower = this.pipeline.follower;
    if (follower !== null)
      follower.search(grammar, grammarLength, inForce, rules, prints, printsLength, states, stateCount);
  }

  /** Begins the time of `awakeMs` anew. If `expectant`, that lasts until an utterance begins. */
  rouse(expectant: boolean): void {
    const attention = this.pipeline.utterances.attention;
    attention.rouse(-this.pipeline.signals.unheardFrames);
    attention.expectant = expectant;
  }

  /** After EVENT_END, copies the utterance as a take into an array of MAX_TAKE_BYTES. */
  readTake(output: Uint8Array): void {
    const follower = this.pipeline.follower;
    if (follower === null || follower.taught === null) return;
    const take = follower.taught.history.take;
    for (let i = 0; i < takeBytes(take, 0); i++) output[i] = take[i];
  }

  /** Between two utterances, makes the print of a take: see Printer. */
  print(take: Uint8Array, print: Uint8Array): void {
    const follower = this.pipeline.follower;
    if (follower !== null && follower.taught !== null) follower.taught.printer.print(take, print);
  }

  /** See Teacher. */
  vet(
    print: Uint8Array,
    lesson: i32,
    prints: Uint8Array,
    length: i32,
    states: Int32Array,
    stateCount: i32,
    event: Float32Array,
  ): void {
    const follower = this.pipeline.follower;
    if (follower !== null && follower.taught !== null)
      follower.taught.teacher.vet(print, lesson, prints, length, states, stateCount, event);
  }

  /** Pads the run until all its frames are decided. Returns true while there are events to poll. */
  drain(): boolean {
    const framer = this.framer;
    if (this.waiting !== EVENT_NONE) return true;
    if (!this.draining) {
      framer.dropRagged();
      this.draining = true;
      this.lastFrameSamples = framer.wholeSamples();
    }
    if (this.runFrames + this.enteredFrames > 0 || framer.filled > 0) this.padToEvent();
    if (this.waiting !== EVENT_NONE) return true;
    this.restart();
    return false;
  }

  private padToEvent(): void {
    while (this.waiting === EVENT_NONE && this.paddedFrames < this.frameDelay) {
      if (this.framer.filled === 0) this.paddedFrames++;
      if (this.paddedFrames <= MIRRORED_FRAMES) this.pad();
      this.processFrame();
    }
  }

  /** Writes the next event's fields, and its samples if it has any, and returns its kind. */
  poll(event: Float32Array, audio: Int16Array): i32 {
    if (this.paused) this.findEvent();
    // Each padded frame may have events, and going back to `drain` for it would cost script as much again.
    if (this.draining) this.padToEvent();
    const kind = this.waiting;
    const utterances = this.pipeline.utterances;
    const padding = this.padding();
    if (kind === EVENT_NONE) return kind;
    if (kind === EVENT_FAULT) {
      event[FIELD_FAULTS] = this.newFaults;
      this.newFaults = 0;
    } else if (kind === EVENT_STALE) {
      this.staleWaiting = false;
    } else if (kind === EVENT_FRAME) {
      event[FIELD_AGE] = this.frameDelay - padding;
      this.pipeline.notes!.read(this.pipeline.signals, event);
      this.frameWaiting = false;
    } else if (kind === EVENT_STREAM) {
      event[FIELD_SAMPLES] = this.settings.outputDelayFrames < padding ? this.lastFrameSamples : this.hop;
      this.readOutput(audio);
      this.streamWaiting = false;
    } else if (kind === EVENT_SEARCH) {
      event[FIELD_MORE] = this.pipeline.follower!.unsearched ? 0 : 1;
    } else if (kind === EVENT_WAKE) {
      this.pipeline.follower!.describeWake(event, padding);
    } else {
      const age = kind === EVENT_END ? utterances.lastAge : utterances.age;
      event[FIELD_AGE] = age - padding;
      if (kind === EVENT_WORD) event[FIELD_END_AGE] = utterances.endAge - padding;
      if (kind === EVENT_END) this.describeEnd(event);
      if (kind === EVENT_AUDIO) {
        event[FIELD_SAMPLES] = age < padding ? this.lastFrameSamples : this.hop;
        this.pipeline.ring!.read(age, audio);
      }
    }
    this.paused = kind === EVENT_SEARCH || kind === EVENT_WAKE || kind === EVENT_END;
    if (!this.paused) this.findEvent();
    if (kind === EVENT_AUDIO || kind === EVENT_STREAM || kind === EVENT_FRAME) {
      // A pre-roll or a flush: a lone frame costs script less than the call would.
      const flushing = this.draining && (this.waiting === EVENT_NONE || this.waiting === EVENT_FRAME);
      event[FIELD_MORE] = flushing || this.hasWholeAudio() ? 1 : 0;
    }
    return kind;
  }

  /** Does as `poll` if the next event is EVENT_FRAME or a whole frame of audio. Otherwise it gives EVENT_NONE. */
  pollFrame(event: Float32Array, audio: Int16Array): i32 {
    if (this.draining) this.padToEvent();
    return this.waiting === EVENT_FRAME || this.hasWholeAudio() ? this.poll(event, audio) : EVENT_NONE;
  }

  private readOutput(audio: Int16Array): void {
    const output = this.pipeline.signals.output!;
    const from = this.pipeline.signals.outputAt;
    const hop = this.hop;
    for (let i = 0; i < hop; i++) audio[i] = output[from + i];
  }

  private hasWholeAudio(): boolean {
    if (this.waiting === EVENT_STREAM) return this.settings.outputDelayFrames >= this.padding();
    return this.waiting === EVENT_AUDIO && this.pipeline.utterances.age >= this.padding();
  }

  /** The newest frames that are not wholly audio. */
  private padding(): i32 {
    return this.paddedFrames + (this.lastFrameSamples > 0 ? 1 : 0);
  }

  private describeEnd(event: Float32Array): void {
    event[FIELD_PEAK_DB] = peakToDb(this.pipeline.utterances.peak);
    if (this.pipeline.follower !== null) this.pipeline.follower.describeEnd(event);
  }

  private pad(): void {
    if (this.pipeline.playback !== null) this.pipeline.playback.pad(this.hop - this.framer.wholeSamples());
    this.framer.pad();
  }

  private processFrame(): void {
    const pipeline = this.pipeline;
    const signals = pipeline.signals;
    signals.opening = this.runFrames + this.enteredFrames === 0;
    signals.mirrored = this.draining;
    signals.held = this.paddedFrames > MIRRORED_FRAMES;
    if (!signals.held) pipeline.hear(this.framer.frame);
    if (this.enteredFrames < this.leadFrames) {
      this.enteredFrames++;
      return;
    }
    signals.opening = this.runFrames === 0;
    signals.stepped = !signals.stepped && !signals.opening;
    if (this.runFrames <= this.frameDelay) this.runFrames++;
    if (!signals.held) pipeline.analyse();
    // Frames that only `onFrame` still waits for must leave the method as it would be without that callback.
    if (this.paddedFrames <= this.verdictDelay) {
      pipeline.decide();
      pipeline.shape();
    } else {
      pipeline.notes!.push(signals);
    }
    signals.unheardFrames = 0;
    if (this.isReal(this.verdictDelay)) pipeline.utterances.judge(signals.verdict);
    if (this.paddedFrames === this.verdictDelay) pipeline.finish();
    this.streamWaiting = this.settings.wantsStream && this.isReal(this.settings.outputDelayFrames);
    this.frameWaiting = pipeline.notes !== null && this.isReal(this.frameDelay);
    if (!this.draining) {
      this.newFaults = (signals.faults | this.boardFaults) & ~this.toldFaults;
      this.toldFaults |= this.newFaults;
      this.staleWaiting = signals.toneEnded;
      this.checkState();
    }
    this.findEvent();
  }

  private checkState(): void {
    this.uncheckedFrames = (this.uncheckedFrames + 1) % CHECK_FRAMES;
    if (this.uncheckedFrames !== 0 || isSound(this)) return;
    this.newFaults |= FAULT_RESTARTED;
    this.staleWaiting = true;
  }

  /** Whether the frame of this age holds audio of this run. */
  private isReal(age: i32): boolean {
    return age < this.runFrames && age >= this.paddedFrames;
  }

  private findEvent(): void {
    this.paused = false;
    if (this.newFaults !== 0) this.waiting = EVENT_FAULT;
    else if (this.streamWaiting) this.waiting = EVENT_STREAM;
    else this.waiting = this.pipeline.nextEvent();
    if (this.waiting === EVENT_NONE && this.frameWaiting) this.waiting = EVENT_FRAME;
    if (this.waiting === EVENT_NONE && this.staleWaiting) this.waiting = EVENT_STALE;
  }

  private restart(): void {
    this.runFrames = 0;
    this.enteredFrames = 0;
    this.draining = false;
    this.lastFrameSamples = 0;
    this.paddedFrames = -this.leadFrames;
  }
}
