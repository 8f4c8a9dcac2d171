/** The prescribed displacements of a part, step by step. */

import * as z from 'zod';
import { InputError, type JobPath } from '../../base/errors';
import { keys, nonNegative, positive, real } from '../../base/schema';
import type { Loading } from '../../fe/system';
import { describeNode, type Mesh, nodeCount } from '../../mesh/mesh';
import { nodesOfSet } from '../../mesh/sets';
import { timingKeys } from '../history';
import { shellLoadKeys, vectorSchema } from '../shell/loads';
import { setSchema } from './sections';

/** Reference points and the nodes of a shell have all six. */
export const components = ['x', 'y', 'z', 'rx', 'ry', 'rz'] as const;

export const radiansPerDegree = Math.PI / 180;

const rotation = z.number().optional().describe('A rotation, in degrees');

const displacementSchema = keys({
  set: setSchema,
  x: z.number().optional(),
  y: z.number().optional(),
  z: z.number().optional(),
  rx: rotation,
  ry: rotation,
  rz: rotation,
}).refine((entry) => components.some((axis) => entry[axis] !== undefined), 'give x, y or z');

/** The loads that a shell does not take. */
export const solidLoadKeys = {
  tractions: z.array(vectorSchema).optional().describe('Forces per area, on surfaces'),
  bodyForces: z.array(vectorSchema).optional().describe('Forces per volume, on element sets'),
};

/** Temperatures are reached at the end of a step. The other three act in full from its start. */
export const heatLoadKeys = {
  temperatures: z
    .array(keys({ set: setSchema, value: positive('Absolute') }))
    .optional()
    .describe('On node sets, at the end of the step'),
  fluxes: z
    .array(keys({ set: setSchema, value: real('Heat that flows in, per area and time') }))
    .optional()
    .describe('On surfaces'),
  convection: z
    .array(
      keys({
        set: setSchema,
        h: nonNegative('Film coefficient; 0 insulates'),
        ambient: positive('Absolute'),
      }),
    )
    .optional()
    .describe('On surfaces'),
  sources: z
    .array(keys({ set: setSchema, value: real('Heat per volume and time') }))
    .optional()
    .describe('In element sets'),
  steady: z.boolean().optional().describe('Whether the temperature is that of the steady state'),
};

export const mechanicalKeys: readonly string[] = [
  'displacements',
  ...Object.keys({ ...shellLoadKeys, ...solidLoadKeys }),
];

export const shellStepSchema = keys({
  ...timingKeys,
  displacements: z
    .array(displacementSchema)
    .default([])
    .describe('Values at the end of the step. One named in an earlier step is held'),
  ...shellLoadKeys,
});

export const stepSchema = keys({ ...shellStepSchema.shape, ...solidLoadKeys, ...heatLoadKeys });

export type StepSpec = z.output<typeof stepSchema>;

/** Where the steps give any of some keys. An empty list counts as none. */
export function keysOfSteps(steps: readonly StepSpec[], names: readonly string[]): JobPath[] {
  const isGiven = (value: unknown): boolean =>
    Array.isArray(value) ? value.length > 0 : value !== undefined;
  return steps.flatMap((step, i) =>
    Object.entries(step).flatMap(([key, value]) =>
      names.includes(key) && isGiven(value) ? [['steps', i, key]] : [],
    ),
  );
}

/** A set with the components that it constrains in any step. */
export interface Support {
  readonly name: string;
  readonly nodes: Int32Array;
  /** For each axis, the first step in which the set constrains it, or Infinity. */
  readonly since: number[];
}

export interface Schedule {
  /** At the end of each step. */
  readonly loadings: readonly Loading[];
  readonly supports: readonly Support[];
}

export function scheduleOf(
  steps: readonly StepSpec[],
  mesh: Mesh,
  width: number = components.length,
): Schedule {
  const size = width * nodeCount(mesh);
  const supports: Support[] = [];
  let last: Loading = { fixed: new Uint8Array(size), target: new Float64Array(size) };

  const loadings = steps.map(({ displacements }, step) => {
    const loading = { fixed: last.fixed.slice(), target: last.target.slice() };
    const namedBy = new Int32Array(size).fill(-1);
    displacements.forEach((entry, index) => {
      const path = ['steps', step, 'displacements', index];
      const nodes = nodesOfSet(mesh, { set: entry.set, path: [...path, 'set'] });
      let support = supports.find((known) => known.nodes === nodes);
      if (!support)
        supports.push(
          (support = {
            name: String(entry.set),
            nodes,
            since: new Array<number>(width).fill(Infinity),
          }),
        );

      for (const [axis, name] of components.entries()) {
        const given = entry[name];
        if (given === undefined) continue;
        const value = axis < 3 ? given : given * radiansPerDegree;
        support.since[axis] = Math.min(support.since[axis], step);
        for (const node of nodes) {
          const unknown = width * node + axis;
          if (namedBy[unknown] >= 0 && loading.target[unknown] !== value)
            throw new InputError(
              `${describeNode(mesh, node)} is also in "${displacements[namedBy[unknown]].set}", which gives it ${name} = ${displacements[namedBy[unknown]][name]}`,
              { path: [...path, name], remedy: 'Prescribe one value for each node' },
            );
          [namedBy[unknown], loading.fixed[unknown], loading.target[unknown]] = [index, 1, value];
        }
      }
    });
    return (last = loading);
  });
  return { loadings, supports };
}
