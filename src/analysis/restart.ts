/** Checkpoints of a load history, from which it goes on to the very result of an unbroken run. */

import * as z from 'zod';
import type { PointSet } from '../fe/point-set';
import type { Stepper, StepperPosition } from '../fe/stepper';
import type { Checkpoint, Snapshot } from './checkpoint';
import type { AnalysisContext } from './definition';

export const checkpointSchema = z
  .union([z.literal('auto'), z.literal('none'), z.number().nonnegative()], {
    error: 'must be auto, none or a number of seconds',
  })
  .default('auto')
  .describe('The least time between checkpoints; auto spends a thirtieth of the run on them');

/** Material points, and the numbers in the state of each. */
export interface StateHolder {
  readonly points: PointSet;
  readonly count: number;
  readonly size: number;
}

/** The state is moved in parts of about this many numbers, so that no process holds all of it. */
const partSize = 2 ** 22;

interface Values<Records> {
  readonly position: StepperPosition;
  readonly records: Records;
}

export class Restart<Records> {
  private readonly checkpoint: Checkpoint<Values<Records>>;
  private readonly parts: { points: PointSet; first: number; count: number; size: number }[] = [];
  private readonly interval: z.output<typeof checkpointSchema>;
  private due: number;

  constructor(
    { checkpoint, ...analysis }: { readonly checkpoint: z.output<typeof checkpointSchema> },
    holders: readonly StateHolder[],
    context: AnalysisContext,
    /** Of the analysis itself, under names that are not the stepper's. */
    private readonly arrays: Readonly<Record<string, Float64Array>> = {},
  ) {
    this.checkpoint = context.checkpoints.of(analysis);
    this.interval = context.output ? checkpoint : 'none';
    this.due = Date.now() + 1000 * (typeof checkpoint === 'number' ? checkpoint : 1);
    for (const { points, count, size } of holders) {
      const most = Math.ceil(partSize / size);
      for (let first = 0; size > 0 && first < count; first += most)
        this.parts.push({ points, first, count: Math.min(most, count - first), size });
    }
  }

  /** Puts the stepper and the points where the run stopped, if it is to resume. `records` are those of a new run. */
  async resume(stepper: Stepper, records: Records): Promise<Records> {
    const snapshot = await this.checkpoint.load(this.snapshotOf(stepper, records));
    if (!snapshot) return records;
    stepper.restore(snapshot.values.position, snapshot.arrays);
    for (const [name, array] of Object.entries(this.arrays)) array.set(snapshot.arrays[name]);
    for (const [i, { points, first, count, size }] of this.parts.entries())
      await points.restore(first, count, await snapshot.part(i, count * size));
    return snapshot.values.records;
  }

  /** To be called when an increment is committed. `records` is what the analysis has gathered. */
  async saveIfDue(stepper: Stepper, records: Records): Promise<void> {
    const started = Date.now();
    if (this.interval === 'none' || started < this.due) return;
    const parts = this.parts.map(
      ({ points, first, count }) =>
        () =>
          points.state('committed', first, count),
    );
    await this.checkpoint.save({ ...this.snapshotOf(stepper, records), parts });
    const pause = Math.max(1000, 30 * (Date.now() - started));
    this.due = Date.now() + (this.interval === 'auto' ? pause : 1000 * this.interval);
  }

  /** The run is complete, and its state takes much room. */
  discard(): Promise<void> {
    return this.checkpoint.discard();
  }

  private snapshotOf(stepper: Stepper, records: Records): Snapshot<Values<Records>> {
    const { position, arrays } = stepper.snapshot();
    return { values: { position, records }, arrays: { ...arrays, ...this.arrays } };
  }
}
