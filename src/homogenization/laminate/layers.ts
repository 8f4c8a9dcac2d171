/**
 * The kinematics of bonded layers. Each has uniform fields: the average strain, plus a jump in the
 * components that act across the layers. The jumps average to zero, so the last layer has no
 * unknowns of its own. The unknowns are the jumps and then the average strain.
 */

import type { Kinematics } from '../../material/kinematics';
import type { Material } from '../../material/material';
import { identity, solveInPlace } from '../../math/dense';

export interface Layer {
  readonly name: string;
  readonly material: Material;
  readonly fraction: number;
  readonly frame?: Float64Array;
}

export class LayerStack {
  /** The number of jumps, and of all unknowns. */
  readonly jumps: number;
  readonly size: number;
  /** For each layer, the matrix from the unknowns to its strain in its own axes. */
  readonly B: readonly Float64Array[];
  private readonly n: number;
  private readonly product: Float64Array;
  private readonly inner: Float64Array;
  private readonly modes: Float64Array;

  /** `across` lists the components that may jump. */
  constructor(
    private readonly layers: readonly Layer[],
    kinematics: Kinematics,
    across: readonly number[],
  ) {
    const n = (this.n = kinematics.size);
    const last = layers.length - 1;
    const jumps = (this.jumps = last * across.length);
    const size = (this.size = jumps + n);
    this.B = layers.map(({ frame }, own) => {
      const T = identity(n);
      if (frame) kinematics.rotation(frame, T);
      return new Float64Array(n * size).map((_, at) => {
        const [row, column] = [Math.floor(at / size), at % size];
        if (column >= jumps) return T[row * n + column - jumps];
        const k = Math.floor(column / across.length);
        const share = own === last ? -layers[k].fraction / layers[last].fraction : +(k === own);
        return share * T[row * n + across[column % across.length]];
      });
    });
    this.product = new Float64Array(n * size);
    this.inner = new Float64Array(jumps * jumps);
    this.modes = new Float64Array(jumps * n);
  }

  /** force += fraction Bᵀ stress */
  addForce(layer: number, stress: Float64Array, force: Float64Array): void {
    const { n, size } = this;
    const B = this.B[layer];
    const { fraction } = this.layers[layer];
    for (let i = 0; i < n; i++)
      for (let a = 0; a < size; a++) force[a] += fraction * stress[i] * B[i * size + a];
  }

  /** K = Σ fraction Bᵀ D B */
  assemble(
    tangents: readonly Float64Array[],
    K: Float64Array = new Float64Array(this.size ** 2),
  ): Float64Array {
    const { n, size, product } = this;
    K.fill(0);
    for (let layer = 0; layer < tangents.length; layer++) {
      const B = this.B[layer];
      const D = tangents[layer];
      product.fill(0);
      for (let j = 0; j < n; j++)
        for (let b = 0; b < size; b++) {
          const entry = this.layers[layer].fraction * B[j * size + b];
          for (let i = 0; entry !== 0 && i < n; i++) product[i * size + b] += D[i * n + j] * entry;
        }
      for (let i = 0; i < n; i++)
        for (let a = 0; a < size; a++) {
          const entry = B[i * size + a];
          for (let b = 0; entry !== 0 && b < size; b++)
            K[a * size + b] += entry * product[i * size + b];
        }
    }
    return K;
  }

  /** Overwrites `rhs`, which has a row for each jump, with the jumps that give it. */
  solve(K: Float64Array, rhs: Float64Array): boolean {
    const { jumps, size, inner } = this;
    for (let a = 0; a < jumps; a++)
      for (let b = 0; b < jumps; b++) inner[a * jumps + b] = K[a * size + b];
    return jumps === 0 || solveInPlace(inner, rhs, jumps);
  }

  /** The Schur complement of K on the average strain. False if the jumps are not unique. */
  condense(K: Float64Array, out: Float64Array): boolean {
    const { n, jumps, size, modes } = this;
    for (let a = 0; a < jumps; a++)
      for (let j = 0; j < n; j++) modes[a * n + j] = K[a * size + jumps + j];
    if (!this.solve(K, modes)) return false;
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++) {
        let value = K[(jumps + i) * size + jumps + j];
        for (let a = 0; a < jumps; a++) value -= K[(jumps + i) * size + a] * modes[a * n + j];
        out[i * n + j] = value;
      }
    return true;
  }

  /** The effective moduli of linear layers. */
  homogenize(moduli: readonly Float64Array[]): Float64Array {
    const out = new Float64Array(this.n ** 2);
    this.condense(this.assemble(moduli), out);
    return out;
  }
}
