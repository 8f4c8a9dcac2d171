/** Turns a path into the segments that a stepper follows. */

import { blaming, InputError } from '../../base/errors';
import { ramp, type Segment } from '../../fe/stepper';
import type { Loading } from '../../fe/system';
import { readNumberTable } from '../../io/number-table';
import type { Step } from '../../material/material';
import type { AnalysisContext } from '../definition';
import type { Axes } from './axes';
import {
  type Component,
  componentNames,
  conflictAmong,
  type SegmentSpec,
  type Values,
} from './path';

type Leg = Required<Segment> & { readonly start: Float64Array };

/** Follows which unknowns are fixed, and the values of all, along a path. */
export class MixedControl {
  private end: Loading;

  /** `unknowns` and `force` are watched in place: a change of control starts from them. */
  constructor(
    private readonly axes: Axes,
    private readonly unknowns: Float64Array,
    private readonly force: Float64Array,
  ) {
    // A component that was never named is free of stress.
    this.end = {
      fixed: Uint8Array.of(...axes.held, 1),
      target: new Float64Array(axes.held.length + 1),
    };
  }

  /** Goes on to `values`, or, if it `returns`, there and back. */
  next(
    timing: Pick<Segment, 'duration' | 'increments'>,
    values: Values,
    returns: boolean = false,
  ): Leg {
    const fixed = this.end.fixed.slice();
    const start = this.end.target.slice();
    const target = this.end.target.slice();
    for (const name of componentNames) {
      if (values[name] === undefined) continue;
      const { unknown: i, fixed: isFixed, origin } = this.axes.controlOf(name);
      fixed[i] = +isFixed;
      target[i] = values[name] - origin;
      if (fixed[i] !== this.end.fixed[i]) start[i] = fixed[i] ? this.unknowns[i] : this.force[i];
    }
    this.end = { fixed, target: returns ? start : target };
    const last = fixed.length - 1;
    const conditions = (share: number): Partial<Step> => {
      const temperatureChange = start[last] + share * (target[last] - start[last]);
      return { temperatureChange, temperature: this.axes.temperature + temperatureChange };
    };
    return { ...ramp(timing, fixed.slice(0, last), start, target), conditions, start };
  }
}

/** A part of a path, checked and with its files read. */
export interface Program {
  readonly increments: number;
  /** Take each segment only when the one before has been followed. */
  segments(control: MixedControl): Iterable<Segment>;
}

type Context = Pick<AnalysisContext, 'read' | 'warn'>;

const mostIncrements = 1e7;

export async function programOf(
  { path = [], repeat = 1 }: SegmentSpec,
  axes: Axes,
  context: Context,
): Promise<Program> {
  const parts: Program[] = [];
  for (const [i, spec] of path.entries())
    await blaming(['path', i], async () => {
      for (const name of componentNames) if (spec[name] !== undefined) axes.controlOf(name);
      if (spec.temperature !== undefined && spec.temperature <= 0)
        throw new InputError('must be above 0', {
          path: ['temperature'],
          remedy: 'Give it in kelvin',
        });
      if (spec.path) parts.push(await programOf(spec, axes, context));
      else if (spec.table !== undefined) parts.push(await tableProgram(spec, axes, context));
      else parts.push(spec.cycles ? cycleProgram(spec) : rampProgram(spec));
    });
  const increments = repeat * parts.reduce((sum, part) => sum + part.increments, 0);
  if (increments > mostIncrements)
    throw new InputError(`it has ${increments} increments, and the most is ${mostIncrements}`, {
      path: ['path'],
      remedy: 'Take fewer cycles or increments',
    });
  return {
    increments,
    *segments(control: MixedControl): Iterable<Segment> {
      for (let k = 0; k < repeat; k++) for (const part of parts) yield* part.segments(control);
    },
  };
}

function rampProgram({ duration = 1, increments = 10, ...values }: SegmentSpec): Program {
  return {
    increments,
    *segments(control: MixedControl): Iterable<Segment> {
      yield control.next({ duration, increments }, values);
    },
  };
}

function cycleProgram(spec: SegmentSpec): Program {
  const { cycles = 1, period = 1, increments = 40, shape, alternating } = spec;
  // The share of the way to the named values at the ends of the legs of a cycle.
  const levels = alternating ? [0, 1, 0, -1, 0] : [0, 1, 0];
  const legs = levels.length - 1;
  const levelAt = (leg: number, share: number): number => {
    if (shape !== 'sine' || share === 1)
      return levels[leg] + share * (levels[leg + 1] - levels[leg]);
    const phase = (2 * Math.PI * (leg + share)) / legs;
    return alternating ? Math.sin(phase) : (1 - Math.cos(phase)) / 2;
  };
  const timing = { duration: period / legs, increments: increments / legs };
  return {
    increments: cycles * increments,
    *segments(control: MixedControl): Iterable<Segment> {
      const line = control.next(timing, spec, true);
      for (let k = 0; k < cycles * legs; k++)
        yield {
          ...line,
          target: (share, out): void => line.target(levelAt(k % legs, share), out),
          conditions: (share): Partial<Step> => line.conditions(levelAt(k % legs, share)),
        };
    },
  };
}

/** The columns to follow, and how to blame a row of them. */
async function columnsOf(
  { table = '', columns: chosen }: SegmentSpec,
  { read, warn }: Context,
): Promise<{ all: Partial<Record<string, number[]>>; at: (row?: number) => object }> {
  if (typeof table !== 'string')
    return {
      all: table,
      at: (row) => ({ path: row === undefined ? ['table'] : ['table', 'time', row] }),
    };
  const bytes = await blaming(['table'], () => read(table));
  const { columns, others, lines } = readNumberTable(
    bytes,
    table,
    'time',
    chosen ?? componentNames,
  );
  if (!chosen && others.length > 0)
    warn(`These columns of ${table} name no component and were left out: ${others.join(', ')}.`);
  const at = (row?: number): object => ({
    file: table,
    place: row === undefined ? undefined : `line ${lines[row]}`,
  });
  return { all: columns, at };
}

async function tableProgram(spec: SegmentSpec, axes: Axes, context: Context): Promise<Program> {
  const { all, at } = await columnsOf(spec, context);
  const { time = [] } = all;
  const names: readonly Component[] = spec.columns ?? componentNames.filter((name) => all[name]);
  const refuse = (problem: string, remedy: string, row?: number): InputError =>
    new InputError(problem, { ...at(row), remedy });
  if (names.length === 0)
    throw refuse('no column names a component', 'Name one such as e11 or s12');
  const uneven = names.find((name) => all[name]?.length !== time.length);
  if (uneven)
    throw refuse(`${uneven} is missing, or not as long as time`, 'Give it a value at each time');
  const conflict = conflictAmong(names);
  if (conflict) throw refuse(conflict, 'Choose with "columns" beside the table');
  const early = time.findIndex((t, i) => (i > 0 ? t <= time[i - 1] : t < 0 || time.at(-1) === 0));
  if (early >= 0)
    throw refuse(`time is ${time[early]}`, 'Times count from 0, and must rise', early);
  const controls = names.map((name) => axes.controlOf(name));

  const { increments = 1 } = spec;
  const first = time[0] === 0 ? 1 : 0;
  const valuesAt = (row: number): Values =>
    Object.fromEntries(names.map((name) => [name, all[name]?.[row]]));
  const checkStart = (start: Float64Array): void =>
    names.forEach((name, k) => {
      const { unknown, origin } = controls[k];
      const column = all[name] ?? [];
      const peak = column.reduce((most, x) => Math.max(most, Math.abs(x - origin)), 0);
      if (peak > 0 && Math.abs(column[0] - origin - start[unknown]) > 0.01 * peak)
        context.warn(
          `A table starts with ${name} = ${column[0]} at time 0, which the test has not reached. The change is spread up to its second row.`,
        );
    });
  return {
    increments: increments * (time.length - first),
    *segments(control: MixedControl): Iterable<Segment> {
      for (let row = first; row < time.length; row++) {
        const leg = control.next(
          { duration: time[row] - (time[row - 1] ?? 0), increments },
          valuesAt(row),
        );
        if (row === 1 && first === 1) checkStart(leg.start);
        yield leg;
      }
    },
  };
}
