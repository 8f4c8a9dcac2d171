import { LocalPoints, type PointSet } from '../fe/point-set';
import {
  type Economy,
  type Material,
  type Outcome,
  type Step,
  worseOf,
} from '../material/material';
import { slicePoints, stateSize } from '../material/points';
import type { StartWorker, WorkerSetup } from './protocol';
import { RemotePoints } from './remote-points';
import { RemoteWorker } from './remote-worker';
import { type Trace, TracedPoints } from './traced-points';

export interface PoolOptions {
  readonly threads: number;
  /** The processes that share the state, each with memory of its own. */
  readonly processes: number;
  readonly startWorker: StartWorker;
  readonly setup: WorkerSetup;
  /** Lets the event loop run now and then, and throws if the run was aborted. */
  readonly breathe: () => Promise<void>;
  readonly warn: (message: string) => void;
  /** Receives the strain history of each set of composite points. */
  readonly traces?: Trace[];
}

/** It depends on the count alone. A few points are solved in full, and each by any worker. */
function economyFor(count: number): Economy {
  return count >= 128 ? { group: 8, tolerance: 1e-5 } : { group: 1 };
}

/**
 * Decides where a part's material points live. Each group of points is computed from its own state alone, so
 * the results are the same to the last bit for any number of threads.
 */
export class Pool {
  private readonly workers: RemoteWorker[] = [];
  private sets: number = 0;

  constructor(private readonly options: PoolOptions) {}

  /** The memory that one process needs for the state of some points, and to work on them. */
  bytesFor(material: Material, count: number): number {
    const { threads, processes } = this.options;
    const state = 8 * stateSize(material.state);
    if (!material.expensive) return 2 * count * state;
    // A cell's tangents, matrices and factors are some thirty times its state.
    return (2 * count * state + 30 * state * Math.min(threads, count)) / processes;
  }

  /**
   * Every file that the material reads must be in the setup by the first call. Small sets in
   * different lanes go to different workers.
   */
  points(name: string, material: Material, count: number, lane: number = 0): PointSet {
    const { traces } = this.options;
    const points = this.place(name, material, count, lane);
    if (!traces || !material.microstructure) return points;
    const traced = new TracedPoints(points, name);
    traces.push(traced.trace);
    return traced;
  }

  private place(name: string, material: Material, count: number, lane: number): PointSet {
    const { threads, startWorker, setup, breathe, warn } = this.options;
    if (!material.expensive) return new LocalPoints(material, count);
    const economy = economyFor(count);
    if (threads === 1) return new BreathingPoints(material, count, economy, breathe);

    const wanted = Math.min(threads, Math.ceil(count / economy.group));
    const first = lane % (threads - wanted + 1);
    while (this.workers.length < first + wanted) {
      const worker = new RemoteWorker(startWorker);
      worker.tell('open', setup);
      this.workers.push(worker);
    }
    return new RemotePoints(this.workers.slice(first, first + wanted), this.sets++, {
      name,
      material,
      count,
      economy,
      warn,
    });
  }

  /** A pool for other descriptions of the materials. MPI has no ranks to spare for it. */
  with(materials: WorkerSetup['materials']): Pool {
    const { threads, processes, setup } = this.options;
    const own = { threads: processes > 1 ? 1 : threads, processes: 1, traces: undefined };
    return new Pool({ ...this.options, ...own, setup: { ...setup, materials } });
  }

  close(reason: Error = new Error('The run has ended.')): void {
    for (const worker of this.workers) worker.stop(reason);
  }
}

/** Expensive points on this thread, which pauses between them so that a run can be aborted. */
class BreathingPoints extends LocalPoints {
  constructor(
    material: Material,
    count: number,
    private readonly economy: Economy,
    private readonly breathe: () => Promise<void>,
  ) {
    super(material, count);
  }

  override async update(step: Step): Promise<Outcome> {
    const { group } = this.economy;
    let outcome: Outcome = 'converged';
    for (let p = 0; p < this.count && outcome !== 'failed'; p += group) {
      const points = slicePoints(this, p, Math.min(group, this.count - p));
      outcome = worseOf(outcome, this.material.update({ ...step, economy: this.economy }, points));
      await this.breathe();
    }
    return outcome;
  }
}
