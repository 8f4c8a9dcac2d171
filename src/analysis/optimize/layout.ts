/** The design variables of all cells, end to end, and the shares of material that they stand for. */

import { blaming, InputError } from '../../base/errors';
import { loadImage, type ReadFile } from '../../io/formats';
import { dot, scale, sum } from '../../math/dense';
import { DensityFilter, projected, type Projection } from './filter';
import type { OptimizeSpec } from './schema';

/** A run of the variables that shares one volume limit. */
export interface Budget {
  readonly first: number;
  readonly end: number;
  /** The share of the run's volume that each variable fills when it is 1. */
  readonly volumes: Float64Array;
}

export class Layout {
  readonly voxels: number;
  readonly budgets: readonly Budget[];
  private readonly filter: DensityFilter;

  /** `areas` has, for each cell, the share of the designed surface that it covers. */
  constructor(
    private readonly spec: OptimizeSpec,
    readonly areas: readonly number[],
  ) {
    const shape = spec.cell.voxels;
    const voxels = (this.voxels = shape[0] * shape[1] * shape[2]);
    this.filter = new DensityFilter(shape, spec.filter);
    const volumes = this.filter.pullBack(new Float64Array(voxels).fill(1 / voxels));
    const end = voxels * areas.length;
    const weighted = new Float64Array(end).map(
      (_, i) => volumes[i % voxels] * areas[Math.floor(i / voxels)],
    );
    this.budgets =
      spec.limit === 'total'
        ? [{ first: 0, end, volumes: weighted }]
        : areas.map((_, cell) => ({ first: cell * voxels, end: (cell + 1) * voxels, volumes }));
  }

  /** Within the volume limit. */
  async start(read: ReadFile): Promise<Float64Array> {
    const cell = await blaming(['start'], () => this.givenStart(read));
    const x = new Float64Array(this.voxels * this.areas.length).map(
      (_, i) => cell[i % this.voxels],
    );
    for (const { first, end, volumes } of this.budgets) {
      const run = x.subarray(first, end);
      scale(run, Math.min(1, this.spec.volume / dot(volumes, run)));
    }
    return x;
  }

  /** One for each cell. */
  project(x: Float64Array, sharpness: number): Projection[] {
    return this.cellsOf(x).map((variables) => {
      const step = projected(this.filter.apply(variables), sharpness);
      return {
        shares: step.shares,
        pullBack: (gradient) => this.filter.pullBack(step.pullBack(gradient)),
      };
    });
  }

  /** From gradients by the shares of each cell to the one by all variables. */
  pullBack(cells: readonly Projection[], gradients: readonly Float64Array[]): Float64Array {
    const all = new Float64Array(this.voxels * cells.length);
    cells.forEach((cell, i) => all.set(cell.pullBack(gradients[i]), i * this.voxels));
    return all;
  }

  /** The mean of something over all cells. */
  mean(cells: readonly Float64Array[]): number {
    return cells.reduce(
      (total, values, i) => total + (this.areas[i] * sum(values)) / this.voxels,
      0,
    );
  }

  /** Makes the largest shares 1 and the others 0, at the same volume and within the limit. */
  thresholded(shares: readonly Float64Array[]): Float64Array[] {
    const all = Float64Array.from(shares.flatMap((cell) => [...cell]));
    const rounded = new Float64Array(all.length);
    for (const { first, end } of this.budgets) {
      const order = Array.from({ length: end - first }, (_, i) => first + i).sort(
        (a, b) => all[b] - all[a],
      );
      const sizeOf = (i: number): number =>
        (this.budgets.length > 1 ? 1 : this.areas[Math.floor(i / this.voxels)]) / this.voxels;
      const used = order.reduce((total, i) => total + all[i] * sizeOf(i), 0);
      let filled = 0;
      for (const i of order) {
        filled += sizeOf(i);
        if (filled - sizeOf(i) / 2 > used || filled > this.spec.volume + 1e-12) break;
        rounded[i] = 1;
      }
    }
    return this.cellsOf(rounded);
  }

  private cellsOf(all: Float64Array): Float64Array[] {
    return this.areas.map((_, cell) => all.subarray(cell * this.voxels, (cell + 1) * this.voxels));
  }

  private async givenStart(read: ReadFile): Promise<Float64Array> {
    const { start, volume, cell } = this.spec;
    const shares = new Float64Array(this.voxels);
    if (start === undefined) {
      // A layout that is uniform in the plane would stay so, and never grow a web.
      const amplitude = 0.5 * Math.min(volume, 1 - volume);
      return longWaves(cell.voxels, this.spec.seed).map((value) => volume + amplitude * value);
    }
    if (typeof start !== 'string') {
      if (start.length !== cell.voxels[2])
        throw new InputError(`the cell has ${cell.voxels[2]} layers, not ${start.length}`, {
          remedy: 'Give one share for each layer',
        });
      return shares.map((_, i) => start[Math.floor((i * start.length) / this.voxels)]);
    }
    const { shape, values } = await loadImage(start, read);
    if (shape.join() !== cell.voxels.join() || values.some((value) => value !== 0 && value !== 1))
      throw new InputError(
        `this is no layout of ${cell.voxels.join(' × ')} voxels that hold 0 or 1`,
        {
          file: start,
          remedy: 'Give an image of the size of the cell, such as an earlier layout.npy',
        },
      );
    return Float64Array.from(values);
  }
}

/** A random field of about one wave across the cell, without a mean in any layer, and at most 1. */
function longWaves([nx, ny, nz]: readonly number[], seed: number): Float64Array {
  const random = seededNoise(seed);
  const field = new Float64Array(nx * ny * nz);
  const inPlane = [
    [1, 0],
    [0, 1],
    [1, 1],
    [1, -1],
  ].filter(([p, q]) => (!p || nx > 1) && (!q || ny > 1));
  for (const [p, q] of inPlane)
    for (const r of [-1, -0.5, 0, 0.5, 1]) {
      const [size, phase] = [random(), random()];
      field.forEach((_, e) => {
        const turns =
          (p * e) / nx + (q * Math.floor(e / nx)) / ny + (r * Math.floor(e / (nx * ny))) / nz;
        field[e] += size * Math.cos(2 * Math.PI * (turns + phase));
      });
    }
  return scale(field, 1 / field.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-9));
}

/** Between -1 and 1. */
function seededNoise(seed: number): () => number {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) / 2 ** 31;
  };
}
