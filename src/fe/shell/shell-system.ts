import type { Core } from '../../core/core';
import {
  addElementMatrices,
  type Connectivity,
  matrixOfElements,
} from '../../core/element-matrices';
import { SparseFactor, type SparseMatrix, SymbolicFactor } from '../../core/sparse';
import type { Outcome, Step } from '../../material/material';
import type { Plate } from '../../material/plate';
import { addScaled, apply, dot, sum } from '../../math/dense';
import { lengthAt, turnBack } from '../../math/finite-rotation';
import type { System } from '../system';
import { outcomeOf, type Task } from '../task';
import { CorotatedFrame, FixedFrame } from './corotation';
import { Integrator, type ShellElement } from './element';
import { NodeRotations } from './node-rotations';
import { addPressure } from './pressure';
import { type FacetShape, quadrilateral, triangle } from './shapes';

/** What the elements of one shape share. */
export interface Workspace {
  readonly frame: FixedFrame;
  readonly integrator: Integrator;
  readonly tangent: Float64Array;
}

/** An element with a node turned against it by more than this, in radians, has lost its meaning. */
const mostTwist = 1.5;

/**
 * A shell of linear plates, with six unknowns at each node: displacements, then rotations. Its
 * `force` is the internal one less that of the pressure; moments are about fixed axes.
 */
export class ShellSystem implements System {
  readonly fieldOf: Uint8Array;
  readonly force: Float64Array;
  readonly forceScale: Float64Array = new Float64Array(2);
  /** A step along the tangent of a rotation stretches the shell, which the next step undoes. */
  readonly fullSteps: boolean = true;
  /** The caller sets these two before a step. The pressure is on each element's top side. */
  readonly pressure: Float64Array;
  temperatureChange: number = 0;
  /** Absent in a linear shell. */
  readonly rotations: NodeRotations | undefined;
  /** These two are as at the last evaluation. */
  readonly unknowns: Float64Array;
  /** The largest rotation of a node in its element's frame. */
  twist: number = 0;

  private readonly workspaces: ReadonlyMap<FacetShape, Workspace>;
  private readonly connectivity: Connectivity;
  private readonly matrix: SparseMatrix;
  private readonly factor: SparseFactor;
  private readonly elementMatrices: Float64Array;
  private readonly work: Float64Array;
  /** The size of an element, which relates moments to forces. */
  private readonly length: number;
  private membrane: number = 0;
  /** The supports for which a linear shell has been factorized. */
  private factorized: Uint8Array | undefined;

  constructor(
    core: Core,
    readonly elements: readonly ShellElement[],
    nodeCount: number,
    largeRotations: boolean,
  ) {
    const vector = (): Float64Array => new Float64Array(6 * nodeCount);
    [this.force, this.unknowns, this.work] = [vector(), vector(), vector()];
    this.fieldOf = new Uint8Array(6 * nodeCount).map((_, i) => +(i % 6 >= 3));
    this.pressure = new Float64Array(elements.length);
    this.rotations = largeRotations ? new NodeRotations(nodeCount) : undefined;
    this.workspaces = new Map(
      [triangle, quadrilateral].map((shape) => [shape, workspaceFor(shape, this.rotations)]),
    );
    this.length =
      sum(Float64Array.from(elements, ({ offsets }) => lengthAt(offsets, 0))) / elements.length;

    const start = new Int32Array(elements.length + 1);
    elements.forEach(({ nodes }, e) => (start[e + 1] = start[e] + nodes.length));
    this.connectivity = {
      start,
      nodes: Int32Array.from(elements.flatMap(({ nodes }) => [...nodes])),
    };
    this.matrix = matrixOfElements(core, 6, nodeCount, this.connectivity);
    this.factor = new SparseFactor(core, new SymbolicFactor(this.matrix));
    this.elementMatrices = new Float64Array(
      elements.reduce((n, { stiffness }) => n + stiffness.length, 0),
    );
  }

  /** One entry for each section. */
  setPlates(plates: readonly Plate[]): void {
    for (const element of this.elements)
      this.workspaceOf(element).integrator.integrate(element, plates[element.section]);
    this.factorized = undefined;
    this.membrane = Math.max(
      ...plates.flatMap(({ moduli }) => [moduli.stiffness[0], moduli.stiffness[9]]),
    );
  }

  /** Its frame is at the element, in the state of the last evaluation. */
  visit(element: ShellElement): Workspace {
    const workspace = this.workspaceOf(element);
    workspace.frame.moveTo(element, this.unknowns);
    return workspace;
  }

  *evaluate(_step: Step, unknowns: Float64Array): Task<Outcome> {
    const { elements, length } = this;
    this.unknowns.set(unknowns);
    this.rotations?.moveTo(unknowns);
    this.force.fill(0);
    this.twist = 0;
    let squares = 0;
    for (let e = 0; e < elements.length; e++) {
      const { nodes, thermal } = elements[e];
      const { frame } = this.elementForce(elements[e]);
      const { force } = frame;
      frame.toGlobal();
      if (this.pressure[e] !== 0)
        addPressure(elements[e], this.pressure[e], this.rotations && unknowns, force);
      for (let a = 0; a < nodes.length; a++) {
        this.twist = Math.max(this.twist, lengthAt(frame.deformation, 6 * a + 3));
        for (let i = 0, at = 6 * a; i < 6; i++, at++) {
          this.force[6 * nodes[a] + i] += force[at];
          // In free expansion, the thermal forces are all that had to balance.
          const square = force[at] ** 2 + (thermal[at] * this.temperatureChange) ** 2;
          squares += i < 3 ? square : square / (length * length);
        }
      }
    }
    // One scale serves both fields: under a pure moment, the forces alone would have none.
    this.forceScale[0] = Math.max(Math.sqrt(squares), this.rounding() / 1e-9);
    this.forceScale[1] = this.forceScale[0] * length;
    const lost =
      this.rotations && !(this.twist <= mostTwist && Number.isFinite(dot(this.force, this.force)));
    return yield* outcomeOf(lost ? 'failed' : 'converged');
  }

  solve(fixed: Uint8Array, imbalance: Float64Array, change: Float64Array): void {
    const { work } = this;
    this.linearize(fixed, false);
    this.matrix.multiply(change, work);
    addScaled(imbalance, work, -1, work);
    this.factor.solve(work);
    for (let i = 0; i < change.length; i++) if (!fixed[i]) change[i] = work[i];
  }

  /** Solves with the transposed tangent at the last evaluation, in place. */
  solveAdjoint(fixed: Uint8Array, vector: Float64Array): void {
    this.linearize(fixed, true);
    this.factor.solve(vector);
    for (let i = 0; i < vector.length; i++) if (fixed[i]) vector[i] = 0;
  }

  commit(): void {
    this.rotations?.commit(this.unknowns);
  }

  /** Nothing but a commit changes the history. */
  rollback(): void {}

  workspaceOf({ shape }: ShellElement): Workspace {
    return this.workspaces.get(shape) as Workspace;
  }

  /**
   * The error of the forces, which in a thin shell are small differences of membrane terms. Their
   * scale is kept so high that Newton's tolerance, 1e-9, stays above this.
   */
  private rounding(): number {
    const { unknowns, rotations, length } = this;
    let squares = 0;
    for (let at = 0; at < unknowns.length; at += 6)
      squares += (lengthAt(unknowns, at) + (rotations ? length : 0)) ** 2;
    return 4 * Number.EPSILON * this.membrane * Math.sqrt(squares);
  }

  /** Leaves the force in the element's axes. */
  private elementForce(element: ShellElement): Workspace {
    const workspace = this.visit(element);
    const { deformation, force } = workspace.frame;
    apply(element.stiffness, deformation, force);
    addScaled(force, element.thermal, -this.temperatureChange, force);
    return workspace;
  }

  private linearize(fixed: Uint8Array, transpose: boolean): void {
    const { elements, elementMatrices, rotations } = this;
    if (this.factorized === fixed) return;
    for (let e = 0, first = 0; e < elements.length; e++) {
      const K = this.elementTangent(elements[e], this.pressure[e]);
      const size = 6 * elements[e].nodes.length;
      if (!transpose) elementMatrices.set(K, first);
      for (let i = 0; transpose && i < size; i++)
        for (let j = 0; j < size; j++) elementMatrices[first + i * size + j] = K[j * size + i];
      first += K.length;
    }
    this.matrix.clear();
    addElementMatrices(this.matrix, this.connectivity, elementMatrices);
    this.factorized = undefined;
    this.factor.factorize(this.matrix, fixed, !rotations);
    if (!rotations) this.factorized = fixed;
  }

  private elementTangent(element: ShellElement, pressure: number): Float64Array {
    const { rotations } = this;
    const { nodes } = element;
    const { frame, tangent } = this.elementForce(element);
    const { force } = frame;
    tangent.set(element.stiffness);
    frame.tangent(tangent);
    if (!rotations) return tangent;
    if (pressure !== 0) addPressure(element, pressure, this.unknowns, force, tangent);
    for (let row = 0; row < tangent.length; row += force.length)
      for (let a = 0; a < nodes.length; a++)
        turnBack(rotations.jacobians[nodes[a]], tangent, row + 6 * a + 3, 1);
    return tangent;
  }
}

function workspaceFor(shape: FacetShape, rotations: NodeRotations | undefined): Workspace {
  const size = 6 * shape.nodes;
  return {
    frame: rotations ? new CorotatedFrame(shape, rotations.matrices) : new FixedFrame(shape),
    integrator: new Integrator(shape),
    tangent: new Float64Array(size * size),
  };
}
