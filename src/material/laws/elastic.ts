/** Linear elasticity: σ = C : ε. */

import * as z from 'zod';
import { keys } from '../../base/schema';
import { apply } from '../../math/dense';
import type { MaterialType } from '../definition';
import { type Law, LawMaterial, type LawPoint, springEnergy } from '../law';
import type { Properties, StateField, Step } from '../material';
import { elasticKeys, stiffnessOf } from '../parts/elasticity';
import { propertiesOf, thermalKeys } from '../parts/thermal';
import type { Rheology } from '../rheology';

const schema = keys({ type: z.literal('elastic'), ...elasticKeys, ...thermalKeys });

export class ElasticLaw implements Law {
  readonly state: readonly StateField[] = [];
  readonly linear: boolean = true;
  readonly symmetric: boolean = true;
  readonly isochoricFlow: boolean = false;
  readonly rheology: Rheology = { kind: 'maxwell' };

  constructor(readonly properties: Properties) {}

  integrate(_step: Step, { strain, stress, tangent }: LawPoint): boolean {
    apply(this.properties.stiffness, strain, stress);
    tangent.set(this.properties.stiffness);
    return true;
  }

  energy(_step: Step, point: LawPoint): void {
    point.stored += springEnergy(point);
  }
}

export const elastic: MaterialType<typeof schema> = {
  type: 'elastic',
  summary: 'Linear elasticity: isotropic, orthotropic or general',
  schema,
  create: (spec) => new LawMaterial(new ElasticLaw(propertiesOf(stiffnessOf(spec), spec))),
};
