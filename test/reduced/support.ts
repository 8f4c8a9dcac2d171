import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test as virtualTest } from '../../src';
import { root, temporaryFolder } from '../support/helpers';
import { npyBytes } from '../support/npy';

export const example = (name: string) => join(root, 'examples', name, 'job.yaml');

export function fileWith(name: string, contents: string | Uint8Array) {
  const file = join(temporaryFolder(), name);
  writeFileSync(file, contents);
  return file;
}

export const csvOf = (columns: string[], rows: number[][]) =>
  fileWith('test.csv', [columns, ...rows].map((row) => row.join(',')).join('\n'));

/** A plane cell of n × n pixels. */
export function pixelCell(
  n: number,
  isFibre: (i: number, j: number) => boolean,
  matrix = 'matrix',
  fibre = 'fibre',
) {
  const image = fileWith(
    'cell.npy',
    npyBytes([n, n], ([i, j]) => +isFibre(i, j)),
  );
  return { type: 'cell', image, phases: { 0: matrix, 1: fibre }, formulation: 'standard' } as const;
}

export const metal = {
  matrix: { preset: 'metal-cyclic' },
  fibre: { type: 'elastic', E: 300000, nu: 0.25 },
} as const;
/** Three of 4 × 4 pixels are fibre. */
export const smallCell = () => pixelCell(4, (i, j) => ['1,1', '2,1', '1,2'].includes(`${i},${j}`));
export const stresses = async (materials, material, path, options?) =>
  (await virtualTest({ materials, material, path }, options)).history.stress;
