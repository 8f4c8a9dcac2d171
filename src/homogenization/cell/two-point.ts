/** The two-point probability of the phases, from segments thrown into the repeated cell. */

import { elementShapes } from '../../core/elements';
import type { Section } from '../../fe/body';
import type { TwoPointProbability } from '../../material/material';
import { inner, minus, norm, origin, plus, type Vector, vectorAt } from '../../math/vector';
import { planeOf } from '../../mesh/facet-geometry';
import { SpatialGrid } from '../../mesh/grid';
import { type ElementBlock, elementCount, elementsIn, type Mesh } from '../../mesh/mesh';
import { facetsWhere } from '../../mesh/topology';
import type { CellDomain } from './domain';

const throws = 20000;

/** Steps of a sequence that fills five dimensions evenly: powers of the root of x⁶ = x + 1. */
const strides = [1, 2, 3, 4, 5].map((k) => 1.1347241384015194 ** -k);

/** Finds the element at a position, taking its sides as flat. */
class Locator {
  private readonly grid: SpatialGrid<number>;
  private readonly planes = new Map<number, { centre: Vector; normal: Vector }[]>();

  constructor(
    private readonly mesh: Mesh,
    { box, volume }: CellDomain,
  ) {
    const side = (volume / elementCount(mesh)) ** (1 / mesh.dimension);
    this.grid = new SpatialGrid(2 * side, box.low);
    for (let element = 0; element < elementCount(mesh); element++) {
      const x = Array.from(this.alone(element).nodes, (node) => vectorAt(mesh.coordinates, node));
      const centre = x.reduce((sum, corner) => plus(sum, corner, 1 / x.length), origin);
      this.grid.add(element, centre, Math.max(...x.map((corner) => norm(minus(corner, centre)))));
    }
  }

  /** Undefined in a pore. */
  elementAt(x: Vector): number | undefined {
    return this.grid
      .near(x, 0)
      .find((element) =>
        this.planesOf(element).every(
          ({ centre, normal }) => inner(normal, x) <= inner(normal, centre),
        ),
      );
  }

  private alone(element: number): ElementBlock {
    let block = 0;
    while (element >= elementsIn(this.mesh.blocks[block]))
      element -= elementsIn(this.mesh.blocks[block++]);
    const { type, nodes } = this.mesh.blocks[block];
    const size = elementShapes[type].nodes;
    return { type, nodes: nodes.subarray(element * size, (element + 1) * size) };
  }

  private planesOf(element: number): { centre: Vector; normal: Vector }[] {
    let planes = this.planes.get(element);
    if (planes) return planes;
    const sides = facetsWhere({ ...this.mesh, blocks: [this.alone(element)] }, () => true);
    planes = sides.map((side) => planeOf(this.mesh, side));
    // A plane mesh may be numbered clockwise, and then its normals point inwards.
    const [{ centre, normal }, next] = planes;
    if (inner(normal, minus(next.centre, centre)) > 0)
      planes = planes.map((plane) => ({ ...plane, normal: minus(origin, plane.normal) }));
    this.planes.set(element, planes);
    return planes;
  }
}

/** Undefined unless the cell is a periodic box. Segments of a 2D cell lie in its plane. */
export function twoPointProbability(
  domain: CellDomain,
  sections: readonly Section[],
  distance: readonly number[],
): TwoPointProbability | undefined {
  const { mesh, box, volume, description } = domain;
  const size = box.size.slice(0, mesh.dimension);
  const isBox = Math.abs(size.reduce((a, b) => a * b) - volume) < 1e-6 * volume;
  const lattice = (description?.lattice ?? []) as readonly Vector[];
  const isSquare = lattice.every(
    (vector) => norm([...vector, 0]) - Math.max(...vector.map(Math.abs)) < 1e-9 * size[0],
  );
  if (description?.boundary !== 'periodic' || !isBox || !isSquare) return undefined;

  const phaseOf = new Int32Array(elementCount(mesh));
  sections.forEach(({ elements }, k) => elements.forEach((element) => (phaseOf[element] = k)));
  const locator = new Locator(mesh, domain);
  const phaseAt = (shares: Vector): number => {
    const element = locator.elementAt(
      box.low.map((low, i) => low + (shares[i] - Math.floor(shares[i])) * box.size[i]),
    );
    return element === undefined ? -1 : phaseOf[element];
  };
  const probability = distance.map(() => sections.map(() => sections.map(() => 0)));
  for (let n = 1; n <= throws; n++) {
    const [x, y, z, turn, rise] = strides.map((stride) => (0.5 + n * stride) % 1);
    const first = phaseAt([x, y, z]);
    const height = mesh.dimension === 3 ? 2 * rise - 1 : 0;
    const [radius, angle] = [Math.sqrt(1 - height * height), 2 * Math.PI * turn];
    const way = [radius * Math.cos(angle), radius * Math.sin(angle), height].map(
      (w, i) => w && w / size[i],
    );
    distance.forEach((length, k) => {
      const second = first < 0 ? -1 : phaseAt(plus([x, y, z], way, length));
      if (second < 0) return;
      probability[k][first][second] += 0.5 / throws;
      probability[k][second][first] += 0.5 / throws;
    });
  }
  return { distance, phases: sections.map(({ name }) => name), probability };
}
