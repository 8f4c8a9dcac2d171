/** Identifications that another analysis runs first, so that one job goes from a cell to a part. */

import * as z from 'zod';
import { keys } from '../../base/schema';
import type { Identified } from '../identify/findings';
import { identifyKeys } from '../identify/identify';

export const fitsSchema = z
  .array(keys(identifyKeys))
  .default([])
  .describe('Identifications to run first');

export interface FitSummary extends Pick<Identified, 'parameters' | 'intervals' | 'undetermined'> {
  tests: Pick<Identified['tests'][number], 'name' | 'fitted' | 'error'>[];
}

export function fitSummaryOf({
  parameters,
  intervals,
  undetermined,
  tests,
}: Identified): FitSummary {
  const errors = tests.map(({ name, fitted, error }) => ({ name, fitted, error }));
  return { parameters, intervals, undetermined, tests: errors };
}
