/** Assembly of element matrices that are computed here, for elements that are no Bᵀ·D·B. */

import type { Core } from './core';
import { SparseMatrix } from './sparse';

/** The nodes of element e are those from start[e] to start[e + 1]. */
export interface Connectivity {
  readonly start: Int32Array;
  readonly nodes: Int32Array;
}

/** A matrix of zeros, with room for what the elements join. */
export function matrixOfElements(
  core: Core,
  components: number,
  nodeCount: number,
  { start, nodes }: Connectivity,
): SparseMatrix {
  const handle = core.create('elements.matrix', components, nodeCount, start, nodes);
  const size = components * nodeCount;
  return new SparseMatrix(core, handle, { components, macros: 0, nodalSize: size, size });
}

/** `values` holds a square matrix by rows for each element, on its [node][component]. */
export function addElementMatrices(
  matrix: SparseMatrix,
  { start, nodes }: Connectivity,
  values: Float64Array,
): void {
  matrix.core.call('elements.add', start, nodes, values, matrix.handle);
}
