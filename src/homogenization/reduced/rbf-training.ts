/** The numerical material tests of a surrogate, and the tuning of its kernel. */

import { InputError } from '../../base/errors';
import type { Core } from '../../core/core';
import { seeded } from '../../geometry/random';
import { initialStep, type Material } from '../../material/material';
import { allocatePoints } from '../../material/points';
import { differentialEvolution } from '../../math/direct-search';
import type { FitProblem } from '../../math/levenberg-marquardt';
import { gapBetween, lengthOf } from '../../math/lists';
import { Interpolant, kernelNames, type Sample, type Shape } from './interpolant';

type Vector = readonly number[];

const unit = (a: Vector): Vector => a.map((value) => value / lengthOf(a));

export interface Design {
  /** Indices of the strain components. */
  readonly components: readonly number[];
  readonly strain: number;
  readonly rate: number;
  readonly amplitudes: number;
  readonly steps: number;
}

/** Evenly spread: a spiral in three dimensions, and otherwise each far from those before it. */
export function directionsIn(dimension: number, count: number, seed: number): Vector[] {
  if (dimension === 1) return [[1], [-1]];
  if (dimension === 3)
    return Array.from({ length: count }, (_, k) => {
      const [z, turn] = [1 - (2 * k + 1) / count, k * Math.PI * (3 - Math.sqrt(5))];
      return [Math.sqrt(1 - z * z) * Math.cos(turn), Math.sqrt(1 - z * z) * Math.sin(turn), z];
    });
  const random = seeded(seed);
  const normal = (): number =>
    Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const chosen: Vector[] = [];
  while (chosen.length < count) {
    const candidates = Array.from({ length: 20 }, () =>
      unit(Array.from({ length: dimension }, normal)),
    );
    const room = candidates.map((d) => Math.min(2, ...chosen.map((other) => gapBetween(d, other))));
    chosen.push(candidates[room.indexOf(Math.max(...room))]);
  }
  return chosen;
}

/** Out along one direction, and back to zero strain from each amplitude. */
export function samplesAlong(material: Material, direction: Vector, design: Design): Sample[] {
  const { components, amplitudes, steps } = design;
  const size = design.strain / (amplitudes * steps);
  const point = allocatePoints(material, 1);
  const at = (level: number): number[] => direction.map((d) => d * level * size);
  const samples: Sample[] = [{ input: [...at(0), ...at(0)], output: [...point.stress] }];
  const move = (from: number, to: number, peak: number): void => {
    at(to).forEach((value, k) => (point.strain[components[k]] = value));
    const dt = (Math.abs(to - from) * size) / design.rate;
    const time = ((2 * peak - to) * size) / design.rate;
    if (material.update({ ...initialStep, time, dt }, point) === 'converged')
      return point.committed.set(point.trial);
    if (Math.abs(to - from) < 1 / 256)
      throw new InputError('the material cannot follow the training paths', {
        remedy: 'Give a smaller "strain"',
      });
    point.trial.set(point.committed);
    move(from, (from + to) / 2, peak);
    move((from + to) / 2, to, peak);
  };
  const sample = (from: number, to: number, peak: number): void => {
    move(from, to, peak);
    samples.push({ input: [...at(to), ...at(peak)], output: [...point.stress] });
  };
  for (let peak = 1; peak <= amplitudes * steps; peak++) {
    sample(peak - 1, peak, peak);
    if (peak % steps !== 0) continue;
    const loaded = point.committed.slice();
    for (let level = peak; level > 0; level--) sample(level, level - 1, peak);
    point.committed.set(loaded);
    point.trial.set(loaded);
  }
  return samples;
}

function gapsOf(interpolant: Interpolant, samples: readonly Sample[]): number[] {
  const value = new Float64Array(samples[0].output.length);
  return samples.map(({ input, output }) => {
    interpolant.evaluate(input, value);
    return gapBetween([...value], output);
  });
}

/** The mean gap in stress, each over the mean stress of its path. */
export function errorOn(interpolant: Interpolant, paths: readonly Sample[][]): number {
  const total = (values: number[]): number => values.reduce((a, b) => a + b);
  const errors = paths.map(
    (path) => total(gapsOf(interpolant, path)) / total(path.map(({ output }) => lengthOf(output))),
  );
  return total(errors) / paths.length;
}

const [folds, tuningSamples] = [3, 600];

/** Finds what is not given by cross-validation. Whole paths are held out, since neighbours on one leak. */
export async function tunedShape(
  paths: readonly Sample[][],
  given: Partial<Shape>,
  strain: number,
  core: Core,
): Promise<Shape> {
  const shapeAt = ([kernel, width, regularization]: readonly number[]): Shape => ({
    kernel: given.kernel ?? smooth[Math.min(smooth.length - 1, Math.floor(kernel))],
    width: given.width ?? strain * 10 ** width,
    regularization: given.regularization ?? 10 ** regularization,
  });
  // Newton's method stalls on the kinks of the linear kernels, so they are taken only if asked for.
  const smooth = kernelNames.filter((name) => !name.endsWith('linear'));
  const start = [1.5, 0, -5];
  if (given.kernel && given.width && given.regularization) return shapeAt(start);

  const stride = Math.ceil(paths.flat().length / tuningSamples);
  const random = seeded(1);
  const few = paths.map((path) => path.filter(() => random() * stride < 1));
  const problem: FitProblem = {
    lower: [0, -0.7, -9],
    upper: [smooth.length, 0.7, -2],
    scale: () => 1,
    residuals(x: readonly number[]): Promise<Float64Array> {
      const gaps = Array.from({ length: folds }, (_, fold) => {
        const [kept, held] = [false, true].map((out) =>
          few.filter((_, i) => (i % folds === fold) === out).flat(),
        );
        const interpolant = Interpolant.through(kept, shapeAt(x), core);
        if (held.length === 0) return [];
        return interpolant ? gapsOf(interpolant, held) : [Infinity];
      });
      return Promise.resolve(Float64Array.from(gaps.flat()));
    },
  };
  return shapeAt((await differentialEvolution(problem, start, 4, random)).x);
}
