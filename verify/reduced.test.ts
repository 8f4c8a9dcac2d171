import { join } from 'node:path';
import { compare, fatigue, identify, run, train } from '../src';
import { Interpolant } from '../src/homogenization/reduced/interpolant';
import { directionsIn, errorOn, samplesAlong } from '../src/homogenization/reduced/rbf-training';
import {
  buildMaterial,
  exampleMesh,
  expectClose,
  itWithSharedData,
  openCore,
  root,
  sharedData,
} from '../test/support/helpers';
import { glass, plasticResin } from '../test/support/materials';

const example = (name: string) => join(root, 'examples', name, 'job.yaml');

describe.each(['standard', 'auto'] as const)('NTFA of the short-fibre cell (%s)', (formulation) => {
  const phases = { matrix: 'resin', fibre: 'glass' };
  const cell = {
    type: 'cell',
    mesh: exampleMesh('short-fibre-tet4.msh'),
    phases,
    formulation,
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

it('has the error of an independent program for the surrogate of a resin', async () => {
  const hardening = { type: 'voce', Q: 24.68, b: 60.7, H: 2.466 };
  const resin = await buildMaterial(
    { resin: { type: 'plastic', E: 3900, nu: 0.35, yield: 19.306, hardening } },
    'resin',
  );
  const design = { components: [0, 1, 3], strain: 0.01, rate: 1, amplitudes: 10, steps: 2 };
  const paths = (count: number) =>
    directionsIn(3, count, 0).map((direction) =>
      samplesAlong(resin, direction, design).map(({ input, output }) => ({
        input,
        output: design.components.map((i) => output[i]),
      })),
    );
  const shape = {
    kernel: 'inverse-multiquadric',
    width: 9.981e-3,
    regularization: 9.349e-6,
  } as const;
  const error = errorOn(Interpolant.through(paths(30).flat(), shape, await openCore())!, paths(11));
  expect(Math.abs(error - 0.0131)).toBeLessThan(0.0003);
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

it('dissipates as an independent program does in a square array of fibres', async () => {
  const geometry = { type: 'fibres', packing: 'square', fraction: 0.25 };
  const materials: any = {
    metal: { preset: 'metal-cyclic' },
    ceramic: { type: 'elastic', E: 300000, nu: 0.25 },
    cell: { type: 'cell', geometry, phases: { matrix: 'metal', fibre: 'ceramic' } },
    ntfa: { type: 'ntfa', cell: 'cell' },
  };
  const cycle = [
    { cycles: 1, period: 10, alternating: true, increments: 200, e11: 0.0025, e33: 0 },
  ];
  const full = (await fatigue({ materials, material: 'cell', cycle })).dissipation;
  const reduced = (await fatigue({ materials, material: 'ntfa', cycle })).dissipation;
  expectClose(reduced.mean.at(-1), 0.457, 0.02);
  expectClose(reduced.largest.at(-1), full.largest.at(-1), 0.1);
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
