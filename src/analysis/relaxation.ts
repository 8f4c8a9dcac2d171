/**
 * The relaxation tensor C(t) of a viscoelastic material, from six strains that are applied at once
 * and held. Its storage and loss moduli are those of a Prony series that is fitted to C(t), and
 * such a series is the composite's own viscoelastic law (Hamana and Terada).
 */

import * as z from 'zod';
import { blaming, InputError } from '../base/errors';
import { keys, positive } from '../base/schema';
import { rounded } from '../base/wording';
import type { Table } from '../io/csv';
import { initialStep, type Material } from '../material/material';
import { allocatePoints } from '../material/points';
import { addScaled, scale, toRows, transposed } from '../math/dense';
import { combination } from '../math/least-squares';
import { fitProny, fitSemidefiniteProny } from '../math/prony-fit';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import { temperatureSchema, thinned } from './history';
import { saveMaterial } from './inner';

const schema = keys({
  type: z.literal('relaxation'),
  material: z.string(),
  times: z.array(z.number().positive()).default([]).describe('At which to report C(t)'),
  frequencies: z.array(z.number().positive()).default([]).describe('In cycles for a unit of time'),
  temperature: temperatureSchema,
  strain: positive('The size of the strain steps').default(1e-6),
  stepsPerDecade: z.int().min(4).max(1000).default(20).describe('Steps in each tenfold of time'),
  fit: keys({
    name: z.string().default('prony').describe('Under which the material is saved'),
    termsPerDecade: z
      .number()
      .min(0.2)
      .max(20)
      .default(10)
      .describe('Relaxation times in each tenfold of time'),
  })
    .optional()
    .describe('Asks for a viscoelastic material with this relaxation'),
});

type Spec = z.output<typeof schema>;

export interface Relaxed extends Findings {
  /** A 6×6 matrix for time 0 and for each of the times. */
  relaxation: { time: number[]; stiffness: number[][][] };
  dynamic: { frequency: number[]; storage: number[][][]; loss: number[][][] };
  /** A description for a job's `materials`, and its largest gap in any Cij over √(Cii Cjj). */
  fit?: { material: object; error: number };
}

/** From 0, and from well below the shortest time or period to well past the longest period. */
function timeGrid({ times, frequencies, stepsPerDecade }: Spec): number[] {
  const periods = frequencies.map((frequency) => 1 / (2 * Math.PI * frequency));
  const first = Math.min(...times.map((t) => t / 100), ...periods.map((t) => t / 100));
  const last = Math.max(...times, ...periods.map((t) => t * 100));
  const count = Math.ceil(stepsPerDecade * (Math.log10(last) - Math.log10(first)));
  const grid = Array.from({ length: count }, (_, i) => first * 10 ** (i / stepsPerDecade));
  return [...new Set([0, ...grid, ...times, last])].sort((a, b) => a - b);
}

const noSweep: Relaxed['dynamic'] = { frequency: [], storage: [], loss: [] };

function matricesAt(
  time: number[],
  grid: readonly number[],
  moduli: readonly Float64Array[],
): Relaxed['relaxation'] {
  return { time, stiffness: time.map((t) => toRows(moduli[grid.indexOf(t)], 6)) };
}

/** C at the times of the grid, as far as the material converges. */
async function relax(
  material: Material,
  grid: readonly number[],
  { strain, temperature }: Spec,
  context: AnalysisContext,
): Promise<Float64Array[]> {
  const points = allocatePoints(material, 6);
  for (let k = 0; k < 6; k++) points.strain[7 * k] = strain;
  const moduli: Float64Array[] = [];
  for (const [i, time] of grid.entries()) {
    const step = { ...initialStep, temperature, time, dt: i > 0 ? time - grid[i - 1] : 0 };
    if (material.update(step, points) !== 'converged') break;
    points.committed.set(points.trial);
    moduli.push(scale(transposed(points.stress, 6), 1 / strain));
    context.progress(
      {
        stage: `step ${i + 1} of ${grid.length}`,
        fraction: (i + 1) / grid.length,
        time,
      },
      () => ({ relaxation: matricesAt(grid.slice(0, i + 1), grid, moduli), dynamic: noSweep }),
    );
    await context.breathe();
  }
  return moduli;
}

/** Storage and loss moduli at each frequency. */
function dynamicModuli(
  grid: readonly number[],
  moduli: Float64Array[],
  spec: Spec,
): number[][][][] {
  const terms = fitProny(grid, moduli, Math.min(5, spec.stepsPerDecade / 2));
  return spec.frequencies.map((frequency) => {
    const [storage, loss] = [new Float64Array(36), new Float64Array(36)];
    for (const { tau, coefficients } of terms) {
      const x = 1 / (2 * Math.PI * frequency * tau);
      addScaled(storage, coefficients, 1 / (1 + x * x), storage);
      addScaled(loss, coefficients, x / (1 + x * x), loss);
    }
    return [toRows(storage, 6), toRows(loss, 6)];
  });
}

async function fitted(
  grid: readonly number[],
  moduli: Float64Array[],
  { name, termsPerDecade }: NonNullable<Spec['fit']>,
  context: AnalysisContext,
): Promise<Relaxed['fit']> {
  const terms = fitSemidefiniteProny(grid, moduli, termsPerDecade);
  const matrices = terms.map(({ coefficients }) => coefficients);
  const at = (t: number): Float64Array =>
    combination(
      matrices,
      terms.map(({ tau }) => Math.exp(-t / tau)),
    );
  const gaps = moduli.map((C, k) => {
    // A fluid's modulus goes to zero, and with it the meaning of a relative gap.
    const size = (i: number): number => Math.sqrt(Math.max(C[7 * i], 1e-3 * moduli[0][7 * i]));
    const ours = at(grid[k]);
    return Math.max(
      ...C.map((value, ij) => Math.abs(ours[ij] - value) / size(Math.floor(ij / 6)) / size(ij % 6)),
    );
  });
  const error = Math.max(...gaps);
  if (error > 0.02)
    context.warn(
      `The fitted series misses the relaxation by up to ${rounded(100 * error, 2)} %. Give more terms per decade, and check that the material is linear viscoelastic.`,
    );
  const stiffness = toRows(at(0), 6);
  const prony = terms
    .slice(1)
    .map(({ tau, coefficients }) => ({ tau, stiffness: toRows(coefficients, 6) }));
  const material =
    prony.length > 0 ? { type: 'viscoelastic', stiffness, prony } : { type: 'elastic', stiffness };
  await saveMaterial(name, { material, range: { time: grid[grid.length - 1] } }, context);
  return { material, error };
}

async function run(spec: Spec, context: AnalysisContext): Promise<Relaxed> {
  if (spec.times.length + spec.frequencies.length === 0)
    throw new InputError('there is nothing to report', {
      remedy: 'Give times, frequencies or both',
    });
  const material = await blaming(['material'], () => context.materials.material(spec.material));
  const grid = timeGrid(spec);
  const moduli = await relax(material, grid, spec, context);
  const isComplete = moduli.length === grid.length;
  const time = grid.slice(0, moduli.length).filter((t) => t === 0 || spec.times.includes(t));
  const frequency = isComplete ? spec.frequencies : [];
  const complex = frequency.length > 0 ? dynamicModuli(grid, moduli, spec) : [];
  return {
    relaxation: matricesAt(time, grid, moduli),
    dynamic: { frequency, storage: complex.map((c) => c[0]), loss: complex.map((c) => c[1]) },
    fit: isComplete && spec.fit ? await fitted(grid, moduli, spec.fit, context) : undefined,
    stopped: isComplete
      ? undefined
      : `The solver gave up at time ${rounded(grid[moduli.length], 6)}. Try a smaller strain, or more steps per decade.`,
  };
}

const upperTriangle = Array.from({ length: 36 }, (_, at) => [Math.floor(at / 6), at % 6]).filter(
  ([i, j]) => i <= j,
);
const diagonal = upperTriangle.filter(([i, j]) => i === j);

function tableOf(name: string, at: number[], matrices: number[][][], entries: number[][]): Table {
  return {
    columns: [name, ...entries.map(([i, j]) => `C${i + 1}${j + 1}`)],
    rows: at.map((x, k) => [x, ...entries.map(([i, j]) => matrices[k][i][j])]),
  };
}

function tablesOf({ relaxation, dynamic }: Relaxed, entries: number[][]): [string, Table][] {
  const all: [string, Table][] = [
    ['relaxation', tableOf('time', relaxation.time, relaxation.stiffness, entries)],
    ['storage', tableOf('frequency', dynamic.frequency, dynamic.storage, entries)],
    ['loss', tableOf('frequency', dynamic.frequency, dynamic.loss, entries)],
  ];
  return all.filter(([, { rows }]) => rows.length > 0);
}

export const relaxationAnalysis: AnalysisType<typeof schema, Relaxed> = {
  type: 'relaxation',
  schema,
  run,
  tables: (result) =>
    Object.fromEntries(
      tablesOf(result, upperTriangle).map(([name, table]) => [`${name}.csv`, table]),
    ),
  summary: (result) =>
    Object.fromEntries(
      tablesOf(result, diagonal).map(([name, { columns, rows }]) => [
        `Moduli: ${name}`,
        { columns, rows: thinned(rows) },
      ]),
    ),
};
