/** The results of a test as named series, which is how fits and comparisons see them. */

import { gradientNames, piolaNames } from '../material/finite/kinematics';
import { peakOf } from '../math/lists';
import { strainNames, stressNames } from '../math/voigt';
import type { Records } from './test/recorder';

/** Values in time, by the name of the quantity. */
export type Curves = Readonly<Record<string, readonly number[]>>;

/** Of the second Piola-Kirchhoff stress. */
export const secondPiolaNames: readonly string[] = stressNames.map((name) => name.toUpperCase());

export const isStress = (name: string): boolean => /^[sSP]\d\d$/.test(name);

export function columnsOf(
  names: readonly string[],
  rows?: readonly (readonly number[])[],
): Record<string, number[]> {
  return Object.fromEntries(rows ? names.map((name, i) => [name, rows.map((row) => row[i])]) : []);
}

export function curvesOf({ history, measures }: Pick<Records, 'history' | 'measures'>): Curves {
  return {
    ...columnsOf(strainNames, history.strain),
    ...columnsOf(stressNames, history.stress),
    ...columnsOf(
      gradientNames,
      history.F?.map((F) => F.flat()),
    ),
    ...columnsOf(
      piolaNames,
      history.P?.map((P) => P.flat()),
    ),
    ...columnsOf(secondPiolaNames, measures?.S),
  };
}

export function pick(curves: Curves, names: readonly string[], from: number = 0): Curves {
  return Object.fromEntries(names.map((name) => [name, curves[name].slice(from)]));
}

/** The value of a quantity in the unloaded material. */
export const originOf = (name: string): number => +/^F(11|22|33)$/.test(name);

/** How far any of some curves gets from the unloaded material. */
export function peakAmong(curves: Curves, names: readonly string[]): number {
  return peakOf(names.map((name) => peakOf(curves[name].map((value) => value - originOf(name)))));
}
