/** Runs the full cell along training paths, and keeps snapshots of its plastic strain. */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { PointSystem } from '../../fe/point-system';
import { ramp, Stepper } from '../../fe/stepper';
import type { Material, Points, Step } from '../../material/material';
import { stateSize } from '../../material/points';
import { copy, distance } from '../../math/dense';
import { strainNames, stressNames } from '../../math/voigt';
import type { CellFields } from './cell-fields';

const names = [...strainNames, ...stressNames] as const;
const values = Object.fromEntries(names.map((name) => [name, z.number().optional()]));

const rampSchema = keys({
  duration: positive('Its length in time').default(1),
  increments: z.int().min(1).max(1e5).default(10),
  snapshots: z.int().min(0).max(100).default(5).describe('How many of the increments to keep'),
  ...(values as Record<(typeof names)[number], z.ZodOptional<z.ZodNumber>>),
}).refine(
  (spec) =>
    strainNames.every((name, i) => spec[name] === undefined || spec[stressNames[i]] === undefined),
  'a strain and its stress cannot both be prescribed; remove one',
);

export const pathSchema = z.array(rampSchema).min(1);
export type TrainingPath = z.output<typeof pathSchema>;

/** Each leg of a path, as shares of the size of the training. */
type Legs = readonly Readonly<Record<string, number>>[];

function pathOf(legs: Legs, strain: number, timing: TrainingPath[number]): TrainingPath {
  return legs.map((leg) => ({
    ...timing,
    ...Object.fromEntries(Object.entries(leg).map(([name, share]) => [name, share * strain])),
  }));
}

function turning(paths: readonly Legs[], strain: number, rate: number): TrainingPath[] {
  const timing = { duration: strain / 2 / rate, increments: 4, snapshots: 1 };
  return paths.map((legs) => pathOf(legs, strain, timing));
}

/**
 * Each strain with the other stresses free, and a change of volume, which none of those has. Two
 * more paths turn and reverse.
 */
export function defaultPaths(strain: number, rate: number): TrainingPath[] {
  const loads = [
    ...strainNames.map((name, i) => ({ [name]: i < 3 ? 1 : Math.sqrt(3) })),
    { e11: 0.5, e22: 0.5, e33: 0.5 },
  ];
  const timing = { duration: strain / rate, increments: 5, snapshots: 5 };
  const turns: Legs[] = [
    [{ e11: 0.4, e22: -0.2, g13: 0.5 }, { e22: 0.4 }, { e11: -0.3, g13: -0.3 }],
    [{ e33: 0.3, g12: 0.6, g23: 0 }, { g23: 0.7 }, { e33: -0.3, g12: 0 }],
  ];
  return [...loads.map((load) => pathOf([load], strain, timing)), ...turning(turns, strain, rate)];
}

/** Other loads that turn and reverse, which a model has never seen. */
export function checkPaths(strain: number, rate: number): TrainingPath[] {
  const turns: Legs[] = [
    [{ e11: 0.35, g12: 0, g23: 0.2 }, { g12: 0.6 }, { e11: -0.1 }],
    [{ e22: 0.4, e33: -0.2, g13: 0 }, { g13: 0.7 }, { e22: -0.2, e33: 0.2 }],
    [{ g12: 0.7, g13: 0, g23: 0.7 }, { g12: -0.2 }, { g13: 0.7 }],
  ];
  return turning(turns, strain, rate);
}

/** The increments of a material along a path. */
export type History = readonly { step: Step; strain: Float64Array; stress: Float64Array }[];

export function peakStressOf(history: History): number {
  return history.reduce((peak, { stress }) => Math.max(peak, Math.hypot(...stress)), 0) || 1;
}

/** The history ends where the solver gives up, and `failure` says why it did. */
async function follow(
  material: Material,
  path: TrainingPath,
  onSnapshot?: (step: Step, point: Points) => void,
): Promise<{ history: History; failure?: string }> {
  const system = new PointSystem(material);
  const { point } = system;
  const history: History[number][] = [];
  let wanted: boolean[] = [];
  const increment = (step: Step): void => {
    history.push({ step, strain: point.strain.slice(), stress: point.stress.slice() });
    if (wanted.shift()) onSnapshot?.(step, point);
  };
  const stepper = new Stepper(system, { iteration: (): void => undefined, increment });
  let [fixed, target] = [new Uint8Array(6), new Float64Array(6)];
  for (const segment of path) {
    const { increments: n, snapshots: kept } = segment;
    wanted = Array.from(
      { length: n },
      (_, i) => Math.floor(((i + 1) * kept) / n) > Math.floor((i * kept) / n),
    );
    const [strains, stresses] = [strainNames, stressNames].map((all) =>
      all.map((name) => segment[name]),
    );
    fixed = fixed.map((was, i) =>
      strains[i] === undefined ? was * +(stresses[i] === undefined) : 1,
    );
    target = target.map((was, i) => strains[i] ?? stresses[i] ?? was);
    const start = Float64Array.from(
      fixed,
      (isFixed, i) => (isFixed ? stepper.unknowns : system.force)[i],
    );
    const failure = await stepper.follow(ramp(segment, fixed, start, target));
    if (failure) return { history, failure: failure.message };
  }
  return { history };
}

export interface Training {
  readonly snapshots: readonly Float64Array[];
  readonly histories: readonly History[];
}

export async function trainingOf(
  fields: CellFields,
  paths: readonly TrainingPath[],
  warn: (message: string) => void,
): Promise<Training> {
  const [snapshots, histories]: [Float64Array[], History[]] = [[], []];
  for (const [i, path] of paths.entries()) {
    const { history, failure } = await follow(fields.cell, path, (step, point) =>
      snapshots.push(plasticStrainOf(fields, step, point)),
    );
    histories.push(history);
    if (failure)
      warn(`The cell gave up on training path ${i + 1}, whose snapshots end there. ${failure}`);
  }
  return { snapshots, histories };
}

/** Measures models against a cell: the largest gap in stress along a path, over the cell's peak there. */
export async function gaugeOf(
  cell: Material,
  paths: readonly TrainingPath[],
): Promise<(reduced: Material) => Promise<number>> {
  const references: History[] = [];
  for (const path of paths) references.push((await follow(cell, path)).history);
  return async (reduced) => {
    let error = 0;
    for (const [i, reference] of references.entries()) {
      const { history } = await follow(reduced, paths[i]);
      const peak = peakStressOf(reference);
      const gaps = reference.map(({ stress }, k) =>
        k < history.length ? distance(stress, history[k].stress) / peak : 1,
      );
      error = Math.max(error, ...gaps);
    }
    return error;
  };
}

function plasticStrainOf(fields: CellFields, step: Step, point: Points): Float64Array {
  const { body, microstructure } = fields.cell;
  const field = fields.create();
  microstructure
    .phasePoints?.(step, point, 0)
    .forEach(({ material: { state, linear }, points: { trial, count } }, block) => {
      const part = fields.partOf(field, body.blocks[block]);
      const before = state.findIndex(({ name }) => name === 'plasticStrain');
      const [offset, stride] = [stateSize(state.slice(0, before)), stateSize(state)];
      for (let p = 0; !linear && p < count; p++) copy(trial, p * stride + offset, part, 6 * p, 6);
    });
  return field;
}
