/**
 * B of a flat shell element: linear displacements and rotations, with the transverse shear taken
 * from its integrals along the edges (MITC). Bubbles, which the element condenses, keep it from
 * locking: one in the rotation along each edge, which makes it exact as a Timoshenko beam, and in
 * a quadrilateral those of in-plane bending. They lose their mean, and so pass the patch test.
 */

import { channels } from '../../core/kernels';
import { plateKinematics } from '../../material/plate';
import { sum } from '../../math/dense';
import type { FacetPoint, FacetShape } from './shapes';

/** The eight plate strains, and the drilling rotation minus the membrane's own. */
export const strainRows = 9;
const [shear23, shear13, drill] = [6, 7, 8];
const [u1, u2, u3, r1, r2, r3] = [0, 1, 2, 3, 4, 5];

/** The terms of B that take a gradient, for each nodal unknown. */
const gradientTerms = [u1, u2, u3, r1, r2, r3].map((unknown) =>
  [
    ...plateKinematics.terms(2, false).filter(({ row }) => row < shear23),
    { row: drill, unknown: u1, channel: channels.gradient + 1, coefficient: 0.5 },
    { row: drill, unknown: u2, channel: channels.gradient, coefficient: -0.5 },
  ].filter((term) => term.unknown === unknown),
);

/** Work space that the elements of one shape share. */
export class StrainOperator {
  /** [node][6], then the internal unknowns. */
  readonly columns: number;
  /** [point][row][column] */
  readonly B: Float64Array;
  /** The area of each point; not positive where the element is folded or flat. */
  readonly weights: Float64Array;
  private readonly inverseJacobian: Float64Array = new Float64Array(4);
  private readonly mapped: Float64Array = new Float64Array(2);
  private first: number = 0;

  constructor(private readonly shape: FacetShape) {
    this.columns = 6 * shape.nodes + shape.internal;
    this.B = new Float64Array(shape.points.length * strainRows * this.columns);
    this.weights = new Float64Array(shape.points.length);
  }

  /** `x` holds the nodes in the element's own axes, as [node][3]. */
  moveTo(x: Float64Array, thickness: number): void {
    const { nodes, points, drilling, drillingFades } = this.shape;
    this.B.fill(0);
    for (let p = 0; p < points.length; p++) {
      this.first = p * strainRows * this.columns;
      this.weights[p] = points[p].weight * this.setJacobian(points[p], x);
      for (let a = 0; a < nodes; a++) {
        this.map(points[p].slope, a);
        for (let unknown = 0; unknown < 6; unknown++) this.addGradient(unknown, 6 * a + unknown, 1);
        this.B[this.first + drill * this.columns + 6 * a + r3] = points[p].value[a];
        this.addEdge(points[p], a, x);
      }
      for (let bubble = nodes, column = 7 * nodes; column < this.columns; bubble++) {
        this.map(points[p].bubbleSlope, bubble);
        this.addGradient(u1, column++, 1);
        this.addGradient(u2, column++, 1);
      }
    }
    const fade = drillingFades ? thickness / Math.sqrt(thickness ** 2 + sum(this.weights)) : 1;
    for (let column = 0; column < this.columns; column++) {
      const internal = column >= 6 * nodes;
      for (let row = 0; internal && row < shear23; row++) this.scaleParts(row, column, 0, 1);
      this.scaleParts(drill, column, internal ? 0 : fade * drilling.mean, fade * drilling.rest);
    }
    if (nodes > 3) this.linkWarpedNodes(x);
  }

  private setJacobian({ slope }: FacetPoint, x: Float64Array): number {
    const J = this.inverseJacobian.fill(0);
    for (let a = 0; a < this.shape.nodes; a++) {
      J[0] += slope[2 * a + 1] * x[3 * a + 1];
      J[1] -= slope[2 * a] * x[3 * a + 1];
      J[2] -= slope[2 * a + 1] * x[3 * a];
      J[3] += slope[2 * a] * x[3 * a];
    }
    const determinant = J[0] * J[3] - J[1] * J[2];
    for (let i = 0; i < 4; i++) J[i] /= determinant;
    return determinant;
  }

  /** Takes one vector of a table from the reference coordinates to the element's axes. */
  private map(table: Float64Array, index: number): void {
    const J = this.inverseJacobian;
    this.mapped[0] = J[0] * table[2 * index] + J[1] * table[2 * index + 1];
    this.mapped[1] = J[2] * table[2 * index] + J[3] * table[2 * index + 1];
  }

  /** Adds to a column the strains of one field, whose gradient is `factor` times the mapped vector. */
  private addGradient(unknown: number, column: number, factor: number): void {
    for (const { row, channel, coefficient } of gradientTerms[unknown])
      this.B[this.first + row * this.columns + column] +=
        factor * coefficient * this.mapped[channel - channels.gradient];
  }

  private addShear(column: number, edgeIntegral: number): void {
    this.B[this.first + shear13 * this.columns + column] += edgeIntegral * this.mapped[0];
    this.B[this.first + shear23 * this.columns + column] += edgeIntegral * this.mapped[1];
  }

  /** Along the edge d, the shear integrates to Δu3 + d1 r2 − d2 r1, with the mean rotation. */
  private addEdge(point: FacetPoint, from: number, x: Float64Array): void {
    const { nodes } = this.shape;
    const to = (from + 1) % nodes;
    const d1 = x[3 * to] - x[3 * from];
    const d2 = x[3 * to + 1] - x[3 * from + 1];
    const length = Math.sqrt(d1 * d1 + d2 * d2);
    const bubble = 6 * nodes + from;
    this.map(point.edgeField, from);
    for (let end = 0; end < 2; end++) {
      const node = 6 * (end ? to : from);
      this.addShear(node + u3, end ? 1 : -1);
      this.addShear(node + r1, -d2 / 2);
      this.addShear(node + r2, d1 / 2);
    }
    this.addShear(bubble, (2 / 3) * length);
    this.map(point.bubbleSlope, from);
    this.addGradient(r1, bubble, -d2 / length);
    this.addGradient(r2, bubble, d1 / length);
  }

  /** Scales the mean of one entry of B over the element, and its departure from that mean. */
  private scaleParts(row: number, column: number, ofMean: number, ofRest: number): void {
    const { B, weights } = this;
    const stride = strainRows * this.columns;
    const first = row * this.columns + column;
    let mean = 0;
    let area = 0;
    for (let p = 0; p < weights.length; p++) {
      mean += weights[p] * B[first + p * stride];
      area += weights[p];
    }
    mean /= area;
    for (let at = first; at < B.length; at += stride)
      B[at] = ofMean * mean + ofRest * (B[at] - mean);
  }

  /** Nodes off the plane are joined to it rigidly, so that rigid motion strains nothing. */
  private linkWarpedNodes(x: Float64Array): void {
    const { B } = this;
    for (let row = 0; row < B.length; row += this.columns)
      for (let a = 0, at = row; a < this.shape.nodes; a++, at += 6) {
        B[at + r1] += x[3 * a + 2] * B[at + u2];
        B[at + r2] -= x[3 * a + 2] * B[at + u1];
      }
  }
}
