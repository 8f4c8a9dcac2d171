import { InputError } from '../base/errors';
import { decodeText } from './text';

const [lineFeed, carriageReturn, space, minus, point, zero] = [10, 13, 32, 45, 46, 48];
const powersOfTen = Array.from({ length: 16 }, (_, i) => Number(`1e${i}`));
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
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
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
    return decodeText(bytes.subarray(start, end)).trim();
  }

  number(): number {
    if (!this.hasMore()) throw this.cutOff();
    // Up to 15 digits without an exponent are exact in this loop; others take the general way.
    const { bytes } = this;
    const negative = bytes[this.position] === minus;
    let at = this.position + (negative ? 1 : 0);
    let mantissa = 0;
    let digits = 0;
    let beforePoint = -1;
    for (; at < bytes.length; at++) {
      const digit = bytes[at] - zero;
      if (digit >= 0 && digit <= 9) {
        mantissa = 10 * mantissa + digit;
        digits++;
      } else if (bytes[at] === point && beforePoint < 0) beforePoint = digits;
      else break;
    }
    if (digits === 0 || digits > 15 || bytes[at] > space) return this.generalNumber();
    this.position = at;
    const value = beforePoint < 0 ? mantissa : mantissa / powersOfTen[digits - beforePoint];
    return negative ? -value : value;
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
    if (declared < 0) throw this.error(`${declared} is not a valid count`);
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

  private generalNumber(): number {
    const word = this.word();
    const value = parseNumber(word);
    if (!Number.isNaN(value)) return value;
    if (this.position >= this.bytes.length) throw this.cutOff();
    throw this.error(`expected a number, but found "${word.slice(0, 40)}"`);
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
