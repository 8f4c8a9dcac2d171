/**
 * For an ellipsoid along the axes, the mean of v ⊗ v / (1 + κ N : v) that `Shape.softened` needs.
 * In shear, the integrand forms a peak as κ tends to −1; a spheroid then takes finer rules.
 */

import { halfSphere, octantRule, ringsOf, spheroidOf, spheroidRule } from './hill-rules';

/** The points on a quarter of a ring, in rules that each resolve a peak of width `reach` over that. */
const levels = [5, 7, 10, 14, 20, 28, 40, 56, 80, 112, 160];
const reach = 4.6;
const mostRings = 28;

/** 0 below `low`, 1 above `high`, and smooth between. */
export function blend(x: number, low: number, high: number): number {
  const share = Math.min(1, Math.max(0, (x - low) / (high - low)));
  return share * share * (3 - 2 * share);
}

export class SoftenedEllipsoid {
  private readonly spheroid: ReturnType<typeof spheroidOf>;
  private readonly finest: number;
  private readonly rules: Float64Array[] = [];

  constructor(private readonly semiAxes: readonly number[]) {
    this.spheroid = spheroidOf(semiAxes);
    this.finest = !this.spheroid ? 0 : semiAxes.includes(Infinity) ? levels.length - 1 : 6;
  }

  integrate(c: number, N: Float64Array, kappa: number, out: Float64Array): void {
    // The largest N : v is near half the squared spread of the principal values of N.
    const determinant =
      N[0] * N[1] * N[2] +
      Math.SQRT1_2 * N[3] * N[4] * N[5] -
      (N[0] * N[5] * N[5] + N[1] * N[4] * N[4] + N[2] * N[3] * N[3]) / 2;
    const largest =
      Math.cos(Math.asin(Math.min(1, Math.sqrt(54) * Math.abs(determinant))) / 3) ** 2;
    const width = Math.atanh(Math.sqrt(Math.min(1, Math.max(0, 1 + kappa * largest))));
    const wanted = 2 + reach / width;
    let level = 0;
    while (level < this.finest && levels[level] < wanted) level++;
    // Blended, or the result would jump where the rule changes.
    const finer = level < this.finest ? blend(wanted / levels[level], 0.97, 1) : 0;
    out.fill(0);
    addMean(this.rule(level), 1 - finer, c, N, kappa, out);
    if (finer > 0) addMean(this.rule(level + 1), finer, c, N, kappa, out);
    for (let i = 0; i < 6; i++) for (let j = 0; j < i; j++) out[6 * j + i] = out[6 * i + j];
  }

  private rule(level: number): Float64Array {
    return (this.rules[level] ??= halfSphere(this.octant(levels[level])));
  }

  private octant(points: number): Float64Array {
    const { spheroid } = this;
    if (!spheroid) return octantRule(this.semiAxes, 8);
    const rings = ringsOf(spheroid.aspect, Math.min(points, mostRings));
    // Small and light rings need fewer points for the same error.
    return spheroidRule(spheroid.axis, rings, ({ sine, weight }) =>
      Math.ceil(3 + (points - 3) * sine * Math.max(0, 1 + Math.log10(weight) / 5)),
    );
  }
}

/** Adds to the lower triangle. The sums are locals, which stay in registers. */
function addMean(
  rule: Float64Array,
  share: number,
  c: number,
  N: Float64Array,
  kappa: number,
  out: Float64Array,
): void {
  const n11 = N[0];
  const n22 = N[1];
  const n33 = N[2];
  const n12 = N[3] * Math.SQRT1_2;
  const n13 = N[4] * Math.SQRT1_2;
  const n23 = N[5] * Math.SQRT1_2;
  // prettier-ignore
  let m00 = 0,
    m10 = 0, m11 = 0,
    m20 = 0, m21 = 0, m22 = 0,
    m30 = 0, m31 = 0, m32 = 0, m33 = 0,
    m40 = 0, m41 = 0, m42 = 0, m43 = 0, m44 = 0,
    m50 = 0, m51 = 0, m52 = 0, m53 = 0, m54 = 0, m55 = 0;
  // prettier-ignore
  for (let at = 0; at < rule.length; at += 4) {
    const x = rule[at + 1], y = rule[at + 2], z = rule[at + 3];
    const tx = n11 * x + n12 * y + n13 * z;
    const ty = n12 * x + n22 * y + n23 * z;
    const tz = n13 * x + n23 * y + n33 * z;
    const normal = c * (x * tx + y * ty + z * tz);
    // v = sym(ξ ⊗ g)
    const gx = 2 * tx - normal * x, gy = 2 * ty - normal * y, gz = 2 * tz - normal * z;
    const v0 = x * gx, v1 = y * gy, v2 = z * gz;
    const v3 = (x * gy + y * gx) * Math.SQRT1_2;
    const v4 = (x * gz + z * gx) * Math.SQRT1_2;
    const v5 = (y * gz + z * gy) * Math.SQRT1_2;
    const w = (share * rule[at]) / (1 + kappa * (gx * tx + gy * ty + gz * tz));
    const w0 = w * v0, w1 = w * v1, w2 = w * v2, w3 = w * v3, w4 = w * v4, w5 = w * v5;
    m00 += w0 * v0;
    m10 += w1 * v0; m11 += w1 * v1;
    m20 += w2 * v0; m21 += w2 * v1; m22 += w2 * v2;
    m30 += w3 * v0; m31 += w3 * v1; m32 += w3 * v2; m33 += w3 * v3;
    m40 += w4 * v0; m41 += w4 * v1; m42 += w4 * v2; m43 += w4 * v3; m44 += w4 * v4;
    m50 += w5 * v0; m51 += w5 * v1; m52 += w5 * v2; m53 += w5 * v3; m54 += w5 * v4; m55 += w5 * v5;
  }
  // prettier-ignore
  {
    out[0] += m00;
    out[6] += m10; out[7] += m11;
    out[12] += m20; out[13] += m21; out[14] += m22;
    out[18] += m30; out[19] += m31; out[20] += m32; out[21] += m33;
    out[24] += m40; out[25] += m41; out[26] += m42; out[27] += m43; out[28] += m44;
    out[30] += m50; out[31] += m51; out[32] += m52; out[33] += m53; out[34] += m54; out[35] += m55;
  }
}
