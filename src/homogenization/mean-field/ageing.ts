/** A phase whose elastic moduli and viscosity change with time: σ = C(t) : (ε − εinelastic). */

import { smallStrain } from '../../material/kinematics';
import type {
  Incompressibility,
  Material,
  Outcome,
  Points,
  Properties,
  StateField,
  Step,
} from '../../material/material';
import { allocatePoints } from '../../material/points';
import { addScaled, apply, copy, dot, inverse, multiply, solveInPlace } from '../../math/dense';
import { addProduct, I6, matrix6, vector6 } from '../../math/mandel';
import { type AgeingSpec, interpolator } from './schema';

type Factor = (time: number) => number;

export class Ageing {
  /** Factors on the elastic moduli, and on all viscosities. */
  readonly moduli: Factor;
  private readonly viscosity: Factor;

  constructor({ time, value, viscosity }: AgeingSpec) {
    this.moduli = interpolator(time, value ?? time.map(() => 1));
    this.viscosity = interpolator(time, viscosity ?? time.map(() => 1));
  }

  /** The step in which the virgin material flows as far. */
  slowed(step: Step): Step {
    return { ...step, dt: step.dt / this.viscosity(step.time) };
  }
}

/**
 * Any law in series with a spring of the compliance (1 / factor − 1) S, which makes up the change
 * of its own. It serves one point at a time. Ageing does work of its own, so it has no energies.
 */
export class AgedMaterial implements Material {
  readonly kinematics = smallStrain;
  readonly linear: boolean = false;
  readonly symmetric: boolean;
  readonly expensive: boolean;
  readonly incompressibility: Incompressibility;
  readonly state: readonly StateField[];
  private readonly S: Float64Array;
  private readonly own: Required<Points>;
  private readonly jacobian: Float64Array = matrix6();
  private readonly work: Float64Array = matrix6();
  private readonly gap: Float64Array = vector6();

  constructor(
    private readonly law: Material,
    private readonly ageing: Ageing,
  ) {
    ({ symmetric: this.symmetric, expensive: this.expensive } = law);
    this.incompressibility = law.incompressibility;
    this.state = [...law.state, { name: 'inelasticStrain', size: 6, internal: true }];
    this.S = inverse(law.properties().stiffness, 6);
    this.own = allocatePoints(law, 1);
  }

  properties(): Properties {
    return this.law.properties();
  }

  update(step: Step, { strain, stress, tangent, committed, trial }: Points): Outcome {
    const { own, S, gap, jacobian } = this;
    const [factor, slowed] = [this.ageing.moduli(step.time), this.ageing.slowed(step)];
    const size = own.trial.length;
    copy(committed, 0, own.committed, 0, size);
    copy(trial, 0, own.trial, 0, size);
    // From the strain that is right for an elastic step, Newton's method does not cycle.
    for (let i = 0; i < 6; i++)
      own.strain[i] = committed[size + i] + factor * (strain[i] - committed[size + i]);
    for (let iteration = 0; ; iteration++) {
      if (iteration === 30 || this.law.update(slowed, own) === 'failed') return 'failed';
      addScaled(own.strain, strain, -1, gap);
      addProduct(gap, S, own.stress, 1 / factor - 1);
      addScaled(I6, multiply(S, own.tangent, 6, jacobian), 1 / factor - 1, jacobian);
      if (dot(gap, gap) <= 1e-26 * (dot(strain, strain) + dot(own.strain, own.strain))) break;
      if (!solveInPlace(jacobian, gap, 6)) return 'failed';
      addScaled(own.strain, gap, -1, own.strain);
    }
    stress.set(own.stress);
    trial.set(own.trial);
    apply(S, stress, gap);
    for (let i = 0; i < 6; i++) trial[size + i] = own.strain[i] - gap[i];
    this.work.set(I6);
    if (!solveInPlace(jacobian, this.work, 6)) return 'failed';
    if (tangent) multiply(own.tangent, this.work, 6, tangent);
    return 'converged';
  }
}
