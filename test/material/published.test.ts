/** Material points against values that independent programs computed from the papers' equations. */

import { test as virtualTest } from '../../src';
import { interpret } from '../../src/catalogue/library';
import { initialStep, type Material } from '../../src/material/material';
import { allocatePoints } from '../../src/material/points';
import { buildMaterial, expectClose } from '../support/helpers';
import { rowsOf, valuesAt } from '../support/rows';

const run = (law, path, more = {}) =>
  virtualTest({ materials: { law }, material: 'law', path, ...more });
const confined = { e11: 0, e22: 0, e33: 0, g12: 0, g13: 0, g23: 0 };

function expectBalance({ energy }: any) {
  expectClose(
    energy.stored.map((stored, i) => stored + energy.dissipated[i]),
    energy.work,
    5e-3,
  );
  expect(energy.dissipated.every((x, i) => i === 0 || x >= energy.dissipated[i - 1])).toBe(true);
}

function oneStep(material: Material, strain: number[], dt: number) {
  const point = allocatePoints(material, 1);
  point.strain.set(strain);
  expect(material.update({ ...initialStep, time: dt, dt }, point)).toBe('converged');
  return point;
}

const expectEach = (actual: ArrayLike<number>, expected: number[], tolerance: number) =>
  expected.forEach((value, i) => expectClose(actual[i], value, tolerance));

describe("Praud's polyamide", () => {
  const expectRows = rowsOf('praud2018', 'Polyamide law');
  const pa66 = { preset: 'pa66' };
  const tolerance = (name) =>
    /phi|rise/.test(name) ? 0.03 : /^(r|D|psi)/.test(name) ? 0.02 : 0.01;
  const hold = (name, value) => [
    { duration: 5, increments: 400, [name]: value },
    { duration: 300, increments: 6000 },
    { duration: 5, increments: 400, [name]: 0 },
    { duration: 300, increments: 6000 },
  ];
  const heating = { selfHeating: { coolingTime: 160 } };

  it('relaxes', async () => {
    const result = await run(pa66, hold('e11', 0.04));
    expectRows(
      result,
      'e22 s11 r D phi psi',
      [
        [5, -1.3041, 52.784, 0.0044241, 0.24181, 0.39091, 0.96816],
        [305, -1.3209, 35.612, 0.0050525, 0.26429, 0.64631, 0.71276],
        [310, -0.1209, -23.56, 0.0050525, 0.26429, 0.72043, 0.42196],
        [610, -0.1209, -6.539, 0.0050525, 0.26429, 1.0116, 0.13078],
      ],
      tolerance,
    );
    expectBalance(result);
  });

  const creep = [
    [5, 3.2307, -1.0251, 0.0025152, 0.16675, 0.22203, 0.74026],
    [305, 6.7402, -2.2606, 0.0090263, 0.37078, 1.0491, 1.668],
    [610, 1.2352, -0.6091, 0.0090266, 0.37079, 1.455, 0.29523],
  ];

  it('creeps and recovers', async () => {
    const result = await run(pa66, hold('s11', 50));
    expectRows(result, 'e11 e22 r D phi psi', creep, tolerance);
    expectBalance(result);
  });

  it('does so in far fewer steps when they adapt', async () => {
    const path = hold('s11', 50).map((segment) => ({ ...segment, increments: 1 }));
    const result = await run(pa66, path, { accuracy: 1e-5 });
    expect(result.history.time).toEqual([0, 5, 305, 310, 610]);
    expect(result.solver.steps).toBeLessThan(3000);
    expectRows(result, 'e11 e22 r D phi psi', creep, tolerance);
  });

  it('warms in cycles of strain', async () => {
    expectRows(
      await run(pa66, [{ cycles: 20, increments: 800, e11: 0.04 }], heating),
      'e22 s11 r D phi psi rise',
      [
        [0.5, -1.3087, 58.414, 0.0046504, 0.23293, 0.48088, 1.0531, 0.262],
        [19.5, -1.33, 52.083, 0.0054523, 0.26103, 4.4375, 0.89821, 2.265],
        [20, -0.13, -18.465, 0.0054538, 0.26108, 4.5388, 0.22567, 2.313],
      ],
      tolerance,
    );
  });

  it('ratchets in cycles of stress', async () => {
    expectRows(
      await run(pa66, [{ cycles: 20, increments: 800, s11: 50 }], heating),
      'e11 e22 r D phi psi rise',
      [
        [0.5, 2.5614, -0.7937, 0.0011968, 0.09037, 0.14511, 0.5806, 0.079],
        [19.5, 3.4769, -1.117, 0.0032709, 0.20012, 2.1204, 0.73883, 1.084],
        [20, 0.8992, -0.3442, 0.0032902, 0.20102, 2.1707, 0.09375, 1.108],
      ],
      tolerance,
    );
  });

  it('reaches its peak in tension', async () => {
    const result = await run(pa66, [{ duration: 10, increments: 400, e11: 0.08 }]);
    expectRows(
      result,
      'e22 s11 r D phi psi',
      [[10, -2.834, 59.066, 0.014702, 0.47182, 1.3628, 2.2842]],
      tolerance,
    );
  });

  it('follows a path that turns', async () => {
    const timing = { duration: 2, increments: 400 };
    const result = await run(pa66, [
      { ...timing, ...confined, e11: 0.03 },
      { ...timing, g12: 0.06 },
    ]);
    expectRows(
      result,
      's11 s22 s12 D',
      [
        [2, 80.544, 35.724, 0, 0.02671],
        [4, 62.87, 32.72, 36.106, 0.1346],
      ],
      tolerance,
    );
    expectRows(result, 'r', [[4, 0.0062055]], tolerance);
  });

  it('takes one step', async () => {
    const { stress, trial, tangent } = oneStep(
      await buildMaterial({ pa66 }, 'pa66'),
      [0.02, -0.007, -0.007, 0.01, 0, 0],
      1,
    );
    expectEach(stress, [36.12161, -3.221423, -3.221423, 7.285747], 1e-5);
    expectEach(trial.subarray(6), [7.537051e-4, 0.06407093], 1e-5);
    expectEach(
      [0, 1, 6, 3, 18, 21].map((at) => tangent[at]),
      [2339.059, 1413.553, 1242.162, -98.4525, -66.7134, 705.9],
      1e-5,
    );
  });

  it('creeps below yield as its chain does', async () => {
    const path = [
      { duration: 1e-9, increments: 1, s11: 4 },
      { duration: 100, increments: 100 },
    ];
    const { history } = await run(pa66, path, { accuracy: 1e-8 });
    expectEach([history.strain[2][0], history.strain[101][0]], [1.95494e-3, 2.67076e-3], 1e-4);
  });
});

describe("Satouri's polyamide", () => {
  const expectRows = rowsOf('satouri2023', 'Pressure-sensitive polyamide law');
  const reference = { preset: 'pa66-reference' };
  const percent = () => 0.01;
  const to = (duration, values) => ({ duration, increments: 500, ...values });

  it('hardens and damages in tension', async () => {
    const result = await run(reference, [
      to(0.2, { e11: 0.02 }),
      to(0.3, { e11: 0.05 }),
      to(0.5, { e11: 0.1 }),
    ]);
    expectRows(
      result,
      's11 e22 r D',
      [
        [0.2, 45.326, -0.627, 0.001316, 0.04413],
        [0.5, 59.492, -1.8078, 0.012906, 0.26929],
        [1, 64.257, -3.8985, 0.031099, 0.47349],
      ],
      percent,
    );
  });

  it.each([
    [{ ...reference, asymmetry: 1.3 }, 0.05, [0.5, 73.17, -1.5313, 0.011824, 0.19258]],
    [{ ...reference, asymmetry: 1.3 }, -0.05, [0.5, -94.52, 1.7549, 0.008472, 0.09491]],
    [{ preset: 'pa66-rh0' }, 0.05, [12.5, 88.227, -1.5824, 0.002977, 0.35545]],
    [{ preset: 'pa66-rh50' }, 0.05, [12.5, 35.102, -1.5739, 0.003045, 0.261]],
    [{ preset: 'pa66-rh80' }, 0.05, [12.5, 25.853, -1.5685, 0.002955, 0.2107]],
  ])('as %j goes to %d', async (law, e11, row) => {
    expectRows(await run(law, [to(row[0], { e11 })]), 's11 e22 r D', [row], percent);
  });

  it('creeps when it is humid', async () => {
    const path = [to(5, { s11: 30 }), to(10, {}), to(290, {}), to(5, { s11: 0 }), to(300, {})];
    expectRows(
      await run({ preset: 'pa66-rh65' }, path),
      'e11 r D',
      [
        [5, 4.0303, 0.002524, 0.13385],
        [15, 5.9178, 0.005951, 0.2366],
        [305, 7.2004, 0.008125, 0.28137],
        [310, 2.6179, 0.008125, 0.28137],
        [610, 1.01, 0.008125, 0.28137],
      ],
      percent,
    );
  });

  it('takes tension with torsion', async () => {
    const result = await run({ preset: 'pa66-rh50-asymmetric' }, [
      to(10, { e11: 0.04, g12: 0.06 }),
    ]);
    expectRows(
      result,
      's11 s12 e22 r D',
      [[10, 23.921, 13.565, -1.2822, 0.006786, 0.2182]],
      percent,
    );
  });

  it.each([
    [{ s11: 1 }, (4.76 * 2.3) / 2],
    [{ s11: -1 }, (4.76 * 1.3 * 2.3) / 2],
    [{ s12: 1 }, (4.76 * 1.3) / Math.sqrt(3)],
    [{ s11: 1, s22: 1, s33: 1 }, (4.76 * 1.3 * 2.3) / 0.9],
  ])('starts to flow along %j at its closed form', async (direction, onset) => {
    const law = { ...reference, asymmetry: 1.3, flow: null, damage: null };
    const path = [1 - 1e-8, 1 + 1e-8].map((share) => ({ increments: 1, factor: share * onset }));
    const { state } = await run(law, path, { direction });
    expect(state!.hardeningVariable.map(([r]) => r > 0)).toEqual([false, false, true]);
  });

  it('has D = 1 − √(1 − 2r) when beta is 0', async () => {
    const { r, D } = valuesAt(
      await run({ ...reference, damage: { beta: 0 } }, [to(1, { g12: 0.2 })]),
      1,
    );
    expectClose(D, 1 - Math.sqrt(1 - 2 * r), 1e-4);
  });
});

it.each([
  [1, [79.665, 0.026753], [137.379, 0.051655]],
  [10, [70.308, 0.09802], [106.992, 0.158421]],
])("damages Tikarrouchine's matrix in %d s", async (duration, half, end) => {
  const result = await run({ preset: 'polymer-damage' }, [
    { duration, increments: 2000, e11: 0.1 },
  ]);
  for (const row of [
    [duration / 2, ...half],
    [duration, ...end],
  ])
    rowsOf('tikarrouchine2019', 'Viscoplasticity with damage')(result, 's11 D', [row], () => 0.01);
});

it('flows as a Norton law, and as a Prony series with Perzyna flow', async () => {
  const norton = await run({ preset: 'polymer-thermal' }, [
    { duration: 10, increments: 600, e11: 0.1 },
  ]);
  rowsOf('tikarrouchine2019', 'Thermo-viscoplastic law')(
    norton,
    's11 p phi work',
    [[10, 160.149, 0.0402429, 2.11683, 9.92039]],
    () => 3e-3,
  );
  const prony = await run({ preset: 'polymer-prony' }, [
    { duration: 0.1, increments: 1000, e11: 0.05 },
  ]);
  rowsOf('jung2022', 'Viscoelastic-viscoplastic law')(
    prony,
    's11 p',
    [[0.1, 77.256, 0.014922]],
    () => 5e-3,
  );
});

describe('microcrack', () => {
  const expectRows = rowsOf('praud2018', 'Microcracking yarn');
  const [flax, glass] = [{ preset: 'flax-epoxy-ply' }, { preset: 'glass-pa66-yarn' }];
  const tolerance = (name) => (/es22|gs12|phi/.test(name) ? 0.01 : 0.005);
  const legs = (...ends) => ends.map((end) => ({ increments: 400, ...end }));

  it('cracks further at each higher shear', async () => {
    const result = await run(flax, legs(...[20, 0, 25, 0, 30, 0].map((s12) => ({ s12 }))));
    expectRows(
      result,
      'g12 gamma gs12 phi',
      [
        [1, 1.06694, 1.6667e-4, 0.0509, 0.013462],
        [3, 1.61226, 5.3865e-4, 0.1645, 0.058049],
        [5, 2.58086, 1.3109e-3, 0.40035, 0.18062],
      ],
      tolerance,
    );
    expectBalance(result);
  });

  it('keeps a strain after tension and shear', async () => {
    expectRows(
      await run(flax, legs({ s22: 25 }, { s12: 15 }, { s12: 0 }, { s22: 0 })),
      'e22 g12 gamma es22 gs12 phi',
      [
        [1, 0.6519, 0, 1.1625e-4, 0.09558, 0, 0.024885],
        [2, 1.04167, 0.8555, 4.3897e-4, 0.35733, 0.01543, 0.11201],
        [4, 0.35733, 0.01543, 4.3897e-4, 0.35733, 0.01543, 0.11201],
      ],
      tolerance,
    );
  });

  it('cracks a glass yarn', async () => {
    expectRows(
      await run(glass, legs({ s22: 100 })),
      'e22 e33 gamma es22 phi',
      [[1, 1.27551, -0.12503, 1.1172e-3, 0.40221, 0.44707]],
      tolerance,
    );
    expectRows(
      await run(glass, legs({ s12: 60 })),
      'g12 gamma gs12 phi',
      [[1, 3.08749, 4.8462e-3, 1.04192, 0.71967]],
      tolerance,
    );
    const turning = await run(glass, legs({ ...confined, e22: 0.008 }, { g12: 0.02 }));
    expectRows(turning, 's11', [[1, 25.218]], tolerance);
    expectRows(
      turning,
      's22 s12 gamma es22 gs12',
      [
        [1, 85.739, 0, 6.5636e-4, 0.23629, 0],
        [2, 2.623, 54.095, 3.583e-3, 0.7546, 0.4748],
      ],
      tolerance,
    );
  });

  it('leaves a residual shear stress in the plies of [±45]s', async () => {
    expectRows(
      await run(flax, legs({ s11: 60 }, { s11: 0 }), { anglePly: 45 }),
      'e11 e22 s12 gamma es22 gs12',
      [
        [1, 1.56727, -0.9864, 28.743, 1.314e-3, 0.34094, -0.37139],
        [2, 0.23179, -0.13961, 6.854, 1.314e-3, 0.34094, -0.37139],
      ],
      tolerance,
    );
  });

  it('takes one step', async () => {
    const { stress, trial, tangent } = oneStep(
      await buildMaterial({ glass }, 'glass'),
      [0, 0.005, 0, 0.02, 0, 0],
      1,
    );
    expectEach(
      [...stress.subarray(0, 4), trial[0]],
      [2.902896, 9.855955, 2.89106, 51.715656, 3.152406e-3],
      1e-5,
    );
    expectEach(
      [7, 9, 19, 21].map((at) => tangent[at]),
      [2043.121, -387.364, 72.1546, 901.484],
      1e-5,
    );
  });

  it('stays linear under the stresses that open no crack', async () => {
    const { state } = await run(glass, [{ s11: 900, s33: 200, s13: 100, s23: 100 }]);
    expect(state!.crackDensity.at(-1)).toEqual([0]);
  });
});

describe('plasticity, creep and damage', () => {
  const expectRows = rowsOf('terada2014', 'Plasticity, creep and damage');
  const exact = () => 1e-6;

  it.each([
    [50, [65.656586, 5.2755492e-3, 2.6806253e-4, 0.40924949], [35.936693, 3.9154423e-4]],
    [500, [63.618965, 4.3378653e-3, 2.5006112e-3, 0.41041039], [32.606402, 3.5407124e-3]],
  ])('pulls polycarbonate in %d s and lets it back', async (duration, peak, end) => {
    const path = [
      { duration, increments: 100, e11: 0.05 },
      { duration: 0.4 * duration, increments: 40, e11: 0.03 },
    ];
    const result = await run({ preset: 'polycarbonate' }, path);
    expectRows(result, 's11 p c D', [[duration, ...peak]], exact);
    expectRows(result, 's11 c', [[1.4 * duration, ...end]], exact);
  });

  const [G, nu] = [2500 / 2.68, 0.34];
  const { type, E, ...resin } = interpret({ preset: 'polycarbonate' }).spec as any;
  const isotropic = {
    ...resin,
    type: `hill-${type}`,
    nu: undefined,
    E1: E,
    E2: E,
    E3: E,
    G12: G,
    G13: G,
    G23: G,
    nu12: nu,
    nu13: nu,
    nu23: nu,
    reference: 39.4,
    yield: [1, 1, 1, 3, 3, 3].map((x) => 39.4 / Math.sqrt(x)),
  };
  delete isotropic.nu;

  it.each([{ preset: 'polycarbonate' }, isotropic])(
    'shears it, also by the orthotropic law (%#)',
    async (law) => {
      const result = await run(law, [{ duration: 80, increments: 40, ...confined, g12: 0.08 }]);
      expectRows(
        result,
        's12 p c D',
        [[80, 38.015164, 5.3757189e-3, 4.5069332e-4, 0.41706175]],
        exact,
      );
    },
  );

  it.each([
    [
      'e11',
      's11 s22 s33',
      [143.93229, 71.202857, 14.339978, 7.3659531e-5, 8.5013005e-4, 0.028549588],
    ],
    [
      'e33',
      's11 s22 s33',
      [14.44469, 14.44469, 2931.6588, 1.1049489e-5, 2.2743041e-3, 0.028549588],
    ],
    ['g12', 's12', [32.557221, 1.5468419e-4, 5.2553506e-4, 0.025656511]],
    ['g23', 's23', [40.200851, 3.8066779e-4, 4.8179849e-4, 0.025656511]],
  ])('strains the carbon composite along %s', async (name, stresses, values) => {
    const result = await run({ preset: 'carbon-polycarbonate' }, [
      { duration: 250, increments: 50, ...confined, [name]: 0.025 },
    ]);
    expectRows(result, `${stresses} p c D`, [[250, ...values]], exact);
    expect(result.warnings).toEqual([expect.stringContaining('dissipation can be negative')]);
  });

  it('holds damage below 1, and says so', async () => {
    const { state, warnings } = await run({ preset: 'polycarbonate' }, [
      { ...confined, g12: 0.21 },
    ]);
    expect(state!.damage.at(-1)).toEqual([0.99]);
    expect(warnings).toEqual([expect.stringContaining('Damage has reached 0.99')]);
  });
});

describe('venu', () => {
  const expectRows = rowsOf('anagnostou2016', 'VENU law');
  const room = { temperature: 294.75 };
  const venu = (rate) => ({ preset: 'pa66-venu', rate });
  const isochoric = (e11, duration) => ({
    duration,
    increments: 500,
    e11,
    e22: -e11 / 2,
    e33: -e11 / 2,
  });
  const tolerance = () => 3e-3;

  describe.each([
    [
      0.001,
      1608.078,
      [14.731, 36.9319, 52.0783],
      [0.235222, 0.0178287, 1.506481, 0.63463],
      [14.6418, 36.7493, 51.8703],
    ],
    [
      0.01,
      1754.055,
      [16.7696, 45.4971, 68.8324],
      [0.2349941, 0.0110182, 1.86929, 0.500738],
      [16.6635, 45.2384, 68.4818],
    ],
  ])('at %d /s', (rate, modulus, q, [eta, ...end], s11) => {
    const rows = (values) => values.map((value, k) => [(0.01 + 0.02 * k) / rate, value]);

    it.each([rate, 'local'])('hardens in isochoric tension with the rate %s', async (mode) => {
      const result = await run(venu(mode), [isochoric(0.05, 0.05 / rate)], room);
      expectRows(result, 'q', rows(q), tolerance);
      expectRows(result, 'ev11 work phi', [[0.05 / rate, ...end]], tolerance);
      expectClose(valuesAt(result, 0.05 / rate).eta - 0.2343, eta - 0.2343, 0.01);
    });

    it('has its modulus and its uniaxial curve', async () => {
      const first = { duration: 1e-9, increments: 1, e11: 1e-6 };
      const result = await run(
        venu(rate),
        [first, { duration: 0.05 / rate, increments: 500, e11: 0.05 }],
        room,
      );
      expectClose(result.history.stress[1][0], 1e-6 * modulus, 1e-5);
      expectClose(
        [101, 301, 501].map((row) => result.history.stress[row][0]),
        s11,
        3e-3,
      );
    });
  });

  it('unloads', async () => {
    const result = await run(venu(0.01), [isochoric(0.03, 3), isochoric(0, 3)], room);
    expectRows(result, 'q phi', [[6, -12.2074, 0.21008]], tolerance);
  });

  it('trades temperature for time', async () => {
    const cold = await run(venu(0.01), [isochoric(0.05, 5)], room);
    const warm = await run(venu(0.04392972), [isochoric(0.05, 5 / 4.392972)], {
      temperature: 298.15,
    });
    expectClose(cold.history.stress, warm.history.stress, 1e-6);
  });
});
