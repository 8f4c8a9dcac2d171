import { SingularMatrixError } from '../../core/sparse';
import type { System } from '../../fe/system';
import { outcomeOf, type Task } from '../../fe/task';
import type { Outcome, Points, Step } from '../../material/material';
import { allocatePoints } from '../../material/points';
import { apply, copy, dot } from '../../math/dense';
import type { Layer, LayerStack } from './layers';

/** The layers at one point of a laminate. The forces on the jumps are differences of tractions. */
export class LaminateSystem implements System {
  readonly fieldOf: Uint8Array;
  readonly force: Float64Array;
  readonly forceScale: Float64Array = new Float64Array(1);
  readonly points: readonly Required<Points>[];
  private readonly tangents: readonly Float64Array[];
  private readonly K: Float64Array;
  private readonly rhs: Float64Array;

  constructor(
    private readonly layers: readonly Layer[],
    private readonly stack: LayerStack,
  ) {
    this.fieldOf = new Uint8Array(stack.size);
    this.force = new Float64Array(stack.size);
    this.points = layers.map(({ material }) => allocatePoints(material, 1));
    this.tangents = this.points.map(({ tangent }) => tangent);
    this.K = new Float64Array(stack.size ** 2);
    this.rhs = new Float64Array(stack.jumps);
  }

  /** Takes the layers' states from those of the laminate, in which they start at `at`. */
  load({ committed, trial }: Points, at: number): void {
    for (const point of this.points) {
      copy(committed, at, point.committed, 0, point.trial.length);
      copy(trial, at, point.trial, 0, point.trial.length);
      at += point.trial.length;
    }
  }

  store({ trial }: Points, at: number): void {
    for (const point of this.points) {
      trial.set(point.trial, at);
      at += point.trial.length;
    }
  }

  *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    const { layers, stack, points } = this;
    this.force.fill(0);
    this.forceScale[0] = 0;
    for (let k = 0; k < layers.length; k++) {
      const { strain, stress } = points[k];
      apply(stack.B[k], unknowns, strain);
      if ((yield* outcomeOf(layers[k].material.update(step, points[k]))) === 'failed') {
        this.rollback();
        return 'failed';
      }
      stack.addForce(k, stress, this.force);
      this.forceScale[0] += layers[k].fraction * Math.sqrt(dot(stress, stress));
    }
    return 'converged';
  }

  /** The average strain is always fixed. */
  solve(_fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { stack, rhs } = this;
    const { jumps, size } = stack;
    const K = stack.assemble(this.tangents, this.K);
    for (let a = 0; a < jumps; a++) {
      rhs[a] = imbalance[a];
      for (let b = jumps; b < size; b++) rhs[a] -= K[a * size + b] * change[b];
    }
    if (!stack.solve(K, rhs)) throw new SingularMatrixError(0);
    change.set(rhs);
  }

  linearize(tangent: Float64Array): boolean {
    return this.stack.condense(this.stack.assemble(this.tangents, this.K), tangent);
  }

  /** The laminate's caller commits. */
  commit(): void {}

  rollback(): void {
    for (const { trial, committed } of this.points) trial.set(committed);
  }
}
