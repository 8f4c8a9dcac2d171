/**
 * The micro problem of FE². All macro points share this one mesh, pattern, symbolic factorization
 * and workspace, and own only their state.
 *
 * While the caller iterates, a cell is not solved to the end: it takes one Newton step and returns
 * the stress that the step will give. Both scales then converge together, as one Newton iteration
 * (Lange, Hütter and Kiefer, 2021, "An efficient monolithic solution scheme for FE² problems").
 */

import { type Precision, SingularMatrixError } from '../../core/sparse';
import type { Body } from '../../fe/body';
import { BodySystem } from '../../fe/body-system';
import type { LinearSolver } from '../../fe/linear-solver';
import { Newton } from '../../fe/newton';
import { LocalPoints } from '../../fe/point-set';
import type { Loading } from '../../fe/system';
import { runNow } from '../../fe/task';
import { type Outcome, type Points, type Step, worseOf } from '../../material/material';
import { slicePoints } from '../../material/points';
import { distance, dot, scale } from '../../math/dense';
import type { MeshFields } from '../../mesh/fields';
import { type CellDomain, cellSupports } from './domain';
import { cellFields } from './fields';
import { followModes, type LinearResponse } from './linear-response';
import type { CellState, CellStateLayout } from './state';

const tolerance = 1e-9;

/** The imbalance below which one more Newton step is trusted to predict the stress. */
const earlyTolerance = 0.05;

/** A tangent is kept while the strain moves less than this share of its increment. */
const keptTangentRange = 1e-3;

export class NonlinearCell {
  private readonly system: BodySystem<LocalPoints>;
  private readonly newton: Newton;
  private readonly loading: Loading;
  private readonly correction: Float64Array;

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
    let outcome: Outcome = 'converged';
    for (let p = 0; p < points.count && outcome !== 'failed'; p++) {
      try {
        outcome = worseOf(outcome, this.updatePoint(step, slicePoints(points, p, 1)));
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        outcome = 'failed';
      }
    }
    return outcome;
  }

  localFields(step: Step, points: Points, point: number): MeshFields {
    // Stresses are not stored, so the step is evaluated again, on a copy of the trial state.
    const one = slicePoints(points, point, 1);
    const { unknowns } = this.enter({ ...one, trial: one.trial.slice() }).trial;
    runNow(this.system.evaluate(step, unknowns));
    return cellFields(this.domain, this.body, unknowns, this.system.points);
  }

  private updatePoint(step: Step, point: Points): Outcome {
    const { newton, system, loading } = this;
    const { nodalSize } = this.body.kernels;
    const { committed, trial } = this.enter(point);
    const { strain, stress } = point;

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
    const hardlyMoved = distance(strain, trial.linearizedAt) < keptTangentRange * increment;
    if (!(outcome === 'converged' && step.iterating && hardlyMoved)) {
      // While the caller iterates, the tangent only steers, and five digits of it are plenty.
      const solver = this.linearize(trial, step.iterating ? 'single' : 'double');
      trial.linearizedAt.set(strain);
      if (outcome === 'provisional') this.correct(solver, trial.unknowns, stress);
    }
    if (outcome === 'converged' && this.system.symmetric) this.polish(trial.modes, stress);
    scale(stress, 1 / this.domain.volume);
    point.tangent?.set(trial.tangent);
    return outcome;
  }

  /** Points the workspace at the state of one macro point. */
  private enter(point: Points): { committed: CellState; trial: CellState } {
    const committed = this.layout.view(point.committed);
    const trial = this.layout.view(point.trial);
    this.system.points.forEach((points, block) => {
      points.committed = committed.blocks[block];
      points.trial = trial.blocks[block];
    });
    return { committed, trial };
  }

  /** The macro tangent is the Schur complement. A cell that responds elastically has it already. */
  private linearize(
    { modes, tangent, isLinearized }: CellState,
    precision: Precision,
  ): LinearSolver {
    isLinearized[0] = 1;
    if (this.system.points.every(isElastic)) {
      modes.set(this.elastic.modes);
      tangent.set(this.elastic.moduli);
      return this.elastic.solver;
    }
    const solver = this.system.linearize(this.loading.fixed, precision);
    solver.macroModes(modes);
    solver.schurComplement(tangent);
    scale(tangent, 1 / this.domain.volume);
    return solver;
  }

  /** By reciprocity, the modes tell what removing the last imbalance would do to the macro force. */
  private polish(modes: Float64Array, macroForce: Float64Array): void {
    const { imbalance } = this.newton;
    const size = imbalance.length;
    for (let m = 0; m < macroForce.length; m++)
      macroForce[m] -= dot(modes.subarray(m * size, (m + 1) * size), imbalance);
  }

  /** One Newton step, not evaluated: it corrects the fluctuation and the macro force linearly. */
  private correct(solver: LinearSolver, unknowns: Float64Array, macroForce: Float64Array): void {
    const { correction } = this;
    const { nodalSize } = this.body.kernels;
    correction.set(this.newton.imbalance);
    solver.solve(correction);
    for (let i = 0; i < nodalSize; i++) unknowns[i] += correction[i];
    for (let m = 0; m < macroForce.length; m++) macroForce[m] -= correction[nodalSize + m];
  }
}

function isElastic({ material, tangent }: LocalPoints): boolean {
  if (!tangent) return true;
  const { stiffness } = material.properties();
  for (let at = 0; at < tangent.length; at += stiffness.length)
    for (let i = 0; i < stiffness.length; i++) if (tangent[at + i] !== stiffness[i]) return false;
  return true;
}
