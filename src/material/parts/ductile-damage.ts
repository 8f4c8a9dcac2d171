/** Lemaitre's damage by backward Euler: D = D⁰ + x Ω, with Ω = (Y / S)^β and x = Δr / (1 − D). */

import type * as z from 'zod';
import { keys, positive, real } from '../../base/schema';

export const ductileDamageSchema = keys({
  S: positive('Energy scale in dD = (Y / S)^beta dr / (1 − D)'),
  beta: real('Exponent of the energy release rate Y'),
});

export class DuctileDamage {
  /** Inputs of `update`: D⁰, x and Y. */
  start: number = NaN;
  x: number = NaN;
  Y: number = NaN;
  /** A nonlocal field φ of modulus γ turns Y into Y − γ (D − φ). */
  modulus: number = 0;
  field: number = 0;
  /** D, and its partial derivatives by x and Y. D is NaN if it has no solution below 1. */
  D: number = NaN;
  byX: number = NaN;
  byY: number = NaN;

  constructor(private readonly spec: z.output<typeof ductileDamageSchema>) {}

  update(): void {
    const { start, x, modulus } = this;
    const { S, beta } = this.spec;
    let D = start;
    for (let iteration = 0; iteration < 30; iteration++) {
      const Y = this.Y - modulus * (D - this.field);
      const omega = Y > 0 ? Math.exp(beta * Math.log(Y / S)) : 0;
      const slope = Y > 0 ? (x * beta * omega) / Y : 0;
      const weight = 1 / (1 + modulus * slope);
      const change = weight * (start + x * omega - D);
      D += change;
      if (!(weight > 0 && D < 1)) break;
      if (modulus !== 0 && Math.abs(change) > 1e-14 * D) continue;
      this.D = D;
      this.byX = weight * omega;
      this.byY = weight * slope;
      return;
    }
    this.D = NaN;
  }
}
