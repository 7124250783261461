// What the echo suppressor's network hears, and what its outputs mean. Training reads these constants, and a change to
// any of this, or to the filter before it, needs new weights.
import { clamp, powerToDb } from "../../dsp/math.ts";
import { bandPower } from "../../dsp/short-time.ts";
import type { f32, i32 } from "../../intrinsics.ts";
import { asInput, dbAsInput } from "../../nn/scale.ts";
import { OUT_GUIDE_WEIGHTS } from "../../nn/band-gains.ts";
import { BandLevels, FIRST_VOICE_BAND } from "../../dsp/band-levels.ts";
import { GAIN_BANDS, GAIN_EDGES, leastPower, sumOf } from "../../dsp/bands.ts";
import type { PlaybackHistory } from "./history.ts";
import { likeness } from "./likeness.ts";
import type { EchoPath } from "./path.ts";

export const ECHO_GUIDES = 2;
/** The logits that someone in the room speaks, that this is sure enough to open an utterance, and that echo is heard. */
export const OUT_TALKER = OUT_GUIDE_WEIGHTS + ECHO_GUIDES;
export const OUT_TALKER_SURE = OUT_TALKER + 2;
export const OUT_ECHOING = OUT_TALKER + 3;
/** They are about the frame this much older than the one that comes out of the canceller. */
export const TALKER_DELAY_FRAMES = 9;

/** Most cues are for two bands at a time, and some for four. */
const PAIRS = GAIN_BANDS >> 1;
const QUARTETS = GAIN_BANDS >> 2;
/** The two guides: what is left in each band over the estimate of the echo, and over its floor. */
const AT_OVER_ESTIMATE = 0;
const AT_OVER_FLOOR = GAIN_BANDS;
/** Over what such playback has lately left. */
const AT_OVER_USUAL = 2 * GAIN_BANDS;
const AT_CANCELLED = AT_OVER_USUAL + PAIRS;
const AT_OVER_DOUBT = AT_CANCELLED + PAIRS;
/** Over all that was played within the longest delay, which is all that is known until the delay is. */
const AT_OVER_RECENT = AT_OVER_DOUBT + QUARTETS;
const AT_SHAPE = AT_OVER_RECENT + QUARTETS;
/** How like the playback's its harmonics are, in parts of 1,100 Hz from 200 Hz on. */
const AT_LIKENESS = AT_SHAPE + QUARTETS;
const LIKENESS_PARTS = 2;
const LIKENESS_FIRST_BIN = 8;
const LIKENESS_BINS = 44;
const AT_WHOLE = AT_LIKENESS + LIKENESS_PARTS;
export const ECHO_CUE_COUNT = AT_WHOLE + 9;

/** No ratio beyond this says more. */
const LARGEST_RATIO_DB = 36;
/** The playback's power is drawn out as a room would draw it out, and as far as the longest delay. */
const ROOM_DECAY = 0.6;
const RECENT_DECAY = 0.82;
/** A loudspeaker's distortion spreads this share of all its sound to each band. */
const SPREAD_SHARE = 0.0003;
/** The usual leak is a low quantile, which a talker hardly moves. It is learnt where the playback is near its peak. */
const USUAL_RISE_DB = 0.12;
const USUAL_FALL_DB = 0.5;
const FIRST_USUAL_DB = -15;
const LOUD_SHARE = 0.03;
const LOUDEST_DECAY = 0.99;
const FULL_SCALE_DB = 170;
/** What is counted of the steps of playback since the filter last began anew. */
const SETTLING_STEPS = 100;
/** And of those since the playback was last silent, after which its delay may be another. */
const FRESH_STEPS = 50;
const FRESHENING_STEPS = 5;
const SILENT_PLAYBACK_DB = 88;

function ratioAsInput(over: f32, under: f32): i32 {
  return dbAsInput(0.7 * clamp(powerToDb(over / under), -LARGEST_RATIO_DB, LARGEST_RATIO_DB));
}

export class EchoCues {
  /** Of what is left after the filter. */
  readonly levels = new BandLevels();
  private readonly heard = new Float32Array(PAIRS);
  private readonly doubts = new Float32Array(QUARTETS);
  private readonly played = new Float32Array(PAIRS);
  private readonly loudest = new Float32Array(PAIRS);
  private readonly usualDb = new Float32Array(PAIRS);
  private readonly recent = new Float32Array(QUARTETS);
  private coherence: f32 = 0;
  private settledSteps: i32 = 0;
  private soundSteps: i32 = 0;

  /** The filter has begun anew. What playback left while it was not heard says nothing of what it will leave now. */
  unsettle(): void {
    this.settledSteps = 0;
    for (let pair = 0; pair < PAIRS; pair++)
      this.usualDb[pair] = Math.max(this.usualDb[pair], FIRST_USUAL_DB);
  }

  /** Begins a step with a spectrum of the playback: what is being played now if that was analysed, or else the delayed one. */
  pushPlayed(bins: Int32Array): void {
    for (let i = 0; i < QUARTETS; i++) {
      const power = leastPower(4 * i) + bandPower(bins, GAIN_EDGES[4 * i], GAIN_EDGES[4 * i + 4]);
      this.recent[i] = Math.max(power, RECENT_DECAY * this.recent[i]);
    }
    this.heard.fill(0, 0, PAIRS);
    this.doubts.fill(0, 0, QUARTETS);
    this.coherence = 0;
  }

  /** Takes the band that the filter has just cancelled. */
  pushBand(band: i32, path: EchoPath, inputs: Int16Array): void {
    this.levels.powers[band] = path.left;
    this.heard[band >> 1] += path.heard;
    this.doubts[band >> 2] += path.doubt + 1;
    this.coherence += path.coherence;
    inputs[AT_OVER_ESTIMATE + band] = ratioAsInput(path.left, path.estimated);
  }

  /** Takes all that the filter has left. */
  pushLeft(bins: Int32Array, history: PlaybackHistory, inputs: Int16Array): void {
    for (let part = 0; part < LIKENESS_PARTS; part++) {
      const from = LIKENESS_FIRST_BIN + part * LIKENESS_BINS;
      inputs[AT_LIKENESS + part] = asInput(2 * likeness(bins, history, from, from + LIKENESS_BINS));
    }
  }

  /** Ends the step. */
  describe(history: PlaybackHistory, found: boolean, searching: boolean, inputs: Int16Array): void {
    const levels = this.levels;
    const left = levels.powers;
    levels.update();
    for (let band = 0; band < GAIN_BANDS; band++)
      inputs[AT_OVER_FLOOR + band] = ratioAsInput(left[band], 4 * levels.floor.floors[band]);
    const played = sumOf(history.powers, FIRST_VOICE_BAND, GAIN_BANDS - FIRST_VOICE_BAND);
    let loudPairs = 0;
    for (let pair = 0; pair < PAIRS; pair++) {
      const power = sumOf(left, 2 * pair, 2);
      const own = sumOf(history.powers, 2 * pair, 2) + SPREAD_SHARE * played;
      this.played[pair] = Math.max(own, ROOM_DECAY * this.played[pair]);
      this.loudest[pair] = Math.max(own, LOUDEST_DECAY * this.loudest[pair]);
      const overDb = powerToDb(power / this.played[pair]) - this.usualDb[pair];
      if (own > LOUD_SHARE * this.loudest[pair] && own > 1000 * leastPower(2 * pair)) {
        this.usualDb[pair] +=
          clamp(0.25 * overDb, -USUAL_FALL_DB, USUAL_RISE_DB) * (this.settledSteps < SETTLING_STEPS ? 3 : 1);
        loudPairs++;
      }
      inputs[AT_OVER_USUAL + pair] = dbAsInput(0.7 * clamp(overDb, -LARGEST_RATIO_DB, LARGEST_RATIO_DB));
      inputs[AT_CANCELLED + pair] = ratioAsInput(this.heard[pair], power);
    }
    if (loudPairs > PAIRS >> 2) this.settledSteps = Math.min(this.settledSteps + 1, SETTLING_STEPS);
    for (let i = 0; i < QUARTETS; i++) {
      const power = sumOf(left, 4 * i, 4);
      inputs[AT_OVER_DOUBT + i] = ratioAsInput(power, 10 * this.doubts[i]);
      inputs[AT_OVER_RECENT + i] = dbAsInput(0.4 * powerToDb(power / this.recent[i]) + 4);
      inputs[AT_SHAPE + i] = dbAsInput(0.7 * (powerToDb(power) - levels.peakDb) + 14);
    }
    const playedDb = powerToDb(played);
    this.soundSteps =
      playedDb < SILENT_PLAYBACK_DB
        ? Math.max(this.soundSteps - FRESHENING_STEPS, 0)
        : Math.min(this.soundSteps + 1, FRESH_STEPS);
    inputs[AT_WHOLE] = asInput((found ? 1 : 0) - (searching ? 1 : 0));
    inputs[AT_WHOLE + 1] = asInput(2 - this.settledSteps * (2 / SETTLING_STEPS));
    inputs[AT_WHOLE + 2] = asInput(this.coherence * (5 / GAIN_BANDS));
    inputs[AT_WHOLE + 3] = dbAsInput(levels.riseDb);
    inputs[AT_WHOLE + 4] = dbAsInput(levels.levelDb - levels.floorDb);
    inputs[AT_WHOLE + 5] = dbAsInput(0.4 * (powerToDb(sumOf(this.heard, 0, PAIRS)) - FULL_SCALE_DB) + 14);
    inputs[AT_WHOLE + 6] = dbAsInput(0.3 * (playedDb - FULL_SCALE_DB) + 10);
    inputs[AT_WHOLE + 7] = dbAsInput(0.3 * (powerToDb(sumOf(this.recent, 0, QUARTETS)) - FULL_SCALE_DB) + 10);
    inputs[AT_WHOLE + 8] = asInput(2 - this.soundSteps * (2 / FRESH_STEPS));
  }
}
