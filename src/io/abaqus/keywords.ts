/** The syntax of an Abaqus input deck. Data lines stay bytes until a keyword reads them. */

import type { InputError } from '../../base/errors';
import { scanDecimal } from '../decimal';
import { Scanner } from '../scanner';
import { withPlainAscii } from '../text';

const [lineFeed, carriageReturn, space, star, comma] = [10, 13, 32, 42, 44];

/** Data lines without a keyword or comment among them. */
interface Chunk {
  readonly scanner: Scanner;
  readonly start: number;
  readonly end: number;
}

export class Keyword {
  /** In lower case without blanks, as are the parameters' names. */
  readonly name: string;
  /** As the deck spells it. */
  readonly title: string;
  readonly parameters = new Map<string, string>();
  readonly data: Chunk[] = [];
  /** Where errors point: at the keyword, or at the data line that is being read. */
  private place: { scanner: Scanner; position: number };

  constructor(text: string, scanner: Scanner, position: number) {
    const [name = '', ...parameters] = fieldsOf(text.slice(1));
    [this.name, this.title, this.place] = [canonical(name), `*${name}`, { scanner, position }];
    for (const parameter of parameters) {
      const [key, ...value] = parameter.split('=');
      this.parameters.set(canonical(key), unquoted(value.join('=').trim()));
    }
  }

  get file(): string {
    return this.place.scanner.file;
  }

  required(parameter: string): string {
    const value = this.parameters.get(parameter);
    if (!value) throw this.error(`${this.title} lacks its parameter "${parameter}"`, 'Add it');
    return value;
  }

  /** A parameter whose value is one of Abaqus's own words. */
  option(parameter: string): string {
    return canonical(this.parameters.get(parameter) ?? '');
  }

  /** Visits the fields of each data line. */
  eachLine(visit: (fields: string[]) => void): void {
    this.eachStart((scanner) => visit(fieldsOf(scanner.line())));
  }

  /** Visits the numbers of each data line, in one array that is reused. An empty field is zero. */
  eachNumbers(visit: (numbers: readonly number[], count: number) => void): void {
    const numbers: number[] = [];
    this.eachStart((scanner) => visit(numbers, this.readNumbers(scanner, numbers)));
  }

  rows(): number[][] {
    const rows: number[][] = [];
    this.eachNumbers((numbers, count) => rows.push(numbers.slice(0, count)));
    return rows;
  }

  error(problem: string, remedy: string): InputError {
    const { scanner, position } = this.place;
    scanner.position = position + 1;
    return scanner.error(problem, remedy);
  }

  private eachStart(readLine: (scanner: Scanner) => void): void {
    const own = this.place;
    for (const { scanner, start, end } of this.data) {
      const place = (this.place = { scanner, position: start });
      for (scanner.position = start; scanner.hasMore() && scanner.position < end;) {
        place.position = scanner.position;
        readLine(scanner);
      }
    }
    this.place = own;
  }

  private readNumbers(scanner: Scanner, numbers: number[]): number {
    const { bytes } = scanner;
    for (let count = 0; ; scanner.position++) {
      const first = skipBlanks(scanner);
      if (endsLine(first)) return count;
      const start = scanner.position;
      const value = first === comma ? 0 : scanDecimal(scanner);
      const next = skipBlanks(scanner);
      if (Number.isNaN(value) || (next !== comma && !endsLine(next))) {
        scanner.position = start;
        throw this.error(
          `expected a number, but found "${fieldsOf(scanner.line())[0].slice(0, 40)}"`,
          'Correct the line',
        );
      }
      numbers[count++] = value;
      if (bytes[scanner.position] !== comma) return count;
    }
  }
}

function endsLine(byte: number): boolean {
  return byte === lineFeed || byte === carriageReturn;
}

/** Gives the next other byte. The end of the file ends a line, too. */
function skipBlanks(scanner: Scanner): number {
  const { bytes } = scanner;
  for (; scanner.position < bytes.length; scanner.position++) {
    const byte = bytes[scanner.position];
    if (byte > space || endsLine(byte)) return byte;
  }
  return lineFeed;
}

function canonical(word: string): string {
  return word.replace(/\s/g, '').toLowerCase();
}

export function unquoted(text: string): string {
  return text.replaceAll('"', '');
}

/** The comma-separated fields of a line, without empty ones at its end. */
function fieldsOf(text: string): string[] {
  const parts = text.includes('"') ? (text.match(/(?:"[^"]*"|[^,])+/g) ?? []) : text.split(',');
  const fields = parts.map((part) => part.trim());
  while (fields.at(-1) === '') fields.pop();
  return fields;
}

/** The next star that starts a line, or the end. */
function nextStar(bytes: Uint8Array, from: number): number {
  for (let at = from; (at = bytes.indexOf(star, at)) >= 0; at++) {
    let before = at - 1;
    while (before >= 0 && bytes[before] <= space && !endsLine(bytes[before])) before--;
    if (before < 0 || endsLine(bytes[before])) return at;
  }
  return bytes.length;
}

/**
 * Adds the keywords of a file to a list. It yields each keyword that names a further file, and waits
 * while the caller adds that file, whose first lines may go on with the last keyword's data.
 */
export function* readKeywords(
  bytes: Uint8Array,
  file: string,
  keywords: Keyword[],
): Generator<Keyword> {
  const scanner = new Scanner(withPlainAscii(bytes), file);
  for (let start = 0; start < scanner.bytes.length;) {
    const end = nextStar(scanner.bytes, start);
    if (end > start) keywords.at(-1)?.data.push({ scanner, start, end });
    scanner.position = end;
    let line = scanner.line();
    start = scanner.position;
    if (line === '' || line.startsWith('**')) continue;
    // Some writers end a keyword line with a comma that continues nothing.
    for (
      let next;
      line.endsWith(',') &&
      /^[^*]*=|^(generate|internal|unsorted)\b/i.test((next = scanner.line()));
      start = scanner.position
    )
      line += next;
    const keyword = new Keyword(line, scanner, end);
    if (keyword.name !== 'include') keywords.push(keyword);
    if (
      keyword.name === 'include' ||
      (keyword.parameters.has('input') && takesInput.includes(keyword.name))
    )
      yield keyword;
  }
}

const takesInput = ['node', 'element', 'distribution'];
