/** Gathers what a virtual test reports, increment by increment. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { Frames } from '../../material/frames';
import type { Material, Points, Step, TwoPointProbability } from '../../material/material';
import { incrementChooser } from '../history';
import { EnergyBalance, type EnergyHistory, selfHeatingSchema } from './energy';
import {
  addMeans,
  type PhaseHistory,
  type PhaseStatistics,
  startHistory,
  samplesOf,
  statisticsOf,
  statisticsSchema,
} from './phases';

export const reportKeys = {
  energy: z
    .boolean()
    .default(true)
    .describe('Whether to follow work, stored and dissipated energy'),
  selfHeating: selfHeatingSchema
    .optional()
    .describe('Warming by dissipation, which is not fed back'),
  phases: z
    .boolean()
    .default(false)
    .describe("Whether to follow the averages of a composite's phases"),
  statistics: statisticsSchema.optional().describe("Distributions of a composite's local fields"),
};

/** Every list in time has one row for time 0, and one for each increment. */
export interface Records {
  history: { time: number[]; strain: number[][]; stress: number[][] };
  /** The same in the material's own axes, if it is turned. */
  materialAxes?: { strain: number[][]; stress: number[][] };
  /** The material's named state, in its own axes. A row is a list, also of one number. */
  state?: Record<string, number[][]>;
  energy?: EnergyHistory;
  phases?: Record<string, PhaseHistory>;
  statistics?: { time: number; phases: Record<string, PhaseStatistics> }[];
  twoPoint?: TwoPointProbability;
}

export class Recorder {
  private readonly records: Records = { history: { time: [], strain: [], stress: [] } };
  private readonly frames: Frames | undefined;
  private readonly balance: EnergyBalance | undefined;
  private readonly wantsStatistics: (time: number) => boolean;
  private readonly phases = new Map<string, PhaseHistory>();

  constructor(
    private readonly material: Material,
    private readonly point: Points,
    private readonly spec: z.output<z.ZodObject<typeof reportKeys>>,
    test: { frame?: Float64Array; increments: number; warn: (message: string) => void },
  ) {
    const { records } = this;
    const { statistics, selfHeating } = spec;
    if ((spec.phases || statistics) && !material.microstructure?.phasePoints)
      throw new InputError('the material has no phases to report', {
        path: [spec.phases ? 'phases' : 'statistics'],
        remedy: 'Remove this key; or, for a cell of voxels, give it "solver: direct"',
      });
    if (statistics?.distances) {
      records.twoPoint = material.microstructure?.twoPointProbability?.(statistics.distances);
      if (!records.twoPoint)
        throw new InputError('they need a periodic cell that is a box', {
          path: ['statistics', 'distances'],
          remedy: 'Remove them',
        });
    }
    this.wantsStatistics = incrementChooser(
      statistics?.times ?? 'none',
      test.increments,
      test.warn,
    );
    this.frames = test.frame && new Frames(material.kinematics, test.frame);
    if (this.frames) records.materialAxes = { strain: [], stress: [] };
    const named = material.state.filter(({ internal }) => !internal);
    if (named.length > 0) records.state = Object.fromEntries(named.map(({ name }) => [name, []]));
    if (statistics) records.statistics = [];
    if (spec.energy || selfHeating) this.balance = new EnergyBalance(material, point, selfHeating);
    this.addRow(0);
  }

  /** Any step has converged, also a part of an increment. */
  advance(step: Step): void {
    this.balance?.advance(step);
  }

  record(step: Step): void {
    const { spec, records } = this;
    this.addRow(step.time);
    this.balance?.record();
    const bins = this.wantsStatistics(step.time) && spec.statistics?.bins;
    if (!spec.phases && !bins) return;
    const samples = samplesOf(
      this.material.microstructure?.phasePoints?.(step, this.point, 0) ?? [],
    );
    for (const [name, sample] of spec.phases ? samples : []) {
      const history = this.phases.get(name) ?? startHistory(sample);
      this.phases.set(name, history);
      addMeans(history, sample);
    }
    if (!bins) return;
    const phases = Object.fromEntries(
      samples.map(([name, sample]) => [name, statisticsOf(sample, bins)]),
    );
    records.statistics?.push({ time: step.time, phases });
  }

  result(): Records {
    return {
      ...this.records,
      energy: this.balance?.history,
      phases: this.spec.phases ? Object.fromEntries(this.phases) : undefined,
    };
  }

  private addRow(time: number): void {
    const { frames, records } = this;
    const { strain, stress, trial } = this.point;
    records.history.time.push(time);
    records.history.strain.push([...(frames?.strainToGlobal(strain, strain.slice()) ?? strain)]);
    records.history.stress.push([...(frames?.stressToGlobal(stress, stress.slice()) ?? stress)]);
    records.materialAxes?.strain.push([...strain]);
    records.materialAxes?.stress.push([...stress]);
    let at = 0;
    for (const { name, size, internal } of this.material.state) {
      if (!internal) records.state?.[name].push([...trial.subarray(at, at + size)]);
      at += size;
    }
  }
}
