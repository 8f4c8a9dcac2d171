/**
 * Jacobi's method for a symmetric 3×3 matrix, which is left with its eigenvalues on the diagonal.
 * The rows of `frame` receive the eigenvectors.
 */
export function diagonalize(a: Float64Array, frame: Float64Array): void {
  for (let i = 0; i < 9; i++) frame[i] = +(i % 4 === 0);
  const negligible = 1e-17 * (Math.abs(a[0]) + Math.abs(a[4]) + Math.abs(a[8]));
  for (let turn = 0, idle = 0; turn < 60 && idle < 3; turn++) {
    const p = turn % 3;
    const q = (p + 1) % 3;
    const r = (p + 2) % 3;
    const off = a[3 * p + q];
    idle = Math.abs(off) > negligible ? 0 : idle + 1;
    if (idle > 0) continue;
    const theta = (a[4 * q] - a[4 * p]) / (2 * off);
    const t = (theta < 0 ? -1 : 1) / (Math.abs(theta) + Math.sqrt(theta * theta + 1));
    const c = 1 / Math.sqrt(t * t + 1);
    const s = t * c;
    a[4 * p] -= t * off;
    a[4 * q] += t * off;
    a[3 * p + q] = a[3 * q + p] = 0;
    const rp = a[3 * r + p];
    a[3 * r + p] = a[3 * p + r] = c * rp - s * a[3 * r + q];
    a[3 * r + q] = a[3 * q + r] = s * rp + c * a[3 * r + q];
    for (let k = 0; k < 3; k++) {
      const held = frame[3 * p + k];
      frame[3 * p + k] = c * held - s * frame[3 * q + k];
      frame[3 * q + k] = s * held + c * frame[3 * q + k];
    }
  }
}
