/** Plane stress for any material: each point finds the strains out of the plane that free it of stress there. */

import { finiteStrain } from '../material/finite/kinematics';
import type { Frames } from '../material/frames';
import type { Energies, Material, Outcome, Step } from '../material/material';
import { constantTangent } from '../material/points';
import { solveInPlace } from '../math/dense';
import type { PointSet, StateKind } from './point-set';

/** Of a correction, relative to the strain. The stress is corrected too, so its error is the square. */
const tolerance = 1e-8;
const mostIterations = 25;

/** Its strains, stresses and tangents are in global axes, since the material's may leave the plane. */
export class PlaneStressPoints implements PointSet {
  /** An update adds the components out of the plane. */
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly tangent: Float64Array;
  /** For each point, the last strain, and the slope of its part out of the plane. */
  private readonly guess: { strain: Float64Array; slope: Float64Array };
  private readonly committed: { strain: Float64Array; slope: Float64Array };
  private readonly constant: Float64Array | undefined;
  private readonly block: Float64Array = new Float64Array(9);
  private readonly solved: Float64Array;
  /** The three strains that are found, and the others. */
  private readonly outOfPlane: readonly number[];
  private readonly inPlane: readonly number[];

  constructor(
    /** The same points in the material's axes. */
    readonly inner: PointSet,
    private readonly material: Material,
    private readonly frames: Frames | undefined,
  ) {
    const n = material.kinematics.size;
    this.outOfPlane = material.kinematics === finiteStrain ? [2, 5, 8] : [2, 4, 5];
    this.inPlane = [...new Array<number>(n).keys()].filter((i) => !this.outOfPlane.includes(i));
    this.solved = new Float64Array(3 * (n - 2));
    const values = (each: number): Float64Array =>
      new Float64Array((each * inner.strain.length) / n);
    [this.strain, this.stress, this.tangent] = [values(n), values(n), values(n * n)];
    [this.guess, this.committed] = [0, 1].map(() => ({
      strain: values(n),
      slope: values(3 * (n - 3)),
    }));
    if (!material.linear) return;
    const moduli = constantTangent(material);
    this.constant = values(n * n).map((_, at) => moduli[at % (n * n)]);
  }

  get trial(): Float64Array | undefined {
    return this.inner.trial;
  }

  async update(step: Step): Promise<Outcome> {
    const { inner, frames, strain, stress, tangent, material } = this;
    this.predict();
    for (let iteration = 0; iteration < mostIterations; iteration++) {
      inner.strain.set(strain);
      frames?.strainToMaterial(inner.strain);
      const outcome = await inner.update(step);
      if (outcome === 'failed') return outcome;
      const moduli = this.constant ?? inner.tangent ?? tangent;
      if (frames) {
        frames.stressToGlobal(inner.stress, stress);
        frames.tangentToGlobal(moduli, tangent);
      } else {
        stress.set(inner.stress);
        tangent.set(moduli);
      }
      let error = 0;
      for (let point = 0; material.kinematics.size * point < strain.length; point++)
        error = Math.max(error, this.condense(point));
      if (Number.isNaN(error)) break;
      this.guess.strain.set(strain);
      if (error <= tolerance) return outcome;
      // A cell is too dear to iterate on here; this correction then joins the caller's iteration.
      if (step.iterating && material.expensive) return 'provisional';
    }
    return 'failed';
  }

  commit(): void {
    this.inner.commit();
    for (const key of ['strain', 'slope'] as const) this.committed[key].set(this.guess[key]);
  }

  rollback(): void {
    this.inner.rollback();
    for (const key of ['strain', 'slope'] as const) this.guess[key].set(this.committed[key]);
  }

  async energies(step: Step): Promise<Energies | undefined> {
    return this.inner.energies?.(step);
  }

  state(which: StateKind, first: number, count: number): Promise<Float64Array> {
    return this.inner.state(which, first, count);
  }

  /** The strains out of the plane are no state: the next update finds them again. */
  restore(first: number, count: number, state: Float64Array): Promise<void> {
    return this.inner.restore(first, count, state);
  }

  private predict(): void {
    const { strain, inPlane, outOfPlane } = this;
    const { strain: last, slope } = this.guess;
    for (let at = 0, k = 0; at < strain.length; at += inPlane.length + 3)
      for (const o of outOfPlane) {
        let value = last[at + o];
        for (const i of inPlane) value += slope[k++] * (strain[at + i] - last[at + i]);
        strain[at + o] = value;
      }
  }

  /** One Newton step on the stresses out of the plane. Gives its relative size, or NaN. */
  private condense(point: number): number {
    const { strain, stress, tangent: D, block, solved, inPlane, outOfPlane } = this;
    const m = inPlane.length;
    const n = m + 3;
    const at = n * point;
    for (let o = 0; o < 3; o++) {
      const row = n * (at + outOfPlane[o]);
      for (let k = 0; k < 3; k++) block[3 * o + k] = D[row + outOfPlane[k]];
      for (let k = 0; k < m; k++) solved[(m + 1) * o + k] = -D[row + inPlane[k]];
      solved[(m + 1) * o + m] = -stress[at + outOfPlane[o]];
    }
    if (!solveInPlace(block, solved, 3)) return NaN;
    let change = 0;
    for (let o = 0; o < 3; o++) {
      const correction = solved[(m + 1) * o + m];
      for (let i = 0; i < m; i++) {
        const row = n * (at + inPlane[i]);
        const coupling = D[row + outOfPlane[o]];
        stress[at + inPlane[i]] += coupling * correction;
        for (let k = 0; k < m; k++) D[row + inPlane[k]] += coupling * solved[(m + 1) * o + k];
        this.guess.slope[(3 * point + o) * m + i] = solved[(m + 1) * o + i];
      }
      strain[at + outOfPlane[o]] += correction;
      stress[at + outOfPlane[o]] = 0;
      change += correction ** 2;
    }
    // A scalar field, which follows the strains, has other units.
    let size = 0;
    for (let i = 0; i <= outOfPlane[2]; i++) size += strain[at + i] ** 2;
    return change && Math.sqrt(change / Math.max(size, 1e-24));
  }
}
