import type { Outcome, Step } from '../material/material';
import type { Task } from './task';

/** Forces as a function of unknowns and history: one material point, a cell or a part. */
export interface System {
  /** For each unknown, the physical field that it belongs to. */
  readonly fieldOf: Uint8Array;
  /** The internal force at the last evaluation. */
  readonly force: Float64Array;
  /** For each field, the size of the forces that had to balance at the last evaluation. */
  readonly forceScale: Float64Array;
  /** Its iterates reach equilibrium through states far from it, so a line search would hinder. */
  readonly fullSteps?: boolean;
  /** Only a correction keeps it near a constraint, so a step must start from the last equilibrium. */
  readonly startsInEquilibrium?: boolean;
  /** Present where an equilibrium may be unstable. */
  readonly stability?: Stability;
  /** After a failure the trial state is rolled back. */
  evaluate(step: Step, unknowns: Float64Array): Task<Outcome>;
  /**
   * Completes `change`, of which the fixed entries are given, so that the tangent at the last
   * evaluation turns it into `imbalance` on the others. May throw a SingularMatrixError.
   */
  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void;
  commit(): void;
  rollback(): void;
}

/** Damping is a spring from each node to where it is, for the solves that follow. */
export interface Stability {
  /** Sets the damping, and tells whether the tangent at the last evaluation is then positive definite. */
  holdsWith(damping: number, fixed: Uint8Array): boolean;
  /** A damping below which to try none, and a displacement that is safe for one correction. */
  readonly slightDamping: number;
  readonly reach: number;
  /** Told of an unstable equilibrium, and whether a stable one was found. */
  buckled(step: Step, hasSettled: boolean): void;
}

/** What is prescribed at the end of a step. */
export interface Loading {
  /** Flags the unknowns whose value is prescribed; the others have their force prescribed. */
  readonly fixed: Uint8Array;
  /** The value or the force of each unknown. */
  readonly target: Float64Array;
}
