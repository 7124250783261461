import { type i32, quotient } from "../intrinsics.ts";
import { cosTurns } from "./math.ts";

/** The discrete Fourier transform of real samples, through a complex transform of half the size. */
export class RealFft {
  private readonly size: i32;
  /** One turn of a cosine in `size` steps. A quarter turn on, it is minus the sine. */
  private readonly cosine: Float32Array;
  private readonly bitReversed: Int16Array;

  /** `size` is a power of two, 8 or more. */
  constructor(size: i32) {
    const half = size >> 1;
    this.size = size;
    this.cosine = new Float32Array(size);
    this.bitReversed = new Int16Array(half);
    for (let i = 0; i < size; i++) this.cosine[i] = cosTurns(i / size);
    for (let i = 1; i < half; i++) this.bitReversed[i] = (this.bitReversed[i >> 1] + (i & 1) * half) >> 1;
  }

  /** Writes bins 0 to size/2 − 1, unscaled. The bin at half the sample rate is left out. */
  transform(input: Float32Array, re: Float32Array, im: Float32Array): void {
    const half = this.size >> 1;
    const order = this.bitReversed;
    for (let i = 0; i < half; i += 2) {
      const a = order[i];
      const aRe = input[2 * a];
      const aIm = input[2 * a + 1];
      const bRe = input[2 * a + half];
      const bIm = input[2 * a + half + 1];
      re[i] = aRe + bRe;
      im[i] = aIm + bIm;
      re[i + 1] = aRe - bRe;
      im[i + 1] = aIm - bIm;
    }
    let span = 2;
    for (; 4 * span <= half; span *= 4) this.mergeFour(re, im, span);
    if (span < half) this.mergeTwo(re, im, span);
    this.separate(re, im);
  }

  /** Joins each four neighbouring transforms of `span` points into one. */
  private mergeFour(re: Float32Array, im: Float32Array, span: i32): void {
    const cosine = this.cosine;
    const half = this.size >> 1;
    const quarter = this.size >> 2;
    const stride = quotient(quarter, span);
    for (let k = 0; k < span; k++) {
      const angle = k * stride;
      const w1Re = cosine[angle];
      const w1Im = cosine[angle + quarter];
      const w2Re = cosine[2 * angle];
      const w2Im = cosine[2 * angle + quarter];
      const w3Re = cosine[3 * angle];
      const w3Im = cosine[3 * angle + quarter];
      for (let a = k; a < half; a += 4 * span) {
        const bRe = re[a + span] * w2Re - im[a + span] * w2Im;
        const bIm = re[a + span] * w2Im + im[a + span] * w2Re;
        const cRe = re[a + 2 * span] * w1Re - im[a + 2 * span] * w1Im;
        const cIm = re[a + 2 * span] * w1Im + im[a + 2 * span] * w1Re;
        const dRe = re[a + 3 * span] * w3Re - im[a + 3 * span] * w3Im;
        const dIm = re[a + 3 * span] * w3Im + im[a + 3 * span] * w3Re;
        const evenRe = re[a] + bRe;
        const evenIm = im[a] + bIm;
        const oddRe = re[a] - bRe;
        const oddIm = im[a] - bIm;
        re[a] = evenRe + (cRe + dRe);
        im[a] = evenIm + (cIm + dIm);
        re[a + span] = oddRe + (cIm - dIm);
        im[a + span] = oddIm - (cRe - dRe);
        re[a + 2 * span] = evenRe - (cRe + dRe);
        im[a + 2 * span] = evenIm - (cIm + dIm);
        re[a + 3 * span] = oddRe - (cIm - dIm);
        im[a + 3 * span] = oddIm + (cRe - dRe);
      }
    }
  }

  /** Joins the last two transforms. */
  private mergeTwo(re: Float32Array, im: Float32Array, span: i32): void {
    const quarter = this.size >> 2;
    for (let k = 0; k < span; k++) {
      const wRe = this.cosine[2 * k];
      const wIm = this.cosine[2 * k + quarter];
      const bRe = re[k + span] * wRe - im[k + span] * wIm;
      const bIm = re[k + span] * wIm + im[k + span] * wRe;
      re[k + span] = re[k] - bRe;
      im[k + span] = im[k] - bIm;
      re[k] += bRe;
      im[k] += bIm;
    }
  }

  /** Even samples went in as real parts and odd ones as imaginary parts: parts them and recombines. */
  private separate(re: Float32Array, im: Float32Array): void {
    const cosine = this.cosine;
    const half = this.size >> 1;
    const quarter = this.size >> 2;
    re[0] += im[0];
    im[0] = 0;
    for (let k = 1; k <= quarter; k++) {
      const evenRe = 0.5 * (re[k] + re[half - k]);
      const evenIm = 0.5 * (im[k] - im[half - k]);
      const oddRe = 0.5 * (im[k] + im[half - k]);
      const oddIm = 0.5 * (re[half - k] - re[k]);
      const turnedRe = oddRe * cosine[k] - oddIm * cosine[k + quarter];
      const turnedIm = oddRe * cosine[k + quarter] + oddIm * cosine[k];
      re[k] = evenRe + turnedRe;
      im[k] = evenIm + turnedIm;
      re[half - k] = evenRe - turnedRe;
      im[half - k] = turnedIm - evenIm;
    }
  }
}
