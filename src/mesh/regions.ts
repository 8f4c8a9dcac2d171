/** Sets that a job chooses by position, and the facets of any set. */

import * as z from 'zod';
import { InputError } from '../base/errors';
import { keys, triple } from '../base/schema';
import { inner, minus, norm, type Vector, vectorAt } from '../math/vector';
import { boundingBox, elementCount, indicesOf, type Mesh, nodeCount } from './mesh';
import { matching, nodesOfSet, type SetReference } from './sets';
import { centresOf, type Facet, nodesOfFacets } from './topology';

const span = z
  .union([z.number(), z.tuple([z.number(), z.number()])], {
    error: 'must be a number, or a range of two',
  })
  .optional();

const regionSchema = keys({
  x: span,
  y: span,
  z: span,
  plane: keys({
    point: triple(),
    normal: triple().refine((n) => norm(n) > 0, 'must not be zero'),
  }).optional(),
  within: z.union([z.string(), z.int()]).optional().describe('A set to choose from'),
  tolerance: z
    .number()
    .positive()
    .optional()
    .describe("A length; by default a millionth of the mesh's size"),
});

export const regionsSchema = z
  .record(z.string(), regionSchema)
  .optional()
  .describe('Further sets: the nodes, and the elements by their centres, that meet all conditions');

/** Adds the given sets, and `all` unless the mesh has one of that name. */
export function withRegions(given: Mesh, regions: z.output<typeof regionsSchema> = {}): Mesh {
  const everything = { name: 'all', members: new Int32Array(elementCount(given)).map((_, e) => e) };
  let mesh =
    matching(given.elementSets, 'all').length > 0
      ? given
      : { ...given, elementSets: [...given.elementSets, everything] };
  const { low, size } = boundingBox(mesh.coordinates);
  let centres: Vector[] | undefined;
  for (const [name, region] of Object.entries(regions)) {
    const path = ['sets', name];
    if (matching([...mesh.nodeSets, ...mesh.elementSets], name).length > 0)
      throw new InputError(`${mesh.source} has a set of this name already`, {
        path,
        remedy: 'Choose another',
      });
    const { plane, within, tolerance = 1e-6 * Math.max(...size) } = region;
    const ranges = [region.x, region.y, region.z].map((range) =>
      [range ?? [-Infinity, Infinity]].flat(),
    );
    const holds = (x: Vector): boolean =>
      ranges.every(
        (range, i) =>
          x[i] >= Math.min(...range) - tolerance && x[i] <= Math.max(...range) + tolerance,
      ) &&
      (!plane ||
        Math.abs(inner(minus(x, plane.point), plane.normal)) <= tolerance * norm(plane.normal));

    const among =
      within === undefined
        ? new Int32Array(nodeCount(mesh)).map((_, node) => node)
        : nodesOfSet(mesh, { set: within, path: [...path, 'within'] });
    const nodes = among.filter((node) => holds(vectorAt(mesh.coordinates, node)));
    const inside = Uint8Array.from((centres ??= centresOf(mesh)), (x) => +holds(x));
    const elements =
      within === undefined
        ? indicesOf(inside, 1)
        : (matching(mesh.elementSets, within)[0]?.members.filter((e) => inside[e]) ?? []);
    if (nodes.length + elements.length === 0)
      throw new InputError('nothing of the mesh lies here', {
        path,
        remedy: `Its box is ${low
          .slice(0, mesh.dimension)
          .map((x, i) => `${'xyz'[i]}: [${x}, ${x + size[i]}]`)
          .join(', ')}`,
      });
    mesh = {
      ...mesh,
      nodeSets: [...mesh.nodeSets, ...(nodes.length > 0 ? [{ name, members: nodes }] : [])],
      elementSets: [
        ...mesh.elementSets,
        ...(elements.length > 0 ? [{ name, members: Int32Array.from(elements) }] : []),
      ],
    };
  }
  return mesh;
}

/** Those that the file gives for the set; else those of the surface whose nodes are all in it. */
export function facetsOfSet(
  mesh: Mesh,
  surface: readonly Facet[],
  reference: SetReference,
): Facet[] {
  const members = new Set(nodesOfSet(mesh, reference));
  const covered = surface.filter(({ nodes }) => nodes.every((node) => members.has(node)));
  const [given] = matching(mesh.facetSets ?? [], reference.set);
  if (!given) return covered;
  const keyOf = (nodes: readonly number[]): string => Int32Array.from(nodes).sort().join();
  const wanted = new Set(given.facets.map(keyOf));
  return covered.filter(({ nodes }) => wanted.has(keyOf(nodes)));
}

/** Whether the facets leave out no node of a set. */
export function coverAll(facets: readonly Facet[], nodes: Int32Array): boolean {
  return nodesOfFacets(facets).length === nodes.length;
}
