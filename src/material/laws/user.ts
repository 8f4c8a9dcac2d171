/** A law from a module of the user's. */

import * as z from 'zod';
import { InputError, messageOf } from '../../base/errors';
import { keys, parse } from '../../base/schema';
import { toRows } from '../../math/dense';
import type { MaterialType } from '../definition';
import { createLawPoint, type Law, LawMaterial, type LawPoint } from '../law';
import { initialStep, type Properties, type StateField, type Step } from '../material';
import { stiffnessOf } from '../parts/elasticity';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import { initialState } from '../points';

/** What the default export of a user's module makes of its `parameters`. */
export interface UserLaw {
  readonly state?: readonly StateField[];
  /** Whether the tangent always is; false by default. */
  readonly symmetric?: boolean;
  /** Whether it flows at constant volume, which calls for elements that do not lock. */
  readonly isochoricFlow?: boolean;
  /** Sets the stress and the state, and the tangent if it can. False asks for a shorter step. */
  integrate(step: Step, point: LawPoint): boolean | void;
  /** For a point at the end of a step, sets `stored` and the step's `dissipated`. */
  energy?(step: Step, point: LawPoint): void;
}

const schema = keys({
  type: z.literal('user'),
  module: z.string().describe('A TypeScript or JavaScript file'),
  parameters: z
    .record(z.string(), z.unknown())
    .default({})
    .describe('Passed to its default export'),
  ...thermalKeys,
});

const method = z.custom((value) => typeof value === 'function', 'must be a function');

const field = keys({
  name: z.string().min(1),
  size: z.int().min(1).max(1e6),
  components: z.array(z.string()).optional(),
  initial: z.array(z.number()).optional(),
  internal: z.boolean().optional(),
}).refine(
  ({ size, components, initial }) => [components, initial].every((x) => !x || x.length === size),
  'components and initial must have `size` entries',
);

const lawSchema = z.looseObject({
  state: z.array(field).optional(),
  symmetric: z.boolean().optional(),
  isochoricFlow: z.boolean().optional(),
  integrate: method,
  energy: method.optional(),
});

/** An exception in users' code is bad input, and no bug of ours. */
function failureOf(file: string, error: unknown): InputError {
  const cause = error instanceof InputError ? error.message.replace(/\.$/, '') : messageOf(error);
  return new InputError(`the law failed (${cause})`, {
    file,
    remedy: 'Correct the module or its parameters',
  });
}

/** The step of the strain in central differences. */
const h = 1e-8;

class GuardedLaw implements Law {
  readonly linear: boolean = false;
  readonly symmetric: boolean;
  readonly isochoricFlow: boolean;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  readonly energy: Law['energy'];
  private readonly probe: ReturnType<typeof createLawPoint>;

  constructor(
    private readonly law: UserLaw,
    private readonly spec: z.output<typeof schema>,
  ) {
    this.symmetric = law.symmetric ?? false;
    this.isochoricFlow = law.isochoricFlow ?? false;
    this.state = law.state ?? [];
    this.probe = createLawPoint(this.state);
    this.properties = propertiesOf(this.virginStiffness(), spec);
    this.energy =
      law.energy &&
      ((step, point): void => {
        try {
          law.energy?.(step, point);
        } catch (error) {
          throw failureOf(spec.module, error);
        }
      });
  }

  integrate(step: Step, point: LawPoint): boolean {
    const { point: probe, state, before } = this.probe;
    const { tangent } = point;
    for (let k = 0; k < point.state.length; k++) probe.before[k].set(point.state[k]);
    // A law that gives a tangent overwrites the first entry, and may leave its zeros alone.
    tangent.fill(0)[0] = NaN;
    if (!this.call(step, point)) return false;
    if (!point.needsTangent || !Number.isNaN(tangent[0])) return true;

    tangent[0] = 0;
    probe.needsTangent = false;
    for (let j = 0; j < 6; j++)
      for (let sign = -1; sign <= 1; sign += 2) {
        state.set(before);
        probe.strain.set(point.strain);
        probe.strain[j] += sign * h;
        if (!this.call(step, probe)) return false;
        for (let i = 0; i < 6; i++) tangent[6 * i + j] += (sign * probe.stress[i]) / (2 * h);
      }
    return true;
  }

  private call(step: Step, point: LawPoint): boolean {
    point.stress.fill(0);
    try {
      if (this.law.integrate(step, point) === false) return false;
    } catch (error) {
      throw failureOf(this.spec.module, error);
    }
    for (let i = 0; i < 6; i++) if (!Number.isFinite(point.stress[i])) return false;
    return true;
  }

  /** The tangent in a step of no strain and no length. */
  private virginStiffness(): Float64Array {
    const { point, state } = createLawPoint(this.state);
    state.set(initialState(this.state, 1));
    const remedy = 'Check that it has all its parameters, and that it does not divide by a dt of 0';
    const details = { file: this.spec.module, remedy };
    if (!this.integrate(initialStep, point) || !point.tangent.every(Number.isFinite))
      throw new InputError('the law gives no finite stress and tangent at rest', details);
    try {
      return stiffnessOf({ stiffness: toRows(point.tangent, 6) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      throw new InputError(`the law's tangent at rest is no stiffness: ${error.problem}`, details);
    }
  }
}

export const user: MaterialType<typeof schema> = {
  type: 'user',
  summary: 'Your own law, from a TypeScript or JavaScript module',
  schema,
  async create(spec, { loadModule, read }): Promise<LawMaterial> {
    const path = ['module'];
    if (!loadModule)
      throw new InputError("this program does not run users' code", {
        path,
        remedy: 'Run the job from the command line',
      });
    const exported = (await loadModule(spec.module, read)) as { default?: unknown } | undefined;
    const create = exported?.default ?? exported;
    if (typeof create !== 'function')
      throw new InputError('its default export is not a function', {
        file: spec.module,
        remedy: 'Write "export default (parameters) => ({ integrate(step, point) { ... } })"',
      });
    let law: UserLaw;
    try {
      law = await (create as (parameters: unknown) => UserLaw | Promise<UserLaw>)(spec.parameters);
      parse(lawSchema, law);
    } catch (error) {
      throw failureOf(spec.module, error);
    }
    return new LawMaterial(new GuardedLaw(law, spec));
  },
};
