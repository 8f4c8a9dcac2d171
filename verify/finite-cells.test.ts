/** The four examples of Barulich, Godoy and Dardati (2017). Their fibres lie along axis 1. */

import { homogenize } from '../src';
import { boxDeck } from '../test/support/box-mesh';
import { follow, load } from '../test/support/coupled';
import { expectClose } from '../test/support/helpers';
import { notReproduced, reproduces } from './support/record';

const paper = 'barulich2017';
const method = 'Cauchy stress from reactions';
const along1 = {
  axes: [
    [0, 1, 0],
    [0, 0, 1],
  ],
  phases: true,
};
const array = (fraction: number, matrix, fibre, resolution: number) => ({
  ...{ matrix, fibre },
  a: {
    type: 'cell',
    geometry: { type: 'fibres', packing: 'hexagonal', fraction, resolution },
    phases: { matrix: 'matrix', fibre: 'fibre' },
  },
});

function reproducesAverage(quantity: string, { history, averageStress }: any) {
  history.stress.slice(1).forEach((row, k) => expectClose(row, averageStress[k + 1], 1e-8));
  reproduces({
    ...{
      paper,
      method,
      quantity: `${quantity}: against the volume average`,
      origin: 'closed form',
      tolerance: 1e-8,
      relativeTo: 'largest',
    },
    ...{ ours: history.stress.flat(), reference: averageStress.flat() },
  });
}

notReproduced({
  paper,
  method,
  quantity: 'The stress curves of the plastic, rubber and honeycomb examples',
  reason: 'They are in figures that our copy lacks.',
});

it('the elastic array has the stresses of Table 4', async () => {
  const materials = array(
    0.4,
    { type: 'elastic', E: 3120, nu: 0.38 },
    { type: 'elastic', E: 241000, nu: 0.2 },
    24,
  );
  const F = {
    F11: 1 + 6e-5,
    F22: 1 - 7e-5,
    F33: 1 - 4e-5,
    F12: -3e-5,
    F21: -3e-5,
    F13: 4e-5,
    F31: 4e-5,
    F23: 2.5e-5,
    F32: 2.5e-5,
  };
  const result = await follow(materials, [{ increments: 1, ...F }], along1);
  [5.527, -0.695, -0.549, -0.155, 0.207, 0.121].forEach((reference, i) =>
    reproduces({
      ...{
        paper,
        method,
        quantity: `${['s11', 's22', 's33', 's12', 's13', 's23'][i]} of the elastic array (Table 4)`,
        origin: 'printed',
      },
      ...{
        ours: result.history.stress[1][i],
        reference,
        tolerance: 0.003 + 0.001 / Math.abs(reference),
      },
    }),
  );
  reproducesAverage('Elastic array', result);
  const { engineering: e } = await homogenize({ materials, material: 'a' } as any);
  reproduces({
    ...{
      paper,
      method: 'Periodic cell',
      quantity: 'E1, E2, G12, ν12 and ν23 of the elastic array',
      origin: 'printed',
      tolerance: 0.005,
    },
    ...{
      ours: [e.E3, e.E1, e.G13, (e.nu13 * e.E3) / e.E1, e.nu12],
      reference: [98197, 7472, 2579, 0.299, 0.54],
    },
  });
});

it('the plastic array is homogeneous until it yields', async () => {
  const phase = (yieldStress: number) => ({
    type: 'plastic',
    E: 1e5,
    nu: 0.25,
    yield: yieldStress,
  });
  const path = [{ F21: 0.001, F22: 0.999, F31: 0.0005, F32: -0.001, F33: 1.001 }];
  const result = await follow(array(0.5625, phase(100), phase(500), 12), path, along1);
  reproduces({
    ...{
      paper,
      method,
      quantity: 'Plastic array at half its load',
      origin: 'closed form',
      tolerance: 2e-3,
      relativeTo: 'largest',
    },
    ...{ ours: result.history.stress[5], reference: [0, -40, 40, 20, 10, -20] },
  });
  reproducesAverage('Plastic array', result);
});

it('the rubber array keeps its volume, on two meshes', async () => {
  // The paper's Ogden moduli are alpha / 2 times ours.
  const matrix = {
    type: 'ogden',
    mu: [0.63 / 0.65, 0.0012 / 2.5, 0.01],
    alpha: [1.3, 5, -2],
    d: 0,
  };
  const path = [{ F11: 2, F21: 1, F31: -1, F32: -0.7, F33: 1 }];
  const results: any[] = [];
  for (const resolution of [12, 20])
    results.push(
      await follow(
        array(0.5, matrix, { type: 'neo-hookean', mu: 4.225, d: 0 }, resolution),
        path,
        along1,
      ),
    );
  const [coarse, { history }] = results;
  reproduces({
    ...{
      paper,
      method: 'Incompressible cell',
      quantity: 'Rubber array at its end: F22, and s22 / s12',
      origin: 'closed form',
      tolerance: 1e-4,
    },
    ...{
      ours: [history.F[10][1][1], history.stress[10][1] / history.stress[10][3]],
      reference: [0.5, 0.5],
    },
  });
  expectClose(coarse.history.stress, history.stress, 0.007);
  reproducesAverage('Rubber array', results[1]);
});

it.each(['F11', 'F22'])('the honeycomb is crushed through buckling by %s', async (name) => {
  const a = {
    type: 'cell',
    geometry: { type: 'honeycomb', fraction: 0.15 },
    phases: { wall: 'rubber', core: 'void' },
  };
  const path = [{ increments: 25, F11: 1, F22: 1, F33: 1, [name]: 0.5 }];
  const result = await follow({ a, rubber: { type: 'neo-hookean', mu: 4.225, d: 0 } }, path, {
    phases: true,
  });
  expect(result.warnings.join()).toMatch(/has buckled/);
  // A rubber stores the work that is done on it; the first increment passes the buckling load.
  const [work, stored] = [result.energy!.work, result.energy!.stored].map(
    (all) => all.at(-1)! - all[2],
  );
  expectClose(stored, work, 0.01);
  reproducesAverage(`Honeycomb under ${name} = 0.5`, result);
});

it('a ring buckles under a pressure that follows it, at 3 E I / R³', async () => {
  const map = ([x, y]) => [
    (99.5 + x) * Math.cos((y * Math.PI) / 2),
    (99.5 + x) * Math.sin((y * Math.PI) / 2),
    0,
  ];
  const critical = (3 * (1000 / 12)) / 100 ** 3;
  const displacements = [
    { set: 'y0', y: 0 },
    { set: 'y1', x: 0 },
  ];
  const { history, warnings } = await load(
    { a: { type: 'elastic', E: 1000, nu: 0 } },
    boxDeck('quad8', [1, 48], { map }),
    {
      ...{ plane: 'strain', finiteStrain: true, monitor: ['y0'] },
      steps: [0.98, 1.02].map((share) => ({
        increments: 1,
        displacements,
        pressures: [{ set: 'x1', value: share * critical }],
      })),
    },
  );
  expect(history.displacements!.y0.map(([x]) => Math.abs(x) > 5)).toEqual([false, false, true]);
  expect(warnings.join()).toMatch(/part has buckled/);
});
