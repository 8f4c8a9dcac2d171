import type { AnalysisName, AnalysisSpec, FindingsOf } from '../analysis/types';
import type { MaterialSpec } from '../catalogue/types';
import type { BackendName } from '../core/backend';

export type Materials = Readonly<Record<string, MaterialSpec>>;

/** A job file as an object. */
export interface Job<Name extends AnalysisName = AnalysisName> {
  readonly materials: Materials;
  readonly analysis: AnalysisSpec & { readonly type: Name };
}

/** The version of result.json's format. */
export const resultVersion = 1;

interface ResultHeader<Name extends AnalysisName> {
  version: number;
  analysis: Name;
  backend: BackendName;
  warnings: string[];
}

/** What result.json holds. */
export type Result<Name extends AnalysisName = AnalysisName> = {
  [Each in Name]: ResultHeader<Each> & FindingsOf<Each>;
}[Name];
