/** Structured meshes of the unit square or cube, of any element type, as Abaqus decks. */

import { elementShapes, type ElementType } from '../../src/core/elements';
import { readAbaqus } from '../../src/io/abaqus/read';

type Position = number[];

const digits = (text: string) => text.split(' ').map((word) => [...word].map(Number));

/** Corners of a grid cell are numbered by their bits: 1 is x, 2 is y, 4 is z. */
const families = {
  tri: { name: 'CPE', split: digits('013 032'), edges: digits('01 12 20') },
  quad: { name: 'CPE', split: digits('0132'), edges: digits('01 12 23 30') },
  tet: {
    name: 'C3D',
    split: digits('0137 0517 0327 0267 0457 0647'),
    edges: digits('01 12 20 03 13 23'),
  },
  hex: {
    name: 'C3D',
    split: digits('01324576'),
    edges: digits('01 12 23 30 45 56 67 74 04 15 26 37'),
  },
  wedge: {
    name: 'C3D',
    split: digits('013457 032476'),
    edges: digits('01 12 20 34 45 53 03 14 25'),
  },
};

export interface BoxOptions {
  /** The name of the set of the element whose grid cell has this centre. */
  phase?: (centre: Position) => string;
  /** Moves every node. */
  map?: (position: Position) => Position;
}

/** Sets: `all`, each phase, and the faces `x0`, `x1`, ... `z1`. `type` may vary from cell to cell. */
export function boxDeck(
  type: ElementType | ((centre: Position) => ElementType),
  divisions: number[],
  { phase = () => 'solid', map = (x) => x }: BoxOptions = {},
) {
  const nodes = new Map<string, number>();
  const nodeAt = (x: Position) => nodes.get(x.join()) ?? nodes.set(x.join(), nodes.size + 1).size;
  const [nx, ny, nz = 1] = divisions;
  const elements: string[] = [];
  for (let cell = 0; cell < nx * ny * nz; cell++) {
    const low = [cell % nx, Math.floor(cell / nx) % ny, Math.floor(cell / (nx * ny))];
    const centre = divisions.map((n, axis) => (low[axis] + 0.5) / n);
    const own = typeof type === 'string' ? type : type(centre);
    const { name, split, edges } = families[own.replace(/\d+/, '') as keyof typeof families];
    const shape = elementShapes[own];
    for (const bits of split) {
      const corners = bits.map((corner) => low.map((x, axis) => x + ((corner >> axis) & 1)));
      const middles = edges.map(([a, b]) =>
        corners[a].map((x, axis) => (x + corners[b][axis]) / 2),
      );
      const labels = [...corners, ...middles].slice(0, shape.nodes).map(nodeAt);
      const keyword = `*Element, type=${name}${shape.nodes}, elset=${phase(centre)}`;
      elements.push(`${keyword}\n${elements.length + 1}, ${labels.join(', ')}`);
    }
  }
  const unit = [...nodes.keys()].map((key) =>
    key.split(',').map((x, i) => +x / (divisions[i] ?? 1)),
  );
  const faces = divisions.flatMap((_, axis) =>
    [0, 1].map((side) => {
      const members = unit.flatMap((x, node) => (x[axis] === side ? [node + 1] : []));
      return `*Nset, nset=${'xyz'[axis]}${side}\n${members.join('\n')}`;
    }),
  );
  return [
    '*Node',
    ...unit.map((x, node) => `${node + 1}, ${map(x).join(', ')}`),
    ...elements,
    `*Elset, elset=all, generate\n1, ${elements.length}`,
    ...faces,
    '',
  ].join('\n');
}

export const boxMesh = (...args: Parameters<typeof boxDeck>) =>
  readAbaqus(new TextEncoder().encode(boxDeck(...args)), 'box.inp');

export const divisionsFor = (type: ElementType, n: number) =>
  new Array<number>(elementShapes[type].dimension).fill(n);

/** Bends the inside of the box, periodically, and leaves its faces flat. */
export const wavy =
  (dimension: number) =>
  (x: Position): Position =>
    x.map((value, i) => {
      const next = x[(i + 1) % dimension];
      const wave = Math.sin(2 * Math.PI * value) * (1 + 0.5 * Math.sin(2 * Math.PI * next + i));
      return i < dimension ? value + 0.03 * wave : value;
    });
