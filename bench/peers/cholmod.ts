import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { SparseMatrix } from '../../src/core/sparse';
import { execute, scratch } from '../harness';

export interface CholmodRun {
  readonly ordering: number;
  readonly factorization: number;
  readonly solves: number;
  readonly flops: number;
  /** The last unknown under unit loads on all. */
  readonly probe: number;
}

/** The lower triangle by columns, without the first node, which is held. */
function writeMatrix(matrix: SparseMatrix, file: string): void {
  const { start, columns, values } = matrix.blocks();
  const { components: c, nodalSize } = matrix.shape;
  const [pointers, rows, entries]: number[][] = [[0], [], []];
  for (let unknown = c; unknown < nodalSize; unknown++) {
    const node = Math.floor(unknown / c);
    for (let slot = start[node]; slot < start[node + 1]; slot++)
      for (let j = Math.max(0, unknown - c * columns[slot]); j < c; j++) {
        rows.push(c * columns[slot] + j - c);
        entries.push(values[(slot * c + (unknown % c)) * c + j]);
      }
    pointers.push(rows.length);
  }
  const integers = [[nodalSize - c, rows.length], pointers, rows].map((a) => Int32Array.from(a));
  const arrays = [...integers, Float64Array.from(entries)];
  writeFileSync(file, Buffer.concat(arrays.map((array) => new Uint8Array(array.buffer))));
}

/** Undefined where CHOLMOD is not installed. */
export function runCholmod(
  matrix: SparseMatrix,
  threads: number,
  repeats: number,
): CholmodRun | undefined {
  const [program, file] = ['cholmod', 'matrix'].map((name) => join(scratch('cholmod'), name));
  const source = join(__dirname, 'cholmod.cpp');
  if (spawnSync('c++', ['-O2', source, '-o', program, '-lcholmod']).status !== 0) return undefined;
  writeMatrix(matrix, file);
  // CHOLMOD's own OpenMP loops ask for four threads and only slow it down, so BLAS alone gets any.
  const env = { ...process.env, OPENBLAS_NUM_THREADS: `${threads}`, OMP_THREAD_LIMIT: '1' };
  const figures = execute(program, [file, `${repeats}`], { env })
    .split(' ')
    .map(Number);
  const [ordering, factorization, solves, flops, probe] = figures;
  return { ordering, factorization, solves, flops, probe };
}
