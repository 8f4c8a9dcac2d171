/** Checks against references. `npm run verify` gathers them into the manual's verification page. */

import { appendFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import type { Paper } from './papers';

interface Subject {
  readonly paper: Paper;
  /** In the manual's words, such as "Additive tangent Mori-Tanaka". */
  readonly method: string;
  /** What is compared, and where the paper has it: "s11 at 1 % strain (Table 4)". */
  readonly quantity: string;
}

export interface Reproduction extends Subject {
  /** One number, or a list of which the page shows the worst entry. */
  readonly ours: number | ArrayLike<number>;
  readonly reference: number | ArrayLike<number>;
  /** `computed` is by an independent program. */
  readonly origin: 'printed' | 'closed form' | 'computed';
  readonly tolerance: number;
  /** What errors are relative to: each reference value (the default), the largest one, or nothing. */
  readonly relativeTo?: 'each' | 'largest' | 'absolute';
}

/** One line of the page. */
export type Entry = Subject &
  (
    | {
        ours: number;
        reference: number;
        origin: string;
        error: number;
        tolerance: number;
        absolute: boolean;
      }
    | { reason: string }
  );

function write(entry: Entry): void {
  const folder = process.env.TWOSCALE_RECORDS;
  const file = expect.getState().testPath ?? '';
  if (folder) appendFileSync(recordsOf(file, folder), `${JSON.stringify(entry)}\n`);
}

/** Where the entries of a test file are kept. */
export function recordsOf(testFile: string, folder: string): string {
  return join(
    folder,
    `${relative(join(__dirname, '..', '..'), testFile).replaceAll(sep, ' ')}.jsonl`,
  );
}

/** Asserts that we are within the tolerance, and records the comparison. */
export function reproduces({ ours, reference, relativeTo = 'each', ...rest }: Reproduction): void {
  const [a, b] = [ours, reference].map((own) =>
    typeof own === 'number' ? [own] : Array.from(own),
  );
  expect(a.length).toBe(b.length);
  const largest = Math.max(...b.map(Math.abs));
  const errors = b.map((value, i) => {
    const size = { each: Math.abs(value), largest, absolute: 1 }[relativeTo];
    return a[i] === value ? 0 : Math.abs(a[i] - value) / size;
  });
  const worst = errors.reduce((most, error, i) => (error <= errors[most] ? most : i), 0);
  const error = errors.some(Number.isNaN) ? Infinity : errors[worst];
  const found = { ours: a[worst], reference: b[worst], error };
  write({ ...rest, ...found, absolute: relativeTo === 'absolute' });
  if (!(error <= rest.tolerance))
    throw new Error(`${rest.quantity} is off by over ${rest.tolerance}: ${JSON.stringify(found)}`);
}

/** `reproduces`, for several checks of one method. */
export function checksOf(
  paper: Paper,
  method: string,
  origin: Reproduction['origin'] = 'computed',
) {
  return (
    quantity: string,
    ours: Reproduction['ours'],
    reference: Reproduction['reference'],
    tolerance: number,
    more: Partial<Reproduction> = {},
  ) => reproduces({ paper, method, origin, quantity, ours, reference, tolerance, ...more });
}

export const printed = { origin: 'printed' } as const;
export const closedForm = { origin: 'closed form' } as const;
export const ofLargest = { relativeTo: 'largest' } as const;

/** For the top level of a test file: what a paper shows and we cannot, with the reason. */
export function notReproduced(entry: Subject & { readonly reason: string }): void {
  write(entry);
}
