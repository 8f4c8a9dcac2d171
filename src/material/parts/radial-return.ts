import type { Heat, Points } from '../material';

/**
 * Von Mises plasticity with linear isotropic hardening, for a whole batch. It gives what
 * `VonMisesFlow` gives point by point, but in closed form and straight in the caller's arrays: this
 * is the innermost loop of most FE² runs. The state is the plastic strain and then p.
 */
export class RadialReturn {
  private readonly s: Float64Array = new Float64Array(6);

  constructor(
    private readonly stiffness: Float64Array,
    private readonly yieldStress: number,
    private readonly H: number,
  ) {}

  /** False if a strain is beyond `limit`. */
  integrate(points: Points, thermalStrain: Float64Array, limit: number, heat?: Heat): boolean {
    const { count, strain, stress, tangent, committed, trial } = points;
    const swelling = thermalStrain[0] + thermalStrain[1] + thermalStrain[2];
    const { s, stiffness, yieldStress, H } = this;
    const shear = stiffness[21];
    const bulk = stiffness[1] + (2 / 3) * shear;
    for (let point = 0; point < count; point++) {
      const e = 6 * point;
      const z = 7 * point;
      const dilatation = strain[e] + strain[e + 1] + strain[e + 2] - swelling;
      let square = 0;
      for (let i = 0; i < 3; i++) {
        s[i] = 2 * shear * (strain[e + i] - thermalStrain[i] - committed[z + i] - dilatation / 3);
        s[i + 3] = shear * (strain[e + i + 3] - committed[z + i + 3]);
        square += 1.5 * s[i] * s[i] + 3 * s[i + 3] * s[i + 3];
      }
      const q = Math.sqrt(square);
      if (!(q < 3 * shear * limit && Math.abs(dilatation) < limit)) return false;

      // A point that rests on the yield surface counts as elastic, whatever the rounding.
      const excess = q - yieldStress - H * committed[z + 6];
      const dp = excess > 1e-11 * q ? excess / (3 * shear + H) : 0;
      const flow = dp > 0 ? (1.5 * dp) / q : 0;
      const left = 1 - 2 * shear * flow;
      for (let i = 0; i < 3; i++) {
        stress[e + i] = left * s[i] + bulk * dilatation;
        stress[e + i + 3] = left * s[i + 3];
        trial[z + i] = committed[z + i] + flow * s[i];
        trial[z + i + 3] = committed[z + i + 3] + 2 * flow * s[i + 3];
      }
      trial[z + 6] = committed[z + 6] + dp;
      if (heat) {
        const rate = dp > 0 ? (3 * shear * yieldStress) / (q * (3 * shear + H)) : 0;
        heat.source[point] = yieldStress * dp;
        for (let i = 0; i < 6; i++) heat.sourceByStrain[e + i] = rate * s[i];
      }

      if (!tangent) continue;
      if (dp === 0) tangent.set(stiffness, 36 * point);
      else {
        const radial = ((9 * shear * shear) / square) * (dp / q - 1 / (3 * shear + H));
        const G = left * shear;
        const lame = bulk - (2 / 3) * G;
        for (let i = 0, row = 36 * point; i < 6; i++, row += 6) {
          const a = radial * s[i];
          const volumetric = i < 3 ? lame : 0;
          tangent[row] = a * s[0] + volumetric;
          tangent[row + 1] = a * s[1] + volumetric;
          tangent[row + 2] = a * s[2] + volumetric;
          tangent[row + 3] = a * s[3];
          tangent[row + 4] = a * s[4];
          tangent[row + 5] = a * s[5];
          tangent[row + i] += i < 3 ? 2 * G : G;
        }
      }
    }
    return true;
  }
}
