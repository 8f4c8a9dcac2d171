/** Gradient problems with the law of Satouri (2023), against an independent one-dimensional program. */

import { boxDeck } from '../test/support/box-mesh';
import { load, rollers, shearLayer } from '../test/support/coupled';
import { notReproduced, reproduces } from './support/record';

const paper = 'satouri2023';
const about = { paper, method: 'Nonlocal hardening', origin: 'computed' } as const;
const nonlocal = { modulus: 5000, gradient: 6000 };
const layer = { L: 15, w: 1, v: 3 };

notReproduced({
  ...about,
  quantity: 'The notched plates and the fibre cells',
  reason: 'Their dimensions and results are in figures that our copy lacks.',
});

it('the shear layer', async () => {
  const { where, peak } = await shearLayer({
    ...layer,
    elements: 120,
    nonlocal,
    u: 1.745,
    increments: 800,
  });
  const states = [where('u', 1), where('u', 1.5), where('D', 0.7)];
  const compare = (quantity: string, key: string, reference: number[], tolerance: number) =>
    reproduces({
      ...about,
      quantity: `Shear layer at u = 1, u = 1.5 and D = 0.7: ${quantity}`,
      ours: states.map((own) => own[key]),
      reference,
      tolerance,
    });
  reproduces({
    ...about,
    quantity: 'Shear layer: peak stress',
    ours: peak,
    reference: 32.63,
    tolerance: 0.01,
  });
  compare('u', 'u', [1, 1.5, 1.727], 0.01);
  compare('stress', 'stress', [31.794, 32.567, 31.21], 0.01);
  compare('damage far away', 'farD', [0.2518, 0.3651, 0.3898], 0.02);
  compare('largest damage', 'D', [0.337, 0.523, 0.7], 0.04);
  compare('largest r', 'r', [0.01322, 0.02555, 0.0408], 0.04);
  compare('width of the band', 'width', [1.66, 2.4, 2.11], 0.1);
});

it.each([
  ['The local law', undefined, 0.75, [29.58, 29.37], [0.31, 0.21]],
  ['Nonlocal hardening', nonlocal, 1.75, [32.63, 32.63], [2.2, 2.14]],
])('%s on two meshes', async (name, own, u, peaks, widths) => {
  const runs: any[] = [];
  for (const elements of [60, 120])
    runs.push(await shearLayer({ ...layer, elements, nonlocal: own, u, increments: 800 }));
  const quantity = `${name} on 60 and 120 elements`;
  reproduces({
    ...about,
    quantity: `${quantity}: peak stress`,
    ours: runs.map(({ peak }) => peak),
    reference: peaks,
    tolerance: 0.01,
  });
  reproduces({
    ...about,
    quantity: `${quantity}: width at D = 0.7`,
    ours: runs.map(({ where }) => where('D', 0.7).width),
    reference: widths,
    tolerance: 0.1,
  });
});

it('nonlocal damage does not regularize', async () => {
  const onDamage = { variable: 'damage', modulus: 2, gradient: 2000 };
  const runs: any[] = [];
  for (const elements of [60, 120])
    runs.push(
      await shearLayer({ ...layer, elements, nonlocal: onDamage, u: 0.48, increments: 800 }),
    );
  const quantity = 'Nonlocal damage on 60 and 120 elements: peak stress';
  reproduces({
    ...about,
    quantity,
    ours: runs.map(({ peak }) => peak),
    reference: [26.09, 25.85],
    tolerance: 0.01,
  });
  // The layer snaps back before its damage reaches 0.7, so the last widths are compared.
  expect(runs[1].rows.at(-1).width / runs[0].rows.at(-1).width).toBeLessThan(0.75);
});

describe('glass layers in the shear layer', () => {
  const stack = {
    L: 30,
    w: 6,
    v: 5,
    nonlocal: { modulus: 5000, gradient: 6e5 },
    u: 4.2,
    increments: 840,
  };
  const stresses = [28.764, 32.172, 31.524];
  const method = 'Nonlocal Mori-Tanaka';

  it('by Mori-Tanaka at the points', async () => {
    const inclusions = [{ material: 'glass', fraction: 0.2, shape: 'layer', axis: [0, 1, 0] }];
    const composite = (matrix: string) => ({
      type: 'mean-field',
      scheme: 'transformation-fields',
      matrix,
      inclusions,
    });
    const { where, peak } = await shearLayer({ ...stack, elements: 60, composite });
    const states = [1, 2, 3].map((u) => where('u', u));
    reproduces({
      ...{
        ...about,
        method,
        quantity: 'Stress at u = 1, 2, 3 and at the peak; u at D = 0.7',
        tolerance: 0.01,
      },
      ...{
        ours: [...states.map(({ stress }) => stress), peak, where('D', 0.7).u],
        reference: [...stresses, 32.274, 4.1],
      },
    });
    reproduces({
      ...about,
      method,
      quantity: 'Largest damage at u = 1, 2, 3',
      ours: states.map(({ D }) => D),
      reference: [0.165, 0.386, 0.539],
      tolerance: 0.04,
    });
  });

  it('resolved in 100 cells', async () => {
    const composite = (polyamide: string, y: number) =>
      Math.abs((y % 0.3) - 0.15) > 0.12 ? 'glass' : polyamide;
    const { where } = await shearLayer({
      ...stack,
      u: 3,
      increments: 600,
      elements: 1000,
      composite,
    });
    reproduces({
      ...about,
      method,
      quantity: 'A resolved stack: stress at u = 1, 2, 3',
      ours: [1, 2, 3].map((u) => where('u', u).stress),
      reference: stresses,
      tolerance: 0.005,
    });
  });
});

it('the notched bar', async () => {
  // So narrow that its stress is uniaxial.
  const width = 0.01;
  const deck = boxDeck('quad4', [120, 1], {
    map: ([x, y]) => [15 * x, width * y * (1 - 0.1 * Math.max(1 - 15 * x, 0)), 0],
  });
  const steps = [
    {
      duration: 2.14 / 1.5,
      increments: 1000,
      displacements: [...rollers(2), { set: 'x1', x: 2.14 }],
    },
  ];
  const { history } = await load({ a: { preset: 'pa66-reference', nonlocal } }, deck, {
    plane: 'stress',
    steps,
  }).catch((error) => error.result);
  const forces = history.reactions.x1.map(([x]) => x / width);
  reproduces({
    ...about,
    quantity: 'Notched bar: peak force',
    ours: Math.max(...forces),
    reference: 64.05,
    tolerance: 0.01,
  });
  const ours = 1.5 * history.time[history.peaks.damage.findIndex((D) => D >= 0.7)];
  reproduces({
    ...about,
    quantity: 'Notched bar: elongation at D = 0.7',
    ours,
    reference: 2.09,
    tolerance: 0.02,
  });
});
