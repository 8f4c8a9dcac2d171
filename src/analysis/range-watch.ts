/** Warns when a fitted material is taken beyond the tests that it was fitted to. */

import { rounded } from '../base/wording';
import { baseOf } from '../catalogue/library';
import { type Kinematics, measuresOf } from '../material/kinematics';
import type { Points } from '../material/material';
import type { AnalysisContext } from './definition';

/** A smooth law holds a little way past its data. */
const margin = 1.1;

/** The largest norm √(ε : ε) among some points; at finite strain, of ln V. */
function largestStrain(
  kinematics: Kinematics,
  { strain, stress }: Pick<Points, 'strain' | 'stress'>,
): number {
  const measures = measuresOf(kinematics, strain, stress);
  const e = measures.find(({ name }) => name === 'strain')?.values ?? [];
  let largest = 0;
  for (let at = 0; at < e.length; at += 6) {
    let square = 0;
    for (let i = 0; i < 6; i++) square += (i < 3 ? 1 : 0.5) * e[at + i] ** 2;
    largest = Math.max(largest, square);
  }
  return Math.sqrt(largest);
}

export interface Reach {
  readonly name: string;
  strain: number;
  time: number;
}

/** It is shown converged increments only, since Newton's trials go anywhere. */
export class RangeWatch {
  /** How far each material has got. It is a list, so that a checkpoint can keep it. */
  reached: Reach[] = [];

  constructor(private readonly context: AnalysisContext) {}

  /** `variant` names a material, in any form. */
  note(
    variant: string,
    kinematics: Kinematics,
    time: number,
    points: Pick<Points, 'strain' | 'stress'>,
  ): void {
    const { onReached, materials } = this.context;
    if (!onReached && materials.ranges.size === 0) return;
    const name = baseOf(variant);
    if (!onReached && !materials.ranges.has(name)) return;
    let own = this.reached.find((other) => other.name === name);
    if (!own) this.reached.push((own = { name, strain: 0, time: 0 }));
    own.strain = Math.max(own.strain, largestStrain(kinematics, points));
    own.time = Math.max(own.time, time);
  }

  report(): void {
    const { onReached, materials, warn } = this.context;
    for (const { name, ...reached } of this.reached) {
      if (onReached) {
        onReached(name, reached);
        continue;
      }
      for (const key of ['strain', 'time'] as const) {
        const fitted = materials.ranges.get(name)?.[key] ?? Infinity;
        if (reached[key] > margin * fitted)
          warn(
            `"${name}" was fitted up to a ${key} of ${rounded(fitted, 3)}, and reaches ${rounded(reached[key], 3)} here, where nothing has checked its stress. Fit it to tests that go as far.`,
          );
      }
    }
  }
}
