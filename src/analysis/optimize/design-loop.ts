/** The state of an optimization, all of which a checkpoint holds, and the step from one design to the next. */

import { addScaled, dot, scale, sum } from '../../math/dense';
import type { Snapshot } from '../checkpoint';
import type { Projection } from './filter';
import type { Layout } from './layout';
import type { OptimizeSpec } from './schema';
import { adaptDistances, movingAsymptotes, optimalityCriteria } from './updates';

/** One entry for each design, the first included. */
export interface DesignHistory {
  objective: number[];
  /** The share of the second material. */
  volume: number[];
  /** The mean of 4 s (1 − s): 0 for a layout of pure materials, 1 for an even mixture. */
  mixture: number[];
  sharpness: number[];
}

export interface LoopValues {
  history: DesignHistory;
  sharpness: number;
}

export type Method = 'optimality-criteria' | 'mma';

/** The objective has settled when it has stayed within the tolerance for this many designs. */
const patience = 5;
const longestStage = 25;
/** Below it, only single voxels still flicker. */
const leastMixture = 0.004;

export class DesignLoop {
  readonly history: DesignHistory;
  readonly x: Float64Array;
  /** Of the projection. It doubles, from 2, whenever the design has settled or had its time. */
  sharpness: number;
  private readonly memory: readonly Float64Array[];
  private readonly target: number | undefined;

  constructor(
    private readonly spec: OptimizeSpec,
    private readonly layout: Layout,
    private readonly method: Method,
    { values, arrays }: Snapshot<LoopValues>,
  ) {
    ({ history: this.history, sharpness: this.sharpness } = values);
    this.x = arrays.x;
    this.memory = ['distance', 'last', 'earlier'].map((name) => arrays[name]);
    this.target = spec.objective === 'compliance' ? undefined : spec.objective.target;
  }

  static beginning(x: Float64Array): Snapshot<LoopValues> {
    const history = { objective: [], volume: [], mixture: [], sharpness: [] };
    const [distance, last, earlier] = [0, 1, 2].map(() => new Float64Array(x.length));
    return { values: { history, sharpness: 0 }, arrays: { x, distance, last, earlier } };
  }

  snapshot(): Snapshot<LoopValues> {
    const { history, sharpness, x } = this;
    const [distance, last, earlier] = this.memory;
    return { values: { history, sharpness }, arrays: { x, distance, last, earlier } };
  }

  /** Of the last design that was recorded. */
  get iteration(): number {
    return this.history.objective.length - 1;
  }

  get converged(): boolean {
    const { spec, history } = this;
    const pure =
      this.stage().length >= patience &&
      history.mixture.slice(-patience).every((mixture) => mixture < leastMixture);
    const sharp = this.sharpness >= spec.sharpness;
    return spec.tolerance > 0 && (sharp ? pure || this.settled() : pure && this.settled());
  }

  record(objective: number, shares: readonly Float64Array[]): void {
    const { history, layout } = this;
    history.objective.push(objective);
    history.volume.push(layout.mean(shares));
    history.mixture.push(layout.mean(shares.map((cell) => cell.map((s) => 4 * s * (1 - s)))));
    history.sharpness.push(this.sharpness);
  }

  /** For the design last recorded: its cells, and the gradients of its objective by their shares. */
  advance(cells: readonly Projection[], gradients: readonly Float64Array[]): void {
    const { spec, layout, target } = this;
    const [distance, last, earlier] = this.memory;
    // Under a sharp projection, the bulk of a phase can move as one and blur its whole border.
    const [before, now] = this.history.mixture.slice(-2);
    if (this.sharpness >= 8 && now > 1.5 * before + leastMixture) scale(distance, 0.25);
    adaptDistances(distance, last, earlier);
    earlier.set(last);

    const gradient = layout.pullBack(cells, gradients);
    const prices = this.mixturePrices(gradients);
    const purify = layout.pullBack(
      cells,
      cells.map(({ shares }, i) => shares.map((s, e) => prices[i][e] * (1 - 2 * s))),
    );
    const stepFor = (reward: number): Float64Array =>
      this.step(purify.map((value, i) => value - reward * gradient[i]));

    if (target === undefined) last.set(stepFor(spec.objective === 'compliance' ? -1 : 1));
    else
      last.set(
        stepToTarget(
          target - this.history.objective[this.iteration],
          gradient,
          stepFor,
          this.sharpness > 0,
        ),
      );
    addScaled(this.x, last, 1, this.x);
    if (this.settled() || this.stage().length >= longestStage)
      this.sharpness = Math.min(spec.sharpness, Math.max(2, 2 * this.sharpness));
  }

  /**
   * A fine mixture often does better than any layout of voxels, and the projection alone would let
   * it stay. So s (1 − s) gets a price in each voxel, which rises with the sharpness. For the
   * compliance it stays below the voxel's own worth, or a thin web would go before it could firm.
   */
  private mixturePrices(gradients: readonly Float64Array[]): Float64Array[] {
    const { layout, sharpness } = this;
    const worths = gradients.map((cell) => cell.map(Math.abs));
    if (this.spec.objective === 'compliance')
      return worths.map((cell) => scale(cell, Math.min(0.95, sharpness / 8)));
    const mean = worths.reduce((total, cell) => total + sum(cell), 0) / layout.voxels;
    return worths.map((cell, i) => cell.fill((sharpness / 16) * mean * layout.areas[i]));
  }

  /** The change of the variables that lowers a function with this gradient. */
  private step(gradient: Float64Array): Float64Array {
    const { x, spec } = this;
    // The sharper the projection, the more a variable's change does to the layout.
    const move = spec.move / Math.max(1, this.sharpness / 4);
    const update = this.method === 'mma' ? movingAsymptotes : optimalityCriteria;
    const change = new Float64Array(x.length);
    for (const { first, end, volumes } of this.layout.budgets) {
      const [own, slopes, distance] = [x, gradient, this.memory[0]].map((all) =>
        all.subarray(first, end),
      );
      const next = update({
        x: own,
        gradient: slopes,
        volumes,
        limit: spec.volume,
        move,
        distance,
      });
      addScaled(next, own, -1, change.subarray(first, end));
    }
    return change;
  }

  /** The objectives since the sharpness last changed. */
  private stage(): number[] {
    return this.history.objective.filter((_, i) => this.history.sharpness[i] === this.sharpness);
  }

  private settled(): boolean {
    const { tolerance } = this.spec;
    const recent = this.stage().slice(-patience);
    const size = Math.abs(this.target === 0 ? this.history.objective[0] : recent[0]);
    return (
      recent.length === patience && Math.max(...recent) - Math.min(...recent) < tolerance * size
    );
  }
}

/**
 * The step that changes the objective by `miss`, to first order, or comes nearest. If mixtures have
 * a price, the reward for the objective is balanced against it; else the step is shortened.
 */
function stepToTarget(
  miss: number,
  gradient: Float64Array,
  stepFor: (reward: number) => Float64Array,
  priced: boolean,
): Float64Array {
  if (!priced) {
    const change = stepFor(miss > 0 ? 1 : -1);
    const gain = dot(gradient, change);
    return Math.abs(gain) > Math.abs(miss) ? scale(change, Math.abs(miss / gain)) : change;
  }
  let [low, high] = [-6, 6];
  for (let halving = 0; halving < 16; halving++) {
    const middle = (low + high) / 2;
    if (dot(gradient, stepFor(Math.sinh(middle))) < miss) low = middle;
    else high = middle;
  }
  return stepFor(Math.sinh((low + high) / 2));
}
