/** Runs a part with a cheap material, and replays the history of one of its points on the full cell. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, parse, triple } from '../../base/schema';
import type { Table } from '../../io/csv';
import { gapBetween, lengthOf } from '../../math/lists';
import { equivalentStrain, strainNames, stressNames } from '../../math/voigt';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema } from '../history';
import { peakOf } from '../identify/experiment';
import { runInner } from '../inner';
import type { LocalizedPoint } from '../structure/localize';
import { structureAnalysis } from '../structure/structure';
import { testAnalysis } from '../test/test';

const schema = keys({
  type: z.literal('localize'),
  structure: z.looseObject({}).describe('The keys of a structure analysis of a solid part'),
  cell: z.string().describe('The material on which the history is replayed'),
  material: z
    .string()
    .optional()
    .describe('The one that stands for the cell, if the part has several'),
  at: z
    .union([z.literal('worst'), z.int(), triple()], {
      error: 'must be worst, an element or a point [x, y, z]',
    })
    .default('worst'),
  fields: fieldsSchema.default('last'),
});

type Spec = z.output<typeof schema>;

export interface Replayed extends Findings, Pick<LocalizedPoint, 'element' | 'point' | 'position'> {
  /** In the material's axes. `stress` is that of the cell, and `partStress` that of the cheap material. */
  history: { time: number[]; strain: number[][]; stress: number[][]; partStress: number[][] };
  /** The largest gap between the two stresses, over the cell's largest. */
  gap: number;
}

/** The worst point is the one that reaches the largest equivalent strain. */
async function pointOf(
  spec: Spec,
  context: AnalysisContext,
): Promise<{ point: LocalizedPoint; stopped?: string }> {
  const part = await blaming(['structure'], () =>
    parse(structureAnalysis.schema, { ...spec.structure, type: 'structure' }),
  );
  if (
    [part, ...part.steps].some((own) =>
      Object.entries(own).some(([key, value]) => /^temperature/.test(key) && value !== undefined),
    )
  )
    throw new InputError('the replay is at room temperature, so the part cannot have another', {
      path: ['structure'],
      remedy: 'Run it as a structure, with its key "localize"',
    });
  const materials = [...new Set(part.sections.map(({ material }) => material))];
  const material = spec.material ?? (materials.length === 1 ? materials[0] : '');
  if (!materials.includes(material))
    throw new InputError('it must say which material of the part stands for the cell', {
      path: ['material'],
      remedy: `Name one of ${materials.join(', ')}`,
    });
  const sets = part.sections
    .filter((section) => section.material === material)
    .map(({ set }) => String(set));

  const request = { ...spec.structure, localize: spec.at === 'worst' ? 'all' : [spec.at] };
  const { localized = [], stopped } = await blaming(['structure'], () =>
    runInner(structureAnalysis, request, context),
  );
  const own = localized.filter(
    (point): point is LocalizedPoint => 'section' in point && sets.includes(String(point.section)),
  );
  if (own.length === 0)
    throw new InputError(`there is no solid point of "${material}" here`, {
      path: ['at'],
      remedy: 'Choose another place. A shell has its own key, "localize"',
    });
  const severities = own.map(({ history }) =>
    peakOf(history.strain.map((row) => equivalentStrain(Float64Array.from(row)))),
  );
  return { point: own[severities.indexOf(peakOf(severities))], stopped };
}

async function run(spec: Spec, context: AnalysisContext): Promise<Replayed> {
  await blaming(['cell'], () => context.materials.material(spec.cell));
  context.progress({ stage: 'running the part', fraction: 0 });
  const { point: found, stopped } = await pointOf(spec, context);
  const { element, point, position, history: part } = found;
  const columns = strainNames.map((name, i) => [name, part.strain.map((row) => row[i])] as const);
  const path = [{ table: { time: part.time, ...Object.fromEntries(columns) } }];
  const test = { type: 'test', material: spec.cell, path, fields: spec.fields, energy: false };
  const replay =
    part.time.length > 0
      ? await testAnalysis.run(parse(testAnalysis.schema, test), context)
      : undefined;
  const history = replay?.history ?? { time: [], strain: [], stress: [] };
  const partStress = [stressNames.map(() => 0), ...part.stress].slice(0, history.time.length);
  const gaps = history.stress.map((row, i) => gapBetween(row, partStress[i]));
  const gap = peakOf(gaps) / (peakOf(history.stress.map(lengthOf)) || 1);
  return {
    element,
    point,
    position,
    history: { ...history, partStress },
    gap,
    stopped: stopped ?? replay?.stopped,
  };
}

function historyTable({ history: { time, strain, stress, partStress } }: Replayed): Table {
  return {
    columns: [
      'time',
      ...strainNames,
      ...['cell', 'part'].flatMap((of) => stressNames.map((name) => `${of} ${name}`)),
    ],
    rows: time.map((t, i) => [t, ...strain[i], ...stress[i], ...partStress[i]]),
  };
}

export const localizeAnalysis: AnalysisType<typeof schema, Replayed> = {
  type: 'localize',
  schema,
  run,
  tables: (result) => ({ 'history.csv': historyTable(result) }),
  summary: ({ element, point, position, gap }) => ({
    'Replayed point': {
      columns: ['element', 'point', 'x', 'y', 'z', 'gap in stress (%)'],
      rows: [[element, point, ...position, 100 * gap]],
    },
  }),
};
