/** All that is shown of a run, as plain data. The report embeds it, and the workbench is sent it. */

import type { Table } from '../io/csv';
import type { Mesh } from '../mesh/mesh';

export interface SceneField {
  readonly name: string;
  readonly components: readonly string[];
  readonly nodal: boolean;
  /** [node or element][component] */
  readonly values: Float32Array;
}

/** The one field that a body has before it is solved. */
export const axisField = 'axis 1 from x (°)';

export interface Frame {
  /** The file's name, such as `e11`. */
  readonly label: string;
  readonly time?: number;
  readonly fields: readonly SceneField[];
}

export type SceneMesh = Pick<Mesh, 'dimension' | 'coordinates' | 'blocks'>;

/** Voxels need no list of nodes. x runs fastest. */
export interface SceneGrid {
  readonly shape: readonly number[];
  readonly spacing: readonly number[];
}

/** Phases or sections. */
export interface Groups {
  readonly names: readonly string[];
  /** For each element, its place in `names`. */
  readonly of: Uint16Array;
  /** Those that are pores. */
  readonly voids?: readonly number[];
}

/** A body, with the fields on it in any number of frames. */
export interface Scene {
  readonly title: string;
  readonly body: SceneMesh | SceneGrid;
  readonly groups?: Groups;
  readonly frames: readonly Frame[];
  /** The elements' numbers in the mesh file; without them, indices are counted from 1. */
  readonly labels?: Int32Array;
  /** Only the outermost elements were kept, so there is nothing to cut. */
  readonly hollow?: boolean;
  /** Says what was left out. */
  readonly note?: string;
}

export interface Presentation {
  readonly title: string;
  readonly analysis: string;
  readonly backend: string;
  readonly warnings: readonly string[];
  readonly stopped?: string;
  /** By title. */
  readonly summary: Readonly<Record<string, Table>>;
  /** By the names of their CSV files. */
  readonly tables: Readonly<Record<string, Table>>;
  /** How the run was modelled and solved. */
  readonly details: Readonly<Record<string, unknown>>;
  /** For the directional modulus; a plate has a thickness. */
  readonly elasticity?: { readonly stiffness: number[][]; readonly thickness?: number };
  readonly microstructures: readonly Scene[];
  readonly scenes: readonly Scene[];
  /** What was left out for its size. */
  readonly omissions: readonly string[];
  readonly job: string;
}
