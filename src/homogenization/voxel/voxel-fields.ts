import type { VoxelGrid } from '../../core/voxels';
import { gridPlaces } from '../../fe/voxel-stiffness';
import { apply } from '../../math/dense';
import { strainNames, stressNames, vonMises } from '../../math/voigt';
import type { MeshFields } from '../../mesh/fields';
import { meshOfImage } from '../../mesh/image';
import { addAffinePart } from '../cell/fields';
import { forEachVoxel, meanStrainOperator } from './grid';
import type { VoxelModuli, VoxelResponse } from './voxel-response';

export interface SolvedVoxels {
  readonly source: string;
  readonly grid: VoxelGrid;
  readonly dimension: number;
  readonly variantOf: Int32Array;
  readonly variants: readonly (VoxelModuli & { readonly phase: number })[];
  readonly response: VoxelResponse;
}

/** The fields of a linear voxel cell, by superposition. Pores are shown, and carry no stress. */
export function voxelFields(
  { source, grid, dimension, variantOf, variants, response }: SolvedVoxels,
  macroStrain: Float64Array,
  temperatureChange: number,
): MeshFields {
  const count = variantOf.length;
  const fluctuation = new Float64Array(3 * count);
  response.fluctuations.forEach(({ values, unit }, m) => {
    const factor = unit * (m < 6 ? macroStrain[m] : temperatureChange);
    for (let i = 0; factor !== 0 && i < values.length; i++) fluctuation[i] += factor * values[i];
  });

  const [strain, stress, equivalent, phase] = [6, 6, 1, 1].map((n) => new Float64Array(n * count));
  const B = meanStrainOperator(grid.spacing);
  const [u, e, s] = [24, 6, 6].map((n) => new Float64Array(n));
  forEachVoxel(grid, (voxel, nodes) => {
    const { moduli, eigenstress, phase: number } = variants[variantOf[voxel]];
    for (let k = 0; k < 24; k++) u[k] = fluctuation[3 * nodes[Math.floor(k / 3)] + (k % 3)];
    apply(B, u, e);
    for (let i = 0; i < 6; i++) e[i] = moduli[0] > 0 ? e[i] + macroStrain[i] : 0;
    apply(moduli, e, s);
    for (let i = 0; eigenstress && i < 6; i++) s[i] -= eigenstress[i] * temperatureChange;
    strain.set(e, 6 * voxel);
    stress.set(s, 6 * voxel);
    equivalent[voxel] = vonMises(s);
    phase[voxel] = number;
  });

  const image = { source, shape: grid.shape.slice(0, dimension), values: new Int32Array(count) };
  const mesh = meshOfImage(image, grid.spacing);
  const displacement = displacementOf(grid, mesh.coordinates, fluctuation, macroStrain);
  return {
    mesh,
    nodal: [{ name: 'displacement', components: ['x', 'y', 'z'], values: displacement }],
    elemental: [
      { name: 'phase', components: [], values: phase },
      { name: 'strain', components: strainNames, values: strain },
      { name: 'stress', components: stressNames, values: stress },
      { name: 'vonMises', components: [], values: equivalent },
    ],
  };
}

function displacementOf(
  grid: VoxelGrid,
  x: Float64Array,
  fluctuation: Float64Array,
  macroStrain: Float64Array,
): Float64Array {
  const displacement = new Float64Array(x.length);
  gridPlaces(x, grid).forEach((place, node) => {
    for (let i = 0; i < 3; i++)
      displacement[3 * node + i] = fluctuation[3 * place + i] - fluctuation[i];
  });
  addAffinePart(displacement, x, [0, 0, 0], macroStrain);
  return displacement;
}
