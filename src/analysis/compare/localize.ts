/** Runs a part with a cheap material, and replays the history of one of its points on the full cell. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, parse, triple } from '../../base/schema';
import type { Table } from '../../io/csv';
import { finiteStrain } from '../../material/finite/kinematics';
import { measuresOf, smallStrain } from '../../material/kinematics';
import { toRows } from '../../math/dense';
import { gapBetween, lengthOf, peakOf } from '../../math/lists';
import { equivalentStrain, strainNames, stressNames } from '../../math/voigt';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { fieldsSchema } from '../history';
import { identify } from '../identify/identify';
import { type Fitted, withFitted, withoutCurves } from '../inner';
import { partOf, pointsOf, segmentOf } from '../part-points';
import type { LocalizedPoint } from '../structure/localize';
import type { Records } from '../test/recorder';
import { testAnalysis } from '../test/test';
import { fitsSchema, type FitSummary, fitSummaryOf } from './fits';

const schema = keys({
  type: z.literal('localize'),
  structure: z.looseObject({}).describe('The keys of a structure analysis of a solid part'),
  cell: z.string().describe('The material on which the history is replayed'),
  material: z
    .string()
    .optional()
    .describe('The one that stands for the cell, if the part has several'),
  fit: fitsSchema,
  at: z
    .union([z.literal('worst'), z.int(), triple()], {
      error: 'must be worst, an element or a point [x, y, z]',
    })
    .default('worst')
    .describe('The worst point, an element, or a position'),
  fields: fieldsSchema.default('last'),
});

export interface Replayed extends Findings, Pick<LocalizedPoint, 'element' | 'point' | 'position'> {
  /** The cell's, in the material's axes; and as `partStress` the stress of the cheap material. */
  history: Records['history'] & { partStress: number[][] };
  /** The largest gap between the two stresses, over the cell's largest. */
  gap: number;
  fits: Record<string, FitSummary>;
}

/** With six components: at finite strain, ln V and Cauchy's stress. */
function strainAndStress({ history }: LocalizedPoint): number[][][] {
  const kinematics = history.strain[0]?.length === finiteStrain.size ? finiteStrain : smallStrain;
  const [strain, stress] = [history.strain, history.stress].map((rows) =>
    Float64Array.from(rows.flat()),
  );
  return measuresOf(kinematics, strain, stress)
    .slice(0, 2)
    .map(({ values }) => toRows(values, 6));
}

/** The one that reaches the largest equivalent strain. */
function worstOf(points: readonly LocalizedPoint[]): LocalizedPoint {
  const severities = points.map((point) =>
    peakOf(strainAndStress(point)[0].map((row) => equivalentStrain(Float64Array.from(row)))),
  );
  return points[severities.indexOf(peakOf(severities))];
}

async function run(spec: z.output<typeof schema>, context: AnalysisContext): Promise<Replayed> {
  const part = await partOf(spec.structure);
  await blaming(['cell'], () => context.materials.material(spec.cell));
  const wanted = spec.at === 'worst' ? 'all' : [spec.at];
  const fits: Replayed['fits'] = {};
  const all: Fitted[] = [];
  for (const [i, fit] of spec.fit.entries()) {
    const found = await blaming(['fit', i], () => identify(fit, withoutCurves(context)));
    if (found.stopped) throw new InputError(found.stopped.replace(/\.$/, ''), { path: ['fit', i] });
    fits[fit.material] = fitSummaryOf(found);
    all.push(found);
  }
  const { points, stopped } = await withFitted(all, context, (fitted) =>
    pointsOf(part, spec.material, wanted, fitted),
  );
  const worst = worstOf(points);
  const test = {
    type: 'test',
    material: spec.cell,
    path: [segmentOf(worst)],
    temperature: part.temperature,
    fields: spec.fields,
    energy: false,
  };
  const stresses = [stressNames.map(() => 0), ...strainAndStress(worst)[1]];
  const withPart = ({ history }: Records): Pick<Replayed, 'history'> => ({
    history: { ...history, partStress: stresses.slice(0, history.time.length) },
  });
  const progress: AnalysisContext['progress'] = (own, soFar) =>
    context.progress(own, soFar && ((): object => withPart(soFar() as Records)));
  const replay =
    worst.history.time.length > 0
      ? await testAnalysis.run(parse(testAnalysis.schema, test), { ...context, progress })
      : undefined;
  const { history } = withPart(replay ?? { history: { time: [], strain: [], stress: [] } });
  const gaps = history.stress.map((row, i) => gapBetween(row, history.partStress[i]));
  const { element, point, position } = worst;
  return {
    element,
    point,
    position,
    history,
    gap: peakOf(gaps) / (peakOf(history.stress.map(lengthOf)) || 1),
    fits,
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
