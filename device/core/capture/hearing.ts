import type { f32, i32 } from "../intrinsics.ts";

/** Hiss, hum and static never stray this far from their usual spread. Sound does. */
const MOVE_RATIO = 2;
const USUAL_RATE = 0.05;
/** Spreads under this are rounding. */
const LEAST_RANGE = 4;
/** A channel counts as lively for a syllable's length after it has moved. */
const LIVELY_FRAMES = 30;

/** 26 dB: more than any talker gains from being nearer one microphone of a pair. */
const DROWNING_RATIO = 20;
/** A knock peaks within this many frames, and then dies away faster than the envelope does. */
const ATTACK_FRAMES = 2;
const ENVELOPE_DECAY = 0.95;
/** In frames of missed sound: about two syllables condemn a channel, and one that has moved is allowed more. */
const DEAF_DOUBT = 10;
const TRUSTED_DOUBT = -30;
const DOUBT_FADE_PER_FRAME = 0.005;

/** No microphone's own hiss has this spread. */
const STATIC_RANGE = 1000;
/** The power of steps over the squared spread: 0.07 for white noise, and far less for a room or a vowel. */
const WHITE_STEP_SHARE = 0.03;
/** 18 dB: two working microphones never differ so much in a steady noise. */
const STATIC_RATIO = 8;
const STATIC_FRAMES = 10;
const MAX_STATIC_FRAMES = 50;

/**
 * Whether a channel hears the room. Where two channels differ far more than two microphones can, one of them
 * does not, and it is the one that stays level: under a sound that it misses, or over the other as static.
 * Whatever was held against a channel lapses as soon as its level moves.
 */
export class Hearing {
  /** The channel is not to be listened to. */
  deaf = false;
  /** The other channel has shown that it hears, so this one can be named. */
  proven = false;
  private range: f32 = 0;
  private usualRange: f32 = 0;
  private envelope: f32 = 0;
  private rose = false;
  private white = false;
  /** The sound is being kept up, and is neither wind nor the tail of a blow. */
  private sustained = false;
  private stillFrames: i32 = LIVELY_FRAMES;
  private drownedFrames: i32 = 0;
  private doubt: f32 = 0;
  private staticFrames: i32 = 0;
  private otherRose = false;

  /** Takes the spread of a frame's samples, the mean square of the steps between them, and whether it is rumble. */
  measure(range: i32, stepPower: f32, rumble: boolean): void {
    const spread: f32 = Math.max(range, LEAST_RANGE);
    if (this.usualRange === 0) this.usualRange = spread;
    this.range = spread;
    this.white = spread >= STATIC_RANGE && stepPower > WHITE_STEP_SHARE * spread * spread;
    this.sustained = !rumble && spread >= ENVELOPE_DECAY * this.envelope;
    this.envelope = Math.max(spread, ENVELOPE_DECAY * this.envelope);
    this.rose = spread > MOVE_RATIO * this.usualRange;
    const moved = this.rose || MOVE_RATIO * spread < this.usualRange;
    this.stillFrames = moved ? 0 : Math.min(this.stillFrames + 1, LIVELY_FRAMES);
    this.usualRange += USUAL_RATE * (spread - this.usualRange);
  }

  /** Call it once both channels are measured. */
  judge(other: Hearing): void {
    if (this.stillFrames === 0) {
      this.doubt = TRUSTED_DOUBT;
      this.staticFrames = 0;
    }
    this.weighMissedSound(other);
    this.weighStatic(other);
    const isStatic = this.staticFrames >= STATIC_FRAMES;
    this.otherRose = isStatic && (this.otherRose || other.rose);
    // A microphone that is uncovered rises too, but stays up.
    const belied = this.otherRose && (this.proven || this.range >= STATIC_RATIO * other.range);
    this.proven = belied || this.doubt >= DEAF_DOUBT;
    this.deaf = isStatic || this.proven;
  }

  private weighMissedSound(other: Hearing): void {
    if (this.doubt >= DEAF_DOUBT) return;
    const drowned = other.range >= DROWNING_RATIO * this.range;
    this.drownedFrames = drowned ? Math.min(this.drownedFrames + 1, ATTACK_FRAMES + 1) : 0;
    const sound = other.sustained && !other.white && other.stillFrames < LIVELY_FRAMES;
    if (sound && this.drownedFrames > ATTACK_FRAMES) this.doubt += 1;
    else if (this.doubt > 0) this.doubt -= DOUBT_FADE_PER_FRAME;
  }

  private weighStatic(other: Hearing): void {
    const alike = this.range < MOVE_RATIO * other.range && other.range < MOVE_RATIO * this.range;
    if (this.white && !other.deaf && this.range >= STATIC_RATIO * other.range) {
      this.staticFrames = Math.min(this.staticFrames + 1, MAX_STATIC_FRAMES);
    } else if (this.staticFrames < STATIC_FRAMES || (alike && other.stillFrames === LIVELY_FRAMES)) {
      this.staticFrames = Math.max(this.staticFrames - 1, 0);
    }
  }
}
