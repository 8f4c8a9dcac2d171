import fc from 'fast-check';
import { homogenize, structure, test as virtualTest } from '../../src';
import { SparseFactor } from '../../src/core/sparse';
import { boxDeck, wavy } from '../support/box-mesh';
import {
  backends,
  buildMaterial,
  expectClose,
  openCore,
  randomNumbers,
  refusal,
} from '../support/helpers';
import { elasticResin, glass, plasticResin, ply } from '../support/materials';
import { npyBytes } from '../support/npy';

const thermal = (material, expansion, conductivity) => ({ ...material, expansion, conductivity });
const phases = {
  resin: thermal(elasticResin, 6e-5, 0.2),
  glass: thermal(glass, 5e-6, 1),
  ply: thermal(ply, [0, 3e-5, 2e-5], [7, 1, 2]),
  rubber: thermal({ type: 'elastic', E: 2000, nu: 0.48 }, 1e-4, 0.1),
  plastic: plasticResin,
  // Its tangent is unsymmetric.
  chaboche: { ...plasticResin, kinematic: [{ C: 2000, gamma: 100 }] },
};
const inSphere = (radius: number) => (x: number[]) =>
  Math.hypot(...x.map((value) => value - 0.5)) < radius;

describe.each(backends)('iterative solvers (%s)', (backend) => {
  /** With a named solver, which must not fall back on factorizing, and then with the direct one. */
  async function compared(solver: string, work: (solver: string) => Promise<any>) {
    const spy = jest.spyOn(SparseFactor.prototype, 'factorize');
    const iterative = await work(solver);
    if (solver === 'multigrid') expect(spy).not.toHaveBeenCalled();
    spy.mockRestore();
    return [iterative, await work('direct')];
  }
  const inputOf = (cell, solver) => ({
    materials: { ...phases, cell: { type: 'cell', ...cell, solver } },
    material: 'cell',
  });
  const expectSameProperties = ([found, expected], tolerance: number) => {
    for (const key of ['stiffness', 'expansion', 'conductivity'])
      expectClose(found[key], expected[key], tolerance);
  };

  it.each([
    ['tet10', [5, 5, 5], 'periodic'],
    ['hex8', [10, 10, 10], 'affine'],
    ['wedge15', [6, 6, 5], 'minimal'],
    ['quad8', [24, 24], 'periodic'],
  ] as const)(
    'multigrid gives the direct properties of a %s cell',
    async (type, divisions, boundary) => {
      const phase = (x) => (inSphere(0.3)(x) ? 'b' : 'a');
      const files = {
        'c.inp': boxDeck(type, [...divisions], { phase, map: wavy(divisions.length) }),
      };
      const cell = {
        mesh: 'c.inp',
        boundary,
        phases: { a: 'resin', b: { material: 'ply', angle: 30 } },
      };
      expectSameProperties(
        await compared('multigrid', (s) => homogenize(inputOf(cell, s), { backend, files })),
        1e-8,
      );
    },
  );

  it('multigrid solves an unsymmetric, plastic part', async () => {
    const files = { 'p.inp': boxDeck('hex8', [14, 8, 7], { map: ([x, y, z]) => [2 * x, y, z] }) };
    const steps = [
      {
        increments: 1,
        displacements: [
          { set: 'x0', x: 0, y: 0, z: 0 },
          { set: 'x1', x: 0.02, y: 0.05 },
        ],
      },
    ];
    const sections = [{ set: 'all', material: 'chaboche' }];
    const [found, expected] = await compared('multigrid', (solver) =>
      structure({ materials: phases, mesh: 'p.inp', sections, steps, solver } as any, {
        backend,
        files,
      }),
    );
    expectClose(found.history.reactions.x1, expected.history.reactions.x1, 1e-8);
  });

  it("the voxel solver gives the mesh's properties on any grid", async () => {
    const sides = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 3, maxLength: 3 });
    const spacings = fc.array(fc.constantFrom(1, 1.3, 3), { minLength: 3, maxLength: 3 });
    const seconds = fc.constantFrom('glass', 'rubber', {
      material: 'ply',
      axes: [
        [1, 2, 3],
        [0, 1, 0],
      ],
    });
    await fc.assert(
      fc.asyncProperty(
        sides,
        spacings,
        seconds,
        fc.integer(),
        async ([nx, ny, nz], spacing, second, seed) => {
          const random = randomNumbers(seed);
          const files = {
            'c.npy': npyBytes([nx + 1, ny, nz], ([i, j, k]) =>
              j + k === 0 && i < 2 ? i : +(random() > 0.3),
            ),
          };
          const cell = {
            image: 'c.npy',
            spacing: spacing.map((h) => 1e-6 * h),
            phases: { 0: 'resin', 1: second },
          };
          expectSameProperties(
            await compared('voxel', (s) => homogenize(inputOf(cell, s), { backend, files })),
            1e-6,
          );
        },
      ),
      { numRuns: 8 },
    );
  });

  it('the voxel solver takes pores, 2D images and frames by voxel', async () => {
    const files = { 'c.npy': npyBytes([21, 17], ([i, j]) => +inSphere(0.3)([i / 21, j / 17])) };
    const weave = {
      type: 'weave',
      pattern: 'plain',
      width: 0.8,
      thickness: 0.2,
      spacing: 1,
      elements: 'voxels',
      resolution: [12, 12, 6],
    };
    for (const cell of [
      { image: 'c.npy', phases: { 0: 'resin', 1: 'void' } },
      { geometry: weave, phases: { matrix: 'resin', yarn: 'ply' } },
    ])
      expectSameProperties(
        await compared('voxel', (s) => homogenize(inputOf(cell, s), { backend, files })),
        1e-6,
      );
  });

  it('the voxel solver gives the local fields of the mesh', async () => {
    const bytes = npyBytes([6, 5, 4], (x) => +inSphere(0.35)(x.map((i) => i / 5)));
    const [found, expected] = await compared('voxel', async (solver) => {
      const { materials } = inputOf(
        { image: 'c.npy', spacing: 2, phases: { 0: 'resin', 1: 'ply' } },
        solver,
      );
      const cell = await buildMaterial(
        materials,
        'cell',
        { 'c.npy': bytes },
        await openCore(backend),
      );
      const point = {
        count: 1,
        strain: Float64Array.of(1e-3, 0, 0, 2e-3, 0, 0),
        stress: new Float64Array(6),
      };
      const state = { committed: new Float64Array(0), trial: new Float64Array(0) };
      return cell.microstructure!.localFields!(
        { temperatureChange: 30 } as any,
        { ...point, ...state },
        0,
      );
    });
    const field = ({ nodal, elemental }, name) =>
      [...nodal, ...elemental].find((f) => f.name === name).values;
    for (const name of ['displacement', 'strain', 'stress', 'phase'])
      expectClose(field(found, name), field(expected, name), 1e-3);
  });

  it.each([
    ['plastic', 'glass'],
    ['chaboche', 'void'],
  ])('the voxel solver follows a cell of %s and %s', async (matrix, second) => {
    const files = { 'c.npy': npyBytes([7, 6, 5], (x) => +inSphere(0.3)(x.map((i) => i / 6))) };
    const cell = { image: 'c.npy', spacing: [1, 1, 1.5], phases: { 0: matrix, 1: second } };
    const path = [
      { increments: 2, e11: 0.02 },
      { increments: 1, s12: 10 },
    ];
    const [found, expected] = await compared('voxel', (s) =>
      virtualTest({ ...inputOf(cell, s), path }, { backend, files }),
    );
    expect(found.model.solver.name).toBe('voxel');
    for (const key of ['strain', 'stress'])
      expectClose(found.history[key], expected.history[key], 1e-7);
  });
});

describe('the voxel solver', () => {
  const solve = (bytes, second, keys = {}) => {
    const cell = {
      type: 'cell',
      image: 'c.npy',
      phases: { 0: 'elasticResin', 1: second },
      ...keys,
    };
    const materials = { elasticResin, glass, rigid: { ...glass, E: 3e7 }, cell };
    return homogenize({ materials, material: 'cell' } as any, { files: { 'c.npy': bytes } }) as any;
  };

  it('needs at most three times the iterations for pores and for a contrast of 1e4', async () => {
    const centres = [
      [8, 8, 8],
      [21, 10, 9],
      [14, 22, 12],
      [20, 20, 24],
    ];
    const bytes = npyBytes(
      [32, 31, 32],
      (x) => +centres.some((c) => Math.hypot(...x.map((i, a) => i - c[a])) < 6.2),
    );
    const counts = [];
    for (const second of ['glass', 'void', 'rigid'])
      counts.push((await solve(bytes, second)).model.solver.iterations);
    expect(Math.max(...counts)).toBeLessThanOrEqual(3 * counts[0]);
  });

  it('drops what floats, and refuses a solid that does not hold together', async () => {
    const ring = npyBytes([8, 8, 8], (x) => +(Math.max(...x.map((i) => Math.abs(i - 3))) === 1));
    const { warnings, fractions } = await solve(ring, 'void', { solver: 'voxel' });
    expect([warnings.length, fractions[0]]).toEqual([1, (512 - 27) / 512]);
    const layers = npyBytes([8, 8, 8], ([i]) => +(i > 4));
    expect(await refusal(() => solve(layers, 'void', { solver: 'voxel' }))).toMatch(
      /no resistance to e11, g12, g13/,
    );
    expect(
      await refusal(() => solve(layers, 'glass', { solver: 'voxel', boundary: 'affine' })),
    ).toContain('only voxels that repeat');
  });
});
