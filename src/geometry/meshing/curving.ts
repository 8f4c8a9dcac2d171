/** Bends the edges of quadratic elements on to the curved surfaces. */

import { inner, minus, norm, origin, plus, times, type Vector } from '../../math/vector';
import { edgesOf } from '../../mesh/topology';
import type { Surface } from '../geometry';
import { determinant, edgeKey, type Simplex, type Torus } from './torus';

/** Bending leaves the Jacobian at least this share of the straight element's. */
const leastJacobian = 0.05;

export class Bends {
  /** From the middle of an edge to its node, by `edgeKey`. */
  private readonly offsets = new Map<number, Vector>();
  private readonly edges: readonly (readonly number[])[];

  constructor(private readonly torus: Torus) {
    this.edges = edgesOf(torus.dimension === 2 ? 'tri6' : 'tet10');
  }

  offsetOf(a: number, b: number): Vector {
    return this.offsets.get(edgeKey(a, b)) ?? origin;
  }

  follow(elements: readonly Simplex[], growth: number): void {
    for (const element of elements)
      for (const surface of element.owner?.shape.surfaces ?? [])
        if (surface.curved) this.bendOnTo(surface, element, growth);
    this.keepValid(elements.filter((element) => this.isBent(element)));
  }

  /** The `determinant`, averaged over the element. The rule is exact for its cubic. */
  measure(element: Simplex): number {
    if (!this.isBent(element)) return this.torus.measure(element.vertices);
    const jacobian = this.jacobianOf(element);
    const corners = [...element.vertices.keys()];
    const towards = (corner: number, weight: number): number =>
      jacobian(corners.map((i) => (i === corner ? weight : 1 / 6)));
    if (corners.length === 3) return corners.reduce((sum, i) => sum + towards(i, 2 / 3) / 3, 0);
    return corners.reduce(
      (sum, i) => sum + 0.45 * towards(i, 0.5),
      -0.8 * jacobian([0.25, 0.25, 0.25, 0.25]),
    );
  }

  private bendOnTo(surface: Surface, element: Simplex, growth: number): void {
    const { torus } = this;
    const on = element.vertices.filter((vertex) => torus.nodeOf(vertex).on.includes(surface));
    if (on.length < torus.dimension) return;
    const sides =
      on.length === torus.dimension ? [on] : on.map((left) => on.filter((v) => v !== left));
    const shift = element.owner?.shift ?? origin;
    const level = (x: Vector): number => surface.level(minus(x, shift)) - growth;
    for (const side of sides) {
      const behind = torus.elementsWith(side);
      if (behind.every((other) => other.element.owner?.shape === element.owner?.shape)) continue;
      for (const a of side)
        for (const b of side)
          if (a < b && !this.offsets.has(edgeKey(a, b)))
            this.offsets.set(edgeKey(a, b), this.project(a, b, level));
    }
  }

  /** Newton's method along the gradient, as the background grid measures it, within the box's faces. */
  private project(a: number, b: number, level: (x: Vector) => number): Vector {
    const { torus } = this;
    const edge = minus(torus.position(b), torus.position(a));
    const middle = plus(torus.position(a), edge, 0.5);
    const faces = torus.facesOf(a, b);
    const steps = torus.size.map((side, axis) =>
      axis >= torus.dimension || (faces >> axis) & 1 ? 0 : (1e-5 * side) / torus.counts[axis],
    );
    let x = middle;
    for (let iteration = 0; iteration < 4; iteration++) {
      const here = level(x);
      const slope = steps.map(
        (step, axis) => level(x.map((v, i) => v + (i === axis ? step : 0))) - here,
      );
      x = plus(
        x,
        slope.map((s, axis) => s * steps[axis]),
        -here / inner(slope, slope),
      );
    }
    const offset = minus(x, middle);
    return norm(offset) < 0.3 * norm(edge) ? offset : origin;
  }

  /** Straightens, step by step, the edges of elements that bending has spoilt. */
  private keepValid(bent: readonly Simplex[]): void {
    let suspects = new Set(bent);
    for (let round = 0; suspects.size > 0; round++) {
      const spoilt = [...suspects].filter((element) => !this.isValid(element));
      const eased = new Set<number>();
      suspects = new Set();
      for (const { vertices } of spoilt)
        for (const [a, b] of this.edges.map((edge) => edge.map((i) => vertices[i]))) {
          const key = edgeKey(a, b);
          if (!this.offsets.has(key) || eased.has(key)) continue;
          eased.add(key);
          if (round < 12) this.offsets.set(key, times(this.offsetOf(a, b), 0.7));
          else this.offsets.delete(key);
          for (const { element } of this.torus.elementsWith([a, b])) suspects.add(element);
        }
    }
  }

  private isBent({ vertices }: Simplex): boolean {
    return this.edges.some(([i, j]) => this.offsets.has(edgeKey(vertices[i], vertices[j])));
  }

  private isValid(element: Simplex): boolean {
    const jacobian = this.jacobianOf(element);
    const least = leastJacobian * this.torus.measure(element.vertices);
    const corners = [...element.vertices.keys()];
    const places = [...corners.map((i) => [i, i]), ...this.edges];
    // A little inside the nodes: the quadrature never comes nearer to them.
    const inset = 0.06;
    const rest = (1 - inset * corners.length) / 2;
    return places.every(
      ([i, j]) => jacobian(corners.map((k) => inset + rest * (+(k === i) + +(k === j)))) > least,
    );
  }

  /** As a function of the barycentric coordinates L, for x = Σ Lᵢ xᵢ + Σ 4 Lᵢ Lⱼ offsetᵢⱼ. */
  private jacobianOf({ vertices }: Simplex): (L: readonly number[]) => number {
    const corners = vertices.map((vertex) => this.torus.position(vertex));
    const offsets = this.edges.map(([i, j]) => this.offsetOf(vertices[i], vertices[j]));
    return (L) => {
      const slopes = [...corners];
      this.edges.forEach(([i, j], edge) => {
        if (offsets[edge] === origin) return;
        slopes[i] = plus(slopes[i], offsets[edge], 4 * L[j]);
        slopes[j] = plus(slopes[j], offsets[edge], 4 * L[i]);
      });
      return determinant(slopes.slice(1).map((slope) => minus(slope, slopes[0])));
    };
  }
}
