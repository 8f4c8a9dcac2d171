/** What a run gives to its analysis. */

import { Checkpoints } from '../analysis/checkpoint';
import type { AnalysisContext, Folder, Output, Progress } from '../analysis/definition';
import { MaterialLibrary, type MaterialSpecs } from '../catalogue/library';
import type { Backend } from '../core/backend';
import { Core } from '../core/core';
import type { ReadFile } from '../io/formats';
import { writeVtu } from '../io/vtk/write';
import type { VoxelImage } from '../mesh/image';
import type { Mesh } from '../mesh/mesh';
import { Pool } from '../parallel/pool';
import type { Trace } from '../parallel/traced-points';
import type { Presenter } from '../report/presenter';
import type { Host } from './host';

export interface Surroundings {
  readonly host: Host;
  readonly backend: Backend;
  readonly threads: number;
  readonly read: ReadFile;
  readonly folder?: Folder;
  readonly transient?: boolean;
  readonly resume?: boolean;
  readonly signal?: AbortSignal;
  readonly presenters: readonly Presenter[];
  /** Receives the strain histories of a part's composite points. */
  readonly traces?: Trace[];
  readonly warn: (message: string) => void;
  /** Where `warn` puts them, for checkpoints. */
  readonly warnings?: Set<string>;
  readonly progress: AnalysisContext['progress'];
}

function outputTo(folder: Folder, presenters: readonly Presenter[]): Output {
  return {
    write: (name, contents) => folder.write(name, contents),
    read: (name) => folder.read(name),
    remove: (name) => folder.remove(name),
    writeFields(name, fields, time): Promise<void> {
      for (const presenter of presenters) presenter.fields.add(name, fields, time);
      return folder.write(name, writeVtu(fields));
    },
  };
}

export function createContext(materials: MaterialSpecs, given: Surroundings): AnalysisContext {
  const { backend, threads, folder, resume = false, signal, presenters, traces, warn } = given;
  const { startWorker, loadModule, ranks } = given.host;
  // Workers build their materials from the very bytes that this thread read.
  const seen = new Map<string, Uint8Array>();
  const read: ReadFile = async (path) => {
    const bytes = seen.get(path) ?? (await given.read(path));
    seen.set(path, bytes);
    return bytes;
  };
  let lastBreath = Date.now();
  const breathe = async (): Promise<void> => {
    if (Date.now() - lastBreath > 100) {
      await new Promise((resolve) => setTimeout(resolve));
      lastBreath = Date.now();
    }
    signal?.throwIfAborted();
  };
  const onCell = (material: string, shape: Mesh | VoxelImage): void =>
    presenters.forEach((presenter) => presenter.addCell(material, shape));
  const resources = { core: new Core(backend), read, warn, loadModule, onCell };
  const output = folder && outputTo(folder, presenters);
  return {
    ...resources,
    materials: new MaterialLibrary(materials, resources),
    pool: new Pool({
      threads: ranks ?? threads,
      processes: ranks ?? 1,
      startWorker,
      setup: { backend: backend.name, materials, files: seen },
      breathe,
      warn,
      traces,
    }),
    output,
    checkpoints: new Checkpoints({
      output: given.transient ? undefined : output,
      resume,
      materials,
      files: seen,
      read,
      warnings: given.warnings,
    }),
    breathe,
    progress(progress: Progress, soFar?: () => object): void {
      given.progress(progress, soFar);
      signal?.throwIfAborted();
    },
  };
}
