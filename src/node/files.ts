import { existsSync } from 'node:fs';
import { mkdir, readFile, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Folder } from '../analysis/definition';
import { InputError, messageOf } from '../base/errors';
import { requireWithin } from '../base/limits';

const reasons: Partial<Record<string, string>> = {
  ENOENT: 'it does not exist',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
  EROFS: 'the disk is read-only',
  EEXIST: 'a file of that name is in the way',
  ENOTDIR: 'a part of its path is not a folder',
};

function reasonOf(error: unknown): string {
  return reasons[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
}

export async function readInput(path: string, remedy: string): Promise<Uint8Array> {
  try {
    const found = await stat(path);
    if (found.isCharacterDevice() || found.isBlockDevice()) throw new Error('it is a device');
    requireWithin('fileBytes', found.size, { file: path });
    return await readFile(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${path} cannot be read: ${reasonOf(error)}`, { remedy });
  }
}

/** A folder for results. Each file appears whole or not at all, so a failure spares the old one. */
export class OutputFolder implements Folder {
  constructor(private readonly folder: string) {}

  /** Finds out, before any long work, whether results can be written. */
  async prepare(): Promise<void> {
    await this.attempt(this.folder, async () => {
      await mkdir(this.folder, { recursive: true });
      const trial = join(this.folder, `trial.${process.pid}.tmp`);
      await writeFile(trial, new Uint8Array(4096)).finally(() => rm(trial, { force: true }));
    });
  }

  async write(name: string, contents: string | Uint8Array): Promise<void> {
    const file = join(this.folder, name);
    const draft = `${file}.${process.pid}.tmp`;
    await this.attempt(file, async () => {
      await mkdir(dirname(file), { recursive: true });
      try {
        await writeFile(draft, contents);
        await rename(draft, file);
      } catch (error) {
        await rm(draft, { force: true });
        throw error;
      }
    });
  }

  remove(name: string): Promise<void> {
    const path = join(this.folder, name);
    return this.attempt(path, () => rm(path, { recursive: true, force: true }));
  }

  async read(name: string): Promise<Uint8Array | undefined> {
    const file = join(this.folder, name);
    return existsSync(file) ? readInput(file, 'Check the output folder') : undefined;
  }

  private async attempt(file: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      throw new InputError(`results cannot be written there: ${reasonOf(error)}`, {
        file,
        remedy: 'Choose another output folder',
      });
    }
  }
}
