/** A virtual test: one macroscopic point of any material under mixed stress and strain control. */

import * as z from 'zod';
import { blaming } from '../../base/errors';
import { keys } from '../../base/schema';
import { PointSystem } from '../../fe/point-system';
import { type Failure, type SolverStatistics, Stepper } from '../../fe/stepper';
import type { Table } from '../../io/csv';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema, recordingHooks, temperatureSchema } from '../history';
import { axesKeys, TestAxes } from './axes';
import { segmentSchema } from './path';
import { MixedControl, programOf } from './program';
import { Recorder, type Records, reportKeys } from './recorder';
import { energyTable, shortTable, tablesOf } from './tables';

const schema = keys({
  type: z.literal('test'),
  material: z.string(),
  path: z.array(segmentSchema).min(1).describe('Segments, each naming the values at its end'),
  ...axesKeys,
  temperature: temperatureSchema,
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

async function run(spec: z.output<typeof schema>, context: AnalysisContext): Promise<Tested> {
  const axes = new TestAxes(spec);
  const program = await programOf({ path: spec.path }, axes, context);
  const material = await blaming(['material'], () => context.materials.material(spec.material));
  const system = new PointSystem(material, axes.basis);
  const { point } = system;
  const { increments } = program;
  const recorder = new Recorder(material, point, spec, {
    frame: axes.frame,
    increments,
    warn: context.warn,
  });
  const hooks = recordingHooks(
    {
      increments,
      fields: spec.fields,
      advance: (step) => recorder.advance(step),
      record: (step) => recorder.record(step),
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
  return {
    ...recorder.result(),
    solver: stepper.statistics,
    model: material.microstructure?.description,
    stopped: failure?.message,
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
