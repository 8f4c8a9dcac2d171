/** Text as people save it: with a byte-order mark, in UTF-16, or in a Windows code page. */

import { requireWithin } from '../base/limits';

function utf16Order(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return 'utf-16le';
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return 'utf-16be';
  return undefined;
}

export function decodeText(bytes: Uint8Array, file?: string): string {
  requireWithin('textBytes', bytes.length, { file });
  const utf16 = utf16Order(bytes);
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Only names and comments can be affected; a name that is misread fails to match, loudly.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** The same file with ASCII as single bytes and no byte-order mark. Binary data is left alone. */
export function withPlainAscii(bytes: Uint8Array): Uint8Array {
  if (utf16Order(bytes)) return new TextEncoder().encode(decodeText(bytes));
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}
