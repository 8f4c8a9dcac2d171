/** A solid or plane part with its supports, ties and loads. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { FollowerPressure, Stabilization } from '../../fe/nodal-terms';
import { type Failure, ramp, type Stepper } from '../../fe/stepper';
import { type Form, kinematicsOf } from '../../material/forms';
import { widthOf } from '../../material/kinematics';
import { initialStep, type Step } from '../../material/material';
import { addScaled, copy } from '../../math/dense';
import { type Mesh, nodeCount } from '../../mesh/mesh';
import type { AnalysisContext } from '../definition';
import { type Layout, layoutOf, requireHeld } from './constraints';
import { type HeatLoads, heatScheduleOf, type HeatSupport } from './heat-loads';
import { type Loads, PartLoads } from './loads';
import { type PartDefinition, partSystem, type PartSystem } from './part-system';
import { formFor, physicsKeys, sectionsInForm } from './physics';
import { planeKeys, planeOf } from './plane';
import { type SectionSpec, sectionsOf } from './sections';
import { requireCyclic, sectorOf, sectorSchema } from './sector';
import { components, keysOfSteps, type Schedule, scheduleOf, type StepSpec } from './steps';
import { type Tie, tiesOf, tiesSchema, withPoints } from './ties';

/** The keys that `structure` has for solid and plane parts. */
export const partKeys = {
  ...planeKeys,
  ties: tiesSchema,
  sector: sectorSchema,
  ...physicsKeys,
  stabilization: z
    .union([z.number().positive(), z.literal('auto')], { error: 'must be auto, or a number' })
    .optional()
    .describe(
      'An artificial viscosity, as force per volume and velocity, to pass through softening',
    ),
  energy: z.boolean().optional().describe('Whether to follow the balance of energy'),
};

export type PartSpec = z.output<z.ZodObject<typeof partKeys>> & {
  readonly sections: readonly SectionSpec[];
  readonly steps: readonly StepSpec[];
  readonly solver: PartDefinition['solver'];
};

interface Setup {
  readonly form: Form;
  readonly ties: readonly Tie[];
  readonly schedule: Schedule;
  readonly layout: Layout;
  readonly thickness: number;
}

/**
 * Supports and results know the reference points as further nodes, and give every node six
 * components. `unknownOf` tells where the system keeps one.
 */
export class Part {
  readonly form: Form;
  readonly ties: readonly Tie[];
  readonly schedule: Schedule;
  readonly thickness: number;
  /** The unknowns of a node. A scalar field is the last of them. */
  readonly width: number;
  /** At the start. */
  readonly temperature: number;
  readonly loads: PartLoads;
  /** Present if the temperature is an unknown. */
  readonly heat: { loads: readonly HeatLoads[]; supports: readonly HeatSupport[] } | undefined;
  readonly stabilization: Stabilization | undefined;
  /** The loads that were applied last, on the unknowns. */
  readonly applied: Float64Array;
  private readonly idle: Uint8Array;
  private readonly ends: readonly Loads[];

  private constructor(
    private readonly spec: PartSpec,
    readonly system: PartSystem,
    setup: Setup,
  ) {
    const { body } = system;
    const { steps, stabilization, temperature = initialStep.temperature } = spec;
    ({
      form: this.form,
      ties: this.ties,
      schedule: this.schedule,
      thickness: this.thickness,
    } = setup);
    [this.width, this.idle, this.temperature] = [
      body.kernels.components,
      setup.layout.idle,
      temperature,
    ];
    const loads = (this.loads = new PartLoads(body, this.ties, this.thickness));
    steps.forEach(({ displacements }, step) =>
      displacements.forEach((entry, index) =>
        components.forEach((name, component) => {
          // A plane part stays at z = 0 anyway.
          if (
            entry[name] === undefined ||
            (name === 'z' && entry.z === 0 && body.mesh.dimension === 2)
          )
            return;
          loads.requireFreedom(entry.set, component, ['steps', step, 'displacements', index, name]);
        }),
      ),
    );
    this.ends = loads.ofSteps(steps);
    this.applied = new Float64Array(this.idle.length);
    if (this.form.type === 'coupled' || this.form.type === 'conduction')
      this.heat = heatScheduleOf(steps, { body, loads, temperature });
    if (stabilization) {
      this.stabilization = new Stabilization(body, stabilization === 'auto' ? 0 : stabilization);
      system.damping = [this.stabilization];
    }
  }

  static async create(spec: PartSpec, mesh: Mesh, context: AnalysisContext): Promise<Part> {
    const { steps, solver } = spec;
    const { plane, thickness } = planeOf(spec, mesh);
    const cut = spec.sector;
    const sector = cut && (await blaming(['sector'], () => sectorOf(cut, mesh)));
    const ties = tiesOf(spec.ties, mesh, sector);
    const schedule = scheduleOf(steps, withPoints(mesh, ties));
    const { loadings } = schedule;
    const stray = (['ties', 'stabilization'] as const).find((key) => spec[key]);
    if (spec.thermal !== 'conduction')
      await blaming(['steps', 0, 'displacements'], () =>
        requireHeld(mesh, ties, sector, loadings[0].fixed),
      );
    else if (stray)
      throw new InputError('nothing moves in conduction alone', {
        path: [stray],
        remedy: 'Remove it',
      });
    for (const [i, loading] of loadings.entries())
      await blaming(
        ['steps', i, 'displacements'],
        () => sector && requireCyclic(sector, loading, mesh),
      );

    const plain = await sectionsOf(spec.sections, mesh, context);
    const form = formFor(spec, plain);
    const sections = await sectionsInForm(plain, form, context.materials);
    const kinematics = kinematicsOf[form.type];
    const width = kinematics.fields.reduce((count, field) => count + widthOf(field), 0);
    const prescribed = loadings[loadings.length - 1].fixed;
    const layout = layoutOf(mesh, { width, ties, sector, prescribed }, context.warn);
    const traits = {
      planeStress: plane === 'stress' && form.type !== 'conduction',
      symmetric: form.type !== 'finite' || keysOfSteps(steps, ['pressures']).length === 0,
    };
    const { constraints } = layout;
    const system = partSystem(
      { mesh, kinematics, sections, constraints, solver, ...traits },
      context,
    );
    return new Part(spec, system, { form, ties, schedule, layout, thickness });
  }

  get moves(): boolean {
    return this.width > 1;
  }

  /** The index of an unknown, and its value for a unit displacement or angle. Undefined if there is none. */
  unknownOf(node: number, component: number): [number, number] | undefined {
    const count = nodeCount(this.system.body.mesh);
    if (node < count)
      return component < 3 && this.moves ? [this.width * node + component, 1] : undefined;
    const master = count + 2 * (node - count) + Math.floor(component / 3);
    return [
      this.width * master + (component % 3),
      component < 3 ? 1 : this.ties[node - count].reach,
    ];
  }

  /** The index of a node's scalar, among the unknowns or the nodal values. */
  scalarOf(node: number): number {
    return this.width * (node + 1) - 1;
  }

  /** Takes a stepper through one step, and returns why it gave up, if it did. */
  async follow(stepper: Stepper, step: number): Promise<Failure | undefined> {
    const { system, applied } = this;
    const spec = this.spec.steps[step];
    const [before, after] = [this.ends[step - 1] as Loads | undefined, this.ends[step]];
    const heat = this.heat?.loads[step];
    const [from, to] = [before, after].map((loads) => this.onUnknowns(loads, heat));
    const fixed = this.idle.slice();
    const end = to.map((force, i) => (fixed[i] ? 0 : force));
    const { fixed: prescribed, target } = this.schedule.loadings[step];
    prescribed.forEach((isPrescribed, at) => {
      const [unknown, unit] = (isPrescribed && this.unknownOf(Math.floor(at / 6), at % 6)) || [];
      if (unknown !== undefined && unit) [fixed[unknown], end[unknown]] = [1, unit * target[at]];
    });
    heat?.rises.forEach((rise, node) => {
      if (!Number.isNaN(rise)) [fixed[this.scalarOf(node)], end[this.scalarOf(node)]] = [1, rise];
    });
    const start = from.map((force, i) => (fixed[i] ? stepper.origin[i] : force));
    const segment = ramp(spec, fixed, start, end);

    const pressed = [...after.pressures.keys()].filter(
      (f) => after.pressures[f] || before?.pressures[f],
    );
    const follower = new FollowerPressure(
      system.body,
      pressed.map((f) => this.loads.surface[f]),
    );
    system.loads = [...(heat?.convection ?? []), ...(pressed.length > 0 ? [follower] : [])];
    const rise = to.map((force, i) => force - from[i]);
    return stepper.follow({
      ...segment,
      target(share: number, out: Float64Array): void {
        const blend = (last: number, first: number = 0): number => first + share * (last - first);
        segment.target(share, out);
        addScaled(from, rise, share, applied);
        system.temperatureChange = blend(after.temperatureChange, before?.temperatureChange);
        follower.pressures.set(pressed.map((f) => blend(after.pressures[f], before?.pressures[f])));
      },
      conditions: (): Partial<Step> => (spec.steady ? { steady: true } : {}),
    });
  }

  private onUnknowns(loads: Loads | undefined, heat: HeatLoads | undefined): Float64Array {
    const { body } = this.system;
    const count = nodeCount(body.mesh);
    const [nodal, forces] = [this.width * count, this.applied.length].map(
      (size) => new Float64Array(size),
    );
    for (let node = 0; loads && this.moves && node < count; node++)
      copy(loads.forces, 3 * node, nodal, this.width * node, 3);
    heat?.inflow.forEach((inflow, node) => (nodal[this.scalarOf(node)] = inflow));
    body.kernels.addNodalForce(nodal, forces);
    loads?.forces.subarray(3 * count).forEach((value, at) => {
      const [unknown, unit] = this.unknownOf(count + Math.floor(at / 6), at % 6) ?? [0, Infinity];
      forces[unknown] += value / unit;
    });
    return forces;
  }
}
