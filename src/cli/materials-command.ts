import { Command } from 'commander';
import { stringify } from 'yaml';
import { InputError } from '../base/errors';
import { suggestion } from '../base/wording';
import { type Preset, presets } from '../catalogue/presets';
import { materialTypes } from '../catalogue/types';
import { catalogue } from '../job/catalogue';
import { type Key, keyTree } from '../job/key-tree';
import type { MaterialType } from '../material/definition';

const allPresets = Object.entries<Preset>(presets);

function listing(title: string, rows: readonly (readonly string[])[]): string {
  if (rows.length === 0) return '';
  // A long list of choices runs on, rather than widening every row.
  const fitting = (cell: string): number => (cell.length > 50 ? 0 : cell.length);
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => fitting(row[i]))));
  const lines = rows.map((row) => row.map((cell, i) => cell.padEnd(widths[i])).join('  '));
  return `${title}\n${lines.map((line) => `  ${line.trimEnd()}\n`).join('')}\n`;
}

function rowsOf(keys: readonly Key[]): string[][] {
  return keys.flatMap(({ name, required, value, meaning, inner }) => [
    [required ? `${name} *` : name, value, meaning],
    ...rowsOf(inner),
  ]);
}

function describeType({ type, summary }: MaterialType): string {
  const keys = rowsOf(keyTree(catalogue().materials[type]));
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
