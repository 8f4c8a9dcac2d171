/** Newton's method with a line search, for material points, cells and parts alike. */

import { SingularMatrixError } from '../core/sparse';
import type { Outcome, Step } from '../material/material';
import { addScaled, dot } from '../math/dense';
import { descend } from './buckling';
import type { Loading, System } from './system';
import type { Task } from './task';

export interface NewtonOptions {
  /** For the imbalance of each field, relative to its force scale. */
  readonly tolerance: number;
  /** An imbalance below which to stop early, with a provisional outcome. */
  readonly earlyTolerance?: number;
  readonly onIteration?: (error: number) => void;
}

export interface NewtonResult {
  readonly outcome: Outcome;
  /** Why it failed. */
  readonly reason?: string;
  readonly singular?: SingularMatrixError;
}

const mostIterations = 30;
const mostSearches = 8;

/** Forces below this share of the largest seen so far count as none, as after unloading. */
const scaleFloor = 1e-3;

const failed = (reason: string): NewtonResult => ({ outcome: 'failed', reason });

export class Newton {
  /** External minus internal force at the last evaluation; zero on fixed unknowns. */
  readonly imbalance: Float64Array;
  /** The norm of that, relative to the force scale, in the field where this is largest. */
  error: number = 0;
  /** The largest force scale of each field in the committed history. The caller maintains it. */
  readonly peakScale: Float64Array;
  /** 1 once it has found no stable state, and so has stopped looking. The caller maintains it too. */
  readonly isUnstable: Float64Array = new Float64Array(1);
  private readonly floor: Float64Array;
  private readonly change: Float64Array;
  private readonly start: Float64Array;
  private outcome: Outcome = 'converged';

  constructor(private readonly system: System) {
    const vector = (): Float64Array => new Float64Array(system.force.length);
    [this.imbalance, this.change, this.start] = [vector(), vector(), vector()];
    this.peakScale = new Float64Array(system.forceScale.length);
    this.floor = new Float64Array(system.forceScale.length);
  }

  /** Raises `peakScale` to the forces at the last evaluation. */
  recordPeak(): void {
    this.system.forceScale.forEach((scale, field) => {
      this.peakScale[field] = Math.max(this.peakScale[field], scale);
    });
  }

  /**
   * Iterates from `unknowns`, in place. Fixed unknowns that are not yet at their targets get there
   * in the first correction, which spreads their change over the others.
   */
  *solve(
    step: Step,
    loading: Loading,
    unknowns: Float64Array,
    options: NewtonOptions,
  ): Task<NewtonResult> {
    const { system, imbalance, isUnstable } = this;
    const { stability } = system;
    const { fixed } = loading;
    const result = yield* this.iterate(step, loading, unknowns, options);
    if (
      result.outcome !== 'converged' ||
      !stability ||
      isUnstable[0] ||
      stability.holdsWith(0, fixed)
    )
      return result;

    const equilibrium = unknowns.slice();
    const iterate = {
      unknowns,
      imbalance,
      evaluate: (): Task<boolean> => this.succeeds(step, loading, unknowns),
    };
    const exact = { ...options, earlyTolerance: undefined };
    const hasSettled =
      (yield* descend(system, stability, fixed, iterate)) &&
      (yield* this.iterate(step, loading, unknowns, exact)).outcome === 'converged' &&
      stability.holdsWith(0, fixed);
    stability.buckled(step, hasSettled);
    if (hasSettled) return result;
    isUnstable[0] = 1;
    system.rollback();
    unknowns.set(equilibrium);
    return yield* this.iterate(step, loading, unknowns, exact);
  }

  private *succeeds(step: Step, loading: Loading, unknowns: Float64Array): Task<boolean> {
    return (yield* this.evaluate(step, loading, unknowns, false)) !== 'failed';
  }

  private *iterate(
    step: Step,
    loading: Loading,
    unknowns: Float64Array,
    options: NewtonOptions,
  ): Task<NewtonResult> {
    const { change } = this;
    const { fixed, target } = loading;
    yield* this.evaluate(step, loading, unknowns, true);

    let previous = Infinity;
    for (let iteration = 0, growths = 0; ; iteration++) {
      const { outcome, error } = this;
      if (outcome === 'failed') return failed('a material could not integrate the step');
      let lagging = false;
      for (let i = 0; i < change.length; i++) {
        change[i] = fixed[i] ? target[i] - unknowns[i] : 0;
        if (change[i] !== 0) lagging = true;
      }
      if (!lagging) {
        options.onIteration?.(error);
        if (error <= options.tolerance && outcome === 'converged') return { outcome };
        if (error <= (options.earlyTolerance ?? -1)) return { outcome: 'provisional' };
      }
      growths += error > previous ? 1 : 0;
      if (iteration === mostIterations || growths > 6)
        return failed('the iterations did not converge');

      try {
        this.system.solve(fixed, this.imbalance, change);
      } catch (singular) {
        if (singular instanceof SingularMatrixError)
          return { ...failed(singular.message), singular };
        throw singular;
      }
      const stalled = !lagging && error > previous / 2 && outcome === 'converged';
      if (stalled && this.isAtRoundingLevel(loading, unknowns)) return { outcome };
      previous = lagging ? Infinity : error;

      if (lagging) {
        for (let i = 0; i < change.length; i++)
          unknowns[i] = fixed[i] ? target[i] : unknowns[i] + change[i];
        yield* this.evaluate(step, loading, unknowns, false);
      } else yield* this.searchLine(step, loading, unknowns);
    }
  }

  /**
   * Moves along `change` until the imbalance has lost most of its component along it. Where the
   * forces have a potential, that is near its minimum on the line.
   */
  private *searchLine(step: Step, loading: Loading, unknowns: Float64Array): Task<void> {
    const { change, start } = this;
    const exact = this.outcome === 'converged';
    const initialSlope = this.slope();
    start.set(unknowns);
    let [low, lowSlope, high, highSlope, length] = [0, initialSlope, 1, 0, 1];
    for (let search = 0; search < mostSearches; search++) {
      addScaled(start, change, length, unknowns);
      const outcome = yield* this.evaluate(step, loading, unknowns, false);
      if (outcome === 'failed') {
        if (search >= 2) return;
        length /= 2;
        continue;
      }
      if (this.system.fullSteps) return;
      // Near the solution, provisional stresses are too rough to judge a slope by.
      const trusted = (exact && outcome === 'converged' && this.error > 1e-6) || this.error > 1e-2;
      const slope = this.slope();
      if (!trusted || !(initialSlope > 0) || Math.abs(slope) <= 0.7 * initialSlope) return;
      if (slope < 0) [high, highSlope] = [length, slope];
      else if (highSlope < 0) [low, lowSlope] = [length, slope];
      else return;
      const share = Math.min(0.9, Math.max(0.1, lowSlope / (lowSlope - highSlope)));
      length = low + share * (high - low);
    }
  }

  /** In the first field alone, since the others may have other units. */
  private slope(): number {
    const { change, imbalance } = this;
    const { fieldOf } = this.system;
    let slope = 0;
    for (let i = 0; i < change.length; i++) if (fieldOf[i] === 0) slope += change[i] * imbalance[i];
    return slope;
  }

  private *evaluate(
    step: Step,
    { fixed, target }: Loading,
    unknowns: Float64Array,
    isFirst: boolean,
  ): Task<Outcome> {
    const { imbalance, floor } = this;
    const { force, forceScale } = this.system;
    this.outcome = yield* this.system.evaluate(step, unknowns);
    if (this.outcome === 'failed') return this.outcome;

    for (let i = 0; i < imbalance.length; i++) imbalance[i] = fixed[i] ? 0 : target[i] - force[i];
    this.error = 0;
    this.norms(imbalance).forEach((norm, field) => {
      if (isFirst) floor[field] = scaleFloor * Math.max(this.peakScale[field], forceScale[field]);
      const scale = Math.max(forceScale[field], floor[field], norm);
      if (norm !== 0) this.error = Math.max(this.error, norm / scale);
    });
    if (Number.isFinite(this.error + dot(force, force))) return this.outcome;
    this.system.rollback();
    return (this.outcome = 'failed');
  }

  /**
   * With very stiff phases, rounding keeps the imbalance above the tolerance, and in rigid motion
   * it is all the force there is. Both show in a correction that changes next to nothing.
   */
  private isAtRoundingLevel({ fixed, target }: Loading, unknowns: Float64Array): boolean {
    const sizes = this.norms(unknowns);
    const moved = Math.max(...this.norms(this.change).map((norm, i) => norm && norm / sizes[i]));
    if (this.error < 1e-4) return moved < 1e-8;
    return moved < 1e-12 && target.every((value, i) => fixed[i] || value === 0);
  }

  /** Of each field. */
  private norms(values: Float64Array): Float64Array {
    const { fieldOf } = this.system;
    const squares = new Float64Array(this.floor.length);
    for (let i = 0; i < values.length; i++) squares[fieldOf[i]] += values[i] * values[i];
    return squares.map(Math.sqrt);
  }
}
