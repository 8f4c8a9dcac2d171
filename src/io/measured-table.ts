/** Finds the columns of a measurement in a file as a test machine or a spreadsheet saved it. */

import * as z from 'zod';
import { InputError } from '../base/errors';
import { listOf, suggestion } from '../base/wording';
import { delimiters, nameOf, type NumberTable, splitRows, tableOf } from './number-table';
import { readSheet, type Row } from './xlsx';

export const layoutKeys = {
  columns: z
    .record(
      z.string(),
      z.union([z.string(), z.int().min(1).max(16_384)], { error: 'must be a heading or a number' }),
    )
    .optional()
    .describe('The heading, or the number from 1, of the column that holds each quantity'),
  scale: z.record(z.string(), z.number()).optional().describe('A factor for each quantity'),
  sheet: z.string().optional().describe('Of a workbook; the first by default'),
};

export type Layout = z.output<z.ZodObject<typeof layoutKeys>>;

export interface Vocabulary {
  /** Each quantity, and the other headings by which it is known. */
  readonly quantities: Readonly<Record<string, RegExp | undefined>>;
  /** Headings whose case matters, such as t and T. */
  readonly symbols?: Readonly<Record<string, string>>;
  /** The columns of a table without a header. */
  readonly usual: readonly string[];
}

const isNumber = (cell: string): boolean =>
  /^[-+]?[.,]?\d[\d.,'’\u00a0\u202f]*([ed][-+]?\d+)?\s*%?$/i.test(cell);

/** The share of numbers in a row that has several, and is not mostly words as a title is. */
function numericShare({ cells }: Row): number {
  const filled = cells.filter(Boolean);
  const numbers = filled.filter(isNumber).length;
  return numbers > 1 && 2 * numbers >= filled.length ? numbers / filled.length : 0;
}

/** Under the delimiter that gives the most rows of numbers. */
async function rowsOf(bytes: Uint8Array, file: string, sheet?: string): Promise<Row[]> {
  if (bytes[0] === 0x50 && bytes[1] === 0x4b && bytes[2] < 9) return readSheet(bytes, file, sheet);
  if (bytes[0] === 0xd0 && bytes[1] === 0xcf)
    throw new InputError('this is an old or a protected workbook', {
      file,
      remedy: 'Save it as xlsx or CSV',
    });
  // Only one reading of a long table is held at a time.
  const rowsBy = (delimiter: string): Row[] => splitRows(bytes, delimiter, file);
  const counts = delimiters.map((delimiter) =>
    rowsBy(delimiter).reduce((count, row) => count + numericShare(row), 0),
  );
  // Tabs are white space too, but headings between them may hold spaces.
  if (2 * counts[delimiters.indexOf('\t')] >= counts[delimiters.indexOf(' ')])
    counts[delimiters.indexOf(' ')] = 0;
  return rowsBy(delimiters[counts.indexOf(Math.max(...counts))]);
}

function headingOf(cell: string): string {
  return nameOf(cell.replace(/\s*(%|[,/] .*| in .*)$/, '')).replace(/[\s_]+/g, ' ');
}

/** The quantity in each column of a header, or ''. A column that is named for it comes first. */
function namesIn(
  { cells }: Row,
  { quantities, symbols = {} }: Vocabulary,
  { columns = {} }: Layout,
): string[] {
  const headings = cells.map(
    (cell) => symbols[/^(\w)\s*([([/].*)?$/.exec(cell)?.[1] ?? ''] ?? headingOf(cell),
  );
  const names = cells.map(() => '');
  for (const [name, place] of Object.entries(columns)) {
    if (typeof place === 'number') names[place - 1] = name;
    else
      headings.forEach((heading, i) => {
        if (cells.includes(place) ? cells[i] === place : heading === headingOf(place))
          names[i] = name;
      });
  }
  for (const [name, other] of Object.entries(quantities))
    headings.forEach((heading, i) => {
      if (names[i] || name in columns) return;
      if (headings.includes(name) ? heading === name : other?.test(heading)) names[i] = name;
    });
  return Array.from(names, (name = '') => name);
}

/** Of a table without a header: the usual columns, perhaps after one that counts the rows. */
function assumedNames(data: readonly Row[], { usual }: Vocabulary): string[] | undefined {
  const width = data[0].cells.findLastIndex(Boolean) + 1;
  const first = data.map(({ cells }) => Number(cells[0].replace(',', '.')));
  if (width === usual.length) return [...usual];
  const counts = first.every((value, i) => value === first[0] + i);
  return counts && width === usual.length + 1 ? ['', ...usual] : undefined;
}

export async function readMeasuredTable(
  bytes: Uint8Array,
  file: string,
  vocabulary: Vocabulary,
  layout: Layout,
  warn: (message: string) => void,
): Promise<NumberTable> {
  const known = Object.keys(vocabulary.quantities);
  for (const key of ['columns', 'scale'] as const)
    for (const name of Object.keys(layout[key] ?? {}))
      if (!known.includes(name))
        throw new InputError(`unknown key "${name}"`, {
          path: [key, name],
          remedy: suggestion(name, known),
        });

  const rows = await rowsOf(bytes, file, layout.sheet);
  const located = locate(rows, vocabulary, layout, file, warn);
  const table = tableOf(located.rows, located.names, known, file);
  for (const name of Object.keys({ ...layout.columns, ...layout.scale }))
    if (!table.columns[name])
      throw new InputError(`no column is found for ${name}`, {
        file,
        remedy: `Give its heading or number under "columns". Unused headings: ${listOf(table.others) || 'none'}`,
      });
  const scaled = Object.entries(table.columns).map(([name, values]): [string, number[]] => {
    const label = table.labels[name];
    const factor = layout.scale?.[name];
    if (factor !== undefined && label.includes('%'))
      warn(`${name} of ${file} is in per cent, so it was divided by 100 as well as scaled.`);
    return [name, values.map((value) => value * (factor ?? unitFactor(label)))];
  });
  return { ...table, columns: Object.fromEntries(scaled) };
}

/** Strains alone have a unit that the job cannot share. */
function unitFactor(label: string): number {
  if (/[µμu]m\/m\b|[µμ](ε|e\b|strain)|microstrain/i.test(label)) return 1e-6;
  return /mm\/m\b|[µμu]m\/mm|‰/.test(label) ? 1e-3 : 1;
}

/** The rows from the header on, with an empty header if the file has none. */
function locate(
  rows: readonly Row[],
  vocabulary: Vocabulary,
  layout: Layout,
  file: string,
  warn: (message: string) => void,
): { rows: Row[]; names: string[] } {
  const places = Object.entries(layout.columns ?? {});
  const byHeading = {
    columns: Object.fromEntries(places.filter(([, at]) => typeof at === 'string')),
  };
  const header = rows.findIndex(
    (row) => namesIn(row, vocabulary, byHeading).filter(Boolean).length > 1,
  );
  if (header >= 0)
    return { rows: rows.slice(header), names: namesIn(rows[header], vocabulary, layout) };

  const start = rows.findIndex((row) => numericShare(row) > 0.5);
  if (start < 0)
    throw new InputError('no line holds two or more numbers', {
      file,
      remedy: `Give a table with the columns ${vocabulary.usual.join(', ')}`,
    });
  const data = rows.slice(start).filter(({ cells }) => cells.some(Boolean));
  const above = rows
    .slice(0, start)
    .filter(({ cells }) => cells.filter(Boolean).length === data[0].cells.filter(Boolean).length);
  // The last lines of words that are as wide as the table are its headings and units.
  const cells = data[0].cells.map((_, i) =>
    above
      .slice(-2)
      .map((row) => row.cells[i] ?? '')
      .join(' ')
      .trim(),
  );
  const blank = { cells: cells.map(() => ''), line: data[0].line };
  const names =
    places.length > 0
      ? namesIn(blank, vocabulary, layout)
      : above.length === 0 && assumedNames(data, vocabulary);
  if (!names)
    throw new InputError(
      above.length > 0
        ? `these headings are not known: ${listOf(cells)}`
        : `the table has no header, and ${cells.length} columns`,
      {
        file,
        place: `line ${(above.at(-1) ?? data[0]).line}`,
        remedy: `Say which is which, as in "columns: { ${vocabulary.usual.map((name, i) => `${name}: ${i + 1}`).join(', ')} }"`,
      },
    );
  if (places.length === 0)
    warn(
      `${file} has no header, so its columns were taken as ${names.map((name) => name || 'row number').join(', ')}. If they are not, give "columns".`,
    );
  return { rows: [{ ...blank, cells }, ...data], names };
}
