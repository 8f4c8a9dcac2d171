import type { Vector } from '../math/vector';

/** All that lies further out shares one cube, since counting on from a huge index would never end. */
const farthest = 2 ** 30;

/** Finds items near a position, by the cubes of a grid that they reach into. */
export class SpatialGrid<Item> {
  private readonly cubes = new Map<number, Item[]>();

  constructor(
    private readonly side: number,
    private readonly from: Vector,
  ) {}

  add(item: Item, centre: Vector, radius: number): void {
    for (const key of this.keys(centre, radius)) {
      const cube = this.cubes.get(key);
      if (cube) cube.push(item);
      else this.cubes.set(key, [item]);
    }
  }

  /** All items that the sphere touches, and some others. An item may come more than once. */
  near(centre: Vector, radius: number): Item[] {
    const items: Item[] = [];
    for (const key of this.keys(centre, radius))
      for (const item of this.cubes.get(key) ?? []) items.push(item);
    return items;
  }

  private keys(centre: Vector, radius: number): number[] {
    // The odd offset keeps the nodes of regular meshes off the walls of the cubes.
    const index = (axis: number, reach: number): number => {
      const own = Math.floor((centre[axis] + reach - this.from[axis]) / this.side + 0.382);
      return Math.max(-farthest, Math.min(farthest, own));
    };
    const keys: number[] = [];
    for (let i = index(0, -radius), lastI = index(0, radius); i <= lastI; i++)
      for (let j = index(1, -radius), lastJ = index(1, radius); j <= lastJ; j++)
        for (let k = index(2, -radius), lastK = index(2, radius); k <= lastK; k++)
          keys.push((i + 1021 * j + 1042441 * k) & 0x3fffffff);
    return keys;
  }
}
