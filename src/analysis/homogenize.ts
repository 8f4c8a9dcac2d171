/** The effective linear properties of any material. */

import * as z from 'zod';
import { blaming } from '../base/errors';
import { keys } from '../base/schema';
import { reussBound, voigtBound } from '../homogenization/bounds';
import type { Table } from '../io/csv';
import { writeVtu } from '../io/vtk/write';
import type { Material } from '../material/material';
import { type EngineeringConstants, engineeringConstants } from '../material/parts/elasticity';
import { identity, toRows } from '../math/dense';
import { strainNames, stressNames } from '../math/voigt';
import type { AnalysisContext, AnalysisType } from './definition';

const schema = keys({
  type: z.literal('homogenize'),
  material: z.string(),
  fields: z
    .enum(['all', 'none'])
    .default('all')
    .describe('Whether the local fields of the six unit strains are written as VTK files'),
});

export interface Homogenized {
  stiffness: number[][];
  engineering: EngineeringConstants;
  /** As meshed, by the names of the phases. */
  fractions: Record<string, number>;
  bounds: { voigt: number[][]; reuss: number[][] };
  /** These four are given where every phase has them. */
  expansion?: number[];
  conductivity?: number[][];
  heatCapacity?: number;
  density?: number;
  /** How a composite was modelled. */
  model?: Record<string, unknown>;
}

async function run(spec: z.output<typeof schema>, context: AnalysisContext): Promise<Homogenized> {
  context.progress({ stage: 'solving', fraction: 0 });
  const material = await blaming(['material'], () => context.materials.material(spec.material));
  const { stiffness, expansion, conductivity, heatCapacity, density } = material.properties();
  const constituents = material.microstructure?.constituents;
  if (spec.fields === 'all') await writeFields(material, context);
  context.progress({ stage: 'solved', fraction: 1 });

  return {
    stiffness: toRows(stiffness, 6),
    engineering: engineeringConstants(stiffness),
    fractions: Object.fromEntries(
      constituents?.map(({ name, fraction }) => [name, fraction]) ?? [[spec.material, 1]],
    ),
    bounds: {
      voigt: toRows(constituents ? voigtBound(constituents) : stiffness, 6),
      reuss: toRows(constituents ? reussBound(constituents) : stiffness, 6),
    },
    expansion: expansion && [...expansion],
    conductivity: conductivity && toRows(conductivity, 3),
    heatCapacity,
    density,
    model: material.microstructure?.description,
  };
}

async function writeFields({ microstructure }: Material, context: AnalysisContext): Promise<void> {
  if (!context.output || !microstructure?.elasticFields) return;
  for (const [i, name] of strainNames.entries()) {
    context.progress({ stage: `local fields of ${name}`, fraction: 0.7 + i / 20 });
    const fields = microstructure.elasticFields(identity(6).subarray(6 * i, 6 * i + 6));
    await context.output.write(`fields/${name}.vtu`, writeVtu(fields));
  }
}

function stiffnessTable({ stiffness }: Homogenized): Table {
  return {
    columns: ['', ...strainNames],
    rows: stiffness.map((row, i) => [stressNames[i], ...row]),
  };
}

function constantsTable({ engineering, bounds }: Homogenized): Table {
  const [reuss, voigt] = [bounds.reuss, bounds.voigt].map((bound) =>
    bound[0][0] > 0 ? engineeringConstants(Float64Array.from(bound.flat())) : undefined,
  );
  const names = Object.keys(engineering) as (keyof EngineeringConstants)[];
  return {
    columns: ['constant', 'value', 'Reuss', 'Voigt'],
    rows: names.map((name) =>
      // The bounds hold for moduli, and not for Poisson's ratios.
      name.startsWith('nu')
        ? [name, engineering[name], '', '']
        : [name, engineering[name], reuss?.[name] ?? 0, voigt?.[name] ?? 0],
    ),
  };
}

function propertiesTable(result: Homogenized): Table {
  const { fractions, expansion = [], conductivity = [] } = result;
  const scalars = (['heatCapacity', 'density'] as const).flatMap((key) =>
    result[key] === undefined ? [] : [[key, result[key]]],
  );
  return {
    columns: ['property', 'value'],
    rows: [
      ...Object.entries(fractions).map(([name, fraction]) => [`fraction of ${name}`, fraction]),
      ...expansion.map((value, i) => [`expansion ${strainNames[i]}`, value]),
      ...conductivity.map((row, i) => [`conductivity k${i + 1}${i + 1}`, row[i]]),
      ...scalars,
    ],
  };
}

export const homogenizeAnalysis: AnalysisType<typeof schema, Homogenized> = {
  type: 'homogenize',
  schema,
  run,
  tables: (result) => ({
    'stiffness.csv': stiffnessTable(result),
    'constants.csv': constantsTable(result),
    'properties.csv': propertiesTable(result),
  }),
  summary: (result) => ({
    Stiffness: stiffnessTable(result),
    'Engineering constants': constantsTable(result),
    Properties: propertiesTable(result),
  }),
};
