/** A function of one variable. Evaluating it also sets `slope`, so that the two share their work. */
export interface ScalarFunction {
  evaluate(x: number): number;
  readonly slope: number;
}

/**
 * The root in (0, upper] of a function that is positive at 0 and not at `upper`: Newton's method
 * kept inside a bracket. The slope at 0 may be infinite, and the root many orders of magnitude
 * below `upper`, as with power laws. The last evaluation is at the root. NaN if none is found.
 */
export function findPositiveRoot(f: ScalarFunction, upper: number, tolerance: number): number {
  let low = 0;
  let high = upper;
  let x = upper;
  for (let iteration = 0; iteration < 300; iteration++) {
    const value = f.evaluate(x);
    if (Math.abs(value) <= tolerance) return x;
    if (value > 0) low = x;
    else high = x;
    if (high - low <= 4e-16 * high || high < 1e-280) return x;
    x -= value / f.slope;
    if (!(x > low && x < high)) x = low > 0 ? Math.sqrt(low) * Math.sqrt(high) : high / 100;
  }
  return NaN;
}
