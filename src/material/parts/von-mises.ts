/**
 * Von Mises flow with isotropic and kinematic hardening, by backward Euler (radial return).
 *
 *     ξ = dev σ − Σ X,    ξeq = flow stress,    dεp = N dp,    N = (3/2) ξ / ξeq
 *     dX = (2/3) C dεp − gamma X dp      for each back stress (Armstrong-Frederick, Chaboche)
 */

import * as z from 'zod';
import { keys, nonNegative, positive } from '../../base/schema';
import { RootSearch } from '../../math/root';
import { deviator, strainNames, stressNames, vonMises } from '../../math/voigt';
import type { LawPoint } from '../law';
import type { StateField, Step } from '../material';
import { flowKeys, FlowStress } from './flow';

const backStress = keys({
  C: positive('Initial kinematic hardening modulus'),
  gamma: nonNegative('Rate of recall; the back stress saturates at C / gamma').default(0),
});

export const vonMisesKeys = {
  ...flowKeys,
  kinematic: z.array(backStress).default([]).describe('Back stresses, which add up'),
};

export type BackStress = z.output<typeof backStress>;

/** Its fields come first in the state of a law that uses it. */
export class VonMisesFlow {
  readonly flowStress: FlowStress;
  readonly backStresses: readonly BackStress[];
  readonly state: readonly StateField[];
  readonly symmetric: boolean;
  /** The shear modulus of the trial stress. The law sets it. */
  shear: number = NaN;
  /** Of the last correction; 0 if the step was elastic. */
  dp: number = NaN;
  readonly N: Float64Array = new Float64Array(6);
  private readonly root: RootSearch = new RootSearch();
  private readonly isLinear: boolean;
  /** dξ/d(dp), which the recall of the back stresses causes. */
  private readonly drift: Float64Array = new Float64Array(6);
  private readonly xi: Float64Array = new Float64Array(6);
  /** Of ξ before plastic flow relieves it. */
  private q: number = NaN;
  /** At dp: what the back stresses take off ξeq, and the derivative of that less that of q. */
  private shift: number = NaN;
  private shiftSlope: number = NaN;
  /** Minus the slope of the yield function in dp. */
  private h: number = NaN;

  constructor(spec: z.output<z.ZodObject<typeof vonMisesKeys>>) {
    this.flowStress = new FlowStress(spec);
    this.backStresses = spec.kinematic;
    this.symmetric = spec.kinematic.every(({ gamma }) => gamma === 0);
    this.isLinear = this.symmetric && !spec.flow && this.flowStress.hardening.type === 'linear';
    this.state = [
      { name: 'plasticStrain', size: 6, components: strainNames },
      { name: 'accumulatedPlasticStrain', size: 1 },
      ...spec.kinematic.map((_, k) => ({
        name: `backStress${k + 1}`,
        size: 6,
        components: stressNames,
      })),
    ];
  }

  /** Turns the trial stress and its tangent into those of the step. False if that fails. */
  correct(step: Step, point: LawPoint): boolean {
    const { flowStress, root, shear } = this;
    this.dp = 0;
    this.relativeStress(point);
    const { q } = this;
    if (q <= flowStress.yield) return true;
    flowStress.p = point.state[1][0];
    flowStress.dt = step.dt;
    flowStress.dp = 0;
    flowStress.update();
    const excess = (flowStress.excess = q - flowStress.value);
    // A point that rests on the yield surface counts as elastic, whatever the rounding.
    if (excess <= 1e-11 * q) return true;

    if (this.isLinear) {
      this.h = 3 * shear + this.shiftSlope + flowStress.slope;
      this.dp = excess / this.h;
    } else {
      flowStress.invert();
      root.upper = Math.min(excess / (3 * shear), flowStress.dp);
      root.tolerance = 1e-14 * q;
      if (shear * root.upper <= 1e-16 * q) return true;
      if (!this.solve(point)) return false;
    }
    this.flow(point);
    if (point.needsTangent) this.linearize(point.tangent);
    return true;
  }

  /** Adds the energy that hardening has stored, and the dissipation of the step. */
  addEnergy(step: Step, point: LawPoint): void {
    const { flowStress, backStresses } = this;
    const { state, before } = point;
    const dp = state[1][0] - before[1][0];
    flowStress.p = before[1][0];
    flowStress.dt = step.dt;
    point.dissipated += (flowStress.at(dp) - flowStress.R) * dp;
    point.stored += flowStress.hardening.energy(state[1][0]);
    for (let k = 0; k < backStresses.length; k++) {
      const stored = vonMises(state[2 + k]) ** 2 / (2 * backStresses[k].C);
      point.stored += stored;
      point.dissipated += 2 * backStresses[k].gamma * stored * dp;
    }
  }

  /** See `Law.dissipate`. Not for back stresses with recall. */
  dissipate(point: LawPoint, slope: Float64Array): void {
    const { flowStress, dp, N } = this;
    const resistance = this.isLinear ? flowStress.yield : flowStress.value - flowStress.R;
    const viscous = this.isLinear ? 0 : (flowStress.slope - flowStress.hardening.slope) * dp;
    const rate = dp > 0 ? ((resistance + viscous) * 2 * this.shear) / this.h : 0;
    point.dissipated = dp > 0 ? resistance * dp : 0;
    for (let i = 0; i < 6; i++) slope[i] = rate * N[i];
  }

  private solve(point: LawPoint): boolean {
    const { flowStress, root, shear, symmetric } = this;
    const modulus = this.shiftSlope;
    root.start();
    do {
      const dp = (flowStress.dp = this.dp = root.x);
      if (symmetric) this.shift = modulus * dp;
      else this.relativeStress(point);
      flowStress.update();
      this.h = 3 * shear + this.shiftSlope + flowStress.slope;
      root.value = this.q - 3 * shear * dp - this.shift - flowStress.value;
      root.slope = -this.h;
    } while (root.next());
    this.dp = root.x;
    if (!symmetric) this.relativeStress(point);
    return root.found;
  }

  /** ξ at `dp`, before plastic flow relieves it. */
  private relativeStress({ stress, state }: LawPoint): void {
    const { backStresses, xi, drift, dp } = this;
    deviator(stress, xi);
    this.shift = this.shiftSlope = 0;
    for (let k = 0; k < backStresses.length; k++) {
      const { C, gamma } = backStresses[k];
      const X = state[2 + k];
      const kept = 1 / (1 + gamma * dp);
      for (let i = 0; i < 6; i++) {
        xi[i] -= kept * X[i];
        drift[i] = (k > 0 ? drift[i] : 0) + gamma * kept * kept * X[i];
      }
      this.shift += C * kept * dp;
      this.shiftSlope += C * kept * kept;
    }
    let square = 0;
    let along = 0;
    for (let i = 0; i < 3; i++) {
      square += 1.5 * xi[i] * xi[i] + 3 * xi[i + 3] * xi[i + 3];
      along += 1.5 * xi[i] * drift[i] + 3 * xi[i + 3] * drift[i + 3];
    }
    this.q = Math.sqrt(square);
    if (along !== 0) this.shiftSlope -= along / this.q;
  }

  private flow({ stress, state }: LawPoint): void {
    const { backStresses, N, xi, dp, shear } = this;
    const plasticStrain = state[0];
    const normalizer = 1.5 / this.q;
    for (let i = 0; i < 6; i++) {
      N[i] = normalizer * xi[i];
      stress[i] -= 2 * shear * dp * N[i];
      plasticStrain[i] += (i < 3 ? dp : 2 * dp) * N[i];
    }
    state[1][0] += dp;
    for (let k = 0; k < backStresses.length; k++) {
      const { C, gamma } = backStresses[k];
      const X = state[2 + k];
      for (let i = 0; i < 6; i++) X[i] = (X[i] + (2 / 3) * C * dp * N[i]) / (1 + gamma * dp);
    }
  }

  /** D −= 2G turn (Id − (2/3) N ⊗ N) + (2G N + turn (drift across N)) ⊗ 2G N / h */
  private linearize(D: Float64Array): void {
    const { N, drift, shear } = this;
    const turn = (3 * shear * this.dp) / this.q;
    const rate = (2 * shear) / this.h;
    let along = 0;
    for (let i = 0; i < 3; i++) along += N[i] * drift[i] + 2 * N[i + 3] * drift[i + 3];
    const radial = (4 / 3) * shear * turn - rate * (2 * shear - (2 / 3) * turn * along);
    for (let i = 0; i < 6; i++) {
      const row = radial * N[i] - rate * turn * drift[i];
      for (let j = 0; j < 6; j++) D[6 * i + j] += row * N[j];
    }
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) D[6 * i + j] += (2 / 3) * shear * turn;
      D[7 * i] -= 2 * shear * turn;
      D[7 * (i + 3)] -= shear * turn;
    }
  }
}
