/**
 * Makes a mesh conform to a shape. Where a surface crosses an edge, a near node moves on to it, and
 * otherwise the edge is split (after Labelle and Shewchuk, 2007, "Isosurface stuffing").
 */

import { minus, norm, plus, type Vector } from '../../math/vector';
import { forEachCell, type Placed, type Surface } from '../geometry';
import type { Simplex, Torus } from './torus';

/** As shares of an edge: the farthest that a node moves, and what counts as on the surface already. */
const [mostMove, negligible] = [0.4, 0.01];

/** A move leaves each element at least this share of its volume. */
const leastShrinkage = 0.35;

interface Crossing {
  /** The end that is nearer to the surface, and the other. */
  readonly near: number;
  readonly far: number;
  readonly share: number;
}

export function cutOut(torus: Torus, placed: Placed, growth: number): void {
  const { surfaces, rank = 0 } = placed.shape;
  const cuts = surfaces.map((surface) => new Cut(torus, surface, placed.shift, growth));
  let open: Simplex[] = [];
  forEachCell(placed, torus.size, torus.counts, 1, (cell) => {
    for (const element of torus.cells[cell])
      if (!element.owner || (element.owner.shape.rank ?? 0) < rank) open.push(element);
  });
  for (let done = 0; ; done++) {
    for (const cut of cuts.slice(done)) cut.forget();
    // What is outside any surface is not cut by the others, which keeps the cuts to the shape.
    const deciding = cuts.slice(Math.max(0, done - 1));
    open = open.filter((element) => (element.open = deciding.every((cut) => cut.reaches(element))));
    if (done === cuts.length) break;
    cuts[done].apply(open);
  }
  for (const element of open) [element.owner, element.open] = [placed, false];
}

/** One surface of one copy of a shape. */
class Cut {
  private readonly levels = new Map<number, number>();

  constructor(
    private readonly torus: Torus,
    private readonly surface: Surface,
    private readonly shift: Vector,
    private readonly growth: number,
  ) {}

  /** For when nodes have moved. */
  forget(): void {
    this.levels.clear();
  }

  /** Whether any of an element is inside. */
  reaches({ vertices }: Simplex): boolean {
    if (vertices.some((vertex) => this.levelOf(vertex) < 0)) return true;
    if (vertices.some((vertex) => this.levelOf(vertex) > 0)) return false;
    return this.levelAt(centreOf(this.torus, vertices)) < 0;
  }

  /** The halves of open elements are added to the list. */
  apply(open: Simplex[]): void {
    const { torus } = this;
    for (const crossing of this.crossings(open).sort((a, b) => a.share - b.share))
      if (this.crosses(crossing.near, crossing.far)) this.snap(crossing);
    const length = ({ near, far }: Crossing): number =>
      norm(minus(torus.position(near), torus.position(far)));
    const left = this.crossings(open).map((crossing) => ({
      ...crossing,
      length: length(crossing),
    }));
    // The longest first, as that gives the best shapes.
    for (const { near, far, share } of left.sort((a, b) => b.length - a.length)) {
      if (!this.crosses(near, far)) continue;
      if (share < negligible) this.markOn(near);
      else this.markOn(torus.split(near, far, share, (half) => half.open && open.push(half)));
    }
  }

  private crossings(open: readonly Simplex[]): Crossing[] {
    const found = new Map<number, Crossing>();
    for (const { vertices } of open)
      for (const a of vertices)
        for (const b of vertices) {
          if (a >= b || !this.crosses(a, b) || found.has(a * 2 ** 26 + b)) continue;
          const share = this.root(a, b);
          found.set(
            a * 2 ** 26 + b,
            share < 0.5 ? { near: a, far: b, share } : { near: b, far: a, share: 1 - share },
          );
        }
    return [...found.values()];
  }

  private snap({ near, far, share }: Crossing): void {
    const { torus } = this;
    const node = torus.nodeOf(near);
    const isFree = node.on.length === 0 && (node.faces & ~torus.facesOf(near, far) & 7) === 0;
    if (!isFree || share > mostMove || near >> 3 === far >> 3) return;
    const before = node.elements.map(({ vertices }) => torus.measure(vertices));
    const start = node.x;
    node.x = plus(start, minus(torus.position(far), torus.position(near)), share);
    const sound = node.elements.every(
      ({ vertices }, i) => torus.measure(vertices) > leastShrinkage * before[i],
    );
    if (!sound) node.x = start;
    for (let bits = 0; bits < 8; bits++) this.levels.delete((near & ~7) + bits);
    if (sound) this.markOn(near);
  }

  private markOn(vertex: number): void {
    this.levels.set(vertex, 0);
    this.torus.nodeOf(vertex).on.push(this.surface);
  }

  private crosses(a: number, b: number): boolean {
    return this.levelOf(a) * this.levelOf(b) < 0;
  }

  /** By false position, with the Illinois step. */
  private root(a: number, b: number): number {
    const from = this.torus.position(a);
    const edge = minus(this.torus.position(b), from);
    let [s, atS, t, atT] = [0, this.levelOf(a), 1, this.levelOf(b)];
    for (let iteration = 0; iteration < 30 && Math.abs(atT) > 1e-12; iteration++) {
      const next = (s * atT - t * atS) / (atT - atS);
      const level = this.levelAt(plus(from, edge, next));
      if (level * atT < 0) [s, atS] = [t, atT];
      else atS /= 2;
      [t, atT] = [next, level];
    }
    return t;
  }

  private levelOf(vertex: number): number {
    let level = this.levels.get(vertex);
    if (level !== undefined) return level;
    level = this.levelAt(this.torus.position(vertex));
    if (Math.abs(level) < 1e-9) this.markOn(vertex);
    else this.levels.set(vertex, level);
    return Math.abs(level) < 1e-9 ? 0 : level;
  }

  private levelAt(x: Vector): number {
    return this.surface.level(minus(x, this.shift)) - this.growth;
  }
}

export function centreOf(torus: Torus, vertices: readonly number[]): Vector {
  return vertices.reduce(
    (sum: Vector, vertex) => plus(sum, torus.position(vertex), 1 / vertices.length),
    [0, 0, 0],
  );
}
