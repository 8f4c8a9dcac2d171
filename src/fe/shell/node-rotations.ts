import { identity, multiply } from '../../math/dense';
import { exponential, lengthAt, spinJacobian } from '../../math/finite-rotation';

/** In radians. A rotation vector is singular at a full turn, and awkward well before. */
const farthest = 2;

/**
 * The rotations of a shell's nodes: R = exp(ψ − ψ₀) R₀ for the unknowns ψ, which therefore add up
 * as a solver expects. ψ is the whole rotation vector until it grows so long that (ψ₀, R₀) moves on.
 */
export class NodeRotations {
  readonly matrices: readonly Float64Array[];
  /** From a change of each node's unknowns to its spin. */
  readonly jacobians: readonly Float64Array[];
  private readonly bases: readonly Float64Array[];
  private readonly origins: Float64Array;
  private readonly beyond: Float64Array;
  private readonly work: Float64Array = new Float64Array(9);

  constructor(nodes: number) {
    const identities = (): Float64Array[] => Array.from({ length: nodes }, () => identity(3));
    [this.matrices, this.jacobians, this.bases] = [identities(), identities(), identities()];
    [this.origins, this.beyond] = [0, 1].map(() => new Float64Array(3 * nodes));
  }

  /** Whether the unknowns alone still tell the rotations. */
  get total(): boolean {
    return this.origins.every((origin) => origin === 0);
  }

  moveTo(unknowns: Float64Array): void {
    const { beyond, origins } = this;
    for (let node = 0, at = 0; at < beyond.length; node++, at += 3) {
      for (let i = 0; i < 3; i++) beyond[at + i] = unknowns[6 * node + 3 + i] - origins[at + i];
      multiply(exponential(beyond, at, this.work), this.bases[node], 3, this.matrices[node]);
      spinJacobian(beyond, at, this.jacobians[node]);
    }
  }

  commit(unknowns: Float64Array): void {
    this.bases.forEach((base, node) => {
      if (lengthAt(this.beyond, 3 * node) <= farthest) return;
      base.set(this.matrices[node]);
      this.origins.set(unknowns.subarray(6 * node + 3, 6 * node + 6), 3 * node);
    });
    this.moveTo(unknowns);
  }

  reset(): void {
    const unturned = identity(3);
    this.origins.fill(0);
    for (const base of this.bases) base.set(unturned);
  }
}
