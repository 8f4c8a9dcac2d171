/**
 * The state from which a stopped run goes on. A large state lies in parts of plain doubles in one
 * of two folders, which take turns, so that the last checkpoint stays whole while the next is written.
 */

import type { ReadFile } from '../io/formats';
import {
  checkpointFile,
  checkpointVersion,
  decode,
  encode,
  type Header,
  hexDigest,
  refusal,
} from './checkpoint-file';
import type { Output } from './definition';

const partFolders = ['checkpoint-a', 'checkpoint-b'];

export interface Snapshot<Values = unknown> {
  /** Small, and stored as JSON. */
  readonly values: Values;
  readonly arrays: Readonly<Record<string, Float64Array>>;
}

/** Arrays that are fetched and written one at a time. */
type Parts = readonly (() => Promise<Float64Array>)[];
type Loaded<Values> = Snapshot<Values> & {
  part(index: number, length: number): Promise<Float64Array>;
};

export interface Checkpoint<Values> {
  /** What was saved last, if the run is to resume and there is any. It must be like that of a new run. */
  load(model: Snapshot<Values>): Promise<Loaded<Values> | undefined>;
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
  /** Of the run: they are saved, and come back when it resumes. */
  readonly warnings?: Set<string>;
}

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
      load: async (model) => (await this.load(await job(), model)) as Loaded<Values> | undefined,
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

  private async load(job: string, model: Snapshot): Promise<Loaded<unknown> | undefined> {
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
    const misfit = refusal('its state is not that of this model', 'Run without --resume');
    const fits = ([name, { length }]: [string, Float64Array]): boolean =>
      arrays[name]?.length === length;
    if (!isLike(header.values, model.values) || !Object.entries(model.arrays).every(fits))
      throw misfit;
    this.resumed = true;
    for (const warning of header.warnings) this.setting.warnings?.add(warning);
    const part = async (index: number, length: number): Promise<Float64Array> => {
      if (index >= header.parts.length) throw misfit;
      const [file, digest] = header.parts[index];
      const data = await output?.read(file);
      if (!data || (await hexDigest(data)) !== digest)
        throw refusal(`${file} is missing or damaged`, 'Copy it again, or run without --resume');
      if (data.length !== 8 * length) throw misfit;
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
      warnings: [...(this.setting.warnings ?? [])],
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

/** Whether a stored value has the types of a new one. The first entry of a list stands for all. */
function isLike(value: unknown, model: unknown): boolean {
  // JSON has null for what is not finite.
  if (model === undefined || (typeof model === 'number' && value === null)) return true;
  if (Array.isArray(model))
    return Array.isArray(value) && value.every((entry) => isLike(entry, model[0]));
  if (typeof model !== 'object' || model === null) return typeof value === typeof model;
  if (typeof value !== 'object' || value === null) return false;
  return Object.entries(model).every(([key, own]) => isLike(Reflect.get(value, key), own));
}

function withSortedKeys(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}
