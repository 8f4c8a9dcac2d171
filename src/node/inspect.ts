import { keys, parse } from '../base/schema';
import { readingKeys, type ReadingOptions } from '../io/formats';
import { inspectFile, type Inspection } from '../job/inspect';
import { readInput } from './files';

/** The elements, groups, box and faces of a mesh or image file. `options` are those of a cell. */
export async function inspect(file: string, options: ReadingOptions = {}): Promise<Inspection> {
  const read = (path: string): Promise<Uint8Array> => readInput(path, 'Check the path');
  return inspectFile(file, read, parse(keys(readingKeys), options));
}
