/** Makes a material of a small-strain law that is written for one point. */

import { copy, dot } from '../math/dense';
import { smallStrain } from './kinematics';
import type {
  Incompressibility,
  Material,
  Outcome,
  Points,
  Properties,
  StateField,
  Step,
} from './material';
import { incompressibilityOf } from './parts/elasticity';
import { stateSize } from './points';

/** The arrays of the one point that a law works on. They are the same for every point. */
export interface LawPoint {
  /** Mechanical: thermal expansion is already taken off. */
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  /** One array for each state field. It holds the committed value and is updated in place. */
  readonly state: readonly Float64Array[];
}

export interface Law {
  readonly properties: Properties;
  readonly state: readonly StateField[];
  readonly linear: boolean;
  readonly symmetric: boolean;
  /** Whether it has inelastic flow that keeps the volume. */
  readonly isochoricFlow: boolean;
  /** Sets the stress, tangent and state at the end of the step. False asks for a shorter step. */
  integrate(step: Step, point: LawPoint): boolean;
}

/** Past a limit load Newton's method runs off to strains at which stresses are rounding noise. */
const absurdStrain = 1e3;

export class LawMaterial implements Material {
  readonly kinematics = smallStrain;
  readonly expensive: boolean = false;
  readonly linear: boolean;
  readonly symmetric: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  private readonly expansion: Float64Array;
  private readonly wholeState: Float64Array;
  private readonly point: LawPoint;

  constructor(private readonly law: Law) {
    this.linear = law.linear;
    this.symmetric = law.symmetric;
    this.state = law.state;
    this.incompressibility = incompressibilityOf(law.properties.stiffness, law.isochoricFlow);
    this.expansion = law.properties.expansion ?? new Float64Array(6);
    this.wholeState = new Float64Array(stateSize(law.state));
    let end = 0;
    this.point = {
      strain: new Float64Array(6),
      stress: new Float64Array(6),
      tangent: new Float64Array(36),
      state: law.state.map(({ size }) => this.wholeState.subarray(end, (end += size))),
    };
  }

  properties(): Properties {
    return this.law.properties;
  }

  update(step: Step, { count, strain, stress, tangent, committed, trial }: Points): Outcome {
    const { law, point, wholeState, expansion } = this;
    const size = wholeState.length;
    for (let p = 0; p < count; p++) {
      for (let i = 0; i < 6; i++)
        point.strain[i] = strain[6 * p + i] - expansion[i] * step.temperatureChange;
      if (!law.linear && !(dot(point.strain, point.strain) < absurdStrain ** 2)) return 'failed';
      copy(committed, size * p, wholeState, 0, size);
      if (!law.integrate(step, point)) return 'failed';
      copy(wholeState, 0, trial, size * p, size);
      copy(point.stress, 0, stress, 6 * p, 6);
      tangent?.set(point.tangent, 36 * p);
    }
    return 'converged';
  }
}
