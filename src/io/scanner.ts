import { InputError } from '../base/errors';
import { NumberList } from '../mesh/number-list';
import { viewOf } from './binary';
import { scanDecimal } from './decimal';
import { decodeText } from './text';

const [lineFeed, carriageReturn, space] = [10, 13, 32];
const decimalNumber = /^[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?$/;

/** A number as C or Fortran writes it, or NaN. */
export function parseNumber(word: string): number {
  if (!decimalNumber.test(word)) return NaN;
  const value = Number(word);
  return Number.isNaN(value) ? Number(word.replace(/[dD]/, 'e')) : value;
}

/** Reads words, numbers and binary values from a file's bytes, and knows where it is. */
export class Scanner {
  position: number = 0;
  littleEndian: boolean = true;
  private readonly view: DataView;
  private inBinary: boolean = false;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
  ) {
    this.view = viewOf(bytes);
  }

  /** Skips white space, and tells whether anything follows. */
  hasMore(): boolean {
    const { bytes } = this;
    let at = this.position;
    while (at < bytes.length && bytes[at] <= space) at++;
    this.position = at;
    return at < bytes.length;
  }

  word(): string {
    if (!this.hasMore()) throw this.cutOff();
    const { bytes } = this;
    let word = '';
    for (; bytes[this.position] > space && word.length < 200; this.position++)
      word += String.fromCharCode(bytes[this.position]);
    return word;
  }

  /** The rest of the line, trimmed. Reading goes on after its end. */
  line(): string {
    const { bytes, position: start } = this;
    let end = start;
    while (end < bytes.length && bytes[end] !== lineFeed && bytes[end] !== carriageReturn) end++;
    this.position = end + (bytes[end] === carriageReturn && bytes[end + 1] === lineFeed ? 2 : 1);
    return decodeText(bytes.subarray(start, end), this.file).trim();
  }

  number(): number {
    if (!this.hasMore()) throw this.cutOff();
    const start = this.position;
    const value = scanDecimal(this);
    if (!Number.isNaN(value) && !(this.bytes[this.position] > space)) return value;
    this.position = start;
    throw this.notANumber();
  }

  /** Values of a data array, which may also be nan or inf. */
  numbers(count: number): Float64Array<ArrayBuffer> {
    const values = new Float64Array(count);
    for (let i = 0; i < count; i++) values[i] = this.datum(space);
    return values;
  }

  /** Those up to a character. */
  numbersBefore(character: string): Float64Array {
    const stop = character.charCodeAt(0);
    const list = new NumberList();
    while (this.hasMore() && this.bytes[this.position] !== stop) {
      const at = list.extend(1);
      list.items[at] = this.datum(stop);
    }
    return list.values();
  }

  block(size: number): Uint8Array {
    return this.bytes.subarray(this.take(this.count(size)), this.position);
  }

  integer(): number {
    const value = this.number();
    if (!Number.isSafeInteger(value))
      throw this.error(`expected a whole number, but found ${value}`);
    return value;
  }

  int32(): number {
    return this.view.getInt32(this.take(4), this.littleEndian);
  }

  uint64(): number {
    return Number(this.view.getBigUint64(this.take(8), this.littleEndian));
  }

  float64(): number {
    return this.view.getFloat64(this.take(8), this.littleEndian);
  }

  /** Checks a declared number of items, each of which takes a byte at least. */
  count(declared: number): number {
    if (!(declared >= 0 && Number.isInteger(declared)))
      throw this.error(`${declared} is not a valid count`);
    if (declared > this.bytes.length - this.position) throw this.cutOff();
    return declared;
  }

  /** Moves past the next occurrence of some ASCII text. */
  skipPast(text: string): void {
    const { bytes } = this;
    const wanted = new TextEncoder().encode(text);
    let at = this.position - 1;
    do at = bytes.indexOf(wanted[0], at + 1);
    while (at >= 0 && !wanted.every((byte, i) => bytes[at + i] === byte));
    this.position = at < 0 ? bytes.length : at + wanted.length;
    if (at < 0) throw this.cutOff();
  }

  error(problem: string, remedy: string = 'Export the file again'): InputError {
    const place = this.inBinary ? `byte ${this.position}` : `line ${this.lineNumber()}`;
    return new InputError(problem, { file: this.file, place, remedy });
  }

  cutOff(): InputError {
    return this.error('the file ends too early, so it was cut off', 'Copy or export it again');
  }

  private datum(stop: number): number {
    if (!this.hasMore()) throw this.cutOff();
    const start = this.position;
    const value = scanDecimal(this);
    const next = this.bytes[this.position];
    if (!Number.isNaN(value) && (!(next > space) || next === stop)) return value;
    const special = /^[+-]?(nan|inf(inity)?)\b/i.exec(
      String.fromCharCode(...this.bytes.subarray(start, start + 10)),
    );
    this.position = start + (special?.[0].length ?? 0);
    if (special) return NaN;
    throw this.notANumber();
  }

  private notANumber(): InputError {
    const word = this.word();
    if (this.position >= this.bytes.length) return this.cutOff();
    return this.error(`expected a number, but found "${word.slice(0, 40)}"`);
  }

  private take(size: number): number {
    this.inBinary = true;
    if (this.position + size > this.bytes.length) throw this.cutOff();
    this.position += size;
    return this.position - size;
  }

  private lineNumber(): number {
    const { bytes } = this;
    let line = 1;
    for (let at = 0; at < this.position - 1; at++)
      if (bytes[at] === lineFeed || (bytes[at] === carriageReturn && bytes[at + 1] !== lineFeed))
        line++;
    return line;
  }
}
