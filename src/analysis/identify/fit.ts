/** The least-squares problem of an identification, and its solution. */

import * as z from 'zod';
import { InputError } from '../../base/errors';
import { rounded } from '../../base/wording';
import { seeded } from '../../geometry/random';
import {
  differentialEvolution,
  nelderMead,
  particleSwarm,
  randomPoint,
} from '../../math/direct-search';
import {
  costOf,
  type FitProblem,
  levenbergMarquardt,
  type Minimum,
} from '../../math/levenberg-marquardt';
import { linearMinimum } from '../../math/linear-problem';
import type { Curves } from '../curves';
import type { AnalysisContext } from '../definition';
import { withMaterials } from '../inner';
import type { Experiment } from './experiment';
import type { Identified } from './findings';
import { type Objective, residualsOf } from './objective';
import type { FreeParameter, Parameters, Values } from './parameters';

export const methodSchema = z.enum([
  'levenberg-marquardt',
  'nelder-mead',
  'particle-swarm',
  'differential-evolution',
  'linear',
]);

export interface Search {
  readonly method: z.output<typeof methodSchema>;
  readonly iterations: number;
  readonly starts: number;
  readonly seed: number;
}

export interface WeightedExperiment {
  readonly experiment: Experiment;
  readonly weight: number;
}

/** Some of the parameters against some of the tests. The other parameters keep their `values`. */
export class Fit implements FitProblem {
  readonly lower: number[];
  readonly upper: number[];
  readonly start: number[];
  evaluations: number = 0;
  private least: number = Infinity;
  /** The curves of the best trial, one for each test. */
  private models: readonly Curves[] = [];

  constructor(
    private readonly parameters: Parameters,
    readonly free: readonly FreeParameter[],
    private readonly values: Values,
    private readonly tests: readonly WeightedExperiment[],
    private readonly objective: Objective,
    private readonly context: AnalysisContext,
  ) {
    this.lower = free.map((parameter) => parameter.unknownOf(parameter.lower));
    this.upper = free.map((parameter) => parameter.unknownOf(parameter.upper));
    this.start = free.map((parameter) => parameter.unknownOf(values[parameter.name]));
  }

  scale(j: number, x: number): number {
    return this.free[j].scale(x);
  }

  valuesAt(x: readonly number[]): Values {
    return {
      ...this.values,
      ...Object.fromEntries(this.free.map((p, j) => [p.name, p.valueAt(x[j])])),
    };
  }

  async residuals(x: readonly number[]): Promise<Float64Array | undefined> {
    const { context } = this;
    const best = this.least < Infinity ? `, mean objective ${rounded(this.least, 3)}` : '';
    const count = ++this.evaluations;
    context.progress(
      { stage: `trial ${count}${best}`, fraction: count / (count + 30 * x.length) },
      this.models.length > 0 ? (): object => this.soFar() : undefined,
    );
    await context.breathe();
    // What a trial warns of is not true of the fitted material.
    const silent = { ...context, warn: (): void => undefined };
    try {
      const specs = this.parameters.specsWith(this.valuesAt(x));
      const models = await withMaterials(specs, silent, (inner) => this.simulate(inner));
      if (!models) return undefined;
      const residuals = this.residualsOf(models);
      const cost = costOf(residuals);
      if (cost < this.least) [this.least, this.models] = [cost, models];
      return residuals;
    } catch (error) {
      // Bounds may hold values that the material refuses, alone or together.
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** A search without derivatives is finished by Levenberg-Marquardt. */
  async solve({ method, iterations, starts, seed }: Search): Promise<Minimum> {
    if (method === 'linear') return linearMinimum(this, this.start);
    const random = seeded(seed);
    const search = {
      'levenberg-marquardt': undefined,
      'nelder-mead': nelderMead,
      'particle-swarm': particleSwarm,
      'differential-evolution': differentialEvolution,
    }[method];
    const from = async (start: readonly number[]): Promise<Minimum> =>
      levenbergMarquardt(
        this,
        (await search?.(this, start, iterations, random))?.x ?? start,
        iterations,
      );
    let best = await from(this.start);
    for (let start = 1; start < starts && best.cost > 1e-14; start++) {
      const other = await from(randomPoint(this, random));
      if (other.cost < 0.999 * best.cost) best = other;
    }
    return best;
  }

  private async simulate(context: AnalysisContext): Promise<Curves[] | undefined> {
    const models: Curves[] = [];
    for (const { experiment } of this.tests) {
      const model = await experiment.simulate(context);
      if (!model) return undefined;
      models.push(model);
    }
    return models;
  }

  private residualsOf(models: readonly Curves[]): Float64Array {
    const total = this.tests.reduce((sum, { weight }) => sum + weight, 0);
    const parts = this.tests.flatMap(({ experiment, weight }, i) =>
      residualsOf(experiment, models[i], this.objective).map(
        (value) => value * Math.sqrt(weight / total),
      ),
    );
    return Float64Array.from(parts);
  }

  private soFar(): Pick<Identified, 'parameters' | 'tests'> {
    const tests = this.tests.map(({ experiment: { name, time, control, measured } }, i) => ({
      name,
      fitted: true,
      time,
      control,
      measured,
      model: this.models[i],
    }));
    return { parameters: {}, tests };
  }
}
