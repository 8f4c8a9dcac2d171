/** The solver's side of a connection. Its jobs read only the files that come with them, and load no code. */

import type { Folder, Progress } from '../analysis/definition';
import { blaming } from '../base/errors';
import { keys, parse } from '../base/schema';
import { interpret } from '../catalogue/library';
import { type ReadFile, readingKeys } from '../io/formats';
import { Presenter } from '../report/presenter';
import { screenBudget } from '../report/series';
import { catalogue } from './catalogue';
import { createContext } from './context';
import { JobDocument } from './document';
import { bytesOf, readerOf } from './given-files';
import type { Host } from './host';
import { inspectFile } from './inspect';
import {
  type JobInput,
  packError,
  type ServiceCall,
  type ServiceEvent,
  type ServiceMessage,
  type ServiceMethods,
} from './messages';
import { previewJob } from './preview';
import { replayPoint } from './replay';
import { openBackend, parseJob, runJob, type Watcher } from './runner';

/** Errors in a job that is text get their line. */
async function withJob<Value>(
  { job, files }: JobInput,
  work: (job: unknown, read: ReadFile, document?: JobDocument) => Promise<Value>,
): Promise<Value> {
  const read = readerOf(files);
  const document = typeof job === 'string' ? new JobDocument(await read(job), job) : undefined;
  try {
    return await work(document ? document.job : job, read, document);
  } catch (error) {
    throw document ? document.locate(error) : error;
  }
}

function methodsOn(host: Host, emit: (event: ServiceEvent) => void): ServiceMethods {
  const folder: Folder = {
    write: (file, contents) => Promise.resolve(emit({ file, bytes: bytesOf(contents) })),
    read: () => Promise.resolve(undefined),
    remove: () => Promise.resolve(),
  };
  const watcher: Watcher = {
    growing: (growing) => emit({ growing }),
    finished: (presentation, traces) => emit({ presentation, traces }),
  };
  return {
    run: (input, { writes, shows, backend, threads }) =>
      withJob(input, (job, read, document) => {
        const files = {
          read,
          output: writes ? folder : undefined,
          source: document?.source,
          transient: true,
        };
        const onProgress = throttled((progress) => emit({ progress }));
        return runJob(
          job,
          host,
          files,
          { backend, threads, onProgress },
          shows ? watcher : undefined,
        );
      }),
    check: (input) =>
      withJob(input, async (job) => {
        for (const [name, spec] of Object.entries((await parseJob(job)).materials))
          await blaming(['materials', name], () => interpret(spec));
      }),
    preview: (input) => withJob(input, previewJob),
    replay: (input, history) =>
      withJob(input, async (job, read) => {
        const { materials } = await parseJob(job);
        const quiet = (): void => undefined;
        const backend = await openBackend(host, 'auto', 1, quiet);
        const presenter = new Presenter(materials, screenBudget);
        const surroundings = { host, backend, read, threads: 1, warn: quiet, progress: quiet };
        const context = createContext(materials, { ...surroundings, presenters: [presenter] });
        return replayPoint(history, context, presenter).finally(() => backend.close());
      }),
    inspect: async (file, files, options) =>
      inspectFile(file, readerOf(files), parse(keys(readingKeys), options)),
    catalogue: () => Promise.resolve(catalogue()),
  };
}

/** A law takes thousands of increments in a second, which would flood the page. */
function throttled(send: (progress: Progress) => void): (progress: Progress) => void {
  let [due, hundredth] = [0, -1];
  return (progress) => {
    const reached = Math.floor(100 * progress.fraction);
    if (Date.now() < due && reached === hundredth) return;
    [due, hundredth] = [Date.now() + 50, reached];
    send(progress);
  };
}

/** Returns the function to call with each message that arrives. */
export function serveOn(
  host: Host,
  send: (message: ServiceMessage) => void,
): (message: unknown) => void {
  const methods = methodsOn({ ...host, loadModule: undefined }, (event) => send({ event }));
  const answer = async (message: unknown): Promise<void> => {
    try {
      const { method, args } = message as ServiceCall;
      if (!Object.hasOwn(methods, method)) throw new Error(`There is no method ${String(method)}.`);
      send({ value: await (methods[method] as (...all: unknown[]) => unknown)(...args) });
    } catch (error) {
      send({ error: packError(error) });
    }
  };
  let queue = Promise.resolve();
  return (message) => void (queue = queue.then(() => answer(message)));
}
