// The one record that passes between stages. A stage writes its own fields and reads those above them. An array
// belongs to the stage that points the record at it, and a field stays as it starts if no option needs its stage.
import type { Cancellation } from "./enhance/cancellation.ts";
import type { NearTalker } from "./enhance/near-talker.ts";
import { SILENCE_DB, VERDICT_QUIET } from "./frames.ts";
import type { f32, i32 } from "./intrinsics.ts";
import { UNLIMITED_FRAMES } from "./settings.ts";

/** What is known of the floor at the newest frame. */
export class FloorReading {
  floorDb: f32 = SILENCE_DB;
  /** The least level in the window, which `floorDb` is rising towards. */
  minimumDb: f32 = SILENCE_DB;
  /** Whether the frame counted: it is neither digital silence nor the part-filled frame after it. */
  live = false;
  /** Whether the frame lay far under the floor. */
  fell = false;
  /** Live frames since the stream began or restarted, up to 100 s. */
  liveFrames: i32 = 0;
}

export class Signals {
  /** The frame follows no other: it is the stream's first, or the first after a flush. */
  opening = true;
  /** The frames that passed unheard just before this one, while muted. */
  unheardFrames: i32 = 0;
  /** Some or all of the frame is the audio before it, backwards, as the run has ended. */
  mirrored = false;
  /** The frame lies past the end of the audio. Its signals are the last real ones, and only decisions move on. */
  held = false;
  /** The frame ends a step. */
  stepped = false;

  // capture/
  /** The device has played something so lately that it may still be heard. */
  playing = false;
  /** The age of the last frame that it played, if it has just fallen silent, and otherwise UNLIMITED_FRAMES. */
  playedAge: i32 = UNLIMITED_FRAMES;
  /** The microphone in use and the reference, without their DC, at the input's rate. The echo canceller replaces both. */
  input: Float32Array | null = null;
  referenceInput: Float32Array | null = null;
  /** The same at 16 kHz, but for a reference that comes at 8 kHz; and at 8 kHz. */
  wide: Float32Array | null = null;
  referenceWide: Float32Array | null = null;
  narrow: Float32Array | null = null;
  referenceNarrow: Float32Array | null = null;
  /** Two microphones work and differ. */
  paired = false;
  /** The FAULT bits that hold now. */
  faults: i32 = 0;
  /** The input is one unvarying wave; or it was, until this frame. */
  tone = false;
  toneEnded = false;

  // enhance/
  /** Of the frame TALKER_DELAY_FRAMES ago: whether it was heard, and the logits that someone spoke beside it. */
  echoing = false;
  talkerLogit: f32 = 0;
  talkerSureLogit: f32 = 0;
  /** There is a pair, and the features are to hear what it adds. */
  sided = false;
  /** `narrow`, after cancellation if `sided`. */
  cleaned: Float32Array | null = null;
  /** Martínez's D, and what else the canceller measured. */
  removedDb: f32 = 0;
  cancellation: Cancellation | null = null;
  nearTalker: NearTalker | null = null;

  // features/
  /** `cleaned` after Weaver's filter, in units of 1/WEIGHTED_ONE, with its mean square and that energy's floor. */
  weighted: Int32Array | null = null;
  energyDb: f32 = 0;
  floor: FloorReading | null = null;
  /** The mean size of the steps between samples of `wide`, which follows fricatives. */
  slopeDb: f32 = 0;
  /** The frame ends a step that is to be analysed: all are, but in steady background. */
  due = false;
  /** Steps were passed over since the last that was due. */
  rested = false;
  /** The powers of the newest column of Zhang's spectrogram. */
  column: Float32Array | null = null;
  /** The last two steps of `input` and `referenceInput`, as `fft` writes their bins; and whether they are new. */
  transformed = false;
  spectrum: Int32Array | null = null;
  referenceSpectrum: Int32Array | null = null;
  /** Of the two spectra, strip by strip. */
  covariances: Float32Array | null = null;
  pairCues: Float32Array | null = null;
  /** The mix of the two spectra in which a talker is best heard, the beam, for a BeamMeter. Null if that is `spectrum` alone. */
  beamWeights: Int16Array | null = null;
  /** Of each of its bands: the power, and the sum of the bins' levels, which a few strong lines hardly move. */
  bandPowers: Float32Array | null = null;
  bandLevelSums: Int32Array | null = null;
  /** Weaver's, in bits. */
  entropy: f32 = 0;
  /** The output of Li's filter, and the energies in its window. */
  edge: f32 = 0;
  edgeEnergiesDb: Float32Array | null = null;

  // detect/
  /** Of the frame that is as old as the method's delay. */
  verdict: i32 = VERDICT_QUIET;
  score: f32 = 0;
  /** The method has heard something, and asks not to rest. */
  attentive = false;
  /** Of the frame that is as old as the harmonic method's delay. */
  pitchHz: f32 = 0;

  // output/
  /** In a step: the bins that each stage takes its part out of, which uses them up; and the reference's. */
  outputBins: Int32Array | null = null;
  outputReferenceBins: Int32Array | null = null;
  /** Whether any has, what they took, and the share that they leave of what lies above the bins. */
  reduced = false;
  removedBins: Int32Array | null = null;
  highGain: f32 = 1;
  /** The finished frame of audio, at the input's rate, and where in that array it begins. */
  output: Int16Array | null = null;
  outputAt: i32 = 0;
}
