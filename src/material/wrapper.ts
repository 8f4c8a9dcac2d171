/** The base of a material that gives another its strain and its step, point by point. */

import type { Kinematics } from './kinematics';
import type {
  Energies,
  Incompressibility,
  Material,
  Microstructure,
  Outcome,
  Points,
  Properties,
  StateField,
  Step,
} from './material';
import { copy } from '../math/dense';
import { worseOf } from './material';
import { stateSize } from './points';

/** One point of the inner material. Its state is a view of the wrapper's. */
interface InnerPoint extends Required<Points> {
  committed: Float64Array;
  trial: Float64Array;
}

export abstract class Wrapper<Inner extends Material = Material> implements Material {
  readonly linear: boolean = false;
  readonly symmetric: boolean = false;
  readonly expensive: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  readonly microstructure?: Microstructure;
  protected readonly point: InnerPoint;
  private readonly size: number;
  private readonly innerSize: number;

  /** Its own state follows the inner material's. */
  constructor(
    protected readonly inner: Inner,
    readonly kinematics: Kinematics,
    own: readonly StateField[] = [],
  ) {
    ({ expensive: this.expensive, incompressibility: this.incompressibility } = inner);
    this.state = [...inner.state, ...own];
    [this.size, this.innerSize] = [stateSize(this.state), stateSize(inner.state)];
    const [strain, stress, tangent, none] = [6, 6, 36, 0].map((n) => new Float64Array(n));
    this.point = { count: 1, strain, stress, tangent, committed: none, trial: none };
    const inside = inner.microstructure;
    const { localFields, phasePoints } = inside ?? {};
    this.microstructure = inside && {
      ...inside,
      localFields: localFields && ((...at) => localFields(this.recall(...at), this.point, 0)),
      phasePoints: phasePoints && ((...at) => phasePoints(this.recall(...at), this.point, 0)),
    };
  }

  properties(): Properties {
    return this.inner.properties();
  }

  update(step: Step, points: Points): Outcome {
    // The inner material sees one point at a time, so all but the first of a group keep its work.
    const { economy } = step;
    const following = economy ? { ...step, economy: { ...economy, group: Infinity } } : step;
    let outcome: Outcome = 'converged';
    for (let p = 0; p < points.count && outcome !== 'failed'; p++) {
      this.enter(points, p);
      const own = p % (economy?.group ?? 1) === 0 ? step : following;
      outcome = worseOf(outcome, this.updatePoint(own, points, p));
    }
    return outcome;
  }

  energies(step: Step, points: Points): Energies | undefined {
    const [stored, dissipated] = [0, 1].map(() => new Float64Array(points.count));
    for (let p = 0; p < points.count; p++) {
      const own = this.inner.energies?.(this.recall(step, points, p), this.point);
      if (!own) return undefined;
      stored[p] = own.stored[0];
      dissipated[p] = own.dissipated[0];
    }
    return { stored, dissipated };
  }

  /** `point` already has the state. */
  protected abstract updatePoint(step: Step, points: Points, p: number): Outcome;

  /** The step that the inner material had at a point. */
  protected abstract stepAt(step: Step, points: Points, p: number): Step;

  /** Where the wrapper's own state of a point starts. */
  protected ownState(p: number): number {
    return p * this.size + this.innerSize;
  }

  /** Gives `point` the strain and stress of a converged update. By default they are the first six. */
  protected restore(_step: Step, { strain, stress }: Points, p: number): void {
    copy(strain, p * this.kinematics.size, this.point.strain, 0, 6);
    copy(stress, p * this.kinematics.size, this.point.stress, 0, 6);
  }

  private recall(step: Step, points: Points, p: number): Step {
    this.enter(points, p);
    this.restore(step, points, p);
    return this.stepAt(step, points, p);
  }

  private enter({ committed, trial }: Points, p: number): void {
    if (this.innerSize === 0) return;
    this.point.committed = committed.subarray(p * this.size, this.ownState(p));
    this.point.trial = trial.subarray(p * this.size, this.ownState(p));
  }
}
