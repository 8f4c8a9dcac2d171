/** Turning values at points between global axes and the material's. */

import * as z from 'zod';
import { InputError } from '../base/errors';
import { real, triple } from '../base/schema';
import { copy, multiply } from '../math/dense';
import { frameFromAngle, frameFromAxes } from '../math/rotation';
import type { Kinematics } from './kinematics';

const orientation = z
  .object({
    angle: real("The material's axis 1, in degrees from x towards y"),
    axes: z.tuple([triple(), triple()]).describe("The material's axes 1 and 2, as two vectors"),
  })
  .partial();

/** The keys that orient a phase or a section. */
export const frameKeys = orientation.shape;

/** Undefined for a material that lies along the global axes. */
export function frameOf({ angle, axes }: z.output<typeof orientation>): Float64Array | undefined {
  if (!axes) return angle ? frameFromAngle(angle) : undefined;
  if (angle !== undefined)
    throw new InputError('angle and axes cannot both be given', { remedy: 'Remove one' });
  const frame = frameFromAxes(...axes);
  if (frame) return frame;
  throw new InputError('the two axes are parallel, or one is zero', {
    path: ['axes'],
    remedy: 'Give two different directions',
  });
}

/** Frames (3×3 each) that share a batch of points equally: one for all, or one an element. */
export class Frames {
  readonly count: number;
  private readonly size: number;
  private readonly T: Float64Array;
  private readonly frame: Float64Array = new Float64Array(9);
  private readonly held: Float64Array;
  private readonly product: Float64Array;

  constructor(
    private readonly kinematics: Kinematics,
    private readonly frames: Float64Array,
  ) {
    this.count = frames.length / 9;
    this.size = kinematics.size;
    [this.T, this.held, this.product] = [0, 1, 2].map(() => new Float64Array(this.size ** 2));
  }

  /** ε' = T ε, in place. */
  strainToMaterial(strain: Float64Array): void {
    this.turnVectors(strain, strain, false, false);
  }

  /** ε = T⁻¹ ε' */
  strainToGlobal(strain: Float64Array, out: Float64Array): Float64Array {
    return this.turnVectors(strain, out, true, false);
  }

  /** σ = Tᵀ σ' */
  stressToGlobal(stress: Float64Array, out: Float64Array): Float64Array {
    return this.turnVectors(stress, out, false, true);
  }

  /** D = Tᵀ D' T. `tangent` holds D' for each point of `out`, or once for all. */
  tangentToGlobal(tangent: Float64Array, out: Float64Array): Float64Array {
    const { size: n, T, held, product } = this;
    const points = out.length / (n * n);
    const stride = tangent.length === out.length ? n * n : 0;
    for (let p = 0; p < points; p++) {
      this.moveTo(p, points, false);
      copy(tangent, p * stride, held, 0, n * n);
      multiply(held, T, n, product);
      for (let i = 0; i < n; i++)
        for (let j = 0; j < n; j++) {
          let value = 0;
          for (let k = 0; k < n; k++) value += T[k * n + i] * product[k * n + j];
          out[(p * n + i) * n + j] = value;
        }
    }
    return out;
  }

  private turnVectors(
    values: Float64Array,
    out: Float64Array,
    backwards: boolean,
    transpose: boolean,
  ): Float64Array {
    const { size: n, T, held } = this;
    const points = values.length / n;
    const [rowStep, columnStep] = transpose ? [1, n] : [n, 1];
    for (let p = 0; p < points; p++) {
      this.moveTo(p, points, backwards);
      copy(values, p * n, held, 0, n);
      for (let i = 0; i < n; i++) {
        let value = 0;
        for (let k = 0; k < n; k++) value += T[i * rowStep + k * columnStep] * held[k];
        out[p * n + i] = value;
      }
    }
    return out;
  }

  /** Sets T when a point is the first of its frame. The transposed frame turns the other way. */
  private moveTo(point: number, points: number, backwards: boolean): void {
    const share = points / this.count;
    if (point % share !== 0) return;
    const first = (9 * point) / share;
    for (let i = 0; i < 3; i++)
      for (let j = 0; j < 3; j++)
        this.frame[backwards ? 3 * j + i : 3 * i + j] = this.frames[first + 3 * i + j];
    this.kinematics.rotation(this.frame, this.T);
  }
}

/** The strains and stresses of some points, whose material axes are `frames`. */
export function inGlobalAxes(
  frames: Frames | undefined,
  { strain, stress }: { strain: Float64Array; stress: Float64Array },
): [strain: Float64Array, stress: Float64Array] {
  if (!frames) return [strain, stress];
  return [
    frames.strainToGlobal(strain, strain.slice()),
    frames.stressToGlobal(stress, stress.slice()),
  ];
}
