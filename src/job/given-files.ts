import { InputError } from '../base/errors';
import { listOf } from '../base/wording';
import type { ReadFile } from '../io/formats';
import type { Files } from './messages';

export function bytesOf(contents: Uint8Array | string): Uint8Array {
  return typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
}

/** Reads from `files` and from nowhere else. A dropped file has no folder, so its bare name will do. */
export function readerOf(files: Files): ReadFile {
  const pathOfName = new Map<string, string>();
  const find = (path: string): string => {
    const name = Object.hasOwn(files, path) ? path : (path.split(/[\\/]/).at(-1) ?? path);
    const known = Object.keys(files);
    if (!Object.hasOwn(files, name))
      throw new InputError(`the file "${path}" was not given`, {
        remedy: `Add it to the job's files${known.length ? `, which are ${listOf(known)}` : ''}`,
      });
    const plain = path.replace(/^\.[\\/]/, '');
    const other = pathOfName.get(name) ?? plain;
    if (other !== plain)
      throw new InputError(`"${name}" cannot stand for both "${other}" and "${path}"`, {
        remedy: 'Give the two files different names',
      });
    pathOfName.set(name, plain);
    return name;
  };
  return (path) => new Promise((resolve) => resolve(bytesOf(files[find(path)])));
}
