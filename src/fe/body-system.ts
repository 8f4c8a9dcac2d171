import { elementShapes } from '../core/elements';
import type { Condensation } from '../core/iterative';
import type { NodalMatrix } from '../core/kernels';
import { finiteStrain } from '../material/finite/kinematics';
import { widthOf } from '../material/kinematics';
import { type Outcome, type Step, worseOf } from '../material/material';
import { constantTangent } from '../material/points';
import type { Block, Body } from './body';
import { BodyStability } from './body-stability';
import { MeanDilatation } from './mean-dilatation';
import type { PointSet } from './point-set';
import { shapeValuesOf } from './shape-values';
import {
  type Accuracy,
  AssembledStiffness,
  solveFor,
  type Stiffness,
  type Tangents,
} from './stiffness';
import type { Stability, System } from './system';
import { outcomeOf, type Task } from './task';
import { fitsGrid, VoxelStiffness } from './voxel-stiffness';

export function createStiffness(body: Body, constant: Tangents, symmetric: boolean): Stiffness {
  return body.grid && fitsGrid(body, body.grid)
    ? new VoxelStiffness(body, body.grid, constant, symmetric)
    : new AssembledStiffness(body, constant, symmetric);
}

const isRubbery = ({ section }: Block): boolean => section.material.incompressibility === 'elastic';

/** With one point it changes no result, but lets θ lag. */
function meanDilatationOf({ kinematics, kernels }: Body, block: Block): MeanDilatation | undefined {
  const { points } = elementShapes[block.type];
  if (kinematics !== finiteStrain || !(block.bBar || (points === 1 && isRubbery(block))))
    return undefined;
  return new MeanDilatation(
    block.weights,
    points,
    shapeValuesOf(kernels.core, block.type).dilatationModes,
  );
}

export interface BodySystemOptions {
  /** False if the system adds an unsymmetric stiffness of its own. */
  readonly symmetric?: boolean;
  readonly buckled?: Stability['buckled'];
}

/** A body with material points, one set for each of its blocks. Its macro unknowns are fixed. */
export class BodySystem<Set extends PointSet = PointSet> implements System {
  readonly fieldOf: Uint8Array;
  readonly force: Float64Array;
  readonly forceScale: Float64Array;
  readonly symmetric: boolean;
  readonly stiffness: Stiffness;
  readonly stability?: BodyStability;
  readonly fullSteps: boolean;
  readonly startsInEquilibrium: boolean;
  /** Whether Newton's corrections may be rough; see `Accuracy`. */
  rough: boolean = false;
  protected isLinearized: boolean;
  private readonly linear: boolean;
  private readonly dilatations: readonly (MeanDilatation | undefined)[];
  /** The next evaluation follows a correction from the last one. */
  private isCorrected: boolean = false;
  private readonly squares: Float64Array;
  private readonly work: Float64Array;

  constructor(
    readonly body: Body,
    readonly points: readonly Set[],
    { symmetric = true, buckled = (): void => undefined }: BodySystemOptions = {},
  ) {
    const { size, nodalSize, components } = body.kernels;
    const { fields } = body.kinematics;
    const fieldOfComponent = fields.flatMap((field, i) =>
      new Array<number>(widthOf(field)).fill(i),
    );
    // The macro unknowns form one more field, so that their units never mix with the nodes'.
    this.fieldOf = new Uint8Array(size).map((_, i) =>
      i < nodalSize ? fieldOfComponent[i % components] : fields.length,
    );
    this.force = new Float64Array(size);
    this.work = new Float64Array(size);
    this.forceScale = new Float64Array(fields.length + 1);
    this.squares = new Float64Array(components);
    this.symmetric = symmetric && body.sections.every(({ material }) => material.symmetric);
    this.isLinearized = this.linear = body.sections.every(({ material }) => material.linear);
    this.stiffness = createStiffness(
      body,
      ({ section: { material } }) => (material.linear ? constantTangent(material) : undefined),
      this.symmetric,
    );
    this.dilatations = body.blocks.map((block) => meanDilatationOf(body, block));
    this.startsInEquilibrium = body.blocks.some(
      (block) => this.dilatations[block.index] && isRubbery(block),
    );
    // A correction that bends a slender body also stretches it, which the next one undoes.
    const isElastic = body.sections.every(({ material }) => material.state.length === 0);
    this.fullSteps = this.startsInEquilibrium || (body.kinematics === finiteStrain && isElastic);
    if (body.kinematics !== finiteStrain) return;
    const isDefinite = (fixed: Uint8Array, hasChanged: boolean): boolean => {
      if (hasChanged) this.isLinearized = false;
      if (!this.hasPotential(fixed)) return true;
      const stiffness = this.linearized();
      return !(stiffness instanceof AssembledStiffness) || stiffness.isDefinite(fixed);
    };
    this.stability = new BodyStability(body, isDefinite, buckled);
  }

  *evaluate(step: Step, unknowns: Float64Array): Task<Outcome> {
    const { body, force, squares, forceScale } = this;
    const lags = this.isCorrected && this.startsInEquilibrium;
    this.isLinearized = this.linear;
    this.isCorrected = false;
    force.fill(0);
    squares.fill(0);
    let outcome: Outcome = 'converged';
    for (const block of body.blocks) {
      const points = this.points[block.index];
      const dilatation = this.dilatations[block.index];
      body.strain(block, unknowns, points.strain);
      if (dilatation?.modify(points.strain, lags) === false) outcome = 'failed';
      else outcome = worseOf(outcome, yield* outcomeOf(points.update(step)));
      if (outcome === 'failed') {
        // Which points were reached depends on the threads; their first guesses must not.
        this.rollback();
        return outcome;
      }
      if (points.tangent && dilatation?.respond(points.stress, points.tangent) === false)
        outcome = worseOf(outcome, 'provisional');
      body.addForce(block, (dilatation?.response ?? points).stress, force, squares);
      this.addScaleOfValue(block, points);
    }
    forceScale.fill(0);
    squares.forEach((square, component) => (forceScale[this.fieldOf[component]] += square));
    forceScale.set(forceScale.map(Math.sqrt));
    return outcome;
  }

  /** Solves with the tangent at the last evaluation. */
  condense(fixed: Uint8Array, wanted: Condensation, accuracy: Accuracy): void {
    this.linearized().condense(fixed, wanted, accuracy);
  }

  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { work, rough } = this;
    const stiffness = this.linearized();
    work.set(imbalance);
    if (change.some((value) => value !== 0)) {
      if (!(stiffness instanceof AssembledStiffness))
        throw new Error('Voxels have no prescribed values.');
      stiffness.subtractForces(change, work);
    }
    this.isCorrected = true;
    solveFor(stiffness, fixed, work, this.linear ? 1e-10 : rough ? 1e-3 : 1e-5, rough);
    for (let i = 0; i < change.length; i++) if (!fixed[i]) change[i] = work[i];
  }

  commit(): void {
    this.restart();
    for (const points of this.points) points.commit();
  }

  rollback(): void {
    this.restart();
    for (const points of this.points) points.rollback();
  }

  /** The next evaluation has nothing to do with the last. */
  restart(): void {
    this.isCorrected = false;
  }

  /** The stiffness of whatever a subclass adds to the forces. */
  protected nodalMatrices(): NodalMatrix[] {
    return [];
  }

  /** Whether the tangent is symmetric on the free unknowns, as a check of stability needs. */
  private hasPotential(fixed: Uint8Array): boolean {
    const { body } = this;
    if (body.sections.some(({ material }) => !material.symmetric)) return false;
    if (this.symmetric) return true;
    // A pressure has one if the edge of its surface is held. Two arbitrary motions tell.
    const c = body.kernels.components;
    const [x, y] = [1, 2].map((seed) =>
      body.nodalValues(
        Float64Array.from(fixed, (isFixed, i) => (isFixed ? 0 : Math.sin(seed * i * i))),
      ),
    );
    let [gap, size] = [0, 0];
    for (const { pairs, blocks } of this.nodalMatrices())
      blocks.forEach((value, at) => {
        const pair = 2 * Math.floor(at / (c * c));
        const [i, j] = [c * pairs[pair] + (Math.floor(at / c) % c), c * pairs[pair + 1] + (at % c)];
        gap += value * (x[i] * y[j] - y[i] * x[j]);
        size += Math.abs(value);
      });
    return Math.abs(gap) <= 1e-12 * size;
  }

  private linearized(): Stiffness {
    const { stiffness, dilatations, points } = this;
    if (this.isLinearized) return stiffness;
    this.isLinearized = true;
    const tangents: Tangents = ({ index }) =>
      (dilatations[index]?.response ?? points[index]).tangent;
    const springs = this.stability?.springs;
    if (stiffness instanceof AssembledStiffness)
      stiffness.update(tangents, {
        dyads: ({ index }) => dilatations[index]?.response.dyads,
        nodal: [...this.nodalMatrices(), ...(springs ? [springs] : [])],
      });
    else stiffness.update(tangents);
    return stiffness;
  }

  /**
   * In a uniform state, all that a scalar field causes cancels within each point, and leaves no
   * force to judge an imbalance by. What its value alone would cause then serves.
   */
  private addScaleOfValue(block: Block, { strain, tangent }: PointSet): void {
    const { size, fields } = this.body.kinematics;
    const { value } = fields[fields.length - 1];
    if (!value || !tangent) return;
    const stress = new Float64Array(strain.length);
    for (let at = 0; at < stress.length; at += size) {
      const amount = Math.abs(strain[at + value.row]) + value.small;
      for (let i = 0; i < size; i++) stress[at + i] = tangent[(at + i) * size + value.row] * amount;
    }
    this.body.addForce(block, stress, this.work, this.squares);
  }
}
