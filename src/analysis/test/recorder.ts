/** Gathers what a virtual test reports, increment by increment. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { finiteStrain } from '../../material/finite/kinematics';
import { volumeWatch } from '../../material/finite/volume-check';
import { Frames, inGlobalAxes } from '../../material/frames';
import { measuresOf, smallStrain } from '../../material/kinematics';
import type { Material, Points, Step, TwoPointProbability } from '../../material/material';
import type { Field } from '../../mesh/fields';
import { incrementChooser } from '../history';
import { EnergyBalance, type EnergyHistory, selfHeatingSchema } from './energy';
import { addFiniteRow, type FiniteHistory, type FiniteMeasures } from './finite';
import {
  addMeans,
  averageStressOf,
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
  /** At finite strain, `strain` is ln V and `stress` is Cauchy's. `temperature` is there if it varies. */
  history: {
    time: number[];
    strain: number[][];
    stress: number[][];
    temperature?: number[];
  } & Partial<FiniteHistory>;
  measures?: FiniteMeasures;
  /** The same in the material's own axes, if it is turned. */
  materialAxes?: { strain: number[][]; stress: number[][] };
  /** The material's named state, in its own axes. A row is a list, also of one number. */
  state?: Record<string, number[][]>;
  energy?: EnergyHistory;
  phases?: Record<string, PhaseHistory>;
  /** With `phases`: the volume average of the local stress, which `history.stress` should equal. */
  averageStress?: number[][];
  statistics?: { time: number; phases: Record<string, PhaseStatistics> }[];
  twoPoint?: TwoPointProbability;
}

export class Recorder {
  private readonly records: Records = { history: { time: [], strain: [], stress: [] } };
  private readonly frame: Float64Array | undefined;
  private readonly frames: Frames | undefined;
  private readonly balance: EnergyBalance | undefined;
  private readonly wantsStatistics: (time: number) => boolean;
  private readonly phases = new Map<string, PhaseHistory>();
  private readonly temperatures: number[] = [];
  private readonly finite: (FiniteHistory & FiniteMeasures) | undefined;
  private readonly watchVolume: ((strain: Float64Array) => void) | undefined;

  constructor(
    private readonly material: Material,
    private readonly point: Points,
    private readonly spec: z.output<z.ZodObject<typeof reportKeys>>,
    test: {
      frame?: Float64Array;
      temperature: number;
      increments: number;
      warn: (message: string) => void;
    },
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
    this.frame = test.frame;
    this.frames = test.frame && new Frames(material.kinematics, test.frame);
    if (this.frames) records.materialAxes = { strain: [], stress: [] };
    const named = material.state.filter(({ internal }) => !internal);
    if (named.length > 0) records.state = Object.fromEntries(named.map(({ name }) => [name, []]));
    if (statistics) records.statistics = [];
    if (spec.energy || selfHeating) this.balance = new EnergyBalance(material, point, selfHeating);
    if (spec.phases) records.averageStress = [[0, 0, 0, 0, 0, 0]];
    if (material.kinematics === finiteStrain) {
      this.finite = { F: [], P: [], C: [], b: [], stretches: [], lagrangianStrain: [], S: [] };
      this.watchVolume = volumeWatch(material, test.warn);
    }
    this.addRow({ time: 0, temperature: test.temperature });
  }

  /** Any step has converged, also a part of an increment. */
  advance(step: Step): void {
    this.balance?.advance(step);
  }

  record(step: Step): void {
    const { spec, records } = this;
    const { volumeRatio } = this.addRow(step);
    this.watchVolume?.(this.point.strain);
    this.balance?.record();
    const bins = this.wantsStatistics(step.time) && spec.statistics?.bins;
    if (!spec.phases && !bins) return;
    const samples = samplesOf(
      this.material.microstructure?.phasePoints?.(step, this.point, 0) ?? [],
      volumeRatio,
    );
    const average = averageStressOf(samples.map(([, sample]) => sample));
    const turn = this.frame && new Frames(smallStrain, this.frame);
    records.averageStress?.push([...(turn?.stressToGlobal(average, average.slice()) ?? average)]);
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
    const { records, temperatures, finite } = this;
    const { F, P, ...measures } = finite ?? {};
    const varies =
      records.state?.temperatureRise || temperatures.some((T) => T !== temperatures[0]);
    return {
      ...records,
      history: {
        ...records.history,
        ...(varies && { temperature: temperatures }),
        ...(finite && { F, P }),
      },
      measures: finite && (measures as FiniteMeasures),
      energy: this.balance?.history,
      phases: this.spec.phases ? Object.fromEntries(this.phases) : undefined,
    };
  }

  private addRow({ time, temperature }: Pick<Step, 'time' | 'temperature'>): {
    volumeRatio: number;
  } {
    const { frames, records, finite } = this;
    const { kinematics } = this.material;
    const { strain, stress, trial } = this.point;
    const [H, P] = inGlobalAxes(frames, this.point);
    const add = (
      rows: { strain: number[][]; stress: number[][] },
      [e, s]: readonly Field[],
    ): void => {
      rows.strain.push([...e.values]);
      rows.stress.push([...s.values]);
    };
    const measures = measuresOf(kinematics, H, P);
    records.history.time.push(time);
    add(records.history, measures);
    if (records.materialAxes) add(records.materialAxes, measuresOf(kinematics, strain, stress));
    if (finite) addFiniteRow(H, P, finite, finite);
    let at = 0;
    for (const { name, size, internal } of this.material.state) {
      if (!internal) records.state?.[name].push([...trial.subarray(at, at + size)]);
      at += size;
    }
    this.temperatures.push(temperature + (records.state?.temperatureRise?.at(-1)?.[0] ?? 0));
    return { volumeRatio: measures.at(2)?.values[0] ?? 1 };
  }
}
