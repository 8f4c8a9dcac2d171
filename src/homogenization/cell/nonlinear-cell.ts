/**
 * The micro problem of FE². All macro points share this one mesh, pattern, symbolic factorization
 * and workspace, and own only their state.
 *
 * While the caller iterates, a cell is not solved to the end: it takes one Newton step and returns
 * the stress that the step will give. Both scales then converge together, as one Newton iteration
 * (Lange, Hütter and Kiefer, 2021, "An efficient monolithic solution scheme for FE² problems").
 */

import { nothing } from '../../core/iterative';
import { SingularMatrixError } from '../../core/sparse';
import type { Body } from '../../fe/body';
import { BodySystem } from '../../fe/body-system';
import { Newton } from '../../fe/newton';
import { LocalPoints } from '../../fe/point-set';
import { solveFor } from '../../fe/stiffness';
import type { Loading } from '../../fe/system';
import { runNow } from '../../fe/task';
import { type Outcome, type Points, type Step, worseOf } from '../../material/material';
import { slicePoints } from '../../material/points';
import { addScaled, apply, distance, dot, scale } from '../../math/dense';
import { type CellDomain, cellSupports } from './domain';
import { followModes, type LinearResponse } from './linear-response';
import type { LocalValues } from './phase-points';
import type { CellState, CellStateLayout } from './state';

const fullTolerance = 1e-9;

/** The imbalance below which one more Newton step is trusted to predict the stress. */
const earlyTolerance = 0.05;

/** The largest error of an iterative solve. That of the macro tangent is its square. */
const roughestSolve = 3e-3;

/** A tangent is kept while the strain moves less than this share of its increment. */
const keptTangentRange = 1e-3;

export class NonlinearCell {
  private readonly system: BodySystem<LocalPoints>;
  private readonly newton: Newton;
  private readonly loading: Loading;
  private readonly correction: Float64Array;
  /** The trial state of a lone point whose converged values the workspace still holds. */
  private evaluated: Float64Array | undefined;

  constructor(
    private readonly domain: CellDomain,
    private readonly body: Body,
    private readonly layout: CellStateLayout,
    private readonly elastic: LinearResponse,
  ) {
    const points = body.blocks.map(
      ({ section, weights }) => new LocalPoints(section.material, weights.length),
    );
    this.system = new BodySystem(body, points);
    this.newton = new Newton(this.system);
    this.loading = { fixed: cellSupports(body), target: new Float64Array(body.kernels.size) };
    this.correction = new Float64Array(body.kernels.size);
  }

  update(step: Step, points: Points): Outcome {
    const group = step.economy?.group ?? 1;
    let outcome: Outcome = 'converged';
    // While the caller iterates, solves only steer, and a few digits of them are plenty.
    this.system.rough = step.iterating;
    for (let p = 0; p < points.count && outcome !== 'failed'; p++) {
      if (p % group === 0 && group < Infinity) this.system.stiffness.forget();
      try {
        outcome = worseOf(outcome, this.updatePoint(step, slicePoints(points, p, 1)));
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        outcome = 'failed';
      }
    }
    return outcome;
  }

  localValues(step: Step, points: Points, point: number): LocalValues {
    const one = slicePoints(points, point, 1);
    const { buffer, byteOffset } = one.trial;
    if (this.evaluated?.buffer === buffer && this.evaluated.byteOffset === byteOffset)
      return { unknowns: this.layout.view(one.trial).unknowns, points: this.system.points };
    // Stresses are not stored, so the step is evaluated again, on a copy of the trial state.
    const { unknowns } = this.enter({ ...one, trial: one.trial.slice() }).trial;
    runNow(this.system.evaluate(step, unknowns));
    return { unknowns, points: this.system.points };
  }

  private updatePoint(step: Step, point: Points): Outcome {
    const { newton, system, loading } = this;
    const { nodalSize } = this.body.kernels;
    const { committed, trial } = this.enter(point);
    const { strain, stress } = point;

    const loose = step.iterating ? step.economy?.tolerance : undefined;
    const tolerance = loose ?? fullTolerance;
    if (loose && extrapolate(step, trial, point, loose / 10)) return 'converged';

    trial.convergedAt.fill(0);
    followModes(trial.unknowns, trial.isLinearized[0] ? trial.modes : this.elastic.modes, strain);
    loading.target.set(strain, nodalSize);
    newton.peakScale.set(committed.peakScale);
    const options = { tolerance, earlyTolerance: step.iterating ? earlyTolerance : undefined };
    const { outcome } = runNow(newton.solve(step, loading, trial.unknowns, options));
    if (outcome === 'failed') return outcome;
    newton.recordPeak();
    trial.peakScale.set(newton.peakScale);
    stress.set(system.force.subarray(nodalSize));

    const increment = distance(strain, committed.unknowns.subarray(nodalSize));
    // A cell that is itself only nearly in balance gains nothing from an exact tangent.
    const range = (newton.error > fullTolerance ? 50 : 1) * keptTangentRange * increment;
    const hardlyMoved = distance(strain, trial.linearizedAt) < range;
    if (!(outcome === 'converged' && step.iterating && hardlyMoved)) {
      this.linearize(trial, step.iterating, outcome === 'provisional' ? tolerance : undefined);
      trial.linearizedAt.set(strain);
      if (outcome === 'provisional') this.correct(trial.unknowns, stress);
    }
    if (outcome === 'converged') this.polish(trial.modes, stress);
    scale(stress, 1 / this.domain.volume);
    point.tangent?.set(trial.tangent);
    trial.stress.set(stress);
    if (outcome === 'provisional') return outcome;
    trial.convergedAt.set([step.time, step.dt]);
    if (step.economy?.group === Infinity) this.evaluated = point.trial;
    return outcome;
  }

  /** Points the workspace at the state of one macro point. */
  private enter(point: Points): { committed: CellState; trial: CellState } {
    this.evaluated = undefined;
    const committed = this.layout.view(point.committed);
    const trial = this.layout.view(point.trial);
    this.system.points.forEach((points, block) => {
      points.committed = committed.blocks[block];
      points.trial = trial.blocks[block];
    });
    return { committed, trial };
  }

  /**
   * Finds the macro tangent, which is the Schur complement; a cell that responds elastically has it
   * already. Given a `tolerance` to aim for, it also solves for a Newton step, into `correction`.
   */
  private linearize(
    { modes, tangent, isLinearized }: CellState,
    rough: boolean,
    tolerance?: number,
  ): void {
    const corrects = tolerance !== undefined;
    const { elastic, newton, correction } = this;
    if (corrects) correction.set(newton.imbalance);
    // As accurate as keeps the convergence quadratic, and no more than reaches the tolerance.
    const loads = Math.min(
      roughestSolve,
      Math.max(newton.error, (0.1 * (tolerance ?? 0)) / newton.error),
    );
    const respondsElastically = this.system.points.every(isElastic);
    if (respondsElastically || !isLinearized[0]) modes.set(elastic.modes);
    isLinearized[0] = 1;
    if (respondsElastically) {
      tangent.set(elastic.moduli);
      if (corrects) solveFor(elastic.stiffness, elastic.supports, correction, loads);
      return;
    }
    const wanted = { modes, schurComplement: tangent, loads: corrects ? correction : nothing };
    const accuracy = { modes: rough ? roughestSolve : 1e-8, loads, rough };
    this.system.condense(this.loading.fixed, wanted, accuracy);
    scale(tangent, 1 / this.domain.volume);
  }

  /**
   * By reciprocity, the modes tell what removing the last imbalance would do to the macro force.
   * With an unsymmetric tangent they tell it roughly.
   */
  private polish(modes: Float64Array, macroForce: Float64Array): void {
    const { imbalance } = this.newton;
    const size = imbalance.length;
    for (let m = 0; m < macroForce.length; m++)
      macroForce[m] -= dot(modes.subarray(m * size, (m + 1) * size), imbalance);
  }

  /** One Newton step, not evaluated: it corrects the fluctuation and the macro force linearly. */
  private correct(unknowns: Float64Array, macroForce: Float64Array): void {
    const { correction } = this;
    const { nodalSize } = this.body.kernels;
    for (let i = 0; i < nodalSize; i++) unknowns[i] += correction[i];
    for (let m = 0; m < macroForce.length; m++) macroForce[m] -= correction[nodalSize + m];
  }
}

/** Answers from the tangent, if the cell has converged in this step at nearly the same strain. */
function extrapolate(step: Step, trial: CellState, point: Points, range: number): boolean {
  const { strain, stress } = point;
  const last = trial.unknowns.subarray(-strain.length);
  const isSameStep = trial.convergedAt[0] === step.time && trial.convergedAt[1] === step.dt;
  if (!isSameStep || !(distance(strain, last) < range * Math.sqrt(dot(last, last)))) return false;
  apply(
    trial.tangent,
    strain.map((value, i) => value - last[i]),
    stress,
  );
  addScaled(trial.stress, stress, 1, stress);
  point.tangent?.set(trial.tangent);
  return true;
}

function isElastic({ material, tangent }: LocalPoints): boolean {
  if (!tangent) return true;
  const { stiffness } = material.properties();
  for (let at = 0; at < tangent.length; at += stiffness.length)
    for (let i = 0; i < stiffness.length; i++) if (tangent[at + i] !== stiffness[i]) return false;
  return true;
}
