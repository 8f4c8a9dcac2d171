/** A flat shell element in its own axes, which are those of its plate cell. */

import type { Plate, PlateModuli } from '../../material/plate';
import { copy, solveInPlace } from '../../math/dense';
import { addCross, lengthAt, turn } from '../../math/finite-rotation';
import type { FacetShape } from './shapes';
import { StrainOperator, strainRows } from './strain-operator';

/** The drilling strain has the in-plane shear stiffness as its modulus. */
export const drillingModulus = 8 * 2 + 2;

export interface ShellElement {
  readonly shape: FacetShape;
  readonly nodes: Int32Array;
  readonly section: number;
  /** Of the nodes from their centre, as [node][3]: in global axes, and in the element's. */
  readonly offsets: Float64Array;
  readonly local: Float64Array;
  readonly frame: Float64Array;
  /** Cosine and sine of the angle from the shape's first span to axis 1. */
  readonly heading: readonly [number, number];
  /** This and the matrices are set when it is integrated. */
  thickness: number;
  /** Its forces are stiffness · p − ΔT · thermal, for the nodal unknowns p. */
  readonly stiffness: Float64Array;
  readonly thermal: Float64Array;
  /** The internal unknowns as a matrix on (p, ΔT). */
  readonly internal: Float64Array;
}

/** The element's axes for nodes at `offsets`, and those nodes in these axes. */
export function placeFrame(
  { spans }: FacetShape,
  offsets: Float64Array,
  heading: readonly [number, number],
  frame: Float64Array,
  local: Float64Array,
): void {
  frame.fill(0);
  for (let row = 0; row < 2; row++)
    for (let a = 0; a < spans[row].length; a++)
      for (let i = 0; i < 3; i++) frame[3 * row + i] += spans[row][a] * offsets[3 * a + i];
  addCross(frame, 0, frame, 3, 1, frame, 6);
  addCross(frame, 6, frame, 0, 1, frame.fill(0, 3, 6), 3);
  for (let at = 0; at < 9; at += 3) {
    const length = lengthAt(frame, at);
    for (let i = at; i < at + 3; i++) frame[i] /= length;
  }
  for (let i = 0; i < 3; i++) {
    const along = frame[i];
    frame[i] = heading[0] * along + heading[1] * frame[3 + i];
    frame[3 + i] = heading[0] * frame[3 + i] - heading[1] * along;
  }
  local.set(offsets);
  for (let at = 0; at < local.length; at += 3) turn(frame, local, at);
}

/** Integrates the elements of one shape. */
export class Integrator {
  readonly operator: StrainOperator;
  private readonly nodal: number;
  /** On the nodal and internal unknowns, with the thermal forces as one more column. */
  private readonly K: Float64Array;
  private readonly DB: Float64Array;
  private readonly inner: Float64Array;
  private readonly all: Float64Array;

  constructor(private readonly shape: FacetShape) {
    this.operator = new StrainOperator(shape);
    const { columns } = this.operator;
    this.nodal = 6 * shape.nodes;
    this.K = new Float64Array(columns * (columns + 1));
    this.DB = new Float64Array(strainRows * (columns + 1));
    this.inner = new Float64Array(shape.internal ** 2);
    this.all = new Float64Array(columns);
  }

  /** Sets the element's matrices. */
  integrate(element: ShellElement, { moduli, thickness }: Plate): void {
    const { K, DB, operator } = this;
    const { B, columns, weights } = operator;
    const width = columns + 1;
    element.thickness = thickness;
    operator.moveTo(element.local, thickness);
    K.fill(0);
    for (let p = 0; p < weights.length; p++) {
      const first = p * strainRows * columns;
      this.applyModuli(moduli, first);
      for (let row = 0; row < strainRows; row++)
        for (let i = 0; i < columns; i++) {
          const b = weights[p] * B[first + row * columns + i];
          if (b !== 0) for (let j = i; j < width; j++) K[i * width + j] += b * DB[row * width + j];
        }
    }
    for (let i = 0; i < columns; i++)
      for (let j = 0; j < i; j++) K[i * width + j] = K[j * width + i];
    this.condense(element);
  }

  /** [point][row], for the nodal unknowns `p`. The operator must have been moved to the element. */
  strains(
    { internal }: ShellElement,
    p: Float64Array,
    temperatureChange: number,
    out: Float64Array,
  ): void {
    const { all, nodal } = this;
    const { B, columns } = this.operator;
    all.set(p);
    for (let i = nodal, at = 0; i < columns; i++) {
      let value = 0;
      for (let j = 0; j < nodal; j++) value += internal[at++] * p[j];
      all[i] = value + internal[at++] * temperatureChange;
    }
    for (let row = 0, at = 0; at < B.length; row++) {
      let value = 0;
      for (let j = 0; j < columns; j++) value += B[at++] * all[j];
      out[row] = value;
    }
  }

  private applyModuli({ stiffness, thermal }: PlateModuli, first: number): void {
    const { B, columns } = this.operator;
    const DB = this.DB.fill(0);
    const width = columns + 1;
    for (let k = 0; k < 8; k++) {
      DB[k * width + columns] = thermal[k];
      for (let j = 0; j < columns; j++) {
        const b = B[first + k * columns + j];
        if (b !== 0) for (let i = 0; i < 8; i++) DB[i * width + j] += stiffness[8 * i + k] * b;
      }
    }
    for (let j = 0; j < columns; j++)
      DB[8 * width + j] = stiffness[drillingModulus] * B[first + 8 * columns + j];
  }

  private condense({ stiffness, thermal, internal }: ShellElement): void {
    const { K, inner, nodal } = this;
    const count = this.shape.internal;
    const width = nodal + count + 1;
    for (let m = 0; m < count; m++) {
      const row = (nodal + m) * width;
      copy(K, row + nodal, inner, m * count, count);
      for (let j = 0; j < nodal; j++) internal[m * (nodal + 1) + j] = -K[row + j];
      internal[m * (nodal + 1) + nodal] = K[row + width - 1];
    }
    if (!solveInPlace(inner, internal, count)) throw new Error('A plate has no stiffness.');
    for (let i = 0; i < nodal; i++) {
      copy(K, i * width, stiffness, i * nodal, nodal);
      thermal[i] = K[i * width + width - 1];
      for (let m = 0; m < count; m++) {
        const coupling = K[i * width + nodal + m];
        const row = m * (nodal + 1);
        for (let j = 0; j < nodal; j++) stiffness[i * nodal + j] += coupling * internal[row + j];
        thermal[i] -= coupling * internal[row + nodal];
      }
    }
  }
}
