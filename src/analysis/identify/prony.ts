/** A viscoelastic material from relaxation tests or from DMA sweeps, at one temperature or many. */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { rounded } from '../../base/wording';
import type { Table } from '../../io/csv';
import { layoutKeys, readMeasuredTable, type Vocabulary } from '../../io/measured-table';
import type { NumberTable } from '../../io/number-table';
import { peakOf } from '../../math/lists';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { saveMaterial } from '../inner';
import { fitSeries, fitShifts, fitWlf, responseOf, type Series, type Sweep } from './master-curve';

const schema = keys({
  type: z.literal('prony'),
  data: z.string().describe('A measured table: CSV, text or xlsx'),
  ...layoutKeys,
  name: z.string().default('prony').describe('Under which the material is saved'),
  modulus: z.enum(['E', 'G']).optional().describe('What was measured; by default the headings say'),
  nu: z.number().gt(-1).lt(0.5).default(0.35).describe("Poisson's ratio, the same at all times"),
  reference: positive('The absolute temperature of the master curve').optional(),
  degrees: z.enum(['celsius', 'kelvin']).optional().describe('If the table does not say'),
  termsPerDecade: z
    .number()
    .min(0.2)
    .max(5)
    .default(2)
    .describe('Relaxation times in each tenfold of time'),
});

type Spec = z.output<typeof schema>;

const vocabulary: Vocabulary = {
  quantities: {
    time: undefined,
    frequency: /^(f|freq\.?)$/,
    modulus: /^([eg]( ?relax)?|relaxation( modulus)?)$/,
    storage: /^([eg] ?(stor(age)?|['′])|storage modulus)$/,
    loss: /^([eg] ?(loss|''|["″])|loss modulus)$/,
    temperature: /^temp\.?$/,
    set: /^sweep$/,
  },
  symbols: { t: 'time', T: 'temperature' },
  usual: ['time', 'modulus'],
};

export interface PronyFit extends Findings, Series {
  /** A description for a job's `materials`. */
  material: object;
  /** RMS, relative to each measured value. */
  errors: { modulus: number; loss?: number };
  shifts: { temperature: number[]; log10: number[] };
  /** Each row: reduced time or frequency; the modulus and its fit; for DMA, the loss and its fit. */
  master: { columns: string[]; rows: number[][] };
}

function kelvinsOf(
  { columns, labels }: NumberTable,
  { degrees, data }: Spec,
): number[] | undefined {
  if (!columns.temperature) return undefined;
  const unit =
    /\b(?:deg ?)?([CK])\b/.exec(labels.temperature)?.[1] ??
    (columns.temperature.some((T) => T <= 0) ? 'C' : '');
  if (!degrees && !unit)
    throw new InputError('its temperatures may be in degrees Celsius or in kelvin', {
      file: data,
      remedy: 'Give "degrees: celsius" or "degrees: kelvin"',
    });
  return columns.temperature.map((T) =>
    (degrees ? degrees === 'celsius' : unit === 'C') ? T + 273.15 : T,
  );
}

/** Without a column of sets, a sweep ends where the temperature jumps by a degree. */
function sweepsOf(table: NumberTable, spec: Spec): Sweep[] {
  const { time, frequency, storage, loss, set, modulus = storage } = table.columns;
  const dynamic = frequency !== undefined;
  const axis = dynamic ? frequency : time;
  if (!axis || !modulus || (dynamic && !loss))
    throw new InputError('it needs the columns time and modulus, or frequency, storage and loss', {
      file: spec.data,
      remedy: `Name them under "columns". Unused headings: ${table.others.join(', ') || 'none'}`,
    });
  const bad = axis.findIndex((value, i) => (dynamic ? value <= 0 : value < 0) || modulus[i] <= 0);
  if (bad >= 0)
    throw new InputError('a time, frequency or modulus is not above 0', {
      file: spec.data,
      place: `line ${table.lines[bad]}`,
      remedy: 'Remove the row',
    });
  const kelvins = kelvinsOf(table, spec) ?? axis.map(() => spec.reference ?? 293.15);
  const groups = new Map<number, number[]>();
  for (const i of [...axis.keys()]
    .filter((row) => axis[row] > 0)
    .sort((a, b) => kelvins[a] - kelvins[b])) {
    const key =
      set?.[i] ??
      [...groups].find(([, rows]) => kelvins[i] - kelvins[rows[rows.length - 1]] < 1)?.[0] ??
      i;
    groups
      .set(key, groups.get(key) ?? [])
      .get(key)
      ?.push(i);
  }
  const turn = /rad/.test(table.labels.frequency ?? '') ? 1 : 2 * Math.PI;
  const sweeps = [...groups.values()].map((rows) => ({
    temperature: rows.reduce((sum, i) => sum + kelvins[i], 0) / rows.length,
    x: rows.map((i) => Math.log10(dynamic ? 1 / (turn * axis[i]) : axis[i])),
    modulus: rows.map((i) => modulus[i]),
    loss: dynamic ? rows.map((i) => loss[i]) : undefined,
  }));
  const isSweep = ({ x }: Sweep, s: number): boolean => {
    const own = [...groups.values()][s].map((i) => kelvins[i]);
    return new Set(x).size > 2 && own[own.length - 1] - own[0] < 5;
  };
  if (sweeps.length > 0 && sweeps.every(isSweep)) return sweeps;
  throw new InputError(
    'it is not made of sweeps of three or more times or frequencies, each at one temperature',
    {
      file: spec.data,
      remedy: 'Number the sweeps in a column "set"',
    },
  );
}

function masterOf(
  sweeps: readonly Sweep[],
  shifts: readonly number[],
  series: Series,
): Pick<PronyFit, 'master' | 'errors'> {
  const dynamic = !!sweeps[0].loss;
  const rows = sweeps
    .flatMap(({ x, modulus, loss }, s) =>
      x.map((value, i) => {
        const fit = responseOf(series, value - shifts[s], dynamic);
        const time = 10 ** (value - shifts[s]);
        return loss
          ? [1 / (2 * Math.PI * time), modulus[i], fit[0], loss[i], fit[1]]
          : [time, modulus[i], fit[0]];
      }),
    )
    .sort((a, b) => a[0] - b[0]);
  const errorOf = (at: number): number =>
    Math.sqrt(
      rows.reduce((sum, row) => sum + (row[at] > 0 ? row[at + 1] / row[at] - 1 : 0) ** 2, 0) /
        rows.length,
    );
  const columns = dynamic
    ? ['frequency', 'storage', 'storage fit', 'loss', 'loss fit']
    : ['time', 'modulus', 'modulus fit'];
  return {
    master: { columns, rows },
    errors: { modulus: errorOf(1), loss: dynamic ? errorOf(3) : undefined },
  };
}

async function run(spec: Spec, context: AnalysisContext): Promise<PronyFit> {
  const { data, nu, termsPerDecade } = spec;
  const bytes = await blaming(['data'], () => context.read(data));
  const table = await readMeasuredTable(bytes, data, vocabulary, spec, context.warn);
  const sweeps = sweepsOf(table, spec);
  const temperature = sweeps.map((sweep) => sweep.temperature);
  const gaps = temperature.map((T) => Math.abs(T - (spec.reference ?? 293.15)));
  const chosen = gaps.indexOf(Math.min(...gaps));
  const reference = temperature[chosen];
  if (spec.reference && gaps[chosen] > 1)
    context.warn(
      `The master curve is at ${rounded(reference)} K, the nearest temperature that was measured.`,
    );
  const log10 = fitShifts(sweeps, termsPerDecade).map((shift, _, all) => shift - all[chosen]);
  const series = fitSeries(sweeps, log10, termsPerDecade);
  if (series.terms.length === 0)
    throw new InputError('its modulus does not relax', {
      file: data,
      remedy: 'Check which column is which',
    });

  const wlf =
    sweeps.length > 1
      ? fitWlf(
          temperature.map((T) => T - reference),
          log10,
        )
      : undefined;
  if (wlf && wlf.misfit > 0.3)
    context.warn(
      `The shifts are up to ${rounded(wlf.misfit, 2)} decades off the WLF equation, so the material is exact only at ${rounded(reference)} K.`,
    );
  const instant = series.terms.reduce((sum, { modulus }) => sum + modulus, series.longTerm);
  const isShear =
    (spec.modulus ?? (table.labels.modulus ?? table.labels.storage)[0].toUpperCase()) === 'G';
  const material = {
    type: 'viscoelastic',
    E: isShear ? 2 * (1 + nu) * instant : instant,
    nu,
    prony: series.terms.map(({ tau, modulus }) => ({ tau, ratio: modulus / instant })),
    ...(wlf && wlf.C1 > 0 && { shift: { C1: wlf.C1, C2: wlf.C2, reference } }),
  };
  const fit = masterOf(sweeps, log10, series);
  // With a shift, the longest time depends on the temperature of the run.
  const longest = peakOf(sweeps.map(({ x }, s) => peakOf(x.map((own) => 10 ** (own - log10[s])))));
  const range = 'shift' in material ? undefined : { time: longest };
  await saveMaterial(spec.name, { material, range }, context);
  if (fit.errors.modulus > 0.05)
    context.warn(
      `The series misses the measured modulus by ${rounded(100 * fit.errors.modulus, 2)} %.`,
    );
  return { ...series, material, shifts: { temperature, log10 }, ...fit };
}

function termsTable({ longTerm, terms }: PronyFit): Table {
  return {
    columns: ['tau', 'modulus'],
    rows: [...terms.map(({ tau, modulus }) => [tau, modulus]), ['long term', longTerm]],
  };
}

export const pronyAnalysis: AnalysisType<typeof schema, PronyFit> = {
  type: 'prony',
  schema,
  run,
  tables: (result) => ({
    'terms.csv': termsTable(result),
    'master.csv': result.master,
    'shifts.csv': {
      columns: ['temperature', 'log10 aT'],
      rows: result.shifts.temperature.map((T, s) => [T, result.shifts.log10[s]]),
    },
  }),
  summary: ({ terms, errors: { modulus, loss } }) => ({
    'Prony series': {
      columns: ['terms', 'modulus error (%)', 'loss error (%)'],
      rows: [[terms.length, 100 * modulus, loss === undefined ? '' : 100 * loss]],
    },
  }),
};
