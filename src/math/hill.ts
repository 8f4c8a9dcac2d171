/**
 * The Hill (polarization) tensor P of any ellipsoid in any medium C, and Eshelby's S = P C.
 *
 *     P_ijkl = mean over unit vectors ζ of sym(ξ_j K⁻¹_ik ξ_l),   ξ_i = ζ_i / a_i,   K_ik = C_ijkl ξ_j ξ_l
 *
 * Both are 6×6: P turns a stress into an engineering strain, and S a strain into a strain.
 */

import { invert3, multiply } from './dense';
import { octantRule } from './hill-rules';
import { indexPairs, isOrthotropic, voigtIndex } from './voigt';

/** An ellipsoid along the axes. It keeps its quadrature, for use with one medium after another. */
export class Ellipsoid {
  private readonly rule: Float64Array;
  /** As [ik][jl], with 9 pairs ik and 6 pairs jl: C_ijkl, and the mean of K⁻¹_ik ξ_j ξ_l. */
  private readonly moduli: Float64Array = new Float64Array(54);
  private readonly mean: Float64Array = new Float64Array(54);
  private readonly n: Float64Array = new Float64Array(3);
  private readonly K: Float64Array = new Float64Array(9);
  private readonly Z: Float64Array = new Float64Array(9);

  /** One semi-axis may be `Infinity` (a cylinder), or two (a layer). `points` is for each panel. */
  constructor(semiAxes: readonly number[], points: number = 8) {
    this.rule = octantRule(semiAxes, points);
  }

  /** C need not be symmetric. Of an `incompressible` medium, only the deviatoric part counts. */
  hill(
    C: Float64Array,
    out: Float64Array = new Float64Array(36),
    incompressible: boolean = false,
  ): Float64Array {
    const { moduli, mean } = this;
    for (let ik = 0; ik < 9; ik++)
      for (let m = 0; m < 6; m++) {
        const [i, k, j, l] = [ik - (ik % 3), 3 * (ik % 3), indexPairs[m][0], indexPairs[m][1]];
        moduli[6 * ik + m] = C[6 * voigtIndex[i + j] + voigtIndex[k + l]];
        if (j !== l) moduli[6 * ik + m] += C[6 * voigtIndex[i + l] + voigtIndex[k + j]];
      }

    // The integrand is even in ξ; in an orthotropic medium the octants also mirror each other.
    const octants = isOrthotropic(C, 0) ? 1 : 4;
    mean.fill(0);
    for (let octant = 0; octant < octants; octant++) this.addOctant(octant, incompressible);

    for (let row = 0; row < 6; row++)
      for (let column = 0; column < 6; column++) {
        const [i, j] = indexPairs[row];
        const [k, l] = indexPairs[column];
        const value = this.at(i, k, j, l) + this.at(j, k, i, l);
        const mirrored = this.at(i, l, j, k) + this.at(j, l, i, k);
        const factor = (row < 3 ? 0.5 : 1) * (column < 3 ? 0.5 : 1);
        const cancels = octants === 1 && row !== column && (row > 2 || column > 2);
        out[6 * row + column] = cancels ? 0 : (factor * (value + mirrored)) / octants;
      }
    return out;
  }

  eshelby(C: Float64Array): Float64Array {
    return multiply(this.hill(C), C, 6);
  }

  private at(i: number, k: number, j: number, l: number): number {
    return this.mean[6 * (3 * i + k) + voigtIndex[3 * j + l]];
  }

  private addOctant(octant: number, incompressible: boolean): void {
    const { rule, moduli, mean, n, K, Z } = this;
    for (let at = 0; at < rule.length; at += 4) {
      for (let i = 0; i < 3; i++) n[i] = (octant >> i) & 1 ? -rule[at + 1 + i] : rule[at + 1 + i];
      const xx = n[0] * n[0];
      const yy = n[1] * n[1];
      const zz = n[2] * n[2];
      const xy = n[0] * n[1];
      const xz = n[0] * n[2];
      const yz = n[1] * n[2];
      for (let ik = 0, m = 0; ik < 9; ik++, m += 6)
        K[ik] =
          moduli[m] * xx +
          moduli[m + 1] * yy +
          moduli[m + 2] * zz +
          moduli[m + 3] * xy +
          moduli[m + 4] * xz +
          moduli[m + 5] * yz;
      if (incompressible) this.invertAcross();
      else invert3(K, Z);
      for (let ik = 0, m = 0; ik < 9; ik++, m += 6) {
        const weighted = rule[at] * Z[ik];
        mean[m] += weighted * xx;
        mean[m + 1] += weighted * yy;
        mean[m + 2] += weighted * zz;
        mean[m + 3] += weighted * xy;
        mean[m + 4] += weighted * xz;
        mean[m + 5] += weighted * yz;
      }
    }
  }

  /** Z inverts K in the plane normal to n, as the limit of an infinite bulk modulus. */
  private invertAcross(): void {
    const { n, K, Z } = this;
    const bulk = K[0] + K[4] + K[8];
    for (let i = 0; i < 3; i++) for (let k = 0; k < 3; k++) K[3 * i + k] += bulk * n[i] * n[k];
    invert3(K, Z);
    for (let i = 0; i < 3; i++) {
      K[i] = Z[3 * i] * n[0] + Z[3 * i + 1] * n[1] + Z[3 * i + 2] * n[2];
      K[3 + i] = Z[i] * n[0] + Z[3 + i] * n[1] + Z[6 + i] * n[2];
    }
    const nZn = K[0] * n[0] + K[1] * n[1] + K[2] * n[2];
    for (let i = 0; i < 3; i++) for (let k = 0; k < 3; k++) Z[3 * i + k] -= (K[i] * K[3 + k]) / nZn;
  }
}
