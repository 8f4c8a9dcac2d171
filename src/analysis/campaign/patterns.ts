/**
 * Numerical material tests (Terada et al., 2014, "Applicability of micro-macro decoupling scheme to
 * two-scale analysis of fiber-reinforced plastics"): each strain alone, out and back. The tests are
 * the points of one batch, so a pool of workers or ranks runs them side by side.
 */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import type { PointSet } from '../../fe/point-set';
import { initialStep } from '../../material/material';
import { strainNames } from '../../math/voigt';
import type { AnalysisContext } from '../definition';
import { temperatureSchema } from '../history';
import type { Records } from '../test/recorder';
import { cached } from './cache';

export const campaignKeys = {
  patterns: z
    .array(z.enum(strainNames))
    .min(1)
    .default([...strainNames])
    .describe('The strains to apply, each alone'),
  strain: positive('The peak of each pattern').default(0.02),
  rates: z.array(z.number().positive()).min(1).default([1e-3]).describe('Strain rates'),
  increments: z.int().min(1).max(1e5).default(10).describe('Steps to the peak'),
  unload: z.boolean().default(true).describe('Whether to go back until the stress is gone'),
  temperature: temperatureSchema,
};

export const campaignSchema = keys(campaignKeys);
type Campaign = z.output<typeof campaignSchema>;

export interface PatternRecord {
  name: string;
  history: Records['history'];
  /** False if the solver gave up. */
  complete: boolean;
}

const shortestStep = 2 ** -8;

/** Takes the points from increment `done` to the next, in shorter steps where it must. */
async function advance(
  points: PointSet,
  spec: Campaign,
  dt: number,
  done: number,
): Promise<boolean> {
  const { patterns, strain, increments, temperature } = spec;
  for (let at = done, length = 1; at < done + 1;) {
    const level = strain * (1 - Math.abs(1 - (at + length) / increments));
    patterns.forEach((name, p) => (points.strain[6 * p + strainNames.indexOf(name)] = level));
    const step = { ...initialStep, temperature, time: (at + length) * dt, dt: length * dt };
    if ((await points.update(step)) === 'converged') {
      points.commit();
      at += length;
    } else {
      points.rollback();
      if ((length /= 2) < shortestStep) return false;
    }
  }
  return true;
}

async function runAtRate(
  name: string,
  spec: Campaign,
  rate: number,
  context: AnalysisContext,
): Promise<PatternRecord[]> {
  const { patterns, increments } = spec;
  const material = await context.materials.material(name);
  const points = context.pool.points(name, material, patterns.length);
  const dt = spec.strain / rate / increments;
  const zeros = (): number[][] => [strainNames.map(() => 0)];
  const records = patterns.map((pattern) => ({
    name: pattern,
    history: { time: [0], strain: zeros(), stress: zeros() },
    complete: false,
  }));
  const last = spec.unload ? 2 * increments : increments;
  for (let done = 0; records.some(({ complete }) => !complete); done++) {
    context.progress({ stage: `testing ${name} at the rate ${rate}`, fraction: done / last });
    if (!(await advance(points, spec, dt, done))) break;
    records.forEach((record, p) => {
      if (record.complete) return;
      const stress = [...points.stress.subarray(6 * p, 6 * p + 6)];
      record.history.time.push((done + 1) * dt);
      record.history.strain.push([...points.strain.subarray(6 * p, 6 * p + 6)]);
      record.history.stress.push(stress);
      record.complete =
        done + 1 === last || (done >= increments && stress[strainNames.indexOf(patterns[p])] <= 0);
    });
    await context.breathe();
  }
  return records;
}

export async function runCampaign(
  name: string,
  spec: Campaign,
  context: AnalysisContext,
): Promise<PatternRecord[]> {
  const records: PatternRecord[] = [];
  for (const rate of spec.rates) {
    const { patterns, strain, increments, unload, temperature } = spec;
    const request = { patterns, strain, increments, unload, temperature, rate };
    const found = await cached(name, request, context, () => runAtRate(name, spec, rate, context));
    const suffix = spec.rates.length > 1 ? ` at ${rate}` : '';
    records.push(...found.map((record) => ({ ...record, name: record.name + suffix })));
  }
  return records;
}
