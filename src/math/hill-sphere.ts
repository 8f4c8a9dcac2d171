/**
 * For a sphere, the mean of v ⊗ v / (1 + κ N : v) that `Shape.softened` needs. In the principal axes
 * of N one octant is enough, and the rule can follow the peak that forms in shear as κ tends to −1.
 */

import { diagonalize } from './eigen';
import { gaussLegendre } from './gauss';
import { midpointRule } from './hill-rules';
import { blend } from './hill-softened';
import { mandelRotation, matrix6, shearWeights } from './mandel';
import { voigtIndex } from './voigt';

/** Pairs of a weight and a square: of the polar cosine, or of the cosine of the azimuth. */
type Rule = Float64Array;

const gauss = gaussLegendre(10, 0, 1);
/** The integrand is even, so half of a rule on [−1, 1] serves. */
const evenPolar: Rule = Float64Array.from(
  gaussLegendre(24, -1, 1).flatMap(({ x, weight }) => (x > 0 ? [weight, x * x] : [])),
);
const evenAround: Rule = Float64Array.from(
  midpointRule(4).flatMap(({ x }) => [1 / 4, Math.cos(x) ** 2]),
);

export class SoftenedSphere {
  private readonly polar: Rule = new Float64Array(20);
  private readonly around: Rule = new Float64Array(40);
  private readonly tensor: Float64Array = new Float64Array(9);
  private readonly frame: Float64Array = new Float64Array(9);
  private readonly mean: Float64Array = matrix6();
  private readonly Q: Float64Array = matrix6();
  private c: number = NaN;
  private kappa: number = NaN;

  integrate(c: number, N: Float64Array, kappa: number, out: Float64Array): void {
    const { tensor, mean, Q } = this;
    this.c = c;
    this.kappa = kappa;
    for (let i = 0; i < 9; i++) tensor[i] = N[voigtIndex[i]] / shearWeights[voigtIndex[i]];
    diagonalize(tensor, this.frame);
    let largest = 0;
    let least = 0;
    for (let i = 1; i < 3; i++) {
      if (Math.abs(tensor[4 * i]) > Math.abs(tensor[4 * largest])) largest = i;
      if (Math.abs(tensor[4 * i]) <= Math.abs(tensor[4 * least])) least = i;
    }

    // Each rule keeps the symmetry of its own end, tension or shear. Blending them by cos² 3θ of the
    // Lode angle keeps the result smooth, so that it can be differenced.
    const lode = 54 * (tensor[0] * tensor[4] * tensor[8]) ** 2;
    const share = blend(lode, 0.9, 0.99);
    mean.fill(0);
    if (share > 0) this.add(largest, evenPolar, evenAround, share);
    if (share < 1) {
      this.followPeak(least);
      this.add(least, this.polar, this.around, 1 - share);
    }

    // Back to the global axes: Qᵀ mean Q, where the shears of the mean are uncoupled.
    mandelRotation(this.frame, Q);
    for (let i = 0; i < 6; i++) {
      const q0 = mean[0] * Q[i] + mean[1] * Q[6 + i] + mean[2] * Q[12 + i];
      const q1 = mean[6] * Q[i] + mean[7] * Q[6 + i] + mean[8] * Q[12 + i];
      const q2 = mean[12] * Q[i] + mean[13] * Q[6 + i] + mean[14] * Q[12 + i];
      const q3 = mean[21] * Q[18 + i];
      const q4 = mean[28] * Q[24 + i];
      const q5 = mean[35] * Q[30 + i];
      for (let j = 0; j <= i; j++)
        out[6 * i + j] = out[6 * j + i] =
          q0 * Q[j] +
          q1 * Q[6 + j] +
          q2 * Q[12 + j] +
          q3 * Q[18 + j] +
          q4 * Q[24 + j] +
          q5 * Q[30 + j];
    }
  }

  /** The peak lies on the equator, at 45° between the other two axes. */
  private followPeak(pole: number): void {
    const { tensor, polar, around } = this;
    const spread = tensor[4 * ((pole + 1) % 3)] - tensor[4 * ((pole + 2) % 3)];
    const width = Math.sqrt(Math.max(1 + (this.kappa * spread * spread) / 2, 1e-8));
    const reach = Math.asinh(1 / width);
    for (let i = 0; i < gauss.length; i++) {
      const sinh = Math.sinh(reach * gauss[i].x);
      const weight = gauss[i].weight * width * reach * Math.sqrt(1 + sinh * sinh);
      const offset = Math.sin((Math.PI / 2) * width * sinh) / 2;
      polar[2 * i] = weight;
      polar[2 * i + 1] = (width * sinh) ** 2;
      around[4 * i] = around[4 * i + 2] = weight / 2;
      around[4 * i + 1] = 0.5 + offset;
      around[4 * i + 3] = 0.5 - offset;
    }
  }

  private add(a: number, polar: Rule, around: Rule, share: number): void {
    const { tensor, mean, c, kappa } = this;
    const b = (a + 1) % 3;
    const d = (a + 2) % 3;
    const na = tensor[4 * a];
    const nb = tensor[4 * b];
    const nd = tensor[4 * d];
    // Not by destructuring, which would box every sum.
    let aa = 0;
    let bb = 0;
    let dd = 0;
    let ab = 0;
    let ad = 0;
    let bd = 0;
    let shearAB = 0;
    let shearAD = 0;
    let shearBD = 0;
    for (let i = 0; i < polar.length; i += 2)
      for (let j = 0; j < around.length; j += 2) {
        const ua = polar[i + 1];
        const ub = (1 - ua) * around[j + 1];
        const ud = 1 - ua - ub;
        const normal = c * (na * ua + nb * ub + nd * ud);
        // v_ij = ξ_i ξ_j (g_i + g_j) / 2
        const ga = 2 * na - normal;
        const gb = 2 * nb - normal;
        const gd = 2 * nd - normal;
        const z = na * ua * ga + nb * ub * gb + nd * ud * gd;
        const weight = (polar[i] * around[j]) / (1 + kappa * z);
        const va = ua * ga;
        const vb = ub * gb;
        const vd = ud * gd;
        aa += weight * va * va;
        bb += weight * vb * vb;
        dd += weight * vd * vd;
        ab += weight * va * vb;
        ad += weight * va * vd;
        bd += weight * vb * vd;
        shearAB += weight * ua * ub * (ga + gb) * (ga + gb);
        shearAD += weight * ua * ud * (ga + gd) * (ga + gd);
        shearBD += weight * ub * ud * (gb + gd) * (gb + gd);
      }
    mean[7 * voigtIndex[3 * a + b]] += (share * shearAB) / 2;
    mean[7 * voigtIndex[3 * a + d]] += (share * shearAD) / 2;
    mean[7 * voigtIndex[3 * b + d]] += (share * shearBD) / 2;
    mean[7 * a] += share * aa;
    mean[7 * b] += share * bb;
    mean[7 * d] += share * dd;
    mean[6 * a + b] = mean[6 * b + a] += share * ab;
    mean[6 * a + d] = mean[6 * d + a] += share * ad;
    mean[6 * b + d] = mean[6 * d + b] += share * bd;
  }
}
