import { compare, identify, run, train } from '../../src';
import { example } from '../../test/reduced/support';
import {
  exampleMesh,
  itWithSharedData,
  randomNumbers,
  sharedData,
} from '../../test/support/helpers';
import { glass, plasticResin } from '../../test/support/materials';

const random = randomNumbers(11);
const strains = ['e11', 'e22', 'e33', 'g12', 'g13', 'g23'];

/** One to three legs, in some of the strains, with the other stresses free. */
const randomPaths = Array.from({ length: 12 }, (_, k): [string, object[]] => {
  const names = strains.filter((_, i) => i === k % 6 || random() > 0.4);
  const leg = () =>
    Object.fromEntries(names.map((name) => [name, random() * (name[0] === 'g' ? 0.04 : 0.025)]));
  return [`random path ${k + 1}`, Array.from({ length: 1 + (k % 3) }, leg)];
});

describe.each([
  ['short-fibre-tet4.msh', 'fibre'],
  ['sphere-tet4-small.msh', 'particle'],
])('NTFA of %s', (mesh, inclusion) => {
  const phases = { matrix: 'resin', [inclusion]: 'glass' };
  const cell = {
    type: 'cell',
    mesh: exampleMesh(mesh),
    phases,
  } as const;
  const materials: any = { resin: plasticResin, glass, cell };
  beforeAll(async () => {
    const ntfa = { type: 'ntfa', cell: 'cell' };
    materials.ntfa = (
      await train({ materials: { ...materials, ntfa }, material: 'ntfa' })
    ).material;
  });

  it.each([
    ['a reversal', [{ e11: 0.02 }, { e11: -0.02 }]],
    ['tension with shear', [{ e11: 0.015, g12: 0.02 }]],
    [
      'all six strains',
      [{ e11: 0.01, e22: -0.012, e33: 0.004, g12: 0.015, g13: -0.01, g23: 0.012 }],
    ],
    ['two turns', [{ e11: 0.015, g12: 0 }, { g12: 0.03 }, { e11: 0 }]],
    ['two shears', [{ g12: 0.03, g23: 0.03 }, { g12: -0.01 }]],
    ...randomPaths,
  ])('is within 5 %% on %s', async (_, path) => {
    const { runs } = await compare({
      materials,
      reference: 'cell',
      candidates: ['ntfa'],
      test: { path },
    });
    expect(runs[1].error).toBeLessThan(0.05);
  });
});

itWithSharedData('fits a Chaboche law to a measured cycle', async () => {
  const kinematic = [
    { C: 50000, gamma: 500 },
    { C: 5000, gamma: 50 },
  ];
  const { tests } = await identify({
    material: 'steel',
    materials: { steel: { type: 'plastic', E: 140000, nu: 0.3, yield: 100, kinematic } },
    parameters: {
      yield: [20, 300],
      'kinematic.0.C': [1e3, 1e6],
      'kinematic[0].gamma': [10, 1e4],
      'kinematic.1.C': [1e2, 1e5],
      'kinematic.1.gamma': [0, 1000],
    },
    tests: [{ data: sharedData('public/exp_file_1.txt'), precycles: 1 }],
    starts: 1,
  });
  // The two halves of the measured loop differ, and no stabilized loop of this law can follow that.
  const { s11 } = tests[0].measured;
  const asymmetry =
    Math.hypot(...s11.slice(100).map((s, i) => (s + s11[i]) / 2)) / 10 / Math.max(...s11);
  expect(tests[0].error).toBeLessThan(1.05 * asymmetry);
});

describe('the examples', () => {
  it('compare the notched strip', async () => {
    const { runs } = await run<'compare'>(example('compare-strip'));
    expect(runs.map(({ material }) => material)).toEqual([
      'composite',
      'reduced',
      'fitted',
      'scheme',
    ]);
    expect(runs[1].error).toBeLessThan(0.05);
    for (const { error } of runs.slice(2)) expect(error).toBeGreaterThan(runs[1].error!);
  });

  it('localize', async () => {
    expect((await run<'localize'>(example('localize'))).gap).toBeLessThan(0.1);
  });

  it('fit a rubber composite, run a part of it, and localize', async () => {
    const { fits, gap, warnings } = await run<'localize'>(example('rubber-composite'));
    expect(fits.law.tests.at(-1)).toMatchObject({ fitted: false, error: expect.closeTo(0, 1) });
    // The law has one shear modulus along and across the fibres, and the cell's differ by 15 %.
    expect(gap).toBeLessThan(0.15);
    expect(warnings).toEqual([]);
  });

  it('compare a surrogate', async () => {
    expect((await run<'compare'>(example('surrogate'))).runs[1].error).toBeLessThan(0.05);
  });

  it('find a life', async () => {
    const { life, dissipation } = await run<'fatigue'>(example('fatigue'));
    expect(dissipation.largest.at(-1)).toBeGreaterThan(dissipation.mean.at(-1)!);
    expect(life).toBeGreaterThan(1);
  });

  it('run a campaign', async () => {
    const { tests } = await run<'campaign'>(example('campaign'));
    expect(tests.filter(({ complete }) => complete)).toHaveLength(6);
  });
});
