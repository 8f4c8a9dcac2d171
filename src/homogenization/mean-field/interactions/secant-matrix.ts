/**
 * A von Mises matrix whose viscosity is the secant one at a stress σ2 that the scheme chooses. Its
 * own law finds that viscosity, on a point in pure shear that stands for the whole phase.
 */

import { smallStrain } from '../../../material/kinematics';
import type {
  Energies,
  Incompressibility,
  Material,
  Outcome,
  Points,
  Properties,
  StateField,
  Step,
} from '../../../material/material';
import { allocatePoints } from '../../../material/points';
import type { Rheology } from '../../../material/rheology';
import { isotropicStiffness, isotropicStress, strainNames } from '../../../math/voigt';
import type { Ageing } from '../ageing';

/** Places in its state, of which the first two fields are those of the law. */
export const secantState = { p: 6, secondMoment: 7, fluctuation: 8 } as const;

/** It serves one point at a time. */
export class SecantMatrix implements Material {
  readonly kinematics = smallStrain;
  readonly linear: boolean = false;
  readonly symmetric: boolean = true;
  readonly expensive: boolean = false;
  readonly incompressibility: Incompressibility;
  readonly rheology: Rheology | undefined;
  readonly state: readonly StateField[] = [
    { name: 'plasticStrain', size: 6, components: strainNames },
    { name: 'accumulatedPlasticStrain', size: 1 },
    { name: 'secondMoment', size: 1 },
    { name: 'fluctuation', size: 1 },
  ];
  /** Of the virgin material. */
  readonly bulk: number;
  readonly shear: number;
  /** Set by `steer`: σ2, dt / (2 μv), and the factor on the moduli. */
  secondMoment: number = 0;
  fluidity: number = 0;
  stiffening: number = 1;
  private readonly proxy: Required<Points>;
  private readonly elastic: Float64Array = new Float64Array(6);

  /** The mean stress flows `gain` times as fast as that viscosity says. */
  constructor(
    private readonly law: Material,
    private readonly ageing?: Ageing,
    private readonly gain: number = 1,
  ) {
    ({ incompressibility: this.incompressibility, rheology: this.rheology } = law);
    const { stiffness } = law.properties();
    this.shear = stiffness[21];
    this.bulk = stiffness[0] - (4 * this.shear) / 3;
    this.proxy = allocatePoints(law, 1);
  }

  properties(): Properties {
    return this.law.properties();
  }

  /** `trialStrain` is σ2 / (3 μ) + Δp, which rises with σ2 and with the flow alike. */
  steer(step: Step, trialStrain: number, committed: Float64Array): boolean {
    const { proxy } = this;
    const { p } = secantState;
    proxy.committed[p] = committed[p];
    // At no stress at all, a linear dashpot would not show its viscosity.
    proxy.strain[3] = Math.sqrt(3) * Math.max(Math.abs(trialStrain), 1e-30);
    const slowed = this.ageing?.slowed(step) ?? step;
    const cold = step.temperatureChange === 0 ? slowed : { ...slowed, temperatureChange: 0 };
    if (this.law.update(cold, proxy) === 'failed') return false;
    this.secondMoment = Math.sqrt(3) * proxy.stress[3];
    const dp = proxy.trial[3] / Math.sqrt(3);
    this.fluidity = dp > 0 ? (1.5 * dp) / this.secondMoment : 0;
    this.stiffening = this.ageing?.moduli(step.time) ?? 1;
    return true;
  }

  update(step: Step, { strain, stress, tangent, committed, trial }: Points): Outcome {
    const { elastic } = this;
    const { expansion } = this.properties();
    const fluidity = this.gain * this.fluidity;
    const bulk = this.stiffening * this.bulk;
    const shear = 1 / (1 / (this.stiffening * this.shear) + 2 * fluidity);
    for (let i = 0; i < 6; i++)
      elastic[i] = strain[i] - committed[i] - (expansion?.[i] ?? 0) * step.temperatureChange;
    isotropicStress(bulk, shear, elastic, stress);
    if (tangent) isotropicStiffness(bulk, shear, tangent);
    const mean = (stress[0] + stress[1] + stress[2]) / 3;
    for (let i = 0; i < 6; i++)
      trial[i] = committed[i] + fluidity * (i < 3 ? stress[i] - mean : 2 * stress[i]);
    trial[secantState.p] = this.proxy.trial[secantState.p];
    trial[secantState.secondMoment] = this.secondMoment;
    return 'converged';
  }

  /** Of the point that was steered last. Ageing does work of its own, and so has none. */
  energies(step: Step, { stress }: Points): Energies | undefined {
    if (this.ageing || this.gain !== 1) return undefined;
    const energies = this.law.energies?.({ ...step, temperatureChange: 0 }, this.proxy);
    if (energies) energies.stored[0] += (stress[0] + stress[1] + stress[2]) ** 2 / (18 * this.bulk);
    return energies;
  }
}
