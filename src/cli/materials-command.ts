import { Command } from 'commander';
import { stringify } from 'yaml';
import * as z from 'zod';
import { InputError } from '../base/errors';
import { suggestion } from '../base/wording';
import { type Preset, presets } from '../catalogue/presets';
import { materialTypes } from '../catalogue/types';
import type { MaterialType } from '../material/definition';

type Schema = z.core.JSONSchema.JSONSchema;

const allPresets = Object.entries<Preset>(presets);

function listing(title: string, rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return '';
  // A long list of choices runs on, rather than widening every row.
  const fitting = (cell: string): number => (cell.length > 50 ? 0 : cell.length);
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => fitting(row[i]))));
  const lines = rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join('  '));
  return `${title}\n${lines.map((line) => `  ${line.trimEnd()}\n`).join('')}\n`;
}

function rangeOf(schema: Schema): string {
  const { exclusiveMinimum, minimum, exclusiveMaximum, maximum, default: usual } = schema;
  const limits = { '>': exclusiveMinimum, '≥': minimum, '<': exclusiveMaximum, '≤': maximum };
  const bounds = Object.entries(limits)
    .filter(([, limit]) => typeof limit === 'number' && Math.abs(limit) < 1e15)
    .map(([sign, limit]) => `${sign} ${limit}`);
  const choices = schema.enum ? [schema.enum.join(' | ')] : [];
  const isPlain = usual !== undefined && typeof usual !== 'object';
  return [...bounds, ...choices, ...(isPlain ? [`default ${JSON.stringify(usual)}`] : [])].join(
    ', ',
  );
}

/** The name, range and meaning of each key, nested ones included. */
function keyRows(schema: Schema, prefix: string): string[][] {
  if (schema.items && !Array.isArray(schema.items))
    return keyRows(schema.items as Schema, `${prefix}[]`);
  const own = Object.entries(schema.properties ?? {}).flatMap(([key, value]) => {
    const inner = value as Schema;
    const name = prefix ? `${prefix}.${key}` : key;
    if (inner.const !== undefined) return prefix ? [[`${name}: ${inner.const}`, '', '']] : [];
    const mark = schema.required?.includes(key) ? ' *' : '';
    return [[name + mark, rangeOf(inner), inner.description ?? ''], ...keyRows(inner, name)];
  });
  return [...own, ...(schema.oneOf ?? schema.anyOf ?? []).flatMap((one) => keyRows(one, prefix))];
}

function describeType({ type, summary, schema }: MaterialType): string {
  const keys = keyRows(z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }), '');
  const own = allPresets.filter(([, { spec }]) => spec.type === type);
  const rows = own.map(([name, preset]) => [name, preset.summary]);
  return `${type}: ${summary}\n\n${listing('Keys (* required)', keys)}${listing('Presets', rows)}`;
}

function describe(name: string | undefined): string {
  if (name === undefined) {
    const types = materialTypes.map(({ type, summary }) => [type, summary]);
    const sets = allPresets.map(([name, { spec, summary }]) => [name, spec.type, summary]);
    const more = 'Run "twoscale materials NAME" for the keys of a type, or the values of a preset.';
    return `${listing('Types', types)}${listing('Presets', sets)}${more}\n`;
  }
  const kind = materialTypes.find(({ type }) => type === name);
  if (kind) return describeType(kind);
  const preset = allPresets.find(([key]) => key === name)?.[1];
  if (preset)
    return `# ${preset.summary}. Units: MPa, mm, s, K.\n# ${preset.source}\n${stringify(preset.spec)}`;
  const known = [...materialTypes.map(({ type }) => type), ...Object.keys(presets)];
  throw new InputError(`there is no type or preset "${name}"`, { remedy: suggestion(name, known) });
}

export function createMaterialsCommand(): Command {
  return new Command('materials')
    .description('list the types of material, their parameters, and the presets')
    .argument('[name]', 'a type or a preset')
    .action((name?: string) => void process.stdout.write(describe(name)));
}
