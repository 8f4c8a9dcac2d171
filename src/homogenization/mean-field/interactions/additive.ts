/** The additive law: Δd + Me Δt + dt Mv t = 0, with M = (I − S)⁻¹ P of the elastic or viscous matrix. */

import { rounded } from '../../../base/wording';
import type { Step } from '../../../material/material';
import { addScaled } from '../../../math/dense';
import { addProduct, isIsotropic } from '../../../math/mandel';
import { Dashpot, plasticityOf } from '../dashpot';
import type { Phase } from '../phase';
import { type Interaction, type Pair, pairsOf } from './interaction';
import { moduliOf } from './maxwell';
import { type Tangent, ViscousHill } from './viscous-hill';

export class AdditiveLaw implements Interaction {
  private readonly pairs: readonly Pair[];
  private readonly dashpot: Dashpot;
  private readonly viscous: readonly ViscousHill[];
  private readonly Me: readonly Float64Array[];

  constructor(
    readonly phases: readonly Phase[],
    private readonly tangent: Tangent,
  ) {
    this.pairs = pairsOf(phases);
    this.dashpot = new Dashpot(phases[0]);
    this.viscous = this.pairs.map(({ inclusion }) => new ViscousHill(inclusion.shape));
    this.Me = this.pairs.map(({ inclusion }) => inclusion.shape.accommodation(phases[0].stiffness));
  }

  prepare(step: Step): boolean {
    this.dashpot.read(step);
    for (const viscous of this.viscous) viscous.update(this.dashpot, this.tangent);
    return true;
  }

  residual(_step: Step, rows: readonly Float64Array[]): boolean {
    const { pairs, viscous } = this;
    for (let r = 0; r < pairs.length; r++) {
      const { t, dd, dt } = pairs[r].measure();
      const out = rows[r];
      if (!viscous[r].accommodate(t, out)) return false;
      addScaled(out, dd, 1, out);
      addProduct(out, this.Me[r], dt);
    }
    return true;
  }
}

/**
 * For elastic spheres in a matrix with a threshold: the equivalent strain rate below which steady
 * flow, without hardening, needs less stress than first yield (Sadowski et al., 2017).
 */
function softeningRate(phases: readonly Phase[], tangent: Tangent): number {
  const [matrix, inclusion] = phases;
  const flowStress = plasticityOf(matrix.material)?.flowStress;
  const isCovered = phases.length === 2 && inclusion.material.linear && inclusion.shape.isSphere;
  if (!flowStress?.rule || !isCovered || !isIsotropic(inclusion.stiffness)) return 0;
  if (tangent !== 'soft' && tangent !== 'hard') return 0;
  const { rule } = flowStress;
  const [[k, G0], [, G1]] = phases.map(moduliOf);
  const constraint = (G0 * (9 * k + 8 * G0)) / (6 * (k + 2 * G0));
  const concentration = (G1 * (G0 + constraint)) / (G0 * (G1 + constraint));
  const [c, m] = [inclusion.fraction, 1 / rule.exponent];
  const overstress =
    tangent === 'soft'
      ? (c * (concentration - 1)) / (1 + 1.5 * m * c)
      : (c * (concentration - 2.2)) / (1 + 0.3 * (4 + m) * c);
  const drag = rule.perzyna ? 1 : flowStress.yield / rule.stress;
  return (1 - c) * rule.rate * (Math.max(overstress, 0) * drag) ** rule.exponent;
}

export function softeningWarning(phases: readonly Phase[], tangent: Tangent): string | undefined {
  const rate = softeningRate(phases, tangent);
  if (rate === 0 && tangent !== 'soft') return undefined;
  const when = rate > 0 ? `at strain rates below ${rounded(rate)}, and may above` : 'at low rates';
  return `With the ${tangent} tangent, the additive scheme can soften spuriously after first yield: unless hardening hides it, it does so ${when}. Use the anisotropic tangent.`;
}
