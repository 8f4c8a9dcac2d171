/** An image as a list of variants, each a phase in one frame, and the variant of each voxel. */

import { multiply } from '../../math/dense';
import { meshOfImage, type VoxelImage } from '../../mesh/image';
import type { Mesh } from '../../mesh/mesh';
import type { Phase } from '../cell/phases';

export interface Variant {
  readonly phase: Phase;
  readonly frame?: Float64Array;
  voxels: number;
}

export interface VariantImage {
  readonly variants: readonly Variant[];
  readonly variantOf: Int32Array;
}

/** The values that an image has, and a mesh of one voxel for each, in which to look phases up. */
export function paletteOf(image: VoxelImage): { values: Int32Array; mesh: Mesh } {
  const seen = new Map<number, { first: number; count: number }>();
  const all = image.values;
  for (let first = 0, end = 0; first < all.length; first = end) {
    while (all[end] === all[first]) end++;
    const known = seen.get(all[first]);
    if (known) known.count += end - first;
    else seen.set(all[first], { first, count: end - first });
  }
  const values = Int32Array.from(seen.keys()).sort();
  const voxels = [...seen].sort(([a], [b]) => a - b).map(([, where]) => where);
  const row = { ...image, shape: [values.length, 1, 1], values, frames: undefined };
  // Messages speak of the image's own voxels.
  const elementLabels = voxels.map(({ first }) => first + 1);
  const copies = (entry: number): number => voxels[entry].count;
  return { values, mesh: { ...meshOfImage(row, [1, 1, 1]), elementLabels, copies } };
}

/** `phases` are those of the palette. `isTurned` tells the phases for which frames matter. */
export function variantsOf(
  { values, frames }: VoxelImage,
  palette: Int32Array,
  phases: readonly Phase[],
  isTurned: (phase: Phase) => boolean,
): VariantImage {
  const variants = phases.map((phase): Variant => ({ phase, frame: phase.frame, voxels: 0 }));
  const phaseOf = new Map<number, number>();
  phases.forEach(({ elements }, i) => elements.forEach((entry) => phaseOf.set(palette[entry], i)));
  const turned = phases.map((phase) => frames !== undefined && isTurned(phase));

  // Frames repeat, as across a yarn, so they are looked up by a hash.
  const known = new Map<number, { variant: number; voxel: number }>();
  const turnedVariant = (voxel: number, phase: number, all: Float64Array): number => {
    let hash = phase;
    for (let k = 0; k < 9; k++) hash = (Math.imul(hash, 31) + all[9 * voxel + k] * 2 ** 30) | 0;
    const candidate = known.get(hash);
    let same = candidate !== undefined && variants[candidate.variant].phase === phases[phase];
    for (let k = 0; same && candidate && k < 9; k++)
      same = all[9 * voxel + k] === all[9 * candidate.voxel + k];
    if (same && candidate) return candidate.variant;
    const own = all.subarray(9 * voxel, 9 * voxel + 9);
    const turn = phases[phase].frame;
    known.set(hash, { variant: variants.length, voxel });
    const frame = turn ? multiply(turn, own, 3) : own;
    return variants.push({ phase: phases[phase], frame, voxels: 0 }) - 1;
  };

  const variantOf = new Int32Array(values.length);
  for (let voxel = 0, phase = 0; voxel < values.length; voxel++) {
    if (values[voxel] !== values[voxel - 1]) phase = phaseOf.get(values[voxel]) ?? 0;
    variantOf[voxel] = frames && turned[phase] ? turnedVariant(voxel, phase, frames) : phase;
    variants[variantOf[voxel]].voxels++;
  }
  return { variants, variantOf };
}
