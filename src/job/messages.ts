/**
 * What passes between a front end and the solver behind it, in a Web Worker or another process.
 * Everything survives the structured clone. A connection serves one call at a time, and a call is
 * cancelled by ending the connection.
 */

import type { Progress } from '../analysis/definition';
import { ConvergenceError, InputError, type InputErrorDetails, messageOf } from '../base/errors';
import type { BackendChoice } from '../core/backend';
import type { Table } from '../io/csv';
import type { ReadingOptions } from '../io/formats';
import type { Step } from '../material/material';
import type { Trace } from '../parallel/traced-points';
import type { Presentation, Scene } from '../report/model';
import type { Catalogue } from './catalogue';
import type { Inspection } from './inspect';
import type { Result } from './job';

export type Files = Readonly<Record<string, Uint8Array | string>>;

export interface JobInput {
  /** An object, or the name of a YAML or JSON file among `files`. */
  readonly job: object | string;
  readonly files: Files;
}

export interface RunRequest {
  readonly backend?: BackendChoice;
  readonly threads?: number;
  /** Whether the files of the results are sent, and whether what a screen shows is. */
  readonly writes: boolean;
  readonly shows: boolean;
}

/** What one point of a part went through. */
export interface PointHistory {
  readonly material: string;
  readonly steps: readonly Step[];
  readonly strains: readonly Float64Array[];
}

export interface Replay {
  readonly history: Table;
  /** Absent if no step converged, or the cell is too large to show. */
  readonly scene?: Scene;
  readonly stopped?: string;
}

/** The meshes and images of a job, before it is solved. */
export interface Preview {
  readonly scenes: readonly Scene[];
  /** The names of the groups in each cell, by its material. */
  readonly groups: Readonly<Record<string, readonly string[]>>;
  readonly warnings: readonly string[];
}

export interface ServiceMethods {
  run(input: JobInput, request: RunRequest): Promise<Result>;
  /** Rejects if the job's keys are wrong. It reads no meshes. */
  check(input: JobInput): Promise<void>;
  preview(input: JobInput): Promise<Preview>;
  replay(input: JobInput, history: PointHistory): Promise<Replay>;
  inspect(file: string, files: Files, options: ReadingOptions): Promise<Inspection>;
  catalogue(): Promise<Catalogue>;
}

export interface ServiceCall {
  readonly method: keyof ServiceMethods;
  readonly args: readonly unknown[];
}

/** Any number of these come before a call's answer. */
export type ServiceEvent =
  | { readonly progress: Progress }
  | { readonly file: string; readonly bytes: Uint8Array }
  | { readonly growing: Record<string, Table> }
  | { readonly presentation: Presentation; readonly traces: readonly Trace[] };

type PackedError =
  | { readonly inputProblem: string; readonly details: InputErrorDetails }
  | { readonly gaveUp: string; readonly result: unknown }
  | { readonly bug: string };

export type ServiceMessage =
  { readonly event: ServiceEvent } | { readonly value: unknown } | { readonly error: PackedError };

export function packError(error: unknown): PackedError {
  if (error instanceof InputError) return { inputProblem: error.problem, details: error.details };
  if (error instanceof ConvergenceError) return { gaveUp: error.message, result: error.result };
  // In a browser the arrays that JavaScript owns may run out before the core's memory does.
  if (/allocation failed|out of memory|invalid typed array length/i.test(messageOf(error)))
    return {
      inputProblem: 'the model does not fit in the memory that is allowed here',
      details: { remedy: 'Use a coarser mesh or image, or the command line' },
    };
  return { bug: (error instanceof Error && error.stack) || messageOf(error) };
}

export function unpackError(packed: PackedError): Error {
  if ('inputProblem' in packed) return new InputError(packed.inputProblem, packed.details);
  if ('gaveUp' in packed) return new ConvergenceError(packed.gaveUp, packed.result);
  return new Error(`This is a bug in twoscale. Please report it with the job.\n${packed.bug}`);
}
