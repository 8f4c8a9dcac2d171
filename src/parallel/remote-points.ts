import type { PointSet } from '../fe/point-set';
import { type Economy, withEconomy } from '../material/economy';
import { type Material, type Outcome, type Step, worseOf } from '../material/material';
import { copy } from '../math/dense';
import type { RemoteWorker } from './remote-worker';

export interface RemoteBatch {
  /** The material's name in the job. */
  readonly name: string;
  readonly material: Material;
  readonly count: number;
  readonly economy: Economy;
}

/** Groups of points dealt out like cards, so that all workers share a costly region of the part. */
export class RemotePoints implements PointSet {
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  private readonly size: number;
  private readonly economy: Economy;
  /** The points of each worker. */
  private readonly hands: number[][];

  constructor(
    private readonly workers: readonly RemoteWorker[],
    private readonly set: number,
    { name, material, count, economy }: RemoteBatch,
  ) {
    this.economy = economy;
    this.size = material.kinematics.size;
    this.strain = new Float64Array(count * this.size);
    this.stress = new Float64Array(count * this.size);
    this.tangent = new Float64Array(count * this.size ** 2);
    this.hands = workers.map(() => []);
    for (let point = 0; point < count; point++)
      this.hands[Math.floor(point / economy.group) % workers.length].push(point);
    workers.forEach((worker, i) => worker.tell('allocate', set, name, this.hands[i].length));
  }

  async update(step: Step): Promise<Outcome> {
    const n = this.size;
    const grouped = withEconomy(step, this.economy);
    const updates = this.workers.map(async (worker, rank) => {
      const hand = this.hands[rank];
      const strain = new Float64Array(hand.length * n);
      hand.forEach((point, i) => copy(this.strain, point * n, strain, i * n, n));
      const { outcome, stress, tangent } = await worker.call('update', this.set, grouped, strain);
      hand.forEach((point, i) => {
        copy(stress, i * n, this.stress, point * n, n);
        copy(tangent, i * n * n, this.tangent, point * n * n, n * n);
      });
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
}
