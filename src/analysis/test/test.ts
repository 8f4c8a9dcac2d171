/** A virtual test: one macroscopic point of any material under mixed stress and strain control. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import { formOf } from '../../catalogue/library';
import { PointSystem } from '../../fe/point-system';
import { type Failure, type SolverStatistics, Stepper } from '../../fe/stepper';
import type { Table } from '../../io/csv';
import { type Form, needsFiniteStrain } from '../../material/forms';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema, recordingHooks, temperatureSchema } from '../history';
import { RangeWatch } from '../range-watch';
import { axesKeys, FiniteAxes, TestAxes } from './axes';
import { explainCollapse } from './finite';
import { namesFiniteStrain, segmentSchema } from './path';
import { MixedControl, programOf } from './program';
import { Recorder, type Records, reportKeys } from './recorder';
import { energyTable, shortTable, tablesOf } from './tables';

const schema = keys({
  type: z.literal('test'),
  material: z.string(),
  path: z.array(segmentSchema).min(1).describe('Segments, each naming the values at its end'),
  ...axesKeys,
  temperature: temperatureSchema.describe('Absolute: at the start, and of the stress-free state'),
  thermal: z
    .enum(['isothermal', 'adiabatic'])
    .default('isothermal')
    .describe("isothermal: the path's temperature holds; adiabatic: the material heats itself"),
  finiteStrain: z
    .boolean()
    .optional()
    .describe('By default, if the path or a hyperelastic law asks for it'),
  accuracy: z
    .number()
    .min(1e-10)
    .max(0.1)
    .optional()
    .describe('The relative error of one step; with it, steps adapt within the increments'),
  fields: fieldsSchema.default('last'),
  ...reportKeys,
});

export interface Tested extends Findings, Records {
  solver: SolverStatistics;
  /** How a composite was modelled. */
  model?: Record<string, unknown>;
}

async function formFor(
  spec: z.output<typeof schema>,
  { materials }: AnalysisContext,
): Promise<Form> {
  const plain = await blaming(['material'], () => materials.material(spec.material));
  const isFinite = spec.finiteStrain ?? (namesFiniteStrain(spec.path) || needsFiniteStrain(plain));
  if (spec.thermal === 'isothermal') return { type: isFinite ? 'finite' : 'plain' };
  if (isFinite || spec.selfHeating)
    throw new InputError(
      `an adiabatic test does not go with ${isFinite ? 'finite strain' : 'selfHeating'}`,
      {
        path: ['thermal'],
        remedy: 'Remove this key; selfHeating alone estimates the warming without feeding it back',
      },
    );
  return { type: 'adiabatic' };
}

async function run(spec: z.output<typeof schema>, context: AnalysisContext): Promise<Tested> {
  const form = await formFor(spec, context);
  const axes = form.type === 'finite' ? new FiniteAxes(spec) : new TestAxes(spec);
  const program = await programOf({ path: spec.path }, axes, context);
  const material = await blaming(['material'], () =>
    context.materials.material(formOf(spec.material, form)),
  );
  const system = new PointSystem(material, axes.basis);
  const { point } = system;
  const { increments } = program;
  const recorder = new Recorder(material, point, spec, {
    frame: axes.frame,
    temperature: spec.temperature,
    increments,
    warn: context.warn,
  });
  const range = new RangeWatch(context);
  const hooks = recordingHooks(
    {
      increments,
      fields: spec.fields,
      advance: (step) => recorder.advance(step),
      record: (step) => {
        recorder.record(step);
        range.note(spec.material, material.kinematics, step.time, point);
      },
      soFar: () => recorder.result(),
      fieldsAt: (step) => material.microstructure?.localFields?.(step, point, 0),
    },
    context,
  );

  const stepper = new Stepper(system, hooks, spec);
  let failure: Failure | undefined;
  for (const segment of program.segments(new MixedControl(axes, stepper.unknowns, system.force))) {
    failure = await stepper.follow(segment);
    if (failure) break;
  }
  range.report();
  return {
    ...recorder.result(),
    solver: stepper.statistics,
    model: material.microstructure?.description,
    stopped:
      failure &&
      failure.message + (form.type === 'finite' ? explainCollapse(stepper.unknowns) : ''),
  };
}

function summary(result: Tested): Record<string, Table> {
  const { columns, rows } = energyTable(result);
  const energy = { 'Energy per volume': { columns, rows: rows.slice(-1) } };
  return { History: shortTable(result), ...(result.energy && energy) };
}

export const testAnalysis: AnalysisType<typeof schema, Tested> = {
  type: 'test',
  schema,
  run,
  tables: tablesOf,
  summary,
};
