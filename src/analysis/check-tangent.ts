/** For authors of laws: is the tangent the derivative of the stress? */

import * as z from 'zod';
import { blaming } from '../base/errors';
import { keys, positive } from '../base/schema';
import { rounded } from '../base/wording';
import type { Table } from '../io/csv';
import { compareTangent } from '../material/tangent-check';
import { toRows } from '../math/dense';
import { strainNames } from '../math/voigt';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import { temperatureSchema } from './history';

const schema = keys({
  type: z.literal('check-tangent'),
  material: z.string(),
  strains: z
    .array(z.array(z.number()).length(6))
    .min(1)
    .describe('The strain at the end of each step; the last step is checked'),
  dt: positive('The length of a step').default(1),
  temperature: temperatureSchema,
  perturbation: positive('The change of strain in the differences').default(1e-7),
});

export interface CheckedTangent extends Findings {
  tangent: number[][];
  differences: number[][];
  /** The largest gap between the two, relative to the largest entry. */
  error: number;
}

async function run(
  spec: z.output<typeof schema>,
  context: AnalysisContext,
): Promise<CheckedTangent> {
  const material = await blaming(['material'], () => context.materials.material(spec.material));
  const found = compareTangent(material, spec.strains, spec, spec.perturbation);
  const stopped = 'The material could not integrate one of the steps. Give smaller ones.';
  if (!found) return { tangent: [], differences: [], error: NaN, stopped };
  const { error } = found;
  if (!(error < 1e-5))
    context.warn(
      `The tangent is off by ${rounded(error, 2)}. It is wrong, unless the last step ends on a kink of the law.`,
    );
  return { tangent: toRows(found.tangent, 6), differences: toRows(found.differences, 6), error };
}

const tableOf = (rows: number[][]): Table => ({ columns: strainNames, rows });

export const checkTangentAnalysis: AnalysisType<typeof schema, CheckedTangent> = {
  type: 'check-tangent',
  schema,
  run,
  tables: (result) => ({
    'tangent.csv': tableOf(result.tangent),
    'differences.csv': tableOf(result.differences),
  }),
  summary: (result) => ({
    Tangent: tableOf(result.tangent),
    'Gap to central differences': { columns: ['relative'], rows: [[result.error]] },
  }),
};
