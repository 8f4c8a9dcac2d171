/** Trains a reduced model, and saves it. */

import * as z from 'zod';
import { blaming, InputError } from '../base/errors';
import { keys } from '../base/schema';
import { isTrained } from '../homogenization/reduced/trained';
import type { Table } from '../io/csv';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import { saveMaterial } from './inner';

const schema = keys({ type: z.literal('train'), material: z.string() });

export interface Trained extends Findings {
  /** Its size, and its error on paths that it was not trained on. */
  training: Readonly<Record<string, unknown>>;
  /** A description that gives the same material without training. */
  material: object;
}

async function run(
  { material: name }: z.output<typeof schema>,
  context: AnalysisContext,
): Promise<Trained> {
  context.progress({ stage: `training ${name}`, fraction: 0 });
  const material = await blaming(['material'], () => context.materials.material(name));
  if (!isTrained(material))
    throw new InputError(`"${name}" has nothing to train`, {
      path: ['material'],
      remedy: 'Name a material of type rbf, or the ntfa of a cell with a plastic phase',
    });
  await saveMaterial(name, { material: material.description }, context);
  return { training: material.report, material: material.description };
}

function tableOf({ training }: Trained): Table {
  const rows = Object.entries(training).flatMap(([key, value]) =>
    value === undefined
      ? []
      : [[key, typeof value === 'number' ? value : JSON.stringify(value).replaceAll('"', '')]],
  );
  return { columns: ['quantity', 'value'], rows };
}

export const trainAnalysis: AnalysisType<typeof schema, Trained> = {
  type: 'train',
  schema,
  run,
  tables: (result) => ({ 'training.csv': tableOf(result) }),
  summary: (result) => ({ Training: tableOf(result) }),
};
