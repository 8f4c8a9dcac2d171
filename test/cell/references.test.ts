import { homogenize, test as virtualTest } from '../../src';
import reference from '../data/reference.json';
import { boxDeck } from '../support/box-mesh';
import {
  backends,
  exampleMesh,
  expectClose,
  itWithSharedData,
  sharedData,
} from '../support/helpers';
import { glass, plasticResin } from '../support/materials';
import { checksOf } from '../../verify/support/record';

const materialsFor = (file: string, inclusion: string) =>
  ({
    resin: { ...plasticResin, expansion: 60e-6, conductivity: 0.2 },
    glass: { ...glass, expansion: 5e-6, conductivity: 1 },
    cell: {
      type: 'cell',
      mesh: exampleMesh(file),
      phases: { matrix: 'resin', [inclusion]: 'glass' },
    },
  }) as const;

describe.each([
  ['sphere-tet4-small.msh', 'particle'],
  ['short-fibre-tet4.msh', 'fibre'],
])('%s against an independent program', (file, inclusion) => {
  const input = { materials: materialsFor(file, inclusion), material: 'cell' };
  const expected = reference[file];

  it('has its linear properties, the same on both back ends', async () => {
    const results = await Promise.all(backends.map((backend) => homogenize(input, { backend })));
    expect(results.map((result) => result.backend)).toEqual(backends);
    for (const key of ['stiffness', 'expansion', 'conductivity']) {
      for (const result of results) expectClose(result[key], expected[key], 1e-6);
      expectClose(results[1][key], results[0][key], 1e-9);
    }
    expectClose(results[0].fractions[inclusion], expected.fraction, 1e-6);
  });

  it('has its plastic history, the same on both back ends', async () => {
    const path = [{ increments: 10, e11: 0.02 }];
    const results = await Promise.all(
      backends.map((backend) => virtualTest({ ...input, path }, { backend })),
    );
    for (const key of ['strain', 'stress']) {
      for (const { history } of results)
        expectClose(history[key], expected.plasticUniaxial[key], 1e-5);
      expectClose(results[1].history[key], results[0].history[key], 1e-9);
    }
    expect(results[0].warnings[0]).toMatch(/tet4 elements, which are too stiff/);
  });
});

describe.each(backends)('published values (%s)', (backend) => {
  itWithSharedData("gives every digit of Ferrite.jl's homogenization tutorial", async () => {
    const solid = (lambda, mu) =>
      ({
        type: 'elastic',
        E: (mu * (3 * lambda + 2 * mu)) / (lambda + mu),
        nu: lambda / (2 * (lambda + mu)),
      }) as const;
    const mesh = sharedData('public/periodic-rve-coarse.msh');
    const cell = { type: 'cell', mesh, phases: { matrix: 'soft', inclusions: 'stiff' } } as const;
    const materials = { soft: solid(1e10, 7e9), stiff: solid(1e11, 7e10), cell };
    const { stiffness: C, fractions } = await homogenize(
      { materials, material: 'cell' },
      { backend },
    );
    expect(
      [C[0][0], C[1][1], C[0][1], C[3][3], C[0][3], C[1][3]].map((x) => +x.toPrecision(6)),
    ).toEqual([4.30443e10, 4.30725e10, 1.43401e10, 1.16827e10, -8.09961e5, -2.18543e6]);
    checksOf('others', 'Periodic cell', 'printed')(
      "Five discs of Ferrite.jl's tutorial",
      [C[0][0], C[1][1], C[0][1], C[3][3]],
      [4.30443e10, 4.30725e10, 1.43401e10, 1.16827e10],
      5e-6,
    );
    expect(fractions.matrix.toPrecision(14)).toBe('0.64796265456868');
  });

  // Tikarrouchine (2019), the multilayer of section 3.5.1; values from its closed form.
  it.each([
    ['hex8', [2, 1, 1]],
    ['tet10', [2, 2, 1]],
    ['tri3', [4, 2]],
  ] as const)('gives the exact elastoplastic multilayer with %s', async (type, divisions) => {
    const files = {
      'layers.inp': boxDeck(type, [...divisions], { phase: ([x]) => (x < 0.5 ? 'a' : 'b') }),
    };
    const materials = {
      a: {
        type: 'plastic',
        E: 2000,
        nu: 0.3,
        yield: 10,
        hardening: { type: 'power', K: 60, n: 0.15 },
      },
      b: { type: 'elastic', E: 6000, nu: 0.2 },
      cell: { type: 'cell', mesh: 'layers.inp', phases: { a: 'a', b: 'b' } },
    } as const;
    const { stiffness: D } = await homogenize({ materials, material: 'cell' }, { backend, files });
    expectClose(
      [D[0][0], D[0][1], D[1][1], D[1][2], D[3][3], D[4][4], D[5][5]],
      [3835.616, 1301.37, 4665.437, 1396.207, 1176.471, 1176.471, 1634.615],
      2e-7,
    );
    const path = [0.01, 0.02, 0.04, 0.1].map((g12) => ({ increments: 1, g12 }));
    const { history } = await virtualTest(
      { materials, material: 'cell', path },
      { backend, files },
    );
    checksOf('tikarrouchine2019', 'Periodic cell', 'closed form')(
      `Shear stress of the plastic multilayer (3.5.1), ${type}`,
      history.stress.map((row) => row[3]),
      [0, 11.75632, 20.35145, 25.23647, 29.75978],
      1e-6,
    );
  });
});
