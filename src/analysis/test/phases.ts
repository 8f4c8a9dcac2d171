/** Averages and distributions of the fields in the phases of a composite. */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { inGlobalAxes } from '../../material/frames';
import { measuresOf } from '../../material/kinematics';
import type { PhasePoints, StateField } from '../../material/material';
import { stateSize } from '../../material/points';
import { copy, dot, sum } from '../../math/dense';
import { equivalentStrain, vonMises } from '../../math/voigt';
import { fieldsSchema } from '../history';

export const statisticsSchema = keys({
  times: fieldsSchema.default('last').describe('The increments at which to take them'),
  bins: z.int().min(1).max(1e4).default(51).describe('Equal bins between the extreme values'),
  distances: z
    .array(z.number().nonnegative())
    .optional()
    .describe('Lengths for the two-point probability of the phases'),
});

/** Volume averages. Tensors are in the axes of the composite. */
export interface Means {
  /** Of the composite's volume. */
  fraction: number;
  strain: number[];
  stress: number[];
  /** vonMises, equivalentStrain, and each state variable that is one number. */
  scalars: Record<string, number>;
}

/** The same in time. */
export interface PhaseHistory {
  fraction: number;
  strain: number[][];
  stress: number[][];
  scalars: Record<string, number[]>;
}

export interface Distribution {
  mean: number;
  deviation: number;
  least: number;
  largest: number;
  /** For each bin: its share of the volume over its width, and the share up to its upper end. */
  density: number[];
  cumulative: number[];
}

export interface PhaseStatistics {
  distributions: Record<string, Distribution>;
  /** Each connected piece of the phase, such as one inclusion. */
  pieces?: Means[];
}

/** The values at all points of one phase. */
export interface PhaseSample {
  /** Of the undeformed volume; the weights are shares of the deformed one. */
  readonly fraction: number;
  readonly weights: Float64Array;
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly scalars: Readonly<Record<string, Float64Array>>;
  readonly state: readonly StateField[];
  pieces(): Float64Array | undefined;
}

function joined(parts: readonly (Float64Array | Int32Array)[]): Float64Array {
  const all = new Float64Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((at, part) => (all.set(part, at), at + part.length), 0);
  return all;
}

function invariantOf(
  tensors: Float64Array,
  measure: (tensor: Float64Array) => number,
): Float64Array {
  const one = new Float64Array(6);
  return new Float64Array(tensors.length / 6).map((_, p) => {
    copy(tensors, 6 * p, one, 0, 6);
    return measure(one);
  });
}

function sampleOf(parts: readonly PhasePoints[], volumeRatio: number): PhaseSample {
  const measures = parts.map(({ material, frames, points }) =>
    measuresOf(material.kinematics, ...inGlobalAxes(frames, points)),
  );
  const [strain, stress, J] = ['strain', 'stress', 'volumeRatio'].map((wanted) =>
    joined(measures.flat().flatMap(({ name, values }) => (name === wanted ? [values] : []))),
  );
  const undeformed = joined(parts.map((part) => part.weights));
  const weights =
    J.length > 0 ? undeformed.map((weight, p) => (weight * J[p]) / volumeRatio) : undeformed;
  const scalars: Record<string, Float64Array> = {
    vonMises: invariantOf(stress, vonMises),
    equivalentStrain: invariantOf(strain, equivalentStrain),
  };
  const { state } = parts[0].material;
  const stride = stateSize(state);
  state.forEach(({ name, size, internal }, k) => {
    if (internal || size > 1) return;
    const offset = stateSize(state.slice(0, k));
    scalars[name] = joined(
      parts.map(({ weights, points }) => weights.map((_, p) => points.trial[p * stride + offset])),
    );
  });
  const pieces = (): Float64Array | undefined => {
    const all = parts.map((part) => part.pieces?.());
    return all.every((own) => own !== undefined) ? joined(all) : undefined;
  };
  return { fraction: sum(undeformed), weights, strain, stress, scalars, state, pieces };
}

/** By the name of each phase. */
export function samplesOf(
  phases: readonly PhasePoints[],
  volumeRatio: number = 1,
): [string, PhaseSample][] {
  const names = [...new Set(phases.map(({ name }) => name))];
  return names.map((name) => [
    name,
    sampleOf(
      phases.filter((phase) => phase.name === name),
      volumeRatio,
    ),
  ]);
}

/** Over the whole composite, pores included. */
export function averageStressOf(samples: readonly PhaseSample[]): Float64Array {
  const average = new Float64Array(6);
  for (const { weights, stress } of samples)
    for (let at = 0; at < stress.length; at++)
      average[at % 6] += weights[Math.floor(at / 6)] * stress[at];
  return average;
}

function meansOf(
  { weights, strain, stress, scalars }: PhaseSample,
  points: readonly number[] = [...weights.keys()],
): Means {
  const fraction = points.reduce((total, p) => total + weights[p], 0);
  const mean = (values: Float64Array, stride: number, i: number): number =>
    points.reduce((total, p) => total + weights[p] * values[stride * p + i], 0) / fraction;
  const tensor = (values: Float64Array): number[] =>
    [0, 1, 2, 3, 4, 5].map((i) => mean(values, 6, i));
  const named = Object.entries(scalars).map(
    ([name, values]) => [name, mean(values, 1, 0)] as const,
  );
  return {
    fraction,
    strain: tensor(strain),
    stress: tensor(stress),
    scalars: Object.fromEntries(named),
  };
}

/** With the row of the virgin phase. */
export function startHistory({ fraction, scalars, state }: PhaseSample): PhaseHistory {
  const initial = (key: string): number =>
    state.find(({ name }) => name === key)?.initial?.[0] ?? 0;
  return {
    fraction,
    strain: [[0, 0, 0, 0, 0, 0]],
    stress: [[0, 0, 0, 0, 0, 0]],
    scalars: Object.fromEntries(Object.keys(scalars).map((key) => [key, [initial(key)]])),
  };
}

export function addMeans(history: PhaseHistory, sample: PhaseSample): void {
  const { strain, stress, scalars } = meansOf(sample);
  history.strain.push(strain);
  history.stress.push(stress);
  for (const [key, value] of Object.entries(scalars)) history.scalars[key].push(value);
}

/** A uniform field has no bins. */
function distributionOf(values: Float64Array, weights: Float64Array, bins: number): Distribution {
  const volume = sum(weights);
  const mean = dot(values, weights) / volume;
  const deviation = Math.sqrt(
    dot(
      values.map((x) => (x - mean) ** 2),
      weights,
    ) / volume,
  );
  const least = values.reduce((a, b) => Math.min(a, b));
  const largest = values.reduce((a, b) => Math.max(a, b));
  const width = (largest - least) / bins;
  const shares = new Array<number>(width > 1e-13 * Math.abs(mean) ? bins : 0).fill(0);
  for (let p = 0; shares.length > 0 && p < values.length; p++)
    shares[Math.min(Math.floor((values[p] - least) / width), bins - 1)] += weights[p] / volume;
  let below = 0;
  const cumulative = shares.map((share) => (below += share));
  return {
    mean,
    deviation,
    least,
    largest,
    density: shares.map((share) => share / width),
    cumulative,
  };
}

export function statisticsOf(sample: PhaseSample, bins: number): PhaseStatistics {
  const distributions = Object.fromEntries(
    Object.entries(sample.scalars).map(([name, values]) => [
      name,
      distributionOf(values, sample.weights, bins),
    ]),
  );
  const pieces = sample.pieces();
  if (!pieces) return { distributions };
  const members = new Map<number, number[]>();
  pieces.forEach((piece, p) => members.get(piece)?.push(p) ?? members.set(piece, [p]));
  return { distributions, pieces: [...members.values()].map((points) => meansOf(sample, points)) };
}
