/**
 * The Hill tensors of an ellipsoid that lies anyhow in space, in Mandel form, with short cuts for
 * the media that mean-field schemes meet at every iteration.
 *
 * An isotropic medium is scaled to 2 μ = 1, and given by c = 2 (λ + μ) / (λ + 2 μ) = 1 / (1 − ν).
 * Its Green operator is Γ τ = 2 sym(ξ ⊗ τ ξ) − c (ξ · τ ξ) ξ ⊗ ξ, and P is the mean of that.
 */

import { addScaled, apply, identity, inverse, multiply, quadraticForm, transposed } from './dense';
import { Ellipsoid } from './hill';
import { halfSphere, octantRule } from './hill-rules';
import { SoftenedEllipsoid } from './hill-softened';
import { SoftenedSphere } from './hill-sphere';
import {
  added,
  deviatoricPart,
  entryWeights,
  I6,
  isIsotropic,
  isotropic,
  mandelRotation,
  matrix6,
  times,
  vector6,
  volumetricPart,
  voigtStiffness,
} from './mandel';
import { congruence } from './rotation';

/** The c of an incompressible medium. */
export const incompressible = 2;

/** The c of a medium with the moduli 3 k and 2 μ. */
export function compressibility(volumetric: number, deviatoric: number): number {
  return (2 * volumetric + deviatoric) / (volumetric + 2 * deviatoric);
}

/** What depends on the semi-axes alone, in the ellipsoid's own axes. */
class Quadratures {
  /** P = base − c normal */
  readonly base: Float64Array;
  readonly normal: Float64Array;
  readonly isSphere: boolean;
  private ellipsoid: Ellipsoid | undefined;
  private integrator: SoftenedSphere | SoftenedEllipsoid | undefined;

  constructor(readonly semiAxes: readonly number[]) {
    this.isSphere = semiAxes.every((length) => length === semiAxes[0]);
    if (this.isSphere) {
      this.base = isotropic(2 / 3, 2 / 3);
      this.normal = isotropic(1 / 3, 2 / 15);
    } else {
      // These media have c = 1 and c = 3/2.
      const [low, high] = [1, 4].map((bulk) => this.hill(isotropic(bulk, 1), false));
      this.normal = times(added(low, high, -1), 2);
      this.base = added(low, this.normal);
    }
  }

  get softened(): SoftenedSphere | SoftenedEllipsoid {
    return (this.integrator ??= this.isSphere
      ? new SoftenedSphere()
      : new SoftenedEllipsoid(this.semiAxes));
  }

  hill(C: Float64Array, keepsVolume: boolean): Float64Array {
    this.ellipsoid ??= new Ellipsoid(this.semiAxes);
    const P = this.ellipsoid.hill(voigtStiffness(C), matrix6(), keepsVolume);
    return P.map((value, at) => value / entryWeights[at]);
  }
}

export class Shape {
  readonly isSphere: boolean;
  /** With no finite extent in two directions. */
  readonly isLayer: boolean;
  /** To its own axes, and back. */
  private readonly Q: Float64Array;
  private readonly Qt: Float64Array;
  private readonly base: Float64Array;
  private readonly normal: Float64Array;
  private readonly mean: Float64Array = matrix6();
  private readonly work: Float64Array = matrix6();
  private readonly N: Float64Array = vector6();

  /** `frame` holds the directions of the semi-axes. */
  constructor(
    readonly semiAxes: readonly number[],
    readonly frame: Float64Array = identity(3),
    private readonly own: Quadratures = new Quadratures(semiAxes),
  ) {
    this.isSphere = own.isSphere;
    this.isLayer = semiAxes.filter((length) => length === Infinity).length === 2;
    this.Q = mandelRotation(frame);
    this.Qt = transposed(this.Q, 6);
    this.base = congruence(own.base, this.Q, 6);
    this.normal = congruence(own.normal, this.Q, 6);
  }

  turned(frame: Float64Array): Shape {
    return new Shape(this.semiAxes, frame, this.own);
  }

  /** Whether the two have the same Hill tensor in every medium. */
  equals(other: Shape): boolean {
    return this.normal.every((value, at) => Math.abs(value - other.normal[at]) < 1e-9);
  }

  /** The mean of ξ ⊗ ξ, as a Mandel vector. */
  directions(): Float64Array {
    const { normal } = this;
    return new Float64Array(6).map((_, i) => normal[6 * i] + normal[6 * i + 1] + normal[6 * i + 2]);
  }

  isotropic(c: number, out: Float64Array = matrix6()): Float64Array {
    addScaled(this.base, this.normal, -c, out);
    return out;
  }

  /** In any medium. Of one that keeps its volume, only the deviatoric part counts. */
  hill(C: Float64Array, keepsVolume: boolean = false): Float64Array {
    if (!isIsotropic(C))
      return congruence(this.own.hill(congruence(C, this.Qt, 6), keepsVolume), this.Q, 6);
    const shear = deviatoricPart(C);
    const c = keepsVolume ? incompressible : compressibility(volumetricPart(C), shear);
    return this.isotropic(c).map((value) => value / shear);
  }

  /** Me = (I − S)⁻¹ P: a stress in excess by t makes a strain in excess by −Me t. Not of a layer. */
  accommodation(C: Float64Array): Float64Array {
    const P = this.hill(C);
    return multiply(inverse(added(I6, multiply(P, C, 6), -1), 6), P, 6);
  }

  /**
   * In the isotropic medium plus κ N ⊗ N, with N a unit deviator: the tangent of von Mises flow.
   * By Sherman and Morrison, Γ loses κ v ⊗ v / (1 + κ N : v), with v = Γ N.
   */
  softened(c: number, N: Float64Array, kappa: number, out: Float64Array): Float64Array {
    this.isotropic(c, out);
    if (kappa === 0) return out;
    const { mean, Q } = this;
    if (this.isSphere) this.own.softened.integrate(c, N, kappa, mean);
    else {
      this.own.softened.integrate(c, apply(Q, N, this.N), kappa, mean);
      multiply(this.Qt, multiply(mean, Q, 6, this.work), 6, mean);
    }
    addScaled(out, mean, -kappa, out);
    return out;
  }

  /** The 3×3 Hill tensor of conduction. */
  conduction(k: Float64Array): Float64Array {
    const rule = halfSphere(octantRule(this.semiAxes, 8));
    const own = congruence(k, transposed(this.frame, 3), 3);
    const P = new Float64Array(9);
    for (let at = 0; at < rule.length; at += 4) {
      const xi = rule.subarray(at + 1, at + 4);
      const weight = rule[at] / quadraticForm(own, xi);
      for (let i = 0; i < 3; i++)
        for (let j = 0; j < 3; j++) P[3 * i + j] += weight * xi[i] * xi[j];
    }
    return congruence(P, this.frame, 3);
  }
}
