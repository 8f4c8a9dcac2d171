/** An isotropic Prony series in series with von Mises flow: σ = ∫ C(t − s) : d(ε − εp)(s). */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { addScaled } from '../../math/dense';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint } from '../law';
import type { Properties, StateField, Step } from '../material';
import { isotropicKeys, stiffnessOf } from '../parts/elasticity';
import { isotropicPronyKeys, PronyChain } from '../parts/prony';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import { VonMisesFlow, vonMisesKeys } from '../parts/von-mises';
import type { Rheology } from '../rheology';

const schema = keys({
  type: z.literal('viscoelastic-plastic'),
  ...isotropicKeys,
  ...isotropicPronyKeys,
  ...vonMisesKeys,
  ...thermalKeys,
});

class ViscoelasticPlasticLaw implements Law {
  readonly linear: boolean = false;
  readonly isochoricFlow: boolean = true;
  readonly symmetric: boolean;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  readonly rheology: Rheology;
  private readonly plasticity: VonMisesFlow;
  private readonly chain: PronyChain;
  private readonly chainStrain: Float64Array = new Float64Array(6);

  constructor(spec: z.output<typeof schema>) {
    this.properties = propertiesOf(stiffnessOf(spec), spec);
    this.plasticity = new VonMisesFlow(spec);
    this.chain = new PronyChain(this.properties.stiffness, spec, this.plasticity.state.length);
    this.state = [...this.plasticity.state, ...this.chain.state];
    this.symmetric = this.plasticity.symmetric;
    this.rheology = { kind: 'maxwell', prony: this.chain, plasticity: this.plasticity };
  }

  prepare(step: Step): void {
    this.chain.prepare(step);
    this.plasticity.shear = this.chain.stiffness[21];
  }

  integrate(step: Step, point: LawPoint): boolean {
    const { chain, chainStrain } = this;
    const plasticStrain = point.state[0];
    addScaled(point.strain, plasticStrain, -1, chainStrain);
    chain.advance(chainStrain, point);
    point.tangent.set(chain.stiffness);
    if (!this.plasticity.correct(step, point)) return false;
    addScaled(point.strain, plasticStrain, -1, chainStrain);
    chain.moveTo(chainStrain, point.state);
    return true;
  }

  energy(step: Step, point: LawPoint): void {
    this.chain.addEnergy(point);
    this.plasticity.addEnergy(step, point);
  }
}

export const viscoelasticPlastic: MaterialType<typeof schema> = {
  type: 'viscoelastic-plastic',
  summary: 'Prony viscoelasticity in series with von Mises flow',
  schema,
  create: (spec) => new LawMaterial(new ViscoelasticPlasticLaw(spec)),
};
