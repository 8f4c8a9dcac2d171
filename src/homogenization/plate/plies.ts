/** A stack of plies as a plate cell: one column of quadratic elements. */

import * as z from 'zod';
import { blaming } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import type { BuildContext } from '../../material/definition';
import { frameOf } from '../../material/frames';
import { extruded } from '../../mesh/extrude';
import type { Mesh } from '../../mesh/mesh';
import type { Phase } from '../cell/phases';

const groupSchema = keys({
  material: z.string(),
  thickness: positive('Of each ply'),
  angles: z.array(z.number()).min(1).default([0]).describe('One for each ply, from the bottom up'),
});

export const pliesSchema = z
  .union([groupSchema, z.array(groupSchema).min(1)], {
    error: 'must be { material, thickness, angles }, or a list of such',
  })
  .describe('A laminate, from the bottom up');

/** Through the thickness, at least. Only the shear stiffness depends on it, by less than 1e-6. */
const layers = 48;

/** `symmetric` mirrors the stack about its top. */
export async function stackOf(
  spec: z.output<typeof pliesSchema>,
  symmetric: boolean,
  context: BuildContext,
): Promise<{ mesh: Mesh; phases: Phase[] }> {
  const plies = [];
  for (const [i, { material: name, thickness, angles }] of [spec].flat().entries()) {
    const path = ['plies', ...(Array.isArray(spec) ? [i] : []), 'material'];
    const material = await blaming(path, () => context.material(name));
    plies.push(...angles.map((angle) => ({ material, thickness, frame: frameOf({ angle }) })));
  }
  if (symmetric) plies.push(...[...plies].reverse());

  const height = plies.reduce((total, ply) => total + ply.thickness, 0);
  const levels = [-height / 2];
  const phases = plies.map(({ material, thickness, frame }, i): Phase => {
    const first = levels.length - 1;
    const count = Math.max(2, Math.ceil((layers * thickness) / height - 1e-9));
    for (let k = 1; k <= count; k++) levels.push(levels[first] + (thickness * k) / count);
    return {
      name: `ply ${i + 1}`,
      material,
      frame,
      elements: new Int32Array(count).map((_, k) => first + k),
    };
  });
  return { mesh: extruded(square(height / 2), levels), phases };
}

function square(half: number): Mesh {
  const [x, y] = [
    [-1, 1, 1, -1, 0, 1, 0, -1],
    [-1, -1, 1, 1, -1, 0, 1, 0],
  ];
  return {
    source: 'the plies',
    dimension: 2,
    coordinates: Float64Array.from(x.flatMap((_, a) => [half * x[a], half * y[a], 0])),
    blocks: [{ type: 'quad8', nodes: Int32Array.from(x.keys()) }],
    elementSets: [],
    nodeSets: [],
  };
}
