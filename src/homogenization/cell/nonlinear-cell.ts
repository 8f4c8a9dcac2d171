/**
 * The micro problem of FE². All macro points share this one mesh, pattern, symbolic factorization
 * and workspace, and own only their state.
 *
 * While the caller iterates, a cell is not solved to the end: it takes one Newton step and returns
 * the stress that the step will give. Both scales then converge together, as one Newton iteration
 * (Lange, Hütter and Kiefer, 2021, "An efficient monolithic solution scheme for FE² problems").
 */

import { SingularMatrixError } from '../../core/sparse';
import type { Body } from '../../fe/body';
import { BodySystem } from '../../fe/body-system';
import { describeBuckling } from '../../fe/buckling';
import { Newton } from '../../fe/newton';
import { LocalPoints } from '../../fe/point-set';
import { SofteningWatch } from '../../fe/softening';
import { solveFor } from '../../fe/stiffness';
import type { Loading } from '../../fe/system';
import { runNow } from '../../fe/task';
import {
  type Heat,
  type Material,
  type HeatedMaterial,
  type Outcome,
  type Points,
  type Step,
  worseOf,
} from '../../material/material';
import { slicePoints } from '../../material/points';
import { addScaled, apply, distance, dot, scale } from '../../math/dense';
import { CellHeat, HeatedPoints } from './cell-heat';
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

export interface CellProblem {
  readonly domain: CellDomain;
  readonly body: Body;
  /** The same body while it is elastic, for first guesses; absent if its kinematics differ. */
  readonly elastic?: LinearResponse;
  /** It gives its heat too. Its phases are then `HeatedMaterial`s, or linear. */
  readonly heated?: ReadonlyMap<Material, HeatedMaterial>;
  readonly warn: (message: string) => void;
}

export class NonlinearCell {
  private readonly domain: CellDomain;
  private readonly body: Body;
  private readonly elastic: LinearResponse | undefined;
  private readonly system: BodySystem<LocalPoints>;
  private readonly newton: Newton;
  private readonly loading: Loading;
  /** A Newton step, and then the load of `heat`. */
  private readonly loads: Float64Array;
  private readonly correction: Float64Array;
  private readonly heat: CellHeat | undefined;
  private readonly watches: readonly SofteningWatch[];
  /** The trial state of a lone point whose converged values the workspace still holds. */
  private evaluated: Float64Array | undefined;

  constructor(
    { domain, body, elastic, heated, warn }: CellProblem,
    private readonly layout: CellStateLayout,
  ) {
    [this.domain, this.body, this.elastic] = [domain, body, elastic];
    const { size } = body.kernels;
    const { source } = body.mesh;
    const points = body.blocks.map(({ section: { material }, weights }) => {
      const own = heated?.get(material);
      return own
        ? new HeatedPoints(own, weights.length)
        : new LocalPoints(material, weights.length);
    });
    const buckled = (_step: Step, hasSettled: boolean): void =>
      warn(
        describeBuckling(`The cell of ${source}`, hasSettled) + ' A larger cell may buckle sooner.',
      );
    this.system = new BodySystem(body, points, { buckled });
    this.newton = new Newton(this.system);
    this.loading = { fixed: cellSupports(body), target: new Float64Array(size) };
    this.loads = new Float64Array(heated ? 2 * size : size);
    this.correction = this.loads.subarray(0, size);
    const load = this.loads.subarray(size);
    this.heat =
      heated && elastic && new CellHeat(body, points, { volume: domain.volume, elastic, load });
    this.watches = body.blocks.map(
      ({ section }) => new SofteningWatch(section.material, `"${section.name}" in ${source}`, warn),
    );
  }

  update(given: Step, points: Points, heat?: Heat): Outcome {
    // A rubbery cell cannot stop halfway, and single precision would lose its shear stiffness.
    const step = this.system.startsInEquilibrium ? { ...given, iterating: false } : given;
    const group = step.economy?.group ?? 1;
    let outcome: Outcome = 'converged';
    // While the caller iterates, solves only steer, and a few digits of them are plenty.
    this.system.rough = step.iterating;
    for (let p = 0; p < points.count && outcome !== 'failed'; p++) {
      if (p % group === 0 && group < Infinity) this.system.stiffness.forget?.();
      const point = slicePoints(points, p, 1);
      try {
        outcome = worseOf(outcome, this.updatePoint(step, point));
      } catch (error) {
        if (!(error instanceof SingularMatrixError)) throw error;
        outcome = 'failed';
      }
      if (heat) this.heat?.report(step, this.layout.view(point.trial), point, heat, p);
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
    const { newton, system, loading, heat } = this;
    const { nodalSize } = this.body.kernels;
    const { committed, trial } = this.enter(point);
    const { strain, stress } = point;

    const loose = step.iterating ? step.economy?.tolerance : undefined;
    const tolerance = loose ?? fullTolerance;
    if (loose && extrapolate(step, trial, point, loose / 10, heat?.distance(step, trial)))
      return 'converged';

    trial.convergedAt.fill(0);
    // Without modes to follow, Newton's first correction spreads the change of the macro strain.
    const modes = trial.isLinearized[0] ? trial.modes : this.elastic?.modes;
    if (modes && !system.startsInEquilibrium) followModes(trial.unknowns, modes, strain);
    heat?.follow(step, trial);
    loading.target.set(strain, nodalSize);
    newton.peakScale.set(committed.peakScale);
    newton.isUnstable.set(trial.isUnstable);
    const options = { tolerance, earlyTolerance: step.iterating ? earlyTolerance : undefined };
    const { outcome } = runNow(newton.solve(step, loading, trial.unknowns, options));
    if (outcome === 'failed') return outcome;
    newton.recordPeak();
    trial.peakScale.set(newton.peakScale);
    trial.isUnstable.set(newton.isUnstable);
    stress.set(system.force.subarray(nodalSize));
    heat?.gather(step, trial);

    const increment = distance(strain, committed.unknowns.subarray(nodalSize));
    // A cell that is itself only nearly in balance gains nothing from an exact tangent.
    const range = (newton.error > fullTolerance ? 50 : 1) * keptTangentRange * increment;
    const hardlyMoved = distance(strain, trial.linearizedAt) < range;
    if (!(outcome === 'converged' && step.iterating && hardlyMoved)) {
      this.linearize(trial, step.iterating, outcome === 'provisional' ? tolerance : undefined);
      trial.linearizedAt.set(strain);
      if (outcome === 'provisional') this.correct(trial.unknowns, stress);
    }
    heat?.condense(trial, outcome === 'provisional' ? this.correction : undefined);
    if (outcome === 'converged') this.polish(trial.modes, stress);
    scale(stress, 1 / this.domain.volume);
    point.tangent?.set(trial.tangent);
    trial.stress.set(stress);
    if (outcome === 'provisional') return outcome;
    trial.convergedAt.set([step.time, step.dt]);
    this.watches.forEach((watch, block) => watch.check(trial.blocks[block]));
    if (step.economy?.group === Infinity) this.evaluated = point.trial;
    return outcome;
  }

  /** Points the workspace at the state of one macro point. */
  private enter(point: Points): { committed: CellState; trial: CellState } {
    this.evaluated = undefined;
    this.system.restart();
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
  private linearize(trial: CellState, rough: boolean, tolerance?: number): void {
    const { modes, tangent, isLinearized } = trial;
    const corrects = tolerance !== undefined;
    const { elastic, newton, correction, heat } = this;
    if (corrects) correction.set(newton.imbalance);
    const accuracy = { modes: rough ? roughestSolve : 1e-8, loads: NaN, rough };
    // As accurate as keeps the convergence quadratic, and no more than reaches the tolerance.
    accuracy.loads = corrects
      ? Math.min(roughestSolve, Math.max(newton.error, (0.1 * tolerance) / newton.error))
      : accuracy.modes;
    const respondsElastically = !!elastic && this.system.points.every(isElastic);
    if (elastic && (respondsElastically || !isLinearized[0])) modes.set(elastic.modes);
    isLinearized[0] = 1;
    if (respondsElastically) {
      tangent.set(elastic.moduli);
      if (corrects) solveFor(elastic.stiffness, elastic.supports, correction, accuracy.loads);
    } else {
      const loads = this.loads.subarray(corrects ? 0 : correction.length);
      this.system.condense(
        this.loading.fixed,
        { modes, schurComplement: tangent, loads },
        accuracy,
      );
      scale(tangent, 1 / this.domain.volume);
    }
    heat?.keepMode(trial, respondsElastically);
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

/** Answers from the tangent, if the cell has converged in this step at nearly the same strain and heat. */
function extrapolate(
  step: Step,
  trial: CellState,
  point: Points,
  range: number,
  heating: number = 0,
): boolean {
  const { strain, stress } = point;
  const last = trial.unknowns.subarray(-strain.length);
  const isSameStep = trial.convergedAt[0] === step.time && trial.convergedAt[1] === step.dt;
  if (!isSameStep || !(distance(strain, last) + heating < range * Math.sqrt(dot(last, last))))
    return false;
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
