/** Runs a job on any host. */

import * as z from 'zod';
import { Checkpoints } from '../analysis/checkpoint';
import type {
  AnalysisContext,
  AnalysisType,
  Folder,
  Output,
  Progress,
} from '../analysis/definition';
import { analysisTypes } from '../analysis/types';
import { blaming, ConvergenceError, InputError, messageOf } from '../base/errors';
import { keys, kindOf, parse } from '../base/schema';
import { MaterialLibrary, type MaterialSpecs } from '../catalogue/library';
import type { Backend, BackendChoice } from '../core/backend';
import { Core } from '../core/core';
import { writeCsv } from '../io/csv';
import type { ReadFile } from '../io/formats';
import { writeVtu } from '../io/vtk/write';
import { Pool } from '../parallel/pool';
import type { Host } from './host';
import { type Result, resultVersion } from './job';

export interface RunSettings {
  /** `auto`, the default, takes the native addon where it loads and WASM otherwise. */
  readonly backend?: BackendChoice;
  /** All cores by default. Results do not depend on it. */
  readonly threads?: number;
  /** Goes on from the checkpoint in the output folder. */
  readonly resume?: boolean;
  readonly onProgress?: (progress: Progress) => void;
  /** Aborting rejects the run with the signal's reason. */
  readonly signal?: AbortSignal;
}

export interface RunFiles {
  readonly read: ReadFile;
  readonly output?: Folder;
}

const jobSchema = keys({
  materials: z.record(z.string(), z.unknown()),
  analysis: z.looseObject({}),
});

const settingsSchema = z.object({
  backend: z.enum(['auto', 'native', 'wasm']).default('auto'),
  threads: z.int().min(1).max(1024).optional(),
  resume: z.boolean().optional(),
});

export async function runJob(
  job: unknown,
  host: Host,
  files: RunFiles,
  settings: RunSettings,
): Promise<Result> {
  settings.signal?.throwIfAborted();
  const { materials, analysis } = parse(jobSchema, job);
  const kind = await blaming(['analysis'], () => kindOf(analysisTypes, analysis));
  const spec = await blaming(['analysis'], () => parse(kind.schema, analysis));
  const { backend: choice, threads = host.cores } = await blaming(['options'], () =>
    parse(settingsSchema, settings),
  );
  if (settings.resume && !files.output)
    throw new InputError('a run can resume only from an output folder', {
      path: ['options', 'resume'],
      remedy: 'Give the folder of the stopped run as "out"',
    });

  const warnings = new Set<string>();
  const warn = (message: string): void => void warnings.add(message);
  const backend = await openBackend(host, choice, threads, warn);
  const context = createContext(materials, backend, host, files, { ...settings, threads }, warn);
  const abort = (): void => context.pool.close(settings.signal?.reason as Error);
  settings.signal?.addEventListener('abort', abort);
  try {
    await context.materials.check();
    const findings = await blaming(['analysis'], () => kind.run(spec, context));
    if (settings.resume && !context.checkpoints.resumed)
      warn('There was no checkpoint to resume from, so the run started at the beginning.');
    const header = { version: resultVersion, analysis: kind.type, backend: backend.name };
    const result = withoutUndefined({ ...header, warnings: [...warnings], ...findings }) as Result;
    if (files.output) await writeResult(result, kind, files.output);
    if (findings.stopped !== undefined) throw new ConvergenceError(findings.stopped, result);
    return result;
  } finally {
    settings.signal?.removeEventListener('abort', abort);
    context.pool.close();
    backend.close();
  }
}

async function openBackend(
  host: Host,
  choice: BackendChoice,
  threads: number,
  warn: (message: string) => void,
): Promise<Backend> {
  const name = choice === 'auto' ? 'native' : choice;
  try {
    return await host.openBackend(name, threads);
  } catch (error) {
    const problem = `${name} back end is not available (${messageOf(error)})`;
    if (choice !== 'auto')
      throw new InputError(`the ${problem}`, { remedy: 'Build it with "npm run build"' });
    warn(`The ${problem}, so the slower WASM back end was used.`);
    return openBackend(host, 'wasm', threads, warn);
  }
}

function createContext(
  materials: MaterialSpecs,
  backend: Backend,
  { startWorker, loadModule, ranks }: Host,
  files: RunFiles,
  { threads, signal, onProgress, resume = false }: RunSettings & { threads: number },
  warn: (message: string) => void,
): AnalysisContext {
  // Workers build their materials from the very bytes that this thread read.
  const seen = new Map<string, Uint8Array>();
  const read: ReadFile = async (path) => {
    const bytes = seen.get(path) ?? (await files.read(path));
    seen.set(path, bytes);
    return bytes;
  };
  let lastBreath = Date.now();
  const breathe = async (): Promise<void> => {
    if (Date.now() - lastBreath > 100) {
      await new Promise((resolve) => setTimeout(resolve));
      lastBreath = Date.now();
    }
    signal?.throwIfAborted();
  };
  const resources = { core: new Core(backend), read, warn, loadModule };
  const output = files.output && outputTo(files.output);
  const setup = { backend: backend.name, materials, files: seen };
  return {
    ...resources,
    materials: new MaterialLibrary(materials, resources),
    pool: new Pool({
      threads: ranks ?? threads,
      processes: ranks ?? 1,
      startWorker,
      setup,
      breathe,
    }),
    output,
    checkpoints: new Checkpoints({ output, resume, materials, files: seen, read }),
    breathe,
    progress(progress: Progress): void {
      onProgress?.(progress);
      signal?.throwIfAborted();
    },
  };
}

function outputTo(folder: Folder): Output {
  return {
    write: (name, contents) => folder.write(name, contents),
    read: (name) => folder.read(name),
    remove: (name) => folder.remove(name),
    writeFields: (name, fields) => folder.write(name, writeVtu(fields)),
  };
}

function withoutUndefined(object: object): object {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
}

/** JSON with each row of numbers on one line. */
export function formatResult(result: Result): string {
  const text = JSON.stringify(result, undefined, 2);
  return `${text.replace(/\[\n[-+\de.,\s]+\]/g, (row) => row.replace(/\s+/g, '').replaceAll(',', ', '))}\n`;
}

async function writeResult(result: Result, kind: AnalysisType, output: Folder): Promise<void> {
  await output.write('result.json', formatResult(result));
  for (const [name, table] of Object.entries(kind.tables(result)))
    await output.write(name, writeCsv(table));
}
