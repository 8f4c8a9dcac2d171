/**
 * Where a composite dissipates most in a stabilized cycle, and the life that follows (Michel and
 * Suquet, 2009, "Nonuniform transformation field analysis").
 */

import * as z from 'zod';
import { blaming, InputError } from '../../base/errors';
import { keys, positive } from '../../base/schema';
import { formOf } from '../../catalogue/library';
import type { Table } from '../../io/csv';
import { needsFiniteStrain } from '../../material/forms';
import type { Material } from '../../material/material';
import type { AnalysisContext, AnalysisType, Findings } from '../definition';
import { temperatureSchema, totalIncrements } from '../history';
import { partOf, pointsOf, segmentOf } from '../part-points';
import type { LocalizedPoint } from '../structure/localize';
import { axesKeys, TestAxes } from '../test/axes';
import { segmentSchema } from '../test/path';
import { programOf } from '../test/program';
import { Cycling, type HotSpot, Work } from './cycling';

const schema = keys({
  type: z.literal('fatigue'),
  material: z.string(),
  cycle: z.array(segmentSchema).min(1).optional().describe('A path that ends where it starts'),
  structure: z.looseObject({}).optional().describe('The keys of a part whose steps are one cycle'),
  ...axesKeys,
  temperature: temperatureSchema.unwrap().optional(),
  cycles: z
    .int()
    .min(2)
    .max(1e5)
    .optional()
    .describe('The most of a path, 20; or those of a part, 3'),
  tolerance: positive('The change of the largest w at which the cycle is stable').default(0.01),
  life: keys({ C: positive('In w N^beta = C'), beta: positive('In w N^beta = C') })
    .optional()
    .describe('Gives the life N from the dissipation w of a cycle'),
}).superRefine((spec, context) => {
  if (!spec.cycle === !spec.structure) context.addIssue('give either cycle or structure');
  const pointKeys = ['temperature', ...Object.keys(axesKeys)];
  const stray = Object.entries(spec).find(
    ([key, value]) => value !== undefined && pointKeys.includes(key),
  );
  if (spec.structure && stray) context.addIssue(`${stray[0]} does not go with structure`);
});

type Spec = z.output<typeof schema>;
type PartPoint = Pick<LocalizedPoint, 'element' | 'point' | 'position'>;

export interface Fatigued extends Findings {
  dissipation: Cycling['dissipation'];
  /** Inside the material; and, as `part`, the point of the part whose material that is. */
  hotSpot?: HotSpot & { part?: PartPoint };
  /** Cycles to failure there. */
  life?: number;
}

interface Cycled {
  readonly cycling: Cycling;
  readonly part?: PartPoint;
  readonly stopped?: string;
}

async function cyclePoint(
  spec: Spec,
  material: Material,
  context: AnalysisContext,
): Promise<Cycled> {
  const { cycles = 20 } = spec;
  const axes = new TestAxes(spec);
  const program = await programOf({ path: spec.cycle }, axes, context);
  const cycling = new Cycling(material, axes, context);
  let stopped: string | undefined;
  for (let cycle = 0; cycle < cycles && !stopped && !cycling.isStable(spec.tolerance); cycle++) {
    context.progress({ stage: `cycle ${cycle + 1}`, fraction: cycle / cycles });
    stopped = await cycling.follow(program);
  }
  return { cycling, stopped };
}

/** How many of a part's points, those with the largest mean w, are looked into. */
const suspects = 16;

function workFrom(first: number, { history: { strain, stress } }: LocalizedPoint): number {
  const work = new Work(1);
  strain.forEach((row, i) => {
    if (i === first) work.values.fill(0);
    work.add(row, stress[i]);
  });
  return work.values[0];
}

async function cyclePart(
  spec: Spec,
  material: Material,
  context: AnalysisContext,
): Promise<Cycled> {
  const { cycles = 3 } = spec;
  const part = await partOf(spec.structure ?? {});
  const all = await Promise.all(
    part.sections.map((own) => context.materials.solidOrPlate(own.material)),
  );
  if (part.finiteStrain ?? all.some(needsFiniteStrain))
    throw new InputError('fatigue is for small strain', {
      path: ['structure'],
      remedy: 'Use small-strain laws',
    });
  const steps = Array.from({ length: cycles }, () => part.steps).flat();
  const { points, stopped } = await pointsOf({ ...part, steps }, spec.material, 'all', context);
  const axes = new TestAxes({ temperature: part.temperature });
  if (stopped) return { cycling: new Cycling(material, axes, context), stopped };

  const rows = totalIncrements(part.steps);
  const ranked = points
    .map((point) => ({ ...point, w: workFrom((cycles - 1) * rows, point) }))
    .sort((a, b) => b.w - a.w);
  const found: Cycled[] = [];
  for (const suspect of ranked.slice(0, suspects)) {
    const { element, point, position } = suspect;
    context.progress({ stage: `replaying element ${element}`, fraction: found.length / suspects });
    const cycling = new Cycling(material, axes, context);
    for (let first = 0; first < cycles * rows; first += rows) {
      const path = [segmentOf(suspect, first, first + rows)];
      const failure = await cycling.follow(await programOf({ path }, axes, context));
      if (failure) return { cycling, stopped: failure };
    }
    found.push({ cycling, part: { element, point, position } });
  }
  const wOf = ({ cycling }: Cycled): number => cycling.dissipation.largest[cycles - 1];
  return found.reduce((worst, own) => (wOf(own) > wOf(worst) ? own : worst));
}

async function run(spec: Spec, context: AnalysisContext): Promise<Fatigued> {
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
  if (!cycling.isStable(spec.tolerance))
    context.warn(
      `The cycle is not stable after ${dissipation.mean.length} cycles, so w holds stored energy too. Allow more.`,
    );
  const fields = cycling.localFields();
  if (fields) await context.output?.writeFields('fields/cycle.vtu', fields);
  const w = dissipation.largest[dissipation.largest.length - 1];
  return {
    dissipation,
    hotSpot: { ...cycling.hotSpot(), part },
    life: spec.life && w > 0 ? (spec.life.C / w) ** (1 / spec.life.beta) : undefined,
  };
}

function cycleTable({ dissipation: { mean, largest } }: Fatigued): Table {
  return {
    columns: ['cycle', 'mean w', 'largest w'],
    rows: mean.map((w, i) => [i + 1, w, largest[i]]),
  };
}

export const fatigueAnalysis: AnalysisType<typeof schema, Fatigued> = {
  type: 'fatigue',
  schema,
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
