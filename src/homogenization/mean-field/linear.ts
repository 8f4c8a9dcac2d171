/**
 * Linear estimates, for elasticity (n = 6) and conduction (n = 3) alike. Each puts the phases into
 * a reference medium, with T = (I + P (C − reference))⁻¹ and the concentrations A = T ⟨T⟩⁻¹.
 */

import { InputError } from '../../base/errors';
import type { Properties } from '../../material/material';
import {
  addScaled,
  distance,
  dot,
  identity,
  inverse,
  isSemidefinite,
  transposed,
} from '../../math/dense';
import type { Shape } from '../../math/hill-shape';
import {
  added,
  deviatoricPart,
  isotropic,
  product,
  shearWeights,
  times,
  voigtStiffness,
  volumetricPart,
} from '../../math/mandel';
import { congruence } from '../../math/rotation';
import type { Phase } from './phase';

export type Estimate =
  | 'voigt'
  | 'reuss'
  | 'dilute'
  | 'mori-tanaka'
  | 'self-consistent'
  | 'hashin-shtrikman-lower'
  | 'hashin-shtrikman-upper';

export interface Concentration {
  readonly effective: Float64Array;
  /** For each phase: its strain for a unit average one, and T P, which a polarization strains it by. */
  readonly A: readonly Float64Array[];
  readonly TP: readonly Float64Array[];
}

export function weightedSum(
  values: readonly Float64Array[],
  weights: readonly number[],
): Float64Array {
  const total = new Float64Array(values[0].length);
  values.forEach((value, r) => addScaled(total, value, weights[r], total));
  return total;
}

export function average(phases: readonly Phase[], values: readonly Float64Array[]): Float64Array {
  return weightedSum(
    values,
    phases.map(({ fraction }) => fraction),
  );
}

/** The first phase is the matrix, for the estimates that have one. */
export function concentrate(
  estimate: Estimate,
  phases: readonly Phase[],
  moduli: readonly Float64Array[],
): Concentration {
  const n = Math.sqrt(moduli[0].length);
  const I = identity(n);
  const finish = (T: Float64Array[], TP: Float64Array[]): Concentration => {
    const normalizer = inverse(average(phases, T), n);
    const A = T.map((own) => product(n, own, normalizer));
    const stresses = A.map((own, r) => product(n, moduli[r], own));
    return { effective: average(phases, stresses), A, TP };
  };
  const embed = (reference: Float64Array): [Float64Array[], Float64Array[]] => {
    const hills = new Map<Shape, Float64Array>();
    for (const { shape } of phases)
      if (!hills.has(shape))
        hills.set(shape, n === 6 ? shape.hill(reference) : shape.conduction(reference));
    const P = phases.map(({ shape }) => hills.get(shape) ?? I);
    const T = moduli.map((C, r) => inverse(added(I, product(n, P[r], added(C, reference, -1))), n));
    return [T, T.map((own, r) => product(n, own, P[r]))];
  };

  if (estimate === 'voigt')
    return finish(
      moduli.map(() => I),
      moduli.map(() => times(I, 0)),
    );
  if (estimate === 'reuss') {
    const compliances = moduli.map((C) => inverse(C, n));
    return finish(compliances, compliances);
  }
  if (estimate === 'mori-tanaka') return finish(...embed(moduli[0]));
  if (estimate === 'dilute') {
    const [T, TP] = embed(moduli[0]);
    T[0] = added(I, added(I, average(phases, T), -1), 1 / phases[0].fraction);
    return finish(T, TP);
  }
  if (estimate !== 'self-consistent')
    return finish(...embed(boundingMedium(moduli, n, estimate === 'hashin-shtrikman-upper')));

  let medium = average(phases, moduli);
  const start = dot(medium, medium);
  for (let iteration = 0; iteration < 2000 && dot(medium, medium) > 1e-20 * start; iteration++) {
    const result = finish(...embed(medium));
    const next = times(added(result.effective, transposed(result.effective, n)), 0.5);
    if (distance(next, medium) < 1e-13 * Math.sqrt(dot(next, next))) return result;
    medium = next;
  }
  throw new InputError('the self-consistent medium falls apart, or is too close to that', {
    remedy: 'Use fewer pores (it takes less than 50 % of spherical ones), or mori-tanaka',
  });
}

/** An isotropic medium that is stiffer, or softer, than every phase. */
function boundingMedium(moduli: readonly Float64Array[], n: number, above: boolean): Float64Array {
  const bounds = moduli.map((C) => {
    const mean = (C[0] + C[4] + C[8]) / 3;
    const parts = n === 6 ? [volumetricPart(C), deviatoricPart(C)] : [mean, mean];
    const part = n === 6 ? isotropic(parts[0], parts[1]) : times(identity(3), mean);
    let [outside, inside] = [above ? 6 : 0, 1];
    for (let halving = 0; halving < 50; halving++) {
      const factor = (outside + inside) / 2;
      const gap = times(added(C, part, -factor), above ? -1 : 1);
      if (isSemidefinite(gap, n, 1e-4 * parts[1])) outside = factor;
      else inside = factor;
    }
    return parts.map((value) => outside * value);
  });
  const [first, second] = [0, 1].map((i) =>
    (above ? Math.max : Math.min)(...bounds.map((parts) => parts[i])),
  );
  return n === 6 ? isotropic(first, second) : times(identity(3), first);
}

export interface Thermoelastic extends Concentration {
  /** The strain of each phase for one degree, at no average strain. */
  readonly thermal: readonly Float64Array[];
  readonly properties: Properties;
}

export function thermoelastic(estimate: Estimate, phases: readonly Phase[]): Thermoelastic {
  const moduli = phases.map(({ stiffness }) => stiffness);
  const concentration = concentrate(estimate, phases, moduli);
  const { effective, A, TP } = concentration;

  // The stress of a phase that is held while it warms is −blocked.
  const blocked = phases.map(({ stiffness, expansion }) => product(6, stiffness, expansion));
  const levin = blocked.map((own, r) => product(6, transposed(A[r], 6), own));
  const reference = estimate === 'self-consistent' ? average(phases, levin) : blocked[0];
  const alone = blocked.map((own, r) => product(6, TP[r], added(own, reference, -1)));
  const excess = average(phases, alone);
  const thermal = alone.map((own, r) =>
    estimate === 'dilute'
      ? added(own, excess, r === 0 ? -1 / phases[0].fraction : 0)
      : added(own, product(6, A[r], excess), -1),
  );
  const stresses = thermal.map((own, r) => added(blocked[r], product(6, moduli[r], own), -1));
  const expansion = product(6, inverse(effective, 6), average(phases, stresses));

  const all = phases.map(({ material }) => material.properties());
  const mean = (key: 'heatCapacity' | 'density'): number | undefined =>
    all.every((own) => own[key] !== undefined)
      ? all.reduce((sum, own, r) => sum + phases[r].fraction * (own[key] ?? 0), 0)
      : undefined;
  const properties: Properties = {
    stiffness: voigtStiffness(effective),
    expansion: all.every((own) => own.expansion)
      ? expansion.map((value, i) => value * shearWeights[i])
      : undefined,
    heatCapacity: mean('heatCapacity'),
    density: mean('density'),
    get conductivity(): Float64Array | undefined {
      const values = all.map((own) => own.conductivity);
      if (!values.every((value) => value !== undefined)) return undefined;
      const turned = values.map((k, r) => congruence(k, phases[r].spec.frame ?? identity(3), 3));
      return concentrate(estimate, phases, turned).effective;
    },
  };
  return { ...concentration, thermal, properties };
}
