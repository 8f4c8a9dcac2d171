/**
 * Where a composite dissipates most in a stabilized cycle, and the life that follows (Michel and
 * Suquet, 2009, "Nonuniform transformation field analysis").
 */

import { blaming } from '../../base/errors';
import { formOf } from '../../catalogue/library';
import { isTrained } from '../../homogenization/reduced/trained';
import type { Table } from '../../io/csv';
import type { Material } from '../../material/material';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { RangeWatch } from '../range-watch';
import { TestAxes } from '../test/axes';
import { programOf } from '../test/program';
import { Cycling, type HotSpot } from './cycling';
import { type Cycled, cyclePart, type PartPoint } from './in-part';
import { fatigueSchema, type FatigueSpec } from './schema';

export interface Fatigued extends Findings {
  dissipation: Cycling['dissipation'];
  /** Inside the material; and, as `part`, the point of the part whose material that is. */
  hotSpot?: HotSpot & { part?: PartPoint };
  /** Cycles to failure there. */
  life?: number;
}

async function cyclePoint(
  spec: FatigueSpec,
  material: Material,
  context: AnalysisContext,
): Promise<Cycled> {
  const { cycles = 20 } = spec;
  const axes = new TestAxes(spec);
  const program = await programOf({ path: spec.cycle }, axes, context);
  const range = new RangeWatch(context);
  const cycling = new Cycling(material, axes, context, {
    onIncrement: ({ time }, point) => range.note(spec.material, material.kinematics, time, point),
  });
  const soFar = (): Fatigued => ({ dissipation: cycling.dissipation });
  let stopped: string | undefined;
  for (let cycle = 0; cycle < cycles && !stopped && !cycling.isStable(spec.tolerance); cycle++) {
    context.progress({ stage: `cycle ${cycle + 1}`, fraction: cycle / cycles }, soFar);
    stopped = await cycling.follow(program);
  }
  range.report();
  return { cycling, stopped };
}

function lifeAt(
  w: number,
  { C, beta }: NonNullable<FatigueSpec['life']>,
  { warn }: AnalysisContext,
): number | undefined {
  const life = (C / w) ** (1 / beta);
  if (Number.isFinite(life)) return life;
  warn(
    'The life (C / w)^(1 / beta) is too long to be a number, and is left out. Check C and beta.',
  );
  return undefined;
}

async function run(spec: FatigueSpec, context: AnalysisContext): Promise<Fatigued> {
  const material = await blaming(['material'], () =>
    context.materials.material(formOf(spec.material, { type: 'plain' })),
  );
  const { cycling, part, stopped } = await (spec.cycle ? cyclePoint : cyclePart)(
    spec,
    material,
    context,
  );
  const { dissipation } = cycling;
  if (stopped) return { dissipation, stopped };
  if (!material.microstructure?.phasePoints && !material.rheology)
    context.warn(`"${spec.material}" has no local fields, so its largest w is only the mean.`);
  else if (isTrained(material))
    context.warn(
      `The largest w of "${spec.material}" can be a quarter off that of its cell, unless its paths are like this cycle. Check it with the cell.`,
    );
  if (!cycling.isStable(spec.tolerance))
    context.warn(
      `The cycle is not stable after ${dissipation.mean.length} cycles, so w holds stored energy too. Allow more.`,
    );
  const fields = cycling.localFields();
  if (fields) await context.output?.writeFields('fields/cycle.vtu', fields);
  const w = dissipation.largest[dissipation.largest.length - 1];
  return {
    dissipation,
    hotSpot: { ...cycling.hotSpot, part },
    life: spec.life && w > 0 ? lifeAt(w, spec.life, context) : undefined,
  };
}

function cycleTable({ dissipation: { mean, largest } }: Fatigued): Table {
  return {
    columns: ['cycle', 'mean w', 'largest w'],
    rows: mean.map((w, i) => [i + 1, w, largest[i]]),
  };
}

export const fatigueAnalysis: AnalysisType<typeof fatigueSchema, Fatigued> = {
  type: 'fatigue',
  schema: fatigueSchema,
  run,
  tables: (result) => ({ 'dissipation.csv': cycleTable(result) }),
  summary(result: Fatigued): Record<string, Table> {
    const { phase = '', element = '', part } = result.hotSpot ?? {};
    return {
      Dissipation: cycleTable(result),
      'Hot spot': {
        columns: ['element of the part', 'phase', 'element of the cell', 'cycles to failure'],
        rows: [[part?.element ?? '', phase, element, result.life ?? '']],
      },
    };
  },
};
