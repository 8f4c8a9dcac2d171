/** What a material is fitted to: curves, and how a model of them is run. */

import { type Curves, curvesOf, pick } from '../curves';
import type { AnalysisContext } from '../definition';
import { runInner } from '../inner';
import { testAnalysis } from '../test/test';

export interface Experiment {
  readonly name: string;
  readonly time: readonly number[];
  /** What was prescribed, for the result's tables. */
  readonly control: Curves;
  readonly measured: Curves;
  /** Undefined if the solver gives up. */
  simulate(context: AnalysisContext): Promise<Curves | undefined>;
}

/** The keys of a virtual test, but for its path. */
export interface Specimen {
  readonly material: string;
  readonly [key: string]: unknown;
}

export interface PointTest {
  readonly specimen: Specimen;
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
  { specimen, precycles = 0, increments = 1 }: PointTest,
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
      const record = await runInner(testAnalysis, { ...specimen, path, energy: false }, context);
      if (record.stopped) return undefined;
      const all = curvesOf(record);
      return Object.fromEntries(compared.map((key) => [key, rows.map((row) => all[key][row])]));
    },
  };
}
