import { LocalPoints, type PointSet } from '../fe/point-set';
import { type Material, type Outcome, type Step, worseOf } from '../material/material';
import { slicePoints } from '../material/points';
import { copy } from '../math/dense';
import type { StartWorker, WorkerSetup } from './protocol';
import { RemoteWorker } from './remote-worker';

export interface PoolOptions {
  readonly threads: number;
  readonly startWorker: StartWorker;
  readonly setup: WorkerSetup;
  /** Lets the event loop run now and then, and throws if the run was aborted. */
  readonly breathe: () => Promise<void>;
}

/**
 * Decides where a part's material points live. Each point is computed from its own state alone, so
 * the results are the same to the last bit for any number of threads.
 */
export class Pool {
  private readonly workers: RemoteWorker[] = [];
  private sets: number = 0;

  constructor(private readonly options: PoolOptions) {}

  /** Every file that the material reads must be in the setup by the first call. */
  points(name: string, material: Material, count: number): PointSet {
    const { threads, startWorker, setup, breathe } = this.options;
    if (!material.expensive) return new LocalPoints(material, count);
    if (threads === 1) return new BreathingPoints(material, count, breathe);

    while (this.workers.length < Math.min(threads, count)) {
      const worker = new RemoteWorker(startWorker);
      worker.tell('open', setup);
      this.workers.push(worker);
    }
    return new RemotePoints(this.workers.slice(0, count), this.sets++, name, material, count);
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
    private readonly breathe: () => Promise<void>,
  ) {
    super(material, count);
  }

  override async update(step: Step): Promise<Outcome> {
    let outcome: Outcome = 'converged';
    for (let p = 0; p < this.count && outcome !== 'failed'; p++) {
      outcome = worseOf(outcome, this.material.update(step, slicePoints(this, p, 1)));
      await this.breathe();
    }
    return outcome;
  }
}

/** Points dealt out like cards, so that a costly region of the part is shared by all workers. */
class RemotePoints implements PointSet {
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  private readonly size: number;

  constructor(
    private readonly workers: readonly RemoteWorker[],
    private readonly set: number,
    name: string,
    material: Material,
    private readonly count: number,
  ) {
    this.size = material.kinematics.size;
    this.strain = new Float64Array(count * this.size);
    this.stress = new Float64Array(count * this.size);
    this.tangent = new Float64Array(count * this.size ** 2);
    workers.forEach((worker, rank) => worker.tell('allocate', set, name, this.shareOf(rank)));
  }

  async update(step: Step): Promise<Outcome> {
    const { workers, size: n } = this;
    const updates = workers.map(async (worker, rank) => {
      const share = this.shareOf(rank);
      const pointOf = (i: number): number => rank + i * workers.length;
      const strain = new Float64Array(share * n);
      for (let i = 0; i < share; i++) copy(this.strain, pointOf(i) * n, strain, i * n, n);
      const { outcome, stress, tangent } = await worker.call('update', this.set, step, strain);
      for (let i = 0; i < share; i++) {
        copy(stress, i * n, this.stress, pointOf(i) * n, n);
        copy(tangent, i * n * n, this.tangent, pointOf(i) * n * n, n * n);
      }
      return outcome;
    });
    return (await Promise.all(updates)).reduce(worseOf);
  }

  commit(): void {
    for (const worker of this.workers) worker.tell('commit', this.set);
  }

  rollback(): void {
    for (const worker of this.workers) worker.tell('rollback', this.set);
  }

  private shareOf(rank: number): number {
    return Math.ceil((this.count - rank) / this.workers.length);
  }
}
