/** One path or one part with several materials: their curves, errors and costs. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys } from '../../base/schema';
import { isTrained } from '../../homogenization/reduced/trained';
import type { Table } from '../../io/csv';
import { needsFiniteStrain } from '../../material/forms';
import { peakOf } from '../../math/lists';
import type { AnalysisContext, AnalysisType, Findings, Progress } from '../definition';
import { identify } from '../identify/identify';
import { type Fitted, saveMaterial, withFitted, withoutCurves } from '../inner';
import { fitsSchema, type FitSummary, fitSummaryOf } from './fits';
import { type Outcome, runnerOf } from './runs';

const schema = keys({
  type: z.literal('compare'),
  reference: z.string().describe('The material that the others are measured against'),
  candidates: z.array(z.string()).min(1).describe('The materials that take its place in turn'),
  fit: fitsSchema,
  test: z.looseObject({}).optional().describe('The keys of a virtual test, without its material'),
  structure: z
    .looseObject({})
    .optional()
    .describe('The keys of a structure that holds the reference'),
}).superRefine(({ test, structure }, context) => {
  if (!test === !structure) context.addIssue('give either test or structure');
  if (test && 'material' in test)
    context.addIssue('the test takes no material; name it as the reference');
});

type Spec = z.output<typeof schema>;

export interface ComparedRun extends Outcome {
  material: string;
  /** The largest gap to the reference over its peak: of stresses or reactions, and of strains or displacements. */
  error?: number;
  motionError?: number;
  /** Wall times in seconds: to build, train or fit the material, and to run it. */
  preparation: number;
  seconds: number;
}

export interface Compared extends Findings {
  /** The reference comes first. */
  runs: ComparedRun[];
  fits: Record<string, FitSummary>;
}

async function timed<Result>(work: () => Promise<Result>): Promise<[Result, number]> {
  const start = performance.now();
  return [await work(), (performance.now() - start) / 1000];
}

/** Over the increments that both reached. */
function errorOf(run: Outcome, reference: Outcome, names: readonly string[]): number | undefined {
  const rows = reference.time.slice(0, run.time.length);
  const largest = (valueOf: (name: string, row: number) => number): number =>
    peakOf(rows.map((_, row) => Math.hypot(...names.map((name) => valueOf(name, row)))));
  const peak = largest((name, row) => reference.curves[name][row]);
  return peak > 0
    ? largest((name, row) => run.curves[name][row] - reference.curves[name][row]) / peak
    : undefined;
}

function errorsOf(run: Outcome, reference: Outcome): Pick<ComparedRun, 'error' | 'motionError'> {
  const among = (names: RegExp): number | undefined =>
    errorOf(
      run,
      reference,
      Object.keys(run.curves).filter((name) => names.test(name)),
    );
  return { error: among(/^s\d\d$| f[xyz]$/), motionError: among(/^[eg]\d\d$| u[xyz]$/) };
}

/** Builds and trains the materials. Returns the time that each took. */
async function prepare(
  { reference, candidates, fit }: Spec,
  context: AnalysisContext,
): Promise<Map<string, number>> {
  fit.forEach(({ material }, i) => {
    if (
      !candidates.includes(material) ||
      fit.slice(0, i).some((other) => other.material === material)
    )
      throw new InputError(`"${material}" is no candidate, or is fitted twice`, {
        path: ['fit', i, 'material'],
        remedy: 'Fit each candidate at most once',
      });
  });
  const times = new Map<string, number>();
  for (const name of new Set([reference, ...candidates])) {
    context.progress({ stage: `preparing ${name}`, fraction: 0 });
    const path = name === reference ? ['reference'] : ['candidates', candidates.indexOf(name)];
    const [material, seconds] = await timed(() =>
      blaming(path, () => context.materials.solidOrPlate(name)),
    );
    if (isTrained(material)) await saveMaterial(name, { material: material.description }, context);
    times.set(name, seconds);
  }
  return times;
}

async function run(spec: Spec, context: AnalysisContext): Promise<Compared> {
  const kind = spec.test ? 'test' : 'structure';
  const runWith = await blaming([kind], () => runnerOf(spec));
  const preparations = await prepare(spec, context);

  // One hyperelastic material takes all parts to finite strain.
  const built = [...preparations.keys()].map((name) => context.materials.solidOrPlate(name));
  const finiteStrain = (await Promise.all(built)).some(needsFiniteStrain) || undefined;

  // Each fit starts from the job's own materials, and changes them for its own run alone.
  const fitted = new Map<string, Fitted[]>();
  const fits: Compared['fits'] = {};
  for (const [i, fit] of spec.fit.entries()) {
    const [found, seconds] = await timed(() =>
      blaming(['fit', i], () => identify(fit, withoutCurves(context))),
    );
    if (found.stopped) return { runs: [], fits, stopped: found.stopped };
    fits[fit.material] = fitSummaryOf(found);
    fitted.set(fit.material, [found]);
    preparations.set(fit.material, seconds);
  }

  const runs: ComparedRun[] = [];
  for (const [material, preparation] of preparations) {
    const progress = (at: Progress, soFar?: () => Outcome): void =>
      context.progress(
        {
          ...at,
          stage: `${material}, ${at.stage}`,
          fraction: (runs.length + at.fraction) / preparations.size,
        },
        soFar &&
          ((): object => ({ runs: [...runs, { material, preparation, seconds: 0, ...soFar() }] })),
      );
    context.progress({ stage: `running ${material}`, fraction: runs.length / preparations.size });
    const own = fitted.get(material) ?? [];
    const [outcome, seconds] = await withFitted(own, context, async (inner) => {
      await inner.materials.solidOrPlate(material);
      return timed(() =>
        blaming([kind], () => runWith(material, inner, { finiteStrain, progress })),
      );
    });
    runs.push({
      material,
      ...errorsOf(outcome, runs[0] ?? outcome),
      preparation,
      seconds,
      ...outcome,
    });
  }
  const cut = runs.flatMap(({ material, stopped }) => (stopped ? [`${material}: ${stopped}`] : []));
  return { runs, fits, stopped: cut.length > 0 ? cut.join(' ') : undefined };
}

function comparisonTable({ runs }: Compared): Table {
  const percent = (error?: number): number | string => (error === undefined ? '' : 100 * error);
  return {
    columns: [
      'material',
      'error (%)',
      'of motion (%)',
      'preparation (s)',
      'run (s)',
      'speed-up',
      'note',
    ],
    rows: runs.map((own) => [
      own.material,
      percent(own.error),
      percent(own.motionError),
      own.preparation,
      own.seconds,
      runs[0].seconds / own.seconds,
      own.stopped ? 'gave up' : '',
    ]),
  };
}

function curvesTable({ runs }: Compared): Table {
  const series = runs.flatMap(({ material, curves }) =>
    Object.entries(curves).map(([name, values]) => ({ name: `${material} ${name}`, values })),
  );
  const time = runs.reduce<readonly number[]>(
    (longest, own) => (own.time.length > longest.length ? own.time : longest),
    [],
  );
  return {
    columns: ['time', ...series.map(({ name }) => name)],
    rows: time.map((t, i) => [t, ...series.map(({ values }) => values[i] ?? '')]),
  };
}

export const compareAnalysis: AnalysisType<typeof schema, Compared> = {
  type: 'compare',
  schema,
  run,
  tables: (result) => ({
    'comparison.csv': comparisonTable(result),
    'curves.csv': curvesTable(result),
  }),
  summary: (result) => ({ Comparison: comparisonTable(result) }),
};
