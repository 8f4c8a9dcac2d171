/** The public API in a browser. It follows src/index.ts. */

import type { AnalysisName } from '../analysis/types';
import { type Shortcut, shortcut } from '../job/shortcuts';
import { inspect, run, type RunOptions } from './run';

export type { Progress } from '../analysis/definition';
export type { AnalysisSpec } from '../analysis/types';
export { ConvergenceError, InputError } from '../base/errors';
export type { MaterialSpec } from '../catalogue/types';
export type { Inspection } from '../job/inspect';
export type { Job, Materials, Result } from '../job/job';
export type { AnalysisInput } from '../job/shortcuts';
export { inspect, run, type RunOptions };

type InPage<Name extends AnalysisName> = Shortcut<Name, RunOptions>;

export const homogenize: InPage<'homogenize'> = shortcut('homogenize', run);
export const test: InPage<'test'> = shortcut('test', run);
export const structure: InPage<'structure'> = shortcut('structure', run);
export const relaxation: InPage<'relaxation'> = shortcut('relaxation', run);
export const checkTangent: InPage<'check-tangent'> = shortcut('check-tangent', run);
export const optimize: InPage<'optimize'> = shortcut('optimize', run);
export const identify: InPage<'identify'> = shortcut('identify', run);
export const prony: InPage<'prony'> = shortcut('prony', run);
export const campaign: InPage<'campaign'> = shortcut('campaign', run);
export const train: InPage<'train'> = shortcut('train', run);
export const compare: InPage<'compare'> = shortcut('compare', run);
export const localize: InPage<'localize'> = shortcut('localize', run);
export const fatigue: InPage<'fatigue'> = shortcut('fatigue', run);
