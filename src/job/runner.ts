/** Runs a job on any host. */

import * as z from 'zod';
import type { AnalysisContext, AnalysisType, Folder, Progress } from '../analysis/definition';
import { analysisTypes } from '../analysis/types';
import { blaming, ConvergenceError, InputError, messageOf } from '../base/errors';
import { requireBounded } from '../base/limits';
import { keys, kindOf, parse } from '../base/schema';
import type { MaterialSpecs } from '../catalogue/library';
import type { Backend, BackendChoice } from '../core/backend';
import { type Table, writeCsv } from '../io/csv';
import type { ReadFile } from '../io/formats';
import type { Trace } from '../parallel/traced-points';
import { reportPage } from '../report/html';
import type { Presentation } from '../report/model';
import { boundedTables, type JobSource, Presenter } from '../report/presenter';
import { reportBudget, screenBudget } from '../report/series';
import { createContext } from './context';
import { sourceOfObject } from './document';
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
  /** Nothing can be read back from the output, so no checkpoints go there. */
  readonly transient?: boolean;
  /** The job's own file, for the report. */
  readonly source?: JobSource;
}

/** A front end that shows the run as it goes. */
export interface Watcher {
  /** The tables as far as they have grown, a few times a second. */
  growing(tables: Record<string, Table>): void;
  finished(presentation: Presentation, traces: Trace[]): void;
}

const jobSchema = keys({
  $schema: z.string().optional(),
  materials: z.record(z.string(), z.unknown()),
  analysis: z.looseObject({}),
});

const settingsSchema = z.object({
  backend: z.enum(['auto', 'native', 'wasm']).default('auto'),
  threads: z.int().min(1).max(1024).optional(),
  resume: z.boolean().optional(),
});

/** A job's materials, not yet checked, and its checked analysis. */
export async function parseJob(
  job: unknown,
): Promise<{ materials: MaterialSpecs; kind: AnalysisType; spec: unknown }> {
  requireBounded(job);
  const { materials, analysis } = parse(jobSchema, job);
  const kind = await blaming(['analysis'], () => kindOf(analysisTypes, analysis));
  return { materials, kind, spec: await blaming(['analysis'], () => parse(kind.schema, analysis)) };
}

export async function runJob(
  job: unknown,
  host: Host,
  files: RunFiles,
  settings: RunSettings,
  watcher?: Watcher,
): Promise<Result> {
  settings.signal?.throwIfAborted();
  const { materials, kind, spec } = await parseJob(job);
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
  const forReport = files.output && new Presenter(materials, reportBudget);
  const forScreen = watcher && new Presenter(materials, screenBudget);
  const traces: Trace[] = [];
  const context = createContext(materials, {
    ...settings,
    host,
    backend,
    threads,
    warn,
    warnings,
    read: files.read,
    folder: files.output,
    transient: files.transient,
    presenters: [forReport, forScreen].filter((presenter) => presenter !== undefined),
    traces: watcher && kind.type === 'structure' ? traces : undefined,
    progress: progressTo(settings, kind, watcher),
  });
  const abort = (): void => context.pool.close(settings.signal?.reason as Error);
  settings.signal?.addEventListener('abort', abort);
  try {
    await context.materials.check();
    const findings = await blaming(['analysis'], () => kind.run(spec, context));
    if (settings.resume && !context.checkpoints.resumed)
      warn('There was no checkpoint to resume from, so the run started at the beginning.');
    const header = { version: resultVersion, analysis: kind.type, backend: backend.name };
    const result = withoutUndefined({ ...header, warnings: [...warnings], ...findings }) as Result;
    const shownBy = (presenter: Presenter): Presentation =>
      presenter.present(kind, result, files.source ?? sourceOfObject(job));
    if (files.output && forReport) {
      await writeResult(result, kind, files.output);
      await context.checkpoints.clearIfDone();
      await files.output.write('report.html', await reportPage(shownBy(forReport), host.report));
    }
    if (forScreen) watcher.finished(shownBy(forScreen), traces);
    if (findings.stopped !== undefined) throw new ConvergenceError(findings.stopped, result);
    return result;
  } finally {
    settings.signal?.removeEventListener('abort', abort);
    context.pool.close();
    backend.close();
  }
}

export async function openBackend(
  host: Host,
  choice: BackendChoice,
  threads: number,
  warn: (message: string) => void,
): Promise<Backend> {
  const { only } = host;
  if (only && (choice === 'auto' || choice === only)) return host.openBackend(only, threads);
  if (only) throw new InputError(`there is no ${choice} back end here`, { remedy: `Use ${only}` });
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

function progressTo(
  { onProgress }: RunSettings,
  kind: AnalysisType,
  watcher: Watcher | undefined,
): AnalysisContext['progress'] {
  let due = 0;
  return (progress, soFar) => {
    onProgress?.(progress);
    if (!watcher || !soFar || Date.now() < due) return;
    const start = Date.now();
    watcher.growing(boundedTables(kind.tables(soFar())).tables);
    // Long tables are sent less often, so that they take no more than a tenth of the time.
    due = Date.now() + Math.max(100, 10 * (Date.now() - start));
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
