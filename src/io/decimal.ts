/** Decimal numbers straight from bytes, which is several times faster than by way of strings. */

const [plus, minus, point, zero] = [43, 45, 46, 48];
const powersOfTen = Array.from({ length: 23 }, (_, i) => Number(`1e${i}`));
/** Characters. What goes on after them is no number to the caller. */
const longestNumber = 1000;

export interface Cursor {
  readonly bytes: Uint8Array;
  position: number;
}

/** Reads a number as C or Fortran writes it, correctly rounded; or gives NaN and stays. */
export function scanDecimal(cursor: Cursor): number {
  const { bytes, position: start } = cursor;
  const sign = bytes[start] === minus ? -1 : 1;
  let at = start + (sign < 0 || bytes[start] === plus ? 1 : 0);
  // The first 15 significant digits are exact in `head`; the others go to `tail`.
  let head = 0;
  let tail = 0;
  let tailDigits = 0;
  let digits = 0;
  let beforePoint = -1;
  for (const end = Math.min(bytes.length, start + longestNumber); at < end; at++) {
    const digit = bytes[at] - zero;
    if (digit >= 0 && digit <= 9) {
      digits++;
      if (head < 1e14) head = 10 * head + digit;
      else {
        tail = 10 * tail + digit;
        tailDigits++;
      }
    } else if (bytes[at] === point && beforePoint < 0) beforePoint = digits;
    else break;
  }
  if (digits === 0) return NaN;

  let exponent = beforePoint < 0 ? 0 : beforePoint - digits;
  const letter = bytes[at] | 32;
  if (letter === 100 || letter === 101) {
    const negative = bytes[++at] === minus;
    if (negative || bytes[at] === plus) at++;
    const first = at;
    let power = 0;
    for (; bytes[at] >= zero && bytes[at] <= zero + 9 && at < first + longestNumber; at++)
      power = 10 * power + bytes[at] - zero;
    if (at === first) return NaN;
    exponent += negative ? -power : power;
  }
  cursor.position = at;
  if (exponent === 0 && tailDigits === 0) return sign * head;
  if (exponent <= 0 && exponent >= -22) {
    if (tailDigits === 0) return (sign * head) / powersOfTen[-exponent];
    const value =
      tailDigits > 4
        ? NaN
        : longQuotient(head, powersOfTen[tailDigits], tail, powersOfTen[-exponent]);
    if (!Number.isNaN(value)) return sign * value;
  }
  let word = '';
  for (let i = start; i < at; i++)
    word += (bytes[i] | 32) === 100 ? 'e' : String.fromCharCode(bytes[i]);
  return Number(word);
}

/** (head · scale + tail) / divisor in twice the precision; NaN if that cannot decide the rounding. */
function longQuotient(head: number, scale: number, tail: number, divisor: number): number {
  const high = head * scale;
  const quotient = high / divisor;
  const back = quotient * divisor;
  const rest =
    (high - back - productError(quotient, divisor, back) + productError(head, scale, high) + tail) /
    divisor;
  const value = quotient + rest * (1 + 1e-9);
  return value === quotient + rest * (1 - 1e-9) ? value : NaN;
}

/** What rounding took from `product` = a · b (Dekker, 1971). */
function productError(a: number, b: number, product: number): number {
  const aHigh = 134217729 * a - (134217729 * a - a);
  const bHigh = 134217729 * b - (134217729 * b - b);
  return (
    aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh)
  );
}
