/** Remembers what a part asked of its composite points, so that any of them can be replayed. */

import type { PointSet, StateKind } from '../fe/point-set';
import type { Energies, Outcome, Step } from '../material/material';

export interface Trace {
  /** The material's name in the job. */
  readonly material: string;
  /** Every step that was committed, and the strains of all points at its end. */
  readonly steps: Step[];
  readonly strains: Float64Array[];
  /** The part's element for each point, and [point][x, y, z]. Nothing is kept until it has set them. */
  elements?: Int32Array;
  positions?: Float64Array;
  /** The later steps did not fit. */
  cut?: boolean;
}

const mostBytes = 200e6;

export class TracedPoints implements PointSet {
  readonly trace: Trace;
  private last: Step | undefined;

  constructor(
    private readonly inner: PointSet,
    material: string,
  ) {
    this.trace = { material, steps: [], strains: [] };
  }

  get strain(): Float64Array {
    return this.inner.strain;
  }

  get stress(): Float64Array {
    return this.inner.stress;
  }

  get tangent(): Float64Array | undefined {
    return this.inner.tangent;
  }

  get trial(): Float64Array | undefined {
    return this.inner.trial;
  }

  update(step: Step): Outcome | Promise<Outcome> {
    this.last = step;
    return this.inner.update(step);
  }

  commit(): void {
    const { trace, last, strain } = this;
    trace.cut ||= trace.strains.length * strain.byteLength > mostBytes;
    if (last && trace.elements && !trace.cut) {
      trace.steps.push({ ...last, iterating: false, economy: undefined });
      trace.strains.push(strain.slice());
    }
    this.last = undefined;
    this.inner.commit();
  }

  rollback(): void {
    this.inner.rollback();
  }

  energies(step: Step): Promise<Energies | undefined> {
    return this.inner.energies?.(step) ?? Promise.resolve(undefined);
  }

  state(which: StateKind, first: number, count: number): Promise<Float64Array> {
    return this.inner.state(which, first, count);
  }

  restore(first: number, count: number, state: Float64Array): Promise<void> {
    return this.inner.restore(first, count, state);
  }
}
