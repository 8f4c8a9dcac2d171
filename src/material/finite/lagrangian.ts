/**
 * Makes a finite-strain material of one that turns Green's strain E into the second Piola-Kirchhoff
 * stress S. With F = Fe G⁻¹, where G takes off what is not elastic and is held during the step:
 *
 *     E = (Feᵀ Fe − 1) / 2,    P = Fe S Gᵀ,    dP/dF = (dE/dF)ᵀ (dS/dE) (dE/dF) + 1 ⊗ G S Gᵀ
 */

import { copy } from '../../math/dense';
import { addIdentity, compose, greenStrain, pullBack, volumeChange } from '../../math/tensor';
import { indexPairs, voigtIndex } from '../../math/voigt';
import type { Material, Microstructure, Outcome, Points, StateField, Step } from '../material';
import { Wrapper } from '../wrapper';
import { finiteStrain } from './kinematics';

export abstract class Lagrangian extends Wrapper {
  override readonly symmetric: boolean;
  override readonly microstructure?: Microstructure;
  /** G − 1 */
  protected readonly relief: Float64Array = new Float64Array(9);
  protected readonly E: Float64Array = new Float64Array(6);
  protected readonly S: Float64Array = new Float64Array(6);
  protected readonly moduli: Float64Array = new Float64Array(36);
  private readonly H: Float64Array = new Float64Array(9);
  private readonly Fe: Float64Array = new Float64Array(9);
  private readonly G: Float64Array = new Float64Array(9);
  /** dE/dF, and S Gᵀ. */
  private readonly B: Float64Array = new Float64Array(54);
  private readonly SG: Float64Array = new Float64Array(9);
  private readonly work: Float64Array = new Float64Array(54);
  private readonly A: Float64Array = new Float64Array(81);

  constructor(inner: Material, own?: readonly StateField[]) {
    super(inner, finiteStrain, own);
    this.symmetric = inner.symmetric;
    // The fields inside the inner material are not those of the deformed composite.
    const { constituents, description } = inner.microstructure ?? {};
    this.microstructure = constituents && description && { constituents, description };
  }

  /** Sets `relief`. */
  protected abstract relieve(step: Step, points: Points, p: number): void;

  /** Sets S and the moduli from E. */
  protected abstract respond(step: Step, points: Points, p: number): Outcome;

  protected updatePoint(step: Step, points: Points, p: number): Outcome {
    const { Fe, G, S, SG } = this;
    if (!this.deform(step, points, p)) return 'failed';
    const outcome = this.respond(this.stepAt(step, points, p), points, p);
    if (outcome === 'failed') return outcome;
    for (let k = 0; k < 9; k += 3)
      for (let j = 0; j < 3; j++)
        SG[k + j] =
          S[voigtIndex[k]] * G[3 * j] +
          S[voigtIndex[k + 1]] * G[3 * j + 1] +
          S[voigtIndex[k + 2]] * G[3 * j + 2];
    for (let i = 0; i < 9; i += 3)
      for (let j = 0; j < 3; j++)
        points.stress[9 * p + i + j] =
          Fe[i] * SG[j] + Fe[i + 1] * SG[3 + j] + Fe[i + 2] * SG[6 + j];
    if (points.tangent) points.tangent.set(this.linearize(), 81 * p);
    return outcome;
  }

  protected override restore(step: Step, points: Points, p: number): void {
    this.deform(step, points, p);
    this.respond(this.stepAt(step, points, p), points, p);
  }

  /** False if the point is turned inside out. */
  private deform(step: Step, points: Points, p: number): boolean {
    const { H, Fe, relief } = this;
    copy(points.strain, 9 * p, H, 0, 9);
    this.relieve(step, points, p);
    compose(H, relief, Fe);
    greenStrain(Fe, this.E);
    addIdentity(Fe, 1, Fe);
    addIdentity(relief, 1, this.G);
    return volumeChange(H) > -1;
  }

  private linearize(): Float64Array {
    const { Fe, G, B, SG, A } = this;
    for (let row = 0, at = 0; row < 6; row++) {
      const a = indexPairs[row][0];
      const b = indexPairs[row][1];
      for (let i = 0; i < 9; i += 3)
        for (let j = 0; j < 9; j += 3)
          B[at++] = row < 3 ? Fe[i + a] * G[j + a] : Fe[i + a] * G[j + b] + Fe[i + b] * G[j + a];
    }
    pullBack(this.moduli, B, this.work, A);
    for (let j = 0; j < 3; j++)
      for (let l = 0; l < 3; l++) {
        const geometric = G[3 * j] * SG[l] + G[3 * j + 1] * SG[3 + l] + G[3 * j + 2] * SG[6 + l];
        for (let i = 0; i < 9; i += 3) A[9 * (i + j) + i + l] += geometric;
      }
    return A;
  }
}
