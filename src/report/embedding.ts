/** A presentation inside a page: JSON, with each typed array as base64 in an element of its own. */

import type { Presentation } from './model';

const arrayTypes = { Float32Array, Float64Array, Int32Array, Uint16Array };

interface ArrayReference {
  readonly $array: keyof typeof arrayTypes;
  readonly $index: number;
}

export type ToBase64 = (bytes: Uint8Array) => string;

export function embedded(presentation: Presentation, toBase64: ToBase64): string {
  const arrays: ArrayBufferView[] = [];
  const reference = (_: string, value: unknown): unknown => {
    if (!ArrayBuffer.isView(value)) return value;
    if (!arrays.includes(value)) arrays.push(value);
    return { $array: (value as Int32Array)[Symbol.toStringTag], $index: arrays.indexOf(value) };
  };
  // A replacer is slow on long tables, which hold no arrays.
  const { microstructures, scenes, ...plain } = presentation;
  const parts = [JSON.stringify(plain), JSON.stringify({ microstructures, scenes }, reference)];
  return [
    ...parts.map(
      (json) => `<script type="application/json">${json.replaceAll('<', '\\u003c')}</script>`,
    ),
    ...arrays.map(({ buffer, byteOffset, byteLength }) => {
      const text = toBase64(new Uint8Array(buffer, byteOffset, byteLength));
      return `<script type="text/plain">${text}</script>`;
    }),
  ].join('\n');
}

export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

export function readEmbedded(page: Document): Presentation {
  const textsOf = (type: string): string[] =>
    Array.from(page.querySelectorAll(`script[type="${type}"]`), (script) => script.textContent);
  const [[plain, scenes], arrays] = [textsOf('application/json'), textsOf('text/plain')];
  const revive = (_: string, value: Partial<ArrayReference> | null): unknown =>
    value?.$array
      ? new arrayTypes[value.$array](fromBase64(arrays[value.$index ?? 0]).buffer)
      : value;
  return { ...JSON.parse(plain), ...JSON.parse(scenes, revive) } as Presentation;
}
