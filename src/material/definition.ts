import type * as z from 'zod';
import type { Core } from '../core/core';
import type { ReadFile } from '../io/formats';
import type { VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import type { Material } from './material';

/** Runs a module of the user's, whose files it gets from `read`, and gives its exports. */
export type LoadModule = (path: string, read: ReadFile) => Promise<unknown>;

/** How far the tests went that a material was fitted to. */
export interface FittedRange {
  /** The largest norm of the strain tensor. */
  readonly strain?: number;
  readonly time?: number;
}

/** What a material may use while it is being built. */
export interface BuildContext {
  readonly core: Core;
  readonly read: ReadFile;
  readonly warn: (message: string) => void;
  /** Absent where users' code must not run. */
  readonly loadModule?: LoadModule;
  /** Is told what a cell is made from, for the report. */
  readonly onShape?: (shape: Mesh | VoxelImage) => void;
  /** Is told the range of a material that was fitted. */
  readonly onRange?: (range: FittedRange) => void;
  /** Another material of the job. */
  material(name: string): Promise<Material>;
  /** A law of the job anew, with one of its parameters times `factor`. */
  scaled(name: string, parameter: string, factor: number): Promise<Material>;
}

/** A value of `type` under a job's `materials`. Its schema declares each parameter once. */
export interface MaterialType<Schema extends z.ZodType = z.ZodType> {
  readonly type: string;
  readonly summary: string;
  readonly schema: Schema;
  create(spec: z.output<Schema>, context: BuildContext): Material | Promise<Material>;
}
