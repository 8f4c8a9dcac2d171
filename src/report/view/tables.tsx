import type { JSX } from 'preact';
import { type Table, writeCsv } from '../../io/csv';
import { inWords } from '../columns';
import { download, formatNumber } from './format';

const mostRows = 200;

/** Where a value lies between its bounds. */
function BoundsBar({ row }: { row: Table['rows'][number] }): JSX.Element {
  const [value, low, high] = row.slice(1).map((cell) => (cell === '' ? NaN : Number(cell)));
  const share = (value - low) / (high - low);
  return (
    <td>
      {high - low > 1e-9 * high && (
        <span
          class="bounds"
          title={`${formatNumber(100 * share, 2)} % of the way from Reuss to Voigt`}
        >
          <i style={{ left: `${100 * Math.min(1, Math.max(0, share))}%` }} />
        </span>
      )}
    </td>
  );
}

export function TableCard({ title, table }: { title: string; table: Table }): JSX.Element {
  const isUsed = table.columns.map((_, j) => table.rows.some((row) => row[j] !== ''));
  const used = <Cell,>(row: readonly Cell[]): Cell[] => row.filter((_, j) => isUsed[j]);
  const [columns, rows] = [used(table.columns), table.rows.map(used)];
  const hasBounds = columns.slice(2).join() === 'Reuss,Voigt';
  // The entries of a matrix share a scale, beside which the small ones are faint.
  const isMatrix = columns[0] === '' && columns.length === rows.length + 1 && rows.length > 2;
  // Elsewhere it is those that are zero but for rounding, beside the rest of their row.
  const isSlight = (i: number, j: number): boolean => {
    const size = (cell: string | number): number => (typeof cell === 'number' ? Math.abs(cell) : 0);
    const scale = isMatrix
      ? 1e-3 * Math.sqrt(size(rows[i][i + 1]) * size(rows[j - 1][j]))
      : 1e-10 * Math.max(...rows[i].slice(1).map(size));
    return j > 0 && size(rows[i][j]) < scale;
  };
  const isText = columns.map((_, j) => rows.every((row) => typeof row[j] !== 'number'));
  return (
    <figure
      class={`card table ${columns.length > 7 ? 'wide' : columns.length < 4 ? 'narrow' : ''}`}
    >
      <figcaption>
        <h3>{title}</h3>
        <span class="faint">
          {rows.length > mostRows && `the first ${mostRows} of ${rows.length} rows`}
        </span>
        <button
          class="small"
          onClick={() =>
            download(
              `${title.toLowerCase().replace(/\.csv$/, '')}.csv`,
              writeCsv(table),
              'text/csv',
            )
          }
          title="Download the table, with all digits"
        >
          CSV
        </button>
      </figcaption>
      <div class="scroll">
        <table aria-label={title}>
          <thead>
            <tr>
              {columns.map((name, j) => (
                <th scope="col" class={isText[j] ? 'text' : ''}>
                  {name}
                </th>
              ))}
              {hasBounds && <th />}
            </tr>
          </thead>
          <tbody>
            {rows.slice(0, mostRows).map((row, i) => (
              <tr>
                {row.map((cell, j) =>
                  typeof cell === 'number' ? (
                    <td title={String(cell)} class={isSlight(i, j) ? 'slight' : ''}>
                      {formatNumber(cell, isSlight(i, j) ? 2 : 5)}
                    </td>
                  ) : (
                    <td class={isText[j] ? 'text' : ''}>{cell}</td>
                  ),
                )}
                {hasBounds && <BoundsBar row={row} />}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </figure>
  );
}

function entriesOf(value: unknown, path: readonly string[]): string[][] {
  const text = (item: unknown): string =>
    typeof item === 'number' ? formatNumber(item) : String(item);
  const isPlain = (item: unknown): boolean => typeof item !== 'object' || item === null;
  if (value === undefined) return [];
  if (isPlain(value)) return [[path.join(' › '), text(value)]];
  if (Array.isArray(value) && value.flat().every(isPlain))
    return [[path.join(' › '), value.map((item) => [item].flat().map(text).join(' ')).join(', ')]];
  return Object.entries(value as object).flatMap(([key, item]) => entriesOf(item, [...path, key]));
}

/** Nested keys and values as tables of two columns. */
export function detailTables(details: Readonly<Record<string, unknown>>): [string, Table][] {
  return Object.entries(details)
    .map(([key, value]): [string, Table] => [
      inWords(key),
      { columns: ['key', 'value'], rows: entriesOf(value, []) },
    ])
    .filter(([, { rows }]) => rows.length > 0);
}
