import type { AnalysisName } from '../analysis/types';
import { InputError } from '../base/errors';
import type { ReadingOptions } from '../io/formats';
import { ServiceClient } from '../job/client';
import type { Inspection } from '../job/inspect';
import type { Job, Result } from '../job/job';
import type { Files } from '../job/messages';
import type { RunSettings } from '../job/runner';
import { connectToWorker } from './connect';

type Contents = Uint8Array | ArrayBuffer | Blob | string;

export interface RunOptions extends Omit<RunSettings, 'resume'> {
  /** All the files that the job names, under its paths or their bare names. */
  readonly files?: Readonly<Record<string, Contents>>;
  /** Gets each file that the command line would write, `report.html` among them. */
  readonly onFile?: (name: string, bytes: Uint8Array) => void;
}

const client = new ServiceClient(connectToWorker);

async function plainFiles(files: RunOptions['files'] = {}): Promise<Files> {
  const plain = async ([name, given]: [string, Contents]): Promise<
    [string, Uint8Array | string]
  > => {
    if (typeof given === 'string' || given instanceof Uint8Array) return [name, given];
    if (given instanceof Blob) return [name, new Uint8Array(await given.arrayBuffer())];
    if (given instanceof ArrayBuffer) return [name, new Uint8Array(given)];
    throw new InputError('this must be text, a Uint8Array, an ArrayBuffer or a Blob', {
      path: ['options', 'files', name],
      remedy: 'Wait for the download, and give its bytes',
    });
  };
  return Object.fromEntries(await Promise.all(Object.entries(files).map(plain)));
}

/**
 * Runs a job in Web Workers: an object, or the name of a YAML or JSON file among `files`. Rejects
 * with an `InputError` for bad input, and with a `ConvergenceError` when the solver gives up.
 */
export async function run<Name extends AnalysisName = AnalysisName>(
  job: Job<Name> | string,
  options: RunOptions = {},
): Promise<Result<Name>> {
  const { backend, threads, signal, onProgress, onFile } = options;
  const onDisk = ['out', 'directory', 'resume'].find((key) => Reflect.get(options, key));
  if (onDisk)
    throw new InputError('a page has no folders', {
      path: ['options', onDisk],
      remedy: 'Give the files as "files", and take the results from "onFile"',
    });
  const input = { job, files: await plainFiles(options.files) };
  const request = { backend, threads, writes: !!onFile, shows: false };
  const result = await client.call('run', [input, request], {
    signal,
    onEvent(event): void {
      if ('progress' in event) onProgress?.(event.progress);
      else if ('file' in event) onFile?.(event.file, event.bytes);
    },
  });
  return result as unknown as Result<Name>;
}

/** The elements, groups, box and faces of a mesh or image among `files`. The other options are a cell's. */
export async function inspect(
  file: string,
  { files, ...options }: ReadingOptions & Pick<RunOptions, 'files'>,
): Promise<Inspection> {
  return client.call('inspect', [file, await plainFiles(files), options]);
}
