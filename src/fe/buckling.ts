/**
 * Takes a system from an unstable equilibrium, on which Newton's method is content to stay, to the
 * neighbourhood of a stable one. It is pushed along its buckling mode, and then creeps downhill:
 * each correction is damped just enough to make the tangent positive definite.
 */

import { addScaled, dot, scale } from '../math/dense';
import type { Stability, System } from './system';
import type { Task } from './task';

export interface Iterate {
  readonly unknowns: Float64Array;
  readonly imbalance: Float64Array;
  /** Updates the imbalance. False if a material fails. */
  evaluate(): Task<boolean>;
}

const mostCorrections = 300;
const mostDoublings = 100;

const largest = (values: Float64Array): number =>
  values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);

/** False if it finds no stable state. The damping is off again afterwards. */
export function* descend(
  system: System,
  stability: Stability,
  fixed: Uint8Array,
  iterate: Iterate,
): Task<boolean> {
  const { unknowns, imbalance } = iterate;
  const { slightDamping, reach } = stability;
  const change = new Float64Array(unknowns.length);
  let damping = slightDamping;
  const raiseUntil = (isEnough: (damping: number) => boolean): boolean => {
    for (let i = 0; i < mostDoublings; i++, damping *= 2) if (isEnough(damping)) return true;
    return false;
  };
  const corrects = (damping: number): boolean => {
    if (!stability.holdsWith(damping, fixed)) return false;
    system.solve(fixed, imbalance, change.fill(0));
    return !(largest(change) > reach);
  };
  try {
    if (!raiseUntil((damping) => stability.holdsWith(damping, fixed))) return false;
    const mode = bucklingMode(system, fixed);
    addScaled(unknowns, mode, (dot(mode, imbalance) < 0 ? -0.1 : 0.1) * reach, unknowns);
    for (let correction = 0; correction < mostCorrections; correction++) {
      if (!(yield* iterate.evaluate())) return false;
      const isUndamped = damping < 3 * slightDamping && corrects(0);
      if (!isUndamped) {
        // It has no floor: a slender body would hardly move even under a slight one.
        damping /= 3;
        if (!raiseUntil(corrects)) return false;
      }
      addScaled(unknowns, change, 1, unknowns);
      if (isUndamped && largest(change) < reach / 1000) return true;
    }
    return false;
  } finally {
    stability.holdsWith(0, fixed);
  }
}

/** By inverse iteration with the damped tangent, from a start that has no symmetry. */
function bucklingMode(system: System, fixed: Uint8Array): Float64Array {
  const load = Float64Array.from(fixed, (isFixed, i) => (isFixed ? 0 : Math.sin(i * i)));
  for (let sweep = 0; sweep < 30; sweep++) {
    const mode = new Float64Array(load.length);
    system.solve(fixed, load, mode);
    load.set(scale(mode, 1 / largest(mode)));
  }
  return load;
}

export function describeBuckling(subject: string, hasSettled: boolean): string {
  return hasSettled
    ? `${subject} has buckled, and follows one of its stable branches. Nothing keeps its surfaces from passing through each other.`
    : `${subject} has become unstable, and no stable state was found near by. From there on it follows an equilibrium that a real one would leave.`;
}
