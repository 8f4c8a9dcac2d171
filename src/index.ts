/** The public API in Node. */

import { type Shortcut, shortcut } from './job/shortcuts';
import { run, type RunOptions } from './node/run';

export type { Progress } from './analysis/definition';
export type { AnalysisSpec } from './analysis/types';
export { ConvergenceError, InputError } from './base/errors';
export type { MaterialSpec } from './catalogue/types';
export type { Job, Materials, Result } from './job/job';
export type { AnalysisInput } from './job/shortcuts';
export type { LawPoint } from './material/law';
export type { UserLaw } from './material/laws/user';
export type { StateField, Step } from './material/material';
export type { Inspection } from './job/inspect';
export { inspect } from './node/inspect';
export { answerWorkbench } from './node/service';
export { run, type RunOptions };

/** The effective linear properties of a material. */
export const homogenize: Shortcut<'homogenize', RunOptions> = shortcut('homogenize', run);

/** A material along a path of prescribed strains and stresses. */
export const test: Shortcut<'test', RunOptions> = shortcut('test', run);

/** A part under load. With a cell as its material, this is FE². */
export const structure: Shortcut<'structure', RunOptions> = shortcut('structure', run);

/** The relaxation tensor, and the storage and loss moduli, of a viscoelastic material. */
export const relaxation: Shortcut<'relaxation', RunOptions> = shortcut('relaxation', run);

/** A material's tangent against central differences of its stress. */
export const checkTangent: Shortcut<'check-tangent', RunOptions> = shortcut('check-tangent', run);

/** The layout of two materials in the cells of a shell that serves the shell best. */
export const optimize: Shortcut<'optimize', RunOptions> = shortcut('optimize', run);

/** Parameters of a material, fitted to measurements or to another material. */
export const identify: Shortcut<'identify', RunOptions> = shortcut('identify', run);

/** A master curve and a Prony series from relaxation tests or DMA sweeps. */
export const prony: Shortcut<'prony', RunOptions> = shortcut('prony', run);

/** A material under each strain alone, out and back. */
export const campaign: Shortcut<'campaign', RunOptions> = shortcut('campaign', run);

/** Trains a reduced model, and saves it. */
export const train: Shortcut<'train', RunOptions> = shortcut('train', run);

/** The errors and costs of several materials on one path or in one part. */
export const compare: Shortcut<'compare', RunOptions> = shortcut('compare', run);

/** The history of a part's point, replayed on the full cell. */
export const localize: Shortcut<'localize', RunOptions> = shortcut('localize', run);

/** The dissipation of a stabilized cycle in a composite, and its hot spot. */
export const fatigue: Shortcut<'fatigue', RunOptions> = shortcut('fatigue', run);
