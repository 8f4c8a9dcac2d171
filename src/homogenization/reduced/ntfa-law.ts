/**
 * The coupled model of Michel and Suquet (2009, "Nonuniform transformation field analysis"), by
 * backward Euler. The plastic strain of the cell is Σ q μ(x), and for the modes of one region
 *
 *     ξ = a E − K q − Σ x,    |ξ| = flow stress,    m dq = (3/2) dp ξ / |ξ| = λ ξ
 *     dx = (2/3) C m dq − gamma x dp,    S = L E − aᵀ q
 *
 * For given dp, ξ follows from a linear system, so Newton's method has one unknown a region.
 */

import type { Law, LawPoint } from '../../material/law';
import type { Properties, StateField, Step } from '../../material/material';
import { apply, solveInPlace } from '../../math/dense';
import { SmallLu } from '../../math/small-lu';
import type { ReducedModel } from './model';
import { Region } from './region';

export class NtfaLaw implements Law {
  readonly linear: boolean = false;
  readonly symmetric: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  private readonly regions: Region[] = [];
  private readonly m: Float64Array;
  private readonly a: Float64Array;
  private readonly K: Float64Array;
  private readonly thermal: Float64Array;
  /** a E − K q, with q of the start of the step. */
  private readonly trial: Float64Array;
  private readonly xi: Float64Array;
  private readonly lu: SmallLu;
  /** dξ/d(dp) for each region, and dξ/dE for each strain. */
  private readonly byFlow: Float64Array[];
  private readonly byStrain: Float64Array[];
  private readonly jacobian: Float64Array;
  private readonly change: Float64Array;
  private readonly yByStrain: Float64Array;

  constructor(model: ReducedModel) {
    const { stiffness, expansion, heatCapacity, density, norms, interaction } = model;
    const [M, R] = [norms.length, model.regions.length];
    this.properties = {
      stiffness: Float64Array.from(stiffness.flat()),
      expansion: expansion && Float64Array.from(expansion),
      heatCapacity,
      density,
    };
    this.m = Float64Array.from(norms);
    this.a = Float64Array.from(model.coupling.flat());
    this.K = Float64Array.from(interaction.flat());
    this.thermal = Float64Array.from(model.thermal);
    // Any positive stiffness serves a region; that of a mode which the cell does not let relax is apt.
    const shear = Math.max(...norms.map((m, k) => interaction[k][k] / m), 1e-3 * stiffness[3][3]);
    for (const region of model.regions)
      this.regions.push(new Region(region, this.regions.at(-1)?.end ?? 0, 1.5 * shear));
    const backStresses = Math.max(...model.regions.map(({ kinematic }) => kinematic.length));
    this.state = [
      { name: 'modeAmplitudes', size: M },
      { name: 'accumulatedPlasticStrain', size: R },
      ...Array.from({ length: backStresses }, (_, j) => ({
        name: `modeBackStress${j + 1}`,
        size: M,
        internal: true,
      })),
    ];
    const vectors = (count: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(M));
    [this.trial, this.xi] = vectors(2);
    this.byFlow = vectors(R);
    this.byStrain = vectors(6);
    this.lu = new SmallLu(M);
    this.jacobian = new Float64Array(R * R);
    this.change = new Float64Array(R);
    this.yByStrain = new Float64Array(6 * R);
  }

  integrate(step: Step, point: LawPoint): boolean {
    const { a, regions } = this;
    const { strain, stress, state } = point;
    const q = state[0];
    const flows = this.predict(step, point);
    if (flows && !this.solve(state)) return false;
    if (point.needsTangent) point.tangent.set(this.properties.stiffness);
    if (flows && point.needsTangent && !this.linearize(point)) return false;
    for (let r = 0; flows && r < regions.length; r++) this.flow(r, state);
    apply(this.properties.stiffness, strain, stress);
    for (let k = 0; k < q.length; k++) for (let i = 0; i < 6; i++) stress[i] -= a[6 * k + i] * q[k];
    return true;
  }

  /** The elastic trial. Whether any region flows. */
  private predict(step: Step, { strain, state }: LawPoint): boolean {
    const { a, K, trial, regions } = this;
    const q = state[0];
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
        for (let j = 0; j < region.backStresses.length; j++) value -= state[2 + j][k];
        square += value * value;
      }
      region.flow.p = state[1][r];
      region.flow.dt = step.dt;
      region.y = Math.sqrt(square);
      flows ||= region.y > (1 + 1e-11) * region.flow.at(0);
    }
    return flows;
  }

  /** Newton's method on |ξ| + stiffness dp − y = 0, with steps halved until it improves. */
  private solve(state: readonly Float64Array[]): boolean {
    const { regions, change } = this;
    let error = this.evaluate(state);
    for (let iteration = 0; iteration < 60; iteration++) {
      let size = 0;
      for (const { y } of regions) size += y * y;
      if (error <= 1e-23 * size) return true;
      this.differentiate(state);
      for (let r = 0; r < regions.length; r++) change[r] = residualOf(regions[r]);
      if (!solveInPlace(this.jacobian, change, regions.length)) return false;
      const before = error;
      for (let share = 1, moved = 0; !(error < before); moved = share, share /= 2) {
        if (share < 1e-4) return before <= 1e-18 * size;
        for (let r = 0; r < regions.length; r++) regions[r].y += (share - moved) * change[r];
        error = this.evaluate(state);
      }
    }
    return false;
  }

  /** Solves (1 + h λ + K λ / m) ξ = trial − Σ kept x. Returns the square of the residual. */
  private evaluate(state: readonly Float64Array[]): number {
    const { regions, K, m, xi, lu } = this;
    const M = m.length;
    for (const region of regions) {
      if (!region.follow()) return NaN;
      const { backStresses, lambda, dp } = region;
      for (let l = region.first; l < region.end; l++) {
        const rate = lambda / m[l];
        for (let k = 0; k < M; k++) lu.matrix[k * M + l] = K[k * M + l] * rate;
        lu.matrix[l * M + l] += 1 + region.h * lambda;
        xi[l] = this.trial[l];
        for (let j = 0; j < backStresses.length; j++)
          xi[l] -= state[2 + j][l] / (1 + backStresses[j].gamma * dp);
      }
    }
    lu.factorize();
    lu.solve(xi);
    let error = 0;
    for (const region of regions) {
      region.norm = Math.sqrt(within(region, xi, xi));
      error += residualOf(region) ** 2;
    }
    return error;
  }

  /** Sets `byFlow`, and `jacobian` to minus the derivative of the residuals by y. */
  private differentiate(state: readonly Float64Array[]): void {
    const { regions, K, m, xi, jacobian } = this;
    const [M, R] = [m.length, regions.length];
    for (let s = 0; s < R; s++) {
      const { first, end, backStresses, dp, dpSlope, lambda, lambdaSlope, h, hSlope, stiffness } =
        regions[s];
      const v = this.byFlow[s].fill(0);
      for (let l = first; dp > 0 && l < end; l++) {
        const rate = (lambdaSlope * xi[l]) / m[l];
        for (let k = 0; k < M; k++) v[k] -= K[l * M + k] * rate;
        v[l] -= (h * lambdaSlope + hSlope * lambda) * xi[l];
        for (let j = 0; j < backStresses.length; j++) {
          const { gamma } = backStresses[j];
          v[l] += (gamma * state[2 + j][l]) / (1 + gamma * dp) ** 2;
        }
      }
      if (dp > 0) this.lu.solve(v);
      for (let r = 0; r < R; r++) jacobian[r * R + s] = -this.alongXi(regions[r], v) * dpSlope;
      jacobian[s * R + s] += 1 - stiffness * dpSlope;
    }
  }

  /** D = L − aᵀ dq/dE */
  private linearize({ tangent, state }: LawPoint): boolean {
    const { regions, a, m, xi, byFlow, byStrain, yByStrain } = this;
    const R = regions.length;
    this.differentiate(state);
    for (let j = 0; j < 6; j++) {
      for (let k = 0; k < m.length; k++) byStrain[j][k] = a[6 * k + j];
      this.lu.solve(byStrain[j]);
      for (let r = 0; r < R; r++) yByStrain[6 * r + j] = this.alongXi(regions[r], byStrain[j]);
    }
    if (!solveInPlace(this.jacobian, yByStrain, R)) return false;
    for (let r = 0; r < R; r++) {
      const { first, end, lambda, lambdaSlope, dpSlope } = regions[r];
      for (let k = first; k < end; k++)
        for (let j = 0; j < 6; j++) {
          let dXi = byStrain[j][k];
          for (let s = 0; s < R; s++)
            dXi += byFlow[s][k] * regions[s].dpSlope * yByStrain[6 * s + j];
          const dq = (lambda * dXi + lambdaSlope * dpSlope * yByStrain[6 * r + j] * xi[k]) / m[k];
          for (let i = 0; i < 6; i++) tangent[6 * i + j] -= a[6 * k + i] * dq;
        }
    }
    return true;
  }

  private flow(r: number, state: readonly Float64Array[]): void {
    const { first, end, lambda, dp, backStresses } = this.regions[r];
    state[1][r] += dp;
    for (let k = first; k < end; k++) {
      const flow = lambda * this.xi[k];
      state[0][k] += flow / this.m[k];
      for (let j = 0; j < backStresses.length; j++) {
        const { C, gamma } = backStresses[j];
        state[2 + j][k] = (state[2 + j][k] + (2 / 3) * C * flow) / (1 + gamma * dp);
      }
    }
  }

  /** The change of a region's |ξ| that a change of ξ makes. */
  private alongXi(region: Region, change: Float64Array): number {
    return region.norm > 0 ? within(region, this.xi, change) / region.norm : 0;
  }
}

function residualOf({ norm, stiffness, dp, y }: Region): number {
  return norm + stiffness * dp - y;
}

/** The scalar product over the modes of a region. */
function within({ first, end }: Region, u: Float64Array, v: Float64Array): number {
  let total = 0;
  for (let k = first; k < end; k++) total += u[k] * v[k];
  return total;
}
