/**
 * Between a shell's unknowns and those of one linear element: through its initial axes, or through
 * axes that follow it (Felippa and Haugen, 2005). Both are work spaces for the elements of a shape.
 */

import { multiply } from '../../math/dense';
import {
  addCross,
  eta,
  etaSlope,
  lengthAt,
  logarithm,
  spinPolynomial,
  turn,
  turnBack,
} from '../../math/finite-rotation';
import { placeFrame, type ShellElement } from './element';
import type { FacetShape } from './shapes';

export class FixedFrame {
  /** The element's unknowns, as [node][6]. */
  readonly deformation: Float64Array;
  /** Its forces, which the caller finds from those. */
  readonly force: Float64Array;
  protected readonly size: number;
  protected readonly T: Float64Array = new Float64Array(9);

  constructor(protected readonly shape: FacetShape) {
    this.size = 6 * shape.nodes;
    this.deformation = new Float64Array(this.size);
    this.force = new Float64Array(this.size);
  }

  /** The other methods then act at this element in this state. */
  moveTo(element: ShellElement, unknowns: Float64Array): void {
    this.T.set(element.frame);
    this.vary(element, unknowns, this.deformation);
  }

  /** The change of `deformation` that small displacements and spins of the shell's nodes give. */
  vary({ nodes }: ShellElement, change: Float64Array, out: Float64Array): void {
    for (let a = 0; a < nodes.length; a++)
      for (let i = 0; i < 6; i++) out[6 * a + i] = change[6 * nodes[a] + i];
    for (let at = 0; at < this.size; at += 3) turn(this.T, out, at);
  }

  /** Turns `force` into the shell's, in place. */
  toGlobal(): void {
    for (let at = 0; at < this.size; at += 3) turnBack(this.T, this.force, at, 1);
  }

  /** Turns the element's stiffness into the tangent on displacements and spins, in place. */
  tangent(K: Float64Array): void {
    const { size, T } = this;
    for (let at = 0; at < K.length; at += 3) turnBack(T, K, at, 1);
    for (let row = 0; row < size; row += 3)
      for (let j = 0; j < size; j++) turnBack(T, K, row * size + j, size);
  }
}

export class CorotatedFrame extends FixedFrame {
  private readonly offsets: Float64Array;
  private readonly local: Float64Array;
  /** The spin of the frame for each unknown, as [unknown][3]. */
  private readonly G: Float64Array;
  /** For each node: from its spin to the change of its rotation vector. */
  private readonly H: readonly Float64Array[];
  private readonly projected: Float64Array;
  private readonly vector: Float64Array = new Float64Array(3);
  private readonly first: Float64Array = new Float64Array(9);
  private readonly second: Float64Array = new Float64Array(9);

  /** `rotations` has the matrix of each node of the shell, which its owner keeps current. */
  constructor(
    shape: FacetShape,
    private readonly rotations: readonly Float64Array[],
  ) {
    super(shape);
    [this.offsets, this.local] = [0, 1].map(() => new Float64Array(3 * shape.nodes));
    this.G = new Float64Array(3 * this.size);
    this.H = Array.from({ length: shape.nodes }, () => new Float64Array(9));
    this.projected = new Float64Array(this.size);
  }

  override moveTo(element: ShellElement, unknowns: Float64Array): void {
    const { offsets, local, T, deformation: p, first, second } = this;
    const { nodes } = element;
    for (let i = 0; i < 3; i++) {
      let centre = 0;
      for (const node of nodes) centre += unknowns[6 * node + i] / nodes.length;
      for (let a = 0; a < nodes.length; a++)
        offsets[3 * a + i] = element.offsets[3 * a + i] + (unknowns[6 * nodes[a] + i] - centre);
    }
    placeFrame(this.shape, offsets, element.heading, T, local);
    for (let a = 0; a < nodes.length; a++) {
      for (let i = 0; i < 3; i++) p[6 * a + i] = local[3 * a + i] - element.local[3 * a + i];
      // log(T R T₀ᵀ)
      multiply(T, this.rotations[nodes[a]], 3, first);
      for (let at = 0; at < 9; at += 3) turn(element.frame, first, at);
      logarithm(first, p, 6 * a + 3);
      this.H[a].set(spinPolynomial(p, 6 * a + 3, -0.5, eta(lengthAt(p, 6 * a + 3)), second));
    }
    this.setFrameSpin();
  }

  /** H P T, but for a translation, which strains nothing. */
  override vary(element: ShellElement, change: Float64Array, out: Float64Array): void {
    super.vary(element, change, out);
    const spin = this.vector.fill(0);
    for (let j = 0; j < this.size; j++)
      for (let i = 0; i < 3; i++) spin[i] += this.G[3 * j + i] * out[j];
    for (let a = 0; a < this.shape.nodes; a++) {
      addCross(spin, 0, this.local, 3 * a, -1, out, 6 * a);
      for (let i = 0; i < 3; i++) out[6 * a + 3 + i] -= spin[i];
      turn(this.H[a], out, 6 * a + 3);
    }
  }

  override toGlobal(): void {
    this.toSpins(this.force, 0, 1);
    this.balance(this.force, 0, 1);
    super.toGlobal();
  }

  /** Pᵀ (Hᵀ k H + L) P − Gᵀ Fₙᵀ P − Fₙₘ G */
  override tangent(K: Float64Array): void {
    const { size, G, projected, force } = this;
    projected.set(force);
    this.toSpins(projected, 0, 1);
    this.balance(projected, 0, 1);

    for (let j = 0; j < size; j++) this.toSpins(K, j, size);
    for (let at = 3; at < size; at += 6) this.addMomentTerm(K, force, at);
    for (let j = 0; j < size; j++) this.balance(K, j, size);
    for (let i = 0; i < size; i++) {
      for (let at = 0; i % 6 < 3 && at < size; at += 6)
        addCross(projected, at, G, 3 * i, -1, K, i * size + at);
      this.toSpins(K, i * size, 1);
      this.balance(K, i * size, 1);
    }
    for (let j = 0; j < size; j++)
      for (let at = 0; j % 6 < 3 && at < size; at += 3)
        addCross(projected, at, G, 3 * j, -1, K, at * size + j, size);
    super.tangent(K);
  }

  /** The frame keeps the spans a and b in its plane, and a at a fixed angle to its axes. */
  private setFrameSpin(): void {
    const { local: x, G } = this;
    const [a, b] = this.shape.spans;
    let a1 = 0;
    let a2 = 0;
    let b1 = 0;
    let b2 = 0;
    for (let n = 0; n < a.length; n++) {
      a1 += a[n] * x[3 * n];
      a2 += a[n] * x[3 * n + 1];
      b1 += b[n] * x[3 * n];
      b2 += b[n] * x[3 * n + 1];
    }
    const area = a1 * b2 - a2 * b1;
    const square = a1 * a1 + a2 * a2;
    for (let n = 0; n < a.length; n++) {
      G[18 * n + 2] = (-a2 * a[n]) / square;
      G[18 * n + 5] = (a1 * a[n]) / square;
      G[18 * n + 6] = (a1 * b[n] - b1 * a[n]) / area;
      G[18 * n + 7] = (a2 * b[n] - b2 * a[n]) / area;
    }
  }

  /** v ← Hᵀ v */
  private toSpins(v: Float64Array, first: number, stride: number): void {
    for (let a = 0; a < this.H.length; a++)
      turnBack(this.H[a], v, first + (6 * a + 3) * stride, stride);
  }

  /** v ← Pᵀ v, which takes the unbalanced moment off the forces. */
  private balance(v: Float64Array, first: number, stride: number): void {
    const { local: x, G, size } = this;
    let m1 = 0;
    let m2 = 0;
    let m3 = 0;
    for (let a = 0, at = first; a < x.length; a += 3, at += 6 * stride) {
      const n1 = v[at];
      const n2 = v[at + stride];
      const n3 = v[at + 2 * stride];
      m1 += x[a + 1] * n3 - x[a + 2] * n2 + v[at + 3 * stride];
      m2 += x[a + 2] * n1 - x[a] * n3 + v[at + 4 * stride];
      m3 += x[a] * n2 - x[a + 1] * n1 + v[at + 5 * stride];
    }
    for (let node = 0; node < size; node += 6)
      for (let j = node; j < node + 3; j++)
        v[first + j * stride] -= G[3 * j] * m1 + G[3 * j + 1] * m2 + G[3 * j + 2] * m3;
  }

  /** ∂(Hᵀ m)/∂θ = η [(θ·m) I + θ mᵀ − 2 m θᵀ] + μ spin(θ)² m θᵀ − spin(m)/2 */
  private addMomentTerm(K: Float64Array, m: Float64Array, at: number): void {
    const { deformation: theta, size } = this;
    const t = lengthAt(theta, at);
    const [h, mu] = [eta(t), etaSlope(t)];
    const along = theta[at] * m[at] + theta[at + 1] * m[at + 1] + theta[at + 2] * m[at + 2];
    const spin = spinPolynomial(m, at, -0.5, 0, this.first);
    for (let i = at; i < at + 3; i++)
      for (let j = at; j < at + 3; j++)
        K[i * size + j] +=
          (i === j ? h * along : spin[3 * (i - at) + j - at]) +
          h * (theta[i] * m[j] - 2 * m[i] * theta[j]) +
          mu * (along * theta[i] - t * t * m[i]) * theta[j];
  }
}
