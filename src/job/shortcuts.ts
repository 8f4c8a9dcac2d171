import type { AnalysisName, AnalysisSpec } from '../analysis/types';
import type { Job, Materials, Result } from './job';

/** The keys of an analysis, with the job's materials beside them. */
export type AnalysisInput<Name extends AnalysisName> = Omit<
  Extract<AnalysisSpec, { type: Name }>,
  'type'
> & { readonly materials: Materials };

export type Shortcut<Name extends AnalysisName, Options> = (
  input: AnalysisInput<Name>,
  options?: Options,
) => Promise<Result<Name>>;

/** `run` for one type of analysis. */
export function shortcut<Name extends AnalysisName, Options>(
  type: Name,
  run: (job: Job<Name>, options?: Options) => Promise<Result<Name>>,
): Shortcut<Name, Options> {
  return ({ materials, ...analysis }, options) =>
    run({ materials, analysis: { ...analysis, type } } as unknown as Job<Name>, options);
}
