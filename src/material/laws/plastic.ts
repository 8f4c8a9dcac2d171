/** Elasticity in series with von Mises flow, viscous or not: σ = C : (ε − εp). */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { isotropicStiffness } from '../../math/voigt';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint, springEnergy } from '../law';
import type { Properties, StateField, Step } from '../material';
import { isotropicKeys, isotropicModuli } from '../parts/elasticity';
import { RadialReturn } from '../parts/radial-return';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import { VonMisesFlow, vonMisesKeys } from '../parts/von-mises';
import type { Rheology } from '../rheology';

const schema = keys({
  type: z.literal('plastic'),
  ...isotropicKeys,
  ...vonMisesKeys,
  ...thermalKeys,
});

class PlasticLaw implements Law {
  readonly linear: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly symmetric: boolean;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  readonly rheology: Rheology;
  readonly batch: RadialReturn | undefined;
  readonly dissipate: Law['dissipate'];
  private readonly lame: number;
  private readonly plasticity: VonMisesFlow;

  constructor(spec: z.output<typeof schema>) {
    const { bulk, shear } = isotropicModuli(spec);
    this.lame = bulk - (2 * shear) / 3;
    this.properties = propertiesOf(isotropicStiffness(bulk, shear), spec);
    this.plasticity = new VonMisesFlow(spec);
    this.plasticity.shear = shear;
    ({ state: this.state, symmetric: this.symmetric } = this.plasticity);
    const { hardening = { type: 'linear', H: 0 } } = spec;
    if (hardening.type === 'linear' && !spec.flow && spec.kinematic.length === 0)
      this.batch = new RadialReturn(this.properties.stiffness, spec.yield, hardening.H);
    if (this.symmetric)
      this.dissipate = (point, slope): void => this.plasticity.dissipate(point, slope);
    this.rheology = { kind: 'maxwell', plasticity: this.plasticity };
  }

  integrate(step: Step, point: LawPoint): boolean {
    const { strain, stress } = point;
    const { shear } = this.plasticity;
    const plasticStrain = point.state[0];
    const pressure = this.lame * (strain[0] + strain[1] + strain[2]);
    for (let i = 0; i < 3; i++) {
      stress[i] = pressure + 2 * shear * (strain[i] - plasticStrain[i]);
      stress[i + 3] = shear * (strain[i + 3] - plasticStrain[i + 3]);
    }
    if (point.needsTangent) point.tangent.set(this.properties.stiffness);
    return this.plasticity.correct(step, point);
  }

  energy(step: Step, point: LawPoint): void {
    point.stored += springEnergy(point, point.state[0]);
    this.plasticity.addEnergy(step, point);
  }
}

export const plastic: MaterialType<typeof schema> = {
  type: 'plastic',
  summary: 'Von Mises plasticity or viscoplasticity, with isotropic and kinematic hardening',
  schema,
  create: (spec) => new LawMaterial(new PlasticLaw(spec)),
};
