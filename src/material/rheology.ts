/** What a law tells about its parts, for schemes that need more than its updates. */

import type { FlowStress } from './parts/flow';
import type { PronyChain } from './parts/prony';
import type { Slip } from './parts/slip';
import type { VonMisesFlow } from './parts/von-mises';

/** A spring or a Maxwell chain, in series with von Mises flow. Without a chain, see `properties`. */
export interface MaxwellRheology {
  readonly kind: 'maxwell';
  readonly prony?: Pick<PronyChain, 'terms' | 'longTerm' | 'shift'>;
  readonly plasticity?: Pick<VonMisesFlow, 'flowStress' | 'backStresses'>;
}

/**
 * A spring, Kelvin-Voigt branches and flow in series. The secant stiffness is the elastic one times
 * 1 − D, with D the state `damage` if there is one.
 */
export interface KelvinVoigtRheology {
  readonly kind: 'kelvin-voigt';
  readonly branches: readonly { readonly E: number; readonly eta: number }[];
  readonly flowStress: FlowStress;
  readonly asymmetry: number;
  readonly damages: boolean;
}

/** A spring in series with slip on the systems of a crystal. */
export interface CrystalRheology {
  readonly kind: 'crystal';
  readonly slip: Slip;
}

/** Each kind describes a law in full, so a scheme that covers the kind leaves nothing out. */
export type Rheology = MaxwellRheology | KelvinVoigtRheology | CrystalRheology;
