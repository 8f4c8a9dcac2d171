/** Analyses that run other analyses. */

import { parse } from '../base/schema';
import { MaterialLibrary, type MaterialSpecs } from '../catalogue/library';
import { formatSaved } from '../catalogue/saved';
import { Checkpoints } from './checkpoint';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import type * as z from 'zod';

/** Runs an analysis for its result alone: it writes no files, and reports no progress. */
export function runInner<Schema extends z.ZodType, Result>(
  kind: AnalysisType<Schema, Result>,
  spec: object,
  context: AnalysisContext,
): Promise<Result & Findings> {
  const { read, materials } = context;
  const checkpoints = new Checkpoints({
    resume: false,
    materials: materials.specs,
    files: new Map(),
    read,
  });
  const quiet = { ...context, output: undefined, checkpoints, progress: (): void => undefined };
  return kind.run(parse(kind.schema, { ...spec, type: kind.type }), quiet);
}

/** Does some work with other descriptions of the job's materials, and frees all that it built. */
export async function withMaterials<Result>(
  specs: MaterialSpecs,
  context: AnalysisContext,
  work: (context: AnalysisContext) => Promise<Result>,
): Promise<Result> {
  if (specs === context.materials.specs) return work(context);
  const { read, warn, loadModule } = context;
  const core = context.core.scope();
  const pool = context.pool.with(specs);
  const materials = new MaterialLibrary(specs, { core, read, warn, loadModule });
  try {
    return await work({ ...context, core, pool, materials });
  } finally {
    pool.close();
    core.release();
  }
}

/** A user's name as that of a file. */
export function fileNameOf(name: string): string {
  return name.replace(/[^\p{L}\p{N}_-]/gu, (sign) => `%${sign.codePointAt(0)?.toString(16)}`);
}

export async function saveMaterial(
  name: string,
  description: unknown,
  { output }: AnalysisContext,
): Promise<void> {
  await output?.write(`materials/${fileNameOf(name)}.json`, formatSaved(description));
}
