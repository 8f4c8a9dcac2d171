import { homogenize } from '../src';
import reference from '../test/data/reference.json';
import { fromLame, isotropic, solveGeometry } from '../test/support/generated';
import { expectClose, itWithSharedData, sharedData } from '../test/support/helpers';
import { elasticResin, glass } from '../test/support/materials';
import { checksOf } from './support/record';
import { follow } from '../test/support/coupled';

function expectSphere(stiffness: number[][]) {
  const expected = reference['sphere-tet10.msh'].stiffness;
  for (const [i, j] of [
    [0, 0],
    [1, 1],
    [2, 2],
    [0, 1],
    [0, 2],
    [1, 2],
    [3, 3],
    [4, 4],
    [5, 5],
  ])
    expectClose(stiffness[i][j], expected[i][j], 0.005);
}

it('a generated sphere of 30 % comes within 0.5 % of the reference', async () => {
  const result = await solveGeometry(
    { type: 'spheres', fraction: 0.3 },
    { matrix: elasticResin, particle: glass },
  );
  expectSphere(result.stiffness);
});

itWithSharedData('so does a mesh of it whose faces do not match', async () => {
  const cell: any = {
    type: 'cell',
    mesh: sharedData('cells/sphere-tet10-nonmatching.msh'),
    phases: { 1: 'elasticResin', 2: 'glass' },
  };
  const { stiffness, model } = await homogenize({
    materials: { elasticResin, glass, cell },
    material: 'cell',
  });
  expectSphere(stiffness);
  expect((model!.faces as any)[0].method).toBe('mortar');
});

it("Hashin's coated sphere is neutral", async () => {
  const geometry = {
    type: 'spheres',
    fraction: (4 / 3) * Math.PI * 0.2 ** 3,
    coating: 1,
    resolution: 12,
  };
  const phases = {
    matrix: fromLame(3.63867684478, 1),
    particle: fromLame(4, 5),
    coating: fromLame(2, 3),
  };
  const { stiffness: C } = await solveGeometry(geometry, phases);
  const bulk = C.slice(0, 3).reduce((sum, row) => sum + row[0] + row[1] + row[2], 0) / 9;
  checksOf('others', 'Periodic cell', 'closed form')(
    "Bulk modulus around Hashin's neutral sphere",
    bulk,
    4.3053435,
    5e-5,
  );
});

it.each([
  [{ elements: 'voxels', resolution: [96, 96, 32], fraction: 0.59 }, 0.05],
  [{ elements: 'quadratic', resolution: [20, 20, 4], fraction: 0.59 }, 0.05],
])("Praud's twill weave: %j", async (meshing, tolerance) => {
  const geometry = {
    type: 'weave',
    pattern: 'twill',
    width: 3.46,
    thickness: 0.21,
    spacing: 3.75,
    gap: 0.025,
    height: 0.5,
    ...meshing,
  };
  const rows = [
    [65822, 7041, 7041],
    [7041, 23947, 6971],
    [7041, 6971, 23947],
    [0, 0, 0, 8661],
    [0, 0, 0, 0, 8661],
    [0, 0, 0, 0, 0, 8488],
  ];
  const yarn = { type: 'elastic', stiffness: rows.map((row) => [...row, 0, 0, 0].slice(0, 6)) };
  const { stiffness: C, fractions } = await solveGeometry(geometry, {
    matrix: isotropic(2074, 0.3),
    yarn,
  });
  expectClose(fractions.yarn, 0.59, 0.005);
  const values = [C[0][0], C[1][1], C[0][1], C[0][2], C[1][2], C[2][2], C[3][3], C[4][4], C[5][5]];
  checksOf('praud2018', 'Linear cells', 'printed')(
    `Stiffness of the twill (I.39), in ${meshing.elements} elements`,
    values,
    [25016, 25016, 3618, 2171, 2171, 6453, 4551, 1883, 1883],
    tolerance,
  );
});

// Read as elasticity, with spheres 1e4 times as stiff as the nearly incompressible matrix.
it.each([
  [0.08, 0.26755, 0.19337],
  [0.2, 1.0666, 0.49665],
])(
  'rigid spheres at %d stiffen an incompressible matrix without locking',
  async (fraction, ...reference) => {
    const phases = { matrix: isotropic(2.9998, 0.4999), particle: isotropic(3e4, 0.3) };
    const { stiffness: C } = await solveGeometry(
      { type: 'spheres', fraction, resolution: 16 },
      phases,
    );
    const quantity = `Rise of both shear moduli by rigid spheres at ${fraction} (Nunan and Keller, 1984)`;
    checksOf('others', 'Periodic cell', 'printed')(
      quantity,
      [(C[0][0] - C[0][1]) / 2 - 1, C[3][3] - 1],
      reference,
      0.03,
    );
  },
);

it('elastic spheres in a viscoplastic matrix come near an FFT solution of another microstructure', async () => {
  const matrix = {
    type: 'plastic',
    E: 8182,
    nu: 0.364,
    yield: 100,
    flow: { type: 'norton', stress: 100, exponent: 10 / 3 },
  };
  const geometry = { type: 'spheres', packing: 'bcc', fraction: 0.17, resolution: 6 };
  const materials = {
    matrix,
    particle: isotropic(16364, 0.364),
    a: { type: 'cell', geometry, phases: { matrix: 'matrix', particle: 'particle' } },
  };
  const { history } = await follow(materials, [
    { duration: 5, increments: 25, e11: -0.03, e22: -0.03, e33: 0.06 },
  ]);
  const check = checksOf('others', 'Nonlinear cell', 'printed');
  check(
    'Elastic stress with 17 % of spheres (MFEM-MGIS example)',
    history.stress[1][2],
    16.178,
    0.03,
  );
  check('Its plateau, for a microstructure that is not given', history.stress[25][2], 93.048, 0.1);
});
