/** What a mesh or image holds, as a cell would see it. It needs no core. */

import { loadFile, type ReadFile, type ReadingOptions } from '../io/formats';
import { imageOf, type Raster } from '../io/images/raster';
import { setsByValue } from '../mesh/image';
import { boundingBox, elementCount, elementsIn, isPlane, type Mesh, nodeCount } from '../mesh/mesh';
import { outlineOf } from '../mesh/outline';
import { reportSeams, type SeamReport, seamsOf } from '../mesh/seams';
import { labelOf } from '../mesh/sets';
import { surfaceOf } from '../mesh/topology';
import { volumeMeter } from '../mesh/volumes';

export interface Inspection {
  kind: 'mesh' | 'image';
  dimension: number;
  nodes?: number;
  /** Of an image, along each axis. */
  voxels?: number[];
  /** By type. */
  elements: Record<string, number>;
  box: { low: number[]; size: number[] };
  /** Fractions are of the cell, pores included. */
  groups: { name: string; number?: number; elements: number; fraction?: number }[];
  /** Groups that hold every element once; absent if there are none. */
  phases?: string[];
  /** The materials that a deck assigns itself. */
  materials: string[];
  nodeSets: { name: string; nodes: number }[];
  /** Of an image with too many values for them to be phases. The threshold is Otsu's. */
  grey?: { lowest: number; highest: number; threshold: number };
  /** Absent if the mesh does not repeat. */
  faces?: SeamReport[];
  warnings: string[];
}

/** An image with more values is taken as grey, unless they count up without gaps as grains do. */
const mostPhases = 24;

export async function inspectFile(
  file: string,
  read: ReadFile,
  options: ReadingOptions = {},
): Promise<Inspection> {
  const found = await loadFile(file, read, options);
  return 'blocks' in found ? inspectMesh(found) : inspectImage(found, options);
}

function inspectMesh(mesh: Mesh): Inspection {
  const { dimension, elementSets, blocks, materials = [], notes = [] } = mesh;
  const isShell = dimension === 2 && !isPlane(mesh.coordinates);
  const outline = isShell ? undefined : outlineOf(mesh, surfaceOf(mesh), true);
  const volumeOf = volumeMeter(mesh);
  const { low, size } = boundingBox(mesh.coordinates);
  const axes = isShell ? 3 : dimension;
  return {
    kind: 'mesh',
    dimension,
    nodes: nodeCount(mesh),
    elements: Object.fromEntries(blocks.map((block) => [block.type, elementsIn(block)])),
    box: { low: low.slice(0, axes), size: size.slice(0, axes) },
    groups: elementSets.map((set) => ({
      name: labelOf(set),
      number: set.number,
      elements: set.members.length,
      fraction: outline?.volume ? volumeOf(set.members) / outline.volume : undefined,
    })),
    phases: partitionOf(mesh),
    materials: materials.map(({ name }) => name),
    nodeSets: mesh.nodeSets.map((set) => ({ name: labelOf(set), nodes: set.members.length })),
    faces:
      outline?.lattice &&
      reportSeams(outline.mesh, seamsOf(outline.mesh, outline.facets, outline.lattice)),
    warnings: [...notes],
  };
}

/** The deck's materials; else the largest groups that do not overlap, with a group of all as the last resort. */
function partitionOf(mesh: Mesh): string[] | undefined {
  const total = elementCount(mesh);
  const ownSets = (mesh.materials ?? []).map(({ name, elements }) => ({ name, members: elements }));
  const bySize = [...mesh.elementSets].sort((a, b) => b.members.length - a.members.length);
  for (const sets of [ownSets, bySize.filter(({ members }) => members.length < total), bySize]) {
    const taken = new Uint8Array(total);
    const chosen = sets.filter(({ members }) => {
      if (members.some((element) => taken[element])) return false;
      for (const element of members) taken[element] = 1;
      return true;
    });
    if (!taken.includes(0)) return chosen.map(labelOf);
  }
  return undefined;
}

function inspectImage(raster: Raster, options: ReadingOptions): Inspection {
  const grey = options.threshold === undefined ? greyOf(raster) : undefined;
  const {
    shape,
    values,
    spacing = [1, 1, 1],
    notes = [],
  } = imageOf(raster, { threshold: grey?.threshold, ...options });
  const groups = setsByValue(values).map(({ number, members }) => ({
    name: String(number),
    number,
    elements: members.length,
    fraction: members.length / values.length,
  }));
  return {
    kind: 'image',
    dimension: shape.length,
    voxels: [...shape],
    elements: { [shape.length === 3 ? 'hex8' : 'quad4']: values.length },
    box: { low: shape.map(() => 0), size: shape.map((count, axis) => count * spacing[axis]) },
    groups,
    phases: groups.map(({ name }) => name),
    materials: [],
    nodeSets: [],
    grey,
    warnings: [...notes],
  };
}

/** Otsu (1979), "A threshold selection method from gray-level histograms". */
function greyOf({ values, source }: Raster): Inspection['grey'] {
  const counts = new Map<number, number>();
  for (let i = 0; i < values.length; i++) counts.set(values[i], (counts.get(values[i]) ?? 0) + 1);
  const levels = [...counts.keys()].filter(Number.isFinite).sort((a, b) => a - b);
  const [lowest, highest] = [levels[0], levels[levels.length - 1]];
  const areGrains = highest - lowest === levels.length - 1 && !/\.(png|tiff?|raw)$/i.test(source);
  if (levels.every(Number.isInteger) && (levels.length <= mostPhases || areGrains))
    return undefined;

  const total = levels.reduce((sum, level) => sum + level * (counts.get(level) ?? 0), 0);
  let [below, sum, best, threshold] = [0, 0, 0, highest];
  for (const level of levels) {
    const above = values.length - below;
    const spread = below * above * (sum / below - (total - sum) / above) ** 2;
    if (spread > best) [best, threshold] = [spread, level];
    below += counts.get(level) ?? 0;
    sum += level * (counts.get(level) ?? 0);
  }
  return { lowest, highest, threshold };
}
