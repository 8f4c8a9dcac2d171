import type { Energies, Material, Outcome, Points, Step } from '../material/material';
import { initialState, slicePoints } from '../material/points';

/** The material points of one block, with their history, wherever that is kept. */
export interface PointSet {
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  /** Absent for a linear material. */
  readonly tangent?: Float64Array;
  /** Absent if the state is on another thread. */
  readonly trial?: Float64Array;
  update(step: Step): Outcome | Promise<Outcome>;
  commit(): void;
  rollback(): void;
  /** Of an update that has converged and is not yet committed. */
  energies?(step: Step): Promise<Energies | undefined>;
  /** A copy of the state of a run of points. */
  state(which: StateKind, first: number, count: number): Promise<Float64Array>;
  /** Sets the committed and the trial state of a run of points. */
  restore(first: number, count: number, state: Float64Array): Promise<void>;
}

export type StateKind = 'committed' | 'trial';

/** Points on this thread. A cell points `committed` and `trial` at each macro point's in turn. */
export class LocalPoints implements PointSet, Points {
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly tangent?: Float64Array;
  committed: Float64Array;
  trial: Float64Array;

  constructor(
    readonly material: Material,
    readonly count: number,
  ) {
    const { size } = material.kinematics;
    this.strain = new Float64Array(count * size);
    this.stress = new Float64Array(count * size);
    this.tangent = material.linear ? undefined : new Float64Array(count * size * size);
    this.committed = initialState(material.state, count);
    this.trial = initialState(material.state, count);
  }

  update(step: Step): Outcome | Promise<Outcome> {
    return this.material.update(step, this);
  }

  commit(): void {
    this.committed.set(this.trial);
  }

  rollback(): void {
    this.trial.set(this.committed);
  }

  energies(step: Step): Promise<Energies | undefined> {
    return Promise.resolve(this.material.energies?.(step, this));
  }

  state(which: StateKind, first: number, count: number): Promise<Float64Array> {
    return Promise.resolve(slicePoints(this, first, count)[which].slice());
  }

  restore(first: number, count: number, state: Float64Array): Promise<void> {
    const { committed, trial } = slicePoints(this, first, count);
    committed.set(state);
    trial.set(state);
    return Promise.resolve();
  }
}
