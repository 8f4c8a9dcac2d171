/**
 * Frees elements from volumetric locking at finite strain, for any material (Simo, Taylor and
 * Pister, 1985, "Variational and projection methods for the volume constraint in finite deformation
 * elasto-plasticity"). The material is given F̄ = (θ / J)^(1/3) F, where θ is J projected on a few
 * modes of each element. With Ŵ(F, θ) = W(F̄) and p the projection of ∂Ŵ/∂θ,
 *
 *     P = ∂Ŵ/∂F + p cof F
 *
 * θ may also lag behind J, as an unknown of Newton's method. A correction that keeps the volume to
 * first order then causes no pressure, and convergence does not depend on the bulk modulus.
 */

import type { Dyads } from '../core/kernels';
import { copy, dot, invert3 } from '../math/dense';
import { addIdentity, volumeChange } from '../math/tensor';

/** The stress and tangent for the kernels. */
export interface Response {
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  readonly dyads: Dyads;
}

export class MeanDilatation {
  readonly response: Response;
  private readonly modes: number;
  /** The modes, orthonormal in each element, as [element][mode][point]. */
  private readonly psi: Float64Array;
  /** At each point: H; J − 1; θ − 1; and cof F. */
  private readonly H: Float64Array;
  private readonly dilatation: Float64Array;
  private readonly theta: Float64Array;
  private readonly cofactor: Float64Array;
  /** The projection of J less θ. */
  private readonly gap: Float64Array;
  /** ∂Ŵ/∂θ, ∂²Ŵ/∂θ², ∂²Ŵ/∂F∂θ and ∂²Ŵ/∂θ∂F. */
  private readonly pressure: Float64Array;
  private readonly bulk: Float64Array;
  private readonly byTheta: Float64Array;
  private readonly ofTheta: Float64Array;
  private readonly scratch: readonly Float64Array[] = [0, 1, 2, 3, 4].map(
    () => new Float64Array(9),
  );
  private readonly amplitudes: Float64Array;

  /** `shapes` holds the modes at the `points` of an element, as [mode][point]. */
  constructor(
    private readonly weights: Float64Array,
    private readonly points: number,
    shapes: Float64Array,
  ) {
    const values = (each: number): Float64Array => new Float64Array(each * weights.length);
    this.modes = shapes.length / points;
    this.amplitudes = new Float64Array(this.modes);
    [this.H, this.cofactor, this.byTheta, this.ofTheta] = [9, 9, 9, 9].map(values);
    [this.dilatation, this.theta, this.gap, this.pressure, this.bulk] = [1, 1, 1, 1, 1].map(values);
    const dyads = { left: values(18 * this.modes), right: values(18 * this.modes) };
    this.response = { stress: values(9), tangent: values(81), dyads };
    this.psi = values(this.modes).map((_, at) => shapes[at % shapes.length]);
    this.orthonormalize();
  }

  /**
   * Turns H into F̄ − 1, in place. If it `lags`, θ follows linearly from the last call. False if a
   * point is turned inside out.
   */
  modify(strain: Float64Array, lags: boolean): boolean {
    const { H, dilatation, theta, cofactor, gap } = this;
    const [one, F, inverse] = this.scratch;
    for (let p = 0; p < theta.length; p++) {
      let linear = dilatation[p];
      for (let i = 0, at = 9 * p; i < 9; i++, at++) {
        linear += cofactor[at] * (strain[at] - H[at]);
        one[i] = H[at] = strain[at];
      }
      gap[p] = dilatation[p] = volumeChange(one);
      theta[p] = lags ? linear : dilatation[p];
      invert3(addIdentity(one, 1, F), inverse);
      for (let i = 0; i < 3; i++)
        for (let j = 0; j < 3; j++)
          cofactor[9 * p + 3 * i + j] = (1 + dilatation[p]) * inverse[3 * j + i];
    }
    this.project(theta);
    this.project(gap);
    for (let p = 0; p < theta.length; p++) {
      if (!(dilatation[p] > -1 && theta[p] > -1)) return false;
      gap[p] -= theta[p];
      const growth = Math.expm1((Math.log1p(theta[p]) - Math.log1p(dilatation[p])) / 3);
      for (let i = 0, at = 9 * p; i < 9; i++, at++)
        strain[at] += growth * (i % 4 === 0 ? 1 + H[at] : H[at]);
    }
    return true;
  }

  /** Sets `response` from the material's. False while θ lags so far that the material's stress is off. */
  respond(stress: Float64Array, tangent: Float64Array): boolean {
    const { pressure, bulk, gap, cofactor, byTheta, dilatation, H } = this;
    const { stress: P, tangent: D } = this.response;
    let [largestStress, largestStrain] = [0, 0];
    for (let p = 0; p < gap.length; p++) this.differentiate(p, stress, tangent);
    for (let at = 0; at < stress.length; at++) {
      largestStress = Math.max(largestStress, Math.abs(stress[at]));
      largestStrain = Math.max(largestStrain, Math.abs(H[at]));
    }
    const noise = 1e-14 * largestStrain * (1 + largestStrain) ** 2;

    this.project(pressure);
    let isClosed = true;
    for (let p = 0; p < gap.length; p++) {
      const factor = pressure[p] / (1 + dilatation[p]);
      for (let i = 0, at = 81 * p, c = 9 * p; i < 9; i += 3)
        for (let j = 0; j < 3; j++)
          for (let k = 0; k < 9; k += 3)
            for (let l = 0; l < 3; l++)
              D[at++] +=
                factor *
                (cofactor[c + i + j] * cofactor[c + k + l] -
                  cofactor[c + i + l] * cofactor[c + k + j]);
      if (Math.abs(gap[p]) > noise && Math.abs(bulk[p] * gap[p]) > 1e-10 * largestStress)
        isClosed = false;
      pressure[p] += bulk[p] * gap[p];
    }
    this.project(pressure);
    for (let p = 0; p < gap.length; p++)
      for (let at = 9 * p; at < 9 * p + 9; at++)
        P[at] += pressure[p] * cofactor[at] + gap[p] * byTheta[at];
    this.couple();
    return isClosed;
  }

  /** The derivatives of Ŵ at one point, with α = (θ / J)^(1/3), G = F⁻ᵀ and τ = P̄ : F̄. */
  private differentiate(p: number, stress: Float64Array, A: Float64Array): void {
    const [Fbar, G, U, V] = this.scratch;
    const { stress: P, tangent: D } = this.response;
    const theta = 1 + this.theta[p];
    const J = 1 + this.dilatation[p];
    const alpha = Math.cbrt(theta / J);
    copy(stress, 9 * p, U, 0, 9);
    copy(stress, 9 * p, V, 0, 9);
    for (let i = 0; i < 9; i++) {
      Fbar[i] = alpha * (this.H[9 * p + i] + (i % 4 === 0 ? 1 : 0));
      G[i] = this.cofactor[9 * p + i] / J;
    }
    const tau = dot(U, Fbar);
    for (let i = 0, at = 81 * p; i < 9; i++)
      for (let k = 0; k < 9; k++, at++) {
        U[i] += A[at] * Fbar[k];
        V[k] += A[at] * Fbar[i];
      }
    const c = dot(V, Fbar);
    for (let i = 0; i < 9; i++) {
      P[9 * p + i] = alpha * stress[9 * p + i] - (tau / 3) * G[i];
      U[i] = (alpha * U[i] - (c / 3) * G[i]) / 3;
      V[i] = (alpha * V[i]) / 3;
      this.byTheta[9 * p + i] = U[i] / theta;
      this.ofTheta[9 * p + i] = (V[i] - (c / 9) * G[i]) / theta;
    }
    for (let i = 0, at = 81 * p; i < 9; i += 3)
      for (let j = 0; j < 3; j++)
        for (let k = 0; k < 9; k += 3)
          for (let l = 0; l < 3; l++, at++)
            D[at] =
              alpha * alpha * A[at] -
              U[i + j] * G[k + l] -
              G[i + j] * V[k + l] +
              (tau / 3) * G[i + l] * G[k + j];
    this.pressure[p] = tau / (3 * theta);
    this.bulk[p] = (c / 3 - tau) / (3 * theta * theta);
  }

  /** δθ = Σ ψ ∫ ψ cof F : δF joins the points of an element, by two dyads for each mode. */
  private couple(): void {
    const { modes, points, psi, cofactor, byTheta, ofTheta, bulk, pressure: shared } = this;
    const { left, right } = this.response.dyads;
    const size = cofactor.length;
    for (let m = 0; m < modes; m++) {
      const modeAt = (p: number): number =>
        psi[(Math.floor(p / points) * modes + m) * points + (p % points)];
      for (let p = 0; p < shared.length; p++) shared[p] = (modeAt(p) * bulk[p]) / 2;
      this.project(shared);
      for (let p = 0, first = 2 * m * size; p < shared.length; p++) {
        const mode = modeAt(p);
        for (let at = 9 * p; at < 9 * p + 9; at++) {
          left[first + at] = mode * byTheta[at] + shared[p] * cofactor[at];
          right[first + size + at] = mode * ofTheta[at] + shared[p] * cofactor[at];
          right[first + at] = left[first + size + at] = mode * cofactor[at];
        }
      }
    }
  }

  private project(values: Float64Array): void {
    const { modes, points, psi, weights, amplitudes } = this;
    for (let first = 0; points > 1 && first < values.length; first += points) {
      for (let m = 0, at = first * modes; m < modes; m++) {
        amplitudes[m] = 0;
        for (let p = first; p < first + points; p++)
          amplitudes[m] += weights[p] * psi[at++] * values[p];
      }
      for (let p = first; p < first + points; p++) values[p] = 0;
      for (let m = 0, at = first * modes; m < modes; m++)
        for (let p = first; p < first + points; p++) values[p] += amplitudes[m] * psi[at++];
    }
  }

  private orthonormalize(): void {
    const { modes, points, psi, weights } = this;
    for (let first = 0; first < weights.length; first += points)
      for (let m = 0; m < modes; m++)
        for (let n = 0; n <= m; n++) {
          const [own, other] = [first * modes + m * points, first * modes + n * points];
          let product = 0;
          for (let p = 0; p < points; p++)
            product += weights[first + p] * psi[own + p] * psi[other + p];
          for (let p = 0; p < points; p++)
            psi[own + p] =
              n < m ? psi[own + p] - product * psi[other + p] : psi[own + p] / Math.sqrt(product);
        }
  }
}
