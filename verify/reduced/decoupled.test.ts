/** Carbon fibres in polycarbonate (Terada et al., 2014), and cords in rubber (Terada et al., 2013). */

import { campaign, homogenize, identify, test as virtualTest } from '../../src';
import { expectClose } from '../../test/support/helpers';
import { notReproduced, reproduces } from '../support/record';

const squareArray = (fraction: number, resolution?: number) => ({
  type: 'cell',
  geometry: { type: 'fibres', packing: 'square', fraction, resolution },
  phases: { matrix: 'matrix', fibre: 'fibre' },
});

describe('carbon fibres in polycarbonate', () => {
  const paper = 'terada2014';
  const materials: any = {
    matrix: { preset: 'polycarbonate' },
    fibre: { type: 'elastic', E: 230000, nu: 0.2 },
    cell: squareArray(0.5),
    law: { preset: 'carbon-polycarbonate' },
  };
  const slow = { strain: 0.01, rates: [1e-4] };

  it('have the elastic constants of the paper', async () => {
    const { E1, E3, G12, G23, nu12, nu23 } = (await homogenize({ materials, material: 'cell' }))
      .engineering;
    reproduces({
      paper,
      method: 'Unit cell',
      quantity: 'Elastic constants of Table 2, with the zero that its νyz lacks',
      ours: [E1, E3, G12, G23, nu12, nu23],
      reference: [9048, 116300, 2023, 2797, 0.3106, 0.02021],
      origin: 'printed',
      tolerance: 0.01,
    });
  });

  it.each([
    ['cell', 'Campaign on a cell', [78.26, 28.62, 28.2, 17.7, 22.1], 0.02],
    ['law', 'Campaign on the law of Table 2', [78.74, 30.63, 19.97, 16.6, 22.03], 1e-3],
  ])(
    'have the stresses of an independent program by the %s',
    async (material, method, reference, tolerance) => {
      const { tests } = await campaign({
        materials,
        material,
        ...slow,
        patterns: ['e11', 'g12', 'g23'],
        unload: false,
      });
      const [xx, xy, yz] = tests.map(({ history }) => history.stress[10]);
      const quantity = 'Stresses at 1 % in the patterns xx, xy and yz';
      reproduces({
        paper,
        method,
        quantity,
        ours: [...xx.slice(0, 3), xy[3], yz[5]],
        reference,
        origin: 'computed',
        tolerance,
      });
    },
  );

  it.each([
    ['matrix', 'Creep and damage', { duration: 50, increments: 100, e11: 0.05 }, [65.656586]],
    [
      'law',
      "Hill's creep and damage",
      { duration: 250, increments: 50, e11: 0.025, e22: 0, e33: 0 },
      [143.93229, 71.202857, 14.339978],
    ],
  ])(
    'follow the %s as an independent program does',
    async (material, method, segment, reference) => {
      const { stress } = (await virtualTest({ materials, material, path: [segment] })).history;
      const ours = stress.at(-1)!.slice(0, reference.length);
      reproduces({
        paper,
        method,
        quantity: `Stress at e11 = ${segment.e11}`,
        ours,
        reference,
        origin: 'computed',
        tolerance: 1e-6,
      });
    },
  );

  it('carry more at a higher rate, and are nearly linear along the fibres', async () => {
    const coarse = { ...materials, cell: squareArray(0.5, 8) };
    const job = { materials: coarse, material: 'cell', strain: 0.01, rates: [1e-3, 1e-4] };
    const { tests } = await campaign({ ...job, patterns: ['g12', 'e33'] });
    const [fast, along, slower] = tests.map(({ history }) => history.stress);
    expect(fast[10][3]).toBeGreaterThan(slower[10][3]);
    expect(fast[10][3] - fast[11][3]).toBeLessThan(fast[1][3]);
    expectClose(along[10][2], 10 * along[1][2], 0.01);
  });

  it("are fitted by a swarm at least as well as by the paper's table", async () => {
    const { objective } = await identify({
      materials: { ...materials, cell: squareArray(0.5, 8) },
      material: 'law',
      parameters: {
        'yield.0': [20, 200],
        'yield.1': { tie: 'yield.0' },
        'yield.3': [10, 100],
        'yield.4': [10, 100],
        'yield.5': { tie: 'yield.4' },
        'damage.d1': [0.05, 1],
      },
      tests: [{ reference: 'cell', campaign: { ...slow, increments: 5 } }],
      method: 'particle-swarm',
      objective: 'norms',
      iterations: 10,
    });
    expect(objective.last).toBeLessThan(objective.first!);
  });

  notReproduced({
    paper,
    method: 'Identification',
    quantity: 'The inelastic parameters of Table 2',
    reason:
      'They are not unique, since creep and plasticity trade off, and the paper gives neither its bounds nor its objective at the end.',
  });
  for (const own of [paper, 'matsubara2014'] as const)
    notReproduced({
      paper: own,
      method: 'Decoupled analysis',
      quantity: 'The off-axis coupon',
      reason: `Its width, thickness and curves are only in figures that our copy lacks.${own === paper ? '' : ' The laws and the method are checked under Terada et al. (2014).'}`,
    });
});

describe('cords in rubber', () => {
  const subject = { paper: 'terada2013', method: 'Linear fit of a hyperelastic law' } as const;

  it('have equal errors in the patterns that their symmetry makes alike', async () => {
    const fibreTerms = [0, 0, 0, 0, 0];
    const wide: [number, number] = [-1e5, 1e5];
    const { tests } = await identify({
      materials: {
        matrix: { type: 'ogden', mu: [1.9384, 0.014], alpha: [1.3, 5], d: 1.429e-3 },
        fibre: { type: 'neo-hookean', mu: 700, d: 1e-3 },
        cell: squareArray(0.283, 8) as any,
        law: {
          type: 'polynomial',
          fibres: [[0, 0, 1]],
          I1: [1, 0, 0],
          I2: [0, 0, 0],
          I4: fibreTerms,
          I5: fibreTerms,
          d: 1e-3,
        },
      },
      material: 'law',
      parameters: { I1: wide, I2: wide, I4: wide, I5: wide, d: [1e-5, 1] },
      tests: [{ reference: 'cell' }],
      method: 'linear',
      objective: 'relative',
    });
    const errors = tests.map(({ objective }) => objective!);
    reproduces({
      ...subject,
      quantity: 'Ratios of the errors of UC-1 in patterns 1 and 2, and 5 and 6 (Table 2)',
      ours: [errors[0] / errors[1], errors[4] / errors[5]],
      reference: [1, 1],
      origin: 'printed',
      tolerance: 1e-3,
    });
  });

  notReproduced({
    ...subject,
    quantity: 'The errors of Table 2 themselves, and the macro example',
    reason:
      "The paper gives neither the size of its tests, nor the layout of UC-2, nor the part's geometry.",
  });
});

notReproduced({
  paper: 'hamana',
  method: 'Prony series of a relaxation tensor',
  quantity: 'The relaxation of carbon fibres in epoxy',
  reason: 'All data and results are in figures that our copy lacks.',
});
