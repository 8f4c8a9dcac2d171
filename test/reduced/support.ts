import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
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
