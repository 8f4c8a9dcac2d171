/** All that a job can name, as JSON Schema, from which the workbench makes its forms. */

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

function schemasOf(
  kinds: readonly { type: string; schema: z.ZodType }[],
): Record<string, JsonSchema> {
  const options = { io: 'input', unrepresentable: 'any' } as const;
  return Object.fromEntries(
    kinds.map(({ type, schema }) => [type, z.toJSONSchema(schema, options)]),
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
