/** The flow rule of the modes that share one accumulated plastic strain. */

import { FlowStress } from '../../material/parts/flow';
import type { BackStress } from '../../material/parts/von-mises';
import { RootSearch } from '../../math/root';
import type { FlowLaw } from './model';

/** The λ of a region that does not flow: it keeps one form of the equations for all regions. */
const idle = 1e-60;

/**
 * Its unknown is y = flow stress + stiffness · dp, a trial stress. Unlike dp, it passes smoothly
 * from elastic to plastic steps, and takes the infinite slope out of power laws.
 */
export class RegionFlow {
  readonly flow: FlowStress;
  readonly backStresses: readonly BackStress[];
  /** What `follow` finds for y, each with its derivative: dp by y, and the others by dp. */
  y: number = NaN;
  dp: number = NaN;
  dpSlope: number = NaN;
  /** λ = (3/2) dp / flow stress */
  lambda: number = NaN;
  lambdaSlope: number = NaN;
  /** h = (2/3) Σ C / (1 + gamma dp) */
  h: number = NaN;
  hSlope: number = NaN;
  /** The law sets these: |ξ|, and how far the elastic trial is beyond the yield stress. */
  norm: number = NaN;
  excess: number = NaN;
  private readonly root: RootSearch = new RootSearch();

  constructor(
    law: FlowLaw,
    readonly first: number,
    readonly end: number,
    readonly stiffness: number,
  ) {
    this.flow = new FlowStress(law);
    this.backStresses = law.kinematic;
  }

  /** Sets y from the elastic trial, and the ratio of dp to the excess that was last found. */
  guess(ratio: number): void {
    const dp = ratio * this.excess;
    const flows = dp > 0 && this.flow.dt > 0;
    this.y = flows ? Math.min(this.flow.at(dp), this.norm) + this.stiffness * dp : this.norm;
  }

  follow(): boolean {
    const { flow, root, stiffness, y } = this;
    this.dp = this.dpSlope = this.lambdaSlope = this.h = this.hSlope = 0;
    this.lambda = idle;
    flow.excess = y - flow.at(0);
    if (!(flow.excess > 1e-11 * y)) return true;
    flow.invert();
    root.upper = Math.min(flow.excess / stiffness, flow.dp);
    root.tolerance = 1e-14 * y;
    if (stiffness * root.upper <= 1e-16 * y) return true;
    root.start();
    do {
      root.value = y - stiffness * root.x - flow.at(root.x);
      root.slope = -stiffness - flow.slope;
    } while (root.next());

    const dp = (this.dp = root.x);
    const stress = flow.at(dp);
    this.dpSlope = 1 / (stiffness + flow.slope);
    this.lambda = Math.max(idle, (1.5 * dp) / stress);
    this.lambdaSlope = (1.5 - this.lambda * flow.slope) / stress;
    for (const { C, gamma } of this.backStresses) {
      const kept = 1 / (1 + gamma * dp);
      this.h += (2 / 3) * C * kept;
      this.hSlope -= (2 / 3) * C * gamma * kept * kept;
    }
    return root.found;
  }
}
