/**
 * Any small-strain material at finite strain: it is given the logarithmic strain ln C / 2, and its
 * stress T is the work conjugate of that (Miehe, Apel and Lambrecht, 2002, "Anisotropic additive
 * plasticity in the logarithmic strain space").
 *
 * Von Mises flow without back stress is multiplicative instead, F = Fe Fp. The law then sees the
 * logarithm of the trial Fe, and Fp follows by the exponential map (Simo, 1992, "Algorithms for
 * static and dynamic multiplicative plasticity that preserve the classical return mapping schemes").
 */

import { copy } from '../../math/dense';
import { diagonalize } from '../../math/eigen';
import { strainRotation } from '../../math/rotation';
import { compose, fromPrincipal, pullBack, strainTensor } from '../../math/tensor';
import { indexPairs, voigtIndex } from '../../math/voigt';
import type { Material, Outcome, Points, Step } from '../material';
import { Lagrangian } from './lagrangian';

/** The divided difference of ln c / 2 in c. */
function slopeOf(a: number, b: number): number {
  const x = (a - b) / b;
  return (x === 0 ? 1 : Math.log1p(x) / x) / (2 * b);
}

/** Its second divided difference. */
function curvatureOf(a: number, b: number, c: number): number {
  const high = Math.max(a, b, c);
  const low = Math.min(a, b, c);
  const middle = a + b + c - high - low;
  if (high - low < 1e-5 * low) return -2.25 / (a + b + c) ** 2;
  return (slopeOf(high, middle) - slopeOf(middle, low)) / (high - low);
}

function isMultiplicative(material: Material): boolean {
  const { rheology } = material;
  const { expansion: [a, b, c] = [] } = material.properties();
  if (rheology?.kind !== 'maxwell' || rheology.prony || a !== b || a !== c) return false;
  return rheology.plasticity?.backStresses.length === 0;
}

export class LogarithmicStrain extends Lagrangian {
  private readonly multiplicative: boolean;
  /** The eigenvalues of C, their directions, and the matrix that takes strains into those. */
  private readonly c: Float64Array = new Float64Array(3);
  private readonly frame: Float64Array = new Float64Array(9);
  private readonly Q: Float64Array = new Float64Array(36);
  /** Q⁻¹; d(ln C / 2)/dE; and T in the principal axes. */
  private readonly back: Float64Array = new Float64Array(36);
  private readonly M: Float64Array = new Float64Array(36);
  private readonly T: Float64Array = new Float64Array(6);
  private readonly principal: Float64Array = new Float64Array(3);
  private readonly six: Float64Array = new Float64Array(6);
  private readonly tensors: readonly Float64Array[] = [0, 1].map(() => new Float64Array(9));
  private readonly matrices: readonly Float64Array[] = [0, 1, 2].map(() => new Float64Array(36));

  constructor(inner: Material) {
    const multiplicative = isMultiplicative(inner);
    super(inner, multiplicative ? [{ name: 'plasticRelief', size: 9, internal: true }] : []);
    this.multiplicative = multiplicative;
  }

  protected stepAt(step: Step): Step {
    return step;
  }

  protected relieve(_step: Step, points: Points, p: number): void {
    if (this.multiplicative) copy(points.committed, this.ownState(p), this.relief, 0, 9);
  }

  protected respond(step: Step, points: Points, p: number): Outcome {
    const { c, frame, principal, point, M, S } = this;
    const E = strainTensor(this.E, this.tensors[0]);
    diagonalize(E, frame);
    for (let a = 0; a < 3; a++) {
      c[a] = 1 + 2 * E[4 * a];
      principal[a] = Math.log1p(2 * E[4 * a]) / 2;
    }
    fromPrincipal(principal, frame, 2, point.strain);
    // The law takes its plastic strain off again, which Fe is already free of.
    for (let i = 0; this.multiplicative && i < 6; i++) point.strain[i] += point.committed[i];
    const outcome = this.inner.update(step, point);
    if (outcome === 'failed') return outcome;
    if (this.multiplicative) this.flow(points.trial, this.ownState(p));

    this.differentiate();
    for (let j = 0; j < 6; j++) {
      S[j] = 0;
      for (let i = 0; i < 6; i++) S[j] += point.stress[i] * M[6 * i + j];
    }
    if (points.tangent) this.linearizeStress();
    return outcome;
  }

  /** M = Q⁻¹ diag(2 slope) Q */
  private differentiate(): void {
    const { c, frame, Q, back, M, T, point } = this;
    const turned = this.tensors[0];
    for (let i = 0; i < 9; i++) turned[i] = frame[3 * (i % 3) + Math.floor(i / 3)];
    strainRotation(frame, Q);
    strainRotation(turned, back);
    M.fill(0);
    for (let k = 0; k < 6; k++) {
      const slope = 2 * slopeOf(c[indexPairs[k][0]], c[indexPairs[k][1]]);
      T[k] = 0;
      for (let i = 0; i < 6; i++) {
        T[k] += back[6 * i + k] * point.stress[i];
        for (let j = 0; j < 6; j++) M[6 * i + j] += back[6 * i + k] * slope * Q[6 * k + j];
      }
    }
  }

  /** dS/dE = Mᵀ D M + T : d²(ln C / 2)/dE² */
  private linearizeStress(): void {
    const { c, T, moduli } = this;
    const [curved, work, turned] = this.matrices;
    curved.fill(0);
    for (let a = 0; a < 3; a++)
      for (let b = 0; b < 3; b++)
        for (let k = 0; k < 3; k++) {
          // dC(a, k) is twice a normal strain, or one engineering shear.
          const weight = (a === k ? 2 : 1) * (b === k ? 2 : 1);
          curved[6 * voigtIndex[3 * a + k] + voigtIndex[3 * k + b]] +=
            2 * weight * T[voigtIndex[3 * a + b]] * curvatureOf(c[a], c[b], c[k]);
        }
    pullBack(curved, this.Q, work, turned);
    pullBack(this.point.tangent, this.M, work, moduli);
    for (let i = 0; i < 36; i++) moduli[i] += turned[i];
  }

  /** G ← G exp(−Δεp) */
  private flow(state: Float64Array, at: number): void {
    const { point, six, principal, relief, frame } = this;
    const [step, product] = this.tensors;
    for (let i = 0; i < 6; i++) six[i] = point.trial[i] - point.committed[i];
    // An isotropic law flows along the principal axes of its strain.
    strainTensor(six, step);
    for (let a = 0; a < 3; a++) {
      let along = 0;
      for (let i = 0; i < 9; i++)
        along += frame[3 * a + (i % 3)] * step[i] * frame[3 * a + Math.floor(i / 3)];
      principal[a] = Math.expm1(-along);
    }
    compose(relief, strainTensor(fromPrincipal(principal, frame, 2, six), step), product);
    copy(product, 0, state, at, 9);
  }
}
