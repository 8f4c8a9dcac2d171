/** The Hill and Eshelby tensors of an inclusion in the linearized viscous matrix. */

import { addScaled, apply, multiply, scale, solveInPlace } from '../../../math/dense';
import { compressibility, incompressible, type Shape } from '../../../math/hill-shape';
import { I6, isotropic, matrix6 } from '../../../math/mandel';
import { addDyad } from '../../../math/voigt';
import type { Dashpot } from '../dashpot';

/**
 * The tangent as it is, or an isotropic medium in its place: with its mean modulus (`hard`) or that
 * along the flow (`soft`); the hard one for P alone (`hill`) or for S alone (`eshelby`).
 */
export const tangents = ['anisotropic', 'hard', 'soft', 'hill', 'eshelby'] as const;
export type Tangent = (typeof tangents)[number];

export class ViscousHill {
  /** Times the length of the step. */
  readonly P: Float64Array = matrix6();
  readonly S: Float64Array = matrix6();
  private readonly L: Float64Array = matrix6();

  constructor(private readonly shape: Shape) {}

  /** `secant` takes the isotropic secant viscosity for the tangent. */
  update({ bulk, shear, rho: exact, N }: Dashpot, tangent: Tangent | 'secant'): void {
    const { shape, P, S, L } = this;
    const isIsotropic = tangent === 'secant' || shear === 0;
    // In pure shear the integral diverges as rho tends to 0.
    const rho = isIsotropic ? 1 : Math.max(exact, tangent === 'soft' ? 1e-10 : 1e-4);
    const c = bulk > 0 ? compressibility(shear, bulk) : incompressible;
    isotropic(bulk > 0 ? shear / bulk : 0, 1, L);
    if (tangent === 'anisotropic' || tangent === 'hill' || rho === 1) {
      addDyad(L, N, N, rho - 1);
      if (tangent === 'hill') scale(shape.isotropic(c, P), 5 / (4 + rho));
      else shape.softened(c, N, rho - 1, P);
      multiply(P, L, 6, S);
    } else if (tangent === 'eshelby') {
      addDyad(L, N, N, 1 / rho - 1);
      multiply(shape.isotropic(c, S), L, 6, P);
    } else {
      P.set(shape.isotropic(c, S));
      scale(P, tangent === 'soft' ? 1 / rho : 5 / (4 + rho));
    }
    scale(P, shear);
  }

  /** out = (I − S)⁻¹ P t: how far the matrix flows around an inclusion whose stress is higher by t. */
  accommodate(t: Float64Array, out: Float64Array): boolean {
    addScaled(I6, this.S, -1, this.L);
    return solveInPlace(this.L, apply(this.P, t, out), 6);
  }
}
