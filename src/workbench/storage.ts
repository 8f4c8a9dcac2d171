/** Work that survives a reload, in the browser's IndexedDB. */

import { createStore, getMany, setMany, type UseStore } from 'idb-keyval';
import type { Outcome, Project } from './project';

/** Of the stored format. It is part of each key, so that no release overwrites another's work. */
const version = 1;
const keyOf = (name: 'job' | 'files' | 'outcome'): string => `${version}/${name}`;

/** Larger results are quicker to compute than to store, and are kept for the session only. */
const mostBytesKept = 150e6;

let store: UseStore | undefined;
const opened = (): UseStore => (store ??= createStore('twoscale', 'workbench'));
let storedFiles: Project['files'] | undefined;

/** A browser may refuse storage, as some do in private windows. That shows when saving. */
async function load<Values extends unknown[]>(...keys: string[]): Promise<Partial<Values>> {
  try {
    return (await getMany<unknown>(keys, opened())) as Values;
  } catch {
    return [] as unknown as Partial<Values>;
  }
}

export async function loadProject(): Promise<Project | undefined> {
  const [job, files = {}] = await load<[Omit<Project, 'files'>, Project['files']]>(
    keyOf('job'),
    keyOf('files'),
  );
  storedFiles = files;
  return job && { ...job, files };
}

export async function loadOutcome(): Promise<Outcome | undefined> {
  return (await load<[Outcome]>(keyOf('outcome')))[0];
}

/** The files are written only when they have changed, and not at each keystroke. */
export async function saveProject({ files, ...job }: Project): Promise<void> {
  const entries: [string, unknown][] = [[keyOf('job'), job]];
  if (files !== storedFiles) entries.push([keyOf('files'), files]);
  await setMany(entries, opened());
  storedFiles = files;
}

export async function saveOutcome(outcome: Outcome | undefined): Promise<void> {
  const bytes = Object.values(outcome?.written ?? {}).reduce((sum, { length }) => sum + length, 0);
  await setMany([[keyOf('outcome'), bytes > mostBytesKept ? undefined : outcome]], opened());
}
