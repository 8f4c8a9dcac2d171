/** Analyses that run other analyses. */

import { parse } from '../base/schema';
import { MaterialLibrary, type MaterialSpecs } from '../catalogue/library';
import { formatSaved, type Saved } from '../catalogue/saved';
import type { FittedRange } from '../material/definition';
import { Checkpoints } from './checkpoint';
import type { AnalysisContext, AnalysisType, Findings } from './definition';
import type * as z from 'zod';

/** For work whose result so far would not fit the tables of the analysis that asks for it. */
export function withoutCurves(context: AnalysisContext): AnalysisContext {
  return { ...context, progress: (progress) => context.progress(progress) };
}

/** Runs an analysis for its result alone: it writes no files, and tells only `progress` how far it is. */
export function runInner<Schema extends z.ZodType, Result>(
  kind: AnalysisType<Schema, Result>,
  spec: object,
  context: AnalysisContext,
  progress: AnalysisContext['progress'] = () => undefined,
): Promise<Result & Findings> {
  const { read, materials } = context;
  const checkpoints = new Checkpoints({
    resume: false,
    materials: materials.specs,
    files: new Map(),
    read,
  });
  const quiet = { ...context, output: undefined, checkpoints, progress };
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

/** Materials that fits have changed, and the ranges of those that they tested. */
export interface Fitted {
  readonly materials: MaterialSpecs;
  readonly ranges: Readonly<Record<string, FittedRange>>;
}

/** Does some work with the results of fits in place of the job's own materials. */
export function withFitted<Result>(
  fits: readonly Fitted[],
  context: AnalysisContext,
  work: (context: AnalysisContext) => Promise<Result>,
): Promise<Result> {
  const specs = fits.reduce((all, fit) => ({ ...all, ...fit.materials }), context.materials.specs);
  return withMaterials(specs, context, (inner) => {
    for (const [name, range] of fits.flatMap(({ ranges }) => Object.entries(ranges)))
      inner.materials.ranges.set(name, range);
    return work(inner);
  });
}

/** A user's name as that of a file. */
export function fileNameOf(name: string): string {
  return name.replace(/[^\p{L}\p{N}_-]/gu, (sign) => `%${sign.codePointAt(0)?.toString(16)}`);
}

export async function saveMaterial(
  name: string,
  saved: Saved,
  { output, read }: AnalysisContext,
): Promise<void> {
  await output?.write(`materials/${fileNameOf(name)}.json`, await formatSaved(saved, read));
}
