/** The effective linear properties of any material. */

import * as z from 'zod';
import { blaming, InputError } from '../base/errors';
import { keys } from '../base/schema';
import { reussBound, voigtBound } from '../homogenization/bounds';
import { materialCards } from '../io/cards';
import type { Table } from '../io/csv';
import type { Material } from '../material/material';
import { type EngineeringConstants, engineeringConstants } from '../material/parts/elasticity';
import { isPlate } from '../material/plate';
import { identity, toRows } from '../math/dense';
import { strainNames, stressNames } from '../math/voigt';
import type { AnalysisContext, AnalysisType } from './definition';
import {
  type HomogenizedPlate,
  homogenizePlate,
  plateStateSchema,
  plateTables,
  writePlateFields,
} from './homogenize-plate';

/** Beyond this, six files of fields take longer to write than the cell takes to solve. */
const mostElementsShown = 100_000;

const schema = keys({
  type: z.literal('homogenize'),
  material: z.string(),
  fields: z
    .enum(['auto', 'all', 'none'])
    .default('auto')
    .describe("Whether the unit strains' local fields are written; auto leaves out a large cell's"),
  localize: z
    .array(plateStateSchema)
    .optional()
    .describe('States of a plate whose 3D fields are written as VTK files'),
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

async function run(
  spec: z.output<typeof schema>,
  context: AnalysisContext,
): Promise<Homogenized | HomogenizedPlate> {
  context.progress({ stage: 'solving', fraction: 0 });
  const material = await blaming(['material'], () => context.materials.solidOrPlate(spec.material));
  if (isPlate(material)) {
    await writePlateFields(material, spec.fields !== 'none', spec.localize ?? [], context);
    return homogenizePlate(spec.material, material, context);
  }
  if (spec.localize)
    throw new InputError('only a plate cell takes this key', {
      path: ['localize'],
      remedy: 'For a solid, use a test',
    });
  const { stiffness, expansion, conductivity, heatCapacity, density } = material.properties();
  const constituents = material.microstructure?.constituents;
  const isLarge = Number(material.microstructure?.description.elements) > mostElementsShown;
  if (spec.fields === 'auto' ? !isLarge : spec.fields === 'all')
    await writeFields(material, context);
  for (const [name, card] of Object.entries(
    context.output
      ? materialCards(spec.material, {
          ...material.properties(),
          engineering: engineeringConstants(stiffness),
        })
      : {},
  ))
    await context.output?.write(`cards/${name}`, card);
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
    await context.output.writeFields(`fields/${name}.vtu`, fields);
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

function tablesOf(
  result: Homogenized | HomogenizedPlate,
  titles: readonly string[],
): Record<string, Table> {
  const tables =
    'thickness' in result
      ? plateTables(result)
      : [stiffnessTable(result), constantsTable(result), propertiesTable(result)];
  return Object.fromEntries(titles.map((title, i) => [title, tables[i]]));
}

export const homogenizeAnalysis: AnalysisType<typeof schema, Homogenized | HomogenizedPlate> = {
  type: 'homogenize',
  schema,
  run,
  tables: (result) => tablesOf(result, ['stiffness.csv', 'constants.csv', 'properties.csv']),
  summary: (result) => tablesOf(result, ['Stiffness', 'Engineering constants', 'Properties']),
};
