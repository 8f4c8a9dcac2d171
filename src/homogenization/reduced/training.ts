/** Runs the full cell along training paths, and keeps snapshots of its plastic strain. */

import * as z from 'zod';
import { keys, positive } from '../../base/schema';
import { PointSystem } from '../../fe/point-system';
import { ramp, Stepper } from '../../fe/stepper';
import type { Material, Points, Step } from '../../material/material';
import { copy, distance } from '../../math/dense';
import { strainNames, stressNames } from '../../math/voigt';
import type { CellFields } from './cell-fields';

const names = [...strainNames, ...stressNames] as const;
const values = Object.fromEntries(names.map((name) => [name, z.number().optional()]));

const rampSchema = keys({
  duration: positive('Its length in time').default(1),
  increments: z.int().min(1).max(1e5).default(10),
  snapshots: z.int().min(1).max(100).default(5).describe('How many of the increments to keep'),
  ...(values as Record<(typeof names)[number], z.ZodOptional<z.ZodNumber>>),
}).refine(
  (spec) =>
    strainNames.every((name, i) => spec[name] === undefined || spec[stressNames[i]] === undefined),
  'a strain and its stress cannot both be prescribed; remove one',
);

export const pathSchema = z.array(rampSchema).min(1);
export type TrainingPath = z.output<typeof pathSchema>;

/** Each strain with the other stresses free; and a change of volume, which none of them has. */
export function defaultPaths(strain: number, rate: number): TrainingPath[] {
  const loads = [
    ...strainNames.map((name, i) => ({ [name]: i < 3 ? strain : Math.sqrt(3) * strain })),
    { e11: strain / 2, e22: strain / 2, e33: strain / 2 },
  ];
  return loads.map((load) => [{ duration: strain / rate, increments: 5, snapshots: 5, ...load }]);
}

/** A load that turns and reverses, as none of the default paths does. */
export function checkPath(strain: number, rate: number): TrainingPath {
  const loads = [
    { e11: 0.35 * strain, g12: 0, g23: 0.2 * strain },
    { g12: 0.6 * strain },
    { e11: -0.1 * strain },
  ];
  return loads.map((load) => ({
    duration: strain / 2 / rate,
    increments: 4,
    snapshots: 1,
    ...load,
  }));
}

/** Calls `visit` at each increment, with whether it is a snapshot. Returns why it gave up, if it did. */
async function follow(
  material: Material,
  path: TrainingPath,
  visit: (step: Step, point: Points, isSnapshot: boolean) => void,
): Promise<string | undefined> {
  const system = new PointSystem(material);
  let wanted: boolean[] = [];
  const increment = (step: Step): void => visit(step, system.point, wanted.shift() ?? false);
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
    if (failure) return failure.message;
  }
  return undefined;
}

export async function snapshotsOf(
  fields: CellFields,
  paths: readonly TrainingPath[],
  warn: (message: string) => void,
): Promise<Float64Array[]> {
  const snapshots: Float64Array[] = [];
  for (const [i, path] of paths.entries()) {
    const failure = await follow(fields.cell, path, (step, point, isSnapshot) => {
      if (isSnapshot) snapshots.push(plasticStrainOf(fields, step, point));
    });
    if (failure)
      warn(`The cell gave up on training path ${i + 1}, whose snapshots end there. ${failure}`);
  }
  return snapshots;
}

/** The largest gap in stress along a path, over the cell's largest stress. */
export async function errorAlong(
  path: TrainingPath,
  reduced: Material,
  cell: Material,
): Promise<number> {
  const [ours, theirs]: Float64Array[][] = [[], []];
  await follow(cell, path, (_, { stress }) => theirs.push(stress.slice()));
  await follow(reduced, path, (_, { stress }) => ours.push(stress.slice()));
  const gaps = theirs.map((stress, i) => (ours[i] ? distance(stress, ours[i]) : Infinity));
  return Math.max(...gaps) / Math.max(...theirs.map((stress) => Math.hypot(...stress)));
}

/** The state of a von Mises law starts with its plastic strain. */
function plasticStrainOf(fields: CellFields, step: Step, point: Points): Float64Array {
  const { body, microstructure } = fields.cell;
  const field = fields.create();
  microstructure
    .phasePoints?.(step, point, 0)
    .forEach(({ material, points: { trial, count } }, block) => {
      const part = fields.partOf(field, body.blocks[block]);
      for (let p = 0; !material.linear && p < count; p++)
        copy(trial, (p * trial.length) / count, part, 6 * p, 6);
    });
  return field;
}
