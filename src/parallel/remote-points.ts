import type { PointSet, StateKind } from '../fe/point-set';
import {
  type Economy,
  type Energies,
  type Material,
  type Outcome,
  type Step,
  worseOf,
} from '../material/material';
import { stateSize } from '../material/points';
import { copy } from '../math/dense';
import type { RemoteWorker } from './remote-worker';

export interface RemoteBatch {
  /** The material's name in the job. */
  readonly name: string;
  readonly material: Material;
  readonly count: number;
  readonly economy: Economy;
  readonly warn: (message: string) => void;
}

/** Groups of points dealt out like cards, so that all workers share a costly region of the part. */
export class RemotePoints implements PointSet {
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  private readonly size: number;
  private readonly stateSize: number;
  private readonly economy: Economy;
  private readonly warn: RemoteBatch['warn'];
  /** The points of each worker. */
  private readonly hands: number[][];

  constructor(
    private readonly workers: readonly RemoteWorker[],
    private readonly set: number,
    { name, material, count, economy, warn }: RemoteBatch,
  ) {
    this.warn = warn;
    this.economy = economy;
    this.stateSize = stateSize(material.state);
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
    const grouped = { ...step, economy: this.economy };
    const updates = this.workers.map(async (worker, rank) => {
      const hand = this.hands[rank];
      const strain = new Float64Array(hand.length * n);
      hand.forEach((point, i) => copy(this.strain, point * n, strain, i * n, n));
      const reply = await worker.call('update', this.set, grouped, strain);
      const { stress, tangent } = reply;
      hand.forEach((point, i) => {
        copy(stress, i * n, this.stress, point * n, n);
        copy(tangent, i * n * n, this.tangent, point * n * n, n * n);
      });
      return reply;
    });
    const replies = await Promise.all(updates);
    for (const { warnings } of replies) for (const warning of warnings) this.warn(warning);
    return replies.map(({ outcome }) => outcome).reduce(worseOf);
  }

  async energies(step: Step): Promise<Energies | undefined> {
    const shares = await Promise.all(
      this.workers.map((worker) => worker.call('energies', this.set, step)),
    );
    if (shares.includes(undefined)) return undefined;
    const all: Partial<Record<keyof Energies, Float64Array>> = {};
    for (const [rank, own] of shares.entries())
      for (const key of Object.keys(own ?? {}) as (keyof Energies)[]) {
        const values = own?.[key];
        if (!values) continue;
        const whole = (all[key] ??= new Float64Array(this.strain.length / this.size));
        this.hands[rank].forEach((point, i) => (whole[point] = values[i]));
      }
    return all as Energies;
  }

  commit(): void {
    for (const worker of this.workers) worker.tell('commit', this.set);
  }

  rollback(): void {
    for (const worker of this.workers) worker.tell('rollback', this.set);
  }

  async state(which: StateKind, first: number, count: number): Promise<Float64Array> {
    const size = this.stateSize;
    const state = new Float64Array(count * size);
    await this.forEachHolder(first, count, async (worker, from, places) => {
      const own = await worker.call('state', this.set, which, from, places.length);
      places.forEach((place, i) => state.set(own.subarray(i * size, (i + 1) * size), place * size));
    });
    return state;
  }

  restore(first: number, count: number, state: Float64Array): Promise<void> {
    const size = this.stateSize;
    return this.forEachHolder(first, count, (worker, from, places) => {
      const own = new Float64Array(places.length * size);
      places.forEach((place, i) =>
        own.set(state.subarray(place * size, (place + 1) * size), i * size),
      );
      return worker.call('restore', this.set, from, places.length, own);
    });
  }

  /** For a run of points: where a worker's share of it starts in its hand, and lies in the run. */
  private async forEachHolder(
    first: number,
    count: number,
    work: (worker: RemoteWorker, from: number, places: number[]) => Promise<void>,
  ): Promise<void> {
    const shares = this.hands.map(async (hand, rank) => {
      const places = hand.map((point) => point - first).filter((i) => i >= 0 && i < count);
      if (places.length > 0)
        await work(this.workers[rank], hand.indexOf(first + places[0]), places);
    });
    await Promise.all(shares);
  }
}
