/** Chooses a reader by a file's extension. */

import { InputError } from '../base/errors';
import type { VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import { readAbaqus } from './abaqus/read';
import { readGmsh } from './gmsh/read';
import { readNpy } from './npy';

/** Gives the bytes of a file that a job names. */
export type ReadFile = (path: string) => Promise<Uint8Array>;

type Readers<T> = ReadonlyMap<string, (bytes: Uint8Array, file: string) => T>;

const meshReaders: Readers<Mesh> = new Map([
  ['.msh', readGmsh],
  ['.inp', readAbaqus],
]);

const imageReaders: Readers<VoxelImage> = new Map([['.npy', readNpy]]);

async function load<T>(
  readers: Readers<T>,
  what: string,
  file: string,
  read: ReadFile,
): Promise<T> {
  const reader = readers.get(file.slice(file.lastIndexOf('.')).toLowerCase());
  if (!reader)
    throw new InputError(`this is no ${what} format that can be read`, {
      file,
      remedy: `Use one of ${[...readers.keys()].join(', ')}`,
    });
  const bytes = await read(file);
  if (bytes.length === 0)
    throw new InputError('the file is empty', { file, remedy: 'Copy or export it again' });
  return reader(bytes, file);
}

export function loadMesh(file: string, read: ReadFile): Promise<Mesh> {
  return load(meshReaders, 'mesh', file, read);
}

export function loadImage(file: string, read: ReadFile): Promise<VoxelImage> {
  return load(imageReaders, 'image', file, read);
}
