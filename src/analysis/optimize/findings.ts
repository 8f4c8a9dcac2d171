/** What an optimization reports and writes. */

import { freeStrains } from '../../homogenization/plate/plate-tests';
import { type Table, writeCsv } from '../../io/csv';
import { writeNpy } from '../../io/npy-write';
import { sum, toRows } from '../../math/dense';
import type { Field } from '../../mesh/fields';
import type { Findings, Output } from '../definition';
import type { DesignHistory, Method } from './design-loop';
import type { Layout } from './layout';
import { type DesignProblem, type Evaluation, spacingOf } from './problem';
import type { OptimizeSpec } from './schema';

export interface DesignedCell {
  volume: number;
  stiffness: number[][];
  thermalResultants: number[];
  expansion: number[];
  /** Of the second material in each voxel; x runs fastest, then y. */
  shares: number[];
}

export interface Design {
  objective: number;
  volume: number;
  /** By the names of their sections. */
  cells: Record<string, DesignedCell>;
}

export interface Optimized extends Findings {
  history: DesignHistory;
  method: Method;
  converged: boolean;
  /** The last design, which may hold mixtures. Absent if the solver gave up at the first. */
  design?: Design;
  /** The same of pure materials, as the images have it. Absent if the solver gave up on it. */
  thresholded?: Design;
  /** For each designed section: the keys with which a plate cell reads its layout back. */
  layouts?: Record<string, { image: string; spacing: number[]; phases: Record<string, string> }>;
}

export class Reporter {
  private readonly names: readonly string[];

  constructor(
    private readonly spec: OptimizeSpec,
    private readonly problem: DesignProblem,
    private readonly layout: Layout,
  ) {
    this.names = problem.designed.map((section) => problem.model.sections[section].name);
  }

  describe({ shares, responses, objective }: Evaluation): Design {
    const cells = responses.map((response, i): [string, DesignedCell] => [
      this.names[i],
      {
        volume: sum(shares[i]) / shares[i].length,
        stiffness: toRows(response.stiffness, 8),
        thermalResultants: [...response.thermal],
        expansion: [...freeStrains(response)],
        shares: [...shares[i]],
      },
    ]);
    return { objective, volume: this.layout.mean(shares), cells: Object.fromEntries(cells) };
  }

  /** `gradients` are those of the objective by the shares, where they are known. */
  async writeLayouts(
    output: Output,
    { shares, responses }: Evaluation,
    pure: readonly Float64Array[],
    gradients: readonly Float64Array[] | undefined,
  ): Promise<Optimized['layouts']> {
    const { cell, sensitivities } = this.spec;
    const { mesh } = this.problem.design.cell.body;
    const layouts: NonNullable<Optimized['layouts']>[string][] = [];
    for (const [i, values] of pure.entries()) {
      // Sections' names are users' text, and no names for files.
      const suffix = pure.length > 1 ? `-${i + 1}` : '';
      const image = `layout${suffix}.npy`;
      const scalars = {
        share: shares[i],
        phase: values,
        ...(gradients && { gradient: gradients[i] }),
      };
      const elemental = Object.entries(scalars).map(([name, field]): Field => ({
        name,
        components: [],
        values: field,
      }));
      await output.writeFields(`layout${suffix}.vtu`, { mesh, nodal: [], elemental });
      await output.write(
        image,
        writeNpy({ source: image, shape: cell.voxels, values: Int32Array.from(values) }),
      );
      if (sensitivities)
        await output.write(
          `sensitivities${suffix}.csv`,
          writeCsv(this.sensitivities(shares[i], responses[i], gradients?.[i])),
        );
      const phases = [...cell.materials.entries()].filter(([value]) => values.includes(value));
      layouts.push({ image, spacing: spacingOf(cell), phases: Object.fromEntries(phases) });
    }
    return Object.fromEntries(layouts.map((keys, i) => [this.names[i], keys]));
  }

  /** A row for each voxel, with the derivatives by its share. */
  private sensitivities(
    shares: Float64Array,
    response: Evaluation['responses'][number],
    objective: Float64Array | undefined,
  ): Table {
    const columns = new Map<string, Float64Array>([['share', shares]]);
    if (objective) columns.set('objective', objective);
    const add = (name: string, key: 'stiffness' | 'thermal', at: number): void => {
      const weights = { stiffness: new Float64Array(64), thermal: new Float64Array(8) };
      weights[key][at] = 1;
      columns.set(name, this.problem.design.gradient(shares, response, weights));
    };
    for (let a = 0; a < 8; a++)
      for (let b = a; b < 8; b++) add(`D${a + 1}${b + 1}`, 'stiffness', 8 * a + b);
    for (let a = 0; a < 8; a++) add(`thermal${a + 1}`, 'thermal', a);
    const [nx, ny] = this.spec.cell.voxels;
    const rows = Array.from(shares, (_, e) => [
      e % nx,
      Math.floor(e / nx) % ny,
      Math.floor(e / (nx * ny)),
      ...Array.from(columns.values(), (values) => values[e]),
    ]);
    return { columns: ['i', 'j', 'k', ...columns.keys()], rows };
  }
}

export function historyTable({ history }: Optimized): Table {
  const columns = ['objective', 'volume', 'mixture', 'sharpness'] as const;
  return {
    columns: ['iteration', ...columns],
    rows: history.objective.map((_, i) => [i, ...columns.map((key) => history[key][i])]),
  };
}

export function designsTable(result: Optimized): Table {
  const rows = (['design', 'thresholded'] as const).flatMap((key) =>
    result[key] ? [[key, result[key].objective, result[key].volume]] : [],
  );
  return { columns: ['', 'objective', 'volume'], rows };
}
