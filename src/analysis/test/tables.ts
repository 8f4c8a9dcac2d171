/** The results of a virtual test as tables. */

import type { Table } from '../../io/csv';
import { strainNames, stressNames } from '../../math/voigt';
import { seriesTable, thinned } from '../history';
import { finiteNames } from './path';
import type { Records } from './recorder';

function historyTable({ history }: Records): Table {
  const { time, strain, stress, temperature, F, P } = history;
  return {
    columns: [
      'time',
      ...strainNames,
      ...stressNames,
      ...(temperature ? ['temperature'] : []),
      ...(F ? finiteNames : []),
    ],
    rows: time.map((t, i) =>
      [t, strain[i], stress[i], temperature?.[i] ?? [], F?.[i] ?? [], P?.[i] ?? []].flat(2),
    ),
  };
}

/** The history without the components that stay small beside the largest of their kind. */
export function shortTable(result: Records): Table {
  const { columns, rows } = historyTable(result);
  const visible = (values: readonly number[][]): boolean[] => {
    const peaks = values[0].map((_, i) =>
      values.reduce((peak, row) => Math.max(peak, Math.abs(row[i])), 0),
    );
    return peaks.map((peak) => peak > 0.01 * Math.max(...peaks));
  };
  const kept = [
    true,
    ...visible(result.history.strain),
    ...visible(result.history.stress),
    !!result.history.temperature,
  ];
  return {
    columns: columns.filter((_, i) => kept[i]),
    rows: thinned(rows).map((row) => row.filter((_, i) => kept[i])),
  };
}

function phaseTable({ history, phases = {} }: Records): Table {
  const series = Object.entries(phases).flatMap(([phase, { strain, stress, scalars }]) =>
    Object.entries({ strain, stress, ...scalars }).map(
      ([name, values]) => [`${phase}.${name}`, values] as const,
    ),
  );
  return seriesTable(history.time, Object.fromEntries(series));
}

function distributionTable({ statistics = [] }: Records): Table {
  const rows = statistics.flatMap(({ time, phases }) =>
    Object.entries(phases).flatMap(([phase, { distributions }]) =>
      Object.entries(distributions).flatMap(([name, { least, largest, density, cumulative }]) => {
        const edge = (k: number): number => least + (k * (largest - least)) / density.length;
        return density.map((value, k) => [
          time,
          phase,
          name,
          edge(k),
          edge(k + 1),
          value,
          cumulative[k],
        ]);
      }),
    ),
  );
  return { columns: ['time', 'phase', 'field', 'from', 'to', 'density', 'cumulative'], rows };
}

export function energyTable({ history, energy }: Records): Table {
  return seriesTable(history.time, { ...energy });
}

export function tablesOf(result: Records): Record<string, Table> {
  const { history, state, energy, phases, statistics, measures } = result;
  return {
    'history.csv': historyTable(result),
    ...(measures && { 'measures.csv': seriesTable(history.time, { ...measures }) }),
    ...(state && { 'state.csv': seriesTable(history.time, state) }),
    ...(energy && { 'energy.csv': energyTable(result) }),
    ...(phases && { 'phases.csv': phaseTable(result) }),
    ...(statistics && { 'distributions.csv': distributionTable(result) }),
  };
}
