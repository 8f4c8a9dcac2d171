/** simcoon's C++ laws, from `pip install simcoon`. */

import { join } from 'node:path';
import { execute } from '../harness';
import { hasPython, python } from './python';

export interface Followed {
  /** Spent in the law. */
  readonly seconds: number;
  /** The stress after each step. */
  readonly curve: number[][];
}

export function hasSimcoon(): boolean {
  return hasPython('simcoon');
}

/** Takes `count` points through the strains, on one thread and with the algorithmic tangent. */
export function followInSimcoon(
  spec: object,
  strains: number[][],
  dt: number,
  count: number,
): Followed {
  const input = JSON.stringify({ spec, strains, dt, count });
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  return JSON.parse(
    execute(python, [join(__dirname, 'simcoon-law.py')], { input, env }),
  ) as Followed;
}
