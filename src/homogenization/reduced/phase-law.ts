/** The phases that NTFA covers: a constant stiffness in series with von Mises flow. */

import { InputError } from '../../base/errors';
import type { Section } from '../../fe/body';
import type { Material } from '../../material/material';
import type { FlowLaw } from './model';

/** The flow of a material, or why it has no place in the model. */
function flowOrObstacle({ rheology, microstructure }: Material): FlowLaw | string {
  const viscoelastic = 'is viscoelastic, and the modes hold a plastic strain alone';
  switch (rheology?.kind) {
    case 'maxwell':
      if (rheology.prony || !rheology.plasticity) return viscoelastic;
      return {
        ...rheology.plasticity.flowStress.spec,
        kinematic: [...rheology.plasticity.backStresses],
      };
    case 'kelvin-voigt':
      if (rheology.damages) return 'takes damage, and the operators hold for one stiffness';
      if (rheology.branches.length > 0) return viscoelastic;
      if (rheology.asymmetry !== 1) return 'changes its volume as it flows, which no mode does';
      return { ...rheology.flowStress.spec, kinematic: [] };
    case 'crystal':
      return 'slips on planes, and the modes flow by the von Mises rule';
    default:
      return microstructure
        ? 'is a composite, with no flow rule of its own'
        : 'is not a constant stiffness in series with von Mises flow';
  }
}

export function flowLawOf({ name, material }: Section): FlowLaw {
  const law = flowOrObstacle(material);
  if (typeof law !== 'string') return law;
  throw new InputError(`NTFA covers elastic and plastic phases, but "${name}" ${law}`, {
    remedy:
      'Give it the type plastic; or derive a law from the cell with identify, or with relaxation if it is linear viscoelastic',
  });
}
