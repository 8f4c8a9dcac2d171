/**
 * Self-consistent schemes for viscoplastic phases of one shape. Both join an elastic medium (C, P, S)
 * and a viscous one (Pb, Sb), which is linearized at the start of the step. Averages are in ⟨ ⟩, g is
 * the flow and θ the stress-free strain of the step, c and m a phase's stiffness and compliance.
 */

import type { StateField, Step } from '../../../material/material';
import { apply, dot, inverse, transposed } from '../../../math/dense';
import {
  added,
  deviatoricPart,
  I6,
  K6,
  matrix6,
  product,
  times,
  vector6,
} from '../../../math/mandel';
import type { Memory } from '../composite';
import { Dashpot } from '../dashpot';
import { average, type Thermoelastic } from '../linear';
import type { Phase } from '../phase';
import { beside, type Coupling, type PhaseEquations, stacked } from './coupled';
import { deviatoricInverse, viscousMedium } from './viscous-medium';

export interface SelfConsistentOptions {
  readonly law: 'additive' | 'translated';
  readonly secant: boolean;
  /** The share of the mean viscous compliance that every phase gets, so that none is rigid. */
  readonly floor: number;
  warn(message: string): void;
}

/** Compliances and Pb are times the length of the step. */
interface Viscous {
  readonly m: readonly Float64Array[];
  readonly Pb: Float64Array;
  readonly Sb: Float64Array;
  readonly L: readonly Float64Array[];
  readonly Ab: readonly Float64Array[];
}

const of = (...factors: Float64Array[]): Float64Array => product(6, ...factors);

export class SelfConsistent implements Coupling {
  /** The last viscous compliance, relative to the mean one: the next first guess. */
  readonly state: readonly StateField[] = [{ name: 'medium', size: 36, internal: true }];
  readonly accommodations: readonly Float64Array[];
  private readonly dashpots: readonly Dashpot[];
  private readonly P: Float64Array;
  private readonly S: Float64Array;
  /** What the last equations were made of; all iterations of a step share them. */
  private known: { key: Float64Array; guess: Float64Array; all: PhaseEquations[] } | undefined;

  constructor(
    readonly phases: readonly Phase[],
    private readonly elastic: Thermoelastic,
    private readonly options: SelfConsistentOptions,
  ) {
    this.dashpots = phases.map((phase) => new Dashpot(phase));
    this.P = phases[0].shape.hill(elastic.effective);
    this.S = of(this.P, elastic.effective);
    const Me = phases[0].shape.accommodation(elastic.effective);
    this.accommodations = phases.map(() => Me);
  }

  equations(step: Step, memory: Memory): readonly PhaseEquations[] {
    const { phases, options } = this;
    const m = this.dashpots.map((own) => own.compliance(step, true, options.secant, matrix6()));
    const swelling = phases.map(({ free, freeBefore }) => added(free, freeBefore, -1));
    const stresses = phases.map(({ stressBefore }) => stressBefore);
    const key = Float64Array.from([
      ...stacked(memory.committed, ...m),
      ...stacked(...swelling, ...stresses),
    ]);
    if (!this.known?.key.every((value, at) => value === key[at])) {
      const guess = memory.committed.slice();
      const viscous = this.viscous(m, guess);
      const all =
        options.law === 'additive' ? this.additive(viscous) : this.translated(viscous, swelling);
      this.known = { key, guess, all };
    }
    memory.trial.set(this.known.guess);
    return this.known.all;
  }

  /**
   * The viscous medium lags by a step. The error of the stress is about the share of the phases'
   * deformation that it did not foresee, times the share of their stress that is scatter.
   */
  inspect(step: Step): void {
    const { phases } = this;
    const [m, part] = [matrix6(), vector6()];
    const length = (x: Float64Array): number => Math.sqrt(dot(x, x));
    const mean = average(
      phases,
      phases.map(({ stress }) => stress),
    );
    let [flow, foreseen, elastic, squares, before] = [0, 0, 0, 0, 0];
    phases.forEach((phase, r) => {
      this.dashpots[r].compliance(step, true, true, m);
      foreseen += phase.fraction * length(apply(m, phase.stress, part));
      flow += phase.fraction * length(phase.flow(part));
      elastic += phase.fraction * length(apply(phase.compliance, phase.stress, part));
      squares += phase.fraction * dot(phase.stress, phase.stress);
      before += phase.fraction * dot(phase.stressBefore, phase.stressBefore);
    });
    const surprise = Math.abs(flow - foreseen) / (elastic + Math.max(flow, foreseen));
    const scatter = (squares - dot(mean, mean)) / (squares + 0.01 * before);
    if (surprise * scatter > 0.1)
      this.options.warn(
        'The flow changes too much within one step for a self-consistent scheme, whose stresses can be off by 10 % or more there. Take more increments.',
      );
  }

  /** Updates `guess`. Before anything flows, the phases interact elastically. */
  private viscous(exact: readonly Float64Array[], guess: Float64Array): Viscous {
    const { phases } = this;
    const size = deviatoricPart(average(phases, exact));
    if (!(size > 1e-200 && size < Infinity)) {
      const none = phases.map(matrix6);
      return { m: none, Pb: matrix6(), Sb: this.S, L: phases.map(() => K6), Ab: none };
    }
    const m = exact.map((own) => added(times(own, 1 / size), K6, this.options.floor));
    const { M, P, S, L } = viscousMedium(phases, m, guess[0] > 0 ? guess : average(phases, m));
    const B = deviatoricInverse(M);
    guess.set(M);
    const Ab = m.map((own, r) => of(own, L[r], B));
    return { m: m.map((own) => times(own, size)), Pb: times(P, size), Sb: S, L, Ab };
  }

  /** Δε − ΔE + Me (Δσ − ΔΣ) + Mv (σ − Σ) = 0 */
  private additive({ Pb, Sb }: Viscous): PhaseEquations[] {
    const { phases } = this;
    const [Me] = this.accommodations;
    const both = added(Me, of(inverse(added(I6, Sb, -1), 6), Pb));
    const before = phases.map(({ stressBefore }) => stressBefore);
    const mean = average(phases, before);
    const shared = {
      local: beside(I6, 0, both),
      global: times(both, -1),
      gather: beside(0, 0, I6),
    };
    return before.map((own) => ({ ...shared, macro: I6, offset: of(Me, added(mean, own, -1)) }));
  }

  /**
   * Mareau and Berbenni (2015), in a form that inverts no m:
   *
   *     Δε = g + A [ΔE − ⟨g⟩ + P (c θ − ⟨Aᵀ c θ⟩) + P c A Y1 + w],    w = U r + V Y2
   *     r = (I − Sb) (g − ⟨g⟩) + Pb (σ − Σ),    Y1 = Z ⟨c A w⟩,    Y2 = ⟨Lᵀ (g − m (σ − Σ))⟩ − ⟨g⟩
   *
   * The four averages are ⟨g⟩, Σ, ⟨Lᵀ (g − m σ)⟩ and ⟨c A U ((I − Sb) g + Pb σ)⟩.
   */
  private translated(viscous: Viscous, swelling: readonly Float64Array[]): PhaseEquations[] {
    const { phases, P } = this;
    const { m, Pb, Sb, L, Ab } = viscous;
    const { A, effective: C } = this.elastic;
    const mean = (term: (r: number) => Float64Array): Float64Array =>
      average(
        phases,
        phases.map((_, r) => term(r)),
      );
    const [rest, gap] = [added(I6, Sb, -1), added(this.S, Sb, -1)];
    const cA = phases.map(({ stiffness }, r) => of(stiffness, A[r]));
    const U = Ab.map((own) => added(of(gap, own), I6, -1));
    const V = Ab.map((own) => added(of(rest, added(I6, own, -1)), of(gap, own, Sb)));
    const Lt = L.map((own) => transposed(own, 6));
    const blocked = phases.map(({ stiffness }, r) => of(stiffness, swelling[r]));
    const levin = mean((r) => of(transposed(A[r], 6), blocked[r]));

    // As rows that act on the averages.
    const G = beside(I6, 0, 0, 0);
    const meanOfR = beside(rest, Pb, 0, 0);
    const LtM = mean((r) => of(Lt[r], m[r]));
    const Y2 = beside(times(I6, -1), LtM, I6, 0);
    const meanOfW = (r: number): Float64Array => added(of(V[r], Y2), of(U[r], meanOfR), -1);
    const Z = inverse(
      added(
        C,
        mean((r) => of(cA[r], P, cA[r])),
        -1,
      ),
      6,
    );
    const Y1 = of(
      Z,
      added(
        beside(0, 0, 0, I6),
        mean((r) => of(cA[r], meanOfW(r))),
      ),
    );

    return phases.map((_, r) => {
      const w = of(U[r], beside(0, rest, Pb));
      const flow = beside(0, Lt[r], times(of(Lt[r], m[r]), -1));
      return {
        local: added(beside(I6, times(I6, -1), 0), of(A[r], w), -1),
        global: of(A[r], added(G, added(of(P, cA[r], Y1), meanOfW(r)), -1)),
        macro: A[r],
        gather: stacked(beside(0, I6, 0), beside(0, 0, I6), flow, of(cA[r], w)),
        offset: of(A[r], P, added(levin, blocked[r], -1)),
      };
    });
  }
}
