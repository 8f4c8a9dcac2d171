/** A = L Lᵀ for a small positive definite matrix. Four sums run at once, which is what makes it quick. */
export class SmallCholesky {
  /** By rows. `factorize` reads the lower triangle, and leaves L there with its diagonal inverted. */
  readonly matrix: Float64Array;
  private readonly six: Float64Array = new Float64Array(6);

  constructor(private readonly n: number) {
    // Three spare rows let the last ones go in fours too.
    this.matrix = new Float64Array((n + 3) * n);
  }

  factorize(): void {
    const { matrix: A, n } = this;
    for (let j = 0; j < n; j++) {
      const row = j * n;
      let pivot = A[row + j];
      for (let k = row; k < row + j; k++) pivot -= A[k] * A[k];
      const inverse = (A[row + j] = 1 / Math.sqrt(pivot));
      for (let a = row + n; a < n * n; a += 4 * n) {
        const b = a + n;
        const c = b + n;
        const d = c + n;
        let s0 = A[a + j];
        let s1 = A[b + j];
        let s2 = A[c + j];
        let s3 = A[d + j];
        for (let k = 0; k < j; k++) {
          const l = A[row + k];
          s0 -= l * A[a + k];
          s1 -= l * A[b + k];
          s2 -= l * A[c + k];
          s3 -= l * A[d + k];
        }
        A[a + j] = s0 * inverse;
        A[b + j] = s1 * inverse;
        A[c + j] = s2 * inverse;
        A[d + j] = s3 * inverse;
      }
    }
  }

  /** Multiplies two vectors by L⁻¹. Both are zero before the entry `first`. */
  forwardPair(x: Float64Array, y: Float64Array, first: number): void {
    const { matrix: A, n } = this;
    for (let i = first, row = first * n; i < n; i++, row += n) {
      let s = x[i];
      let t = y[i];
      for (let k = first; k < i; k++) {
        const l = A[row + k];
        s -= l * x[k];
        t -= l * y[k];
      }
      x[i] = s * A[row + i];
      y[i] = t * A[row + i];
    }
  }

  /** Multiplies a matrix of six columns, by rows, by L⁻¹. */
  forwardSix(B: Float64Array): void {
    const { matrix: A, n, six } = this;
    for (let i = 0; i < n; i++) {
      timesSix(A, i * n, B, 0, i, six);
      for (let j = 0; j < 6; j++) B[6 * i + j] = (B[6 * i + j] - six[j]) * A[i * n + i];
    }
  }

  solve(x: Float64Array): void {
    const { matrix: A, n } = this;
    for (let i = 0, row = 0; i < n; i++, row += n) {
      let value = x[i];
      for (let k = 0; k < i; k++) value -= A[row + k] * x[k];
      x[i] = value * A[row + i];
    }
    this.backward(x);
  }

  /** Multiplies a vector by L⁻ᵀ. */
  backward(x: Float64Array): void {
    const { matrix: A, n } = this;
    for (let i = n - 1; i >= 0; i--) {
      let value = x[i];
      for (let k = n - 1, at = k * n + i; k > i; k--, at -= n) value -= A[at] * x[k];
      x[i] = value * A[i * n + i];
    }
  }
}

/** out = Σ x[offset + k] B[k], over the rows `first` ≤ k < `end` of a matrix of six columns. */
export function timesSix(
  x: Float64Array,
  offset: number,
  B: Float64Array,
  first: number,
  end: number,
  out: Float64Array,
): void {
  let s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, s5 = 0; // prettier-ignore
  for (let k = first, at = 6 * first; k < end; k++, at += 6) {
    const factor = x[offset + k];
    s0 += factor * B[at];
    s1 += factor * B[at + 1];
    s2 += factor * B[at + 2];
    s3 += factor * B[at + 3];
    s4 += factor * B[at + 4];
    s5 += factor * B[at + 5];
  }
  out[0] = s0;
  out[1] = s1;
  out[2] = s2;
  out[3] = s3;
  out[4] = s4;
  out[5] = s5;
}
