/** Euclidean measures of short lists of any length. */

export function lengthOf(a: readonly number[]): number {
  return Math.hypot(...a);
}

export function gapBetween(a: readonly number[], b: readonly number[]): number {
  return lengthOf(a.map((value, i) => value - b[i]));
}

/** The largest absolute value. */
export function peakOf(values: readonly number[]): number {
  return values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}
