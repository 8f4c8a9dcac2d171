/** A shell with its supports and loads, as `structure` and `optimize` share it. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import type { Resources } from '../../catalogue/library';
import type { ShellElement } from '../../fe/shell/element';
import { ShellSystem } from '../../fe/shell/shell-system';
import { meanStrains } from '../../fe/shell/strains';
import { shellElements, type ShellSection } from '../../fe/shell/surface';
import { type Failure, ramp, type Stepper } from '../../fe/stepper';
import { requireSupport } from '../../fe/supports';
import type { Loading } from '../../fe/system';
import { frameOf } from '../../material/frames';
import { plateKinematics, type PlateMaterial, type Plate } from '../../material/plate';
import { addScaled, apply } from '../../math/dense';
import type { Field, MeshFields } from '../../mesh/fields';
import { elementCount, type Mesh, nodeCount } from '../../mesh/mesh';
import { partition } from '../../mesh/sets';
import type { AnalysisContext } from '../definition';
import { radiansPerDegree, type Schedule, scheduleOf, type StepSpec } from '../structure/steps';
import { loadsOf, type ShellLoads } from './loads';

export const largeRotationsSchema = z
  .boolean()
  .optional()
  .describe('A shell may move and turn by any amount, with small strains; false by default');

export interface ShellSpec {
  /** One without a set is the whole mesh. */
  readonly sections: readonly ({ readonly set?: string | number } & Parameters<
    typeof frameOf
  >[0])[];
  readonly steps: readonly StepSpec[];
  readonly largeRotations?: boolean;
}

/** In radians: beyond it, a chord is more than 1.5 % shorter than its arc. */
const coarseTwist = 0.3;

export class ShellModel {
  readonly system: ShellSystem;
  readonly schedule: Schedule;
  /** At the end of each step. */
  readonly loads: readonly ShellLoads[];
  /** The nodal loads that were applied last. */
  readonly applied: Float64Array;
  private plates: readonly Plate[] = [];

  private constructor(
    private readonly spec: ShellSpec,
    readonly mesh: Mesh,
    readonly sections: readonly ShellSection[],
    { core, warn }: Resources,
  ) {
    core.requireMemory(2e4 * elementCount(mesh), `the shell of ${mesh.source}`);
    const elements = shellElements(mesh, sections, warn);
    this.schedule = scheduleOf(spec.steps, mesh, 6);
    this.loads = loadsOf(spec.steps, mesh, elements);
    this.system = new ShellSystem(core, elements, nodeCount(mesh), spec.largeRotations ?? false);
    this.applied = new Float64Array(6 * nodeCount(mesh));
  }

  static async create(spec: ShellSpec, mesh: Mesh, resources: Resources): Promise<ShellModel> {
    const references = spec.sections.flatMap(({ set }, i) =>
      set === undefined ? [] : [{ set, path: ['sections', i, 'set'] }],
    );
    const groups =
      references.length > 0
        ? partition(mesh, references, ['sections'])
        : [new Int32Array(elementCount(mesh)).map((_, e) => e)];
    const sections: ShellSection[] = [];
    for (const [i, section] of spec.sections.entries()) {
      await blaming(['sections', i], () => frameOf(section));
      const { set = 'plate', angle, axes } = section;
      sections.push({ name: String(set), elements: groups[i], angle, direction: axes?.[0] });
    }
    const model = new ShellModel(spec, mesh, sections, resources);
    await blaming(['steps', 0, 'displacements'], () =>
      requireSupport(mesh, model.schedule.loadings[0].fixed),
    );
    return model;
  }

  get heated(): boolean {
    return this.loads.some(({ temperatureChange }) => temperatureChange !== 0);
  }

  /** One entry for each section. */
  setPlates(plates: readonly Plate[]): void {
    this.plates = plates;
    this.system.setPlates(plates);
  }

  /** Gives the system the loads at a share of a step, and returns what Newton's method is to meet. */
  load(step: number, share: number = 1): Loading {
    const { system, applied } = this;
    const [start, end] = [this.loads[step - 1] as ShellLoads | undefined, this.loads[step]];
    const blend = (from: number | undefined, to: number): number =>
      (1 - share) * (from ?? 0) + share * to;
    applied.set(end.nodal.map((value, i) => blend(start?.nodal[i], value)));
    system.pressure.set(end.pressure.map((value, e) => blend(start?.pressure[e], value)));
    system.temperatureChange = blend(start?.temperatureChange, end.temperatureChange);
    const { fixed, target } = this.schedule.loadings[step];
    return { fixed, target: target.map((value, i) => (fixed[i] ? value : applied[i])) };
  }

  /** Takes a stepper through one step, and returns why it gave up, if it did. */
  async follow(stepper: Stepper, step: number): Promise<Failure | undefined> {
    const { fixed, target } = this.schedule.loadings[step];
    const motion = ramp(this.spec.steps[step], fixed, stepper.unknowns.slice(), target);
    const failure = await stepper.follow({
      ...motion,
      target: (share, out) => {
        motion.target(share, out);
        this.load(step, share).target.forEach((force, i) => (out[i] = fixed[i] ? out[i] : force));
      },
    });
    if (failure?.last.singular && stepper.statistics.steps === 0)
      throw new InputError('the shell is not supported: its stiffness is singular', {
        file: this.mesh.source,
        remedy: 'Hold it against every rigid motion',
      });
    return failure;
  }

  /** Warns where the state of the last evaluation is beyond what the model can tell. */
  checkRange(warn: (message: string) => void): void {
    if (this.system.twist <= coarseTwist) return;
    const limit = `${rounded(coarseTwist / radiansPerDegree, 2)}°`;
    warn(
      this.spec.largeRotations
        ? `Some elements of ${this.mesh.source} bend by more than ${limit} at a node, which costs accuracy. Refine the mesh.`
        : `The shell turns by more than ${limit}, but the analysis is linear. Set "largeRotations: true".`,
    );
  }

  /** The mean strains and resultants of some elements, in their materials' axes, as [element][8]. */
  response(elements: readonly ShellElement[] = this.system.elements): {
    strains: Float64Array;
    resultants: Float64Array;
  } {
    const strains = meanStrains(this.system, elements);
    const resultants = new Float64Array(strains.length);
    elements.forEach(({ section }, e) => {
      const { stiffness, thermal } = this.plates[section].moduli;
      const out = apply(
        stiffness,
        strains.subarray(8 * e, 8 * e + 8),
        resultants.subarray(8 * e, 8 * e + 8),
      );
      addScaled(out, thermal, -this.system.temperatureChange, out);
    });
    return { strains, resultants };
  }

  fields(): MeshFields {
    const { unknowns, elements } = this.system;
    const { strains, resultants } = this.response();
    const nodal = plateKinematics.fields.map((field, k): Field => {
      const values = unknowns.filter((_, i) => Math.floor(i / 3) % 2 === k);
      return {
        ...field,
        values: k === 0 ? values : values.map((angle) => angle / radiansPerDegree),
      };
    });
    const axis = (name: string, row: number): Field => ({
      name,
      components: ['x', 'y', 'z'],
      values: Float64Array.from(
        elements.flatMap(({ frame }) => [...frame.subarray(3 * row, 3 * row + 3)]),
      ),
    });
    const elemental = [
      {
        name: 'section',
        components: [],
        values: Float64Array.from(elements, ({ section }) => section),
      },
      { name: 'strain', components: plateKinematics.strainNames, values: strains },
      { name: 'resultants', components: plateKinematics.stressNames, values: resultants },
      axis('axis1', 0),
      axis('normal', 2),
    ];
    return { mesh: this.mesh, nodal, elemental };
  }

  /** The plate that a section names. */
  async plate(
    name: string,
    section: number,
    { materials, warn }: AnalysisContext,
  ): Promise<PlateMaterial> {
    const plate = await blaming(['sections', section, 'material'], () => materials.plate(name));
    if (this.heated && !plate.properties().expansion)
      warn(`Not every phase of "${name}" has an expansion. Those without one do not expand.`);
    return plate;
  }
}
