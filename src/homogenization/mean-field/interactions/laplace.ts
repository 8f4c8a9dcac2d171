/**
 * Mori-Tanaka by the correspondence principle, for a linear viscoelastic matrix: t = −L* ⋆ d, with
 * L* = P⁻¹ − C fitted once by a Dirichlet series. The inclusions may have any law.
 *
 * If the matrix also flows, its flow takes up a part of Δd as in the additive law, and the
 * convolution acts on the rest: Δd + dt Mv t.
 */

import type { StateField, Step } from '../../../material/material';
import type { PronyChain } from '../../../material/parts/prony';
import { shiftFactor } from '../../../material/parts/shift';
import { addScaled, apply, copy, inverse, scale } from '../../../math/dense';
import {
  added,
  addProduct,
  deviatoricPart,
  mandelRotation,
  mandelStiffness,
  matrix6,
  product,
  vector6,
} from '../../../math/mandel';
import { addDyad } from '../../../math/voigt';
import type { Memory } from '../composite';
import { Dashpot } from '../dashpot';
import { weightedSum } from '../linear';
import type { Phase } from '../phase';
import { Collocation } from './collocation';
import { type Interaction, type Pair, pairsOf } from './interaction';
import { ViscousHill } from './viscous-hill';

type Prony = Pick<PronyChain, 'terms' | 'longTerm' | 'shift'>;

/** A cylinder allows no jump of strain along it: there P is singular, and needs this small part. */
function slackOf({ inclusion: { shape }, P }: Pair): Float64Array {
  const slack = matrix6();
  const along = mandelRotation(shape.frame).subarray(0, 6);
  if (shape.semiAxes[0] === Infinity) addDyad(slack, along, along, 1e-8 * deviatoricPart(P));
  return slack;
}

export class LaplaceLaw implements Interaction {
  readonly state: readonly StateField[];
  private readonly pairs: readonly Pair[];
  private readonly taus: readonly number[];
  /** For each inclusion and term, times the elastic P, which makes the residual a strain. */
  private readonly kernels: readonly Float64Array[][];
  private readonly decay: Float64Array;
  private readonly gain: Float64Array;
  private readonly flow: { dashpot: Dashpot; viscous: readonly ViscousHill[] } | undefined;
  private readonly history: Float64Array = vector6();
  private readonly slip: Float64Array = vector6();
  private time: number = NaN;

  constructor(
    readonly phases: readonly Phase[],
    private readonly prony: Prony,
    flows: boolean,
  ) {
    this.pairs = pairsOf(phases);
    const viscous = this.pairs.map(({ inclusion }) => new ViscousHill(inclusion.shape));
    this.flow = flows ? { dashpot: new Dashpot(phases[0]), viscous } : undefined;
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
    this.kernels = this.pairs.map((pair) => {
      const slack = slackOf(pair);
      const constraints = nodes.map((s) => {
        const C = carson(s);
        const P = added(pair.inclusion.shape.hill(C), slack);
        return product(6, added(pair.P, slack), added(inverse(P, 6), C, -1));
      });
      return fit.map((row) => weightedSum(constraints, [...row]));
    });
    [this.decay, this.gain] = [0, 1].map(() => new Float64Array(taus.length));
    this.state = [{ name: 'histories', size: 6 * taus.length * this.pairs.length, internal: true }];
  }

  /** The histories are exact for increments that are linear within the step. */
  prepare(step: Step): boolean {
    const { taus, decay, gain, flow } = this;
    const time = step.dt && step.dt / shiftFactor(this.prony.shift, step.temperature);
    if (time !== this.time)
      for (let j = 0; j < taus.length; j++) {
        const x = time / taus[j];
        decay[j] = Math.exp(-x);
        gain[j] = x > 0 ? -Math.expm1(-x) / x : 1;
      }
    this.time = time;
    flow?.dashpot.read(step);
    flow?.viscous.forEach((own) => own.update(flow.dashpot, 'anisotropic'));
    return true;
  }

  residual(_step: Step, rows: readonly Float64Array[], { committed, trial }: Memory): boolean {
    const { pairs, decay, gain, history, flow, slip } = this;
    for (let r = 0, at = 0; r < pairs.length; r++) {
      const { t, dd, P } = pairs[r].measure();
      if (flow && !flow.viscous[r].accommodate(t, slip)) return false;
      addScaled(dd, slip, 1, dd);
      apply(P, t, rows[r]);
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
