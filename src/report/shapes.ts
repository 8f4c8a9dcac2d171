/** Meshes and voxels as scenes, before anything is solved on them. */

import type { VoxelImage } from '../mesh/image';
import { elementCount, type Mesh, type MeshSet } from '../mesh/mesh';
import { labelOf, matching } from '../mesh/sets';
import { axisField, type Frame, type Groups, type Scene } from './model';
import { bodyOf, type Budget, shownPart } from './series';

/** A group as the job names it, and the name of its material. */
export type Assignment = readonly [group: string, material: string | undefined];

/** More voxels than this are shown at a coarser step. */
const mostVoxels = 400_000;

/** From a cell's `phases`. */
export function assignmentsOf(phases: unknown): Assignment[] {
  return Object.entries(phases ?? {}).map(([group, given]: [string, unknown]) => [
    group,
    typeof given === 'string' ? given : (given as { material?: string } | null)?.material,
  ]);
}

export function namesOf(assignments: readonly Assignment[]): Omit<Groups, 'of'> {
  return {
    names: assignments.map(([group, material]) =>
      material === undefined || material === group ? group : `${group}: ${material}`,
    ),
    voids: assignments.flatMap(([, material], i) => (material === 'void' ? [i] : [])),
  };
}

/** Elements in no group that the job names make one more. */
function groupsOf(of: Uint16Array, assignments: readonly Assignment[]): Groups {
  const rest: Assignment[] = of.includes(assignments.length) ? [['no material', undefined]] : [];
  return { of, ...namesOf([...assignments, ...rest]) };
}

/** The angle in degrees between x and the material's axis 1, which tells grains and plies apart. */
function axisFrames(
  frames: Float64Array | undefined,
  elements: ArrayLike<number> | number,
): Frame[] {
  if (!frames) return [];
  const values = new Float32Array(typeof elements === 'number' ? elements : elements.length).map(
    (_, i) => {
      const cosine = Math.abs(frames[9 * (typeof elements === 'number' ? i : elements[i])]);
      return (Math.acos(Math.min(1, cosine)) * 180) / Math.PI;
    },
  );
  return [{ label: '', fields: [{ name: axisField, components: [], nodal: false, values }] }];
}

function meshScene(
  mesh: Mesh,
  given: readonly Assignment[],
  budget: Budget,
): Omit<Scene, 'title'> | undefined {
  const part = shownPart(mesh, budget);
  if (!part) return undefined;
  const own = mesh.materials?.map(({ name, elements }) => ({ name, members: elements }));
  const sets: readonly MeshSet[] = given.length === 0 && own?.length ? own : mesh.elementSets;
  const assignments = given.length
    ? given
    : sets.map((set): Assignment => [labelOf(set), undefined]);
  const of = new Uint16Array(elementCount(mesh)).fill(assignments.length);
  assignments.forEach(([group], i) => {
    const members = matching(sets, group).at(0)?.members;
    if (!members && group.toLowerCase() === 'all') of.fill(i);
    for (let k = 0; members && k < members.length; k++) of[members[k]] = i;
  });
  if (part === 'whole')
    return {
      ...bodyOf(mesh),
      groups: groupsOf(of, assignments),
      frames: axisFrames(mesh.frames, of.length),
    };
  const outer = Uint16Array.from(part.elements, (element) => of[element]);
  const note = 'Shown here: the surface.';
  return {
    ...bodyOf(part.mesh),
    groups: groupsOf(outer, assignments),
    frames: axisFrames(mesh.frames, part.elements),
    hollow: true,
    note,
  };
}

function imageScene(image: VoxelImage, given: readonly Assignment[]): Omit<Scene, 'title'> {
  const { values, names, spacing = [1, 1, 1] } = image;
  const step = Math.ceil((values.length / mostVoxels) ** (1 / image.shape.length));
  const shape = image.shape.map((count) => Math.ceil(count / step));
  const [[nx, ny, nz = 1], [row, rows]] = [shape, image.shape];
  const assignments = [...given];
  const placeOf = (value: number): number => {
    const set = { name: names?.[value], number: value };
    const place = given.findIndex(([group]) => matching([set], group).length > 0);
    if (place >= 0) return place;
    if (given.length || assignments.length > 255) return assignments.length;
    return assignments.push([set.name ?? String(value), undefined]) - 1;
  };

  const of = new Uint16Array(nx * ny * nz);
  const voxels = new Int32Array(of.length);
  const places = new Map<number, number>();
  for (let k = 0, at = 0; k < nz; k++)
    for (let j = 0; j < ny; j++)
      for (let i = 0; i < nx; i++) {
        const value = values[(voxels[at] = step * (i + row * (j + rows * k)))];
        let place = places.get(value);
        if (place === undefined) places.set(value, (place = placeOf(value)));
        of[at++] = place;
      }
  return {
    body: { shape, spacing: shape.map((count, i) => (spacing[i] * image.shape[i]) / count) },
    groups: groupsOf(of, assignments),
    frames: axisFrames(image.frames, voxels),
    note: step > 1 ? `Shown here: one voxel in ${step} along each axis.` : undefined,
  };
}

/** Undefined if it is too large to show. Without assignments, the file's own groups are shown. */
export function shapeScene(
  title: string,
  shape: Mesh | VoxelImage,
  assignments: readonly Assignment[],
  budget: Budget,
): Scene | undefined {
  const scene =
    'blocks' in shape ? meshScene(shape, assignments, budget) : imageScene(shape, assignments);
  return scene && { title, ...scene };
}

/** A cell's own `spacing` replaces that of its image. */
export function withSpacing(shape: Mesh | VoxelImage, spacing: unknown): Mesh | VoxelImage {
  if ('blocks' in shape || spacing === undefined) return shape;
  return {
    ...shape,
    spacing: typeof spacing === 'number' ? [spacing, spacing, spacing] : (spacing as number[]),
  };
}
