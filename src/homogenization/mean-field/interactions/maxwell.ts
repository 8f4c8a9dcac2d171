/** Two time-domain forms of Mori-Tanaka for an isotropic Maxwell matrix, exact if it is linear. */

import type { Step } from '../../../material/material';
import { addScaled, apply } from '../../../math/dense';
import { incompressible } from '../../../math/hill-shape';
import {
  added,
  addProduct,
  deviatoricPart,
  deviatorOf,
  meanOf,
  vector6,
  volumetricPart,
} from '../../../math/mandel';
import { addDyad } from '../../../math/voigt';
import type { Ageing } from '../ageing';
import type { Memory } from '../composite';
import { Dashpot } from '../dashpot';
import type { Phase } from '../phase';
import { Pair, pairsOf } from './interaction';

/** The matrix in one step: dt / (3 kv), dt / (2 μv), and the factor on its virgin moduli. */
export class MaxwellMatrix {
  bulk: number = 0;
  shear: number = 0;
  stiffening: number = 1;
  stiffeningBefore: number = 1;
  private readonly moduli: readonly number[];

  constructor(
    phase: Phase,
    private readonly ageing?: Ageing,
  ) {
    this.moduli = moduliOf(phase);
  }

  /** As the moduli age, the change of the compliance acts as a viscous one. */
  set({ time, dt }: Step, bulk: number, shear: number): this {
    this.stiffening = this.ageing?.moduli(time) ?? 1;
    this.stiffeningBefore = this.ageing?.moduli(time - dt) ?? 1;
    const change = 1 / this.stiffening - 1 / this.stiffeningBefore;
    this.bulk = bulk + change / (3 * this.moduli[0]);
    this.shear = shear + change / (2 * this.moduli[1]);
    return this;
  }
}

export interface MaxwellForm {
  /** Of its state, which starts at `at` in the memory. */
  readonly size: number;
  residual(
    step: Step,
    matrix: MaxwellMatrix,
    rows: readonly Float64Array[],
    memory: Memory,
    at: number,
  ): void;
}

/** The bulk and the shear modulus. */
export function moduliOf({ stiffness }: Phase): [number, number] {
  return [volumetricPart(stiffness) / 3, deviatoricPart(stiffness) / 2];
}

/**
 * For any ellipsoids of any law (Berbenni, 2021), with m the matrix's viscous
 * compliance, s its elastic one, and S½ the Eshelby tensor for ν = 1/2:
 *
 *     (I − S) Δd + P Δt + S m t = β σ*,    Δσ* = k (S − S½) (Δd − s Δt − m t) − λ σ*
 */
export class InteractionForm implements MaxwellForm {
  readonly size: number;
  private readonly pairs: readonly Pair[];
  private readonly gaps: readonly Float64Array[];
  private readonly moduli: readonly number[];
  private readonly flow: Float64Array = vector6();
  private readonly source: Float64Array = vector6();

  constructor(phases: readonly Phase[]) {
    this.pairs = pairsOf(phases);
    this.size = 6 * this.pairs.length;
    this.moduli = moduliOf(phases[0]);
    this.gaps = this.pairs.map(({ S, inclusion: { shape } }) => {
      const half = shape.isotropic(incompressible);
      addDyad(half, shape.directions(), Float64Array.of(1, 1, 1, 0, 0, 0), 1);
      return added(S, half, -1);
    });
  }

  residual(
    _step: Step,
    { bulk, shear, stiffeningBefore: stiffening }: MaxwellMatrix,
    rows: readonly Float64Array[],
    { committed, trial }: Memory,
    at: number,
  ): void {
    const { pairs, flow, source } = this;
    const [k, mu] = [stiffening * this.moduli[0], stiffening * this.moduli[1]];
    const beta = (3 * (3 * k * bulk - 2 * mu * shear)) / (3 * k + 4 * mu);
    const lambda = (3 * k * mu * (2 * shear + 4 * bulk)) / (3 * k + 4 * mu);
    for (let r = 0; r < pairs.length; r++, at += 6) {
      const [pair, out] = [pairs[r].measure(), rows[r]];
      const mean = meanOf(pair.t);
      for (let i = 0; i < 6; i++) flow[i] = shear * pair.t[i] + (i < 3 ? (bulk - shear) * mean : 0);
      pair.elastic(pair.dd, pair.dt, out, stiffening);
      addProduct(out, pair.S, flow);
      addScaled(pair.dd, flow, -1, flow);
      addProduct(flow, pair.matrix.compliance, pair.dt, -1 / stiffening);
      apply(this.gaps[r], flow, source);
      for (let i = 0; i < 6; i++) {
        trial[at + i] = (committed[at + i] + k * source[i]) / (1 + lambda);
        out[i] -= beta * trial[at + i];
      }
    }
  }
}

/**
 * For isotropic spheres (Masson et al., 2020). The inclusion's deviator is be Σ' + β1 + β2, with
 * dβi/dt = ρi Σ' − λi βi, and its pressure relaxes to that of the whole. Rates are times the step.
 */
export class InternalVariableForm implements MaxwellForm {
  readonly size: number = 12;
  private readonly pair: Pair;
  private readonly dashpot: Dashpot;
  private readonly moduli: readonly number[];
  private readonly total: Float64Array = vector6();
  private readonly deviator: Float64Array = vector6();

  constructor([matrix, inclusion]: readonly Phase[]) {
    this.pair = new Pair(matrix, inclusion);
    this.dashpot = new Dashpot(inclusion);
    this.moduli = [...moduliOf(matrix), ...moduliOf(inclusion)];
  }

  residual(
    step: Step,
    { shear }: MaxwellMatrix,
    [out]: readonly Float64Array[],
    { committed, trial }: Memory,
    at: number,
  ): void {
    const { total, deviator } = this;
    const { matrix, inclusion, t, dt } = this.pair.measure();
    const [k1, mu1, k2, mu2] = this.moduli;
    const [c1, c2] = [matrix.fraction, inclusion.fraction];
    const a = 2 * mu1 * shear;
    const b = 2 * mu2 * this.dashpot.read(step).shear;
    const ad = a / (1 + (4 * mu1) / (3 * k1));
    const [u1, u2] = [1.5 * c1 * mu1 * k1, (1 + 1.5 * c2) * mu2 * k1];
    const [u3, u4] = [(4 / 3) * c1 * mu1 * mu1, (2 + (4 * c2) / 3) * mu1 * mu2];
    const q = u1 + u2 + u3 + u4;
    const sum = (u1 * (a + b) + 2 * u2 * a + u3 * b + u4 * a) / q;
    const gap = Math.sqrt(Math.max(0, sum * sum - (4 * a * (u1 * b + u2 * a)) / q));
    const be = (mu2 * ((10 * mu1) / 3 + 2.5 * k1)) / q;

    addScaled(inclusion.stress, t, -c1, total);
    deviatorOf(total, deviator);
    deviatorOf(inclusion.stress, out);
    addScaled(out, deviator, -be, out);
    for (let j = 0, sign = -1; j < 2; j++, sign = 1) {
      const lambda = (sum + sign * gap) / 2;
      const rho = gap > 0 ? (-sign * be * (a - lambda) * (ad - lambda)) / gap : 0;
      for (let i = 0, k = at + 6 * j; i < 6; i++, k++) {
        trial[k] = (committed[k] + rho * deviator[i]) / (1 + lambda);
        out[i] -= trial[k];
      }
    }

    const Dk = (4 / 3) * mu1 * (c1 * k1 + c2 * k2) + k1 * k2;
    const bm = (k2 * (k1 + (4 * mu1) / 3)) / Dk;
    const rise = meanOf(inclusion.stress) - meanOf(inclusion.stressBefore);
    const mismatch =
      meanOf(matrix.free) -
      meanOf(matrix.freeBefore) -
      meanOf(inclusion.free) +
      meanOf(inclusion.freeBefore);
    const driven = (c1 * k1 * k2 * (4 * mu1 * mismatch - a * meanOf(t))) / Dk;
    const pressure = rise - bm * (rise - c1 * meanOf(dt)) - driven;
    for (let i = 0; i < 6; i++) out[i] = (out[i] + (i < 3 ? pressure : 0)) / (2 * mu1);
  }
}
