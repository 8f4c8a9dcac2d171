/** The standard load patterns on any material. */

import * as z from 'zod';
import { blaming } from '../../base/errors';
import { keys } from '../../base/schema';
import type { Table } from '../../io/csv';
import { lengthOf } from '../../math/lists';
import { stressNames } from '../../math/voigt';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { tablesOf } from '../test/tables';
import { campaignKeys } from './patterns';
import { type PatternRecord, runCampaign } from './runs';

const schema = keys({ type: z.literal('campaign'), material: z.string(), ...campaignKeys });

export interface Campaigned extends Findings {
  tests: PatternRecord[];
}

async function run(spec: z.output<typeof schema>, context: AnalysisContext): Promise<Campaigned> {
  await blaming(['material'], () => context.materials.material(spec.material));
  const tests = await runCampaign(spec.material, spec, context);
  const cut = tests.filter(({ complete }) => !complete).map(({ name }) => name);
  return {
    tests,
    stopped:
      cut.length > 0 ? `The solver gave up in ${cut.join(', ')}. Try a smaller peak.` : undefined,
  };
}

function peaksTable({ tests }: Campaigned): Table {
  const rows = tests.map(({ name, history: { strain, stress } }) => {
    const peak = strain.reduce(
      (best, row, i) => (lengthOf(row) > lengthOf(strain[best]) ? i : best),
      0,
    );
    return [name, ...stress[peak]];
  });
  return { columns: ['pattern', ...stressNames], rows };
}

export const campaignAnalysis: AnalysisType<typeof schema, Campaigned> = {
  type: 'campaign',
  schema,
  run,
  tables: ({ tests }) =>
    Object.fromEntries(
      tests.map((test) => [`${test.name.replaceAll(' ', '-')}.csv`, tablesOf(test)['history.csv']]),
    ),
  summary: (result) => ({ 'Stress at the peak strain': peaksTable(result) }),
};
