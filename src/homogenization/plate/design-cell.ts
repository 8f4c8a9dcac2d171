/** A plate cell in which each element is a mixture of two materials, and its sensitivities. */

import type { Properties } from '../../material/material';
import type { PlateModuli } from '../../material/plate';
import { addScaled, sum } from '../../math/dense';
import type { PlateBody } from './plate-body';
import {
  type PlateResponse,
  PlateTests,
  type SolidModuli,
  solidModuliOf,
  superposed,
} from './plate-tests';

export class DesignCell {
  /** Whether the second material is the stiffer. */
  readonly stiffens: boolean;
  private readonly tests: PlateTests;
  private readonly first: SolidModuli;
  /** The second material less the first. */
  private readonly difference: SolidModuli;
  /** RAMP's parameter, or its mirror image where the second material is the softer. */
  private readonly q: number;
  private readonly mixed: SolidModuli;
  private readonly points: number;

  /** The cell must be one block. `penalty` makes a mixture softer than its shares would. */
  constructor(
    readonly cell: PlateBody,
    materials: readonly Properties[],
    penalty: number,
  ) {
    const [first, second] = materials.map(solidModuliOf);
    const less = (key: keyof SolidModuli): Float64Array =>
      second[key].map((x, i) => x - first[key][i]);
    this.first = first;
    this.difference = { stiffness: less('stiffness'), thermal: less('thermal') };
    this.stiffens = sum(this.difference.stiffness.filter((_, at) => at % 7 === 0)) >= 0;
    this.q = this.stiffens ? penalty : -penalty / (1 + penalty);
    this.tests = new PlateTests(cell);
    const [{ weights, elements }] = cell.body.blocks;
    this.points = weights.length / elements.length;
    this.mixed = {
      stiffness: new Float64Array(36 * weights.length),
      thermal: new Float64Array(6 * weights.length),
    };
  }

  /**
   * `shares` is that of the second material in each element. The thermal stress is interpolated
   * linearly, and the stiffness with s / (1 + q (1 − s)).
   */
  respond(shares: Float64Array): PlateResponse {
    const { first, difference, mixed, points, q } = this;
    const [stiffness, thermal] = [new Float64Array(36), new Float64Array(6)];
    shares.forEach((s, e) => {
      addScaled(first.stiffness, difference.stiffness, s / (1 + q * (1 - s)), stiffness);
      addScaled(first.thermal, difference.thermal, s, thermal);
      for (let p = e * points; p < (e + 1) * points; p++) {
        mixed.stiffness.set(stiffness, 36 * p);
        mixed.thermal.set(thermal, 6 * p);
      }
    });
    return this.tests.run([mixed]);
  }

  /**
   * The derivative by each share of g : D + h · Mth, for the `weights` g and h. With the strains ε
   * of the tests it is Σ ∫ εₐ · (C′ ηₐ + hₐ β′) dV / A, where ηₐ = Σ gₐᵦ εᵦ − hₐ εₜₕ.
   */
  gradient(shares: Float64Array, { modes }: PlateResponse, weights: PlateModuli): Float64Array {
    const { cell, points, q } = this;
    const [block] = cell.body.blocks;
    const { stiffness: dC, thermal: dBeta } = this.difference;
    const [strain, eta] = [0, 1].map(() => new Float64Array(6 * block.weights.length));
    const gradient = new Float64Array(shares.length);
    for (let a = 0; a < 8; a++) {
      const h = weights.thermal[a];
      const factors = [...weights.stiffness.subarray(8 * a, 8 * a + 8), -h];
      if (factors.every((factor) => factor === 0)) continue;
      cell.strain(block, modes[a], strain);
      cell.strain(block, superposed(modes, factors), eta);
      for (let e = 0; e < shares.length; e++) {
        const slope = (1 + q) / (1 + q * (1 - shares[e])) ** 2;
        for (let p = e * points; p < (e + 1) * points; p++)
          gradient[e] +=
            (block.weights[p] / cell.area) * work(strain, eta, 6 * p, dC, slope, dBeta, h);
      }
    }
    return gradient;
  }
}

/** ε · (r C η + h β) at one point. */
function work(
  strain: Float64Array,
  eta: Float64Array,
  at: number,
  C: Float64Array,
  r: number,
  beta: Float64Array,
  h: number,
): number {
  const e0 = eta[at];
  const e1 = eta[at + 1];
  const e2 = eta[at + 2];
  const e3 = eta[at + 3];
  const e4 = eta[at + 4];
  const e5 = eta[at + 5];
  let total = 0;
  for (let i = 0, k = 0; i < 6; i++, k += 6) {
    const stress =
      C[k] * e0 + C[k + 1] * e1 + C[k + 2] * e2 + C[k + 3] * e3 + C[k + 4] * e4 + C[k + 5] * e5;
    total += strain[at + i] * (r * stress + h * beta[i]);
  }
  return total;
}
