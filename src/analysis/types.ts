import type * as z from 'zod';
import { campaignAnalysis } from './campaign/campaign';
import { checkTangentAnalysis } from './check-tangent';
import { compareAnalysis } from './compare/compare';
import { localizeAnalysis } from './compare/localize';
import type { AnalysisType } from './definition';
import { fatigueAnalysis } from './fatigue/fatigue';
import { homogenizeAnalysis } from './homogenize';
import { identifyAnalysis } from './identify/identify';
import { pronyAnalysis } from './identify/prony';
import { optimizeAnalysis } from './optimize/optimize';
import { relaxationAnalysis } from './relaxation';
import { structureAnalysis } from './structure/structure';
import { testAnalysis } from './test/test';
import { trainAnalysis } from './train';

const all = [
  homogenizeAnalysis,
  testAnalysis,
  structureAnalysis,
  optimizeAnalysis,
  relaxationAnalysis,
  checkTangentAnalysis,
  identifyAnalysis,
  pronyAnalysis,
  campaignAnalysis,
  trainAnalysis,
  compareAnalysis,
  localizeAnalysis,
  fatigueAnalysis,
] as const;

/** Every `type` of analysis that a job can name. */
export const analysisTypes: readonly AnalysisType[] = all;

/** An analysis as a job describes it. */
export type AnalysisSpec = z.input<(typeof all)[number]['schema']>;
export type AnalysisName = AnalysisSpec['type'];

type Entry<Name, Candidate = (typeof all)[number]> = Candidate extends {
  schema: z.ZodType<{ type: infer Own }>;
}
  ? Own extends Name
    ? Candidate
    : never
  : never;

/** The keys that an analysis adds to the result. */
export type FindingsOf<Name extends AnalysisName> = Awaited<ReturnType<Entry<Name>['run']>>;
