/** The work w = ∮ σ : dε that each element of a composite dissipates in a stabilized cycle. */

import * as z from 'zod';
import { blaming, InputError } from '../base/errors';
import { keys, positive } from '../base/schema';
import { PointSystem } from '../fe/point-system';
import { Stepper } from '../fe/stepper';
import type { Table } from '../io/csv';
import { writeVtu } from '../io/vtk/write';
import type { Step } from '../material/material';
import type { MeshFields } from '../mesh/fields';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import { temperatureSchema } from './history';
import { axesKeys, TestAxes } from './test/axes';
import { segmentSchema } from './test/path';
import { MixedControl, programOf } from './test/program';

const schema = keys({
  type: z.literal('fatigue'),
  material: z.string(),
  cycle: z.array(segmentSchema).min(1).describe('A path that ends where it starts'),
  ...axesKeys,
  temperature: temperatureSchema,
  cycles: z.int().min(2).max(1e5).default(20).describe('The most to run'),
  tolerance: positive('The change of the largest w at which the cycle is stable').default(0.01),
  life: keys({ C: positive('In w N^beta = C'), beta: positive('In w N^beta = C') }).optional(),
});

export interface Fatigued extends Findings {
  /** For each cycle, per volume: of the whole cell, and of its hottest element. */
  dissipation: { mean: number[]; largest: number[] };
  /** As the mesh numbers it. */
  hotSpot?: number;
  /** Cycles to failure there. */
  life?: number;
}

/** Integrates σ : dε at many places by the trapezoidal rule, which is exact for elasticity. */
class Work {
  values: Float64Array = new Float64Array(0);
  private last: { strain: Float64Array; stress: Float64Array } | undefined;

  add(strain: Float64Array, stress: Float64Array): void {
    if (!this.last) this.values = new Float64Array(strain.length / 6);
    const { last, values } = this;
    for (let at = 0; at < strain.length; at++)
      values[Math.floor(at / 6)] +=
        ((stress[at] + (last?.stress[at] ?? 0)) * (strain[at] - (last?.strain[at] ?? 0))) / 2;
    this.last = { strain: strain.slice(), stress: stress.slice() };
  }
}

async function run(spec: z.output<typeof schema>, context: AnalysisContext): Promise<Fatigued> {
  const axes = new TestAxes(spec);
  const program = await programOf({ path: spec.cycle }, axes, context);
  const material = await blaming(['material'], () => context.materials.material(spec.material));
  const { microstructure } = material;
  if (!microstructure?.localFields)
    throw new InputError('it has no local fields', {
      path: ['material'],
      remedy: 'Name a cell, or the ntfa of a cell',
    });

  const system = new PointSystem(material, axes.basis);
  const [macro, local] = [new Work(), new Work()];
  let fields: MeshFields | undefined;
  const increment = (step: Step): Promise<void> => {
    fields = microstructure.localFields?.(step, system.point, 0);
    const [strain, stress] = ['strain', 'stress'].map(
      (name) => fields?.elemental.find((field) => field.name === name)?.values,
    );
    if (strain && stress) local.add(strain, stress);
    macro.add(system.point.strain, system.point.stress);
    return context.breathe();
  };
  const stepper = new Stepper(system, { iteration: (): void => undefined, increment }, spec);
  const control = new MixedControl(axes, stepper.unknowns, system.force);
  const dissipation: Fatigued['dissipation'] = { mean: [], largest: [] };
  let isStable = false;
  for (let cycle = 0; cycle < spec.cycles && !isStable; cycle++) {
    context.progress({ stage: `cycle ${cycle + 1}`, fraction: cycle / spec.cycles });
    for (const work of [macro, local]) work.values.fill(0);
    for (const segment of program.segments(control)) {
      const failure = await stepper.follow(segment);
      if (failure) return { dissipation, stopped: failure.message };
    }
    const largest = local.values.reduce((most, w) => Math.max(most, w));
    const noise =
      1e-10 * (dissipation.largest[0] ?? 0) + 1e-14 * material.properties().stiffness[21];
    isStable =
      Math.abs(largest - dissipation.largest[cycle - 1]) <= spec.tolerance * largest + noise;
    dissipation.mean.push(macro.values[0]);
    dissipation.largest.push(largest);
  }
  if (!isStable)
    context.warn(
      `The cycle is not stable after ${spec.cycles} cycles, so w holds stored energy too. Allow more.`,
    );

  const w = dissipation.largest[dissipation.largest.length - 1];
  const element = local.values.indexOf(w);
  const field = { name: 'dissipation', components: [], values: local.values };
  if (fields)
    await context.output?.write(
      'fields/cycle.vtu',
      writeVtu({ ...fields, elemental: [...fields.elemental, field] }),
    );
  return {
    dissipation,
    hotSpot: fields?.mesh.elementLabels?.[element] ?? element + 1,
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
  summary: (result) => ({
    Dissipation: cycleTable(result),
    'Hot spot': {
      columns: ['element', 'cycles to failure'],
      rows: [[result.hotSpot ?? '', result.life ?? '']],
    },
  }),
};
