import { dirname, resolve } from 'node:path';
import type { AnalysisName } from '../analysis/types';
import type { ReadFile } from '../io/formats';
import { JobDocument } from '../job/document';
import { bytesOf } from '../job/given-files';
import type { Host } from '../job/host';
import type { Job, Result } from '../job/job';
import { runJob, type RunSettings } from '../job/runner';
import { OutputFolder, readInput } from './files';
import { nodeHost } from './host';

export interface RunOptions extends RunSettings {
  /** Where the job's paths start: by default the job file's folder, or the current one. */
  readonly directory?: string;
  /** Files given as contents, under the paths that the job uses. Others are read from disk. */
  readonly files?: Readonly<Record<string, Uint8Array | string>>;
  /** The folder for result.json, tables, fields and the report. Without it, nothing is written. */
  readonly out?: string;
}

/**
 * Runs a job, given as an object or as the path of a YAML or JSON file. Rejects with an
 * `InputError` for bad input, and with a `ConvergenceError` when the solver gives up.
 */
export async function run<Name extends AnalysisName = AnalysisName>(
  job: Job<Name> | string,
  options: RunOptions = {},
): Promise<Result<Name>> {
  return (await runOn(nodeHost, job, options)) as unknown as Result<Name>;
}

export async function runOn(
  host: Host,
  job: object | string,
  options: RunOptions,
): Promise<Result> {
  const isFile = typeof job === 'string';
  const document = isFile
    ? new JobDocument(await readInput(job, 'Check the path'), job)
    : undefined;
  const { files = {}, directory = isFile ? dirname(job) : '.' } = options;

  const read: ReadFile = async (path) => {
    if (!Object.hasOwn(files, path))
      return readInput(resolve(directory, path), 'Paths start from the folder of the job');
    return bytesOf(files[path]);
  };
  const output = options.out === undefined ? undefined : new OutputFolder(options.out);
  await output?.prepare();
  try {
    return await runJob(
      document ? document.job : job,
      host,
      { read, output, source: document?.source },
      options,
    );
  } catch (error) {
    throw document ? document.locate(error) : error;
  }
}
