/**
 * The heat of a nonlinear cell, whose temperature is uniform (Tikarrouchine, 2019). Beside the six
 * modes of the macro strain, one more solve gives the mode of a degree of heating, x:
 *
 *     K x = −∫ Bᵀ dσ/dT,    d source = (∫ Bᵀ d source/dε) · (modes dE + x dT) + ∫ d source/dT dT
 */

import type { Body } from '../../fe/body';
import { LocalPoints } from '../../fe/point-set';
import { allocateCoupling } from '../../material/coupling';
import type { Heat, HeatedMaterial, Outcome, Step } from '../../material/material';
import { thermalModuliOf } from '../../material/thermal/heat';
import { addScaled, copy, dot, scale } from '../../math/dense';
import { forceOf, type LinearResponse } from './linear-response';
import type { CellState } from './state';

export class HeatedPoints extends LocalPoints {
  readonly heat: Heat;

  constructor(
    override readonly material: HeatedMaterial,
    count: number,
  ) {
    super(material, count);
    this.heat = allocateCoupling(count);
  }

  override update(step: Step): Outcome {
    return this.material.updateWithHeat(step, this, this.heat);
  }
}

/** A cell's state of heat starts with these, all per volume, and ends with x. */
const [stressByField, sourceByStrain, sourceByField, source, entropy, heating, mode] = [
  0, 6, 12, 13, 14, 15, 16,
];

export function heatSizeOf({ kernels }: Body): number {
  return mode + kernels.size;
}

export class CellHeat {
  /** −∫ Bᵀ dσ/dT. The cell's solver turns it into x, and the macro entries into −V dΣ/dT. */
  readonly load: Float64Array;
  private readonly sourceForce: Float64Array;
  private readonly squares: Float64Array = new Float64Array(3);
  /** Of the linear phases, which need no work at their points: ∫ Bᵀ dσ/dT, and ∫ ds/dT. */
  private readonly linearForce: Float64Array;
  private readonly linearEntropy: number = 0;
  /** The size of the cell's expansion. */
  private readonly expansion: number;

  /** `load` is the caller's, so that it can lie beside others. */
  constructor(
    private readonly body: Body,
    private readonly points: readonly LocalPoints[],
    private readonly cell: { volume: number; elastic: LinearResponse; load: Float64Array },
  ) {
    this.load = cell.load;
    this.sourceForce = new Float64Array(body.kernels.size);
    const linear = body.sections.filter(({ material }) => material.linear);
    const moduli = new Map(linear.map((section) => [section, thermalModuliOf(section.material)]));
    this.linearForce = forceOf(
      body,
      (section) => moduli.get(section)?.stress ?? new Float64Array(6),
    );
    for (const [section, own] of moduli) this.linearEntropy += own.entropy * body.volumeOf(section);
    const expansions = body.sections.flatMap(({ material }) => [
      ...(material.properties().expansion ?? []),
    ]);
    this.expansion = Math.max(1e-6, ...expansions.map(Math.abs));
  }

  /** The change of temperature since the cell was last solved, as a strain. */
  distance(step: Step, { heat }: CellState): number {
    return this.expansion * Math.abs(step.temperatureChange - heat[heating]);
  }

  /** Moves the fluctuation on to the step's temperature. */
  follow(step: Step, { heat, unknowns, isLinearized }: CellState): void {
    const x = isLinearized[0] ? heat.subarray(mode) : this.cell.elastic.relaxation;
    addScaled(unknowns, x, step.temperatureChange - heat[heating], unknowns);
    heat[heating] = step.temperatureChange;
  }

  /** Sums over the points of the last evaluation. */
  gather({ temperature, temperatureChange }: Step, { heat, unknowns }: CellState): void {
    const { body, load, sourceForce, linearForce, linearEntropy, squares } = this;
    load.set(linearForce);
    sourceForce.set(linearForce);
    scale(sourceForce, temperature);
    heat[entropy] = linearEntropy * temperatureChange - dot(linearForce, unknowns);
    heat[source] = -temperature * heat[entropy];
    heat[sourceByField] = -heat[entropy] - temperature * linearEntropy;
    for (const block of body.blocks) {
      const points = this.points[block.index];
      if (!(points instanceof HeatedPoints)) continue;
      body.addForce(block, points.heat.stressByField, load, squares);
      body.addForce(block, points.heat.sourceByStrain, sourceForce, squares);
      heat[entropy] += dot(block.weights, points.heat.entropy);
      heat[source] += dot(block.weights, points.heat.source);
      heat[sourceByField] += dot(block.weights, points.heat.sourceByField);
    }
    scale(load, -1);
  }

  /** Keeps x and dΣ/dT: those that `load` now holds, or those of the elastic cell. */
  keepMode({ heat }: CellState, isElastic: boolean): void {
    const { elastic, volume } = this.cell;
    const { nodalSize } = this.body.kernels;
    copy(isElastic ? elastic.relaxation : this.load, 0, heat, mode, nodalSize);
    for (let i = 0; i < 6; i++)
      heat[stressByField + i] = -(isElastic
        ? elastic.relaxedStress[i]
        : this.load[nodalSize + i] / volume);
  }

  /** After `gather`, and with the Newton step that the cell then took, if any. */
  condense({ heat, modes }: CellState, correction?: Float64Array): void {
    const { sourceForce } = this;
    const { size, nodalSize } = this.body.kernels;
    for (let m = 0; m < 6; m++)
      heat[sourceByStrain + m] = dot(modes.subarray(m * size, (m + 1) * size), sourceForce);
    heat[sourceByField] += dot(heat.subarray(mode), sourceForce);
    if (correction) heat[source] += dot(correction.subarray(0, nodalSize), sourceForce);
    scale(heat.subarray(sourceByStrain, heating), 1 / this.cell.volume);
  }

  /** Of point `p`, carried on linearly from where the cell was last solved. That adds to `stress`. */
  report(
    step: Step,
    { heat, unknowns }: CellState,
    point: { strain: Float64Array; stress: Float64Array },
    out: Heat,
    p: number,
  ): void {
    const rise = step.temperatureChange - heat[heating];
    out.source[p] = heat[source] + heat[sourceByField] * rise;
    for (let i = 0; i < 6; i++) {
      point.stress[i] += heat[stressByField + i] * rise;
      out.source[p] +=
        heat[sourceByStrain + i] * (point.strain[i] - unknowns[unknowns.length - 6 + i]);
    }
    out.entropy[p] = heat[entropy];
    out.sourceByField[p] = heat[sourceByField];
    copy(heat, stressByField, out.stressByField, 6 * p, 6);
    copy(heat, sourceByStrain, out.sourceByStrain, 6 * p, 6);
  }
}
