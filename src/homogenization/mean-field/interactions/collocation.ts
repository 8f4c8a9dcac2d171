/**
 * Inversion of a Laplace-Carson transform by collocation. A kernel k0 + Σ kj exp(−t / τj) + kr t has
 * the transform k0 + Σ kj s τj / (1 + s τj) + kr / s, and its convolution needs one history a term.
 */

import { pseudoInverse } from '../../../math/least-squares';

function logarithmic(first: number, last: number, perDecade: number): number[] {
  const length = Math.ceil(perDecade * Math.log10(last / first)) + 1;
  return Array.from({ length }, (_, j) => first * 10 ** (j / perDecade));
}

export interface CollocationOptions {
  readonly perDecade: number;
  /** On the coefficients, which neighbouring terms would otherwise drive apart. */
  readonly damping: number;
  /** Whether there is a term kr, which comes last. */
  readonly ramp?: boolean;
  weight(s: number): number;
}

export class Collocation {
  /** The first is infinite, for k0. */
  readonly taus: readonly number[];
  readonly nodes: readonly number[];
  /** For each term, the weights that give its coefficient from the transform at the nodes. */
  readonly fit: readonly Float64Array[];

  constructor(shortest: number, longest: number, options: CollocationOptions) {
    const { perDecade, damping, ramp } = options;
    const taus = (this.taus = [Infinity, ...logarithmic(shortest, longest, perDecade)]);
    const nodes = (this.nodes = logarithmic(0.1 / longest, 10 / shortest, 2 * perDecade));
    const weights = nodes.map((s) => options.weight(s));
    const columns = taus.map((tau) =>
      Float64Array.from(nodes, (s, i) => weights[i] / (1 + 1 / (s * tau))),
    );
    const dampings = columns.map((column) => damping * Math.max(...column));
    if (ramp) columns.push(Float64Array.from(nodes, (s, i) => weights[i] / s));
    this.fit = pseudoInverse(columns, [...dampings, 0]).map((row) =>
      row.map((value, i) => value * weights[i]),
    );
  }
}
