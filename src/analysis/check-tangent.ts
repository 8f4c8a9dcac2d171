/** For authors of laws: is the tangent the derivative of the stress? */

import * as z from 'zod';
import { blaming, InputError } from '../base/errors';
import { keys, positive } from '../base/schema';
import { rounded } from '../base/wording';
import { formOf } from '../catalogue/library';
import type { Table } from '../io/csv';
import { gradientNames } from '../material/finite/kinematics';
import { compareTangent } from '../material/tangent-check';
import { toRows } from '../math/dense';
import { strainNames } from '../math/voigt';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import { temperatureSchema } from './history';

const schema = keys({
  type: z.literal('check-tangent'),
  material: z.string(),
  strains: z
    .array(
      z
        .array(z.number())
        .refine(
          ({ length }) => length === 6 || length === 9,
          'must have six strains, or the nine entries of F',
        ),
    )
    .min(1)
    .describe('The strain, or F by rows, at the end of each step; the last step is checked'),
  dt: positive('The length of a step').default(1),
  temperature: temperatureSchema,
  perturbation: positive('The change of strain in the differences').default(1e-7),
});

export interface CheckedTangent extends Findings {
  tangent: number[][];
  differences: number[][];
  /** The largest gap between the two, relative to the largest entry. Absent if a step failed. */
  error?: number;
}

async function run(
  spec: z.output<typeof schema>,
  context: AnalysisContext,
): Promise<CheckedTangent> {
  const size = spec.strains[0].length;
  const odd = spec.strains.findIndex(({ length }) => length !== size);
  if (odd >= 0)
    throw new InputError(`must have ${size} entries, as the first has`, { path: ['strains', odd] });
  const name = formOf(spec.material, { type: size === 9 ? 'finite' : 'plain' });
  const material = await blaming(['material'], () => context.materials.material(name));
  const strains = spec.strains.map((row) =>
    row.map((x, i) => (size === 9 && i % 4 === 0 ? x - 1 : x)),
  );
  const found = compareTangent(material, strains, spec, spec.perturbation);
  const stopped = 'The material could not integrate one of the steps. Give smaller ones.';
  if (!found) return { tangent: [], differences: [], stopped };
  const { error } = found;
  if (!(error < 1e-5))
    context.warn(
      `The tangent is off by ${rounded(error, 2)}. It is wrong, unless the last step ends on a kink of the law.`,
    );
  return {
    tangent: toRows(found.tangent, size),
    differences: toRows(found.differences, size),
    error,
  };
}

const tableOf = (rows: number[][]): Table => ({
  columns: rows.length === 9 ? gradientNames : strainNames,
  rows,
});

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
    'Gap to central differences': { columns: ['relative'], rows: [[result.error ?? '']] },
  }),
};
