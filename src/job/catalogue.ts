/** All that a job can name, as JSON Schema: for editors, the workbench's forms and the references. */

import * as z from 'zod';
import { analysisTypes } from '../analysis/types';
import { type Preset, presets } from '../catalogue/presets';
import { materialTypes } from '../catalogue/types';

export type JsonSchema = z.core.JSONSchema.JSONSchema;

export interface Catalogue {
  /** By type. */
  readonly materials: Readonly<Record<string, JsonSchema>>;
  readonly analyses: Readonly<Record<string, JsonSchema>>;
  /** A line on each type of material. */
  readonly summaries: Readonly<Record<string, string>>;
  readonly presets: Readonly<Record<string, Preset>>;
}

const asWritten = { io: 'input', unrepresentable: 'any' } as const;

function schemasOf(
  kinds: readonly { type: string; schema: z.ZodType }[],
): Record<string, JsonSchema> {
  return Object.fromEntries(
    kinds.map(({ type, schema }) => [type, z.toJSONSchema(schema, asWritten)]),
  );
}

export function catalogue(): Catalogue {
  const summaries = Object.fromEntries(materialTypes.map(({ type, summary }) => [type, summary]));
  return {
    summaries,
    materials: schemasOf(materialTypes),
    analyses: schemasOf(analysisTypes),
    presets,
  };
}

/** Of a whole job file, in draft 7, which most editors read. It knows no rule that relates two keys. */
export function jobJsonSchema(): JsonSchema {
  const preset = z.looseObject({
    preset: z.enum(Object.keys(presets)).describe('Published constants; other keys change them'),
  });
  const described = materialTypes.map(({ schema, summary }) => schema.describe(summary));
  const job = z.strictObject({
    $schema: z.string().optional(),
    materials: z.record(z.string(), z.union([...described, preset])).describe('By name'),
    analysis: z.union(analysisTypes.map(({ schema }) => schema)),
  });
  return z.toJSONSchema(job.meta({ title: 'twoscale job' }), {
    ...asWritten,
    target: 'draft-7',
    reused: 'ref',
  });
}
