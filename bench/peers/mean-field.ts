/** Mean-field schemes of simcoon and homopy, from PyPI. $PYTHON names the interpreter that has them. */

import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { execute } from '../harness';

const python = process.env.PYTHON ?? 'python3';

export function hasModule(name: 'simcoon' | 'homopy'): boolean {
  return spawnSync(python, ['-c', `import ${name}`]).status === 0;
}

/** Calls one function of mean-field.py, on one thread. */
export function askPeer(work: 'stiffness' | 'tension' | 'homopy', args: object): unknown {
  const input = JSON.stringify({ work, ...args });
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  return JSON.parse(execute(python, [join(__dirname, 'mean-field.py')], { input, env }));
}

export const resin = {
  type: 'plastic',
  E: 3000,
  nu: 0.35,
  yield: 30,
  hardening: { type: 'linear', H: 300 },
} as const;
export const glass = { type: 'elastic', E: 72000, nu: 0.22 } as const;

/** That resin with 20 % of that glass, in simcoon's terms. */
export function simcoonPhases(aspect: number, isPlastic: boolean): object[] {
  const matrix = isPlastic
    ? { name: 'EPICP', states: 8, props: [3000, 0.35, 0, 30, 300, 1] }
    : { name: 'ELISO', states: 1, props: [3000, 0.35, 0] };
  return [
    { ...matrix, fraction: 0.8, aspect },
    { name: 'ELISO', states: 1, props: [72000, 0.22, 0], fraction: 0.2, aspect },
  ];
}
