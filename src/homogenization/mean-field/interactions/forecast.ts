/**
 * For a lone point whose caller iterates: the last solution as a guide to the next. The increments
 * of one step are near those of the step before, and those of one iteration nearer still. That
 * gives a close first guess, and shows whether the last tangent is still good enough to steer.
 */

import type { Step } from '../../../material/material';
import { addScaled, distance, dot } from '../../../math/dense';
import { addProduct, matrix6, vector6 } from '../../../math/mandel';

/** The error of a kept tangent at which one more iteration of the caller costs less than a new one. */
const staleness = 3e-3;

export class Forecast {
  /** Of the last exact tangent: d stress / d strain, and d unknowns / d strain. */
  readonly tangent: Float64Array = matrix6();
  readonly concentration: Float64Array;
  /** The last increments of the unknowns, the average strain and the average stress. */
  private readonly dx: Float64Array;
  private readonly dE: Float64Array = vector6().fill(NaN);
  private readonly dStress: Float64Array = vector6();
  private readonly turn: Float64Array = vector6();
  private readonly expected: Float64Array = vector6();
  private time: number = NaN;
  private dt: number = NaN;

  constructor(n: number) {
    this.concentration = new Float64Array(6 * n);
    this.dx = new Float64Array(n);
  }

  forget(): void {
    this.dE[0] = NaN;
  }

  /** Sets `x` from its values `before` the step, unless the path turns. */
  guess(step: Step, dE: Float64Array, before: Float64Array, x: Float64Array): boolean {
    const { turn } = this;
    addScaled(dE, this.dE, -1, turn);
    if (step.dt !== this.dt || !(dot(turn, turn) < 0.25 * dot(dE, dE))) return false;
    addScaled(before, this.dx, 1, x);
    addProduct(x, this.concentration, turn);
    return true;
  }

  /** After a guess: whether the tangent gave the change of stress since the last iteration. */
  holds(step: Step, dStress: Float64Array): boolean {
    if (step.time !== this.time) return true;
    const { expected } = this;
    expected.set(this.dStress);
    addProduct(expected, this.tangent, this.turn);
    const error = distance(dStress, expected);
    return (
      error <= staleness * distance(dStress, this.dStress) + 1e-9 * Math.sqrt(dot(dStress, dStress))
    );
  }

  keep(step: Step, dx: Float64Array, dE: Float64Array, dStress: Float64Array): void {
    ({ time: this.time, dt: this.dt } = step);
    this.dx.set(dx);
    this.dE.set(dE);
    this.dStress.set(dStress);
  }
}
