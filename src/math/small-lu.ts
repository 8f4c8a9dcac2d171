/** LU without pivoting, which suits a positive definite matrix with scaled rows or columns. */
export class SmallLu {
  /** By rows. `factorize` overwrites it. */
  readonly matrix: Float64Array;

  constructor(private readonly n: number) {
    this.matrix = new Float64Array(n * n);
  }

  factorize(): void {
    const { matrix: A, n } = this;
    for (let k = 0; k < n; k++) {
      const inverse = (A[k * n + k] = 1 / A[k * n + k]);
      for (let i = k + 1; i < n; i++) {
        const factor = (A[i * n + k] *= inverse);
        if (factor !== 0) for (let j = k + 1; j < n; j++) A[i * n + j] -= factor * A[k * n + j];
      }
    }
  }

  solve(x: Float64Array): void {
    const { matrix: A, n } = this;
    for (let i = 1; i < n; i++) {
      let value = x[i];
      for (let j = 0; j < i; j++) value -= A[i * n + j] * x[j];
      x[i] = value;
    }
    for (let i = n - 1; i >= 0; i--) {
      let value = x[i];
      for (let j = i + 1; j < n; j++) value -= A[i * n + j] * x[j];
      x[i] = value * A[i * n + i];
    }
  }
}
