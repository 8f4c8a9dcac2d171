/**
 * The linearized VENU network law of a polymer near its glass transition (Anagnostou et al., 2016).
 * The paper leaves gaps; docs/laws.md states how they are closed here.
 *
 *     σ = K tr ε 1 + 2G e,    e = dev ε − εv,    x = √(2/3 e : e),    G = Nc g(0) + Ns g(η)
 *     dη/dt = z (exp(3 zp1 g(η) x²) − 1),    dv = A dη / ((1 − β) 3G x),    A = (3/2) Ns (1 / (1 + η) + g'(η) x²)
 *     λ = aT rate,    N = N0 + 2 N1 / (1 + (τ λ)^(−2m)),    z = zp0 λ^χ / aT
 *
 * Backward Euler is a radial return in x.
 */

import * as z from 'zod';
import { keys, nonNegative, positive } from '../../base/schema';
import { addScaled, dot } from '../../math/dense';
import { power, RootSearch } from '../../math/root';
import {
  addToStrain,
  equivalentStrain,
  isotropicStiffness,
  strainDeviator,
  strainNames,
  vonMises,
} from '../../math/voigt';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint, springEnergy } from '../law';
import { initialStep, type Properties, type StateField, type Step } from '../material';
import { isotropicKeys } from '../parts/elasticity';
import { shiftFactor, shiftSchema } from '../parts/shift';
import { propertiesOf, thermalKeys } from '../parts/thermal';

const schema = keys({
  type: z.literal('venu'),
  Nc0: positive('Crosslink modulus at vanishing rate'),
  Nc1: nonNegative('Half its rise with the rate'),
  Ns0: positive('Entanglement modulus at vanishing rate'),
  Ns1: nonNegative('Half its rise with the rate'),
  alpha: z.number().min(0).lt(0.5).describe('Inextensibility of the chains'),
  beta: z.number().min(0).lt(1).describe('The share of viscous work that is dissipated'),
  eta0: nonNegative('Initial mobility of the entanglements'),
  m: positive('Exponent of the transition'),
  tau: positive('Time of the transition'),
  zp0: nonNegative('Rate at which mobility grows'),
  zp1: positive('Its sensitivity to the elastic energy'),
  chi: nonNegative('Its exponent in the strain rate'),
  nu: isotropicKeys.nu.default(0.49),
  shift: shiftSchema.optional().describe('How temperature scales the rate'),
  rate: z
    .union([z.number().positive(), z.literal('local')], { error: 'must be a number or "local"' })
    .describe("The test's nominal strain rate, or `local` for each point's own"),
  ...thermalKeys,
});

const leastRate = 1e-12;

class VenuLaw implements Law {
  readonly linear: boolean = false;
  readonly symmetric: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  private readonly root: RootSearch = new RootSearch();
  /** K / G, and g(0). */
  private readonly bulkRatio: number;
  private readonly g0: number;
  private readonly e: Float64Array = new Float64Array(6);
  /** d(ln λ)/dε; zero at a nominal rate. */
  private readonly rateGradient: Float64Array = new Float64Array(6);
  private aT: number = NaN;
  /** At the rate: the moduli, their derivatives by L = ln λ, and z dt. */
  private Nc: number = NaN;
  private Ns: number = NaN;
  private NcL: number = NaN;
  private NsL: number = NaN;
  private mobility: number = NaN;
  /** At the last x: Δη, G and Δv, with the derivatives of the last two by x and L. */
  private growth: number = NaN;
  private G: number = NaN;
  private Gx: number = NaN;
  private GL: number = NaN;
  private dv: number = NaN;
  private vx: number = NaN;
  private vL: number = NaN;

  constructor(private readonly spec: z.output<typeof schema>) {
    const { nu, eta0 } = spec;
    this.state = [
      { name: 'viscousStrain', size: 6, components: strainNames },
      { name: 'mobility', size: 1, initial: [eta0] },
      { name: 'lastStrain', size: 6, internal: true },
    ];
    this.bulkRatio = (2 * (1 + nu)) / (3 * (1 - 2 * nu));
    this.g0 = this.g(0);
    // Room temperature, unless the shift does not hold there.
    const { temperature } = initialStep;
    const { reference = temperature, C2 = 1 } = spec.shift ?? {};
    this.prepare({
      ...initialStep,
      temperature: temperature > reference - C2 ? temperature : reference,
    });
    const G = this.Nc * this.g0 + this.Ns * this.g(eta0);
    this.properties = propertiesOf(isotropicStiffness(this.bulkRatio * G, G), spec);
  }

  prepare(step: Step): void {
    const { shift, rate } = this.spec;
    this.aT = shiftFactor(shift, step.temperature);
    this.setRate(rate === 'local' ? leastRate : rate, step.dt);
  }

  integrate(step: Step, point: LawPoint): boolean {
    const { root, e, rateGradient, bulkRatio } = this;
    const { strain, stress, tangent, state } = point;
    if (this.spec.rate === 'local') this.followRate(strain, state[2], step.dt);
    state[2].set(strain);
    addScaled(strain, state[0], -1, e);
    const trial = Math.max(equivalentStrain(e), 1e-100);
    strainDeviator(e, e);
    root.upper = trial;
    root.tolerance = 1e-15 * trial;
    root.start();
    do {
      this.evaluate(state[1]);
      root.value = trial - root.x - this.dv;
      root.slope = -1 - this.vx;
    } while (root.next());
    this.evaluate(state[1]);
    if (!root.found || !(this.dv >= 0)) return false;

    const { G } = this;
    const kept = root.x / trial;
    const volume = bulkRatio * (strain[0] + strain[1] + strain[2]);
    for (let i = 0; i < 6; i++) stress[i] = G * (2 * kept * e[i] + (i < 3 ? volume : 0));
    addToStrain(state[0], e, 1 - kept);
    state[1][0] += this.growth;

    isotropicStiffness(bulkRatio * G, kept * G, tangent);
    for (let j = 0; j < 6; j++) {
      const dTrial = ((2 / 3) * e[j]) / trial;
      const dx = (dTrial - this.vL * rateGradient[j]) / (1 + this.vx);
      const dG = this.Gx * dx + this.GL * rateGradient[j];
      const dKept = (dx - kept * dTrial) / trial;
      for (let i = 0; i < 6; i++) tangent[6 * i + j] += (stress[i] / G) * dG + 2 * G * e[i] * dKept;
    }
    return true;
  }

  energy(step: Step, point: LawPoint): void {
    const { strain, stress, state, before } = point;
    if (this.spec.rate === 'local') this.followRate(strain, before[2], step.dt);
    const network = 1.5 * this.Ns * Math.log((1 + state[1][0]) / (1 + this.spec.eta0));
    point.stored += springEnergy(point, state[0]) + network;
    addScaled(state[0], before[0], -1, this.e);
    const { beta, shift } = this.spec;
    const viscous = vonMises(stress) * equivalentStrain(this.e);
    point.dissipated += beta * viscous;
    if (!shift) return;

    // The paper's entropic heat, with w = Σ (T / N) dN/dT.
    const T = step.temperature;
    const rateByT = (-Math.LN10 * shift.C1 * shift.C2) / (shift.C2 + T - shift.reference) ** 2;
    const w = T * rateByT * (this.NcL / this.Nc + this.NsL / this.Ns);
    const elastic = dot(stress, strain) - dot(stress, before[2]) - dot(stress, this.e);
    point.latent += w * ((1 - beta) * viscous + elastic / 2);
  }

  private g(eta: number): number {
    const square = this.spec.alpha ** 2;
    const a = 1 - 3 * square;
    return (2 * square) / (a * a) + (1 - square * (1 + 2 * eta)) / (a * (1 + eta) ** 2);
  }

  private followRate(strain: Float64Array, last: Float64Array, dt: number): void {
    const { rateGradient } = this;
    addScaled(strain, last, -1, rateGradient);
    const size = equivalentStrain(rateGradient);
    const moves = dt > 0 && size > leastRate * dt;
    strainDeviator(rateGradient, rateGradient);
    for (let i = 0; i < 6; i++) rateGradient[i] *= moves ? 2 / (3 * size * size) : 0;
    this.setRate(moves ? size / dt : leastRate, dt);
  }

  private setRate(rate: number, dt: number): void {
    const { Nc0, Nc1, Ns0, Ns1, m, tau, zp0, chi } = this.spec;
    const lambda = this.aT * rate;
    const S = 2 / (1 + power(tau * lambda, -2 * m));
    const SL = m * S * (2 - S);
    this.Nc = Nc0 + Nc1 * S;
    this.Ns = Ns0 + Ns1 * S;
    this.NcL = Nc1 * SL;
    this.NsL = Ns1 * SL;
    this.mobility = (dt * zp0 * power(lambda, chi)) / this.aT;
  }

  /** Solves for Δη at the search's x. */
  private evaluate(start: Float64Array): void {
    const { alpha, beta, zp1, chi } = this.spec;
    const { Ns, mobility, g0 } = this;
    const { x } = this.root;
    const square = alpha * alpha;
    const drive = 3 * zp1 * x * x;
    this.dv = NaN;
    for (let iteration = 0, growth = 0; iteration < 100; iteration++) {
      const h = 1 + start[0] + growth;
      const g = this.g(h - 1);
      const g1 = (-2 * (1 - square * (h - 1))) / ((1 - 3 * square) * h * h * h);
      const speed = mobility * Math.expm1(drive * g);
      const J = 1 - (speed + mobility) * drive * g1;
      const change = (speed - growth) / J;
      growth += change;
      if (!(Math.abs(change) <= 1e-13 * growth)) continue;

      const g2 = (2 * square) / ((1 - 3 * square) * h * h * h) - (3 * g1) / h;
      const etaX = (2 * (speed + mobility) * drive * g) / (x * J);
      const etaL = (chi * growth) / J;
      const G = (this.G = this.Nc * g0 + Ns * g);
      const GL = this.NcL * g0 + this.NsL * g;
      const A = 1 / h + g1 * x * x;
      const perGrowth = (Ns * A) / (2 * (1 - beta) * G * x);
      const dv = (this.dv = perGrowth * growth);
      const vEta = perGrowth + dv * ((g2 * x * x - 1 / (h * h)) / A - (Ns * g1) / G);
      this.growth = growth;
      this.vx = dv * ((2 * g1 * x) / A - 1 / x) + vEta * etaX;
      this.vL = dv * (this.NsL / Ns - GL / G) + vEta * etaL;
      this.Gx = Ns * g1 * etaX;
      this.GL = GL + Ns * g1 * etaL;
      return;
    }
  }
}

export const venu: MaterialType<typeof schema> = {
  type: 'venu',
  summary: 'A polymer network near its glass transition, sensitive to rate and temperature',
  schema,
  create: (spec) => new LawMaterial(new VenuLaw(spec)),
};
