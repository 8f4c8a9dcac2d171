/** What a solid or plane part reports of each increment. */

import { bodyFields } from '../../fe/fields';
import { recovered } from '../../fe/nodal';
import type { Table } from '../../io/csv';
import { stressNames, vonMises } from '../../math/voigt';
import type { MeshFields } from '../../mesh/fields';
import { nodeCount } from '../../mesh/mesh';
import { matching } from '../../mesh/sets';
import type { Part } from './part';
import { radiansPerDegree, type StepSpec, type Support } from './steps';

/** For each set or reference point: a row for time 0, and one for each increment. */
type Rows = Record<string, number[][]>;

export interface PartHistory {
  time: number[];
  /** The forces, and at reference points the moments, that supports apply to the part. */
  reactions: Rows;
  moments?: Rows;
  /** Of the reference points, and as means over the sets that are monitored or carry forces. */
  displacements?: Rows;
  /** Of the reference points, in degrees. */
  rotations?: Rows;
  /** Means of the recovered stress over the monitored sets. */
  stresses?: Rows;
}

export class PartRecorder {
  history: PartHistory = { time: [0], reactions: {} };
  private readonly probes: { name: string; shares: Float64Array; monitored: boolean }[];

  constructor(
    private readonly part: Part,
    steps: readonly StepSpec[],
    monitor: readonly (string | number)[] = [],
  ) {
    const loaded = steps.flatMap(({ forces = [] }) => forces.map(({ set }) => set));
    this.probes = [...new Set([...monitor, ...loaded].map(String))]
      .filter((name) => matching(part.ties, name).length === 0)
      .map((name) => {
        const index = monitor.map(String).indexOf(name);
        return {
          name,
          shares: part.loads.sharesOf({ set: name, path: ['monitor', index] }),
          monitored: index >= 0,
        };
      });
    this.addRows(new Float64Array(part.applied.length), -1);
  }

  record(time: number, unknowns: Float64Array, step: number): void {
    this.history.time.push(time);
    this.addRows(unknowns, step);
  }

  fields(unknowns: Float64Array): MeshFields {
    const { body, points } = this.part.system;
    const fields = bodyFields(body, body.nodalValues(unknowns), points, 'section');
    const stress = this.nodalStress();
    const equivalent = new Float64Array(stress.length / 6).map((_, node) =>
      vonMises(stress.subarray(6 * node, 6 * node + 6)),
    );
    const nodal = [
      { name: 'nodalStress', components: stressNames, values: stress },
      { name: 'nodalVonMises', components: [], values: equivalent },
    ];
    return { ...fields, nodal: [...fields.nodal, ...nodal] };
  }

  private addRows(unknowns: Float64Array, step: number): void {
    const { part, probes, history } = this;
    const add = (key: Exclude<keyof PartHistory, 'time'>, name: string, row: number[]): void => {
      const rows = history[key] ?? {};
      if (Object.hasOwn(rows, name)) rows[name].push(row);
      else history[key] = { ...rows, [name]: [row] };
    };
    const count = nodeCount(part.system.body.mesh);
    for (const support of part.schedule.supports) {
      const reaction = this.reactionOf(support, step);
      add('reactions', support.name, reaction.slice(0, 3));
      if (support.nodes[0] >= count) add('moments', support.name, reaction.slice(3));
    }
    part.ties.forEach(({ name, reach }, t) => {
      const motion = [...unknowns.subarray(3 * count + 6 * t, 3 * count + 6 * t + 6)];
      add('displacements', name, motion.slice(0, 3));
      add(
        'rotations',
        name,
        motion.slice(3).map((value) => value / reach / radiansPerDegree),
      );
    });
    if (probes.length === 0) return;
    const displacement = part.system.body.nodalValues(unknowns);
    const stress = probes.some(({ monitored }) => monitored) ? this.nodalStress() : undefined;
    for (const { name, shares, monitored } of probes) {
      const mean = (values: Float64Array, width: number): number[] =>
        Array.from({ length: width }, (_, i) =>
          shares.reduce((sum, share, node) => sum + share * values[width * node + i], 0),
        );
      add('displacements', name, mean(displacement, 3));
      if (stress && monitored) add('stresses', name, mean(stress, 6));
    }
  }

  /** In the components that the support holds during a step. */
  private reactionOf({ nodes, since }: Support, step: number): number[] {
    const { part } = this;
    return since.map((first, component) => {
      let total = 0;
      for (const node of step < first ? [] : nodes) {
        const [unknown, unit = 0] = part.unknownOf(node, component) ?? [];
        if (unknown !== undefined)
          total += unit * (part.system.force[unknown] - part.applied[unknown]);
      }
      return total * part.thickness;
    });
  }

  private nodalStress(): Float64Array {
    const { body, points } = this.part.system;
    return recovered(
      body,
      ({ index, frames }) => {
        const { stress } = points[index];
        return frames?.stressToGlobal(stress, stress.slice()) ?? stress;
      },
      6,
    );
  }
}

export function historyTable(
  time: readonly number[],
  rows: Rows,
  labels: readonly string[],
): Table {
  const sets = Object.entries(rows);
  return {
    columns: ['time', ...sets.flatMap(([set]) => labels.map((label) => `${set} ${label}`))],
    rows: time.map((t, i) => [t, ...sets.flatMap(([, values]) => values[i])]),
  };
}
