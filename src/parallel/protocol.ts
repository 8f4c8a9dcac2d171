/** What passes between a run and its workers. Everything is plain data. */

import type { InputErrorDetails } from '../base/errors';
import type { MaterialSpecs } from '../catalogue/library';
import type { BackendName } from '../core/backend';
import type { StateKind } from '../fe/point-set';
import type { Energies, Outcome, Step } from '../material/material';

/** Enough to build the job's materials anew. */
export interface WorkerSetup {
  readonly backend: BackendName;
  readonly materials: MaterialSpecs;
  readonly files: ReadonlyMap<string, Uint8Array>;
}

export interface UpdateReply {
  readonly outcome: Outcome;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  /** Those that the worker has not sent before. */
  readonly warnings: readonly string[];
}

/** What a worker does. It keeps sets of material points, known by number, with their state. */
export interface WorkerMethods {
  open(setup: WorkerSetup): Promise<void>;
  allocate(set: number, material: string, count: number): Promise<void>;
  update(set: number, step: Step, strain: Float64Array): UpdateReply;
  energies(set: number, step: Step): Promise<Energies | undefined>;
  commit(set: number): void;
  rollback(set: number): void;
  state(set: number, which: StateKind, first: number, count: number): Promise<Float64Array>;
  restore(set: number, first: number, count: number, state: Float64Array): Promise<void>;
}

export interface Request {
  readonly method: keyof WorkerMethods;
  readonly args: readonly unknown[];
}

/** Requests are answered one by one, in order. */
export type Reply =
  | { readonly value: unknown }
  | { readonly inputProblem: string; readonly details: InputErrorDetails }
  | { readonly bug: string };

/** A worker as the run sees it, whatever carries the messages. */
export interface WorkerLink {
  send(request: Request): void;
  stop(): void;
}

export interface WorkerListener {
  reply(reply: Reply): void;
  /** The worker has ended without being told to. */
  died(reason: string): void;
}

export type StartWorker = (listener: WorkerListener) => WorkerLink;
