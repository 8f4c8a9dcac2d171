/**
 * Transformation fields: inelastic strains act as uniform eigenstrains in the matrix's secant
 * stiffness (1 − D) C. Without damage this is the law of Kröner and Weng.
 */

import type { Step } from '../../../material/material';
import type { Phase } from '../phase';
import { type Interaction, type Pair, pairsOf } from './interaction';

export class TransformationFields implements Interaction {
  readonly fluctuation = 'elastic';
  private readonly pairs: readonly Pair[];
  private readonly damage: number;

  constructor(readonly phases: readonly Phase[]) {
    this.pairs = pairsOf(phases);
    this.damage = phases[0].offsetOf('damage');
  }

  residual(_step: Step, rows: readonly Float64Array[]): boolean {
    const intact = this.damage < 0 ? 1 : 1 - this.phases[0].point.trial[this.damage];
    for (let r = 0; r < this.pairs.length; r++) {
      const pair = this.pairs[r].measure();
      pair.elastic(pair.d, pair.t, rows[r], intact);
    }
    return true;
  }
}
