/** A virtual test: one macroscopic point of any material under mixed stress and strain control. */

import * as z from 'zod';
import { blaming } from '../../base/errors';
import { keys } from '../../base/schema';
import { PointSystem } from '../../fe/point-system';
import { type Failure, type SolverStatistics, Stepper } from '../../fe/stepper';
import type { Table } from '../../io/csv';
import { strainNames, stressNames } from '../../math/voigt';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema, recordingHooks, thinned, totalIncrements } from '../history';
import { MixedControl, segmentSchema } from './path';

const schema = keys({
  type: z.literal('test'),
  material: z.string(),
  path: z.array(segmentSchema).min(1).describe('Segments, each naming the values at its end'),
  fields: fieldsSchema.default('last'),
});

export interface Tested extends Findings {
  /** One row for time 0, and one for each increment. */
  history: { time: number[]; strain: number[][]; stress: number[][] };
  solver: SolverStatistics;
  /** How a composite was modelled. */
  model?: Record<string, unknown>;
}

async function run(spec: z.output<typeof schema>, context: AnalysisContext): Promise<Tested> {
  const material = await blaming(['material'], () => context.materials.material(spec.material));
  const system = new PointSystem(material);
  const { point } = system;
  const history = { time: [0], strain: [[...point.strain]], stress: [[...point.stress]] };
  const hooks = recordingHooks(
    {
      increments: totalIncrements(spec.path),
      fields: spec.fields,
      record: ({ time }) => {
        history.time.push(time);
        history.strain.push([...point.strain]);
        history.stress.push([...point.stress]);
      },
      fieldsAt: (step) => material.microstructure?.localFields?.(step, point, 0),
    },
    context,
  );

  const stepper = new Stepper(system, hooks);
  const control = new MixedControl();
  let failure: Failure | undefined;
  for (const segment of spec.path)
    failure ??= await stepper.follow(control.next(segment, point.strain, point.stress));
  return {
    history,
    solver: stepper.statistics,
    model: material.microstructure?.description,
    stopped: failure?.message,
  };
}

function historyTable({ history }: Tested): Table {
  return {
    columns: ['time', ...strainNames, ...stressNames],
    rows: history.time.map((time, i) => [time, ...history.strain[i], ...history.stress[i]]),
  };
}

/** The history without the components that stay small beside the largest of their kind. */
function shortTable(result: Tested): Table {
  const { columns, rows } = historyTable(result);
  const visible = (values: readonly number[][]): boolean[] => {
    const peaks = values[0].map((_, i) =>
      values.reduce((peak, row) => Math.max(peak, Math.abs(row[i])), 0),
    );
    return peaks.map((peak) => peak > 0.01 * Math.max(...peaks));
  };
  const kept = [true, ...visible(result.history.strain), ...visible(result.history.stress)];
  return {
    columns: columns.filter((_, i) => kept[i]),
    rows: thinned(rows).map((row) => row.filter((_, i) => kept[i])),
  };
}

export const testAnalysis: AnalysisType<typeof schema, Tested> = {
  type: 'test',
  schema,
  run,
  tables: (result) => ({ 'history.csv': historyTable(result) }),
  summary: (result) => ({ History: shortTable(result) }),
};
