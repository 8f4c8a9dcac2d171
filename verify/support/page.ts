/** The manual's verification page, from the entries that the tests recorded. */

import { rounded } from '../../src/base/wording';
import { type Paper, papers } from './papers';
import type { Entry } from './record';

type Comparison = Exclude<Entry, { reason: string }>;

const introduction = `# Verification

\`npm run verify\` reruns these comparisons and writes this page; \`npm run verify -- NAME\` reruns the files that match.

| Origin      | The reference is                                                 |
| ----------- | ---------------------------------------------------------------- |
| printed     | Printed in the source                                            |
| closed form | An exact solution or identity                                    |
| computed    | From a separate program, written from the source's equations     |

Each printed value has a row. Of the others, a row gives the comparison of a method that comes nearest to its
tolerance, and how many there are. Of a list of values the worst is shown. Errors are relative, to each value or to the
largest of its list, unless marked as absolute. Our copies of the papers have no figures.
`;

const cell = (text: string): string => text.replaceAll('|', '\\|').replaceAll('*', '\\*');
const table = (columns: string[], rows: string[][]): string =>
  [columns, columns.map(() => '---'), ...rows]
    .map((row) => `| ${row.map(cell).join(' | ')} |\n`)
    .join('');

function groupBy<T>(all: readonly T[], keyOf: (one: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const one of all) groups.set(keyOf(one), [...(groups.get(keyOf(one)) ?? []), one]);
  return [...groups]
    .sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true }))
    .map(([, group]) => group);
}

function rowOf(group: readonly Comparison[]): string[] {
  const worst = group.reduce((a, b) => (b.error / b.tolerance > a.error / a.tolerance ? b : a));
  const { method, quantity, ours, reference, origin, error, tolerance, absolute } = worst;
  // Rounding differs between machines, and would change the page at each run.
  const shown = (value: number): string => (value < 1e-10 ? '< 1e-10' : rounded(value, 2));
  return [
    method,
    origin === 'printed' || group.length === 1
      ? quantity
      : `${quantity} (worst of ${group.length})`,
    rounded(ours, 6),
    rounded(reference, 6),
    origin,
    `${shown(error)}${absolute ? ' absolute' : ''}${error <= tolerance ? '' : ', FAILED'}`,
    rounded(tolerance, 2),
  ];
}

function sectionOf(paper: Paper, entries: readonly Entry[]): string {
  const [authors, title] = papers[paper].split(/, (?="|on )/);
  const comparisons = entries.filter((entry) => 'error' in entry);
  const rows = groupBy(comparisons, ({ method, origin, quantity }) =>
    [method, origin, origin === 'printed' && quantity].join('\n'),
  );
  const missing = groupBy(
    entries.filter((entry) => 'reason' in entry),
    ({ method, quantity }) => method + quantity,
  );
  return [
    `## ${authors}\n`,
    ...(title ? [`${title[0].toUpperCase()}${title.slice(1)}.\n`] : []),
    ...(rows.length > 0
      ? [
          table(
            ['Method', 'Quantity', 'Ours', 'Reference', 'Origin', 'Error', 'Tolerance'],
            rows.map(rowOf),
          ),
        ]
      : []),
    ...(missing.length > 0
      ? [
          table(
            ['Method', 'Not reproduced', 'Reason'],
            missing.map(([{ method, quantity, reason }]) => [method, quantity, reason]),
          ),
        ]
      : []),
  ].join('\n');
}

export function pageOf(entries: readonly Entry[]): string {
  const sections = (Object.keys(papers) as Paper[]).map((paper) => {
    const own = entries.filter((entry) => entry.paper === paper);
    if (own.length === 0) throw new Error(`Nothing was recorded for ${papers[paper]}.`);
    return sectionOf(paper, own);
  });
  return [introduction, ...sections].join('\n');
}
