import { homogenize, test as virtualTest } from '../../src';
import { elementShapes, elementTypes } from '../../src/core/elements';
import { deficientRows } from '../../src/math/dense';
import { cross } from '../../src/math/rotation';
import { inner, minus } from '../../src/math/vector';
import { boxDeck, divisionsFor } from '../support/box-mesh';
import { backends, buildMaterial, expectClose, refusal } from '../support/helpers';
import {
  elasticResin,
  glass,
  plasticResin,
  ply,
  tangentAndDifferences,
} from '../support/materials';
import { npyBytes } from '../support/npy';

const materials = {
  a: { ...elasticResin, conductivity: 1 },
  b: { ...glass, conductivity: 9 },
  ply,
};
const solve = (keys, deck?, backend: any = 'native') =>
  homogenize(
    {
      materials: { ...materials, cell: { type: 'cell', mesh: 'c.inp', ...keys } },
      material: 'cell',
    },
    { backend, files: deck && { 'c.inp': deck } },
  );
const solveImage = (shape, valueAt, keys) =>
  homogenize(
    {
      materials: { ...materials, cell: { type: 'cell', image: 'c.npy', ...keys } },
      material: 'cell',
    },
    { files: { 'c.npy': npyBytes(shape, valueAt) } },
  );
const centred = (x) => (x.every((value) => Math.abs(value - 0.5) < 0.3) ? 'core' : 'matrix');
const phases = { matrix: 'a', core: 'b' };
const expectPly = ({ engineering }: any, tolerance = 1e-10) => {
  for (const [name, value] of Object.entries(engineering)) expectClose(value, ply[name], tolerance);
};

/** Slides nodes within the faces, differently on opposite ones, which also curves the edges. */
const slide =
  (dimension: number, amount = 0.06) =>
  (x: number[]) =>
    x.map((v, i) => {
      const others = x[(i + 1) % dimension] + 0.6 * x[(i + 2) % dimension] ** 2;
      return i < dimension ? v + amount * Math.sin(Math.PI * v) * Math.cos(2.5 * others + i) : v;
    });

describe('faces that do not match', () => {
  it.each(elementTypes)('pass the patch test with %s, in the local fields too', async (type) => {
    const { dimension } = elementShapes[type];
    const deck = boxDeck(type, divisionsFor(type, 2), { map: slide(dimension) });
    const cell = { type: 'cell', mesh: 'c.inp', phases: { all: 'ply' } };
    const { microstructure } = await buildMaterial({ ply, cell }, 'cell', { 'c.inp': deck });
    const strain = Float64Array.of(1, 2, 3, 4, 5, 6);
    const { values } = microstructure!.elasticFields!(strain).elemental.find(
      (f) => f.name === 'strain',
    )!;
    expectClose(
      values,
      values.map((_, at) => strain[at % 6]),
      1e-9,
    );
    const faces: any = microstructure!.description.faces;
    expect(faces.map((face) => face.method)).toEqual(new Array(dimension).fill('mortar'));
    expect(faces[0].largestGap).toBeGreaterThan(0.03);
  });

  it.each(['hex8', 'tet10', 'tri6'] as const)(
    'give the matching result as they come to match (%s)',
    async (type) => {
      const stiffnessAt = async (amount) => {
        const map = slide(elementShapes[type].dimension, amount);
        return (
          await solve({ phases }, boxDeck(type, divisionsFor(type, 3), { phase: centred, map }))
        ).stiffness;
      };
      expectClose(await stiffnessAt(1e-5), await stiffnessAt(0), 1e-4);
    },
  );

  it('are made flat where rounding has roughened them', async () => {
    const map = (x) =>
      x.map((v, i) => v + 1e-4 * Math.sin(40 * x[(i + 1) % 3] + 17 * x[(i + 2) % 3] + 3 * v));
    const result = await solve({ phases: { all: 'ply' } }, boxDeck('tet4', [3, 3, 3], { map }));
    expectPly(result);
    expect(result.model!.flattened).toBeGreaterThan(1e-5);
  });
});

describe('lattices', () => {
  const layers = (x) => (x[1] < 0.5 ? 'matrix' : 'core');

  it.each([false, true])(
    'a sheared cell of a laminate is that laminate (lattice given: %s)',
    async (given) => {
      const map = ([x, y, z]) => [x + 0.37 * y + 0.2 * z, y, z];
      const lattice = given
        ? [
            [1, 0, 0],
            [1.37, 1, 0],
            [0.2, 0, 1],
          ]
        : undefined;
      const skew = await solve(
        { phases, lattice },
        boxDeck('tet4', [2, 2, 2], { phase: layers, map }),
      );
      const square = await solve({ phases }, boxDeck('hex8', [1, 2, 1], { phase: layers }));
      expectClose(skew.stiffness, square.stiffness, 1e-11);
      expect(skew.warnings).toEqual([]);
    },
  );

  it.each(['periodic', 'affine', 'minimal'])(
    'a turned cell gives the turned tensor (%s)',
    async (boundary) => {
      const [c, s] = [0.8, 0.6];
      const build = (turn) =>
        boxDeck('quad8', [4, 4], {
          phase: centred,
          map: (x) => turn(slide(2)(x).map((v, i) => v * (1 + i))),
        });
      const [[a, b], [, d]] = (
        await solve(
          { phases, boundary },
          build((x) => x),
        )
      ).conductivity!;
      const turned = await solve(
        { phases, boundary },
        build(([x, y]) => [c * x - s * y, s * x + c * y, 0]),
      );
      expectClose(turned.conductivity![0][0], c * c * a - 2 * c * s * b + s * s * d, 1e-4);
      expectClose(turned.conductivity![0][1], c * s * (a - d) + (c * c - s * s) * b, 2e-3);
    },
  );

  it('finds the lattice of a truncated octahedron, which also touches its box on all sides', async () => {
    const digits = [-2, -1, 0, 1, 2];
    const all = digits.flatMap((x) => digits.flatMap((y) => digits.map((z) => [x, y, z])));
    const squared = (x) => inner(x, x);
    const corners = all.filter((x) => squared(x) === 5);
    const centres = all.filter((x) => [3, 4].includes(squared(x)));
    const points = [[0, 0, 0], ...corners, ...centres];
    const tetrahedra = centres.flatMap((c) => {
      const ring = corners.filter((x) => inner(x, c) === squared(c));
      const edges = ring.flatMap((a) => ring.map((b) => [a, b]));
      return edges
        .filter(([a, b]) => squared(minus(a, b)) === 2 && inner(cross(a, b), c) > 0)
        .map((edge) => [points[0], ...edge, c].map((x) => points.indexOf(x) + 1));
    });
    const lines = (rows) => rows.map((row, i) => [i + 1, ...row].join());
    const deck = [
      '*Node',
      ...lines(points),
      '*Element, type=C3D4, elset=all',
      ...lines(tetrahedra),
    ];
    const result = await solve({ phases: { all: 'ply' } }, deck.join('\n'));
    expectPly(result);
    expect(result.model!.faces).toHaveLength(7);
  });

  it('finds the lattice of a hexagon', async () => {
    const corners = [0, 1, 2, 3, 4, 5].map(
      (i) => `${i + 1}, ${Math.cos((i * Math.PI) / 3)}, ${Math.sin((i * Math.PI) / 3)}`,
    );
    const elements = corners.map((_, i) => `${i + 1}, 7, ${i + 1}, ${((i + 1) % 6) + 1}`);
    const deck = [
      '*Node',
      ...corners,
      '7, 0.1, 0.2',
      '*Element, type=CPE3, elset=all',
      ...elements,
    ];
    const result = await solve({ phases: { all: 'ply' } }, deck.join('\n'));
    expectPly(result);
    expect(result.model!.faces).toHaveLength(3);
  });
});

describe('affine and minimal boundaries', () => {
  const disc = (type, n) =>
    boxDeck(type, [n, n], {
      phase: (x) => (x.every((v) => Math.abs(v - 0.5) < 0.25) ? 'core' : 'matrix'),
      map: (p) => {
        const [x, y] = [2 * p[0] - 1, 2 * p[1] - 1];
        const ring = Math.max(Math.abs(x), Math.abs(y));
        const round = ring / (Math.hypot(x, y) || 1);
        return [x * round, y * round, 0];
      },
    });

  it.each(backends)('lie on either side of periodic ones (%s)', async (backend) => {
    const deck = boxDeck('hex8', [4, 4, 4], { phase: centred, map: slide(3) });
    const results: any[] = [];
    for (const boundary of ['minimal', 'periodic', 'affine'])
      results.push(await solve({ phases, boundary }, deck, backend));
    const { reuss, voigt } = results[0].bounds;
    const order = [reuss, ...results.map((result) => result.stiffness), voigt].map((C) => C.flat());
    for (let i = 1; i < order.length; i++)
      expect(
        deficientRows(
          Float64Array.from(order[i], (x: number, k) => x - order[i - 1][k]),
          6,
          0,
        ),
      ).toEqual([]);
  });

  it.each(['affine', 'minimal'])(
    '%s: a round cell gives the bulk modulus of the composite cylinder',
    async (boundary) => {
      expectPly(await solve({ phases: { all: 'ply' }, boundary }, disc('tri6', 4)));
      const { stiffness, fractions } = await solve({ phases, boundary }, disc('tri6', 16));
      const bulk = ({ E, nu }) => E / (2 * (1 + nu) * (1 - 2 * nu));
      const [km, kf] = [bulk(elasticResin), bulk(glass)];
      expectClose(fractions.core, 0.25, 1e-4);
      expectClose(
        (stiffness[0][0] + 2 * stiffness[0][1] + stiffness[1][1]) / 4,
        km + 0.25 / (1 / (kf - km) + 0.75 / (km + 3000 / 2.7)),
        5e-4,
      );
    },
  );

  it('a round cell is not periodic', async () => {
    expect(await refusal(() => solve({ phases }, disc('tri6', 4)))).toMatch(
      /does not repeat.*minimal/,
    );
  });

  it.each(['affine', 'minimal', 'periodic'])(
    '%s: a plastic cell has the tangent of central differences',
    async (boundary) => {
      const files = { 'c.inp': boxDeck('quad4', [4, 4], { phase: centred, map: slide(2) }) };
      const specs: any = {
        a: plasticResin,
        b: glass,
        cell: { type: 'cell', mesh: 'c.inp', phases, boundary },
      };
      const cell = await buildMaterial(specs, 'cell', files);
      const [tangent, differences] = tangentAndDifferences(
        cell,
        [[0.02, -0.005, 0, 0.01, 0, 0.004]],
        [0.02, -0.01, 0, 0.03, 0.01, 0],
      );
      expectClose(tangent, differences, 1e-6);
      const { history } = await virtualTest(
        { materials: specs, material: 'cell', path: [{ increments: 4, s11: 38 }] },
        { files },
      );
      expectClose(history.stress[4], [38, 0, 0, 0, 0, 0], 1e-8);
    },
  );
});

it.each(['minimal', 'periodic', 'affine'])(
  'the multigrid solver takes %s boundaries',
  async (boundary) => {
    const deck = boxDeck('hex8', [5, 5, 5], { phase: centred, map: slide(3) });
    const stiffnessBy = async (solver) =>
      (await solve({ phases, boundary, solver }, deck)).stiffness;
    expectClose(await stiffnessBy('multigrid'), await stiffnessBy('direct'), 1e-5);
  },
);

describe('pores', () => {
  const hole = ([i, j, k]) => +[i, j, k].every((v) => v >= 1 && v <= 4);

  it.each(['periodic', 'affine', 'minimal'])(
    '%s: a void is a phase of no stiffness',
    async (boundary) => {
      const porous = await solveImage([6, 6, 6], hole, { boundary, phases: { 0: 'a', 1: 'void' } });
      const files = { 'c.npy': npyBytes([6, 6, 6], hole) };
      const cell: any = { type: 'cell', image: 'c.npy', boundary, phases: { 0: 'a', 1: 'void' } };
      const soft = await homogenize(
        { materials: { ...materials, void: { ...glass, E: 1e-5 }, cell }, material: 'cell' },
        { files },
      );
      expectClose(porous.stiffness, soft.stiffness, 1e-6);
      expect(soft.bounds.reuss[0][0]).toBeGreaterThan(0);
      expect(porous.bounds.reuss[0][0]).toBe(0);
      expectClose(porous.fractions[1], 64 / 216, 1e-12);
      expect(porous.warnings).toEqual([]);
    },
  );

  it('drops what floats or hangs on an edge, and says so', async () => {
    const keys = { phases: { 0: 'a', 1: 'void' } };
    const debris = (x) => (['2,2,2', '3,3,2'].includes(x.join()) ? 0 : hole(x));
    const result = await solveImage([6, 6, 6], debris, keys);
    expectClose(result.stiffness, (await solveImage([6, 6, 6], hole, keys)).stiffness, 1e-12);
    expect(result.warnings[0]).toMatch(/float.* 0\.926 %/);
  });

  it('may cross the faces, wherever the cell is cut', async () => {
    const keys = { phases: { 0: 'a', 1: 'void' } };
    const moved = await solveImage([6, 6, 6], (x) => hole(x.map((v) => (v + 3) % 6)), keys);
    expectClose(moved.stiffness, (await solveImage([6, 6, 6], hole, keys)).stiffness, 1e-11);
    const cut = await solveImage([6, 6, 6], (x) => hole(x.map((v) => v + 1)), keys);
    expect(cut.warnings[0]).toMatch(/not periodic/);
  });
});
