/** As much of XML as VTK uses. Its files hold raw bytes, which a real XML parser refuses. */

import { requireWithin } from '../../base/limits';
import type { Scanner } from '../scanner';
import { decodeText } from '../text';

export interface Tag {
  readonly name: string;
  readonly parent: string | undefined;
  readonly attributes: ReadonlyMap<string, string>;
  /** Where what it holds starts. */
  readonly content: number;
}

const [opening, closing] = [60, 62];
const entities: Readonly<Record<string, string>> = {
  lt: '<',
  gt: '>',
  amp: '&',
  quot: '"',
  apos: "'",
};

/** The opening tags, up to the appended data. */
export function readTags(scanner: Scanner): Tag[] {
  const { bytes } = scanner;
  const tags: Tag[] = [];
  const open: string[] = [];
  for (let start; (start = bytes.indexOf(opening, scanner.position)) >= 0;) {
    const end = bytes.indexOf(closing, start);
    if (end < 0) break;
    scanner.position = start + 1;
    if (decodeText(bytes.subarray(start + 1, start + 4)) === '!--') {
      scanner.skipPast('-->');
      continue;
    }
    requireWithin('xmlTagBytes', end - start, scanner);
    const text = decodeText(bytes.subarray(start + 1, end));
    scanner.position = end + 1;
    if (text.startsWith('/')) open.pop();
    const name = /^\w+/.exec(text)?.[0];
    if (!name) continue;
    const attributes = new Map<string, string>();
    for (const [, key, , value] of text.matchAll(/\b(\w+)\s*=\s*(["'])(.*?)\2/gs))
      attributes.set(
        key,
        value.replace(/&(lt|gt|amp|quot|apos);/g, (_, entity: string) => entities[entity]),
      );
    tags.push({ name, parent: open.at(-1), attributes, content: end + 1 });
    requireWithin('xmlTags', tags.length, scanner);
    requireWithin('depth', open.length, scanner);
    if (name === 'AppendedData') return tags;
    if (!text.endsWith('/')) open.push(name);
  }
  scanner.position = bytes.length;
  if (open.length > 0) throw scanner.cutOff();
  return tags;
}

const alphabet = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const sextets = new Int8Array(256).map((_, code) => alphabet.indexOf(String.fromCharCode(code)));

/** Some writers encode a header and its data as one text, and others pad each; this takes both. */
export class Base64Stream {
  private bits: number = 0;
  private held: number = 0;

  constructor(private readonly scanner: Scanner) {}

  block(size: number): Uint8Array {
    const { scanner } = this;
    const { bytes } = scanner;
    const out = new Uint8Array(scanner.count(size));
    let { bits, held } = this;
    let at = scanner.position;
    for (let filled = 0; filled < size; at++) {
      const sextet = sextets[bytes[at]];
      if (sextet >= 0) {
        bits = (bits << 6) | sextet;
        held += 6;
        if (held >= 8) out[filled++] = bits >> (held -= 8);
      } else if (bytes[at] === '='.charCodeAt(0)) held = 0;
      else if (!(bytes[at] <= 32))
        throw at < bytes.length
          ? scanner.error('an array is shorter than it declares')
          : scanner.cutOff();
    }
    [this.bits, this.held, scanner.position] = [bits, held, at];
    return out;
  }
}
