import type { Core } from '../../core/core';
import { NoConvergenceError } from '../../core/sparse';
import { type VoxelGrid, VoxelSolver } from '../../core/voxels';
import { diagonal, scale } from '../../math/dense';
import { isotropicStiffness } from '../../math/voigt';
import { notConverged } from '../cell/linear-response';
import { forEachVoxel, meanStrainOperator } from './grid';

/** What the voxels of one variant are made of, in global axes. */
export interface VoxelModuli {
  /** 6×6 for a solid, 3×3 for conduction. */
  readonly moduli: Float64Array;
  readonly bBar?: boolean;
  readonly eigenstress?: Float64Array;
}

export interface VoxelResponse {
  readonly moduli: Float64Array;
  /** The average that is left of the eigenstress at zero macro strain. */
  readonly relaxedStress: Float64Array;
  /** The fluctuation under each unit macro strain, and then under the eigenstress, with units. */
  readonly fluctuations: readonly { values: Float32Array; unit: number }[];
  readonly iterations: number;
}

export function isIsotropic(moduli: Float64Array): boolean {
  const like =
    moduli.length === 9
      ? diagonal([moduli[0], moduli[0], moduli[0]])
      : isotropicStiffness(moduli[1] + (2 * moduli[21]) / 3, moduli[21]);
  return moduli.every((value, at) => Math.abs(value - like[at]) <= 1e-9 * moduli[0]);
}

/** One row of the table that `ModuliKind` describes. */
function rowOf({ moduli, bBar = false }: VoxelModuli, isotropic: boolean, unit: number): number[] {
  const n = Math.sqrt(moduli.length);
  if (!isotropic) {
    const upper = [...moduli.filter((_, at) => at % n >= Math.floor(at / n))].map((x) => x / unit);
    return n === 3 ? upper : [...upper, +bBar];
  }
  const [lambda, mu] = [moduli[1], moduli[21]];
  return (n === 3 ? [moduli[0]] : [lambda, mu, bBar ? (-2 * mu) / 3 : lambda]).map((x) => x / unit);
}

/** Solves a linear, periodic voxel cell for every unit macro strain. */
export function solveVoxels(
  outer: Core,
  grid: VoxelGrid,
  variantOf: Int32Array,
  variants: readonly VoxelModuli[],
  source: string,
): VoxelResponse {
  const core = outer.scope();
  try {
    const isotropic = variants.every(({ moduli }) => isIsotropic(moduli));
    const components = variants[0].moduli.length === 9 ? 1 : 3;
    const solver = new VoxelSolver(core, grid, components, isotropic ? 'isotropic' : 'general');
    const unit = variants.reduce((most, { moduli }) => Math.max(most, moduli[0]), 0);
    const table = variants.flatMap((variant) => rowOf(variant, isotropic, unit));
    solver.setModuli(Float32Array.from(table), variantOf);

    const sides = grid.spacing.map((side) => side / solver.length);
    const volume = variantOf.length * sides[0] * sides[1] * sides[2];
    const modes = Array.from({ length: solver.rows }, () => new Float32Array(solver.size));
    const eigen = eigenforces(grid, sides, variantOf, variants);
    const load = eigen && { force: eigen.force, solution: new Float32Array(solver.size) };
    // Local fields to this, and properties to its square; a large image is worth fewer digits.
    const tolerance = variantOf.length > 200_000 ? 1e-3 : 1e-4;
    const found = solver.condense({ modes, load }, { modes: tolerance, loads: tolerance }, true);

    const fluctuations = modes.map((values) => ({ values, unit: solver.length }));
    if (eigen && load)
      fluctuations.push({ values: load.solution, unit: (solver.length * eigen.unit) / unit });
    return {
      moduli: scale(found.schurComplement, unit / volume),
      relaxedStress:
        eigen?.mean.map((mean, i) => mean + (found.loads[i] * eigen.unit) / volume) ??
        new Float64Array(solver.rows),
      fluctuations,
      iterations: solver.iterations,
    };
  } catch (error) {
    throw error instanceof NoConvergenceError ? notConverged(source) : error;
  } finally {
    core.release();
  }
}

/** The nodal forces of the eigenstresses, in a unit of their own, and their mean. */
function eigenforces(
  grid: VoxelGrid,
  sides: readonly number[],
  variantOf: Int32Array,
  variants: readonly VoxelModuli[],
): { force: Float32Array; unit: number; mean: Float64Array } | undefined {
  const stresses = variants.map(({ eigenstress }) => eigenstress ?? new Float64Array(6));
  const unit = stresses.reduce((most, stress) => Math.max(most, ...stress.map(Math.abs)), 0);
  if (unit === 0) return undefined;
  const B = scale(meanStrainOperator(sides), (sides[0] * sides[1] * sides[2]) / unit);
  const forces = new Float64Array(24 * variants.length).map((_, at) =>
    stresses[Math.floor(at / 24)].reduce((sum, x, row) => sum + x * B[24 * row + (at % 24)], 0),
  );

  // A uniform stress gives no force, so that of the first voxel is left out; it is often the matrix.
  const force = new Float64Array(3 * variantOf.length);
  const counts = new Float64Array(variants.length);
  const usual = variantOf[0];
  forEachVoxel(grid, (voxel, nodes) => {
    const variant = variantOf[voxel];
    counts[variant]++;
    for (let corner = 0; corner < 8 && variant !== usual; corner++)
      for (let i = 0, k = 3 * corner; i < 3; i++, k++)
        force[3 * nodes[corner] + i] += forces[24 * variant + k] - forces[24 * usual + k];
  });
  const mean = new Float64Array(6).map(
    (_, row) =>
      stresses.reduce((sum, stress, v) => sum + counts[v] * stress[row], 0) / variantOf.length,
  );
  return { force: Float32Array.from(force), unit, mean };
}
