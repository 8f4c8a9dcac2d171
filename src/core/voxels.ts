import type { Core } from './core';
import type { Condensation, Tolerances } from './iterative';
import { NoConvergenceError } from './sparse';

/** Periodic, with as many nodes as voxels. Both are numbered with x fastest. */
export interface VoxelGrid {
  readonly shape: readonly [number, number, number];
  readonly spacing: readonly [number, number, number];
}

/**
 * What each voxel stores. For a scalar field `isotropic` is one number, and `general` the upper
 * triangle by rows. For a solid they are λ, μ and the λ of its higher modes (−2μ/3 with B-bar); and
 * the upper triangle with 1 for B-bar or 0. `atPoints` is a tangent at each Gauss point of a solid.
 */
export type ModuliKind = 'isotropic' | 'general' | 'atPoints';

const kinds: readonly ModuliKind[] = ['isotropic', 'general', 'atPoints'];
const mostIterations = 2000;

export interface VoxelCondensation {
  /** The fluctuation under each unit macro strain: first guesses, and then solutions. Or none. */
  readonly modes: readonly Float32Array[];
  /** Nodal forces, and room for the fluctuation that they cause. */
  readonly load?: { readonly force: Float32Array; readonly solution: Float32Array };
}

/**
 * The matrix-free solver for trilinear voxels. It works in single precision, and so in units of
 * the shortest voxel side and of a typical `modulus`; all vectors and moduli here are in those.
 */
export class VoxelSolver {
  readonly size: number;
  readonly rows: number;
  /** The unit of length. */
  readonly length: number;
  /** Of the slowest solve so far. */
  iterations: number = 0;
  private readonly handle: number;

  constructor(
    private readonly core: Core,
    { shape, spacing }: VoxelGrid,
    components: 1 | 3,
    kind: ModuliKind,
  ) {
    this.size = components * shape[0] * shape[1] * shape[2];
    this.rows = components === 1 ? 3 : 6;
    this.length = Math.min(...spacing);
    const channels = { isotropic: 3, general: 22, atPoints: 311 }[kind] / 3;
    core.requireMemory(4 * this.size * (20 + 1.2 * channels), 'the voxel solver');
    const scaled = Float64Array.from(spacing, (side) => side / this.length);
    const code = kinds.indexOf(kind);
    this.handle = core.create('voxels.create', Int32Array.from(shape), scaled, components, code);
  }

  /** Each voxel takes one row of the table. */
  setModuli(table: Float32Array, rowOfVoxel: Int32Array): void {
    this.core.call('voxels.setModuli', this.handle, table, rowOfVoxel);
  }

  /** `tangents` are for each point of the voxels, or once for all. They are divided by `modulus`. */
  setTangents(voxels: Int32Array, tangents: Float64Array, modulus: number, bBar: boolean): void {
    this.core.call('voxels.setTangents', this.handle, voxels, tangents, 1 / modulus, +bBar);
  }

  /**
   * Solves for the modes and the load. Returns the Schur complement by rows, and the load condensed
   * on the macro strains, both in the energy form, whose error is of second order.
   */
  condense(
    { modes, load }: VoxelCondensation,
    tolerances: Tolerances,
    symmetric: boolean,
  ): Omit<Condensation, 'modes'> {
    const { rows } = this;
    const residual = new Float32Array(this.size);
    const schurComplement = new Float64Array(rows * rows);
    const solve = (unit: number, force: Float32Array, x: Float32Array): Float64Array => {
      const strain = new Float64Array(rows).map((_, row) => +(row === unit));
      const stress = new Float64Array(rows);
      const tolerance = unit < 0 ? tolerances.loads : tolerances.modes;
      const args = [strain, force, x, residual, stress, tolerance, mostIterations, +symmetric];
      const iterations = this.core.call('voxels.solve', this.handle, ...args);
      if (iterations < 0) throw new NoConvergenceError();
      this.iterations = Math.max(this.iterations, iterations);
      return stress;
    };

    modes.forEach((mode, j) => {
      const stress = solve(j, new Float32Array(0), mode);
      // A later mode is still its first guess, which serves; with symmetry it is not needed.
      for (let i = 0; i < (symmetric ? j + 1 : rows); i++) {
        schurComplement[i * rows + j] = stress[i] - dot(modes[i], residual);
        if (symmetric) schurComplement[j * rows + i] = schurComplement[i * rows + j];
      }
    });
    const stress = load ? solve(-1, load.force, load.solution.fill(0)) : new Float64Array(0);
    const loads = stress.map(
      (value, i) => (i < modes.length ? dot(modes[i], residual) : 0) - value,
    );
    return { schurComplement, loads };
  }
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
