/** What a solid or plane part reports of each increment. */

import { bodyFields } from '../../fe/fields';
import { nodalVolumes, recovered } from '../../fe/nodal';
import { inGlobalAxes } from '../../material/frames';
import { measuresOf } from '../../material/kinematics';
import { dot, pickColumns, sum } from '../../math/dense';
import { stressNames, vonMises } from '../../math/voigt';
import type { MeshFields } from '../../mesh/fields';
import { elementCount, nodeCount } from '../../mesh/mesh';
import { matching } from '../../mesh/sets';
import type { PartBalance, PartEnergy } from './balance';
import type { Part } from './part';
import type { PartStates } from './states';
import { radiansPerDegree, type StepSpec, type Support } from './steps';

export interface ModelSummary {
  elements: number;
  unknowns: number;
  points: number;
  formulation: Record<string, string>;
  /** The linear solver of a solid part. */
  solver?: string;
  /** The viscosity, where there is one. */
  stabilization?: number;
  /** How each composite material was modelled. */
  materials: Record<string, unknown>;
}

/** For each set or reference point: a row for time 0, and one for each increment. */
export type Rows = Record<string, number[][]>;

/** Likewise, of single numbers. */
export type Series = Record<string, number[]>;

interface MechanicalHistory {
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

interface SeriesHistory {
  /** Means over the sets that are monitored. */
  temperatures?: Series;
  /** The heat per time that enters where the temperature is prescribed. */
  heatFlows?: Series;
  /** The largest value of each state variable that is one number. */
  peaks?: Series;
}

export interface PartHistory extends MechanicalHistory, SeriesHistory {
  time: number[];
  /** Over the volume, and as [least, largest] at the nodes. */
  temperature?: number[];
  temperatureRange?: number[][];
  energy?: PartEnergy;
}

/** With names that users chose, which may be those of an object's own members. */
function withRow<Row>(
  rows: Record<string, Row[]> = {},
  name: string,
  row: Row,
): Record<string, Row[]> {
  if (!Object.hasOwn(rows, name)) return { ...rows, [name]: [row] };
  rows[name].push(row);
  return rows;
}

export class PartRecorder {
  history: PartHistory = { time: [0], reactions: {} };
  private readonly probes: { name: string; shares: Float64Array; monitored: boolean }[];
  private volumes: Float64Array | undefined;

  constructor(
    private readonly part: Part,
    private readonly inside: { states: PartStates; balance?: PartBalance },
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
    const { part } = this;
    const { body, points } = part.system;
    const values = body.nodalValues(unknowns);
    for (let node = 0; part.heat && node < nodeCount(body.mesh); node++)
      values[part.scalarOf(node)] += part.temperature;
    const seen = points.map(({ strain, stress }, block) => ({
      strain,
      stress,
      trial: this.inside.states.trials[block],
    }));
    const fields = bodyFields(body, values, seen, 'section');
    if (!part.moves) return fields;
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
    const { part, history } = this;
    const { states, balance } = this.inside;
    if (part.moves) this.addMechanics(unknowns, step);
    if (part.heat) this.addHeat(unknowns, step);
    for (const [name, peak] of states.peaks()) history.peaks = withRow(history.peaks, name, peak);
    if (balance) history.energy = balance.addRow(history.energy);
  }

  private addHeat(unknowns: Float64Array, step: number): void {
    const { part, probes, history } = this;
    const { body, force } = part.system;
    const rises = pickColumns(body.nodalValues(unknowns), part.width, part.width - 1, 1);
    const volumes = (this.volumes ??= nodalVolumes(
      body,
      new Int32Array(elementCount(body.mesh)).map((_, e) => e),
    ));
    const range = [Math.min, Math.max].map(
      (pick) => part.temperature + rises.reduce((a, b) => pick(a, b)),
    );
    (history.temperature ??= []).push(part.temperature + dot(volumes, rises) / sum(volumes));
    (history.temperatureRange ??= []).push(range);
    for (const { name, shares, monitored } of probes)
      if (monitored)
        history.temperatures = withRow(
          history.temperatures,
          name,
          part.temperature + dot(shares, rises),
        );
    for (const { name, nodes, since } of part.heat?.supports ?? []) {
      let flow = 0;
      for (const node of step < since ? [] : nodes)
        flow += force[part.scalarOf(node)] - part.applied[part.scalarOf(node)];
      history.heatFlows = withRow(history.heatFlows, name, flow * part.thickness);
    }
  }

  private addMechanics(unknowns: Float64Array, step: number): void {
    const { part, probes, history } = this;
    const add = (key: keyof MechanicalHistory, name: string, row: number[]): void => {
      history[key] = withRow(history[key], name, row);
    };
    const count = nodeCount(part.system.body.mesh);
    for (const support of part.schedule.supports) {
      const reaction = this.reactionOf(support, step);
      add('reactions', support.name, reaction.slice(0, 3));
      if (support.nodes[0] >= count) add('moments', support.name, reaction.slice(3));
    }
    part.ties.forEach(({ name }, t) => {
      const motion = [0, 1, 2, 3, 4, 5].map((component) => {
        const [unknown, unit] = part.unknownOf(count + t, component) ?? [0, Infinity];
        return unknowns[unknown] / unit;
      });
      add('displacements', name, motion.slice(0, 3));
      add(
        'rotations',
        name,
        motion.slice(3).map((angle) => angle / radiansPerDegree),
      );
    });
    if (probes.length === 0) return;
    const displacement = pickColumns(part.system.body.nodalValues(unknowns), part.width, 0, 3);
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
        const [, { values }] = measuresOf(body.kinematics, ...inGlobalAxes(frames, points[index]));
        return values;
      },
      6,
    );
  }
}
