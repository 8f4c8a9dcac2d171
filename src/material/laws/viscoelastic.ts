/** Linear viscoelasticity as a Prony series, isotropic or not: σ = ∫ C(t − s) : dε(s). */

import * as z from 'zod';
import { keys } from '../../base/schema';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint } from '../law';
import type { Properties, StateField, Step } from '../material';
import { elasticKeys, stiffnessOf } from '../parts/elasticity';
import { PronyChain, pronyKeys } from '../parts/prony';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import type { Rheology } from '../rheology';

const schema = keys({
  type: z.literal('viscoelastic'),
  ...elasticKeys,
  ...pronyKeys,
  ...thermalKeys,
});

class ViscoelasticLaw implements Law {
  readonly linear: boolean = false;
  readonly symmetric: boolean = true;
  readonly isochoricFlow: boolean;
  readonly state: readonly StateField[];
  readonly properties: Properties;
  readonly rheology: Rheology;
  private readonly chain: PronyChain;

  constructor(spec: z.output<typeof schema>) {
    this.properties = propertiesOf(stiffnessOf(spec), spec);
    this.chain = new PronyChain(this.properties.stiffness, spec, 0);
    this.state = this.chain.state;
    this.isochoricFlow = spec.prony.some(({ G }) => G);
    this.rheology = { kind: 'maxwell', prony: this.chain };
  }

  prepare(step: Step): void {
    this.chain.prepare(step);
  }

  integrate(_step: Step, point: LawPoint): boolean {
    this.chain.advance(point.strain, point);
    point.tangent.set(this.chain.stiffness);
    return true;
  }

  energy(_step: Step, point: LawPoint): void {
    this.chain.addEnergy(point);
  }
}

export const viscoelastic: MaterialType<typeof schema> = {
  type: 'viscoelastic',
  summary: 'Prony viscoelasticity, isotropic or anisotropic, with a WLF shift',
  schema,
  create: (spec) => new LawMaterial(new ViscoelasticLaw(spec)),
};
