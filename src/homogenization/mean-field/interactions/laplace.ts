/**
 * Mori-Tanaka by the correspondence principle, for a linear viscoelastic matrix: t = −L* ⋆ d, with
 * L* = P⁻¹ − C fitted once by a Dirichlet series. The inclusions may have any law.
 */

import type { StateField, Step } from '../../../material/material';
import type { PronyChain } from '../../../material/parts/prony';
import { shiftFactor } from '../../../material/parts/shift';
import { addScaled, copy, inverse, scale } from '../../../math/dense';
import {
  added,
  addProduct,
  deviatoricPart,
  I6,
  mandelStiffness,
  product,
  vector6,
} from '../../../math/mandel';
import type { Memory } from '../composite';
import { weightedSum } from '../linear';
import type { Phase } from '../phase';
import { advance, Collocation } from './collocation';
import { type Interaction, type Pair, pairsOf } from './interaction';

type Prony = Pick<PronyChain, 'terms' | 'longTerm' | 'shift'>;

/** A cylinder allows no jump of strain along it: there P is singular, and L* has no bound. */
function regularized(P: Float64Array): Float64Array {
  return added(P, I6, 1e-8 * deviatoricPart(P));
}

export class LaplaceLaw implements Interaction {
  readonly state: readonly StateField[];
  private readonly pairs: readonly Pair[];
  private readonly taus: readonly number[];
  /** For each inclusion and term, times the elastic P, which makes the residual a strain. */
  private readonly kernels: readonly Float64Array[][];
  private readonly decay: Float64Array;
  private readonly gain: Float64Array;
  private readonly history: Float64Array = vector6();

  constructor(
    readonly phases: readonly Phase[],
    private readonly prony: Prony,
  ) {
    this.pairs = pairsOf(phases);
    const { terms, longTerm } = prony;
    const carson = (s: number): Float64Array =>
      mandelStiffness(
        weightedSum(
          [longTerm, ...terms.map(({ stiffness }) => stiffness)],
          [1, ...terms.map(({ tau }) => 1 / (1 + 1 / (s * tau)))],
        ),
      );
    const times = terms.map(({ tau }) => tau);
    const { taus, nodes, fit } = new Collocation(Math.min(...times) / 5, 50 * Math.max(...times), {
      perDecade: 5,
      damping: 1e-7,
      weight: (s): number => 1 / deviatoricPart(carson(s)),
    });
    this.taus = taus;
    this.kernels = this.pairs.map(({ inclusion: { shape }, P: elastic }) => {
      const regular = regularized(elastic);
      const constraints = nodes.map((s) => {
        const C = carson(s);
        return product(6, regular, added(inverse(regularized(shape.hill(C)), 6), C, -1));
      });
      return fit.map((row) => weightedSum(constraints, [...row]));
    });
    [this.decay, this.gain] = [0, 1].map(() => new Float64Array(taus.length));
    this.state = [{ name: 'histories', size: 6 * taus.length * this.pairs.length, internal: true }];
  }

  prepare({ dt, temperature }: Step): boolean {
    advance(
      this.taus,
      dt && dt / shiftFactor(this.prony.shift, temperature),
      this.decay,
      this.gain,
    );
    return true;
  }

  residual(_step: Step, rows: readonly Float64Array[], { committed, trial }: Memory): boolean {
    const { pairs, decay, gain, history } = this;
    for (let r = 0, at = 0; r < pairs.length; r++) {
      const { t, dd, P } = pairs[r].measure();
      addProduct(rows[r].fill(0), P, t);
      for (let j = 0; j < decay.length; j++, at += 6) {
        copy(committed, at, history, 0, 6);
        addScaled(scale(history, decay[j]), dd, gain[j], history);
        copy(history, 0, trial, at, 6);
        addProduct(rows[r], this.kernels[r][j], history);
      }
    }
    return true;
  }
}
