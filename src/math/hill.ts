/**
 * The Hill (polarization) tensor P of any ellipsoid in any medium C, and Eshelby's S = P C.
 *
 *     P_ijkl = mean over unit vectors ζ of sym(ξ_j K⁻¹_ik ξ_l),   ξ_i = ζ_i / a_i,   K_ik = C_ijkl ξ_j ξ_l
 *
 * Both are 6×6: P turns a stress into an engineering strain, and S a strain into a strain.
 */

import { invert3, multiply } from './dense';
import { type GaussPoint, gaussLegendre } from './gauss';
import { indexPairs, isOrthotropic, voigtIndex } from './voigt';

/**
 * A rule on [0, π/2] whose panels halve towards 0, down to the angle `finest`. For a flat or long
 * ellipsoid the integrand changes there, and a plain Gauss rule is wrong by whole factors.
 */
function gradedRule(finest: number, points: number): GaussPoint[] {
  const rule = gaussLegendre(points, Math.PI / 3, Math.PI / 2);
  let high = Math.PI / 3;
  for (; high > finest; high /= 2) rule.push(...gaussLegendre(points, high / 2, high));
  return [...rule, ...gaussLegendre(points, 0, high)];
}

/** On [0, π/2]. Around an axis of symmetry it favours no direction. */
export function midpointRule(points: number): GaussPoint[] {
  const weight = Math.PI / (2 * points);
  return Array.from({ length: points }, (_, i) => ({ x: (i + 0.5) * weight, weight }));
}

/** The weight and the unit vector along ξ of each point of one octant. */
export function octantRule(semiAxes: readonly number[], points: number): Float64Array {
  const [long, middle, short] = [0, 1, 2].sort((i, j) => semiAxes[j] - semiAxes[i] || 0);
  const [a, b, c] = [semiAxes[long], semiAxes[middle], semiAxes[short]];
  const whole = [{ x: Math.PI / 2, weight: 1 }];
  const polar = a === Infinity ? whole : gradedRule(Math.max(c / a, 1e-6), points);
  const around =
    b === Infinity
      ? [{ x: Math.PI / 2, weight: Math.PI / 2 }]
      : b === c
        ? midpointRule(2 * points)
        : gradedRule(c / b, points);
  const rule = new Float64Array(4 * polar.length * around.length);
  const xi = [0, 0, 0];
  let at = 0;
  for (const theta of polar)
    for (const omega of around) {
      const sine = Math.sin(theta.x);
      xi[long] = Math.cos(theta.x) / a;
      xi[middle] = (sine * Math.cos(omega.x)) / b;
      xi[short] = (sine * Math.sin(omega.x)) / c;
      const length = Math.hypot(xi[0], xi[1], xi[2]);
      rule[at++] = (2 / Math.PI) * sine * theta.weight * omega.weight;
      for (let i = 0; i < 3; i++) rule[at++] = xi[i] / length;
    }
  return rule;
}

/** An ellipsoid along the axes. It keeps its quadrature, for use with one medium after another. */
export class Ellipsoid {
  private readonly rule: Float64Array;
  /** As [ik][jl], with 9 pairs ik and 6 pairs jl: C_ijkl, and the mean of K⁻¹_ik ξ_j ξ_l. */
  private readonly moduli: Float64Array = new Float64Array(54);
  private readonly mean: Float64Array = new Float64Array(54);
  private readonly n: Float64Array = new Float64Array(3);
  private readonly nn: Float64Array = new Float64Array(6);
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
    const { rule, moduli, mean, n, nn, K, Z } = this;
    for (let at = 0; at < rule.length; at += 4) {
      for (let i = 0; i < 3; i++) n[i] = (octant >> i) & 1 ? -rule[at + 1 + i] : rule[at + 1 + i];
      for (let m = 0; m < 6; m++) nn[m] = n[indexPairs[m][0]] * n[indexPairs[m][1]];
      for (let ik = 0; ik < 9; ik++) {
        let value = 0;
        for (let m = 0; m < 6; m++) value += moduli[6 * ik + m] * nn[m];
        K[ik] = value;
      }
      if (incompressible) this.invertAcross();
      else invert3(K, Z);
      for (let ik = 0; ik < 9; ik++)
        for (let m = 0; m < 6; m++) mean[6 * ik + m] += rule[at] * Z[ik] * nn[m];
    }
  }

  /** Z inverts K in the plane normal to n, as the limit of an infinite bulk modulus. */
  private invertAcross(): void {
    const { n, nn, K, Z } = this;
    const bulk = K[0] + K[4] + K[8];
    for (let ik = 0; ik < 9; ik++) K[ik] += bulk * nn[voigtIndex[ik]];
    invert3(K, Z);
    for (let i = 0; i < 3; i++) {
      K[i] = Z[3 * i] * n[0] + Z[3 * i + 1] * n[1] + Z[3 * i + 2] * n[2];
      K[3 + i] = Z[i] * n[0] + Z[3 + i] * n[1] + Z[6 + i] * n[2];
    }
    const nZn = K[0] * n[0] + K[1] * n[1] + K[2] * n[2];
    for (let i = 0; i < 3; i++) for (let k = 0; k < 3; k++) Z[3 * i + k] -= (K[i] * K[3 + k]) / nZn;
  }
}
