import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { relaxation, run as runJob, structure, test as virtualTest } from '../../src';
import { boxDeck } from '../support/box-mesh';
import { backends, expectClose, root, temporaryFolder } from '../support/helpers';
import { laws } from '../support/laws';
import { elasticResin, glass, plasticResin } from '../support/materials';

const example = (name: string) => join(root, 'examples', name, 'job.yaml');
const cell = (phases) => ({ type: 'cell', mesh: 'cell.inp', phases }) as const;
const layered = {
  'cell.inp': boxDeck('hex8', [2, 1, 1], { phase: ([x]) => (x < 0.5 ? 'a' : 'b') }),
};

it.each([
  'Voce and Chaboche',
  'Prony with flow',
  'asymmetric polyamide',
  'microcrack',
  'creep and damage',
  'orthotropic',
  'cubic crystal',
  'venu',
])('%s gives the same stress at a point, in a cell and in a part', async (name) => {
  const materials = { law: laws[name], cell: cell({ a: 'law', b: 'law' }) };
  const options = { files: layered, threads: 1 };
  const path = [{ increments: 4, e22: 0.01 }];
  const point = await virtualTest({ materials, material: 'law', path }, options);
  const meshed = await virtualTest({ materials, material: 'cell', path }, options);
  expectClose(meshed.history.stress, point.history.stress, 1e-8);
  expectClose(Object.values(meshed.energy!), Object.values(point.energy!), 1e-8);
  const displacements = [
    { set: 'x0', x: 0 },
    { set: 'y0', y: 0 },
    { set: 'z0', z: 0 },
    { set: 'y1', y: 0.01 },
  ];
  const sections = [{ set: 'all', material: 'law' }];
  const part = await structure(
    { materials, mesh: 'cell.inp', sections, steps: [{ increments: 4, displacements }] },
    options,
  );
  expectClose(part.history.reactions.y1[4][1], point.history.stress[4][1], 1e-7);
});

it.each(backends)(
  'has the phase averages and energies of a laminate, also inside another cell (%s)',
  async (backend) => {
    const materials = {
      resin: { preset: 'pa66' },
      yarn: { preset: 'glass-pa66-yarn' },
      cell: cell({ a: 'resin', b: { material: 'yarn', angle: 20 } }),
      outer: { type: 'cell', mesh: 'one.inp', phases: { solid: 'cell' } },
      stack: {
        type: 'laminate',
        normal: 1,
        layers: [{ material: 'resin' }, { material: 'yarn', angle: 20 }],
      },
    } as const;
    const files = { ...layered, 'one.inp': boxDeck('hex8', [1, 1, 1]) };
    const run = (material) =>
      virtualTest(
        { materials, material, phases: true, path: [{ increments: 4, e11: 0.015, s12: 10 }] },
        { files, backend },
      );
    const [meshed, exact, nested] = [await run('cell'), await run('stack'), await run('outer')];
    for (const key of ['strain', 'stress'] as const)
      expectClose(meshed.phases!.b[key], exact.phases!['yarn at 20'][key], 1e-7);
    expectClose(meshed.phases!.a.scalars.damage, exact.phases!.resin.scalars.damage, 1e-6);
    for (const { energy } of [meshed, nested])
      expectClose(Object.values(energy!), Object.values(exact.energy!), 1e-7);
  },
);

it.each([elasticResin, plasticResin])(
  'tells the statistics of inclusions in a $type matrix',
  async (resin) => {
    // One inclusion lies across the periodic faces, and a smaller one inside.
    const phase = ([x, y]) =>
      (x < 0.125 || x > 0.875) && y < 0.25 ? 'b' : x === 0.4375 && y === 0.5625 ? 'b' : 'a';
    const out = temporaryFolder();
    const { statistics, twoPoint, history, phases } = await virtualTest(
      {
        materials: { resin, glass, cell: cell({ a: 'resin', b: 'glass' }) },
        material: 'cell',
        path: [{ increments: 4, e11: 0.02 }],
        phases: true,
        fields: [0.4, 0.75],
        statistics: { times: [0.5, 1], bins: 10, distances: [0, 0.05, 20.3] },
      },
      { files: { 'cell.inp': boxDeck('quad4', [8, 8], { phase }) }, out },
    );
    expect(statistics!.map(({ time }) => time)).toEqual([0.5, 1]);
    expect(readFileSync(join(out, 'fields.pvd'), 'utf8').match(/\d+\.vtu/g)).toEqual([
      '0002.vtu',
      '0003.vtu',
    ]);
    const { a, b } = statistics![1].phases;
    expectClose(
      b.pieces!.map(({ fraction }) => fraction),
      [4 / 64, 1 / 64],
      1e-12,
    );
    const pieces = [...a.pieces!, ...b.pieces!];
    const mean = (key) =>
      [0, 1, 2, 3, 4, 5].map((i) =>
        pieces.reduce((sum, piece) => sum + piece.fraction * piece[key][i], 0),
      );
    expectClose(mean('stress'), history.stress[4], 1e-7);
    expectClose(mean('strain'), history.strain[4], 1e-9);

    const { density, cumulative, least, largest, mean: average } = a.distributions.vonMises;
    const width = (largest - least) / 10;
    expectClose(average, phases!.a.scalars.vonMises[4], 1e-12);
    expectClose([cumulative[9], width * density.reduce((x, y) => x + y)], [1, 1], 1e-12);
    expect(
      Math.abs(
        density.reduce((sum, x, k) => sum + x * width * (least + (k + 0.5) * width), 0) - average,
      ),
    ).toBeLessThan(width / 2);

    // A short segment leaves a square of side s with the chance 4 r / (π s) − r² / (π s²).
    const within = (s) => s * s - (4 * 0.05 * s - 0.05 ** 2) / Math.PI;
    const both = twoPoint!.probability.map((matrix) => matrix[1][1]);
    expectClose(both, [5 / 64, within(1 / 4) + within(1 / 8), (5 / 64) ** 2], 0.03);
    expect(readFileSync(join(out, 'phases.csv'), 'utf8')).toMatch(/^time,a\.strain\.e11,/);
  },
);

it('relaxes across layers with the time of the closed form', async () => {
  const materials = {
    resin: { type: 'viscoelastic', E: 2600, nu: 0.3, prony: [{ tau: 10, G: 900 }] },
    fibre: { type: 'elastic', E: 5200, nu: 0.3 },
    cell: cell({ a: 'resin', b: 'fibre' }),
  } as any;
  const frequencies = [1 / (2 * Math.PI * 14.2857)];
  const result = await relaxation(
    { materials, material: 'cell', times: [10, 1000], frequencies },
    { files: layered },
  );
  expectClose(
    result.relaxation.stiffness.map((C) => C[3][3]),
    [1333.333, 758.002, 190.476],
    3e-4,
  );
  const { storage, loss } = result.dynamic;
  expectClose(
    [storage[0][3][3], loss[0][3][3]],
    [(1333.333 + 190.476) / 2, (1333.333 - 190.476) / 2],
    1e-3,
  );
});

it('runs the example of a relaxing cell', async () => {
  const { relaxation, dynamic } = await runJob<'relaxation'>(example('relaxation'));
  const shear = relaxation.stiffness.map((C) => C[3][3]);
  expect(shear).toEqual([...shear].sort((a, b) => b - a));
  expect(dynamic.loss[0][3][3]).toBeGreaterThan(0.1 * dynamic.storage[0][3][3]);
});

it('runs the example of three scales', async () => {
  const { history, energy } = await runJob<'test'>(example('nested-cells'));
  expectClose(energy!.stored[1], 50 * history.strain[1][0], 1e-9);
});
