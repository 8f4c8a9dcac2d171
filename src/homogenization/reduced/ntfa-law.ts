/**
 * The coupled model of Michel and Suquet (2009, "Nonuniform transformation field analysis"), by
 * backward Euler. The plastic strain of the cell is Σ q μ(x), and for the modes of one region
 *
 *     ξ = a E − K q − Σ x,    |ξ| = flow stress,    m dq = (3/2) dp ξ / |ξ| = λ ξ
 *     dx = (2/3) C m dq − gamma x dp,    S = Leff E − aᵀ q
 *
 * For given dp, (K + m (1 / λ + h)) dq = a E − K q − Σ x / (1 + gamma dp) is linear and symmetric. So
 * Newton's method has one unknown a region, and its derivatives are products of vectors times L⁻¹,
 * where L is the Cholesky factor of that system.
 */

import type { Law, LawPoint } from '../../material/law';
import type { Properties, StateField, Step } from '../../material/material';
import { stateSize } from '../../material/points';
import { addScaled, apply, copy, dot, solveInPlace } from '../../math/dense';
import { SmallCholesky, timesSix } from '../../math/small-cholesky';
import type { ReducedModel } from './model';
import { RegionFlow } from './region-flow';
import { restored } from './stored-properties';

/** Where the state has the amplitudes q, the accumulated strains, the first guesses, and the back stresses. */
const [Q, P, GUESS, X] = [0, 1, 2, 3];

export class NtfaLaw implements Law {
  readonly linear: boolean = false;
  readonly symmetric: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  /** The trial state that the last update left to the points, and which of them is next. */
  earlier: Float64Array = new Float64Array(0);
  next: number = 0;
  /** Whether this is the last call's lone point again, in the same step. */
  resumes: boolean = false;
  /** What that call found. Its factor and derivatives are still in place too. */
  private readonly held = {
    isValid: false,
    strain: new Float64Array(6),
    tangent: new Float64Array(36),
  };
  private readonly stride: number;
  private readonly regions: RegionFlow[] = [];
  private readonly m: Float64Array;
  private readonly a: Float64Array;
  private readonly K: Float64Array;
  private readonly thermal: Float64Array;
  /** a E − K q, with q of the start of the step. */
  private readonly trial: Float64Array;
  private readonly dq: Float64Array;
  private readonly scratch: Float64Array;
  private readonly system: SmallCholesky;
  /** Times L⁻¹: the change of the system's imbalance with each region's y, and with each strain. */
  private readonly byFlow: Float64Array[];
  private readonly byStrain: Float64Array;
  /** Times L⁻¹: the gradient of each region's |ξ| in dq. */
  private readonly normals: Float64Array[];
  private readonly jacobian: Float64Array;
  /** A copy of it, which a solve may overwrite. */
  private readonly spare: Float64Array;
  private readonly change: Float64Array;
  private readonly yByStrain: Float64Array;
  private readonly six: Float64Array = new Float64Array(6);

  constructor(model: ReducedModel) {
    const { stiffness, norms, interaction } = model;
    const [M, R] = [norms.length, model.regions.length];
    this.properties = restored(model);
    this.m = Float64Array.from(norms);
    this.a = Float64Array.from(model.coupling.flat());
    this.K = Float64Array.from(interaction.flat());
    this.thermal = Float64Array.from(model.thermal);
    // Any positive stiffness serves a region; that of a mode which the cell does not let relax is apt.
    const shear = Math.max(...norms.map((m, k) => interaction[k][k] / m), 1e-3 * stiffness[3][3]);
    for (const { phase, modes } of model.regions) {
      const first = this.regions.at(-1)?.end ?? 0;
      this.regions.push(new RegionFlow(model.phases[phase], first, first + modes, 1.5 * shear));
    }
    const backStresses = Math.max(...this.regions.map((own) => own.backStresses.length));
    this.state = [
      { name: 'modeAmplitudes', size: M, internal: true },
      { name: 'regionPlasticStrain', size: R },
      { name: 'flowOverExcess', size: R, internal: true },
      ...Array.from({ length: backStresses }, (_, j) => ({
        name: `modeBackStress${j + 1}`,
        size: M,
        internal: true,
      })),
    ];
    this.stride = stateSize(this.state);
    const vectors = (count: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(M));
    [this.trial, this.dq, this.scratch] = vectors(3);
    [this.byFlow, this.normals] = [vectors(R), vectors(R)];
    this.byStrain = this.a.slice();
    this.system = new SmallCholesky(M);
    [this.jacobian, this.spare] = [new Float64Array(R * R), new Float64Array(R * R)];
    this.change = new Float64Array(R);
    this.yByStrain = new Float64Array(6 * R);
  }

  integrate(step: Step, point: LawPoint): boolean {
    const { a, regions, held } = this;
    const { strain, stress, state } = point;
    const q = state[Q];
    const guesses = this.stride * this.next++ + q.length + regions.length;
    const isHeld = held.isValid && this.resumes;
    held.isValid = false;
    const isSolved = isHeld && this.followStrain(step, strain);
    const flows = isSolved || this.predict(step, point);
    if (flows && !isSolved) {
      for (let r = 0; !isHeld && r < regions.length; r++)
        regions[r].guess(this.earlier[guesses + r]);
      if (!this.solve(step, state) || (point.needsTangent && !this.linearize())) return false;
    }
    held.isValid = flows && point.needsTangent;
    copy(strain, 0, held.strain, 0, 6);
    if (point.needsTangent) point.tangent.set(flows ? held.tangent : this.properties.stiffness);
    for (let r = 0; flows && r < regions.length; r++) this.flow(r, state);
    apply(this.properties.stiffness, strain, stress);
    timesSix(q, 0, a, 0, q.length, this.six);
    addScaled(stress, this.six, -1, stress);
    return true;
  }

  /** From the held solution of the same step: moves y to first order. Whether that is enough. */
  private followStrain(step: Step, strain: Float64Array): boolean {
    const { regions, change, six: moved } = this;
    addScaled(strain, this.held.strain, -1, moved);
    apply(this.yByStrain, moved, change);
    const isNear = dot(moved, moved) < 1e-10 * dot(strain, strain);
    if (isNear && this.isLastStep(step))
      return this.finish(apply(this.byStrain, moved, this.scratch));
    for (let r = 0; r < regions.length; r++) regions[r].y += change[r];
    return false;
  }

  /** The elastic trial. Whether any region flows. */
  private predict(step: Step, { strain, state }: LawPoint): boolean {
    const { a, K, trial, regions } = this;
    const q = state[Q];
    const M = q.length;
    let flows = false;
    for (let r = 0; r < regions.length; r++) {
      const region = regions[r];
      let square = 0;
      for (let k = region.first; k < region.end; k++) {
        let value = this.thermal[k] * step.temperatureChange;
        for (let i = 0; i < 6; i++) value += a[6 * k + i] * strain[i];
        for (let l = 0; l < M; l++) value -= K[k * M + l] * q[l];
        trial[k] = value;
        for (let j = 0; j < region.backStresses.length; j++) value -= state[X + j][k];
        square += value * value;
      }
      region.flow.p = state[P][r];
      region.flow.dt = step.dt;
      region.norm = Math.sqrt(square);
      region.excess = region.norm - region.flow.at(0);
      flows ||= region.excess > 1e-11 * region.norm;
    }
    return flows;
  }

  /**
   * Newton's method on |ξ| + stiffness dp − y = 0, with steps halved until it improves. It leaves
   * the derivatives of its last iterate.
   */
  private solve(step: Step, state: readonly Float64Array[]): boolean {
    const { regions, change } = this;
    let error = this.evaluate(state);
    for (let iteration = 0; iteration < 60; iteration++) {
      let size = 0;
      for (const { y } of regions) size += y * y;
      this.differentiate(state);
      if (error <= 1e-23 * size) return true;
      for (let r = 0; r < regions.length; r++) change[r] = residualOf(regions[r]);
      this.spare.set(this.jacobian);
      if (!solveInPlace(this.spare, change, regions.length)) return false;
      if (this.isLastStep(step)) return this.finish(this.scratch.fill(0));
      const before = error;
      for (let share = 1, moved = 0; !(error < before); moved = share, share /= 2) {
        if (share < 1e-4) return before <= 1e-18 * size;
        for (let r = 0; r < regions.length; r++) regions[r].y += (share - moved) * change[r];
        error = this.evaluate(state);
      }
    }
    return false;
  }

  /** Whether `change` is so small that its square is negligible, and starts or stops no region. */
  private isLastStep({ iterating }: Step): boolean {
    const { regions, change } = this;
    // The tangent is off by as much, which does not matter while it only steers.
    const small = iterating ? 3e-4 : 1e-7;
    for (let r = 0; r < regions.length; r++)
      if (Math.abs(change[r]) > small * Math.abs(regions[r].flow.excess)) return false;
    return true;
  }

  /** Takes that step linearly, which saves a factorization. `correction` is L⁻¹ a dE. */
  private finish(correction: Float64Array): boolean {
    const { regions, change, dq } = this;
    for (let r = 0; r < regions.length; r++) {
      addScaled(correction, this.byFlow[r], change[r], correction);
      regions[r].y += change[r];
      regions[r].dp += regions[r].dpSlope * change[r];
    }
    this.system.backward(correction);
    addScaled(dq, correction, 1, dq);
    return true;
  }

  /** Sets dq and each region's |ξ|. Returns the square of the residual. */
  private evaluate(state: readonly Float64Array[]): number {
    const { regions, m, dq, system } = this;
    const M = m.length;
    system.matrix.set(this.K);
    for (const region of regions) {
      if (!region.follow()) return NaN;
      const { backStresses, lambda, h, dp } = region;
      for (let k = region.first; k < region.end; k++) {
        system.matrix[k * M + k] += m[k] * (1 / lambda + h);
        dq[k] = this.trial[k];
        for (let j = 0; j < backStresses.length; j++)
          dq[k] -= state[X + j][k] / (1 + backStresses[j].gamma * dp);
      }
    }
    system.factorize();
    system.solve(dq);
    let error = 0;
    for (const region of regions) {
      let square = 0;
      for (let k = region.first; k < region.end; k++) square += (m[k] * dq[k]) ** 2;
      region.norm = Math.sqrt(square) / region.lambda;
      error += residualOf(region) ** 2;
    }
    return error;
  }

  /** Sets `byFlow`, `normals`, and `jacobian` to minus the derivative of the residuals by y. */
  private differentiate(state: readonly Float64Array[]): void {
    const { regions, m, dq, jacobian, byFlow, normals } = this;
    const R = regions.length;
    for (let s = 0; s < R; s++) {
      const { first, end, backStresses, dp, dpSlope, lambda, lambdaSlope, hSlope, norm } =
        regions[s];
      for (let k = first; k < m.length; k++) byFlow[s][k] = normals[s][k] = 0;
      for (let k = first; k < end && norm > 0; k++) {
        const xi = (m[k] * dq[k]) / lambda;
        let slope = (lambdaSlope / lambda - hSlope * lambda) * xi;
        for (let j = 0; j < backStresses.length; j++) {
          const { gamma } = backStresses[j];
          slope += (gamma * state[X + j][k]) / (1 + gamma * dp) ** 2;
        }
        byFlow[s][k] = slope * dpSlope;
        normals[s][k] = (m[k] * xi) / (lambda * norm);
      }
      this.system.forwardPair(byFlow[s], normals[s], first);
    }
    for (let r = 0; r < R; r++) {
      const { norm, lambda, lambdaSlope, stiffness, dpSlope } = regions[r];
      for (let s = 0; s < R; s++) {
        const normal = normals[r];
        const flow = byFlow[s];
        let slope = 0;
        for (let k = regions[Math.max(r, s)].first; k < m.length; k++) slope -= normal[k] * flow[k];
        jacobian[r * R + s] = slope;
      }
      jacobian[r * R + r] += 1 + ((norm * lambdaSlope) / lambda - stiffness) * dpSlope;
    }
  }

  /** D = Leff − aᵀ dq/dE */
  private linearize(): boolean {
    const { tangent } = this.held;
    tangent.set(this.properties.stiffness);
    const { regions, byStrain, yByStrain, scratch: column, six } = this;
    const M = column.length;
    const R = regions.length;
    byStrain.set(this.a);
    this.system.forwardSix(byStrain);
    for (let i = 0; i < 6; i++) {
      for (let k = 0; k < M; k++) column[k] = byStrain[6 * k + i];
      timesSix(column, 0, byStrain, 0, M, six);
      for (let j = 0; j < 6; j++) tangent[6 * i + j] -= six[j];
    }
    for (let r = 0; r < R; r++) {
      timesSix(this.normals[r], 0, byStrain, regions[r].first, M, six);
      copy(six, 0, yByStrain, 6 * r, 6);
    }
    if (!solveInPlace(this.jacobian, yByStrain, R)) return false;
    for (let r = 0; r < R; r++) {
      timesSix(this.byFlow[r], 0, byStrain, regions[r].first, M, six);
      for (let i = 0; i < 6; i++)
        for (let j = 0; j < 6; j++) tangent[6 * i + j] -= six[i] * yByStrain[6 * r + j];
    }
    return true;
  }

  private flow(r: number, state: readonly Float64Array[]): void {
    const { first, end, dp, excess, backStresses } = this.regions[r];
    state[GUESS][r] = excess > 0 ? dp / excess : 0;
    state[P][r] += dp;
    for (let k = first; k < end && dp > 0; k++) {
      const flow = this.m[k] * this.dq[k];
      state[Q][k] += this.dq[k];
      for (let j = 0; j < backStresses.length; j++) {
        const { C, gamma } = backStresses[j];
        state[X + j][k] = (state[X + j][k] + (2 / 3) * C * flow) / (1 + gamma * dp);
      }
    }
  }
}

function residualOf({ norm, stiffness, dp, y }: RegionFlow): number {
  return norm + stiffness * dp - y;
}
