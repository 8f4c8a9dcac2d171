/** How a scene is shown before its reader has chosen anything. */

import { type Box, isPlane, type Mesh } from '../../mesh/mesh';
import { axisField, type Scene } from '../model';
import { type Angles, views } from './camera';
import { extremesOf, fieldOf, magnitude, scalarsOf } from './painting';
import type { Surface } from './surface';

/** Stands for the groups in a list of fields. */
export const groupsKey = '';

export function firstField({ frames, groups }: Scene): string {
  const names = frames.at(-1)?.fields.map(({ name }) => name) ?? [];
  const preferred = [
    'dissipation',
    'nodalVonMises',
    'vonMises',
    'stress',
    'temperature',
    'displacement',
  ];
  if (groups?.names.length === 1) preferred.push(axisField);
  return preferred.find((name) => names.includes(name)) ?? (groups ? groupsKey : names[0]);
}

/** Pores; and in a solid without results its matrix, which would hide all else. */
export function firstHidden({ groups, frames, hollow }: Scene, isSolid: boolean): number[] {
  const isSolved = frames[0]?.fields.some(({ name }) => name !== axisField);
  if (groups?.voids?.length) return [...groups.voids];
  if (!groups || groups.names.length < 2 || !isSolid || hollow || isSolved) return [];
  return groups.names.flatMap((name, i) => (/^matrix\b/i.test(name) ? [i] : []));
}

/** Whether a group lies wholly inside, as a particle does, so that only a cut shows it. */
export function hidesAGroup(outer: Surface, { groups }: Scene, hidden: readonly number[]): boolean {
  const seen = new Set([...hidden, ...outer.element.map((element) => groups?.of[element])]);
  return !!groups?.of.some((group) => !seen.has(group));
}

/** A round factor at which the largest displacement shows; 1 where it shows as it is. */
export function naturalScale({ frames }: Scene, box: Box): number {
  const moves = frames.flatMap((frame) => fieldOf(frame, 'displacement') ?? []);
  const [, largest] = extremesOf(
    moves.map((field) => scalarsOf(field, magnitude)),
    () => true,
  );
  const wanted = (0.08 * Math.max(...box.size)) / largest;
  // In time, a large displacement is real. That of a unit strain is not.
  if (!Number.isFinite(wanted) || (wanted < 2 && frames[0].time !== undefined)) return 1;
  const decade = 10 ** Math.floor(Math.log10(wanted));
  return Number((decade * ([5, 2].find((step) => step * decade <= wanted) ?? 1)).toPrecision(1));
}

export function homeView(mesh: Mesh, { size }: Box): Angles {
  if (isPlane(mesh.coordinates)) return size[2] < 1e-3 * size[0] ? views.top : views.front;
  return size[0] > 1.8 * size[1] ? views.front : views.oblique;
}
