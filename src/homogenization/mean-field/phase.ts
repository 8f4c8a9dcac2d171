/** One phase of a mean-field composite. Its tensors are in Mandel form, in the composite's axes. */

import { Frames } from '../../material/frames';
import { smallStrain } from '../../material/kinematics';
import type {
  Energies,
  Material,
  PhasePoints,
  Points,
  StateField,
  Step,
} from '../../material/material';
import { allocatePoints, stateSize } from '../../material/points';
import { apply, copy, identity, inverse, multiply, transposed } from '../../math/dense';
import type { Shape } from '../../math/hill-shape';
import { addProduct, entryWeights, matrix6, shearWeights, vector6 } from '../../math/mandel';
import { congruence, strainRotation } from '../../math/rotation';

export interface PhaseSpec {
  readonly name: string;
  readonly material: Material;
  readonly fraction: number;
  readonly shape: Shape;
  /** The material's axes, where they are not the composite's. */
  readonly frame?: Float64Array;
  /** A stress-free strain in every direction, by time. */
  readonly swelling?: (time: number) => number;
}

export class Phase {
  readonly name: string;
  readonly material: Material;
  readonly fraction: number;
  readonly shape: Shape;
  /** Of the virgin material. */
  readonly stiffness: Float64Array;
  readonly expansion: Float64Array;
  readonly isPore: boolean;
  /** The strain, the stress, and the stress-free strain of heat and swelling; each also `Before`. */
  readonly strain: Float64Array;
  readonly stress: Float64Array;
  readonly free: Float64Array;
  readonly strainBefore: Float64Array;
  readonly stressBefore: Float64Array;
  readonly freeBefore: Float64Array;
  readonly point: Required<Points>;
  /** Takes a strain to the material's own: turned, and with engineering shears. */
  readonly T: Float64Array;
  private readonly Tt: Float64Array;
  private readonly memory: Float64Array = new Float64Array(18);
  private readonly memoryBefore: Float64Array = new Float64Array(18);
  private readonly D: Float64Array = matrix6();
  private readonly work: Float64Array = matrix6();
  private readonly change: Float64Array = vector6();
  private flexibility: Float64Array | undefined;
  private isConverted: boolean = false;

  constructor(readonly spec: PhaseSpec) {
    ({ name: this.name, material: this.material, fraction: this.fraction } = spec);
    this.shape = spec.shape;
    const turn = strainRotation(spec.frame ?? identity(3));
    this.T = turn.map((value, at) => value * shearWeights[at % 6]);
    this.Tt = transposed(this.T, 6);
    const { stiffness, expansion = vector6() } = spec.material.properties();
    this.stiffness = congruence(stiffness, this.T, 6);
    this.expansion = apply(inverse(this.T, 6), expansion, vector6());
    this.isPore = stiffness[0] === 0;
    const thirds = (all: Float64Array): Float64Array[] =>
      [0, 6, 12].map((at) => all.subarray(at, at + 6));
    [this.strain, this.stress, this.free] = thirds(this.memory);
    [this.strainBefore, this.stressBefore, this.freeBefore] = thirds(this.memoryBefore);
    this.point = allocatePoints(spec.material, 1);
  }

  /** Not of a pore. */
  get compliance(): Float64Array {
    return (this.flexibility ??= inverse(this.stiffness, 6));
  }

  /** The place of a field in the state of its law, or −1. */
  offsetOf(field: string): number {
    const { state } = this.material;
    const index = state.findIndex(({ name }) => name === field);
    return index < 0 ? -1 : stateSize(state.slice(0, index));
  }

  /** `remembers` keeps its strain and stress, for a scheme in increments. */
  stateFields(remembers: boolean): StateField[] {
    const own = this.material.state.map((field) => ({
      ...field,
      name: `${this.name} ${field.name}`,
    }));
    return remembers ? [{ name: `${this.name} fields`, size: 18, internal: true }, ...own] : own;
  }

  /** Reads its part of a composite's state, and gives the place after it. */
  load({ committed, trial }: Points, at: number, remembers: boolean): number {
    if (remembers) {
      copy(committed, at, this.memoryBefore, 0, 18);
      copy(trial, at, this.memory, 0, 18);
      at += 18;
    }
    const size = this.point.trial.length;
    copy(committed, at, this.point.committed, 0, size);
    copy(trial, at, this.point.trial, 0, size);
    return at + size;
  }

  store({ trial }: Points, at: number, remembers: boolean): number {
    if (remembers) copy(this.memory, 0, trial, at, 18);
    const start = remembers ? at + 18 : at;
    copy(this.point.trial, 0, trial, start, this.point.trial.length);
    return start + this.point.trial.length;
  }

  /** Takes the material to `strain`. */
  update(step: Step): boolean {
    const { point, free, expansion } = this;
    const swelling = this.spec.swelling?.(step.time) ?? 0;
    if (this.spec.frame) apply(this.T, this.strain, point.strain);
    else for (let i = 0; i < 6; i++) point.strain[i] = this.strain[i] * shearWeights[i];
    for (let i = 0; i < 6; i++) free[i] = expansion[i] * step.temperatureChange;
    for (let i = 0; i < 3; i++) {
      free[i] += swelling;
      point.strain[i] -= swelling;
    }
    this.isConverted = false;
    if (this.material.update(step, point) === 'failed') {
      point.trial.set(point.committed);
      return false;
    }
    if (this.spec.frame) apply(this.Tt, point.stress, this.stress);
    else for (let i = 0; i < 6; i++) this.stress[i] = point.stress[i] * shearWeights[i];
    return true;
  }

  /** Of the last update. */
  tangent(): Float64Array {
    const { D, point } = this;
    if (this.material.linear) return this.stiffness;
    if (this.isConverted) return D;
    this.isConverted = true;
    if (this.spec.frame)
      return multiply(this.Tt, multiply(point.tangent, this.T, 6, this.work), 6, D);
    for (let i = 0; i < 36; i++) D[i] = point.tangent[i] * entryWeights[i];
    return D;
  }

  /** The strain of this step that is neither elastic nor stress-free. */
  flow(out: Float64Array): Float64Array {
    const { change } = this;
    out.fill(0);
    if (this.material.linear) return out;
    for (let i = 0; i < 6; i++) {
      out[i] = this.strain[i] - this.strainBefore[i] - this.free[i] + this.freeBefore[i];
      change[i] = this.stress[i] - this.stressBefore[i];
    }
    addProduct(out, this.compliance, change, -1);
    return out;
  }

  energies(step: Step): Energies | undefined {
    return this.material.energies?.(step, this.point);
  }

  describe(step: Step, share: number): PhasePoints {
    const { name, material, point } = this;
    const { frame, swelling } = this.spec;
    const weights = Float64Array.of(share * this.fraction);
    const frames = frame && new Frames(smallStrain, frame);
    // Users see the whole strain, and the law only what is not swelling.
    const strain =
      swelling && point.strain.map((value, i) => value + (i < 3 ? swelling(step.time) : 0));
    return { name, material, points: strain ? { ...point, strain } : point, weights, frames };
  }
}

export const pore: Material = {
  kinematics: smallStrain,
  linear: true,
  symmetric: true,
  expensive: false,
  incompressibility: 'none',
  state: [],
  properties: () => ({
    stiffness: matrix6(),
    expansion: vector6(),
    conductivity: new Float64Array(9),
    heatCapacity: 0,
    density: 0,
  }),
  update(_step, { stress, tangent }) {
    stress.fill(0);
    tangent?.fill(0);
    return 'converged';
  },
  energies: (_step, { count }) => ({
    stored: new Float64Array(count),
    dissipated: new Float64Array(count),
  }),
};
