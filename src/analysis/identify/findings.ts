/** The result of an identification, and its tables. */

import type { MaterialSpecs } from '../../catalogue/library';
import type { Table } from '../../io/csv';
import type { Curves } from '../curves';
import type { Findings } from '../definition';
import type { Values } from './parameters';

export interface FittedTest {
  name: string;
  /** False if it was left out of the fit. */
  fitted: boolean;
  /** The RMS residual over the measured peak. It and `model` are absent if the solver gave up. */
  error?: number;
  /** Its share in the objective, before its weight. */
  objective?: number;
  time: readonly number[];
  control: Curves;
  measured: Curves;
  model?: Curves;
}

export interface Identified extends Findings {
  parameters: Values;
  /** Of 95 % confidence, cut at the bounds. */
  intervals: Record<string, [number, number]>;
  undetermined: string[];
  /** The weighted sum over the fitted tests: of the first guess, and of the result. */
  objective: { first?: number; last?: number };
  /** The descriptions of the materials that changed. */
  materials: MaterialSpecs;
  /** Of each material in the fitted tests: the largest norm of its strain. */
  ranges: Record<string, { strain: number }>;
  tests: FittedTest[];
  evaluations: number;
}

function parameterTable({ parameters, intervals, undetermined }: Identified): Table {
  return {
    columns: ['parameter', 'value', '95 % from', 'to', 'note'],
    rows: Object.entries(parameters).map(([name, value]) =>
      name in intervals
        ? [name, value, ...intervals[name], undetermined.includes(name) ? 'not determined' : '']
        : [name, value, '', '', 'tied'],
    ),
  };
}

function errorTable({ tests }: Identified): Table {
  return {
    columns: ['test', 'use', 'RMS error (% of peak)'],
    rows: tests.map(({ name, fitted, error }) => [
      name,
      fitted ? 'fitted' : 'left out',
      error === undefined ? 'gave up' : 100 * error,
    ]),
  };
}

function curveTable({ time, control, measured, model }: FittedTest): Table {
  const series = Object.entries({ time, ...control });
  for (const [name, values] of Object.entries(measured)) {
    series.push([`${name} measured`, values]);
    if (!model) continue;
    series.push([`${name} model`, model[name]]);
    series.push([`${name} residual`, values.map((value, i) => model[name][i] - value)]);
  }
  return {
    columns: series.map(([name]) => name),
    rows: time.map((_, i) => series.map(([, values]) => values[i])),
  };
}

export function tablesOf(result: Identified): Record<string, Table> {
  return {
    'parameters.csv': parameterTable(result),
    'errors.csv': errorTable(result),
    ...Object.fromEntries(result.tests.map((test, i) => [`test-${i + 1}.csv`, curveTable(test)])),
  };
}

export function summaryOf(result: Identified): Record<string, Table> {
  return { Parameters: parameterTable(result), Tests: errorTable(result) };
}
