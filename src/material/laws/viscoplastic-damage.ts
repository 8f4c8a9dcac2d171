/**
 * Viscoelasticity, pressure-sensitive viscoplasticity and ductile damage, for thermoplastics
 * (Praud, 2018; Satouri, 2023). A Kelvin-Voigt chain carries the effective stress s = σ / (1 − D).
 *
 *     seq / m + c tr s = flow stress(r, dr/dt),    c = (m − 1) / (m (m + 1)),    m = asymmetry
 *     dεp = (N / m + c 1) dr / (1 − D),    N = (3/2) dev s / seq
 *     dD = (Y / S)^β dr / (1 − D),    Y = the energy of all springs
 *
 * Backward Euler leaves one unknown, x = Δr / (1 − D).
 */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { RootSearch } from '../../math/root';
import { strainNames } from '../../math/voigt';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint } from '../law';
import type { Coupling, Nonlocality, Properties, StateField, Step } from '../material';
import { DuctileDamage, ductileDamageSchema } from '../parts/ductile-damage';
import { isotropicKeys } from '../parts/elasticity';
import { flowKeys, FlowStress } from '../parts/flow';
import { branchesSchema, KelvinVoigtChain } from '../parts/kelvin-voigt';
import { nonlocalityOf, nonlocalSchema } from '../parts/nonlocality';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import type { Rheology } from '../rheology';

const schema = keys({
  type: z.literal('viscoplastic-damage'),
  ...isotropicKeys,
  ...flowKeys,
  branches: branchesSchema,
  damage: ductileDamageSchema.optional().describe('Ductile damage; none by default'),
  asymmetry: positive('Yield stress in compression over that in tension').default(1),
  nonlocal: nonlocalSchema.optional().describe('Regularizes softening in a mesh; none by default'),
  ...thermalKeys,
});

class ViscoplasticDamageLaw implements Law {
  readonly linear: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly symmetric: boolean;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  readonly rheology: Rheology;
  readonly nonlocality: Nonlocality | undefined;
  private readonly chain: KelvinVoigtChain;
  private readonly flowStress: FlowStress;
  private readonly damage: DuctileDamage | undefined;
  private readonly root: RootSearch = new RootSearch();
  private readonly m: number;
  private readonly c: number;
  private readonly onDamage: boolean;
  /** In this step: φ, if it acts, and its modulus on r. */
  private field: number | undefined;
  private hardeningModulus: number = 0;
  /** N; the stress that x relieves, C : (N / m + c 1); and the gradients of D and x in the strain. */
  private readonly N: Float64Array = new Float64Array(6);
  private readonly relief: Float64Array = new Float64Array(6);
  private readonly De: Float64Array = new Float64Array(6);
  private readonly xe: Float64Array = new Float64Array(6);
  private readonly byStress: Float64Array = new Float64Array(6);
  /** Of the trial stress: the von Mises and the mean value. */
  private q: number = NaN;
  private mean: number = NaN;
  /** At the root: D and dD/dx; the slope of the flow stress in r; minus that of the residual in x. */
  private D: number = NaN;
  private Dx: number = NaN;
  private k: number = NaN;
  private J: number = NaN;
  private flows: boolean = false;

  constructor(spec: z.output<typeof schema>) {
    const { branches, asymmetry: m } = spec;
    const own = [
      { name: 'plasticStrain', size: 6, components: strainNames },
      { name: 'hardeningVariable', size: 1 },
      ...(spec.damage ? [{ name: 'damage', size: 1, softens: true }] : []),
    ];
    this.chain = new KelvinVoigtChain(spec, own.length);
    this.state = [...own, ...this.chain.state];
    this.properties = propertiesOf(this.chain.stiffness.slice(), spec);
    const flowStress = (this.flowStress = new FlowStress(spec));
    this.damage = spec.damage && new DuctileDamage(spec.damage);
    this.symmetric = !spec.damage;
    [this.m, this.c] = [m, (m - 1) / (m * (m + 1))];
    this.onDamage = spec.nonlocal?.variable === 'damage';
    this.nonlocality = spec.nonlocal && nonlocalityOf(spec.nonlocal, this.onDamage ? 7 : 6);
    const damages = !!spec.damage;
    this.rheology = { kind: 'kelvin-voigt', branches, flowStress, asymmetry: m, damages };
  }

  prepare({ dt, nonlocalField }: Step): void {
    const { nonlocality, damage, onDamage } = this;
    this.chain.prepare(dt);
    this.flowStress.dt = dt;
    if (!nonlocality) return;
    const modulus = nonlocalField === undefined ? 0 : nonlocality.modulus;
    this.field = nonlocalField;
    this.hardeningModulus = onDamage ? 0 : modulus;
    if (damage) damage.modulus = onDamage ? modulus : 0;
  }

  integrate(_step: Step, point: LawPoint): boolean {
    const { chain } = this;
    const { stress, tangent, state } = point;
    chain.predict(point, state[0]);
    this.D = this.damage ? state[2][0] : 0;
    const flows = (this.flows = this.startSearch(point));
    if (flows) {
      if (!this.solve(state)) return false;
      this.flow(point);
    }
    chain.complete(point);

    const intact = 1 - this.D;
    if (point.needsTangent) {
      if (flows) this.linearize(point);
      else if (intact === 1) tangent.set(chain.stiffness);
      else for (let i = 0; i < 36; i++) tangent[i] = intact * chain.stiffness[i];
      if (this.nonlocality) this.linearizeCoupling(this.nonlocality.last, point);
    }
    for (let i = 0; i < 6; i++) stress[i] *= intact;
    return true;
  }

  energy(_step: Step, point: LawPoint): void {
    const { chain, flowStress, damage } = this;
    const { state, before } = point;
    const D = damage ? state[2][0] : 0;
    const Y = chain.storedEnergy(point, state[0]);
    const dr = state[1][0] - (flowStress.p = before[1][0]);
    point.stored += (1 - D) * Y + flowStress.hardening.energy(state[1][0]);
    point.dissipated +=
      (1 - D) * chain.dissipation(point) + (flowStress.at(dr) - flowStress.R) * dr;
    const gap = this.gapOf(state);
    const drag = damage ? damage.modulus * gap : 0;
    if (damage) point.dissipated += (Y - drag) * (D - before[2][0]);
    point.stored += ((drag + this.hardeningModulus * gap) * gap) / 2;
  }

  readonly dissipate = (point: LawPoint, slope: Float64Array): void => {
    const { chain, flowStress, damage, flows, De, xe, Dx, byStress } = this;
    const { stress, tangent, state, before } = point;
    const intact = 1 - this.D;
    const dD = damage ? this.D - before[2][0] : 0;
    const Y = dD > 0 ? chain.storedEnergy(point, state[0]) : 0;
    const viscous = chain.dissipation(point, byStress);
    const dr = state[1][0] - before[1][0];
    const resistance = flows ? flowStress.value - flowStress.R : 0;
    point.dissipated = intact * viscous + resistance * dr + Y * dD;

    // Its derivatives by s / (1 − D), by D and by r; then (1 − D) ds = dσ + s dD.
    let byD = Y - viscous;
    for (let i = 0; i < 6; i++) {
      if (dD > 0)
        byStress[i] += (dD * (chain.coupling[i] + chain.compliance * chain.unitStrain[i])) / intact;
      byD += (byStress[i] * stress[i]) / intact;
    }
    const byR = resistance + (flowStress.slope - flowStress.hardening.slope) * dr;
    const { x } = this.root;
    for (let j = 0; j < 6; j++) {
      const DbyStrain = De[j] + Dx * xe[j];
      slope[j] = flows ? byD * DbyStrain + byR * (intact * xe[j] - x * DbyStrain) : 0;
      for (let i = 0; i < 6; i++) slope[j] += byStress[i] * tangent[6 * i + j];
    }
  };

  /** z − φ */
  private gapOf(state: LawPoint['state']): number {
    return this.field === undefined ? 0 : state[this.onDamage ? 2 : 1][0] - this.field;
  }

  /** Whether the trial stress makes the point flow. */
  private startSearch({ stress: s, state }: LawPoint): boolean {
    const { flowStress, root, N, m, c, field } = this;
    const { bulk, shear } = this.chain;
    const mean = (this.mean = (s[0] + s[1] + s[2]) / 3);
    let square = 0;
    for (let i = 0; i < 6; i++) {
      N[i] = i < 3 ? s[i] - mean : s[i];
      square += (i < 3 ? 1.5 : 3) * N[i] * N[i];
    }
    const q = (this.q = Math.sqrt(square));
    const load = q / m + 3 * c * mean;
    if (load <= flowStress.yield && field === undefined) return false;

    flowStress.p = state[1][0];
    flowStress.dp = 0;
    flowStress.update();
    let threshold = flowStress.value;
    if (field !== undefined) threshold += this.hardeningModulus * (flowStress.p - field);
    const excess = (flowStress.excess = load - threshold);
    const size = Math.abs(load) + Math.abs(threshold);
    if (excess <= 1e-11 * size) return false;
    const onCone = excess / ((3 * shear) / (m * m) + 9 * bulk * c * c);
    flowStress.invert();
    const guess = Math.min(onCone, flowStress.dp / (1 - this.D));
    if (shear * guess <= 1e-16 * size) return false;

    const atApex = c !== 0 ? (3 * c * mean - threshold) / (9 * bulk * c * c) : +(threshold < 0);
    root.upper = Math.max(onCone, atApex);
    root.tolerance = 1e-14 * size;
    root.start();
    root.x = guess;
    const normalizer = q > 0 ? 1.5 / q : 0;
    for (let i = 0; i < 6; i++) N[i] *= normalizer;
    return true;
  }

  private solve(state: LawPoint['state']): boolean {
    const { chain, flowStress, damage, root, N, m, c, hardeningModulus } = this;
    const { coupling } = chain;
    const field = this.field ?? 0;
    // Y is a quadratic in the von Mises stress q and the mean stress p, with these coefficients.
    let Yq = 0;
    let Yp = 0;
    const Yqq = chain.compliance / (3 * chain.unitShear);
    const Ypp = chain.compliance / chain.unitBulk;
    if (damage) {
      chain.expandEnergy(state);
      for (let i = 0; i < 6; i++) Yq += (2 / 3) * N[i] * coupling[i];
      Yp = coupling[0] + coupling[1] + coupling[2];
      damage.start = this.D;
      damage.field = field;
    }
    const px = -3 * chain.bulk * c;
    this.Dx = 0;
    do {
      const { x } = root;
      const q = Math.max(this.q - (3 * chain.shear * x) / m, 0);
      const qx = q > 0 ? (-3 * chain.shear) / m : 0;
      const p = this.mean + px * x;
      if (damage) {
        damage.x = x;
        damage.Y = chain.restEnergy + q * (Yq + (Yqq * q) / 2) + p * (Yp + (Ypp * p) / 2);
        damage.update();
        this.D = damage.D;
        this.Dx = damage.byX + damage.byY * (qx * (Yq + Yqq * q) + px * (Yp + Ypp * p));
      }
      flowStress.dp = (1 - this.D) * x;
      flowStress.update();
      const drag = hardeningModulus * (flowStress.p + flowStress.dp - field);
      root.value = q / m + 3 * c * p - flowStress.value - drag;
      this.k = flowStress.slope + hardeningModulus;
      this.J = this.k * (1 - this.D - x * this.Dx) - qx / m - 3 * c * px;
      root.slope = -this.J;
    } while (root.next());
    this.D += this.Dx * root.correction;
    return root.found && this.J > 0 && this.D < 1;
  }

  private flow({ stress, state }: LawPoint): void {
    const { N, relief, m, c } = this;
    const { bulk, shear } = this.chain;
    const { x } = this.root;
    const plasticStrain = state[0];
    // At the apex of the cone the deviator is used up, and further flow only dilates.
    const atApex = this.q <= (3 * shear * x) / m;
    const deviatoric = atApex ? this.q / (3 * shear) : x / m;
    for (let i = 0; i < 6; i++) {
      const dilatancy = i < 3 ? c : 0;
      relief[i] = (atApex ? 0 : (2 * shear * N[i]) / m) + 3 * bulk * dilatancy;
      stress[i] -= 2 * shear * deviatoric * N[i] + 3 * bulk * dilatancy * x;
      plasticStrain[i] += (i < 3 ? deviatoric : 2 * deviatoric) * N[i] + dilatancy * x;
    }
    state[1][0] += (1 - this.D) * x;
    if (this.damage) state[2][0] = this.D;
  }

  /** dσ/dε = (1 − D) M − s ⊗ De − ((1 − D) relief + Dx s) ⊗ xe, with M = ds/dε at fixed x. */
  private linearize({ stress: s, tangent }: LawPoint): void {
    const { chain, N, relief, De, xe, damage } = this;
    const { shear, bulk, coupling, unitStrain } = chain;
    const { x } = this.root;
    const intact = 1 - this.D;
    const turn = Math.min((3 * shear * x) / (this.m * this.q), 1);
    const radial = turn < 1 ? (4 / 3) * shear * turn : 0;
    if (damage) {
      // De = dD/dY M : dY/ds
      let along = 0;
      for (let i = 0; i < 6; i++) {
        De[i] = coupling[i] + chain.compliance * unitStrain[i];
        along += N[i] * De[i];
      }
      const left = shear * (1 - turn);
      const lame = (bulk - (2 * left) / 3) * (De[0] + De[1] + De[2]);
      for (let i = 0; i < 6; i++)
        De[i] =
          damage.byY * ((i < 3 ? lame + 2 * left * De[i] : left * De[i]) + radial * along * N[i]);
    }
    for (let i = 0; i < 6; i++) xe[i] = (relief[i] + this.k * x * De[i]) / this.J;
    for (let i = 0; i < 6; i++) {
      const a = intact * radial * N[i];
      const b = intact * relief[i] + this.Dx * s[i];
      const si = s[i];
      for (let j = 0; j < 6; j++) tangent[6 * i + j] = a * N[j] - si * De[j] - b * xe[j];
    }
    const G = intact * shear * (1 - turn);
    for (let i = 0; i < 3; i++) {
      for (let j = 0; j < 3; j++) tangent[6 * i + j] += intact * bulk - (2 / 3) * G;
      tangent[7 * i] += 2 * G;
      tangent[7 * (i + 3)] += G;
    }
  }

  private linearizeCoupling(out: Coupling, { stress: s, state }: LawPoint): void {
    const { damage, relief, De, xe, Dx, flows, onDamage } = this;
    const { x } = this.root;
    const Df = damage ? damage.byY * damage.modulus : 0;
    const xf = (this.hardeningModulus + this.k * x * Df) / this.J;
    // How the variable follows x, and D at fixed x.
    const byX = onDamage ? Dx : 1 - this.D - x * Dx;
    const byD = onDamage ? 1 : -x;
    for (let i = 0; i < 6; i++) {
      out.stressByField[i] = flows ? -Df * s[i] - xf * ((1 - this.D) * relief[i] + Dx * s[i]) : 0;
      out.sourceByStrain[i] = flows ? byX * xe[i] + byD * De[i] : 0;
    }
    out.sourceByField[0] = (flows ? byX * xf + byD * Df : 0) - 1;
    out.source[0] = this.gapOf(state);
  }
}

export const viscoplasticDamage: MaterialType<typeof schema> = {
  type: 'viscoplastic-damage',
  summary: 'Kelvin-Voigt creep, pressure-sensitive viscoplasticity and ductile damage',
  schema,
  create(spec, { warn }): LawMaterial {
    if (spec.nonlocal?.variable === 'damage') {
      if (!spec.damage)
        throw new InputError('the law has no damage', {
          path: ['nonlocal', 'variable'],
          remedy: 'Give it "damage", or choose hardening',
        });
      warn(
        'A nonlocal field on the damage does not regularize: the result depends on the mesh. Use "variable: hardening".',
      );
    }
    return new LawMaterial(new ViscoplasticDamageLaw(spec));
  },
};
