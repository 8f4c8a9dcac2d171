/** Columns of numbers under a header, from a CSV file as a spreadsheet or a test machine saves it. */

import papa from 'papaparse';
import { InputError } from '../base/errors';
import { limits, requireWithin } from '../base/limits';
import { decodeText } from './text';
import { cellOf, type Row } from './xlsx';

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

function countOf(character: string, text: string): number {
  let count = 0;
  for (let at = -1; (at = text.indexOf(character, at + 1)) >= 0;) count++;
  return count;
}

export function splitRows(bytes: Uint8Array, delimiter: string, file: string): Row[] {
  const text = decodeText(bytes, file)
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/\r\n?/g, '\n')
    .replaceAll('\u2212', '-')
    .replaceAll('\x1a', '');
  const source = delimiter === ' ' ? text.replace(/[^\S\n]+/g, ' ').replace(/^ | $/gm, '') : text;
  const rows = countOf('\n', source);
  requireWithin('tableRows', rows, { file });
  requireWithin('tableCells', rows + countOf(delimiter, source), { file });
  const { data } = papa.parse<string[]>(source, { delimiter, newline: '\n' });
  return data.map((cells, i) => ({ cells: cells.map(cellOf), line: i + 1 }));
}

/** The header is the first line that names `key` beside other columns. */
export function readNumberTable(
  bytes: Uint8Array,
  file: string,
  key: string,
  wanted: readonly string[],
): NumberTable {
  for (const delimiter of delimiters) {
    const rows = splitRows(bytes, delimiter, file);
    const at = rows.findIndex(({ cells }) => cells.length > 1 && cells.map(nameOf).includes(key));
    if (at >= 0) return tableOf(rows.slice(at), rows[at].cells.map(nameOf), [key, ...wanted], file);
  }
  throw new InputError(`no line names a column "${key}" beside others`, {
    file,
    remedy: `Start the table with a header such as "${key},${wanted[0]}"`,
  });
}

/** A spreadsheet's errors, such as #DIV/0!, are none. */
const isComment = (cell: string): boolean => /^#(?![A-Z/0]+[!?]$|N\/A$|NV$)/.test(cell);

/** Reads numbers with the decimal mark that a table's cells show. What is none gives NaN. */
function numberReader(cells: readonly string[]): (cell: string) => number {
  // A lone mark before three digits may separate thousands, and so shows nothing.
  const isDoubtful = (cell: string): boolean => /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);
  const shows = (mark: RegExp): boolean =>
    cells.some((cell) => mark.test(cell) && !isDoubtful(cell));
  const [comma, point] = [shows(/^[^,]*,[^.,]*$/), shows(/^[^.]*\.[^.,]*$/)];
  const mark = comma && !point ? ',' : '.';
  const separators = mark === ',' ? '.' : point && !comma ? ',' : '';
  const grouped = new RegExp(`^[-+]?[1-9]\\d{0,2}([\\s'’${separators}]\\d{3})+(?=[${mark}]|$)`);
  return (cell) => {
    const plain = cell
      .replace(grouped, (whole) => whole.replace(/[^-\d]/g, ''))
      .replace(mark, '.')
      .replace(/d/i, 'e');
    return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  };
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

  const rows = below.filter(({ cells }) => cells.some((cell) => cell) && !isComment(cells[0]));
  // Words above the numbers are symbols and units, and words below them a closing remark.
  const hasNumbers = ({ cells }: Row): boolean =>
    used.some((i) => /^[-+.,]*\d/.test(cells[i] ?? ''));
  rows.length = rows.findLastIndex(hasNumbers) + 1;
  if (rows.length === 0)
    throw fail('there are no rows of numbers below the header', header, 'Add some');
  const heads = [header, ...rows.splice(0, Math.min(3, rows.findIndex(hasNumbers)))];
  const labelAt = (i: number): string => heads.map(({ cells }) => cells[i] ?? '').join(' ');
  const long = rows.find(({ cells }) => cells.slice(names.length).some((cell) => cell));
  if (long)
    throw fail(
      'it has more values than the header has names',
      long,
      'With decimal commas, separate the values by semicolons',
    );

  const numberIn = numberReader(rows.flatMap((row) => used.map((i) => row.cells[i] ?? '')));
  const columnAt = (i: number): number[] => {
    const inPerCent = labelAt(i).includes('%');
    return rows.map((row) => {
      const cell = row.cells[i] ?? '';
      const value = numberIn(cell.replace(/\s*%$/, ''));
      if (!(Math.abs(value) <= limits.magnitude.most))
        throw fail(
          `${names[i]} is ${cell ? `"${cell.slice(0, 40)}"` : 'empty'}, which is not a plain number`,
          row,
          'Write it like 1234.5 or 1.2e-3',
        );
      return inPerCent || cell.endsWith('%') ? value / 100 : value;
    });
  };
  return {
    columns: Object.fromEntries(used.map((i) => [names[i], columnAt(i)])),
    others: header.cells.filter((cell, i) => cell && !used.includes(i)),
    lines: rows.map(({ line }) => line),
    labels: Object.fromEntries(used.map((i) => [names[i], labelAt(i)])),
  };
}
