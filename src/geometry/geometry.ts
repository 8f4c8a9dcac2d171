/** A periodic microstructure as implicit shapes in a box, before it is meshed. */

import type { Vector } from '../math/vector';

export interface Surface {
  /** Negative inside. It is relative: raising the shape's size by 1 % lowers it by about 0.01. */
  readonly level: (x: Vector) => number;
  readonly curved: boolean;
}

/** What lies inside all of its surfaces. It repeats with the box. */
export interface Shape {
  readonly phase: number;
  readonly surfaces: readonly Surface[];
  /** A box around it, which may reach beyond the cell's. */
  readonly low: Vector;
  readonly high: Vector;
  /** A shape of higher rank replaces one of lower rank, as a core does its coating. */
  readonly rank?: number;
  /** The material's axes (3×3, by rows). */
  readonly frameAt?: (x: Vector) => ArrayLike<number>;
}

export type ElementKind = 'voxels' | 'linear' | 'quadratic';

export interface Geometry {
  readonly dimension: 2 | 3;
  /** Of the box, which starts at the origin. The third is 1 in 2D. */
  readonly size: Vector;
  /** Phase 0 fills what the shapes leave. */
  readonly phases: readonly string[];
  /** In ascending rank. */
  readonly shapes: readonly Shape[];
  /** The shapes leave nothing. */
  readonly tiled?: boolean;
  /** The fraction that was asked for, by phase. */
  readonly fractions?: Readonly<Record<number, number>>;
  /** The phase whose fraction is met by letting all shapes grow or shrink a little. */
  readonly fitted?: number;
  /** The size of quadratic elements that resolves the shapes, along each axis. */
  readonly spacing: Vector;
  readonly preferred: ElementKind;
  /** What fewer voxels than the default do to its stiffness, where that is grave. */
  readonly whenCoarse?: string;
}

/** A shape moved by whole periods. */
export interface Placed {
  readonly shape: Shape;
  readonly shift: Vector;
  /** Its box within the cell's. */
  readonly low: Vector;
  readonly high: Vector;
}

/** All copies of the shapes that reach into the box, once they have grown by `growth`. */
export function placedShapes({ shapes, size, dimension }: Geometry, growth: number): Placed[] {
  return shapes.flatMap((shape) => {
    const { low, high } = shape;
    // A shape that runs right through the box is its own continuation.
    const endless = size.map((side, i) => i >= dimension || (low[i] === 0 && high[i] === side));
    const margin = size.map((_, i) =>
      endless[i] ? 0 : (Math.max(growth, 0) * (high[i] - low[i])) / 2,
    );
    let shifts: number[][] = [[]];
    size.forEach((side, i) => {
      const first = endless[i] ? 0 : Math.floor(-(high[i] + margin[i]) / side) + 1;
      const last = endless[i] ? 0 : Math.ceil((side - low[i] + margin[i]) / side) - 1;
      const steps = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * side);
      shifts = shifts.flatMap((shift) => steps.map((step) => [...shift, step]));
    });
    return shifts.map((shift) => ({
      shape,
      shift,
      low: size.map((_, i) => (endless[i] ? 0 : Math.max(0, low[i] - margin[i] + shift[i]))),
      high: size.map((side, i) =>
        endless[i] ? side : Math.min(side, high[i] + margin[i] + shift[i]),
      ),
    }));
  });
}

/** The level of a point in a shape: negative inside. */
export function levelIn({ surfaces }: Shape, x: Vector): number {
  let level = -Infinity;
  for (const surface of surfaces) level = Math.max(level, surface.level(x));
  return level;
}

/** The side of a plane that `normal` points away from, at `distance` from `centre`. */
export function halfSpace(centre: Vector, normal: Vector, distance: number): Surface {
  const [a, b, c] = normal.map((component) => component / distance);
  return {
    curved: false,
    level: (x) => a * (x[0] - centre[0]) + b * (x[1] - centre[1]) + c * (x[2] - centre[2]) - 1,
  };
}

/** Calls `visit` for each cell of a grid over the box that a placed shape reaches, and `margin` more. */
export function forEachCell(
  { low, high }: Placed,
  size: Vector,
  counts: Vector,
  margin: number,
  visit: (index: number, i: number, j: number, k: number) => void,
): void {
  const cell = (x: Vector, axis: number): number =>
    Math.floor((x[axis] / size[axis]) * counts[axis]);
  const first = counts.map((_, axis) => Math.max(0, cell(low, axis) - margin));
  const last = counts.map((count, axis) => Math.min(count - 1, cell(high, axis) + margin));
  for (let k = first[2]; k <= last[2]; k++)
    for (let j = first[1]; j <= last[1]; j++)
      for (let i = first[0]; i <= last[0]; i++) visit(i + counts[0] * (j + counts[1] * k), i, j, k);
}
