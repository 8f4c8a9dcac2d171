/**
 * Viscoplasticity of a single crystal, with isotropic and kinematic hardening on each slip system.
 *
 *     σ = C : (ε − Σ γs Rs),    τs = σ : Rs,    dγs/dt = (⟨|τs − xs| − rs⟩ / drag)^exponent sign(τs − xs)
 *     dxs = C dγs − gamma xs |dγs|,    rs = threshold + Q Σ Hst qt,    dqt = (1 − B qt) |dγt|
 *
 * Backward Euler, by Newton's method with backtracking. The unknown zs of a system is its τ − x
 * less the step's isotropic hardening: slip is explicit in it, and needs no set of active systems.
 */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { addScaled, apply, dot, solveInPlace } from '../../math/dense';
import { power } from '../../math/root';
import { strainNames } from '../../math/voigt';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint, springEnergy } from '../law';
import type { Properties, StateField, Step } from '../material';
import { elasticKeys, stiffnessOf } from '../parts/elasticity';
import { slipKeys, slipOf, type SlipSystem } from '../parts/slip';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import type { Rheology } from '../rheology';

const schema = keys({ type: z.literal('crystal'), ...elasticKeys, ...slipKeys, ...thermalKeys });

class CrystalLaw implements Law {
  readonly linear: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly symmetric: boolean;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  readonly rheology: Rheology;
  private readonly systems: readonly SlipSystem[];
  /** For each system C : Rs; and by rows, Rs : C : Rt and Qs Hst. */
  private readonly relief: Float64Array[];
  private readonly coupling: Float64Array;
  private readonly latent: Float64Array;
  /** The places of x and q in the state, or −1 for hardening that no system has. */
  private readonly xField: number;
  private readonly qField: number;
  /** At the start of the step, for each system: x, q, r and the trial τ. */
  private readonly x: Float64Array;
  private readonly q: Float64Array;
  private readonly r: Float64Array;
  private readonly tau: Float64Array;
  /** The unknowns, and at them: Δγ with its slope, Δq, and the rise of r. */
  private readonly z: Float64Array;
  private readonly slip: Float64Array;
  private readonly slope: Float64Array;
  private readonly dq: Float64Array;
  private readonly dr: Float64Array;
  private readonly residual: Float64Array;
  private readonly change: Float64Array;
  private readonly jacobian: Float64Array;
  private readonly columns: Float64Array;
  private readonly elasticStrain: Float64Array = new Float64Array(6);
  private dt: number = NaN;
  private error: number = NaN;

  constructor(spec: z.output<typeof schema>) {
    const stiffness = stiffnessOf(spec);
    const slip = slipOf(spec);
    const systems = (this.systems = slip.systems);
    const n = systems.length;
    this.properties = propertiesOf(stiffness, spec);
    this.rheology = { kind: 'crystal', slip };
    this.relief = systems.map(({ schmid }) => apply(stiffness, schmid, new Float64Array(6)));
    const rows = systems.flatMap(({ schmid }) => this.relief.map((relief) => dot(schmid, relief)));
    this.coupling = Float64Array.from(rows);
    this.latent = slip.interaction.map((H, at) => systems[Math.floor(at / n)].Q * H);

    const state: StateField[] = [
      { name: 'plasticStrain', size: 6, components: strainNames },
      { name: 'accumulatedSlip', size: 1 },
    ];
    const add = (name: string): number => state.push({ name, size: n }) - 1;
    this.xField = systems.some(({ C }) => C > 0) ? add('slipBackStress') : -1;
    this.qField = systems.some(({ Q }) => Q > 0) ? add('slipHardening') : -1;
    this.state = state;
    this.symmetric = this.qField < 0;

    const vectors = Array.from({ length: 11 }, () => new Float64Array(n));
    [this.x, this.q, this.r, this.tau, this.z, this.slip] = vectors;
    [this.slope, this.dq, this.dr, this.residual, this.change] = vectors.slice(6);
    this.jacobian = new Float64Array(n * n);
    this.columns = new Float64Array(6 * n);
  }

  prepare({ dt }: Step): void {
    this.dt = dt;
  }

  integrate(_step: Step, point: LawPoint): boolean {
    const { systems, slip } = this;
    const { strain, stress, tangent, state } = point;
    addScaled(strain, state[0], -1, this.elasticStrain);
    apply(this.properties.stiffness, this.elasticStrain, stress);
    tangent.set(this.properties.stiffness);
    if (!this.guess(point)) return true;
    if (!this.solve() || (point.needsTangent && !this.linearize(tangent))) return false;

    for (let s = 0; s < slip.length; s++) {
      const { schmid, C, gamma } = systems[s];
      for (let i = 0; i < 6; i++) {
        stress[i] -= slip[s] * this.relief[s][i];
        state[0][i] += slip[s] * schmid[i];
      }
      state[1][0] += Math.abs(slip[s]);
      if (this.xField >= 0)
        state[this.xField][s] = (this.x[s] + C * slip[s]) / (1 + gamma * Math.abs(slip[s]));
      if (this.qField >= 0) state[this.qField][s] += this.dq[s];
    }
    return true;
  }

  /** The work against isotropic hardening counts as dissipated: H need not be positive definite. */
  energy(_step: Step, point: LawPoint): void {
    const { stress, state, before } = point;
    point.stored += springEnergy(point, state[0]);
    for (let i = 0; i < 6; i++) point.dissipated += stress[i] * (state[0][i] - before[0][i]);
    for (let s = 0; s < this.systems.length; s++) {
      const { C } = this.systems[s];
      if (C === 0) continue;
      const x = state[this.xField][s];
      point.stored += (x * x) / (2 * C);
      point.dissipated -= (x * (x - before[this.xField][s])) / C;
    }
  }

  /** The trial values, scaled so that no system slips more than it would alone. False if none slips. */
  private guess({ stress, state }: LawPoint): boolean {
    const { systems, x, q, r, tau, z, dt } = this;
    const n = systems.length;
    if (this.xField >= 0) x.set(state[this.xField]);
    if (this.qField >= 0) q.set(state[this.qField]);
    apply(this.latent, q, r);
    let slips = false;
    let share = 1;
    for (let s = 0; s < n && dt > 0; s++) {
      const { schmid, threshold, drag, exponent } = systems[s];
      r[s] += threshold;
      tau[s] = dot(schmid, stress);
      z[s] = tau[s] - x[s];
      const excess = Math.abs(z[s]) - r[s];
      if (excess <= 0) continue;
      slips = true;
      const overstress = drag * power(excess / (this.coupling[s * n + s] * dt), 1 / exponent);
      share = Math.min(share, (r[s] + overstress) / Math.abs(z[s]));
    }
    for (let s = 0; s < n; s++) z[s] *= share;
    return slips;
  }

  private solve(): boolean {
    const { z, change, residual, tau } = this;
    const tolerance = 1e-26 * (dot(tau, tau) + dot(z, z));
    this.evaluate();
    for (let iteration = 0; iteration < 200; iteration++) {
      const before = this.error;
      if (before <= tolerance) return true;
      change.set(residual);
      this.differentiate();
      if (!solveInPlace(this.jacobian, change, z.length)) return false;
      for (let length = 1, taken = 0; ; length /= 2) {
        for (let s = 0; s < z.length; s++) z[s] += (length - taken) * change[s];
        taken = length;
        this.evaluate();
        if (this.error < before) break;
        if (length < 1e-9) return before <= 1e6 * tolerance;
      }
    }
    return false;
  }

  private evaluate(): void {
    const { systems, z, r, slip, dq, dr, residual } = this;
    for (let s = 0; s < z.length; s++) {
      const { drag, exponent, B } = systems[s];
      const overstress = Math.abs(z[s]) - r[s];
      const size = overstress > 0 ? this.dt * power(overstress / drag, exponent) : 0;
      slip[s] = z[s] < 0 ? -size : size;
      this.slope[s] = overstress > 0 ? (exponent * size) / overstress : 0;
      dq[s] = ((1 - B * this.q[s]) * size) / (1 + B * size);
    }
    apply(this.latent, dq, dr);
    apply(this.coupling, slip, residual);
    for (let s = 0; s < z.length; s++) {
      const { C, gamma } = systems[s];
      const x = (this.x[s] + C * slip[s]) / (1 + gamma * Math.abs(slip[s]));
      const side = Math.abs(z[s]) < r[s] ? z[s] / r[s] : Math.sign(z[s]);
      residual[s] = this.tau[s] - residual[s] - x - side * dr[s] - z[s];
    }
    this.error = dot(residual, residual);
  }

  /** Minus the derivative of the residual. */
  private differentiate(): void {
    const { systems, jacobian: J, z, r, slip, slope } = this;
    const n = z.length;
    for (let t = 0; t < n; t++) {
      const { B, C, gamma } = systems[t];
      const sign = Math.sign(z[t]);
      const size = Math.abs(slip[t]);
      const hardens = (sign * (1 - B * this.q[t])) / (1 + B * size) ** 2;
      for (let s = 0; s < n; s++) {
        const side = Math.abs(z[s]) < r[s] ? z[s] / r[s] : Math.sign(z[s]);
        J[s * n + t] =
          slope[t] * (this.coupling[s * n + t] + side * this.latent[s * n + t] * hardens);
      }
      const kinematic = (C - sign * gamma * this.x[t]) / (1 + gamma * size) ** 2;
      J[t * n + t] += 1 + slope[t] * kinematic + (Math.abs(z[t]) < r[t] ? this.dr[t] / r[t] : 0);
    }
  }

  private linearize(tangent: Float64Array): boolean {
    const { columns, relief, slope } = this;
    this.differentiate();
    for (let s = 0; s < slope.length; s++) columns.set(relief[s], 6 * s);
    if (!solveInPlace(this.jacobian, columns, slope.length)) return false;
    for (let s = 0; s < slope.length; s++)
      for (let i = 0; i < 6; i++)
        for (let j = 0; j < 6; j++)
          tangent[6 * i + j] -= relief[s][i] * slope[s] * columns[6 * s + j];
    return true;
  }
}

export const crystal: MaterialType<typeof schema> = {
  type: 'crystal',
  summary: 'Viscoplasticity of a single crystal, face-centred cubic or hexagonal',
  schema,
  create: (spec) => new LawMaterial(new CrystalLaw(spec)),
};
