import type * as z from 'zod';
import type { MaterialLibrary, Resources } from '../catalogue/library';
import type { Table } from '../io/csv';
import type { FittedRange } from '../material/definition';
import type { MeshFields } from '../mesh/fields';
import type { Pool } from '../parallel/pool';
import type { Checkpoints } from './checkpoint';

export interface Progress {
  /** What is being done, in a few words. */
  readonly stage: string;
  /** Of the whole analysis, from 0 to 1. */
  readonly fraction: number;
  /** While an increment is being solved: its time, and Newton's relative imbalance. */
  readonly time?: number;
  readonly residual?: number;
}

/** Where the files of a run go. */
export interface Folder {
  write(name: string, contents: string | Uint8Array): Promise<void>;
  /** A file of the output folder, if it is there. */
  read(name: string): Promise<Uint8Array | undefined>;
  /** Of a file or a folder, if it is there. */
  remove(name: string): Promise<void>;
}

export interface Output extends Folder {
  /** Writes a .vtu file, and shows it in the report. The files of one folder are one series there. */
  writeFields(name: string, fields: MeshFields, time?: number): Promise<void>;
}

/** What a run gives to its analysis. */
export interface AnalysisContext extends Resources {
  readonly materials: MaterialLibrary;
  readonly pool: Pool;
  /** Absent if no files are wanted. */
  readonly output?: Output;
  readonly checkpoints: Checkpoints;
  /**
   * Also throws if the run was aborted. `soFar` gives as much of the result as `tables` needs, for
   * curves that grow while one watches. An analysis that runs another gives it a `progress` of its own.
   */
  readonly progress: (progress: Progress, soFar?: () => object) => void;
  /** Is told how far a history took each material, in place of a warning: a fit finds its range so. */
  readonly onReached?: (material: string, range: Required<FittedRange>) => void;
  /** Lets the event loop run now and then, and throws if the run was aborted. */
  readonly breathe: () => Promise<void>;
}

/** What every analysis may add to its results. */
export interface Findings {
  /** Why the solver gave up, if it did. The other results then end where it last converged. */
  stopped?: string;
}

/** A value of `type` under a job's `analysis`. */
export interface AnalysisType<Schema extends z.ZodType = z.ZodType, Result = object> {
  readonly type: string;
  readonly schema: Schema;
  run(spec: z.output<Schema>, context: AnalysisContext): Promise<Result & Findings>;
  /** CSV files, by name. */
  tables(result: Result): Record<string, Table>;
  /** The few tables that a person reads first, by title. */
  summary(result: Result): Record<string, Table>;
}
