/** The cells of one sheet of a workbook, as text. */

import { InputError, messageOf } from '../base/errors';
import { requireWithin } from '../base/limits';
import { suggestion } from '../base/wording';
import { holdsWord, viewOf } from './binary';
import { decodeText } from './text';

export interface Row {
  readonly cells: string[];
  readonly line: number;
}

/** No number or heading is this long, and patterns are slow on longer text. */
export function cellOf(text: string): string {
  const cell = text.trim();
  return cell.length > 300 ? `${cell.slice(0, 300)}…` : cell;
}

const entities: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function unescaped(text: string): string {
  return text.replace(
    /&(?:#(x[\da-f]{1,5}|\d{1,6})|(amp|lt|gt|quot|apos));/gi,
    (_, code?: string, name?: string) =>
      code ? String.fromCodePoint(Number(`0${code}`)) : entities[name?.toLowerCase() ?? ''],
  );
}

/** The elements of a name, of which none lies within another. */
function elementsOf(xml: string, name: string): { head: string; body: string }[] {
  // One that never ends takes the rest, or each would search all of it again.
  const pattern = `<(?:\\w+:)?${name}(\\s[^<>]*?)?(?:/>|>([^]*?)(?:</(?:\\w+:)?${name}>|$))`;
  const found: { head: string; body: string }[] = [];
  for (const [, head = '', body = ''] of xml.matchAll(new RegExp(pattern, 'g')))
    requireWithin('tableRows', found.push({ head, body }));
  return found;
}

function attribute(head: string, name: string): string {
  return unescaped(new RegExp(`[\\s:]${name}=(["'])(.*?)\\1`).exec(head)?.[2] ?? '');
}

function textIn(xml: string, name: string): string {
  return elementsOf(xml, name)
    .map(({ body }) => unescaped(body))
    .join('');
}

/** The first sheet, unless one is named. */
export async function readSheet(bytes: Uint8Array, file: string, name?: string): Promise<Row[]> {
  const { gzipSync, unzipSync } = await import('fflate');
  const damaged = (cause: string): InputError =>
    new InputError(`this is not a whole xlsx workbook (${cause})`, {
      file,
      remedy: 'Save it again as xlsx or CSV',
    });
  const part = (path: string): string => {
    try {
      let size = 0;
      const filter = (entry: { name: string; originalSize: number }): boolean => {
        if (entry.name === path) requireWithin('textBytes', (size += entry.originalSize), { file });
        return entry.name === path;
      };
      const [found] = Object.values(unzipSync(bytes, { filter }));
      if (!found) return '';
      // The library tests no CRC-32 and tells none, but it ends a gzip stream with that of the data.
      const sum = viewOf(gzipSync(found, { level: 0 }).slice(-8)).getUint32(0);
      if (!holdsWord(bytes, sum)) throw new Error(`the checksum of ${path} is wrong`);
      return decodeText(found);
    } catch (error) {
      throw error instanceof InputError ? error : damaged(messageOf(error));
    }
  };
  const sheets = elementsOf(part('xl/workbook.xml'), 'sheet').map(({ head }) => head);
  if (sheets.length === 0) throw damaged('it lists no sheet');
  const names = sheets.map((head) => attribute(head, 'name'));
  const sheet = sheets[name === undefined ? 0 : names.indexOf(name)];
  if (!sheet)
    throw new InputError(`there is no sheet "${name}"`, {
      file,
      remedy: suggestion(name ?? '', names),
    });
  const link = elementsOf(part('xl/_rels/workbook.xml.rels'), 'Relationship').find(
    ({ head }) => attribute(head, 'Id') === attribute(sheet, 'id'),
  );
  const xml = part(attribute(link?.head ?? '', 'Target').replace(/^(\/xl\/)?/, 'xl/'));
  const strings = elementsOf(part('xl/sharedStrings.xml'), 'si').map(({ body }) =>
    textIn(body, 't'),
  );

  let count = 0;
  return elementsOf(xml, 'row').map((row, i) => {
    const cells: string[] = [];
    for (const { head, body } of elementsOf(row.body, 'c')) {
      const letters = [...(/^[A-Z]{1,3}/.exec(attribute(head, 'r'))?.[0] ?? '')];
      const column = letters.reduce((n, letter) => 26 * n + letter.charCodeAt(0) - 64, 0);
      while (cells.length < column - 1) cells.push('');
      const value = textIn(body, 'v') || textIn(body, 't');
      const text =
        value && attribute(head, 't') === 's'
          ? (strings[Number(value)] as string | undefined)
          : value;
      if (text === undefined) throw damaged('the text of a cell is missing');
      cells.push(cellOf(text));
    }
    requireWithin('tableCells', (count += cells.length), { file });
    return { cells, line: Number(attribute(row.head, 'r')) || i + 1 };
  });
}
