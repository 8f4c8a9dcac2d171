/** The history of a part or a shell as tables. */

import type { Table } from '../../io/csv';
import { stressNames } from '../../math/voigt';
import { seriesTable, thinned } from '../history';
import type { PartHistory, Rows, Series } from './results';

function byComponent(rows: Rows = {}, labels: readonly string[]): Series {
  return Object.fromEntries(
    Object.entries(rows).flatMap(([set, values]) =>
      labels.map((label, i) => [`${set} ${label}`, values.map((row) => row[i])]),
    ),
  );
}

function temperaturesOf({
  temperature,
  temperatureRange = [],
  temperatures = {},
}: PartHistory): Series {
  if (!temperature) return {};
  return {
    mean: temperature,
    least: temperatureRange.map(([low]) => low),
    largest: temperatureRange.map(([, high]) => high),
    ...Object.fromEntries(
      Object.entries(temperatures).map(([set, values]) => [`${set} mean`, values]),
    ),
  };
}

/** Those that have any columns but the time, by file name. */
export function tablesOf(history: PartHistory): Record<string, Table> {
  const files: Record<string, Series | undefined> = {
    'reactions.csv': byComponent(history.reactions, ['fx', 'fy', 'fz']),
    'moments.csv': byComponent(history.moments, ['mx', 'my', 'mz']),
    'displacements.csv': byComponent(history.displacements, ['ux', 'uy', 'uz']),
    'rotations.csv': byComponent(history.rotations, ['rx', 'ry', 'rz']),
    'stresses.csv': byComponent(history.stresses, stressNames),
    'temperatures.csv': temperaturesOf(history),
    'heat-flows.csv': history.heatFlows,
    'peaks.csv': history.peaks,
    'energy.csv': history.energy,
  };
  return Object.fromEntries(
    Object.entries(files).flatMap(([name, series = {}]) =>
      Object.keys(series).length > 0 ? [[name, seriesTable(history.time, series)]] : [],
    ),
  );
}

export function summaryOf(history: PartHistory): Record<string, Table> {
  const tables = tablesOf(history);
  return Object.fromEntries(
    ['Reactions', 'Displacements', 'Stresses', 'Temperatures', 'Energy'].flatMap((title) => {
      const table = tables[`${title.toLowerCase()}.csv`] as Table | undefined;
      return table ? [[title, { ...table, rows: thinned(table.rows) }]] : [];
    }),
  );
}
