/** From a scene, and what the reader has chosen of it, to what is drawn. */

import { boundingBox, type Box, type Mesh } from '../../mesh/mesh';
import type { Frame, Scene, SceneField } from '../model';
import type { Angles } from './camera';
import { groupColours } from './colours';
import type { Painted } from './stage';
import type { Cut, Surface } from './surface';

/** One number for each node or element. */
export interface Scalars {
  readonly nodal: boolean;
  readonly values: Float32Array;
}

export const magnitude = 'magnitude';

export function componentsOf({ components }: SceneField): readonly string[] {
  return components.join() === 'x,y,z' ? [magnitude, ...components] : components;
}

export function scalarsOf({ nodal, components, values }: SceneField, component: string): Scalars {
  const width = components.length;
  if (width === 0) return { nodal, values };
  const index = components.indexOf(component);
  const own = new Float32Array(values.length / width);
  for (let i = 0; i < own.length; i++)
    own[i] =
      index >= 0
        ? values[width * i + index]
        : Math.hypot(values[3 * i], values[3 * i + 1], values[3 * i + 2]);
  return { nodal, values: own };
}

export function fieldOf(frame: Frame | undefined, name: string): SceneField | undefined {
  return frame?.fields.find((field) => field.name === name);
}

/** Over the elements that are shown; a nodal field counts all of its nodes. */
export function extremesOf(
  all: readonly Scalars[],
  isShown: (element: number) => boolean,
): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const { nodal, values } of all)
    for (let i = 0; i < values.length; i++) {
      if (!nodal && !isShown(i)) continue;
      if (values[i] < low) low = values[i];
      if (values[i] > high) high = values[i];
    }
  return low <= high ? [low, high] : [0, 0];
}

export function deformed(mesh: Mesh, frame: Frame | undefined, scale: number): Float64Array {
  const u = fieldOf(frame, 'displacement')?.values;
  if (u?.length !== mesh.coordinates.length || scale === 0) return mesh.coordinates;
  return mesh.coordinates.map((x, i) => x + scale * u[i]);
}

/** Holds the body in all frames, so that the view keeps still while time runs. */
export function boundsOf(mesh: Mesh, { frames }: Scene, scale: number): Box {
  const corners = [undefined, ...frames].flatMap((frame) => {
    const { low, size } = boundingBox(deformed(mesh, frame, scale));
    return [...low, ...low.map((x, i) => x + size[i])];
  });
  return boundingBox(Float64Array.from(corners));
}

/** It takes away the side that faces the reader. */
export function cutOf(
  { axis, share }: { axis: number; share: number },
  { low, size }: Box,
  { azimuth }: Angles,
): Cut | undefined {
  if (axis < 0) return undefined;
  // The small offset keeps the plane off the nodes of a regular mesh.
  const level = low[axis] + (0.99987 * share + 1e-5) * size[axis];
  return { axis, level, side: axis === 1 ? Math.sign(azimuth) : 1 };
}

export interface Paint {
  readonly coordinates: Float64Array;
  /** Without them, the groups are shown. */
  readonly scalars?: Scalars;
  readonly range: readonly [number, number];
  readonly cut?: Cut;
}

export function painted(surface: Surface, mesh: Mesh, { groups }: Scene, paint: Paint): Painted {
  const { coordinates, scalars, range, cut } = paint;
  const count = groupColours.length;
  const atElements = (valueOf: (element: number) => number): Float32Array =>
    Float32Array.from(surface.element, valueOf);
  const raw = scalars?.nodal
    ? surface.interpolate(scalars.values, 1)
    : scalars && atElements((e) => scalars.values[e]);
  // A constant field differs by rounding alone, which is no pattern to show.
  const width = range[1] - range[0];
  const isFlat = width <= 1e-6 * Math.max(...range.map(Math.abs));
  const values =
    raw?.map((value) =>
      isFlat ? 0.5 * Math.sign(Math.abs(range[1])) : (value - range[0]) / width,
    ) ?? atElements((e) => ((groups?.of[e] ?? 0) % count) / (count - 1));
  const beyond = cut
    ? Float32Array.from(
        surface.from,
        (node) => cut.side * (mesh.coordinates[3 * node + cut.axis] - cut.level),
      )
    : new Float32Array(values.length);
  return { surface, positions: surface.interpolate(coordinates, 3), values, beyond };
}
