import { rounded } from '../base/wording';
import type { Table } from '../io/csv';

/** Names from users' files must not reach a terminal as control sequences. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, '?');
}

/** Aligned columns. A number that is mere rounding beside the largest of its row shows as 0. */
export function formatTable(title: string, { columns, rows }: Table): string {
  const cells = rows.map((row) => {
    const largest = Math.max(...row.map((x) => (typeof x === 'number' ? Math.abs(x) : 0)));
    return row.map((x) =>
      typeof x === 'string' ? x : rounded(Math.abs(x) < 1e-12 * largest ? 0 : x, 6),
    );
  });
  const lines = [columns, ...cells];
  const widths = columns.map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  const aligned = lines.map((line) =>
    line.map((cell, i) => (i === 0 ? cell.padEnd(widths[i]) : cell.padStart(widths[i]))).join('  '),
  );
  return printable([title, ...aligned.map((line) => `  ${line.trimEnd()}`), ''].join('\n'));
}
