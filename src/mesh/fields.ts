import type { Mesh } from './mesh';

export interface Field {
  readonly name: string;
  /** The name of each component; a scalar has none. */
  readonly components: readonly string[];
  /** [node or element][component] */
  readonly values: Float64Array;
}

/** Results on a mesh. Element values are volume averages over the element's points. */
export interface MeshFields {
  readonly mesh: Mesh;
  readonly nodal: readonly Field[];
  readonly elemental: readonly Field[];
}
