/**
 * The relaxation tensor C(t) of a viscoelastic material, from six strains that are applied at once
 * and held. Its storage and loss moduli are those of a Prony series that is fitted to C(t).
 */

import * as z from 'zod';
import { blaming, InputError } from '../base/errors';
import { keys, positive } from '../base/schema';
import { rounded } from '../base/wording';
import type { Table } from '../io/csv';
import { initialStep, type Material } from '../material/material';
import { allocatePoints } from '../material/points';
import { addScaled, scale, toRows, transposed } from '../math/dense';
import { fitProny } from '../math/prony-fit';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import { temperatureSchema, thinned } from './history';

const schema = keys({
  type: z.literal('relaxation'),
  material: z.string(),
  times: z.array(z.number().positive()).default([]).describe('At which to report C(t)'),
  frequencies: z.array(z.number().positive()).default([]).describe('In cycles for a unit of time'),
  temperature: temperatureSchema,
  strain: positive('The size of the strain steps').default(1e-6),
  stepsPerDecade: z.int().min(4).max(1000).default(20).describe('Steps in each tenfold of time'),
});

type Spec = z.output<typeof schema>;

export interface Relaxed extends Findings {
  /** A 6×6 matrix for time 0 and for each of the times. */
  relaxation: { time: number[]; stiffness: number[][][] };
  dynamic: { frequency: number[]; storage: number[][][]; loss: number[][][] };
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
    context.progress({
      stage: `step ${i + 1} of ${grid.length}`,
      fraction: (i + 1) / grid.length,
      time,
    });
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
    relaxation: { time, stiffness: time.map((t) => toRows(moduli[grid.indexOf(t)], 6)) },
    dynamic: { frequency, storage: complex.map((c) => c[0]), loss: complex.map((c) => c[1]) },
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
