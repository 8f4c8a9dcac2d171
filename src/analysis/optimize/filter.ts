/** From the design variables of one cell to its shares of material, and gradients back. */

import { dot, sum } from '../../math/dense';

/** A mean with conical weights, periodic along 1 and 2, and cut off at the top and the bottom. */
export class DensityFilter {
  private readonly stencil: { shift: readonly number[]; weight: number }[] = [];
  private readonly totals: Float64Array;

  /** The radius is in voxels. Up to 1, the filter changes nothing. */
  constructor(
    private readonly shape: readonly number[],
    radius: number,
  ) {
    const reach = Math.max(0, Math.ceil(radius) - 1);
    for (let k = -reach; k <= reach; k++)
      for (let j = -reach; j <= reach; j++)
        for (let i = -reach; i <= reach; i++) {
          const weight = Math.max(radius, 1) - Math.hypot(i, j, k);
          if (weight > 0) this.stencil.push({ shift: [i, j, k], weight });
        }
    this.totals = this.convolved(new Float64Array(shape[0] * shape[1] * shape[2]).fill(1));
  }

  apply(variables: Float64Array): Float64Array {
    return this.convolved(variables).map((value, i) => value / this.totals[i]);
  }

  pullBack(gradient: Float64Array): Float64Array {
    return this.convolved(gradient.map((value, i) => value / this.totals[i]));
  }

  private convolved(values: Float64Array): Float64Array {
    const [nx, ny, nz] = this.shape;
    const out = new Float64Array(values.length);
    for (const { shift, weight } of this.stencil) {
      const [di, dj, dk] = [(shift[0] % nx) + nx, (shift[1] % ny) + ny, shift[2]];
      for (let k = Math.max(0, -dk); k < Math.min(nz, nz - dk); k++)
        for (let j = 0; j < ny; j++) {
          const to = (k * ny + j) * nx;
          const from = ((k + dk) * ny + ((j + dj) % ny)) * nx;
          for (let i = 0; i < nx; i++) out[to + i] += weight * values[from + ((i + di) % nx)];
        }
    }
    return out;
  }
}

export interface Projection {
  readonly shares: Float64Array;
  pullBack(gradient: Float64Array): Float64Array;
}

/**
 * Drives the values towards 0 and 1 with a smooth step of steepness β. Its threshold η is the one
 * that keeps their sum, so that the volume stays linear in the design variables.
 */
export function projected(values: Float64Array, beta: number): Projection {
  if (beta === 0) return { shares: values, pullBack: (gradient) => gradient };
  // tanh(β (x − η)) = (e^2βx − e^2βη) / (e^2βx + e^2βη), so the search needs no tanh of its own.
  const powers = values.map((x) => Math.exp(2 * beta * x));
  const steps = new Float64Array(values.length);
  const volume = sum(values);
  let [low, high, below, above] = [0, 1, 0, 0];
  for (let halving = 0; halving < 52; halving++) {
    const eta = (low + high) / 2;
    const power = Math.exp(2 * beta * eta);
    for (let i = 0; i < steps.length; i++) steps[i] = (powers[i] - power) / (powers[i] + power);
    [below, above] = [Math.tanh(beta * eta), Math.tanh(beta * (1 - eta))];
    if (steps.length * below + sum(steps) > volume * (below + above)) low = eta;
    else high = eta;
  }

  const range = below + above;
  const shares = steps.map((step) => Math.min(1, Math.max(0, (below + step) / range)));
  const slopes = steps.map((step) => (beta * (1 - step * step)) / range);
  const byThreshold = shares.map(
    (s, i) =>
      (beta * ((1 - s) * (1 - below * below) + s * (1 - above * above))) / range - slopes[i],
  );
  return {
    shares,
    pullBack(gradient: Float64Array): Float64Array {
      // A layout of only 0 and 1 does not depend on the threshold.
      const total = sum(byThreshold);
      const perVolume = total < -1e-10 ? dot(gradient, byThreshold) / total : 0;
      return gradient.map((g, i) => g * slopes[i] + perVolume * (1 - slopes[i]));
    },
  };
}
