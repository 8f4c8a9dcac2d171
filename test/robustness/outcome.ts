/** What any input may lead to: finite results, a refusal, or a solver that says it gave up. */

import type { Folder } from '../../src/analysis/definition';
import { ConvergenceError, InputError } from '../../src/base/errors';
import { runJob, type RunSettings } from '../../src/job/runner';
import { nodeHost } from '../../src/node/host';

export type Files = Record<string, string | Uint8Array>;

export class MemoryFolder implements Folder {
  readonly files = new Map<string, Uint8Array>();

  async write(name: string, contents: string | Uint8Array) {
    this.files.set(name, Buffer.from(contents));
  }

  async read(name: string) {
    return this.files.get(name);
  }

  async remove(name: string) {
    for (const key of this.files.keys()) if (key.startsWith(name)) this.files.delete(key);
  }
}

export function runInMemory(job: unknown, files: Files, output?: Folder, more: RunSettings = {}) {
  const read = async (path: string) => {
    if (Object.hasOwn(files, path)) return Buffer.from(files[path]);
    throw new InputError(`${path} cannot be read`);
  };
  return runJob(job, nodeHost, { read, output }, { threads: 1, ...more }) as Promise<any>;
}

export function requireFinite(value: unknown, path = 'result') {
  if (
    typeof value === 'number'
      ? !Number.isFinite(value)
      : /\bNaN\b/.test(typeof value === 'string' ? value : '')
  )
    throw new Error(`${path} is ${value}`);
  if (typeof value === 'object' && value !== null)
    for (const [key, inner] of Object.entries(value)) requireFinite(inner, `${path}.${key}`);
}

export const cutShort = new Error('The test has seen enough.');

/** Throws for any other outcome. */
export async function outcomeOf(work: () => unknown) {
  try {
    requireFinite(await work());
    return 'result';
  } catch (error) {
    if (error === cutShort) return 'result';
    if (error instanceof InputError && !/\[object |\bundefined\b/.test(error.message))
      return 'refusal';
    if (!(error instanceof ConvergenceError)) throw error;
    requireFinite(error.result);
    return 'gave up';
  }
}
