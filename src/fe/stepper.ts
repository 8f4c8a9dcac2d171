/** Step control: takes a system through a load history, and cuts the steps that fail. */

import { rounded } from '../base/wording';
import { initialStep, type Step } from '../material/material';
import { Newton, type NewtonResult } from './newton';
import { StepError } from './step-error';
import type { Loading, System } from './system';
import { runAwaiting } from './task';

/** A stretch of the history in which the same unknowns are fixed and loads change smoothly. */
export interface Segment {
  readonly duration: number;
  /** Equal steps to report; they are the steps taken unless one has to be cut. */
  readonly increments: number;
  readonly fixed: Uint8Array;
  /** Writes `Loading.target` for a share of the segment, from 0 to 1. */
  target(share: number, out: Float64Array): void;
  /** What its steps have besides their times, such as a temperature. */
  conditions?(share: number): Partial<Step>;
}

export interface StepperHooks {
  iteration(step: Step, error: number): void;
  /** Any step, also a part of an increment, has converged and is about to be committed. */
  step?(step: Step): void | Promise<void>;
  /** An increment has converged and is about to be committed. */
  increment(step: Step): void | Promise<void>;
  /** It is committed, and a snapshot taken now can be restored. */
  committed?(): Promise<void>;
}

export interface StepperOptions {
  /** Absolute, and that of the stress-free state. */
  readonly temperature?: number;
  /** The error that one step may make, relative to the peaks so far. It makes steps adapt. */
  readonly accuracy?: number;
}

export interface SolverStatistics {
  steps: number;
  iterations: number;
  cuts: number;
}

/** Where a stepper stands: in its segment, `done` increments are behind it, and `length` is next. */
export interface StepperPosition {
  readonly time: number;
  readonly segment: { startTime: number; done: number; length: number } | undefined;
  readonly statistics: SolverStatistics;
}

export interface Failure {
  readonly message: string;
  readonly last: NewtonResult;
}

const tolerance = 1e-9;
const shortestStep = 2 ** -16;
const shortestAdapted = 2 ** -14;

export class Stepper {
  /** The last converged values; during a step, its iterate. */
  readonly unknowns: Float64Array;
  /** The unknowns at the start of the segment that is under way, or that comes next. */
  readonly origin: Float64Array;
  readonly statistics: SolverStatistics = { steps: 0, iterations: 0, cuts: 0 };
  private readonly newton: Newton;
  private readonly committed: Float64Array;
  /** The change of the unknowns in the last step, for each increment's length. */
  private readonly rate: Float64Array;
  private readonly estimate: StepError | undefined;
  private time: number = 0;
  private segment: StepperPosition['segment'];

  constructor(
    private readonly system: System,
    private readonly hooks: StepperHooks,
    private readonly options: StepperOptions = {},
  ) {
    const vector = (): Float64Array => new Float64Array(system.force.length);
    [this.unknowns, this.committed, this.rate] = [vector(), vector(), vector()];
    this.origin = vector();
    this.newton = new Newton(system);
    this.estimate = options.accuracy ? new StepError([this.unknowns, system.force]) : undefined;
  }

  /** Returns why it gave up, if it did. */
  async follow(segment: Segment): Promise<Failure | undefined> {
    const { duration, increments, fixed } = segment;
    const { temperature = initialStep.temperature, accuracy = 1 } = this.options;
    const loading = { fixed, target: new Float64Array(fixed.length) };
    // Counted in increments. Halving is exact, so cut steps land on every whole number.
    this.segment ??= { startTime: this.time, done: 0, length: this.estimate ? shortestAdapted : 1 };
    const { startTime } = this.segment;
    let { done, length } = this.segment;
    this.estimate?.restart();
    while (done < increments) {
      const share = (done + length) / increments;
      const time = startTime + duration * share;
      const dt = (duration * length) / increments;
      const step = { ...initialStep, temperature, time, dt, ...segment.conditions?.(share) };
      segment.target(share, loading.target);

      // Loads may turn at the start of a segment, so the past is no guide there.
      const ahead = done > 0 && !this.system.startsInEquilibrium ? length : 0;
      let result = await this.attempt({ ...step, iterating: true }, loading, ahead);
      if (result.outcome === 'failed') result = await this.attempt(step, loading, 0);
      if (result.outcome === 'failed') {
        if (length <= shortestStep) return this.giveUp(result);
        length /= 2;
        this.statistics.cuts++;
        continue;
      }

      const error = (this.estimate?.of(length) ?? 0) / accuracy;
      if (error > 1 && length > shortestAdapted) {
        this.system.rollback();
        length /= 2;
        continue;
      }

      done += length;
      await this.hooks.step?.(step);
      if (Number.isInteger(done)) await this.hooks.increment(step);
      this.commit(time, length);
      // Twice the step makes four times the error.
      if (length < 1 && error < 0.2 && done % (2 * length) === 0) length *= 2;
      this.segment = { startTime, done, length };
      if (Number.isInteger(done)) await this.hooks.committed?.();
    }
    this.segment = undefined;
    this.origin.set(this.committed);
    return undefined;
  }

  /** Of a stepper whose steps do not adapt. The arrays are its own, and no copies. */
  snapshot(): { position: StepperPosition; arrays: Record<string, Float64Array> } {
    const { time, segment, statistics, committed, rate, origin } = this;
    const { peakScale, isUnstable } = this.newton;
    const arrays = { committed, rate, origin, peakScale, isUnstable };
    return { position: { time, segment, statistics }, arrays };
  }

  /** The next call of `follow` must be for the segment that was under way. */
  restore(position: StepperPosition, arrays: Readonly<Record<string, Float64Array>>): void {
    for (const [name, array] of Object.entries(this.snapshot().arrays)) array.set(arrays[name]);
    this.unknowns.set(this.committed);
    this.time = position.time;
    this.segment = position.segment;
    Object.assign(this.statistics, position.statistics);
  }

  /** One try at a step, from a first guess that continues the last step for `ahead` increments. */
  private async attempt(step: Step, loading: Loading, ahead: number): Promise<NewtonResult> {
    const { unknowns, committed, rate } = this;
    const { fixed, target } = loading;
    for (let i = 0; i < unknowns.length; i++)
      unknowns[i] = ahead > 0 && fixed[i] ? target[i] : committed[i] + ahead * rate[i];
    const onIteration = (error: number): void => {
      this.statistics.iterations++;
      this.hooks.iteration(step, error);
    };
    const task = this.newton.solve(step, loading, unknowns, { tolerance, onIteration });
    const result = await runAwaiting(task);
    if (result.outcome === 'failed') this.system.rollback();
    return result;
  }

  private commit(time: number, length: number): void {
    const { unknowns, committed, rate } = this;
    for (let i = 0; i < rate.length; i++) rate[i] = (unknowns[i] - committed[i]) / length;
    committed.set(unknowns);
    this.estimate?.commit(length);
    this.system.commit();
    this.newton.recordPeak();
    this.time = time;
    this.statistics.steps++;
  }

  private giveUp(last: NewtonResult): Failure {
    this.unknowns.set(this.committed);
    return {
      last,
      message: `The solver gave up at time ${rounded(this.time, 6)}: ${last.reason}, even in 1/${1 / shortestStep} of an increment. The load may be more than the material can carry; if so, prescribe strains or displacements instead. A part that softens may need a stabilization.`,
    };
  }
}

/** A segment whose targets go linearly from `start` to `end`. */
export function ramp(
  timing: Pick<Segment, 'duration' | 'increments'>,
  fixed: Uint8Array,
  start: Float64Array,
  end: Float64Array,
): Segment {
  return {
    duration: timing.duration,
    increments: timing.increments,
    fixed,
    target(share: number, out: Float64Array): void {
      for (let i = 0; i < out.length; i++)
        out[i] = share === 1 ? end[i] : start[i] + share * (end[i] - start[i]);
    },
  };
}
