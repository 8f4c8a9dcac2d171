/** Finite rotations: vectors of three numbers from `at`, and 3×3 matrices by rows. */

export function lengthAt(v: Float64Array, at: number): number {
  return Math.sqrt(v[at] * v[at] + v[at + 1] * v[at + 1] + v[at + 2] * v[at + 2]);
}

/** out = I + a spin(w) + b spin(w)², where spin(w) v = w × v. */
export function spinPolynomial(
  w: Float64Array,
  at: number,
  a: number,
  b: number,
  out: Float64Array,
): Float64Array {
  const x = w[at];
  const y = w[at + 1];
  const z = w[at + 2];
  out[0] = 1 - b * (y * y + z * z);
  out[1] = b * x * y - a * z;
  out[2] = b * x * z + a * y;
  out[3] = b * x * y + a * z;
  out[4] = 1 - b * (x * x + z * z);
  out[5] = b * y * z - a * x;
  out[6] = b * x * z - a * y;
  out[7] = b * y * z + a * x;
  out[8] = 1 - b * (x * x + y * y);
  return out;
}

function sinc(t: number): number {
  return t === 0 ? 1 : Math.sin(t) / t;
}

export function exponential(w: Float64Array, at: number, out: Float64Array): Float64Array {
  const t = lengthAt(w, at);
  return spinPolynomial(w, at, sinc(t), sinc(t / 2) ** 2 / 2, out);
}

/** For angles well below half a turn. */
export function logarithm(R: Float64Array, out: Float64Array, at: number): void {
  out[at] = (R[7] - R[5]) / 2;
  out[at + 1] = (R[2] - R[6]) / 2;
  out[at + 2] = (R[3] - R[1]) / 2;
  const sine = lengthAt(out, at);
  const factor = sine === 0 ? 1 : Math.atan2(sine, (R[0] + R[4] + R[8] - 1) / 2) / sine;
  for (let i = at; i < at + 3; i++) out[i] *= factor;
}

/** Below this angle the closed forms lose more digits than their series. */
const smallAngle = 0.05;

/** The matrix that turns a change of w into the spin of exp(w). */
export function spinJacobian(w: Float64Array, at: number, out: Float64Array): Float64Array {
  const t = lengthAt(w, at);
  const b = t < smallAngle ? 1 / 6 - (t * t) / 120 : (1 - sinc(t)) / (t * t);
  return spinPolynomial(w, at, sinc(t / 2) ** 2 / 2, b, out);
}

/** The inverse of that matrix is I − spin(w)/2 + η spin(w)². */
export function eta(t: number): number {
  return t < smallAngle ? 1 / 12 + (t * t) / 720 : (1 - t / 2 / Math.tan(t / 2)) / (t * t);
}

/** η′(t) / t */
export function etaSlope(t: number): number {
  if (t < smallAngle) return 1 / 360 + (t * t) / 7560;
  return (t * t + 4 * Math.cos(t) + t * Math.sin(t) - 4) / (2 * t * t * Math.sin(t / 2)) ** 2;
}

/** v ← A v */
export function turn(A: Float64Array, v: Float64Array, at: number): void {
  const x = v[at];
  const y = v[at + 1];
  const z = v[at + 2];
  v[at] = A[0] * x + A[1] * y + A[2] * z;
  v[at + 1] = A[3] * x + A[4] * y + A[5] * z;
  v[at + 2] = A[6] * x + A[7] * y + A[8] * z;
}

/** v ← Aᵀ v, for components that lie `stride` apart, as in a column of a matrix. */
export function turnBack(A: Float64Array, v: Float64Array, at: number, stride: number): void {
  const x = v[at];
  const y = v[at + stride];
  const z = v[at + 2 * stride];
  v[at] = A[0] * x + A[3] * y + A[6] * z;
  v[at + stride] = A[1] * x + A[4] * y + A[7] * z;
  v[at + 2 * stride] = A[2] * x + A[5] * y + A[8] * z;
}

/** out += factor a × b, where the components of `out` lie `stride` apart. */
export function addCross(
  a: Float64Array,
  i: number,
  b: Float64Array,
  j: number,
  factor: number,
  out: Float64Array,
  at: number,
  stride: number = 1,
): void {
  out[at] += factor * (a[i + 1] * b[j + 2] - a[i + 2] * b[j + 1]);
  out[at + stride] += factor * (a[i + 2] * b[j] - a[i] * b[j + 2]);
  out[at + 2 * stride] += factor * (a[i] * b[j + 1] - a[i + 1] * b[j]);
}
