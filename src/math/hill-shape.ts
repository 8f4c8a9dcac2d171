/**
 * The Hill tensors of an ellipsoid that lies anyhow in space, in Mandel form, with short cuts for
 * the media that mean-field schemes meet at every iteration.
 *
 * An isotropic medium is scaled to 2 μ = 1, and given by c = 2 (λ + μ) / (λ + 2 μ) = 1 / (1 − ν).
 * Its Green operator is Γ τ = 2 sym(ξ ⊗ τ ξ) − c (ξ · τ ξ) ξ ⊗ ξ, and P is the mean of that.
 */

import { addScaled, identity, transposed } from './dense';
import { Ellipsoid, octantRule } from './hill';
import { SoftenedSphere } from './hill-sphere';
import {
  added,
  deviatoricPart,
  entryWeights,
  isIsotropic,
  isotropic,
  mandelRotation,
  matrix6,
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

export class Shape {
  readonly isSphere: boolean;
  /** With no finite extent in two directions. */
  readonly isLayer: boolean;
  private readonly ellipsoid: Ellipsoid;
  private readonly Q: Float64Array;
  /** P = base − c normal */
  private readonly base: Float64Array;
  private readonly normal: Float64Array;
  private readonly mean: Float64Array = matrix6();
  private readonly v: Float64Array = new Float64Array(6);
  private sphere: SoftenedSphere | undefined;
  private rule: Float64Array | undefined;

  /** `frame` holds the directions of the semi-axes. Shapes that are `like` share one quadrature. */
  constructor(
    readonly semiAxes: readonly number[],
    readonly frame: Float64Array = identity(3),
    private readonly like?: Shape,
  ) {
    this.isSphere = semiAxes.every((length) => length === semiAxes[0]);
    this.isLayer = semiAxes.filter((length) => length === Infinity).length === 2;
    this.ellipsoid = like?.ellipsoid ?? new Ellipsoid(semiAxes);
    this.Q = mandelRotation(frame);
    if (like) {
      const turn = (P: Float64Array): Float64Array =>
        congruence(congruence(P, transposed(like.Q, 6), 6), this.Q, 6);
      [this.base, this.normal] = [turn(like.base), turn(like.normal)];
    } else {
      // These media have c = 1 and c = 3/2.
      const [low, high] = [1, 4].map((bulk) => this.local(isotropic(bulk, 1), false));
      this.normal = added(low, high, -1).map((value) => 2 * value);
      this.base = added(low, this.normal);
    }
  }

  turned(frame: Float64Array): Shape {
    return new Shape(this.semiAxes, frame, this.like ?? this);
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
    if (!isIsotropic(C)) return this.local(congruence(C, transposed(this.Q, 6), 6), keepsVolume);
    const shear = deviatoricPart(C);
    const c = keepsVolume ? incompressible : compressibility(volumetricPart(C), shear);
    return this.isotropic(c).map((value) => value / shear);
  }

  /**
   * In the isotropic medium plus κ N ⊗ N, with N a unit deviator: the tangent of von Mises flow.
   * By Sherman and Morrison, Γ loses κ v ⊗ v / (1 + κ N : v), with v = Γ N.
   */
  softened(c: number, N: Float64Array, kappa: number, out: Float64Array): Float64Array {
    this.isotropic(c, out);
    if (kappa === 0) return out;
    if (this.isSphere) (this.sphere ??= new SoftenedSphere()).integrate(c, N, kappa, this.mean);
    else this.integrate(c, N, kappa);
    addScaled(out, this.mean, -kappa, out);
    return out;
  }

  /** The 3×3 Hill tensor of conduction. */
  conduction(k: Float64Array): Float64Array {
    const rule = this.halfSphere();
    const P = new Float64Array(9);
    for (let at = 0; at < rule.length; at += 4) {
      const entry = (i: number): number =>
        rule[at + 1 + (i % 3)] * rule[at + 1 + Math.floor(i / 3)];
      const along = k.reduce((sum, value, i) => sum + value * entry(i), 0);
      for (let i = 0; i < 9; i++) P[i] += (rule[at] * entry(i)) / along;
    }
    return P;
  }

  /** From a medium in the ellipsoid's own axes. */
  private local(C: Float64Array, keepsVolume: boolean): Float64Array {
    const P = this.ellipsoid.hill(voigtStiffness(C), matrix6(), keepsVolume);
    return congruence(
      P.map((value, at) => value / entryWeights[at]),
      this.Q,
      6,
    );
  }

  /** Weights and directions, in global axes. */
  private halfSphere(): Float64Array {
    if (this.rule) return this.rule;
    const { frame } = this;
    const octant = octantRule(this.semiAxes, 8);
    const rule = (this.rule = new Float64Array(4 * octant.length));
    for (let mirror = 0, to = 0; mirror < 4; mirror++)
      for (let at = 0; at < octant.length; at += 4, to += 4) {
        rule[to] = octant[at] / 4;
        for (let i = 0; i < 3; i++)
          for (let j = 0; j < 3; j++)
            rule[to + 1 + j] +=
              ((mirror >> i) & 1 ? -1 : 1) * octant[at + 1 + i] * frame[3 * i + j];
      }
    return rule;
  }

  private integrate(c: number, N: Float64Array, kappa: number): void {
    const { mean, v } = this;
    const rule = this.halfSphere();
    const [n11, n22, n33] = [N[0], N[1], N[2]];
    const [n12, n13, n23] = [N[3] * Math.SQRT1_2, N[4] * Math.SQRT1_2, N[5] * Math.SQRT1_2];
    mean.fill(0);
    for (let at = 0; at < rule.length; at += 4) {
      const x = rule[at + 1];
      const y = rule[at + 2];
      const z = rule[at + 3];
      const tx = n11 * x + n12 * y + n13 * z;
      const ty = n12 * x + n22 * y + n23 * z;
      const tz = n13 * x + n23 * y + n33 * z;
      const normal = c * (x * tx + y * ty + z * tz);
      // v = sym(ξ ⊗ g)
      const gx = 2 * tx - normal * x;
      const gy = 2 * ty - normal * y;
      const gz = 2 * tz - normal * z;
      const weight = rule[at] / (1 + kappa * (gx * tx + gy * ty + gz * tz));
      v[0] = x * gx;
      v[1] = y * gy;
      v[2] = z * gz;
      v[3] = (x * gy + y * gx) * Math.SQRT1_2;
      v[4] = (x * gz + z * gx) * Math.SQRT1_2;
      v[5] = (y * gz + z * gy) * Math.SQRT1_2;
      for (let i = 0; i < 6; i++) {
        const row = weight * v[i];
        for (let j = 0; j <= i; j++) mean[6 * i + j] += row * v[j];
      }
    }
    for (let i = 0; i < 6; i++) for (let j = 0; j < i; j++) mean[6 * j + i] = mean[6 * i + j];
  }
}
