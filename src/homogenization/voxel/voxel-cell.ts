/** A periodic image of linear phases, solved without a mesh or a matrix. It is a law from then on. */

import { rounded } from '../../base/wording';
import type { VoxelGrid } from '../../core/voxels';
import { type Formulation, usesBBar } from '../../fe/formulation';
import type { BuildContext } from '../../material/definition';
import { LawMaterial } from '../../material/law';
import { ElasticLaw } from '../../material/laws/elastic';
import type { Constituent, Microstructure, Properties } from '../../material/material';
import { slicePoints } from '../../material/points';
import { addScaled, apply, inverse } from '../../math/dense';
import { congruence, strainRotation } from '../../math/rotation';
import { strainNames } from '../../math/voigt';
import type { MeshFields } from '../../mesh/fields';
import type { VoxelImage } from '../../mesh/image';
import { voidConstituent } from '../cell/constituents';
import { requireStiffness, smallestDiagonal } from '../cell/linear-response';
import type { Phase } from '../cell/phases';
import { floatingVoxels } from './grid';
import { type Variant, type VariantImage, variantsOf } from './variants';
import { type SolvedVoxels, voxelFields } from './voxel-fields';
import { isIsotropic, solveVoxels, type VoxelModuli } from './voxel-response';

export interface VoxelCellDefinition {
  readonly image: VoxelImage;
  readonly grid: VoxelGrid;
  /** The image's values, which the phases' elements index. */
  readonly palette: Int32Array;
  readonly phases: readonly Phase[];
  readonly formulation: Formulation;
}

export class VoxelCell extends LawMaterial {
  readonly microstructure: Microstructure;
  private readonly effective: Properties;

  constructor(definition: VoxelCellDefinition, context: BuildContext) {
    const { image, grid, palette, phases } = definition;
    const voxels = withoutFloating(
      variantsOf(image, palette, phases, isTurned),
      definition,
      context,
    );
    const solved = solve(definition, voxels, context);
    const { moduli: stiffness, relaxedStress, iterations } = solved.response;
    const expansion = apply(inverse(stiffness, 6), relaxedStress, new Float64Array(6));
    super(new ElasticLaw({ stiffness, expansion }));

    this.effective = propertiesOf(solved, voxels, expansion, context);
    const solids = phases.filter(({ material }) => material);
    this.microstructure = {
      constituents: phases.map((phase) => constituentOf(phase, voxels)),
      description: {
        elements: image.values.length,
        unknowns: 3 * image.values.length,
        size: image.shape.map((count, axis) => count * grid.spacing[axis]),
        boundary: 'periodic',
        formulation: Object.fromEntries(
          solids.map((phase) => [phase.name, hasBBar(phase, definition) ? 'b-bar' : 'standard']),
        ),
        solver: { name: 'voxel', iterations },
      },
      elasticFields: (strain): MeshFields => voxelFields(solved, strain, 0),
      localFields: (step, points, point): MeshFields =>
        voxelFields(solved, slicePoints(points, point, 1).strain, step.temperatureChange),
    };
  }

  override properties(): Properties {
    return this.effective;
  }
}

function isTurned({ material }: Phase): boolean {
  if (!material) return false;
  const { stiffness, conductivity, expansion = new Float64Array(6) } = material.properties();
  const expandsEvenly = expansion.every((value, i) => value === (i < 3 ? expansion[0] : 0));
  return !(isIsotropic(stiffness) && expandsEvenly && (!conductivity || isIsotropic(conductivity)));
}

function hasBBar({ material }: Phase, { formulation }: VoxelCellDefinition): boolean {
  return usesBBar(formulation, material?.incompressibility ?? 'none', 'hex8');
}

function withoutFloating(
  voxels: VariantImage,
  { grid, image }: VoxelCellDefinition,
  { warn }: BuildContext,
): VariantImage {
  const { variants, variantOf } = voxels;
  const solid = variants.map(({ phase }) => phase.material !== undefined);
  const floating = solid.includes(false) ? floatingVoxels(grid, (v) => solid[variantOf[v]]) : [];
  if (floating.length === 0) return voxels;
  warn(
    `Pieces of ${image.source} that float fill ${rounded((100 * floating.length) / variantOf.length, 3)} % of the cell. They are dropped, and count as pores.`,
  );
  for (const voxel of floating) {
    variants[variantOf[voxel]].voxels--;
    variantOf[voxel] = variants.length;
  }
  const phase = { name: 'floating', elements: new Int32Array(0) };
  return { variants: [...variants, { phase, voxels: floating.length }], variantOf };
}

/** In global axes. */
function moduliOf({ phase, frame }: Variant): VoxelModuli {
  if (!phase.material) return { moduli: new Float64Array(36) };
  const { stiffness, expansion = new Float64Array(6) } = phase.material.properties();
  const own = apply(stiffness, expansion, new Float64Array(6));
  if (!frame) return { moduli: stiffness, eigenstress: own };
  const T = strainRotation(frame);
  const eigenstress = own.map((_, i) =>
    own.reduce((sum, value, k) => sum + T[6 * k + i] * value, 0),
  );
  return { moduli: congruence(stiffness, T, 6), eigenstress };
}

function solve(
  definition: VoxelCellDefinition,
  { variants: given, variantOf }: VariantImage,
  { core }: BuildContext,
): SolvedVoxels {
  const { image, grid, phases } = definition;
  const { source } = image;
  const solids = phases.filter(({ material }) => material);
  const variants = given.map((variant) => ({
    ...moduliOf(variant),
    bBar: hasBBar(variant.phase, definition),
    phase: solids.indexOf(variant.phase),
  }));
  const diagonals = solids.map((p) => smallestDiagonal(moduliOf({ phase: p, voxels: 0 }).moduli));
  if (solids.length === 0) requireStiffness(new Float64Array(36), 1, strainNames, source);
  const response = solveVoxels(core, grid, variantOf, variants, source);
  requireStiffness(response.moduli, 1e-7 * Math.min(...diagonals), strainNames, source);
  return { source, grid, dimension: image.shape.length, variantOf, variants, response };
}

function propertiesOf(
  { response, grid, source }: SolvedVoxels,
  { variants, variantOf }: VariantImage,
  expansion: Float64Array,
  { core }: BuildContext,
): Properties {
  const own = variants.map(({ phase }) => phase.material?.properties());
  const allHave = (key: keyof Properties): boolean => own.every((p) => !p || p[key] !== undefined);
  const mean = (key: 'heatCapacity' | 'density'): number | undefined =>
    allHave(key)
      ? variants.reduce((sum, v, i) => sum + v.voxels * (own[i]?.[key] ?? 0), 0) / variantOf.length
      : undefined;
  let conductivity: Float64Array | undefined;
  return {
    stiffness: response.moduli,
    expansion: allHave('expansion') ? expansion : undefined,
    heatCapacity: mean('heatCapacity'),
    density: mean('density'),
    // It takes a solve of its own, which most runs never need.
    get conductivity(): Float64Array | undefined {
      if (conductivity || !allHave('conductivity')) return conductivity;
      const all = variants.map(({ frame }, i) => {
        const k = own[i]?.conductivity ?? new Float64Array(9);
        return { moduli: frame ? congruence(k, frame, 3) : k };
      });
      return (conductivity = solveVoxels(core, grid, variantOf, all, source).moduli);
    },
  };
}

function constituentOf(phase: Phase, { variants, variantOf }: VariantImage): Constituent {
  const own = variants.filter((variant) => variant.phase === phase && variant.voxels > 0);
  const voxels = own.reduce((sum, variant) => sum + variant.voxels, 0);
  const fraction = voxels / variantOf.length;
  if (!phase.material) return voidConstituent(phase.name, fraction);
  const mean = (matrixOf: (stiffness: Float64Array) => Float64Array): Float64Array => {
    const total = new Float64Array(36);
    for (const variant of own)
      addScaled(total, matrixOf(moduliOf(variant).moduli), variant.voxels / voxels, total);
    return total;
  };
  return {
    name: phase.name,
    fraction,
    meanStiffness: () => mean((stiffness) => stiffness),
    meanCompliance: () => mean((stiffness) => inverse(stiffness, 6)),
  };
}
