/** Chooses a reader by a file's extension. */

import type * as z from 'zod';
import { InputError } from '../base/errors';
import { requireWithin } from '../base/limits';
import { meshOfImage, type VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import { loadAbaqus } from './abaqus/read';
import { readGmsh } from './gmsh/read';
import { readPng } from './images/png';
import { imageOf, type Raster, rasterKeys, stacked } from './images/raster';
import { rawKeys, readRaw } from './images/raw';
import { readTiff } from './images/tiff';
import { readMedit } from './medit';
import { rasterOfNpy } from './npy';
import { arrayKeys } from './vtk/dataset';
import { readLegacyVtk } from './vtk/legacy';
import { readXmlVtk } from './vtk/xml';

/** Gives the bytes of a file that a job names. */
export type ReadFile = (path: string) => Promise<Uint8Array>;

/** The keys that say how a file is to be read. */
export const readingKeys = { ...arrayKeys, ...rasterKeys, ...rawKeys };

export type ReadingOptions = z.output<z.ZodObject<typeof readingKeys>>;

type Reader = (
  bytes: Uint8Array,
  file: string,
  options: ReadingOptions,
  read: ReadFile,
) => Mesh | Raster | Promise<Mesh | Raster>;

const readers: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ['.msh', readGmsh],
  ['.inp', (bytes, file, _, read): Promise<Mesh> => loadAbaqus(bytes, file, read)],
  ['.mesh', readMedit],
  ['.vtk', readLegacyVtk],
  ['.vtu', readXmlVtk],
  ['.vti', readXmlVtk],
  ['.npy', rasterOfNpy],
  ['.raw', readRaw],
  ['.tif', readTiff],
  ['.tiff', readTiff],
  ['.png', readPng],
]);

function refuseKeys(options: ReadingOptions, unfit: object, what: string): void {
  const key = Object.keys(unfit).find(
    (name) => options[name as keyof ReadingOptions] !== undefined,
  );
  if (key)
    throw new InputError(`only ${what} takes this key`, { path: [key], remedy: 'Remove it' });
}

/** For something that comes from no file. */
export function refuseReadingKeys(options: ReadingOptions): void {
  refuseKeys(options, readingKeys, 'a file');
}

/** A mesh, or an image before it is cropped and thresholded. */
export async function loadFile(
  file: string,
  read: ReadFile,
  options: ReadingOptions = {},
): Promise<Mesh | Raster> {
  const extension = file.slice(file.lastIndexOf('.')).toLowerCase();
  const reader = readers.get(extension);
  if (!reader)
    throw new InputError('this is no mesh or image format that can be read', {
      file,
      remedy: `Use one of ${[...readers.keys()].join(', ')}`,
    });
  if (extension !== '.raw') refuseKeys(options, rawKeys, 'a .raw file');
  if (!extension.startsWith('.vt')) refuseKeys(options, arrayKeys, 'a VTK file');
  const bytes = await read(file);
  requireWithin('fileBytes', bytes.length, { file });
  if (bytes.length === 0)
    throw new InputError('the file is empty', { file, remedy: 'Copy or export it again' });
  return reader(bytes, file, options, read);
}

/** Whichever the file holds. Several files are the sections of one image. */
export async function loadMeshOrImage(
  files: string | readonly string[],
  read: ReadFile,
  options: ReadingOptions = {},
): Promise<Mesh | VoxelImage> {
  const rasters: Raster[] = [];
  let voxels = 0;
  for (const file of [files].flat()) {
    const found = await loadFile(file, read, options);
    if (!('blocks' in found)) {
      requireWithin('voxels', (voxels += found.values.length), { file });
      rasters.push(found);
    } else if (typeof files !== 'string')
      throw new InputError('a mesh cannot be a section of an image', {
        file,
        remedy: 'Give it as "mesh"',
      });
    else {
      refuseKeys(options, rasterKeys, 'an image');
      return found;
    }
  }
  return imageOf(stacked(rasters), options);
}

/** An image gives a mesh of its voxels. */
export async function loadMesh(
  file: string,
  read: ReadFile,
  options: ReadingOptions = {},
): Promise<Mesh> {
  const found = await loadMeshOrImage(file, read, options);
  return 'blocks' in found
    ? found
    : { ...meshOfImage(found, found.spacing ?? [1, 1, 1]), notes: found.notes };
}

export async function loadImage(file: string, read: ReadFile): Promise<VoxelImage> {
  const found = await loadMeshOrImage(file, read);
  if (!('blocks' in found)) return found;
  throw new InputError('this is a mesh, and no image', { file, remedy: 'Give an image' });
}
