/**
 * The state from which a stopped run goes on. The file is "TWOSCKPT", the SHA-256 of all that
 * follows it, the length of a JSON header (32 bits), the header, and the arrays that the header
 * lists, as doubles. Numbers are little-endian.
 */

import { InputError } from '../base/errors';
import type { ReadFile } from '../io/formats';
import type { Output } from './definition';

export const checkpointFile = 'checkpoint.bin';
const checkpointVersion = 1;
const magic = 'TWOSCKPT';
const [digestAt, lengthAt, headerAt] = [8, 40, 44];

export interface Snapshot<Values = unknown> {
  /** Small, and stored as JSON. */
  readonly values: Values;
  readonly arrays: Readonly<Record<string, Float64Array>>;
}

export interface Checkpoint<Values> {
  /** What was saved last, if the run is to resume and there is any. */
  load(): Promise<Snapshot<Values> | undefined>;
  /** Replaces it, whole or not at all. Without an output folder this does nothing. */
  save(snapshot: Snapshot<Values>): Promise<void>;
}

export interface CheckpointSetting {
  readonly output?: Output;
  readonly resume: boolean;
  readonly materials: unknown;
  /** The input files that have been read so far. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly read: ReadFile;
}

interface Header {
  version: number;
  /** Digests of the job, and of each file that it had read. */
  job: string;
  files: [string, string][];
  arrays: [string, number][];
  values: unknown;
}

/** The checkpoints of one run. */
export class Checkpoints {
  /** Whether the analysis was given a snapshot to go on from. */
  resumed: boolean = false;
  private readonly digests = new Map<string, string>();

  constructor(private readonly setting: CheckpointSetting) {}

  /** `analysis` holds the keys that must be unchanged for a snapshot to be of use. */
  of<Values>(analysis: object): Checkpoint<Values> {
    const text = JSON.stringify({ materials: this.setting.materials, analysis }, withSortedKeys);
    const job = (): Promise<string> => hexDigest(new TextEncoder().encode(text));
    return {
      load: async () => (await this.load(await job())) as Snapshot<Values> | undefined,
      save: async (snapshot) => this.save(await job(), snapshot),
    };
  }

  private async load(job: string): Promise<Snapshot | undefined> {
    const { output, resume } = this.setting;
    const bytes = resume ? await output?.read(checkpointFile) : undefined;
    if (!bytes) return undefined;
    const { header, arrays } = await decode(bytes);
    const remedy = 'Restore it, or run without --resume to start again';
    if (header.job !== job) throw refusal('the job has changed since this was saved', remedy);
    for (const [path, digest] of header.files)
      if ((await this.digestOf(path)) !== digest)
        throw refusal(`${path} has changed since this was saved`, remedy);
    this.resumed = true;
    return { values: header.values, arrays };
  }

  private async save(job: string, { values, arrays }: Snapshot): Promise<void> {
    const { output } = this.setting;
    if (!output) return;
    const files: Header['files'] = [];
    for (const path of this.setting.files.keys()) files.push([path, await this.digestOf(path)]);
    const lengths = Object.entries(arrays).map(([name, a]): [string, number] => [name, a.length]);
    const header = { version: checkpointVersion, job, files, arrays: lengths, values };
    await output.write(checkpointFile, await encode(header, Object.values(arrays)));
  }

  private async digestOf(path: string): Promise<string> {
    const digest = this.digests.get(path) ?? (await hexDigest(await this.setting.read(path)));
    this.digests.set(path, digest);
    return digest;
  }
}

function refusal(problem: string, remedy: string): InputError {
  return new InputError(problem, { file: checkpointFile, remedy });
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

async function sha256(bytes: Uint8Array): Promise<Uint8Array> {
  return new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>));
}

async function hexDigest(bytes: Uint8Array): Promise<string> {
  return Array.from(await sha256(bytes), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

async function encode(header: Header, arrays: readonly Float64Array[]): Promise<Uint8Array> {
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

async function decode(bytes: Uint8Array): Promise<{ header: Header } & Pick<Snapshot, 'arrays'>> {
  const text = (from: number, to: number): string =>
    new TextDecoder().decode(bytes.subarray(from, to));
  const digest = await sha256(bytes.subarray(lengthAt));
  if (text(0, digestAt) !== magic || digest.some((byte, i) => byte !== bytes[digestAt + i]))
    throw refusal('the file is damaged or cut off', 'Copy it again, or run without --resume');

  let at = headerAt + new DataView(bytes.buffer, bytes.byteOffset).getUint32(lengthAt, true);
  const header = JSON.parse(text(headerAt, at)) as Header;
  if (header.version > checkpointVersion)
    throw refusal(`its format, version ${header.version}, is too new`, 'Update twoscale');
  const arrays = header.arrays.map(([name, length]): [string, Float64Array] => {
    const array = new Float64Array(length);
    new Uint8Array(array.buffer).set(bytes.subarray(at, (at += array.byteLength)));
    return [name, array];
  });
  return { header, arrays: Object.fromEntries(arrays) };
}
