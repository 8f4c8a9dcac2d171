import type { Core } from './core';
import { addElementMatrices, matrixOfElements } from './element-matrices';
import { SingularMatrixError, SparseFactor, SymbolicFactor } from './sparse';

/** Solves a dense symmetric system in place, for vectors end to end. False if it is singular. */
export function solveDense(outer: Core, values: Float64Array, vectors: Float64Array): boolean {
  const n = Math.sqrt(values.length);
  const core = outer.scope();
  const element = { start: Int32Array.of(0, n), nodes: new Int32Array(n).map((_, i) => i) };
  try {
    const matrix = matrixOfElements(core, 1, n, element);
    addElementMatrices(matrix, element, values);
    const factor = new SparseFactor(core, new SymbolicFactor(matrix));
    factor.factorize(matrix, new Uint8Array(n), true);
    factor.solve(vectors);
    return true;
  } catch (error) {
    if (error instanceof SingularMatrixError) return false;
    throw error;
  } finally {
    core.release();
  }
}
