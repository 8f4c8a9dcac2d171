/**
 * Translated fields in Mori-Tanaka form, with δg the difference of the phases' flow in the step, m
 * the inclusion's viscous compliance, and Pb, Sb those of the viscous matrix:
 *
 *     (I − S) Δd + P Δt + Pb t + (S − Sb) (δg − Ab r) = 0
 *     r = (I − Sb) δg + Pb t,    Ab = m ((I − Sb) m + Pb)⁻¹
 */

import type { Step } from '../../../material/material';
import { addScaled, apply, multiply, solveInPlace } from '../../../math/dense';
import { addProduct, deviatoricPart, J6, matrix6, vector6 } from '../../../math/mandel';
import { Dashpot } from '../dashpot';
import type { Phase } from '../phase';
import { type Interaction, type Pair, pairsOf } from './interaction';
import { ViscousHill } from './viscous-hill';

export class TranslatedLaw implements Interaction {
  private readonly pairs: readonly Pair[];
  private readonly dashpots: readonly Dashpot[];
  private readonly viscous: readonly ViscousHill[];
  private readonly m: Float64Array = matrix6();
  private readonly W: Float64Array = matrix6();
  private readonly matrixFlow: Float64Array = vector6();
  private readonly flow: Float64Array = vector6();
  private readonly r: Float64Array = vector6();

  constructor(
    readonly phases: readonly Phase[],
    private readonly secant: boolean,
  ) {
    this.pairs = pairsOf(phases);
    this.dashpots = phases.map((phase) => new Dashpot(phase));
    this.viscous = this.pairs.map(({ inclusion }) => new ViscousHill(inclusion.shape));
  }

  prepare(step: Step): boolean {
    const dashpot = this.dashpots[0].read(step);
    for (const viscous of this.viscous)
      viscous.update(dashpot, this.secant ? 'secant' : 'anisotropic');
    this.phases[0].flow(this.matrixFlow);
    return true;
  }

  residual(step: Step, rows: readonly Float64Array[]): boolean {
    const { pairs, flow, r, m } = this;
    for (let k = 0; k < pairs.length; k++) {
      const [pair, out] = [pairs[k].measure(), rows[k]];
      const { P: Pb, S: Sb } = this.viscous[k];
      addScaled(pair.inclusion.flow(flow), this.matrixFlow, -1, flow);
      pair.elastic(pair.dd, pair.dt, out);
      addScaled(out, apply(Pb, pair.t, r), 1, out);
      if (deviatoricPart(this.dashpots[k + 1].compliance(step, false, this.secant, m)) > 0) {
        addScaled(r, flow, 1, r);
        addProduct(r, Sb, flow, -1);
        if (!this.divide(Pb, Sb)) return false;
        addProduct(flow, m, r, -1);
      }
      addProduct(out, pair.S, flow);
      addProduct(out, Sb, flow, -1);
    }
    return true;
  }

  /** r ← ((I − Sb) m + Pb)⁻¹ r */
  private divide(Pb: Float64Array, Sb: Float64Array): boolean {
    const { m, W } = this;
    multiply(Sb, m, 6, W);
    for (let i = 0; i < 36; i++) W[i] = m[i] - W[i] + Pb[i];
    const size = deviatoricPart(W);
    if (this.dashpots[0].bulk === 0) addScaled(W, J6, size, W);
    // A crystal with few active systems has a singular m.
    for (let i = 0; i < 6; i++) W[7 * i] += 1e-12 * size;
    return solveInPlace(W, this.r, 6);
  }
}
