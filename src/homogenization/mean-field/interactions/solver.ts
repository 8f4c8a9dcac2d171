/**
 * Solves an interaction law for the strains of all phases, by Broyden's method. The laws' Hill
 * tensors move with the matrix, so the Jacobian, and with it the tangent, comes from differences.
 * That is the dear part, and a lone point spares most of it through a `Forecast`.
 */

import type { StateField, Step } from '../../../material/material';
import { addScaled, apply, copy, dot, solveInPlace } from '../../../math/dense';
import { addProduct, meanOf, vector6 } from '../../../math/mandel';
import type { Localization, Memory } from '../composite';
import type { Phase } from '../phase';
import { Forecast } from './forecast';
import type { Interaction } from './interaction';

const tolerance = 1e-12;
/** Where corrections stall below this, rounding in the law is the cause. */
const noise = 1e-9;

const norm = (values: Float64Array): number => Math.sqrt(dot(values, values));

export class InteractionSolver implements Localization {
  readonly phases: readonly Phase[];
  readonly remembers: boolean = true;
  readonly symmetric: boolean = false;
  readonly state: readonly StateField[];
  readonly accommodations: Localization['accommodations'];
  readonly countsFluctuation: boolean;
  private readonly n: number;
  /** The unknowns, and the residual: of the average strain, and then of the law. */
  private readonly x: Float64Array;
  private readonly R: Float64Array;
  private readonly rows: readonly Float64Array[];
  private readonly start: Float64Array;
  private readonly base: Float64Array;
  private readonly change: Float64Array;
  private readonly next: Float64Array;
  private readonly jacobian: Float64Array;
  /** Its inverse. That of the last call is tried first, since the next is seldom far away. */
  private readonly H: Float64Array;
  /** d (average stress) / d unknown, by columns. */
  private readonly slopes: Float64Array;
  private readonly E: Float64Array = vector6();
  private readonly work: Float64Array = vector6();
  private readonly stress: Float64Array = vector6();
  private readonly forecast: Forecast;
  /** The unknowns at the start of the step, and the step's increments of the averages. */
  private readonly before: Float64Array;
  private readonly dE: Float64Array = vector6();
  private readonly dStress: Float64Array = vector6();
  private scale: number = NaN;
  /** How many were taken so far. */
  private jacobians: number = 0;

  /** `A` holds the elastic concentrations, for first guesses. */
  constructor(
    private readonly law: Interaction,
    private readonly A: readonly Float64Array[],
  ) {
    this.phases = law.phases;
    this.state = law.state ?? [];
    this.countsFluctuation = law.fluctuation === 'counted';
    this.accommodations = law.phases.map(({ shape }) =>
      law.fluctuation || shape.isLayer ? undefined : shape.accommodation(law.phases[0].stiffness),
    );
    const n = (this.n = 6 * law.phases.length + (law.steer ? 1 : 0));
    const vectors = Array.from({ length: 7 }, () => new Float64Array(n));
    [this.x, this.R, this.start, this.base, this.change, this.next, this.before] = vectors;
    this.rows = law.phases.map((_, r) => this.R.subarray(6 * r + 6, 6 * r + 12));
    this.jacobian = new Float64Array(n * n);
    this.H = new Float64Array(n * n).fill(NaN);
    this.slopes = new Float64Array(6 * n);
    this.forecast = new Forecast(n);
  }

  solve(
    step: Step,
    strain: Float64Array,
    memory: Memory,
    tangent?: Float64Array,
    steers: boolean = false,
  ): boolean {
    const { forecast, x, before, dE, dStress } = this;
    this.begin(strain, memory);
    const jacobians = this.jacobians;
    const isForeseen = steers && forecast.guess(step, dE, before, x) && this.iterate(step, memory);
    if (!isForeseen && !this.solveUnaided(step, memory)) return false;
    this.law.inspect?.(memory);
    if (!tangent) return true;

    addScaled(dStress, this.stress, 1, dStress);
    const isSmooth = isForeseen && jacobians === this.jacobians;
    if (!(isSmooth && forecast.holds(step, dStress)) && !this.linearize(step, memory)) return false;
    tangent.set(forecast.tangent);
    addScaled(x, before, -1, this.change);
    forecast.keep(step, this.change, dE, dStress);
    return true;
  }

  forget(): void {
    this.H.fill(NaN);
    this.forecast.forget();
  }

  /** Notes where the step starts. `dStress` still lacks the stress at its end. */
  private begin(strain: Float64Array, memory: Memory): void {
    const { phases, before, dE, dStress } = this;
    for (let i = 0; i < 6; i++) {
      dE[i] = this.E[i] = strain[i];
      dStress[i] = 0;
      for (let r = 0; r < phases.length; r++) {
        const { fraction, strainBefore, stressBefore } = phases[r];
        before[6 * r + i] = strainBefore[i];
        dE[i] -= fraction * strainBefore[i];
        dStress[i] -= fraction * stressBefore[i];
      }
    }
    if (this.law.steer) before[this.n - 1] = memory.committed[0];
  }

  private solveUnaided(step: Step, memory: Memory): boolean {
    this.guess(memory, false);
    if (this.iterate(step, memory)) return true;
    this.guess(memory, true);
    this.forget();
    return this.iterate(step, memory);
  }

  /** Gives the forecast the exact tangent. */
  private linearize(step: Step, memory: Memory): boolean {
    const { n, H, slopes } = this;
    const { tangent, concentration } = this.forecast;
    if (!this.differentiate(step, memory)) return false;
    tangent.fill(0);
    for (let k = 0; k < n; k++) {
      copy(H, k * n, concentration, 6 * k, 6);
      for (let i = 0; i < 6; i++)
        for (let j = 0; j < 6; j++) tangent[6 * i + j] += slopes[6 * k + i] * H[k * n + j];
    }
    return true;
  }

  /** The strains of the last call or of the last step, and what they lack shared out elastically. */
  private guess(memory: Memory, afresh: boolean): void {
    const { phases, x, work } = this;
    work.set(this.E);
    for (const phase of phases) {
      if (afresh) phase.strain.set(phase.strainBefore);
      addScaled(work, phase.strain, -phase.fraction, work);
    }
    for (let r = 0; r < phases.length; r++) {
      addProduct(phases[r].strain, this.A[r], work);
      copy(phases[r].strain, 0, x, 6 * r, 6);
    }
    if (this.law.steer) x[this.n - 1] = (afresh ? memory.committed : memory.trial)[0];
  }

  private iterate(step: Step, memory: Memory): boolean {
    const { x, R, H, start, change, next } = this;
    if (!this.evaluate(step, memory)) return false;
    this.measure();
    let isFresh = false;
    for (let iteration = 0, jumps = 0; iteration < 60 && jumps < 4; iteration++) {
      const size = norm(apply(H, R, change));
      if (size <= tolerance * this.scale && (isFresh || norm(R) <= noise * this.scale)) return true;
      start.set(x);
      const length: number = size > 0 ? this.search(step, memory, size, isFresh ? 8 : 1) : 0;
      if (length === 1) this.improve();
      if (length === 0) {
        const isNoise = isFresh && size <= noise * this.scale;
        // Where a tangent jumps at first yield, the way to the root leads uphill.
        if (isFresh && !isNoise) addScaled(start, change, -1, x);
        else x.set(start);
        if (!this.evaluate(step, memory)) return false;
        if (isNoise) return true;
        if (isFresh) jumps++;
      }
      isFresh = length < 1 || norm(next) > 0.5 * size;
      if (isFresh && !this.differentiate(step, memory)) return false;
    }
    return false;
  }

  /** The share of the correction after which the next one is shorter, or 0. */
  private search(step: Step, memory: Memory, size: number, tries: number): number {
    const { x, R, H, start, change, next } = this;
    for (let length = 1; tries > 0; tries--, length /= 2) {
      addScaled(start, change, -length, x);
      if (this.evaluate(step, memory) && norm(apply(H, R, next)) < (1 - length / 4) * size)
        return length;
    }
    return 0;
  }

  /** Broyden's update of the inverse, after a whole correction. */
  private improve(): void {
    const { n, H, change, next } = this;
    const denominator = dot(change, change) - dot(change, next);
    for (let j = 0; j < n; j++) {
      let value = 0;
      for (let i = 0; i < n; i++) value += change[i] * H[i * n + j];
      for (let i = 0; i < n; i++) H[i * n + j] += (next[i] * value) / denominator;
    }
  }

  private measure(): void {
    this.scale = norm(this.x) + 1e-14;
    for (const phase of this.phases) this.scale += norm(phase.strainBefore) + norm(phase.free);
  }

  private evaluate(step: Step, memory: Memory): boolean {
    for (let r = this.phases.length - 1; r >= 0; r--) if (!this.move(step, memory, r)) return false;
    return this.assemble(step, memory);
  }

  private move(step: Step, memory: Memory, r: number): boolean {
    const { law, x } = this;
    copy(x, 6 * r, this.phases[r].strain, 0, 6);
    if (r > 0) return this.phases[r].update(step);
    if (law.steer && !law.steer(step, (memory.trial[0] = x[this.n - 1]))) return false;
    return this.phases[0].update(step) && (law.prepare?.(step, memory) ?? true);
  }

  private assemble(step: Step, memory: Memory): boolean {
    const { R, E, stress } = this;
    for (let i = 0; i < 6; i++) R[i] = -E[i];
    stress.fill(0);
    for (const phase of this.phases)
      for (let i = 0; i < 6; i++) {
        R[i] += phase.fraction * phase.strain[i];
        stress[i] += phase.fraction * phase.stress[i];
      }
    return this.law.residual(step, this.rows, memory) && Number.isFinite(dot(R, R));
  }

  /** Leaves everything as it found it, but for H and the slopes. */
  private differentiate(step: Step, memory: Memory): boolean {
    const { n, phases, H, base, work } = this;
    this.jacobians++;
    this.measure();
    base.set(this.R);
    work.set(this.stress);
    for (let r = phases.length - 1; r >= 0; r--) {
      for (let i = 0; i < 6; i++) if (!this.column(step, memory, r, 6 * r + i)) return false;
      if (r === 0 && this.law.steer && !this.column(step, memory, 0, n - 1)) return false;
      if (phases[r].material.rheology && !this.move(step, memory, r)) return false;
    }
    for (let i = 0; i < H.length; i++) H[i] = +(i % (n + 1) === 0);
    return this.assemble(step, memory) && solveInPlace(this.jacobian, H, n);
  }

  private column(step: Step, memory: Memory, r: number, k: number): boolean {
    const { n, x, R, base, work, stress } = this;
    const phase = this.phases[r];
    const i = k - 6 * r;
    // Towards unloading, so that a point at rest on its yield surface counts as elastic.
    const outwards = i < 6 ? phase.stress[i] - (i < 3 ? meanOf(phase.stress) : 0) : 1;
    const kept = x[k];
    x[k] += (outwards > 0 ? -1e-8 : 1e-8) * Math.max(this.scale, 1e-10);
    const h = x[k] - kept;
    // A phase that iterates is too rough and too slow to be differenced, so its tangent serves.
    const isLaw = phase.material.rheology !== undefined;
    if (!isLaw) this.nudge(phase, i, h);
    const isDone = (!isLaw || this.move(step, memory, r)) && this.assemble(step, memory);
    if (!isLaw) this.nudge(phase, i, -h);
    x[k] = kept;
    for (let j = 0; j < n; j++) this.jacobian[j * n + k] = (R[j] - base[j]) / h;
    for (let j = 0; j < 6; j++) this.slopes[6 * k + j] = (stress[j] - work[j]) / h;
    return isDone;
  }

  private nudge(phase: Phase, i: number, h: number): void {
    const D = phase.tangent();
    phase.strain[i] += h;
    for (let j = 0; j < 6; j++) phase.stress[j] += h * D[6 * j + i];
  }
}
