/**
 * A checkpoint's file is "TWOSCKPT", the SHA-256 of all that follows it, the length of a JSON header
 * (32 bits), the header, and the arrays that the header lists, as doubles. Numbers are little-endian.
 */

import * as z from 'zod';
import { InputError } from '../base/errors';
import { viewOf } from '../io/binary';

export const checkpointFile = 'checkpoint.bin';
export const checkpointVersion = 1;
const magic = 'TWOSCKPT';
const [digestAt, lengthAt, headerAt] = [8, 40, 44];

const digests = z.array(z.tuple([z.string(), z.string()]));

const headerSchema = z.object({
  version: z.int(),
  /** Digests of the job, and of each file that it had read. */
  job: z.string(),
  files: digests,
  arrays: z.array(z.tuple([z.string(), z.int().min(0)])),
  /** The file and digest of each. */
  parts: digests,
  values: z.unknown(),
  /** Those so far, which a run that goes on from here would not find again. */
  warnings: z.array(z.string()).default([]),
});

export type Header = z.output<typeof headerSchema>;

export function refusal(problem: string, remedy: string): InputError {
  return new InputError(problem, { file: checkpointFile, remedy });
}

async function sha256(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>));
}

export async function hexDigest(bytes: Uint8Array): Promise<string> {
  return Array.from(await sha256(bytes), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

export async function encode(header: Header, arrays: readonly Float64Array[]): Promise<Uint8Array> {
  const encoder = new TextEncoder();
  const text = encoder.encode(JSON.stringify(header));
  let at = headerAt + text.length;
  const bytes = new Uint8Array(arrays.reduce((size, array) => size + array.byteLength, at));
  bytes.set(encoder.encode(magic));
  new DataView(bytes.buffer).setUint32(lengthAt, text.length, true);
  bytes.set(text, headerAt);
  for (const { buffer, byteOffset, byteLength } of arrays) {
    bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
    at += byteLength;
  }
  bytes.set(await sha256(bytes.subarray(lengthAt)), digestAt);
  return bytes;
}

export async function decode(
  bytes: Uint8Array,
): Promise<{ header: Header; arrays: Record<string, Float64Array> }> {
  const text = (from: number, to: number): string =>
    new TextDecoder().decode(bytes.subarray(from, to));
  const damaged = refusal(
    'the file is damaged or cut off',
    'Copy it again, or run without --resume',
  );
  const digest = await sha256(bytes.subarray(lengthAt));
  const isWhole = digest.every((byte, i) => byte === bytes[digestAt + i]);
  if (text(0, digestAt) !== magic || !isWhole || bytes.length < headerAt) throw damaged;

  let at = headerAt + viewOf(bytes).getUint32(lengthAt, true);
  const given = parsedJson(text(headerAt, at));
  const version = headerSchema.pick({ version: true }).safeParse(given).data?.version ?? 0;
  if (version > checkpointVersion)
    throw refusal(`its format, version ${version}, is too new`, 'Update twoscale');
  const header = headerSchema.safeParse(given).data;
  if (header?.arrays.reduce((end, [, length]) => end + 8 * length, at) !== bytes.length)
    throw damaged;
  const arrays = header.arrays.map(([name, length]): [string, Float64Array] => {
    const array = new Float64Array(length);
    new Uint8Array(array.buffer).set(bytes.subarray(at, (at += array.byteLength)));
    return [name, array];
  });
  return { header, arrays: Object.fromEntries(arrays) };
}

function parsedJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
