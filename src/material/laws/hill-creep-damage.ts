/**
 * The orthotropic form of `creep-damage`, a macroscopic law for fibre composites: Hill's norm in
 * yield (qp) and in creep (qc), and a damage weight for each modulus.
 *
 *     σ = C(D) : (ε − εp − εc),    Cij(D) = Cij (1 − wij D),    qp ≤ reference + R(p)
 *     dεp = dp ∂qp/∂σ,    dεc/dt = A qc^exponent exp(−activation / T) ∂qc/∂σ
 *
 * Backward Euler, by Newton's method with backtracking on the stress and dp.
 */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import {
  addScaled,
  apply,
  deficientRows,
  dot,
  isSemidefinite,
  quadraticForm,
  solveInPlace,
} from '../../math/dense';
import { power } from '../../math/root';
import type { BuildContext, MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint } from '../law';
import type { Properties, StateField, Step } from '../material';
import {
  addFlowEnergy,
  creepDamageState,
  creepInStep,
  creepKeys,
  StrainDamage,
  strainDamageKeys,
} from '../parts/creep';
import { orthotropicKeys, stiffnessOf } from '../parts/elasticity';
import { flowKeys } from '../parts/flow';
import { Hardening } from '../parts/hardening';
import { HillNorm } from '../parts/hill-norm';
import { propertiesOf, thermalKeys } from '../parts/thermal';

const six = z.array(z.number().positive()).length(6);

const schema = keys({
  type: z.literal('hill-creep-damage'),
  ...orthotropicKeys,
  yield: six.describe('Yield stresses under s11, s22, s33, s12, s13 and s23 alone'),
  reference: positive('The stress that R adds to; by default the least yield stress').optional(),
  hardening: flowKeys.hardening,
  creep: keys({
    ...creepKeys,
    ratios: six.optional().describe("Hill's ratios; by default each E, or G, over the least"),
  })
    .optional()
    .describe('Power-law creep; none by default'),
  damage: keys({
    ...strainDamageKeys,
    weights: z
      .array(z.number().nonnegative())
      .length(9)
      .optional()
      .describe('For C11, C22, C33, C12, C13, C23, G12, G13, G23; all 1 by default'),
  })
    .optional()
    .describe('Damage by strain; none by default'),
  ...thermalKeys,
});

type Spec = z.output<typeof schema>;

/** −dC/dD */
function stiffnessLoss(stiffness: Float64Array, weights?: readonly number[]): Float64Array {
  return stiffness.map((value, at) => {
    const [i, j] = [Math.floor(at / 6), at % 6];
    return value * (weights?.[i !== j ? 2 + i + j : i < 3 ? i : i + 3] ?? 1);
  });
}

/** The damage at which C(D) stops being positive definite, or else 1. */
function damageLimit(stiffness: Float64Array, loss: Float64Array): number {
  let low = 0;
  for (let step = 0.5; step > 1e-12; step /= 2) {
    const C = stiffness.map((value, i) => value - (low + step) * loss[i]);
    if (deficientRows(C, 6, 0).length === 0) low += step;
  }
  return low;
}

function creepRatios({ creep, E1, E2, E3, G12, G13, G23 }: Spec): readonly number[] {
  if (!creep) return [1, 1, 1, 1, 1, 1];
  const relative = (...moduli: number[]): number[] => moduli.map((x) => x / Math.min(...moduli));
  return creep.ratios ?? [...relative(E1, E2, E3), ...relative(G12, G13, G23)];
}

class HillCreepDamageLaw implements Law {
  readonly state: readonly StateField[] = creepDamageState;
  readonly linear: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly symmetric: boolean;
  readonly properties: Properties;
  private readonly reference: number;
  private readonly exponent: number;
  private readonly hardening: Hardening;
  private readonly damage: StrainDamage;
  private readonly plasticNorm: HillNorm;
  private readonly creepNorm: HillNorm;
  private readonly loss: Float64Array;
  private readonly C: Float64Array = new Float64Array(36);
  private readonly elasticStrain: Float64Array = new Float64Array(6);
  private readonly work: Float64Array = new Float64Array(6);
  /** Seven equations, for the stress and dp. */
  private readonly residual: Float64Array = new Float64Array(7);
  private readonly change: Float64Array = new Float64Array(7);
  private readonly jacobian: Float64Array = new Float64Array(49);
  private readonly columns: Float64Array = new Float64Array(42);
  private creep: number = NaN;
  private yields: boolean = false;
  private dp: number = NaN;
  private dc: number = NaN;
  private error: number = NaN;

  constructor(
    private readonly spec: Spec,
    { warn }: BuildContext,
  ) {
    const stiffness = stiffnessOf(spec);
    this.properties = propertiesOf(stiffness, spec);
    this.reference = spec.reference ?? Math.min(...spec.yield);
    this.exponent = spec.creep?.exponent ?? 1;
    this.hardening = new Hardening(spec.hardening);
    const ratios = spec.yield.map((x, i) => ((i < 3 ? 1 : Math.sqrt(3)) * x) / this.reference);
    this.plasticNorm = new HillNorm(ratios, ['yield'], 'Bring them closer');
    this.creepNorm = new HillNorm(creepRatios(spec), ['creep'], 'Give other ratios');
    this.loss = stiffnessLoss(stiffness, spec.damage?.weights);
    this.damage = new StrainDamage(spec.damage, damageLimit(stiffness, this.loss), warn);
    this.symmetric = !spec.damage;
    if (!isSemidefinite(this.loss, 6, Math.max(...stiffness)))
      warn(
        'With these damage weights, damage stiffens the material along some strains. There its dissipation can be negative.',
      );
  }

  prepare(step: Step): void {
    this.creep = creepInStep(this.spec.creep, step);
  }

  integrate(_step: Step, point: LawPoint): boolean {
    const { C, damage, elasticStrain } = this;
    const { strain, stress, state } = point;
    damage.update(point);
    addScaled(this.properties.stiffness, this.loss, -damage.D, C);
    addScaled(strain, state[0], -1, elasticStrain);
    apply(C, elasticStrain, stress);
    this.yields = false;
    this.dp = 0;
    if (!this.solve(point)) return false;
    const limit = this.reference + this.hardening.evaluate(state[1][0]);
    this.yields = this.plasticNorm.q > limit * (1 + 1e-11);
    if (this.yields && !this.solve(point)) return false;

    if (!this.linearize(point.tangent)) return false;
    for (let i = 0; i < 6; i++)
      state[0][i] += this.dp * this.plasticNorm.n[i] + this.dc * this.creepNorm.n[i];
    state[1][0] += this.dp;
    state[2][0] += this.dc;
    return true;
  }

  energy(_step: Step, point: LawPoint): void {
    const { strain, state, before } = point;
    this.damage.warnIfCapped(state[3]);
    addFlowEnergy(point, this.hardening);
    addScaled(strain, state[0], -1, this.work);
    point.dissipated += (quadraticForm(this.loss, this.work) / 2) * (state[3][0] - before[3][0]);
  }

  private solve(point: LawPoint): boolean {
    const { change } = this;
    const { stress } = point;
    const tolerance = 1e-26 * dot(stress, stress);
    this.evaluate(point);
    for (let iteration = 0; iteration < 100; iteration++) {
      const before = this.error;
      if (before <= tolerance) return true;
      change.set(this.residual);
      this.differentiate();
      if (!solveInPlace(this.jacobian, change, 7)) return false;
      // dp stays positive, since a power law has no slope at 0.
      let length = change[6] > this.dp ? (0.9 * this.dp) / change[6] : 1;
      for (let taken = 0; ; length /= 2) {
        for (let i = 0; i < 6; i++) stress[i] -= (length - taken) * change[i];
        this.dp -= (length - taken) * change[6];
        taken = length;
        this.evaluate(point);
        if (this.error < before) break;
        if (length < 1e-6) return before <= 1e6 * tolerance;
      }
    }
    return false;
  }

  private evaluate({ strain, stress, state }: LawPoint): void {
    const { plasticNorm, creepNorm, elasticStrain, residual, work, dp } = this;
    plasticNorm.evaluate(stress);
    creepNorm.evaluate(stress);
    this.dc = creepNorm.q > 0 ? this.creep * power(creepNorm.q, this.exponent) : 0;
    for (let i = 0; i < 6; i++)
      elasticStrain[i] = strain[i] - state[0][i] - dp * plasticNorm.n[i] - this.dc * creepNorm.n[i];
    apply(this.C, elasticStrain, work);
    for (let i = 0; i < 6; i++) residual[i] = stress[i] - work[i];
    const limit = this.reference + this.hardening.evaluate(state[1][0] + dp);
    residual[6] = this.yields ? plasticNorm.q - limit : 0;
    this.error = dot(residual, residual);
  }

  private differentiate(): void {
    const { jacobian: J, C, work, yields, exponent } = this;
    const { M: Mp, n: np, q: qp } = this.plasticNorm;
    const { M: Mc, n: nc, q: qc } = this.creepNorm;
    const plastic = yields ? this.dp / qp : 0;
    const viscous = qc > 0 ? this.dc / qc : 0;
    for (let j = 0; j < 7; j++) {
      // How the inelastic strain follows unknown j.
      for (let k = 0; k < 6; k++)
        work[k] =
          j === 6
            ? +yields * np[k]
            : plastic * (Mp[6 * k + j] - np[k] * np[j]) +
              viscous * (Mc[6 * k + j] + (exponent - 1) * nc[k] * nc[j]);
      for (let i = 0; i < 6; i++) {
        J[7 * i + j] = +(i === j);
        for (let k = 0; k < 6; k++) J[7 * i + j] += C[6 * i + k] * work[k];
      }
      if (j < 6) J[42 + j] = +yields * np[j];
    }
    J[48] = yields ? -this.hardening.slope : 1;
  }

  private linearize(tangent: Float64Array): boolean {
    const { columns, work, C } = this;
    this.differentiate();
    apply(this.loss, this.elasticStrain, work);
    for (let j = 0; j < 6; j++) {
      for (let i = 0; i < 6; i++)
        columns[6 * i + j] = C[6 * i + j] - work[i] * this.damage.gradient[j];
      columns[36 + j] = 0;
    }
    if (!solveInPlace(this.jacobian, columns, 7)) return false;
    for (let i = 0; i < 36; i++) tangent[i] = columns[i];
    return true;
  }
}

export const hillCreepDamage: MaterialType<typeof schema> = {
  type: 'hill-creep-damage',
  summary: "Orthotropic plasticity and creep in Hill's norm, with damage by strain",
  schema,
  create: (spec, context) => new LawMaterial(new HillCreepDamageLaw(spec, context)),
};
