/** The references of a job's keys. */

import { catalogue, type JsonSchema } from '../../src/job/catalogue';
import { type Key, keyTree } from '../../src/job/key-tree';

const legend = `\`npm run reference\` writes this page from the schema. A key in bold is required, \`[]\` stands for each entry of a
list, and \`NAME\` for a name of yours. A \`material\` is the name of one in the job. Where a \`type\` is listed more than once, the keys below it belong to that type.`;

const escaped = (text: string): string => text.replace(/[|*_]|<(?! )/g, '\\$&');

/** The same for two keys whose contents are alike. */
function contentsOf({ name, inner }: Key): string {
  return JSON.stringify(inner).replaceAll(`"name":"${name}`, '"name":"');
}

/** Contents that an earlier table had are referred to, not repeated. */
function sections(
  schemas: Record<string, JsonSchema>,
  summaries: Record<string, string> = {},
): string[] {
  const earlier = new Map<string, string>();
  const rowsOf = (key: Key, type: string): string[] => {
    const { name, required, value, meaning, inner } = key;
    const [contents, shown] = [contentsOf(key), `\`${name}\``];
    const same = inner.length > 1 ? earlier.get(contents) : undefined;
    if (!same) earlier.set(contents, `As ${shown} of [${type}](#${type})`);
    const text = [escaped(meaning), same].filter(Boolean).join('. ');
    return [
      `| ${required ? `**${shown}**` : shown} | ${escaped(value.replaceAll(' | ', ', '))} | ${text} |`,
      ...(same ? [] : inner.flatMap((own) => rowsOf(own, type))),
    ];
  };
  const index = Object.keys(schemas).map((type) => `[${type}](#${type})`);
  const tables = Object.entries(schemas).flatMap(([type, schema]) => [
    `## ${type}`,
    ...(summaries[type] ? [`${summaries[type]}.`] : []),
    [
      '| Key | Value | Meaning |',
      '| --- | --- | --- |',
      ...keyTree(schema).flatMap((key) => rowsOf(key, type)),
    ].join('\n'),
  ]);
  return [legend, index.join(' · '), ...tables];
}

export function materialsPage(): string {
  const { materials, summaries, presets } = catalogue();
  const rows = Object.entries(presets).map(
    ([name, { spec, summary, source }]) =>
      `| \`${name}\` | ${spec.type} | ${summary} | ${source} |`,
  );
  return `${[
    '# Materials',
    ...sections(materials, summaries),
    '## Presets',
    'In MPa, mm, s and K. `twoscale materials NAME` prints the constants.',
    ['| Preset | Type | Material | Source |', '| --- | --- | --- | --- |', ...rows].join('\n'),
  ].join('\n\n')}\n`;
}

export function analysesPage(): string {
  return `${['# Analyses', ...sections(catalogue().analyses)].join('\n\n')}\n`;
}
