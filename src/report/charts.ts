/** Plots from any analysis's tables, by the names of their columns. */

import type { Table } from '../io/csv';
import { type Column, columnsOf, conjugateOf, inWords } from './columns';

export interface Curve {
  readonly name: string;
  /** Curves of one family share a colour, as a measurement and its fit do. */
  readonly family: string;
  readonly style: 'line' | 'dashed' | 'points';
  /** NaN where a row has no value. */
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** It is small beside the others, and hidden at first. */
  readonly minor?: boolean;
}

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** In place of round numbers; the first and the last end the axis. */
  readonly ticks?: readonly number[];
}

export interface Chart {
  readonly title: string;
  /** The table that it shows. */
  readonly source: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly curves: readonly Curve[];
  /** It repeats what another shows better. */
  readonly secondary?: boolean;
}

export function rangeOf(lists: readonly (readonly number[])[]): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const values of lists)
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  return [low, high];
}

function peakOf(values: readonly number[]): number {
  const [low, high] = rangeOf([values]);
  return Math.max(-low, high, 0);
}

/** Without those that are zero but for rounding. */
function ranked(curves: readonly Curve[]): Curve[] {
  const peaks = curves.map(({ y }) => peakOf(y));
  const [, largest] = rangeOf([peaks]);
  return curves.flatMap((curve, i) =>
    peaks[i] > 1e-7 * largest ? { ...curve, minor: peaks[i] < 0.01 * largest } : [],
  );
}

function styleOf(role: string, hasFit: boolean): Curve['style'] {
  return role === 'measured' || role === 'residual' || (hasFit && !role) ? 'points' : 'line';
}

/** For the stresses of one measure. */
function stressStrainChart(source: string, columns: readonly Column[], measure: string): Chart[] {
  const direct = columns.filter(({ role }) => role !== 'residual');
  const stresses = direct.filter(({ quantity }) => quantity === measure);
  const pairs = stresses.flatMap((stress) => {
    const wanted = conjugateOf(stress.family);
    // Several materials on one path may share the columns of its strain.
    const [own, shared] = [wanted, wanted?.split(' ').at(-1)].map((name) =>
      direct.filter(({ family }) => family === name),
    );
    return (own.length ? own : shared)
      .filter(({ role }) => role === stress.role || !role || !stress.role)
      .filter(({ quantity }) => quantity !== stress.quantity)
      .map((strain) => ({ strain, stress }));
  });
  const curves = ranked(
    pairs.map(({ strain, stress: { family, role, values } }) => ({
      name: [family, role || strain.role].join(' ').trim(),
      family,
      style: styleOf(role || strain.role, false),
      x: strain.values,
      y: values,
    })),
  );
  if (curves.length === 0) return [];
  // Where the strain is held, the curve is a mere vertical line.
  const spans = curves.map(({ x }) => rangeOf([x]).reduce((low, high) => high - low));
  const isHeld = (i: number): boolean => spans[i] < 1e-6 * peakOf(spans);
  const moving = curves.map((curve, i) => (isHeld(i) ? { ...curve, minor: true } : curve));
  const [x, y] = [pairs[0].strain, pairs[0].stress].map(({ quantity }) => ({ label: quantity }));
  return [
    {
      title: `${y.label} against ${x.label.toLowerCase()}`,
      source,
      x,
      y,
      curves: moving.some(({ minor }) => !minor) ? moving : curves,
    },
  ];
}

/** Moduli that relax do so over decades of time or frequency. */
function isLogarithmic({ values }: Column, others: readonly Column[]): boolean {
  const [low, high] = rangeOf([values.filter((value) => value > 0)]);
  return high >= 100 * low && others.some(({ quantity }) => quantity === 'Modulus');
}

function chartsOfTable(source: string, table: Table): Chart[] {
  const [first, ...others] = columnsOf(source, table);
  const advances = first?.values.every((x, i, all) => (i ? x >= all[i - 1] : Number.isFinite(x)));
  if (!advances || table.rows.length < 2 || /^[a-zA-Z]\d\d$/.test(first.name)) return [];
  if (table.rows.some((row) => row.some((cell) => typeof cell === 'string' && cell !== '')))
    return [];

  const quantities = [...new Set(others.map(({ quantity }) => quantity))];
  const main = quantities.flatMap((measure) => stressStrainChart(source, others, measure));
  const x = { label: inWords(first.name), log: isLogarithmic(first, others) };
  const inTime = quantities.flatMap((label): Chart[] => {
    const own = others.filter(({ quantity }) => quantity === label);
    const hasFit = own.some(({ role }) => role === 'fit');
    const curves = ranked(
      own.map(({ name, family, role, values }) => ({
        name,
        family,
        style: styleOf(role, hasFit),
        x: first.values,
        y: values,
      })),
    );
    if (curves.length === 0) return [];
    const [low, high] = rangeOf(curves.map(({ y }) => y));
    const y = { label, log: x.log && low > 0 && high > 30 * low };
    const isTensor = /\.[a-zA-Z]?\d+$/.test(own[0].name);
    const secondary = (main.length > 0 || isTensor) && !label.startsWith('Temperature');
    return [
      { title: `${label} against ${x.label.toLowerCase()}`, source, x, y, curves, secondary },
    ];
  });
  return [...main, ...inTime];
}

/** A table with a row for each bin, at its last time. */
function distributionCharts(source: string, { rows }: Table): Chart[] {
  const last = rows.filter(([time]) => time === rows[rows.length - 1][0]);
  return [...new Set(last.map((row) => String(row[2])))].map((field) => {
    const own = last.filter((row) => row[2] === field);
    const curves = [...new Set(own.map((row) => String(row[1])))].map((name): Curve => {
      const bins = own.filter((row) => row[1] === name);
      const x = bins.flatMap((row) => [Number(row[3]), Number(row[4])]);
      const y = bins.flatMap((row) => [Number(row[5]), Number(row[5])]);
      return { name, family: name, style: 'line', x, y };
    });
    const axes = { x: { label: inWords(field) }, y: { label: 'Probability density' } };
    return {
      title: `Distribution of ${field} at the end`,
      source,
      ...axes,
      curves,
      secondary: true,
    };
  });
}

export function chartsOf(tables: Readonly<Record<string, Table>>): Chart[] {
  const charts = Object.entries(tables).flatMap(([name, table]) =>
    table.columns.slice(0, 6).join() === 'time,phase,field,from,to,density'
      ? distributionCharts(name, table)
      : chartsOfTable(name, table),
  );
  // Under moments alone the forces are rounding, and the other way round.
  const loads = charts.filter(({ y }) => y.label === 'Force' || y.label === 'Moment');
  const peaks = loads.map(({ curves }) => peakOf(curves.map(({ y }) => peakOf(y))));
  return charts.filter((chart) => !(peaks[loads.indexOf(chart)] < 1e-10 * peakOf(peaks)));
}

/** Whether a line would hide another that was drawn before it. */
export function covers(curve: Curve, earlier: Curve): boolean {
  const isNear = (key: 'x' | 'y'): boolean => {
    const [low, high] = rangeOf([earlier[key]]);
    return curve[key].every((value, i) => Math.abs(value - earlier[key][i]) <= 0.03 * (high - low));
  };
  return curve.style === 'line' && earlier.style === 'line' && isNear('x') && isNear('y');
}

/** Adds the curves of another run, dashed, to the charts that both have. */
export function overlaid(
  charts: readonly Chart[],
  others: readonly Chart[],
  label: string,
): Chart[] {
  return charts.map((chart) => {
    const twin = others.find(
      ({ title, source }) => title === chart.title && source === chart.source,
    );
    const added = chart.curves.flatMap(({ name, minor }): Curve[] => {
      const curve = twin?.curves.find((other) => other.name === name);
      return curve ? [{ ...curve, name: `${name}, ${label}`, style: 'dashed', minor }] : [];
    });
    return { ...chart, curves: [...chart.curves, ...added] };
  });
}

/** The chart's own numbers. Curves on one abscissa share its column. */
export function tableOfChart({ x, curves }: Chart): Table {
  const isShared = curves.every((curve) => curve.x === curves[0].x);
  const series = curves.flatMap((curve, i): [string, readonly number[]][] => {
    const own: [string, readonly number[]] = [curve.name, curve.y];
    if (isShared) return i ? [own] : [[x.label, curve.x], own];
    return [[`${x.label} of ${curve.name}`, curve.x], own];
  });
  const length = Math.max(...series.map(([, values]) => values.length));
  return {
    columns: series.map(([name]) => name),
    rows: Array.from({ length }, (_, i) =>
      series.map(([, v]) => (Number.isFinite(v[i]) ? v[i] : '')),
    ),
  };
}
