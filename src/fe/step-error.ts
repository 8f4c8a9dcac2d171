import { dot } from '../math/dense';

/**
 * Estimates the error of a backward Euler step from how far it ends from the straight continuation
 * of the step before (Milne's device). It watches vectors in place, each relative to its own peak.
 */
export class StepError {
  private readonly committed: Float64Array[];
  private readonly rates: Float64Array[];
  private readonly peaks: number[];
  /** Of the last step; 0 if there is none to go by. */
  private length: number = 0;

  constructor(private readonly watched: readonly Float64Array[]) {
    this.committed = watched.map((values) => values.slice());
    this.rates = watched.map((values) => new Float64Array(values.length));
    this.peaks = watched.map(() => 0);
  }

  /** The loads may turn here. */
  restart(): void {
    this.length = 0;
  }

  /** Of a step of some length that has just converged. */
  of(length: number): number {
    if (this.length === 0) return 0;
    const gaps = this.watched.map((values, k) => {
      let square = 0;
      for (let i = 0; i < values.length; i++)
        square += (values[i] - this.committed[k][i] - length * this.rates[k][i]) ** 2;
      return square && Math.sqrt(square / Math.max(this.peaks[k], dot(values, values)));
    });
    return (Math.max(...gaps) * length) / (length + this.length);
  }

  commit(length: number): void {
    this.length = length;
    this.watched.forEach((values, k) => {
      for (let i = 0; i < values.length; i++)
        this.rates[k][i] = (values[i] - this.committed[k][i]) / length;
      this.committed[k].set(values);
      this.peaks[k] = Math.max(this.peaks[k], dot(values, values));
    });
  }
}
