/** The decoupled analysis of Terada et al. (2013), at finite strain. */

import { campaign, compare, identify, localize } from '../../src';
import { reproduces } from '../../verify/support/record';
import { backends, exampleMesh, expectClose, refusal } from '../support/helpers';
import { csvOf, pixelCell } from './support';

const subject = { paper: 'terada2013', method: 'Linear fit of a hyperelastic law' } as const;
const rubber = { type: 'ogden', mu: [1.9384, 0.014], alpha: [1.3, 5], d: 1.429e-3 };
const five = (...first: number[]) => [...first, 0, 0, 0, 0, 0].slice(0, 5);
const guess = { type: 'polynomial', I1: [2, 0, 0], I2: [0, 0, 0], I4: five(), I5: five(), d: 0.02 };
const oneFamily = { I1: [1, 0.1, 0], I2: [0.2, 0, 0], I4: five(5, 1), I5: five(0.5) };
const twoFamilies = { ...oneFamily, I6: five(4), I7: five(0.3), I8: five(2) };
const crossed = [1, -1].map((sign) => [sign / 2, 0, 3 ** 0.5 / 2]);

function linearFit(truth: object, law: object, lists: string[], strain: number, options?) {
  const parameters = {
    d: [1e-5, 1],
    ...Object.fromEntries(lists.map((key) => [key, [-1e3, 1e3]])),
  };
  const tests = [{ reference: 'truth', campaign: { strain } }];
  const job = { materials: { truth, law }, material: 'law', parameters, tests };
  return identify({ ...job, method: 'linear', objective: 'relative' } as any, options);
}

it('has the six patterns of finite strain', async () => {
  const materials = { rubber: { type: 'neo-hookean', mu: 2, d: 0 } } as const;
  const { tests } = await campaign({ materials, material: 'rubber', patterns: ['F22'], strain: 1 });
  expectClose(
    tests[0].history.P![20],
    [
      [0, 0, 0],
      [0, 2 * (2 - 1 / 4), 0],
      [0, 0, 0],
    ],
    1e-5,
  );
  const all = (await campaign({ materials: { rubber } as any, material: 'rubber' })).tests;
  expect(all.map(({ name }) => name)).toEqual(['F11', 'F22', 'F33', 'F12', 'F13', 'F23']);
  expectClose(
    all[4].history.F![20],
    [
      [1, 0, 0.2],
      [0, 1, 0],
      [0.2, 0, 1],
    ],
    1e-15,
  );
});

it.each([
  [17, oneFamily, [[0, 0, 1]], backends[1]],
  [32, twoFamilies, crossed, backends[0]],
])('recovers all %i parameters of a polynomial law', async (count, terms, fibres, backend) => {
  const second = count > 17 && { I6: five(), I7: five(), I8: five() };
  const truth = { type: 'polynomial', ...terms, fibres, d: 0.01 };
  const law = { ...guess, ...second, fibres };
  const { d, ...found } = (await linearFit(truth, law, Object.keys(terms), 0.2, { backend }))
    .parameters;
  reproduces({
    ...subject,
    quantity: `The ${count} parameters of a polynomial law, from its own six tests`,
    ours: [1 / d, ...Object.values(found)],
    reference: [100, ...Object.values(terms).flat()],
    origin: 'closed form',
    tolerance: 1e-6,
    relativeTo: 'absolute',
  });
});

it("fits Ogden's rubber as an independent program does", async () => {
  const law = { ...guess, fibres: [[0, 0, 1]] };
  const { parameters: p, objective } = await linearFit(rubber, law, Object.keys(oneFamily), 0.3);
  reproduces({
    ...subject,
    quantity: "1/D and a1 + b1 for Ogden's matrix",
    ours: [1 / p.d, p['I1.0'] + p['I2.0']],
    reference: [699.79, 0.6475],
    origin: 'computed',
    tolerance: 1e-3,
  });
  expect(objective.last! / 2).toBeLessThan(1e-8);
});

describe('a measured table of a rubber', () => {
  const stretches = [1.2, 1.5, 2, 3];
  const nominal = (l: number) => 2 * (0.4 + 0.1 / l) * (l - 1 / l ** 2);
  const fit = (columns: string[], row: (l: number) => number[], more = {}) =>
    identify({
      materials: { rubber: { type: 'mooney-rivlin', C10: 1, C01: 0.5, d: 0 } },
      material: 'rubber',
      parameters: { C10: [0, 2], C01: [0, 2] },
      tests: [{ data: csvOf(columns, stretches.map(row)), ...more }],
      starts: 1,
    });

  it.each([
    [['F11', 'P11'], (l) => [l, nominal(l)], {}],
    [['Stretch', 'Nominal stress'], (l) => [l, nominal(l)], {}],
    [['strain', 'stress'], (l) => [l - 1, nominal(l)], { measures: 'nominal' }],
    [['True strain', 'True stress'], (l) => [Math.log(l), l * nominal(l)], {}],
  ])('is fitted from %j', async (columns, row, more) => {
    expectClose(Object.values((await fit(columns, row, more)).parameters), [0.4, 0.1], 1e-4);
  });

  it('must say what its measures are', async () => {
    expect(await refusal(() => fit(['e11', 's11'], (l) => [l - 1, l]))).toContain(
      'nominal or true',
    );
  });
});

describe('compare and localize', () => {
  const soft = { type: 'neo-hookean', mu: 1, d: 0.1 } as const;
  const stiff = { ...soft, mu: 1.1, d: 0.1 / 1.1 };
  const materials = { soft, stiff, cell: pixelCell(2, (i) => i === 0, 'stiff', 'stiff') };
  const displacements = [
    { set: 'left', x: 0, y: 0, z: 0 },
    { set: 'right', x: 4 },
  ];
  const structure = {
    mesh: exampleMesh('notched-strip-hex8.inp'),
    sections: [{ set: 'strip', material: 'soft' }],
    steps: [{ increments: 2, displacements }],
  };

  it('fits on a path, and measures the error in a test and in a part', async () => {
    const both = { materials, reference: 'soft', candidates: ['stiff'] };
    const path = [{ F11: 1.5, F12: 0.3 }];
    expectClose((await compare({ ...both, test: { path } })).runs[1].error, 0.1, 1e-6);
    expectClose((await compare({ ...both, structure })).runs[1].error, 0.1, 1e-6);
    const { parameters } = await identify({
      materials,
      material: 'stiff',
      parameters: { mu: [0.5, 2], d: [0.01, 0.5] },
      tests: [{ reference: 'soft', path }],
      starts: 1,
    });
    expectClose(Object.values(parameters), [1, 0.1], 1e-6);
  });

  it('replays the deformation of the worst point', async () => {
    const { gap, history } = await localize({ materials, structure, cell: 'cell' });
    expectClose(gap, 1 / 11, 1e-6);
    expect(history.F![2][0][0]).toBeGreaterThan(1.1);
  });
});
