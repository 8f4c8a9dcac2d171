/** Plane meshes of eight-node quadrilaterals around round fibres, as Abaqus decks. */

type Point = [number, number];
type Patch = (u: number, v: number) => Point;

export class QuadMesh {
  private readonly nodes = new Map<string, number>();
  private readonly sets: Record<string, number[][]> = {};

  /** A mapped patch of m × n elements, with u and v from 0 to 1 turning anticlockwise. */
  add(set: string, m: number, n: number, at: Patch) {
    // prettier-ignore
    const local = [[0, 0], [1, 0], [1, 1], [0, 1], [0.5, 0], [1, 0.5], [0.5, 1], [0, 0.5]];
    for (let i = 0; i < m; i++)
      for (let j = 0; j < n; j++)
        (this.sets[set] ??= []).push(
          local.map(([a, b]) => this.node(at((i + a) / m, (j + b) / n))),
        );
    return this;
  }

  /** A unit square with a fibre of 25 %: `around` × `across` elements of matrix, in equal angles. */
  addCell(around: number, across: number, [x0, y0]: Point = [0, 0]) {
    const radius = Math.sqrt(0.25 / Math.PI);
    const side = (half: number, v: number): Point => [half, half * (2 * v - 1)];
    const arc = (v: number): Point => {
      const angle = (Math.PI / 4) * (2 * v - 1);
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    };
    const between = (p: Point, q: Point, u: number) => p.map((x, i) => x + u * (q[i] - x));
    const [n, core] = [around / 4, radius / 2];
    for (const [c, s] of [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
    ]) {
      const placed = ([x, y]: number[]): Point => [x0 + c * x - s * y, y0 + s * x + c * y];
      this.add('matrix', across, n, (u, v) => placed(between(arc(v), side(0.5, v), u)));
      this.add('fibre', 1, n, (u, v) => placed(between(side(core, v), arc(v), u)));
    }
    return this.add('fibre', n, n, (u, v) => [x0 + core * (2 * u - 1), y0 + core * (2 * v - 1)]);
  }

  deck() {
    let label = 0;
    return [
      '*NODE',
      ...[...this.nodes].map(([position, node]) => `${node}, ${position}`),
      ...Object.entries(this.sets).flatMap(([set, elements]) => [
        `*ELEMENT, TYPE=CPE8, ELSET=${set}`,
        ...elements.map((nodes) => [++label, ...nodes].join(', ')),
      ]),
    ].join('\n');
  }

  private node(point: Point) {
    const key = point.map((x) => +x.toFixed(9) + 0).join(', ');
    if (!this.nodes.has(key)) this.nodes.set(key, this.nodes.size + 1);
    return this.nodes.get(key)!;
  }
}
