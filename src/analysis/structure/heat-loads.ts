/** The thermal loads on a part, step by step. One that was named in an earlier step is held. */

import { InputError, type JobPath } from '../../base/errors';
import type { Body } from '../../fe/body';
import { nodalVolumes } from '../../fe/nodal';
import { Convection } from '../../fe/nodal-terms';
import { addScaled } from '../../math/dense';
import { describeNode, nodeCount } from '../../mesh/mesh';
import { elementsOfSet, nodesOfSet, type SetReference } from '../../mesh/sets';
import type { PartLoads } from './loads';
import type { StepSpec } from './steps';

/** Of one step. Arrays are by mesh node. */
export interface HeatLoads {
  /** The rise of temperature at the end of the step, or NaN where it is free. */
  readonly rises: Float64Array;
  /** The heat that flows in, per time. */
  readonly inflow: Float64Array;
  readonly convection: readonly Convection[];
}

/** A set whose temperature is prescribed from some step on. */
export interface HeatSupport {
  readonly name: string;
  readonly nodes: Int32Array;
  readonly since: number;
}

export function heatScheduleOf(
  steps: readonly StepSpec[],
  { body, loads, temperature }: { body: Body; loads: PartLoads; temperature: number },
): { loads: HeatLoads[]; supports: HeatSupport[] } {
  const { mesh } = body;
  const supports = new Map<string, HeatSupport>();
  const inflows = new Map<string, { weights: Float64Array; value: number; step: number }>();
  const films = new Map<string, Convection | undefined>();
  let rises = new Float64Array(nodeCount(mesh)).fill(NaN);

  const all = steps.map((spec, step) => {
    const pathOf = (kind: string, index: number): JobPath => ['steps', step, kind, index];
    const setOf = (kind: string, index: number, set: string | number): SetReference => ({
      set,
      path: [...pathOf(kind, index), 'set'],
    });
    const isNamed = new Uint8Array(rises.length);
    rises = rises.slice();
    spec.temperatures?.forEach(({ set, value }, index) => {
      const nodes = nodesOfSet(mesh, setOf('temperatures', index, set));
      if (!supports.has(loads.canonical(set)))
        supports.set(loads.canonical(set), { name: String(set), nodes, since: step });
      for (const node of nodes) {
        if (isNamed[node] && rises[node] !== value - temperature)
          throw new InputError(
            `${describeNode(mesh, node)} has another temperature in this step too`,
            {
              path: pathOf('temperatures', index),
              remedy: 'Prescribe one value for each node',
            },
          );
        [isNamed[node], rises[node]] = [1, value - temperature];
      }
    });
    for (const kind of ['fluxes', 'sources'] as const)
      spec[kind]?.forEach(({ set, value }, index) => {
        const reference = setOf(kind, index, set);
        const weights =
          kind === 'fluxes'
            ? loads.areasOf(loads.loadedFacets(reference))
            : nodalVolumes(body, elementsOfSet(mesh, reference));
        const key = `${kind} ${loads.canonical(set)}`;
        const earlier = inflows.get(key);
        inflows.set(key, {
          weights,
          step,
          value: value + (earlier?.step === step ? earlier.value : 0),
        });
      });
    spec.convection?.forEach(({ set, h, ambient }, index) => {
      const facets = loads.loadedFacets(setOf('convection', index, set));
      films.set(
        loads.canonical(set),
        h > 0 ? new Convection(body, facets, h, ambient - temperature) : undefined,
      );
    });

    const inflow = new Float64Array(rises.length);
    for (const { weights, value } of inflows.values()) addScaled(inflow, weights, value, inflow);
    const convection = [...films.values()].filter((film) => film !== undefined);
    if (spec.steady && supports.size + convection.length === 0)
      throw new InputError('nothing fixes the temperature of a steady state', {
        path: ['steps', step, 'steady'],
        remedy: 'Give temperatures or convection',
      });
    return { rises, inflow, convection };
  });
  return { loads: all, supports: [...supports.values()] };
}
