/** Makes a material of a small-strain law that is written for one point. */

import { copy, dot } from '../math/dense';
import { smallStrain } from './kinematics';
import type {
  Energies,
  Heat,
  HeatedMaterial,
  Nonlocality,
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
import type { Rheology } from './rheology';

/** The arrays of the one point that a law works on. They are the same for every point. */
export interface LawPoint {
  /** Mechanical: thermal expansion is already taken off. */
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  /** One array for each state field. It holds the committed value and is updated in place. */
  readonly state: readonly Float64Array[];
  /** A law may skip the tangent when this is false. */
  needsTangent: boolean;
  /** For `energy` alone: the state at the start of the step, and the results; see `Energies`. */
  readonly before: readonly Float64Array[];
  stored: number;
  dissipated: number;
  latent: number;
}

export interface Law {
  readonly properties: Properties;
  readonly state: readonly StateField[];
  readonly linear: boolean;
  readonly symmetric: boolean;
  /** Whether it has inelastic flow that keeps the volume. */
  readonly isochoricFlow: boolean;
  readonly rheology?: Rheology;
  readonly nonlocality?: Nonlocality;
  /** A quicker way to the same result for a whole batch. `heat` receives what `dissipate` would give. */
  readonly batch?: {
    integrate(points: Points, thermalStrain: Float64Array, limit: number, heat?: Heat): boolean;
  };
  /** Finds what all points of a step share, before any is integrated. */
  prepare?(step: Step): void;
  /** Sets the stress, tangent and state at the end of the step. False asks for a shorter step. */
  integrate(step: Step, point: LawPoint): boolean;
  /** For a point at the end of a step, adds to `stored` and to the step's `dissipated`. */
  energy?(step: Step, point: LawPoint): void;
  /**
   * Right after `integrate`, and with `before`: sets `dissipated`, and its derivative by the strain.
   * It spares differences, for a law in which nothing but the thermal strain depends on temperature.
   */
  readonly dissipate?: (point: LawPoint, slope: Float64Array) => void;
}

/** A point, and the arrays that its state and its earlier state are views of. */
export function createLawPoint(fields: readonly StateField[]): {
  point: LawPoint;
  state: Float64Array;
  before: Float64Array;
} {
  const [state, before] = [0, 1].map(() => new Float64Array(stateSize(fields)));
  const views = (whole: Float64Array, end: number = 0): Float64Array[] =>
    fields.map(({ size }) => whole.subarray(end, (end += size)));
  const point = {
    strain: new Float64Array(6),
    stress: new Float64Array(6),
    tangent: new Float64Array(36),
    state: views(state),
    needsTangent: true,
    before: views(before),
    stored: NaN,
    dissipated: NaN,
    latent: NaN,
  };
  return { point, state, before };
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
  readonly rheology?: Rheology;
  readonly nonlocality?: Nonlocality;
  private readonly expansion: Float64Array;
  private readonly thermalStrain: Float64Array = new Float64Array(6);
  private readonly slope: Float64Array = new Float64Array(6);
  private readonly work: ReturnType<typeof createLawPoint>;

  constructor(private readonly law: Law) {
    this.linear = law.linear;
    this.symmetric = law.symmetric;
    this.state = law.state;
    this.rheology = law.rheology;
    this.nonlocality = law.nonlocality;
    this.incompressibility = incompressibilityOf(law.properties.stiffness, law.isochoricFlow);
    this.expansion = law.properties.expansion ?? new Float64Array(6);
    this.work = createLawPoint(law.state);
  }

  properties(): Properties {
    return this.law.properties;
  }

  /** Given `heat`, it leaves the dissipation as the source there. */
  update(step: Step, points: Points, heat?: Heat): Outcome {
    const { law, linear, thermalStrain, slope } = this;
    for (let i = 0; i < 6; i++) thermalStrain[i] = this.expansion[i] * step.temperatureChange;
    if (law.batch)
      return law.batch.integrate(points, thermalStrain, absurdStrain, heat)
        ? 'converged'
        : 'failed';
    const { count, strain, stress, tangent, committed, trial } = points;
    const { point, state, before } = this.work;
    const size = state.length;
    point.needsTangent = tangent !== undefined;
    law.prepare?.(step);
    for (let p = 0; p < count; p++) {
      let square = 0;
      for (let i = 0; i < 6; i++) {
        const mechanical = strain[6 * p + i] - thermalStrain[i];
        point.strain[i] = mechanical;
        square += mechanical * mechanical;
      }
      if (!linear && !(square < absurdStrain ** 2)) return 'failed';
      copy(committed, size * p, state, 0, size);
      if (!law.integrate(step, point)) return 'failed';
      copy(state, 0, trial, size * p, size);
      copy(point.stress, 0, stress, 6 * p, 6);
      tangent?.set(point.tangent, 36 * p);
      if (!heat) continue;
      copy(committed, size * p, before, 0, size);
      law.dissipate?.(point, slope);
      heat.source[p] = point.dissipated;
      copy(slope, 0, heat.sourceByStrain, 6 * p, 6);
    }
    return 'converged';
  }

  withHeat(): HeatedMaterial | undefined {
    return this.law.dissipate && this;
  }

  updateWithHeat(step: Step, points: Points, heat: Heat): Outcome {
    const outcome = this.update(step, points, heat);
    if (outcome !== 'failed') addThermoelasticHeat(this.expansion, step.temperature, points, heat);
    return outcome;
  }

  energies(step: Step, { count, strain, stress, committed, trial }: Points): Energies | undefined {
    const { law, expansion } = this;
    const { point, state, before } = this.work;
    if (!law.energy) return undefined;
    const [stored, dissipated, latent] = [0, 1, 2].map(() => new Float64Array(count));
    law.prepare?.(step);
    for (let p = 0; p < count; p++) {
      for (let i = 0; i < 6; i++)
        point.strain[i] = strain[6 * p + i] - expansion[i] * step.temperatureChange;
      copy(stress, 6 * p, point.stress, 0, 6);
      copy(committed, state.length * p, before, 0, state.length);
      copy(trial, state.length * p, state, 0, state.length);
      point.stored = point.dissipated = point.latent = 0;
      law.energy(step, point);
      stored[p] = point.stored;
      dissipated[p] = point.dissipated;
      latent[p] = point.latent;
    }
    return { stored, dissipated, latent };
  }
}

/** Completes `heat` for a law of ε − α ΔT, whose α has no shears. */
function addThermoelasticHeat(alpha: Float64Array, T: number, points: Points, heat: Heat): void {
  const { count, stress, tangent: D = new Float64Array(0) } = points;
  const { source, sourceByField, sourceByStrain, stressByField, entropy } = heat;
  const [a, b, c] = alpha;
  for (let p = 0, at = 0; p < count; p++, at += 6) {
    for (let i = 0, row = 6 * at, column = 6 * at; i < 6; i++, row += 6, column++) {
      stressByField[at + i] = -(a * D[row] + b * D[row + 1] + c * D[row + 2]);
      sourceByStrain[at + i] -= T * (a * D[column] + b * D[column + 6] + c * D[column + 12]);
    }
    const s = (entropy[p] = a * stress[at] + b * stress[at + 1] + c * stress[at + 2]);
    source[p] -= T * s;
    sourceByField[p] =
      -s - a * sourceByStrain[at] - b * sourceByStrain[at + 1] - c * sourceByStrain[at + 2];
  }
}

/** ½ σ : (ε − inelastic), the energy of a spring. */
export function springEnergy({ strain, stress }: LawPoint, inelastic?: Float64Array): number {
  return (dot(stress, strain) - (inelastic ? dot(stress, inelastic) : 0)) / 2;
}
