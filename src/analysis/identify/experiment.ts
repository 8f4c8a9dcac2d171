/** What a material is fitted to: curves, and how a model of them is run. */

import type { AnalysisContext } from '../definition';
import { runInner } from '../inner';
import type { Records } from '../test/recorder';
import { testAnalysis } from '../test/test';
import { strainNames, stressNames } from '../../math/voigt';

/** Values in time, by the name of the quantity. */
export type Curves = Readonly<Record<string, readonly number[]>>;

export interface Experiment {
  readonly name: string;
  readonly time: readonly number[];
  /** What was prescribed, for the result's tables. */
  readonly control: Curves;
  readonly measured: Curves;
  /** Undefined if the solver gives up. */
  simulate(context: AnalysisContext): Promise<Curves | undefined>;
}

export function peakOf(values: readonly number[]): number {
  return values.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
}

export function curvesOf({ strain, stress }: Records['history']): Curves {
  return Object.fromEntries([
    ...strainNames.map((name, i) => [name, strain.map((row) => row[i])] as const),
    ...stressNames.map((name, i) => [name, stress.map((row) => row[i])] as const),
  ]);
}

export function pick(curves: Curves, names: readonly string[], from: number = 0): Curves {
  return Object.fromEntries(names.map((name) => [name, curves[name].slice(from)]));
}

export const isStress = (name: string): boolean => /^[sSP]\d\d$/.test(name);

export interface PointTest {
  /** Further keys of the virtual test, its material among them. */
  readonly test: object;
  /** How often the load is applied before the pass that is compared. */
  readonly precycles?: number;
  readonly increments?: number;
}

/** A point that follows the curves named in `control`, and is compared in the others. */
export function pointExperiment(
  name: string,
  time: readonly number[],
  curves: Curves,
  control: readonly string[],
  { test, precycles = 0, increments = 1 }: PointTest,
): Experiment {
  // The row at time 0 is the unloaded material, whatever its parameters.
  const first = +(time[0] === 0);
  const compared = Object.keys(curves).filter((quantity) => !control.includes(quantity));
  const table = { time: time.slice(first), ...pick(curves, control, first) };
  const path = [{ repeat: precycles + 1, path: [{ table, increments }] }];
  const rows = table.time.map((_, i) => (precycles * table.time.length + i + 1) * increments);
  return {
    name,
    time: table.time,
    control: pick(curves, control, first),
    measured: pick(curves, compared, first),
    async simulate(context: AnalysisContext): Promise<Curves | undefined> {
      const { history, stopped } = await runInner(
        testAnalysis,
        { ...test, path, energy: false },
        context,
      );
      if (stopped) return undefined;
      const all = curvesOf(history);
      return Object.fromEntries(compared.map((key) => [key, rows.map((row) => all[key][row])]));
    },
  };
}
