/** Finding the sets that a job names. */

import { InputError, type JobPath } from '../base/errors';
import { listOf, suggestion } from '../base/wording';
import {
  describeElement,
  elementCount,
  indicesOf,
  type Mesh,
  type MeshSet,
  nodeCount,
} from './mesh';
import { forEachElementNode } from './topology';

/** A set as a job names it, and where it does so. */
export interface SetReference {
  readonly set: string | number;
  readonly path: JobPath;
}

export function labelOf(set: MeshSet): string {
  return set.name ?? String(set.number);
}

/** By exact name, by name in any letter case, or by number. */
export function matching<Set extends Omit<MeshSet, 'members'>>(
  sets: readonly Set[],
  set: string | number,
): Set[] {
  const wanted = String(set);
  const tests: ((candidate: Set) => boolean)[] = [
    ({ name }): boolean => name === wanted,
    ({ name }): boolean => name?.toLowerCase() === wanted.toLowerCase(),
    ({ number }): boolean => String(number) === wanted,
  ];
  return tests.map((test) => sets.filter(test)).find((found) => found.length > 0) ?? [];
}

export function nodesOfElements(mesh: Mesh, elements: Int32Array): Int32Array {
  const [inside, used] = [elementCount(mesh), nodeCount(mesh)].map(
    (count) => new Uint8Array(count),
  );
  for (const element of elements) inside[element] = 1;
  forEachElementNode(mesh, (element, node) => (used[node] |= inside[element]));
  return indicesOf(used, 1);
}

function find(
  mesh: Mesh,
  sets: readonly MeshSet[],
  kind: string,
  { set, path }: SetReference,
): Int32Array {
  const wanted = String(set);
  const found = matching(sets, set);
  if (found.length === 1) return found[0].members;
  if (found.length > 1)
    throw new InputError(`${mesh.source} has ${found.length} ${kind}s that match "${wanted}"`, {
      path,
      remedy: 'Give each a name of its own',
    });
  throw new InputError(`${mesh.source} has no ${kind} "${wanted}"`, {
    path,
    remedy: suggestion(wanted, sets.map(labelOf)),
  });
}

const nodesOfGroups = new WeakMap<Int32Array, Int32Array>();

/** An element group stands for its nodes, unless a node set has its name or number. */
export function nodesOfSet(mesh: Mesh, reference: SetReference): Int32Array {
  const has = (sets: readonly MeshSet[]): boolean => matching(sets, reference.set).length > 0;
  if (!has(mesh.nodeSets) && has(mesh.elementSets)) {
    const elements = elementsOfSet(mesh, reference);
    // Callers know a set by its array, so each group gives the same one every time.
    const nodes = nodesOfGroups.get(elements) ?? nodesOfElements(mesh, elements);
    nodesOfGroups.set(elements, nodes);
    return nodes;
  }
  return find(mesh, mesh.nodeSets, 'node set', reference);
}

export function elementsOfSet(mesh: Mesh, reference: SetReference): Int32Array {
  return find(mesh, mesh.elementSets, 'element group', reference);
}

/** The elements of each set. Together they must hold every element exactly once. */
export function partition(
  mesh: Mesh,
  references: readonly SetReference[],
  path: JobPath,
): Int32Array[] {
  const owner = new Int32Array(elementCount(mesh)).fill(-1);
  const parts = references.map((reference, index) => {
    const elements = elementsOfSet(mesh, reference);
    for (const element of elements) {
      if (owner[element] >= 0)
        throw new InputError(
          `${describeElement(mesh, element)} of ${mesh.source} is in both "${references[owner[element]].set}" and "${reference.set}"`,
          { path: reference.path, remedy: 'Name groups that do not overlap' },
        );
      owner[element] = index;
    }
    return elements;
  });

  const left = indicesOf(owner, -1);
  if (left.length === 0) return parts;
  const touched = mesh.elementSets.filter((set) => set.members.some((e) => owner[e] < 0));
  const whole = touched.filter((set) => set.members.every((e) => owner[e] < 0));
  const groups = (whole.length > 0 ? whole : touched).map((set) => `"${labelOf(set)}"`);
  const count = left.reduce((sum, element) => sum + (mesh.copies?.(element) ?? 1), 0);
  throw new InputError(
    `${count} elements of ${mesh.source} have no material, first ${describeElement(mesh, left[0])}`,
    {
      path,
      remedy:
        groups.length > 0
          ? `Give a material to the group ${listOf(groups)}${groups.length > 30 && !whole[0]?.name ? '; or, if these are grey values, give a threshold' : ''}`
          : 'They are in no group: add them to one in the mesher',
    },
  );
}
