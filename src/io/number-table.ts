/** Columns of numbers under a header, from a CSV file as a spreadsheet or a test machine saves it. */

import papa from 'papaparse';
import { InputError } from '../base/errors';
import { decodeText } from './text';
import type { Row } from './xlsx';

export interface NumberTable {
  /** The wanted columns that the file has, by their names in lower case. */
  readonly columns: Readonly<Record<string, number[]>>;
  /** The names of its other columns. */
  readonly others: readonly string[];
  /** The line of each row, for messages. */
  readonly lines: readonly number[];
  /** What the header and the row of units say of each wanted column. */
  readonly labels: Readonly<Record<string, string>>;
}

/** "E11 (%)" is e11. */
export function nameOf(cell: string): string {
  return cell.replace(/^#\s*|\s*[([].*[)\]]$/g, '').toLowerCase();
}

export const delimiters: readonly string[] = ['\t', ';', ',', '|', ' '];

export function splitRows(bytes: Uint8Array, delimiter: string): Row[] {
  const text = decodeText(bytes)
    .replace(/\r\n?/g, '\n')
    .replaceAll('\u2212', '-')
    .replaceAll('\x1a', '');
  const source = delimiter === ' ' ? text.replace(/[^\S\n]+/g, ' ').replace(/^ | $/gm, '') : text;
  const { data } = papa.parse<string[]>(source, { delimiter, newline: '\n' });
  return data.map((cells, i) => ({ cells: cells.map((cell) => cell.trim()), line: i + 1 }));
}

/** The header is the first line that names `key` beside other columns. */
export function readNumberTable(
  bytes: Uint8Array,
  file: string,
  key: string,
  wanted: readonly string[],
): NumberTable {
  for (const delimiter of delimiters) {
    const rows = splitRows(bytes, delimiter);
    const at = rows.findIndex(({ cells }) => cells.length > 1 && cells.map(nameOf).includes(key));
    if (at >= 0) return tableOf(rows.slice(at), rows[at].cells.map(nameOf), [key, ...wanted], file);
  }
  throw new InputError(`no line names a column "${key}" beside others`, {
    file,
    remedy: `Start the table with a header such as "${key},${wanted[0]}"`,
  });
}

/** The numbers below a header, whose columns have `names`. A unit of % divides by 100. */
export function tableOf(
  [header, ...below]: readonly Row[],
  names: readonly string[],
  wanted: readonly string[],
  file: string,
): NumberTable {
  const fail = (problem: string, { line }: Row, remedy: string): InputError =>
    new InputError(problem, { file, place: `line ${line}`, remedy });
  const used = names.flatMap((name, i) => (wanted.includes(name) ? [i] : []));
  const twice = used.find((i) => names.indexOf(names[i]) !== i);
  if (twice !== undefined)
    throw fail(`two columns are named ${names[twice]}`, header, 'Remove one');

  const rows = below.filter(({ cells }) => cells.some((cell) => cell) && !cells[0].startsWith('#'));
  const hasUnits = rows.length > 0 && used.every((i) => !/^[-+.,]*\d/.test(rows[0].cells[i] ?? ''));
  const units = hasUnits ? (rows.shift()?.cells ?? []) : [];
  if (rows.length === 0) throw fail('there are no rows below the header', header, 'Add some');
  const long = rows.find(({ cells }) => cells.slice(names.length).some((cell) => cell));
  if (long)
    throw fail(
      'it has more values than the header has names',
      long,
      'With decimal commas, separate the values by semicolons',
    );

  const cells = rows.flatMap((row) => used.map((i) => row.cells[i] ?? ''));
  // Beside decimal points, or always before three digits, a comma may be a separator of thousands.
  const decimalComma =
    !cells.some((cell) => cell.includes('.')) &&
    cells.some((cell) => cell.includes(',') && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(cell));
  const columnAt = (i: number): number[] =>
    rows.map((row) => {
      const cell = row.cells[i] ?? '';
      const plain = (decimalComma ? cell.replace(',', '.') : cell).replace(/\s*%$/, '');
      const value = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
      if (!Number.isFinite(value))
        throw fail(
          `${names[i]} is ${cell ? `"${cell.slice(0, 40)}"` : 'empty'}, which is not a plain number`,
          row,
          'Write it like 1234.5 or 1.2e-3',
        );
      return [header.cells[i], units[i], cell].some((x) => x?.includes('%')) ? value / 100 : value;
    });
  return {
    columns: Object.fromEntries(used.map((i) => [names[i], columnAt(i)])),
    others: header.cells.filter((cell, i) => cell && !used.includes(i)),
    lines: rows.map(({ line }) => line),
    labels: Object.fromEntries(
      used.map((i) => [names[i], `${header.cells[i] ?? ''} ${units[i] ?? ''}`]),
    ),
  };
}
