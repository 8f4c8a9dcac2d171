/** Structured surface meshes of the unit square, mapped into space, as Abaqus decks. */

export type ShellType = 'tri3' | 'quad4';
export const shellTypes: ShellType[] = ['tri3', 'quad4'];

/** Sets: `all`, each region, the edges `x0`, `x1`, `y0`, `y1` and the corners `c00` ... `c11`. */
export function shellDeck(
  type: ShellType,
  [nx, ny]: number[],
  map: (u: number, v: number) => number[],
  region: (u: number, v: number) => string = () => 'plate',
) {
  const grid = (nu: number, nv: number) =>
    Array.from({ length: nu * nv }, (_, k) => [k % nu, Math.floor(k / nu)]);
  const label = (i: number, j: number) => 1 + i + j * (nx + 1);
  const nodes = grid(nx + 1, ny + 1);
  const elements = grid(nx, ny).flatMap(([i, j]) => {
    const [a, b, c, d] = [label(i, j), label(i + 1, j), label(i + 1, j + 1), label(i, j + 1)];
    const halves =
      (i + j) % 2
        ? [`${a}, ${b}, ${c}`, `${a}, ${c}, ${d}`]
        : [`${a}, ${b}, ${d}`, `${b}, ${c}, ${d}`];
    const keyword = `*Element, type=S${type.at(-1)}, elset=${region((i + 0.5) / nx, (j + 0.5) / ny)}`;
    return (type === 'tri3' ? halves : [`${a}, ${b}, ${c}, ${d}`]).map((list) => [keyword, list]);
  });
  const set = (name: string, test: (node: number[]) => boolean) =>
    `*Nset, nset=${name}\n${nodes
      .filter(test)
      .map(([i, j]) => label(i, j))
      .join('\n')}`;
  return [
    '*Node, nset=all',
    ...nodes.map(([i, j]) => `${label(i, j)}, ${map(i / nx, j / ny).join(', ')}`),
    ...elements.map(([keyword, list], e) => `${keyword}\n${e + 1}, ${list}`),
    `*Elset, elset=all, generate\n1, ${elements.length}`,
    ...[0, 1].flatMap((s) => [
      set(`x${s}`, ([i]) => i === s * nx),
      set(`y${s}`, ([, j]) => j === s * ny),
      ...[0, 1].map((t) => set(`c${s}${t}`, ([i, j]) => i === s * nx && j === t * ny)),
    ]),
    '',
  ].join('\n');
}

export const rectangle = (length: number, width: number) => (u: number, v: number) => [
  length * u,
  width * v,
  0,
];

export const clamp = { set: 'x0', x: 0, y: 0, z: 0, rx: 0, ry: 0, rz: 0 };
