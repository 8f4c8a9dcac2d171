/**
 * Many phases that feel each other only through a few averages u. With y = (Δε, flow, σ) of a phase,
 *
 *     local y + global u + offset = macro ΔE,    u = Σ fraction gather y.
 *
 * Newton's method eliminates the phases one by one, so its cost grows only with their number.
 */

import type { StateField, Step } from '../../../material/material';
import { addScaled, copy, dot, identity, scale, solveInPlace } from '../../../math/dense';
import { added, addProduct, I6, multiplyAny, product, vector6 } from '../../../math/mandel';
import type { Localization, Memory } from '../composite';
import type { Phase } from '../phase';

/** Matrices by rows: 6 × 18, 6 × averages, 6 × 6, and averages × 18. */
export interface PhaseEquations {
  readonly local: Float64Array;
  readonly global: Float64Array;
  readonly macro: Float64Array;
  readonly gather: Float64Array;
  readonly offset: Float64Array;
}

export interface Coupling {
  readonly phases: readonly Phase[];
  readonly state: readonly StateField[];
  readonly accommodations?: Localization['accommodations'];
  /** They depend on the start of the step, but not on the strain at its end. */
  equations(step: Step, memory: Memory): readonly PhaseEquations[];
  /** Is shown each solution, and may warn of it. */
  inspect?(step: Step): void;
}

/** 6 × 6 blocks side by side; 0 stands for one of zeros. */
export function beside(...blocks: (Float64Array | 0)[]): Float64Array {
  const out = new Float64Array(36 * blocks.length);
  blocks.forEach((block, k) => {
    for (let i = 0; block && i < 6; i++) copy(block, 6 * i, out, 6 * (i * blocks.length + k), 6);
  });
  return out;
}

export function stacked(...rows: Float64Array[]): Float64Array {
  const out = new Float64Array(rows.length * rows[0].length);
  rows.forEach((row, k) => out.set(row, k * row.length));
  return out;
}

const unloaded = new Float64Array(36);

export class CoupledSolver implements Localization {
  readonly phases: readonly Phase[];
  readonly remembers: boolean = true;
  readonly symmetric: boolean = false;
  readonly state: readonly StateField[];
  readonly accommodations: Localization['accommodations'];
  private readonly y: readonly Float64Array[];
  private readonly R: readonly Float64Array[];
  private readonly increment: Float64Array = vector6();
  private equations: readonly PhaseEquations[] = [];

  constructor(
    private readonly coupling: Coupling,
    private readonly A: readonly Float64Array[],
  ) {
    ({ phases: this.phases, state: this.state, accommodations: this.accommodations } = coupling);
    this.y = this.phases.map(() => new Float64Array(18));
    this.R = this.phases.map(vector6);
  }

  solve(step: Step, strain: Float64Array, memory: Memory, tangent?: Float64Array): boolean {
    const { phases, increment } = this;
    const lacking = strain.slice();
    increment.set(strain);
    for (const phase of phases) {
      addScaled(increment, phase.strainBefore, -phase.fraction, increment);
      addScaled(lacking, phase.strain, -phase.fraction, lacking);
    }
    phases.forEach((phase, r) => addProduct(phase.strain, this.A[r], lacking));
    if (!phases.every((phase) => phase.update(step))) return false;
    this.equations = this.coupling.equations(step, memory);
    if (!this.iterate(step)) return false;
    this.coupling.inspect?.(step);
    if (!tangent) return true;
    const concentrations = this.eliminate(this.equations.map(({ macro }) => macro));
    tangent.fill(0);
    concentrations?.forEach((A, r) =>
      addScaled(tangent, product(6, phases[r].tangent(), A), phases[r].fraction, tangent),
    );
    return concentrations !== undefined;
  }

  private iterate(step: Step): boolean {
    const { phases } = this;
    let error = this.assemble();
    for (let iteration = 0; iteration < 40; iteration++) {
      const size = phases.reduce(
        (sum, { strain, strainBefore, free }) =>
          sum + dot(strain, strain) + dot(strainBefore, strainBefore) + dot(free, free),
        1e-28,
      );
      if (error <= 1e-24 * size) return true;
      const changes = this.eliminate(this.R);
      if (!changes) return false;
      if (changes.reduce((sum, change) => sum + dot(change, change), 0) <= 1e-22 * size)
        return true;
      const [start, before] = [phases.map(({ strain }) => strain.slice()), error];
      for (let length = 1; !(error < before); length /= 2) {
        if (length < 1e-3) return false;
        phases.forEach(({ strain }, r) => addScaled(start[r], changes[r], -length, strain));
        error = phases.every((phase) => phase.update(step)) ? this.assemble() : NaN;
      }
    }
    return false;
  }

  /** Sets the residuals, and gives the sum of their squares. */
  private assemble(): number {
    const { phases, equations, y, R } = this;
    const u = new Float64Array(equations[0].global.length / 6);
    phases.forEach((phase, r) => {
      y[r].set(added(phase.strain, phase.strainBefore, -1));
      phase.flow(y[r].subarray(6, 12));
      y[r].set(phase.stress, 12);
      addProduct(u, equations[r].gather, y[r], phase.fraction);
    });
    return equations.reduce((sum, { local, global, macro, offset }, r) => {
      R[r].set(offset);
      addProduct(R[r], local, y[r]);
      addProduct(R[r], global, u);
      addProduct(R[r], macro, this.increment, -1);
      return sum + dot(R[r], R[r]);
    }, 0);
  }

  /** Solves the linearized equations for a right-hand side, of any width, of each phase. */
  private eliminate(sides: readonly Float64Array[]): Float64Array[] | undefined {
    const { phases, equations } = this;
    const count = equations[0].global.length / 6;
    const schur = identity(count);
    const u = new Float64Array((count * sides[0].length) / 6);
    const parts: Float64Array[][] = [];
    for (const [r, { local, global, gather }] of equations.entries()) {
      const phase = phases[r];
      const D = phase.tangent();
      const flow = phase.material.linear
        ? unloaded
        : added(I6, product(6, phase.compliance, D), -1);
      const slopes = stacked(I6, flow, D);
      // Under equal stresses, a phase that flows without hardening is held only by the others.
      const own = added(multiplyAny(local, slopes, 18), I6, 1e-10);
      const inverse = identity(6);
      if (!solveInPlace(own, inverse, 6)) return undefined;
      const [alone, response] = [sides[r], global].map((side) => product(6, inverse, side));
      const gathered = scale(multiplyAny(gather, slopes, 18), phase.fraction);
      addScaled(schur, multiplyAny(gathered, response, 6), 1, schur);
      addScaled(u, multiplyAny(gathered, alone, 6), 1, u);
      parts.push([alone, response]);
    }
    if (!solveInPlace(schur, u, count)) return undefined;
    return parts.map(([alone, response]) => added(alone, multiplyAny(response, u, count), -1));
  }
}

/** Reuss: every phase has the average stress. */
export function uniformStress(phases: readonly Phase[], compliance: Float64Array): Coupling {
  const own: PhaseEquations = {
    local: beside(0, 0, compliance),
    global: beside(I6, scale(compliance.slice(), -1)),
    macro: I6,
    gather: stacked(beside(I6, 0, 0), beside(0, 0, I6)),
    offset: vector6(),
  };
  const all = phases.map(() => own);
  return { phases, state: [], equations: () => all };
}
