/**
 * Cells of a real size that fill a part. Each point of the part then stands only for the bit of a
 * cell that lies around it: equation (1.60) of Michel and Suquet (2009).
 */

import type * as z from 'zod';
import { InputError } from '../../base/errors';
import { keys, positive, triple } from '../../base/schema';
import type { Material } from '../../material/material';
import { apply, inverse, transposed } from '../../math/dense';
import { inner, minus, norm, plus, times, type Vector } from '../../math/vector';
import { planeOf, weightedSum } from '../../mesh/facet-geometry';
import type { Mesh } from '../../mesh/mesh';
import { centresOf, facetsWhere, sideSlots } from '../../mesh/topology';
import type { LocalizedPoint } from '../structure/localize';

export const placementSchema = keys({
  scale: positive("A length in the part over that in the cell's mesh").default(1),
  origin: triple()
    .default([0, 0, 0])
    .describe("Where the origin of the cell's mesh lies in the part"),
})
  .optional()
  .describe(
    'Gives the cells their size and place in the part; by default they are infinitely small',
  );

type Spec = NonNullable<z.output<typeof placementSchema>>;

export class Placement {
  /** Of the cell's elements, in the copy at the origin. */
  private readonly centres: Vector[];
  private readonly lattice: Vector[];
  private readonly toLattice: Float64Array;
  /** To a copy itself, and to those around it. */
  private readonly shifts: Vector[];
  private readonly isPrismatic: boolean;
  /** Of the part's elements, by their numbers in its file. */
  private readonly indices: Map<number, number>;

  constructor(
    { scale, origin }: Spec,
    { microstructure }: Material,
    private readonly part: Mesh,
    private readonly points: readonly LocalizedPoint[],
  ) {
    const cell = microstructure?.elasticFields?.(new Float64Array(6)).mesh;
    const given = microstructure?.description.lattice as Vector[] | undefined;
    if (!cell || !given)
      throw new InputError('the material has no periodic mesh to place', {
        remedy: 'Use a periodic cell, or an NTFA model with its cell',
      });
    this.centres = centresOf(cell).map((centre) => plus(origin, centre, scale));
    this.lattice = given.map(([x, y, z = 0]) => times([x, y, z], scale));
    this.indices = new Map(Array.from(part.elementLabels ?? [], (label, index) => [label, index]));
    this.isPrismatic = given.length === 2;
    const rows = [...this.lattice, [0, 0, 1]].slice(0, 3);
    this.toLattice = inverse(transposed(Float64Array.from(rows.flat()), 3), 3);
    this.shifts = this.lattice.reduce<Vector[]>(
      (all, vector) => [0, -1, 1].flatMap((k) => all.map((shift) => plus(shift, vector, k))),
      [[0, 0, 0]],
    );
  }

  /** For an element of the cell: where a copy of it lies around a point of the part, if one does. */
  around(point: LocalizedPoint): (element: number) => Vector | undefined {
    const { part, lattice } = this;
    const { position } = point;
    const index = this.indices.get(point.element) ?? point.element - 1;
    const sides = facetsWhere(part, (side) => Math.floor(side / sideSlots) === index).map((facet) =>
      planeOf(part, facet),
    );
    const siblings = this.points.filter(({ element }) => element === point.element);
    const isAround = (x: Vector): boolean =>
      sides.every(
        ({ centre, normal }) =>
          inner(minus(x, centre), normal) * inner(minus(position, centre), normal) >= 0,
      ) && siblings.every((other) => norm(minus(x, other.position)) >= norm(minus(x, position)));

    return (element) => {
      const [x, y, z] = this.centres[element];
      const first = [x, y, this.isPrismatic ? position[2] : z];
      const steps = apply(
        this.toLattice,
        Float64Array.from(minus(position, first)),
        new Float64Array(3),
      );
      const nearest = plus(first, weightedSum(lattice, Array.from(steps, Math.round)));
      return this.shifts.map((shift) => plus(nearest, shift)).find(isAround);
    };
  }
}
