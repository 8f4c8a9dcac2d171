/** The loads on a solid or plane part, step by step. One that was named in an earlier step is held. */

import { InputError, type JobPath } from '../../base/errors';
import type { Body } from '../../fe/body';
import { nodalVolumes } from '../../fe/nodal';
import { finiteStrain } from '../../material/finite/kinematics';
import { scale, sum } from '../../math/dense';
import { integralsOf } from '../../mesh/facet-geometry';
import { type Mesh, nodeCount } from '../../mesh/mesh';
import { coverAll, facetsOfSet } from '../../mesh/regions';
import { elementsOfSet, matching, nodesOfSet, type SetReference } from '../../mesh/sets';
import { type Facet, surfaceOf } from '../../mesh/topology';
import type { StepSpec } from './steps';
import type { Tie } from './ties';

export interface Loads {
  /** [node][3], and then [tie][force, moment]. In 2D, for each unit of thickness. */
  readonly forces: Float64Array;
  /** At finite strain, on each facet of the surface; the forces then leave them out. */
  readonly pressures: Float64Array;
  readonly temperatureChange: number;
}

const kinds = ['forces', 'moments', 'tractions', 'bodyForces', 'pressures'] as const;

type Kind = (typeof kinds)[number];

/** Adds `value` times the load of one component to the forces. */
type Pattern = (component: number, value: number, loads: Loads) => void;

export class PartLoads {
  private readonly mesh: Mesh;
  private facets: readonly Facet[] | undefined;

  constructor(
    private readonly body: Body,
    private readonly ties: readonly Tie[],
    private readonly thickness: number,
  ) {
    this.mesh = body.mesh;
  }

  get surface(): readonly Facet[] {
    return (this.facets ??= surfaceOf(this.mesh));
  }

  /** At the end of each step. Within one step, entries for a set add up. */
  ofSteps(steps: readonly StepSpec[]): Loads[] {
    const held = new Map<
      string,
      { pattern: Pattern; component: number; value: number; step: number }
    >();
    let temperatureChange = 0;
    return steps.map((spec, step) => {
      for (const kind of kinds)
        spec[kind]?.forEach((entry, index) => {
          const path = ['steps', step, kind, index];
          const pattern = this.patternOf(kind, { set: entry.set, path: [...path, 'set'] });
          ('value' in entry ? [entry.value] : [entry.x, entry.y, entry.z]).forEach(
            (value, component) => {
              if (value === undefined) return;
              if (value !== 0 && kind !== 'pressures')
                this.requireFreedom(entry.set, component + (kind === 'moments' ? 3 : 0), path);
              const key = `${kind} ${component} ${this.canonical(entry.set)}`;
              const earlier = held.get(key);
              held.set(key, {
                pattern,
                component,
                step,
                value: value + (earlier?.step === step ? earlier.value : 0),
              });
            },
          );
        });
      const forces = new Float64Array(3 * nodeCount(this.mesh) + 6 * this.ties.length);
      const pressures = new Float64Array(
        this.body.kinematics === finiteStrain ? this.surface.length : 0,
      );
      temperatureChange = spec.temperatureChange ?? temperatureChange;
      const loads = { forces, pressures, temperatureChange };
      for (const { pattern, component, value } of held.values()) pattern(component, value, loads);
      return loads;
    });
  }

  /** For each node of the mesh, its share of a set: by area if that is a surface, and else equal. */
  sharesOf(reference: SetReference): Float64Array {
    const nodes = nodesOfSet(this.mesh, reference);
    const facets = this.facetsOf(reference);
    const shares = this.areasOf(coverAll(facets, nodes) ? facets : []);
    if (!coverAll(facets, nodes)) for (const node of nodes) shares[node] = 1;
    return scale(shares, 1 / sum(shares));
  }

  /** Refuses a component (x, y, z, and then about them) along which a set or point cannot move. */
  requireFreedom(set: string | number, component: number, path: JobPath): void {
    const [tie] = matching(this.ties, set);
    if (tie ? tie.follows[component] : component < this.mesh.dimension) return;
    const motion = `${component < 3 ? 'move along' : 'turn about'} ${'xyz'[component % 3]}`;
    const remedy =
      !tie && component > 2
        ? 'Only the nodes of a shell can turn; tie the set to a reference point'
        : 'Remove it';
    throw new InputError(`"${set}" has no freedom to ${motion}`, { path, remedy });
  }

  /** One set may be named in any letter case, or by its number. */
  canonical(set: string | number): string {
    const [found] = matching([...this.mesh.nodeSets, ...this.mesh.elementSets], set);
    return String(found?.name ?? set).toLowerCase();
  }

  private patternOf(kind: Kind, reference: SetReference): Pattern {
    const spread =
      (weights: Float64Array): Pattern =>
      (axis, value, { forces }) =>
        weights.forEach((weight, node) => (forces[3 * node + axis] += weight * value));
    if (kind === 'bodyForces')
      return spread(nodalVolumes(this.body, elementsOfSet(this.mesh, reference)));
    if (kind === 'forces' || kind === 'moments') {
      const tie = this.ties.indexOf(matching(this.ties, reference.set)[0]);
      if (tie < 0) return spread(scale(this.sharesOf(reference), 1 / this.thickness));
      const first = 3 * nodeCount(this.mesh) + 6 * tie + (kind === 'moments' ? 3 : 0);
      return (axis, value, { forces }) => (forces[first + axis] += value / this.thickness);
    }
    const facets = this.loadedFacets(reference);
    if (kind === 'tractions') return spread(this.areasOf(facets));
    if (this.body.kinematics === finiteStrain) {
      const loaded = new Set(facets);
      return (_, pressure, { pressures }) =>
        this.surface.forEach((facet, f) => (pressures[f] += loaded.has(facet) ? pressure : 0));
    }
    const normals = facets.map((facet) => integralsOf(this.mesh, facet).normals);
    return (_, pressure, { forces }) =>
      facets.forEach(({ nodes }, f) =>
        nodes.forEach((node, a) =>
          normals[f][a].forEach((n, i) => (forces[3 * node + i] -= pressure * n)),
        ),
      );
  }

  private facetsOf(reference: SetReference): Facet[] {
    return facetsOfSet(this.mesh, this.surface, reference);
  }

  /** Of a set that must be a surface. */
  loadedFacets(reference: SetReference): Facet[] {
    const facets = this.facetsOf(reference);
    if (facets.length > 0) return facets;
    throw new InputError(`"${reference.set}" holds no whole side of an element on the surface`, {
      path: reference.path,
      remedy: 'Name a surface, or give forces',
    });
  }

  areasOf(facets: readonly Facet[]): Float64Array {
    const areas = new Float64Array(nodeCount(this.mesh));
    for (const facet of facets)
      integralsOf(this.mesh, facet).areas.forEach((area, a) => (areas[facet.nodes[a]] += area));
    return areas;
  }
}
