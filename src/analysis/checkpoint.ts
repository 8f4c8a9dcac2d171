/**
 * The state from which a stopped run goes on. The file is "TWOSCKPT", the SHA-256 of all that
 * follows it, the length of a JSON header (32 bits), the header, and the arrays that the header
 * lists, as doubles. Numbers are little-endian. A large state lies in parts of plain doubles in one
 * of two folders, which take turns, so that the last checkpoint stays whole while the next is written.
 */

import * as z from 'zod';
import { InputError } from '../base/errors';
import { viewOf } from '../io/binary';
import type { ReadFile } from '../io/formats';
import type { Output } from './definition';

export const checkpointFile = 'checkpoint.bin';
const partFolders = ['checkpoint-a', 'checkpoint-b'];
const checkpointVersion = 1;
const magic = 'TWOSCKPT';
const [digestAt, lengthAt, headerAt] = [8, 40, 44];

export interface Snapshot<Values = unknown> {
  /** Small, and stored as JSON. */
  readonly values: Values;
  readonly arrays: Readonly<Record<string, Float64Array>>;
}

/** Arrays that are fetched and written one at a time. */
type Parts = readonly (() => Promise<Float64Array>)[];
type Loaded<Values> = Snapshot<Values> & { part(index: number): Promise<Float64Array> };

export interface Checkpoint<Values> {
  /** What was saved last, if the run is to resume and there is any. */
  load(): Promise<Loaded<Values> | undefined>;
  /** Replaces it, whole or not at all. Without an output folder this does nothing. */
  save(snapshot: Snapshot<Values> & { readonly parts?: Parts }): Promise<void>;
  /** It goes only once the results are written, so a full disk loses nothing. */
  discard(): Promise<void>;
}

export interface CheckpointSetting {
  readonly output?: Output;
  readonly resume: boolean;
  readonly materials: unknown;
  /** The input files that have been read so far. */
  readonly files: ReadonlyMap<string, Uint8Array>;
  readonly read: ReadFile;
}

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
});

type Header = z.output<typeof headerSchema>;

/** The checkpoints of one run. */
export class Checkpoints {
  /** Whether the analysis was given a snapshot to go on from. */
  resumed: boolean = false;
  private isDone: boolean = false;
  private readonly digests = new Map<string, string>();

  constructor(private readonly setting: CheckpointSetting) {}

  /** `analysis` holds the keys that must be unchanged for a snapshot to be of use. */
  of<Values>(analysis: object): Checkpoint<Values> {
    const text = JSON.stringify({ materials: this.setting.materials, analysis }, withSortedKeys);
    const job = (): Promise<string> => hexDigest(new TextEncoder().encode(text));
    return {
      load: async () => (await this.load(await job())) as Loaded<Values> | undefined,
      save: async (snapshot) => this.save(await job(), snapshot),
      discard: () => {
        this.isDone = true;
        return Promise.resolve();
      },
    };
  }

  /** Removes a checkpoint that its analysis has discarded. */
  async clearIfDone(): Promise<void> {
    if (!this.isDone) return;
    this.isDone = false;
    for (const name of [checkpointFile, ...partFolders]) await this.setting.output?.remove(name);
  }

  private async load(job: string): Promise<Loaded<unknown> | undefined> {
    const { output, resume } = this.setting;
    await this.clearIfDone();
    const bytes = resume ? await output?.read(checkpointFile) : undefined;
    if (!bytes) return undefined;
    const { header, arrays } = await decode(bytes);
    const remedy = 'Restore it, or run without --resume to start again';
    if (header.job !== job) throw refusal('the job has changed since this was saved', remedy);
    for (const [path, digest] of header.files)
      if ((await this.digestOf(path)) !== digest)
        throw refusal(`${path} has changed since this was saved`, remedy);
    this.resumed = true;
    const part = async (index: number): Promise<Float64Array> => {
      const [file, digest] = header.parts[index];
      const data = await output?.read(file);
      if (!data || (await hexDigest(data)) !== digest)
        throw refusal(`${file} is missing or damaged`, 'Copy it again, or run without --resume');
      return new Float64Array(new Uint8Array(data).buffer);
    };
    return { values: header.values, arrays, part };
  }

  private async save(
    job: string,
    { values, arrays, parts = [] }: Snapshot & { parts?: Parts },
  ): Promise<void> {
    const { output } = this.setting;
    if (!output) return;
    await this.clearIfDone();
    const files: Header['files'] = [];
    for (const path of this.setting.files.keys()) files.push([path, await this.digestOf(path)]);
    const lengths = Object.entries(arrays).map(([name, a]): [string, number] => [name, a.length]);
    const old = parts.length > 0 ? await folderInUse(output) : undefined;
    const folder = partFolders[old === partFolders[0] ? 1 : 0];
    const written: Header['parts'] = [];
    for (const [index, fetch] of parts.entries()) {
      const { buffer, byteOffset, byteLength } = await fetch();
      const [file, data] = [
        `${folder}/${index}.bin`,
        new Uint8Array(buffer, byteOffset, byteLength),
      ];
      const [digest] = await Promise.all([hexDigest(data), output.write(file, data)]);
      written.push([file, digest]);
    }
    const header = {
      version: checkpointVersion,
      job,
      files,
      arrays: lengths,
      parts: written,
      values,
    };
    await output.write(checkpointFile, await encode(header, Object.values(arrays)));
    if (old) await output.remove(old);
  }

  private async digestOf(path: string): Promise<string> {
    const digest = this.digests.get(path) ?? (await hexDigest(await this.setting.read(path)));
    this.digests.set(path, digest);
    return digest;
  }
}

async function folderInUse(output: Output): Promise<string | undefined> {
  const bytes = await output.read(checkpointFile);
  const last = bytes && (await decode(bytes).catch(() => undefined));
  return partFolders.find((folder) => last?.header.parts[0]?.[0].startsWith(folder));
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

export async function hexDigest(bytes: Uint8Array): Promise<string> {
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
