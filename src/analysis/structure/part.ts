/** A solid or plane part with its supports, ties and loads. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { positive } from '../../base/schema';
import type { Constraints } from '../../core/kernels';
import { type Failure, ramp, type Stepper } from '../../fe/stepper';
import { requireSupport } from '../../fe/supports';
import { addScaled } from '../../math/dense';
import { isPlane, type Mesh, nodeCount } from '../../mesh/mesh';
import type { AnalysisContext } from '../definition';
import { type Loads, PartLoads } from './loads';
import { type PartDefinition, partSystem, type PartSystem } from './part-system';
import { type sectionSchema, sectionsOf } from './sections';
import { components, type Schedule, scheduleOf, type StepSpec } from './steps';
import { constraintsOf, onMasters, type Tie, tiesOf, tiesSchema, withPoints } from './ties';

/** The keys that `structure` has for solid and plane parts. */
export const partKeys = {
  plane: z
    .enum(['strain', 'stress'])
    .optional()
    .describe("Of a 2D part; by default that of its deck's elements"),
  thickness: positive("Of a 2D part; by default its deck's, or 1").optional(),
  ties: tiesSchema,
};

export type PartSpec = z.output<z.ZodObject<typeof partKeys>> & {
  readonly sections: readonly z.output<typeof sectionSchema>[];
  readonly steps: readonly StepSpec[];
  readonly solver: PartDefinition['solver'];
};

/**
 * Supports and results know the reference points as further nodes, and give every node six
 * components. `unknownOf` tells where the system keeps one.
 */
export class Part {
  readonly loads: PartLoads;
  /** The loads that were applied last, on the unknowns. */
  readonly applied: Float64Array;
  private readonly ends: readonly Loads[];

  private constructor(
    private readonly spec: PartSpec,
    readonly system: PartSystem,
    readonly ties: readonly Tie[],
    readonly schedule: Schedule,
    private readonly layout: { constraints: Constraints; idle: Uint8Array },
    readonly thickness: number,
  ) {
    this.loads = new PartLoads(system.body, ties, thickness);
    spec.steps.forEach(({ displacements }, step) =>
      displacements.forEach((entry, index) =>
        components.forEach((name, component) => {
          // A plane part stays at z = 0 anyway.
          if (
            entry[name] === undefined ||
            (name === 'z' && entry.z === 0 && system.body.mesh.dimension === 2)
          )
            return;
          this.loads.requireFreedom(entry.set, component, [
            'steps',
            step,
            'displacements',
            index,
            name,
          ]);
        }),
      ),
    );
    this.ends = this.loads.ofSteps(spec.steps);
    this.applied = new Float64Array(layout.idle.length);
  }

  static async create(spec: PartSpec, mesh: Mesh, context: AnalysisContext): Promise<Part> {
    const { plane, thickness } = planeOf(spec, mesh);
    const ties = tiesOf(spec.ties, mesh);
    const schedule = scheduleOf(spec.steps, withPoints(mesh, ties));
    const { loadings } = schedule;
    await blaming(['steps', 0, 'displacements'], () => requireHeld(mesh, ties, loadings[0].fixed));
    const layout = constraintsOf(mesh, ties, loadings[loadings.length - 1].fixed, context.warn);
    const sections = await sectionsOf(spec.sections, mesh, context);
    const materialNames = sections.map(({ materialName }) => materialName);
    const { constraints } = layout;
    const system = partSystem(
      {
        mesh,
        sections,
        materialNames,
        constraints,
        planeStress: plane === 'stress',
        solver: spec.solver,
      },
      context,
    );
    return new Part(spec, system, ties, schedule, layout, thickness);
  }

  /** The index of an unknown, and its value for a unit displacement or angle. Undefined if there is none. */
  unknownOf(node: number, component: number): [number, number] | undefined {
    const count = nodeCount(this.system.body.mesh);
    if (node < count) return component < 3 ? [3 * node + component, 1] : undefined;
    return [
      3 * count + 6 * (node - count) + component,
      component < 3 ? 1 : this.ties[node - count].reach,
    ];
  }

  /** Takes a stepper through one step, and returns why it gave up, if it did. */
  async follow(stepper: Stepper, step: number): Promise<Failure | undefined> {
    const { system, applied } = this;
    const [before, after] = [this.ends[step - 1] as Loads | undefined, this.ends[step]];
    const [from, to] = [before, after].map((loads) => this.onUnknowns(loads));
    const fixed = this.layout.idle.slice();
    const end = to.map((force, i) => (fixed[i] ? 0 : force));
    const { fixed: prescribed, target } = this.schedule.loadings[step];
    prescribed.forEach((isPrescribed, at) => {
      const [unknown, unit] = (isPrescribed && this.unknownOf(Math.floor(at / 6), at % 6)) || [];
      if (unknown !== undefined && unit) [fixed[unknown], end[unknown]] = [1, unit * target[at]];
    });
    const segment = ramp(
      this.spec.steps[step],
      fixed,
      from.map((force, i) => (fixed[i] ? stepper.origin[i] : force)),
      end,
    );
    const [rise, heat] = [to.map((force, i) => force - from[i]), before?.temperatureChange ?? 0];
    return stepper.follow({
      ...segment,
      target(share: number, out: Float64Array): void {
        segment.target(share, out);
        addScaled(from, rise, share, applied);
        system.temperatureChange = heat + share * (after.temperatureChange - heat);
      },
    });
  }

  private onUnknowns(loads: Loads | undefined): Float64Array {
    if (!loads) return new Float64Array(this.applied.length);
    const nodal = 3 * nodeCount(this.system.body.mesh);
    const forces = onMasters(this.layout.constraints, loads.forces.subarray(0, nodal));
    loads.forces.subarray(nodal).forEach((value, at) => {
      forces[nodal + at] += value / (at % 6 < 3 ? 1 : this.ties[Math.floor(at / 6)].reach);
    });
    return forces;
  }
}

function planeOf(spec: PartSpec, mesh: Mesh): { plane?: PartSpec['plane']; thickness: number } {
  const { plane = mesh.plane, thickness = mesh.thickness ?? 1 } = spec;
  const refuse = (key: string, problem: string, remedy: string): never => {
    throw new InputError(problem, { path: [key], remedy });
  };
  if (mesh.dimension === 3) {
    for (const key of ['plane', 'thickness'] as const)
      if (spec[key] !== undefined) refuse(key, 'only a 2D mesh takes this key', 'Remove it');
    return { thickness: 1 };
  }
  if (!isPlane(mesh.coordinates))
    refuse(
      'plane',
      `${mesh.source} does not lie in a plane z = constant`,
      'Remove this key for a shell',
    );
  if (!plane)
    refuse(
      'plane',
      `"${spec.sections[0].material}" is a solid, so this 2D part needs this key`,
      'Give "strain" or "stress"; or, for a shell, a plate cell as the material',
    );
  if (Number.isNaN(thickness))
    refuse(
      'thickness',
      `the sections of ${mesh.source} differ in thickness, which is not supported`,
      'Give one for all',
    );
  return { plane, thickness };
}

/** `prescribed` is [node][6], the reference points included. */
function requireHeld(mesh: Mesh, ties: readonly Tie[], prescribed: Uint8Array): void {
  const count = nodeCount(mesh);
  const fixed = prescribed.map((flag, at) => flag | +(mesh.dimension === 2 && at % 6 === 2));
  ties.forEach(({ nodes, follows }, t) => {
    if (follows[5]) return;
    // Equal displacements along one axis stop the rotation about a second, if the set extends along the third.
    const spans = (axis: number): boolean =>
      nodes.some(
        (node) =>
          Math.abs(mesh.coordinates[3 * node + axis] - mesh.coordinates[3 * nodes[0] + axis]) >
          1e-6 * ties[t].reach,
      );
    for (let axis = 0; axis < 3; axis++)
      for (const third of [(axis + 1) % 3, (axis + 2) % 3])
        if (follows[axis] && spans(third)) fixed[6 * (count + t) + 6 - axis - third] = 1;
  });
  requireSupport(
    withPoints(mesh, ties),
    fixed,
    ties.map(({ nodes }, t) => [count + t, ...nodes]),
  );
}
