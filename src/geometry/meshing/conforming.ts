/** Triangles or tetrahedra that follow the shapes, with matching faces. */

import type { ElementType } from '../../core/elements';
import { identity } from '../../math/dense';
import { minus, plus, type Vector } from '../../math/vector';
import { setsByValue } from '../../mesh/image';
import type { Mesh } from '../../mesh/mesh';
import { edgesOf } from '../../mesh/topology';
import { type Geometry, levelIn, type Placed, placedShapes } from '../geometry';
import { Bends } from './curving';
import { centreOf, cutOut } from './cutting';
import { type Simplex, Torus } from './torus';

export function simplicesOf(
  geometry: Geometry,
  counts: Vector,
  growth: number,
  source: string,
  quadratic: boolean,
): { fractions: number[]; finish(): Mesh } {
  const { dimension, size, phases } = geometry;
  const torus = new Torus(dimension, size, counts);
  const placed = placedShapes(geometry, growth);
  for (const copy of placed) cutOut(torus, copy, growth);
  const elements = torus.cells.flat();
  for (const element of geometry.tiled ? elements : [])
    element.owner ??= deepestAt(centreOf(torus, element.vertices), placed);
  const bends = new Bends(torus);
  if (quadratic) bends.follow(elements, growth);

  const values = Int32Array.from(elements, ({ owner }) => owner?.shape.phase ?? 0);
  const fractions = phases.map(() => 0);
  const whole = size[0] * size[1] * size[2] * (dimension === 2 ? 2 : 6);
  elements.forEach((element, e) => (fractions[values[e]] += bends.measure(element) / whole));

  const finish = (): Mesh => {
    const type = (dimension === 2 ? (['tri3', 'tri6'] as const) : (['tet4', 'tet10'] as const))[
      +quadratic
    ];
    const { coordinates, nodes } = unwrap(torus, elements, type, quadratic ? bends : undefined);
    const frames = geometry.shapes.some(({ frameAt }) => frameAt)
      ? framesOf(torus, elements)
      : undefined;
    const elementSets = setsByValue(values, phases);
    return {
      source,
      dimension,
      coordinates,
      blocks: [{ type, nodes }],
      elementSets,
      nodeSets: [],
      frames,
    };
  };
  return { fractions, finish };
}

function deepestAt(x: Vector, placed: readonly Placed[]): Placed {
  const levels = placed.map(({ shape, shift }) => levelIn(shape, minus(x, shift)));
  return placed[levels.reduce((best, level, i) => (level < levels[best] ? i : best), 0)];
}

/** Gives each vertex a node of its own. */
function unwrap(
  torus: Torus,
  elements: readonly Simplex[],
  type: ElementType,
  bends: Bends | undefined,
): { coordinates: Float64Array; nodes: Int32Array } {
  const [coordinates, nodes]: number[][] = [[], []];
  const numbers = new Map<number, number>();
  const addBetween = (a: number, b: number): void => {
    const key = Math.min(a, b) * 2 ** 26 + Math.max(a, b);
    if (!numbers.has(key)) {
      numbers.set(key, numbers.size);
      const middle = centreOf(torus, [a, b]);
      coordinates.push(...(bends && a !== b ? plus(middle, bends.offsetOf(a, b)) : middle));
    }
    nodes.push(numbers.get(key) ?? -1);
  };
  const edges = bends ? edgesOf(type) : [];
  for (const { vertices } of elements) {
    for (const vertex of vertices) addBetween(vertex, vertex);
    for (const [i, j] of edges) addBetween(vertices[i], vertices[j]);
  }
  return { coordinates: Float64Array.from(coordinates), nodes: Int32Array.from(nodes) };
}

function framesOf(torus: Torus, elements: readonly Simplex[]): Float64Array {
  const frames = new Float64Array(9 * elements.length);
  const unturned = identity(3);
  elements.forEach(({ owner, vertices }, e) =>
    frames.set(
      owner?.shape.frameAt?.(minus(centreOf(torus, vertices), owner.shift)) ?? unturned,
      9 * e,
    ),
  );
  return frames;
}
