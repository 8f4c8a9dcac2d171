/** The warnings that damage in a mesh calls for. */

import type { Material } from '../material/material';
import { materialsIn } from '../material/phases';
import { stateSize } from '../material/points';

/** Beyond this, a nonlocal field of a usual modulus no longer holds a band open. */
const regularizedDamage = 0.7;

/** Watches the states of one block's points, and warns once. */
export class SofteningWatch {
  private offsets: number[];
  private readonly size: number;
  private readonly isRegularized: boolean;

  constructor(
    material: Material,
    private readonly place: string,
    private readonly warn: (message: string) => void,
  ) {
    const { state } = material;
    this.size = stateSize(state);
    this.offsets = state.flatMap(({ softens }, k) =>
      softens ? [stateSize(state.slice(0, k))] : [],
    );
    this.isRegularized = materialsIn(material).some(({ nonlocality }) => nonlocality);
  }

  /** Of points that have converged. */
  check(states: Float64Array): void {
    const { size, place, isRegularized } = this;
    const limit = isRegularized ? regularizedDamage : 0;
    const exceeds = (offset: number): boolean => {
      for (let at = offset; at < states.length; at += size) if (states[at] > limit) return true;
      return false;
    };
    if (!this.offsets.some(exceeds)) return;
    this.offsets = [];
    this.warn(
      isRegularized
        ? `The damage of ${place} has passed ${limit}, beyond which the nonlocal field no longer regularizes: from there on the result depends on the mesh.`
        : `The law of ${place} is local, and its damage has started. Where it softens, the strain gathers in one row of elements and the result depends on the mesh. Compare with a finer one; a viscoplastic-damage law can be made nonlocal.`,
    );
  }
}
