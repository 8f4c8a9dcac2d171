/** The loads on a shell, step by step. One that was named in an earlier step is held. */

import * as z from 'zod';
import { keys, real } from '../../base/schema';
import type { ShellElement } from '../../fe/shell/element';
import { addPressure } from '../../fe/shell/pressure';
import { dot, scale, sum } from '../../math/dense';
import { minus, norm, vectorAt } from '../../math/vector';
import { type Mesh, nodeCount } from '../../mesh/mesh';
import { elementsOfSet, nodesOfSet } from '../../mesh/sets';
import { setSchema } from '../structure/sections';

const component = z.number().optional();
export const vectorSchema = keys({
  set: setSchema,
  x: component,
  y: component,
  z: component,
}).refine(({ x, y, z }) => (x ?? y ?? z) !== undefined, 'give x, y or z');

/** Values at the end of a step. */
export const shellLoadKeys = {
  forces: z.array(vectorSchema).optional().describe('Totals, spread evenly over node sets'),
  moments: z.array(vectorSchema).optional().describe('Totals about fixed axes, spread likewise'),
  pressures: z
    .array(keys({ set: setSchema, value: real('Positive against the normal') }))
    .optional()
    .describe('On surfaces; of a shell, on the top side of element sets'),
  temperatureChange: real('Uniform, since the stress-free state').optional(),
};

export type ShellLoadSpec = z.output<z.ZodObject<typeof shellLoadKeys>>;

export interface ShellLoads {
  /** [node][forces, moments] */
  readonly nodal: Float64Array;
  /** On each element. */
  readonly pressure: Float64Array;
  readonly temperatureChange: number;
}

/** What each set has been given. Within one step, entries for a set add up. */
class HeldValues {
  readonly values = new Map<Int32Array, Float64Array>();
  private readonly namedIn = new Map<Int32Array, Int32Array>();

  give(members: Int32Array, index: number, value: number | undefined, step: number): void {
    if (value === undefined) return;
    const values = this.values.get(members) ?? new Float64Array(6);
    const namedIn = this.namedIn.get(members) ?? new Int32Array(6).fill(-1);
    values[index] = value + (namedIn[index] === step ? values[index] : 0);
    namedIn[index] = step;
    this.values.set(members, values);
    this.namedIn.set(members, namedIn);
  }
}

/** At the end of each step. */
export function loadsOf(
  steps: readonly ShellLoadSpec[],
  mesh: Mesh,
  elements: readonly ShellElement[],
): ShellLoads[] {
  const [resultants, pressures] = [new HeldValues(), new HeldValues()];
  let temperatureChange = 0;
  return steps.map((spec, step) => {
    (['forces', 'moments'] as const).forEach((key, k) =>
      spec[key]?.forEach(({ set, x, y, z }, i) => {
        const nodes = nodesOfSet(mesh, { set, path: ['steps', step, key, i, 'set'] });
        [x, y, z].forEach((value, axis) => resultants.give(nodes, 3 * k + axis, value, step));
      }),
    );
    spec.pressures?.forEach(({ set, value }, i) =>
      pressures.give(
        elementsOfSet(mesh, { set, path: ['steps', step, 'pressures', i, 'set'] }),
        0,
        value,
        step,
      ),
    );
    temperatureChange = spec.temperatureChange ?? temperatureChange;

    const nodal = new Float64Array(6 * nodeCount(mesh));
    for (const [nodes, values] of resultants.values)
      spread(values, sharesOf(nodes, mesh, elements), nodal);
    const pressure = new Float64Array(elements.length);
    for (const [members, [value]] of pressures.values)
      for (const e of members) pressure[e] += value;
    return { nodal, pressure, temperatureChange };
  });
}

/** Adds six values to each node in proportion to its share. */
export function spread(values: ArrayLike<number>, shares: Float64Array, out: Float64Array): void {
  for (let at = 0; at < out.length; at++) out[at] += shares[Math.floor(at / 6)] * values[at % 6];
}

/** What a unit pressure puts on the nodes of an element, as [node][6] and with the opposite sign. */
export function areaVectors(element: ShellElement): Float64Array {
  const vectors = new Float64Array(6 * element.nodes.length);
  addPressure(element, 1, undefined, vectors);
  return vectors;
}

/**
 * For every node of the mesh, its share of a set: by area if the set consists of elements, by
 * length if it consists of edges, and else equal.
 */
export function sharesOf(
  members: Int32Array,
  mesh: Mesh,
  elements: readonly ShellElement[],
): Float64Array {
  const count = nodeCount(mesh);
  const [equal, areas, lengths] = [0, 1, 2].map(() => new Float64Array(count));
  for (const node of members) equal[node] = 1;
  const edges = new Map<number, { uses: number; cutsCorner: boolean }>();
  for (const element of elements) {
    const { nodes } = element;
    const whole = nodes.every((node) => equal[node]);
    const vectors = whole ? areaVectors(element) : undefined;
    nodes.forEach((from, a) => {
      if (vectors)
        areas[from] += dot(element.frame.subarray(6), vectors.subarray(6 * a, 6 * a + 3));
      const to = nodes[(a + 1) % nodes.length];
      if (!equal[from] || !equal[to]) return;
      const key = Math.min(from, to) * count + Math.max(from, to);
      const { uses = 0, cutsCorner = false } = edges.get(key) ?? {};
      edges.set(key, { uses: uses + 1, cutsCorner: cutsCorner || whole });
    });
  }
  for (const [key, { uses, cutsCorner }] of edges) {
    // Where a line turns a corner, the far side of a triangle joins two of its nodes as well.
    if (uses > 1 && cutsCorner) continue;
    const ends = [Math.floor(key / count), key % count];
    const length = norm(
      minus(vectorAt(mesh.coordinates, ends[0]), vectorAt(mesh.coordinates, ends[1])),
    );
    for (const node of ends) lengths[node] += length;
  }
  const shares =
    [areas, lengths].find((sizes) => members.every((node) => sizes[node] > 0)) ?? equal;
  return scale(shares, 1 / sum(shares));
}
