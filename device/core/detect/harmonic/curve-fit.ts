// Step 5 (section 5): one polynomial f is fitted to all lines of a structure at once, so that
// Σ (N·f(x) − y)² over every dot y of every line of order N is least (equation 3).
//
// Departure: the normal equations (6 and 7) lose all their digits in single precision. The same polynomial is
// built here from Forsythe's polynomials, which are orthogonal under the weight Σ N² of each frame.
import { type f32, type i32, quotient } from "../../intrinsics.ts";
import { SUB_IMAGE_FRAMES } from "./sub-image.ts";

/** The paper's Q: 3, and 2 more for every 10 frames, but never enough to pass through every frame. */
export function degreeFor(frames: i32): i32 {
  return Math.max(0, Math.min(3 + 2 * quotient(frames, 10), frames - 2));
}

export class CurveFit {
  /** The fitted F0 in each frame of the structure. */
  readonly hz = new Float32Array(SUB_IMAGE_FRAMES);
  private readonly basis = new Float32Array(SUB_IMAGE_FRAMES);
  private readonly basisBefore = new Float32Array(SUB_IMAGE_FRAMES);

  /** Takes Σ N², which must be positive, and Σ N·y for each frame from `first` to `last`. */
  fit(orderSquares: Float32Array, orderHz: Float32Array, first: i32, last: i32): void {
    const hz = this.hz;
    const basis = this.basis;
    const basisBefore = this.basisBefore;
    hz.fill(0, first, last + 1);
    basis.fill(1, first, last + 1);
    basisBefore.fill(0, first, last + 1);
    // On −2…2 the polynomials keep about the same size at every degree.
    const middle = 0.5 * (first + last);
    const scale = 4 / (last - first + 1);
    const degree = degreeFor(last - first + 1);
    let normBefore: f32 = 1;
    for (let q = 0; q <= degree; q++) {
      let norm: f32 = 0;
      let moment: f32 = 0;
      let projection: f32 = 0;
      for (let x = first; x <= last; x++) {
        const weighted = orderSquares[x] * basis[x] * basis[x];
        norm += weighted;
        moment += weighted * (x - middle) * scale;
        projection += basis[x] * (orderHz[x] - orderSquares[x] * hz[x]);
      }
      const coefficient = projection / norm;
      const alpha = moment / norm;
      const beta = norm / normBefore;
      normBefore = norm;
      for (let x = first; x <= last; x++) {
        const value = basis[x];
        hz[x] += coefficient * value;
        basis[x] = ((x - middle) * scale - alpha) * value - beta * basisBefore[x];
        basisBefore[x] = value;
      }
    }
  }
}
