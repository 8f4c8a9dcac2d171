/** What a deck says about its elements once the mesh stands: sections, frames and surfaces. */

import { identity } from '../../math/dense';
import type { Vector } from '../../math/vector';
import {
  elementCount,
  type FacetSet,
  type FileMaterial,
  type Mesh,
  type MeshSet,
} from '../../mesh/mesh';
import {
  centresOf,
  facetsWhere,
  neighboursOf,
  nodesOfFacets,
  sideSlots,
} from '../../mesh/topology';
import type { Keyword } from './keywords';
import { materialOf } from './materials';
import { orientationOf } from './orientations';
import type { Scope } from './scope';

type IndexOf = (label: number) => number;

export function indexByLabel(labels: ArrayLike<number> = []): IndexOf {
  let indices: Map<number, number> | undefined;
  return (label) => {
    // Most decks number from 1 without gaps.
    if (labels[label - 1] === label) return label - 1;
    indices ??= new Map(Array.from(labels, (own, index) => [own, index]));
    return indices.get(label) ?? -1;
  };
}

function keywordsNamed(scopes: readonly Scope[], name: string): [Keyword, Scope][] {
  return scopes.flatMap((scope) =>
    scope.keywords
      .filter((keyword) => keyword.name === name)
      .map((keyword): [Keyword, Scope] => [keyword, scope]),
  );
}

/** The last scope is the deck's own. A later section replaces an earlier one. */
export function sectionsOf(
  mesh: Mesh,
  scopes: readonly Scope[],
  keywords: readonly Keyword[],
): Pick<Mesh, 'materials' | 'frames' | 'thickness'> {
  const indexOf = indexByLabel(mesh.elementLabels);
  const owner = new Int32Array(elementCount(mesh)).fill(-1);
  const materials: Omit<FileMaterial, 'elements'>[] = [];
  const thicknesses = new Set<number>();
  let frames: Float64Array | undefined;
  let centres: Vector[] | undefined;

  for (const [section, scope] of keywordsNamed(scopes, 'solidsection')) {
    if (section.parameters.has('composite'))
      throw section.error('a composite section is not supported', 'Mesh each ply');
    const name = section.required('material');
    let number = materials.findIndex((known) => known.name.toLowerCase() === name.toLowerCase());
    if (number < 0)
      number = materials.push({ name, describe: materialOf(name, section, keywords) }) - 1;
    const turn = section.parameters.get('orientation');
    const orientation = turn && orientationOf(turn, section, [scope, scopes[scopes.length - 1]]);
    const unturned = identity(3);
    if (orientation) frames ??= new Float64Array(9 * owner.length).map((_, at) => unturned[at % 9]);
    for (const label of scope.labelsOf(section.required('elset'), 'elset', section)) {
      const element = indexOf(label);
      if (element < 0) continue;
      owner[element] = number;
      frames?.set(
        orientation ? orientation(label, () => (centres ??= centresOf(mesh))[element]) : unturned,
        9 * element,
      );
    }
    if (mesh.dimension === 2) thicknesses.add(section.rows()[0]?.[0] || 1);
  }
  const members = materials.map((): number[] => []);
  owner.forEach((number, element) => members[number]?.push(element));
  return {
    materials: materials
      .map((material, i) => ({ ...material, elements: Int32Array.from(members[i]) }))
      .filter(({ elements }) => elements.length > 0),
    frames,
    thickness: thicknesses.size > 1 ? NaN : [...thicknesses][0],
  };
}

/** Each surface gives a node set, and a facet set if it is made of elements' sides. */
export function surfacesOf(
  mesh: Mesh,
  scopes: readonly Scope[],
): { facetSets: FacetSet[]; nodeSets: MeshSet[] } {
  const [elementOf, nodeOf] = [indexByLabel(mesh.elementLabels), indexByLabel(mesh.nodeLabels)];
  const surfaces = new Map<string, { sides: Set<number>; nodes: Set<number> }>();
  let neighbours: Int32Array | undefined;
  for (const [keyword, scope] of keywordsNamed(scopes, 'surface')) {
    const type = keyword.option('type') || 'element';
    if ((type !== 'element' && type !== 'node') || keyword.parameters.has('combine')) continue;
    const name = keyword.required('name');
    const { sides, nodes } = surfaces.get(name) ?? {
      sides: new Set<number>(),
      nodes: new Set<number>(),
    };
    surfaces.set(name, { sides, nodes });
    keyword.eachLine(([field = '', face]) => {
      const side = Number(/^[SE]([1-6])$/i.exec(face ?? '')?.[1]) - 1;
      for (const label of scope.labelsOf(field, type === 'node' ? 'nset' : 'elset', keyword))
        if (type === 'node') nodes.add(nodeOf(label));
        else if (side >= 0) sides.add(sideSlots * elementOf(label) + side);
        else if (!face)
          for (let at = sideSlots * elementOf(label), k = 0; k < sideSlots; k++)
            if ((neighbours ??= neighboursOf(mesh))[at + k] < 0) sides.add(at + k);
    });
  }
  const [facetSets, nodeSets]: [FacetSet[], MeshSet[]] = [[], []];
  for (const [name, { sides, nodes }] of surfaces) {
    const facets = sides.size > 0 ? facetsWhere(mesh, (side) => sides.has(side)) : [];
    nodes.delete(-1);
    if (facets.length > 0) facetSets.push({ name, facets: facets.map((facet) => facet.nodes) });
    const members = facets.length > 0 ? nodesOfFacets(facets) : Int32Array.from(nodes).sort();
    if (members.length > 0) nodeSets.push({ name, members });
  }
  return { facetSets, nodeSets };
}
