/** What the analyses that follow a load history share. */

import * as z from 'zod';
import { positive } from '../base/schema';
import { rounded } from '../base/wording';
import type { StepperHooks } from '../fe/stepper';
import type { Table } from '../io/csv';
import { writePvd } from '../io/vtk/write';
import { initialStep, type Step } from '../material/material';
import { strainNames, stressNames } from '../math/voigt';
import type { MeshFields } from '../mesh/fields';
import type { AnalysisContext, Output } from './definition';

export const timingKeys = {
  duration: positive('Its length in time').default(1),
  increments: z.int().min(1).max(1e7).default(10).describe('Equal steps to report'),
};

export const temperatureSchema = positive('Absolute, and constant').default(
  initialStep.temperature,
);

export const fieldsSchema = z
  .union([z.enum(['all', 'last', 'none']), z.array(z.number().positive())], {
    error: 'must be all, last, none or a list of times',
  })
  .describe('The increments whose fields are written as VTK files');

/** Tells, of each increment in turn, whether it is chosen. A time picks the first that reaches it. */
export function incrementChooser(
  choice: z.output<typeof fieldsSchema>,
  increments: number,
  warn: (message: string) => void,
): (time: number) => boolean {
  let done = 0;
  let waiting = Array.isArray(choice) ? choice : [];
  return (time) => {
    const before = waiting.length;
    const isLast = ++done === increments;
    waiting = waiting.filter((wanted) => wanted > time * (1 + 1e-9));
    if (isLast && waiting.length > 0)
      warn(`The history ends at time ${rounded(time, 6)}, before ${waiting.join(', ')}.`);
    return choice === 'all' || (choice === 'last' && isLast) || waiting.length < before;
  };
}

export interface Recording {
  /** In the whole history. */
  readonly increments: number;
  readonly fields: z.output<typeof fieldsSchema>;
  /** Adds a converged increment to the result. */
  record(step: Step): void;
  /** Follows every converged step, the parts of an increment too. */
  advance?(step: Step): void;
  fieldsAt(step: Step): MeshFields | undefined;
  /** As much of the result as the analysis's `tables` need, for live curves. */
  readonly soFar?: () => object;
  /** Writes further files of an increment whose fields are wanted. */
  writeMore?(step: Step, output: Output): Promise<void>;
}

/** Hooks for a stepper that record each increment, report progress and write fields. */
export function recordingHooks(
  recording: Recording,
  context: AnalysisContext,
): StepperHooks & { skip(time: number): void } {
  const { increments, fields } = recording;
  const { output } = context;
  const frames: { time: number; file: string }[] = [];
  const isChosen = incrementChooser(fields, increments, context.warn);
  let done = 0;
  const stage = (number: number): string => `increment ${number} of ${increments}`;

  const fileOf = (number: number): string => `fields/${String(number).padStart(4, '0')}.vtu`;

  return {
    /** Passes an increment that was recorded before the run was resumed. */
    skip(time: number): void {
      done++;
      if (isChosen(time)) frames.push({ time, file: fileOf(done) });
    },
    iteration({ time }: Step, residual: number): void {
      context.progress({ stage: stage(done + 1), fraction: done / increments, time, residual });
    },
    step: (step): void => recording.advance?.(step),
    async increment(step: Step): Promise<void> {
      recording.record(step);
      done++;
      const wanted = isChosen(step.time);
      const values = output && wanted ? recording.fieldsAt(step) : undefined;
      if (output && values) {
        const file = fileOf(done);
        frames.push({ time: step.time, file });
        await output.writeFields(file, values, step.time);
        await output.write('fields.pvd', writePvd(frames));
        await recording.writeMore?.(step, output);
      }
      context.progress(
        { stage: stage(done), fraction: done / increments, time: step.time },
        recording.soFar,
      );
      await context.breathe();
    },
  };
}

export function totalIncrements(segments: readonly { increments: number }[]): number {
  return segments.reduce((total, segment) => total + segment.increments, 0);
}

/** At most `most` evenly spread rows, the last among them. */
export function thinned<Row>(rows: readonly Row[], most: number = 12): Row[] {
  const stride = Math.ceil(rows.length / most);
  return rows.filter((_, i) => (rows.length - 1 - i) % stride === 0);
}

/** Named series in time, each of numbers or of lists. */
export function seriesTable(
  time: readonly number[],
  series: Record<string, (number | number[])[]>,
): Table {
  const all = Object.entries(series);
  const columns = all.flatMap(([name, [first]]) => {
    if (!Array.isArray(first) || first.length === 1) return [name];
    const known = /strain[^.]*$/i.test(name)
      ? strainNames
      : /stress[^.]*$/i.test(name)
        ? stressNames
        : [];
    return first.map((_, i) => `${name}.${known.length === first.length ? known[i] : i + 1}`);
  });
  const rows = time.map((t, row) => [t, ...all.flatMap(([, values]) => values[row])]);
  return { columns: ['time', ...columns], rows };
}
