/**
 * The affine scheme (Pierard, 2006). Linearized at the end of the step, each phase is
 * linear viscoelastic, with the Laplace-Carson moduli
 *
 *     1 / (2 μN) = 1 / (2 G) + 1.5 g_q / (s − g_p)  along the flow,    1 / (2 G) + 1.5 g / (q s)  across.
 *
 * The linear problem would correct the inclusion's strain by R = Kd ⋆ d + Kt ⋆ t, with
 * W = I − S + P (cM CI + cI CM), Kd = W⁻¹ (I − S) and Kt = W⁻¹ P. The step must not change R.
 */

import { rounded } from '../../../base/wording';
import type { StateField, Step } from '../../../material/material';
import { addScaled, apply, dot, multiply, scale, solveInPlace } from '../../../math/dense';
import { compressibility } from '../../../math/hill-shape';
import {
  addProduct,
  deviatoricPart,
  I6,
  isotropic,
  matrix6,
  vector6,
  volumetricPart,
} from '../../../math/mandel';
import { addDyad } from '../../../math/voigt';
import type { Memory } from '../composite';
import { Dashpot, plasticityOf } from '../dashpot';
import type { Phase } from '../phase';
import { Collocation } from './collocation';
import { type Interaction, Pair } from './interaction';
import type { Tangent } from './viscous-hill';

/** The longest relaxation time of the kernels, in units of the time scale. */
const horizon = 1e5;

export interface AffineOptions {
  readonly tangent: Tangent;
  /** The usual step; the first one by default. */
  readonly timeScale?: number;
  warn(message: string): void;
}

export class AffineLaw implements Interaction {
  readonly state: readonly StateField[];
  private readonly pair: Pair;
  private readonly dashpots: readonly Dashpot[];
  private readonly collocation: Collocation = new Collocation(1e-4, horizon, {
    perDecade: 3,
    damping: 1e-4,
    ramp: true,
    // Kd can grow as s, and its error at the scale of one step must not be that of its largest values.
    weight: (s): number => s / ((s + 1e-4) * (1 + s) ** 2),
  });
  /** For each term, the increments of its histories of d and t. */
  private readonly changes: readonly Float64Array[];
  private readonly y: Float64Array = new Float64Array(12);
  private readonly strain: Float64Array = this.y.subarray(0, 6);
  private readonly stress: Float64Array = this.y.subarray(6);
  private readonly part: Float64Array = vector6();
  private readonly C: readonly Float64Array[] = [matrix6(), matrix6()];
  private readonly P: Float64Array = matrix6();
  private readonly S: Float64Array = matrix6();
  private readonly W: Float64Array = matrix6();
  /** 2 μ along and across the flow, of the phase that was transformed last. */
  private along: number = NaN;
  private across: number = NaN;
  private readonly Me: Float64Array | undefined;

  constructor(
    readonly phases: readonly Phase[],
    private readonly options: AffineOptions,
  ) {
    this.pair = new Pair(phases[0], phases[1]);
    this.Me = phases[1].shape.isLayer
      ? undefined
      : phases[1].shape.accommodation(phases[0].stiffness);
    this.dashpots = phases.map((phase) => new Dashpot(phase));
    const { taus } = this.collocation;
    this.changes = this.collocation.fit.map(() => new Float64Array(12));
    this.state = [
      { name: 'histories', size: 1 + 12 * taus.length, internal: true },
      { name: 'energies', size: 2, internal: true },
    ];
  }

  residual(step: Step, [out]: readonly Float64Array[], memory: Memory): boolean {
    const { pair, y, changes, strain, stress, part } = this;
    const { nodes, fit } = this.collocation;
    const unit = (memory.trial[0] = memory.committed[0] || (this.options.timeScale ?? step.dt));
    const length = unit && step.dt / unit;
    if (step.time > horizon * unit && unit > 0)
      this.options.warn(
        `The affine scheme resolves times up to ${rounded(horizon * unit)}, and is less accurate after that. Give it a longer timeScale.`,
      );
    this.advanceHistories(length, memory);
    if (this.dashpots[0].read(step).shear + this.dashpots[1].read(step).shear === 0) {
      // The kernels are constant, but the residual must keep its scale as flow sets in.
      strain.set(pair.dd);
      stress.set(pair.dt);
      out.fill(0);
      return this.addCorrection(1, out, part);
    }
    out.fill(0);
    for (let i = 0; i < nodes.length; i++) {
      y.fill(0);
      for (let j = 0; j < fit.length; j++) addScaled(y, changes[j], fit[j][i], y);
      if (!this.addCorrection(nodes[i] * length, out, part)) return false;
    }
    return true;
  }

  /** What is not elastic in the matrix's accommodation of the inclusion must take energy, not give it. */
  inspect({ committed, trial }: Memory): void {
    const { Me, part } = this;
    const { t, dd, dt } = this.pair.measure();
    if (!Me) return;
    const [created, handled] = [trial.length - 2, trial.length - 1];
    part.set(dd);
    addProduct(part, Me, dt);
    trial[created] = committed[created] + this.phases[1].fraction * Math.max(0, dot(t, part));
    trial[handled] = committed[handled];
    for (const { stress, strain, strainBefore, fraction } of this.phases)
      trial[handled] += fraction * Math.abs(dot(stress, strain) - dot(stress, strainBefore));
    if (trial[created] > 0.05 * trial[handled])
      this.options.warn(
        'The affine scheme creates energy on this path, as it can once the load is reversed, and may run away. Use additive or translated-fields.',
      );
  }

  /** By backward Euler, as the phases: with the exact rule, steps that outlast a relaxation ring. */
  private advanceHistories(length: number, { committed, trial }: Memory): void {
    const { changes } = this;
    const { taus } = this.collocation;
    const { d, t, dd, dt } = this.pair.measure();
    for (let i = 0; i < 12; i++) {
      const increment = i < 6 ? dd[i] : dt[i - 6];
      for (let j = 0, at = 1 + i; j < taus.length; j++, at += 12) {
        trial[at] = (committed[at] + increment) / (1 + length / taus[j]);
        changes[j][i] = trial[at] - committed[at];
      }
      changes[taus.length][i] = length * (i < 6 ? d[i] : t[i - 6]);
    }
  }

  /** out += Kd strain + Kt stress, at s times the length of the step. */
  private addCorrection(s: number, out: Float64Array, part: Float64Array): boolean {
    const { C, P, S, W, phases } = this;
    const { tangent } = this.options;
    this.transform(1, s);
    const bulk = this.transform(0, s);
    const { along, across } = this;
    scale(phases[1].shape.isotropic(compressibility(bulk, along), P), 1 / along);
    if (tangent === 'soft') isotropic(bulk, along, C[0]);
    multiply(P, tangent === 'hill' ? C[0] : isotropic(bulk, along, W), 6, S);
    if (tangent === 'eshelby') {
      const { N } = this.dashpots[0];
      addDyad(isotropic(1 / bulk, 1 / across, W), N, N, 1 / along - 1 / across);
      multiply(S, W, 6, P);
    }
    addScaled(scale(C[1], phases[0].fraction), C[0], phases[1].fraction, C[1]);
    multiply(P, C[1], 6, W);
    for (let i = 0; i < 36; i++) W[i] += I6[i] - S[i];
    addScaled(this.strain, apply(P, this.stress, part), 1, part);
    addProduct(part, S, this.strain, -1);
    if (!solveInPlace(W, part, 6)) return false;
    addScaled(out, part, 1, out);
    return true;
  }

  /** Sets the transformed stiffness of a phase, and gives its 3 k. */
  private transform(r: number, s: number): number {
    const { stiffness, material } = this.phases[r];
    const { shear, rho, q, threshold, hardening, N } = this.dashpots[r];
    const [bulk, elastic] = [volumetricPart(stiffness), deviatoricPart(stiffness)];
    const slope = shear && shear / Math.max(rho, 1e-10);
    const drag = plasticityOf(material)?.flowStress.rule?.perzyna ? q / threshold : 1;
    this.along = 1 / (1 / elastic + slope / (s + (slope / 1.5) * hardening * drag));
    this.across = 1 / (1 / elastic + shear / s);
    addDyad(isotropic(bulk, this.across, this.C[r]), N, N, this.along - this.across);
    return bulk;
  }
}
