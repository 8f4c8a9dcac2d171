/** Secant schemes: the matrix is a linear Maxwell fluid, whose viscosity follows its stress. */

import type { StateField, Step } from '../../../material/material';
import { dot } from '../../../math/dense';
import { deviatoricPart, deviatorOf, shearWeights, vector6 } from '../../../math/mandel';
import { AgedMaterial, type Ageing } from '../ageing';
import type { Memory } from '../composite';
import { Dashpot } from '../dashpot';
import { fluctuationWork } from '../fluctuation';
import { Phase } from '../phase';
import { type Interaction, Pair } from './interaction';
import { type MaxwellForm, MaxwellMatrix } from './maxwell';
import { SecantMatrix, secantState } from './secant-matrix';

export type FormOf = (phases: readonly Phase[]) => MaxwellForm;

const hidden = (name: string, size: number): StateField => ({ name, size, internal: true });

/** With the viscosity at the matrix's mean stress, as its own law has it. */
export class ClassicalSecant implements Interaction {
  readonly phases: readonly Phase[];
  readonly state: readonly StateField[];
  private readonly form: MaxwellForm;
  private readonly dashpot: Dashpot;
  private readonly matrix: MaxwellMatrix;

  constructor(
    [matrix, ...inclusions]: readonly Phase[],
    formOf: FormOf,
    private readonly ageing?: Ageing,
  ) {
    const material = ageing && new AgedMaterial(matrix.material, ageing);
    this.phases = [material ? new Phase({ ...matrix.spec, material }) : matrix, ...inclusions];
    this.form = formOf(this.phases);
    this.dashpot = new Dashpot(this.phases[0], matrix.material);
    this.matrix = new MaxwellMatrix(matrix, ageing);
    this.state = [hidden('interaction', this.form.size)];
  }

  residual(step: Step, rows: readonly Float64Array[], memory: Memory): boolean {
    const { bulk, shear } = this.dashpot.read(this.ageing?.slowed(step) ?? step);
    this.form.residual(step, this.matrix.set(step, bulk, shear), rows, memory, 0);
    return true;
  }
}

/** What the schemes share that choose the stress σ2 at which the matrix takes its viscosity. */
abstract class Steered implements Interaction {
  readonly phases: readonly Phase[];
  protected readonly deviator: Float64Array = vector6();
  private unknown: number = NaN;

  constructor(
    [matrix, ...inclusions]: readonly Phase[],
    protected readonly secant: SecantMatrix,
  ) {
    this.phases = [new Phase({ ...matrix.spec, material: secant }), ...inclusions];
  }

  steer(step: Step, unknown: number): boolean {
    this.unknown = unknown;
    return this.secant.steer(step, unknown, this.phases[0].point.committed);
  }

  abstract residual(step: Step, rows: readonly Float64Array[], memory: Memory): boolean;

  /** The equation that makes σ2 equal `wanted`, in a form that is nearly linear in the unknown. */
  protected mismatch(wanted: number): number {
    const { shear, fluidity } = this.secant;
    return this.unknown - wanted * (1 / (3 * shear) + fluidity / 1.5);
  }
}

/**
 * With the viscosity at the second moment σ2² = (3/2) (s : s + V) of the stress in the matrix. By
 * Hill's lemma, the work that the phases' means do not account for feeds the variance V:
 *
 *     cM (ΔV / (4 μ) + V dt / (2 μv)) = −Σ cr (σr − Σ) : Δεr
 */
export class ModifiedSecant extends Steered {
  readonly fluctuation = 'counted';
  readonly state: readonly StateField[];
  private readonly form: MaxwellForm;
  private readonly matrix: MaxwellMatrix;

  constructor(phases: readonly Phase[], formOf: FormOf, ageing?: Ageing) {
    super(phases, new SecantMatrix(phases[0].material, ageing));
    this.form = formOf(this.phases);
    this.matrix = new MaxwellMatrix(phases[0], ageing);
    this.state = [
      hidden('trialStrain', 1),
      hidden('variance', 1),
      hidden('sharing', this.form.size),
    ];
  }

  residual(step: Step, rows: readonly Float64Array[], memory: Memory): boolean {
    const { phases, matrix, secant } = this;
    this.form.residual(step, matrix.set(step, 0, secant.fluidity), rows, memory, 2);

    const [own, mu] = [phases[0], secant.shear * secant.stiffening];
    const kept = memory.committed[1] * (matrix.stiffening / matrix.stiffeningBefore) ** 2;
    const variance =
      (kept + (4 * mu * fluctuationWork(phases)) / own.fraction) / (1 + 4 * mu * secant.fluidity);
    memory.trial[1] = variance;
    own.point.trial[secantState.fluctuation] = Math.sqrt(Math.max(variance, 0));
    const s = deviatorOf(own.stress, this.deviator);
    rows[phases.length - 1][0] = this.mismatch(Math.sqrt(1.5 * Math.max(dot(s, s) + variance, 0)));
    return true;
  }
}

/**
 * Elasticity and flow homogenized apart, for elastic spheres: the phases share the stress as if
 * elastic, and the whole flows at (cM / ω) φ(Σeq / ω), with ω² = 1 + 1.5 cI.
 */
export class DecoupledMaxwell extends Steered {
  readonly state: readonly StateField[] = [hidden('trialStrain', 1)];
  private readonly pair: Pair;
  /** σ2 over the equivalent stress of the matrix. */
  private readonly ratio: number;

  /** `B` is the elastic stress concentration of the matrix. */
  constructor(phases: readonly Phase[], B: Float64Array) {
    const [omega, share] = [Math.sqrt(1 + 1.5 * phases[1].fraction), deviatoricPart(B)];
    super(phases, new SecantMatrix(phases[0].material, undefined, 1 / (omega * omega * share)));
    this.ratio = 1 / (omega * share);
    this.pair = new Pair(this.phases[0], this.phases[1]);
  }

  residual(_step: Step, rows: readonly Float64Array[]): boolean {
    const { d, t, matrix } = this.pair.measure();
    for (let i = 0; i < 6; i++) d[i] += matrix.point.trial[i] / shearWeights[i];
    this.pair.elastic(d, t, rows[0]);
    const s = deviatorOf(matrix.stress, this.deviator);
    rows[1][0] = this.mismatch(this.ratio * Math.sqrt(1.5 * dot(s, s)));
    return true;
  }
}
