/**
 * The search for the root in (0, upper] of a function that is positive at 0 and not at `upper`:
 * Newton's method kept inside a bracket. The slope at 0 may be infinite, and the root many orders
 * of magnitude below `upper`, as with power laws.
 *
 *     root.start();
 *     do { root.value = f(root.x); root.slope = df(root.x); } while (root.next());
 *
 * The caller owns the loop, and numbers pass through fields, here as in the parts of laws: V8
 * allocates for each number that goes into or out of a function which it has not inlined.
 */
export class RootSearch {
  /** Where to evaluate next; a caller may put a better first guess here. At the end, the root. */
  x: number = NaN;
  /** The last change of `x`. It is below 1e-8 x, so that what depends on x can follow linearly. */
  correction: number = NaN;
  found: boolean = false;
  /** Set before `start`. The tolerance is the rounding noise of the function. */
  upper: number = NaN;
  tolerance: number = NaN;
  /** Set before `next`. A value of NaN says that `x` is beyond the function's domain. */
  value: number = NaN;
  slope: number = NaN;
  private low: number = NaN;
  private high: number = NaN;
  private iterations: number = 0;

  start(): void {
    this.x = this.high = this.upper;
    this.low = this.correction = this.iterations = 0;
    this.found = false;
  }

  /** Whether to go on. */
  next(): boolean {
    const { x, value } = this;
    const share = -value / (this.slope * x);
    if (Math.abs(share) < 1e-8) this.x += this.correction = share * x;
    this.found = Math.abs(share) < 1e-8 || Math.abs(value) <= this.tolerance;
    if (this.found) return false;

    if (value > 0) this.low = x;
    else this.high = x;
    const { low, high } = this;
    // A long way down is taken as a Newton step on ln x, in which a power law is gentle.
    const next = x * (share > -0.5 ? 1 + share : Math.exp(share));
    if (next > low && next < high) this.x = next;
    else this.x = low > 0 ? Math.sqrt(low) * Math.sqrt(high) : high / 4;
    this.found = high < 1e-280 && value < 0;
    return !this.found && ++this.iterations < 1000 && high - low > 4e-16 * high;
  }
}

/**
 * xⁿ for x > 0: twice as fast as `Math.pow`, for a few units in the last place. The hottest parts
 * write it out, so as not to depend on its being inlined.
 */
export function power(x: number, n: number): number {
  return Math.exp(n * Math.log(x));
}
