import { homogenize } from '../../src';
import { initialStep } from '../../src/material/material';
import { allocatePoints } from '../../src/material/points';
import { backends, buildMaterial, expectClose, refusal } from '../support/helpers';
import { ply } from '../support/materials';
import { elastic, mix, moduli } from '../support/mean-field';
import { checksOf, closedForm, printed } from '../../verify/support/record';

const solve = (materials, options = {}): Promise<any> =>
  homogenize({ materials, material: 'c' }, options);

describe('short glass fibres, against Digimat', () => {
  const matrix = { ...elastic(631.66, 0.42925), density: 1.14, expansion: 5.86e-5 };
  const glass = { ...elastic(72000, 0.22), density: 2.55, expansion: 5e-6 };
  const fibres = (more) =>
    mix(matrix, glass, { massFraction: 0.5, aspect: 17.983, ...more }, 'mori-tanaka');

  it.each([
    [
      [1, 0, 0],
      1e-3,
      [9470.02, 1316.77, 1316.77, 417.17, 393.91, 417.17, 0.400298, 0.671456, 0.05566],
    ],
    [
      [1 / 3, 1 / 3, 1 / 3],
      1e-3,
      [2612.96, 2613.15, 2612.96, 961.87, 961.87, 961.94, 0.35823, 0.358255, 0.358301],
    ],
    [
      [0.5, 0.5, 0],
      0.02,
      [3927.35, 3927.35, 1889.93, 1453.1, 405.54, 405.54, 0.351416, 0.452022, 0.217523],
    ],
    [
      [0.7, 0.3, 0],
      0.02,
      [5646.5, 2663.48, 1795.17, 1287.9, 400.89, 410.2, 0.473286, 0.547486, 0.114346],
    ],
    [
      [0.6, 0.2, 0.2],
      0.02,
      [4528.55, 2027.06, 2027.06, 957.17, 680.46, 957.17, 0.422578, 0.485352, 0.189153],
    ],
    [
      [0.8, 0.1, 0.1],
      0.02,
      [6705.93, 1648.8, 1648.8, 759.95, 518.74, 759.95, 0.432738, 0.584774, 0.106398],
    ],
  ])('with the orientation %j', async (orientation, tolerance, expected) => {
    const { engineering: e, fractions } = await solve(fibres({ orientation }));
    const found = [e.E1, e.E2, e.E3, e.G12, e.G23, e.G13, e.nu12, e.nu23, (e.nu13 * e.E3) / e.E1];
    const quantity = `Digimat's nine constants for short fibres, orientation ${orientation.map((a) => +a.toFixed(2)).join(', ')}`;
    checksOf('others', 'Mori-Tanaka')(quantity, found, expected, tolerance, printed);
    expectClose(fractions.i, 0.308943, 1e-6);
  });

  it.each(backends)("has Levin's expansion (%s)", async (backend) => {
    const { expansion } = await solve(fibres({}), { backend });
    expectClose(expansion, [8.29181165e-6, 5.44419385e-5, 5.44419385e-5, 0, 0, 0], 1e-4);
  });

  it('takes a list of directions, and a tensor that is turned', async () => {
    const axes = [
      [1, 0, 0],
      [0, 1, 0],
      [1, 1, 0],
      [1, -1, 0],
    ];
    const list = await solve(fibres({ directions: axes.map((axis) => ({ axis })) }));
    expectClose(
      list.stiffness,
      (await solve(fibres({ orientation: [0.5, 0.5, 0] }))).stiffness,
      1e-8,
    );
    const tensor = await solve(
      fibres({
        orientation: [
          [0.36, 0.48, 0],
          [0.48, 0.64, 0],
          [0, 0, 0],
        ],
      }),
    );
    expectClose(tensor.stiffness, (await solve(fibres({ axis: [3, 4, 0] }))).stiffness, 1e-8);
  });
});

describe('spheres', () => {
  const [k, mu, lambda, alpha, c] = [
    [3, 40],
    [1, 25],
    [0.2, 5],
    [6e-5, 5e-6],
    [0.7, 0.3],
  ];
  const [m, i] = [0, 1].map((r) => ({
    type: 'elastic',
    ...moduli(k[r], mu[r]),
    conductivity: lambda[r],
    expansion: alpha[r],
  }));
  const shifted = (x, shift) => 1 / (c[0] / (x[0] + shift) + c[1] / (x[1] + shift)) - shift;
  const inMedium = ([k0, mu0, lambda0]) => [
    shifted(k, (4 * mu0) / 3),
    shifted(mu, (mu0 * (9 * k0 + 8 * mu0)) / (6 * (k0 + 2 * mu0))),
    shifted(lambda, 2 * lambda0),
  ];
  const phase = (r) => [k[r], mu[r], lambda[r]];
  const dilute = (x, shift) => x[0] + (c[1] * (x[1] - x[0]) * (x[0] + shift)) / (x[1] + shift);

  it.each([
    ['voigt', () => [k, mu, lambda].map((x) => c[0] * x[0] + c[1] * x[1])],
    ['reuss', () => [k, mu, lambda].map((x) => shifted(x, 0))],
    ['dilute', () => [dilute(k, 4 / 3), dilute(mu, 35 / 30), dilute(lambda, 0.4)]],
    ['mori-tanaka', () => inMedium(phase(0))],
    ['hashin-shtrikman-lower', () => inMedium(phase(0))],
    ['hashin-shtrikman-upper', () => inMedium(phase(1))],
    ['self-consistent', inMedium],
  ])('have the closed form of %s', async (scheme, expected: any) => {
    const { stiffness: C, conductivity, expansion } = await solve(mix(m, i, 0.3, scheme));
    const found = [(C[0][0] + 2 * C[0][1]) / 3, C[3][3], conductivity[1][1]];
    expectClose(found, expected(found), 1e-9);
    const levin =
      alpha[0] + ((alpha[1] - alpha[0]) * (1 / found[0] - 1 / k[0])) / (1 / k[1] - 1 / k[0]);
    expectClose(expansion, [levin, levin, levin, 0, 0, 0], 1e-9);
  });

  it('may be pores', async () => {
    const materials = mix(m, i, { material: 'void', fraction: 0.3 }, 'mori-tanaka');
    const { stiffness: C, conductivity } = await solve(materials);
    expectClose(
      [(C[0][0] + 2 * C[0][1]) / 3, conductivity[0][0]],
      [(0.7 * 12) / (0.9 * 3 + 4), (0.2 * 1.4) / 2.3],
      1e-9,
    );
  });
});

it('is exact for layers of anisotropic phases', async () => {
  const materials = {
    ...mix(
      { ...ply, expansion: [1e-6, 3e-5, 2e-5] },
      { ...elastic(3000, 0.35), expansion: 6e-5 },
      { fraction: 0.4, shape: 'layer', axis: [0, 1, 0] },
      'mori-tanaka',
    ),
    stack: {
      type: 'laminate',
      normal: 2,
      layers: [{ material: 'm', thickness: 1.5 }, { material: 'i' }],
    },
  };
  const [found, exact] = [
    await solve(materials),
    await homogenize({ materials, material: 'stack' }),
  ] as any[];
  expectClose(found.stiffness, exact.stiffness, 1e-9);
  expectClose(found.expansion, exact.expansion, 1e-9);
});

it('has the self-consistent moduli and expansion of a hexagonal polycrystal', async () => {
  const stiffness = [
    [103.2, 51.6, 46.6, 0, 0, 0],
    [51.6, 103.2, 46.6, 0, 0, 0],
    [46.6, 46.6, 118.3, 0, 0, 0],
    [0, 0, 0, 25.8, 0, 0],
    [0, 0, 0, 0, 23, 0],
    [0, 0, 0, 0, 0, 23],
  ];
  const tilt = (Math.atan(2) * 180) / Math.PI;
  const grains = [[0, 0, 0], ...[0, 1, 2, 3, 4].map((j) => [72 * j, tilt, 0])].map((euler) => ({
    euler,
  }));
  const materials = {
    zirconium: { type: 'elastic', stiffness, expansion: [5.3e-6, 5.3e-6, 1.01e-5] },
    c: { type: 'mean-field', inclusions: [{ material: 'zirconium', fraction: 1, grains }] },
  };
  const { stiffness: C, expansion, model } = await solve(materials);
  expect(model.scheme).toBe('self-consistent');
  const found = [(C[0][0] + 2 * C[0][1]) / 3, C[3][3], expansion[0]];
  const mareau = checksOf('mareau2015', 'Self-consistent');
  mareau('Moduli and expansion of Zircaloy-4', found, [68.1964, 26.0703, 6.92448e-6], 2e-6);

  const material = await buildMaterial(materials, 'c');
  const [point, step] = [allocatePoints(material, 1), { ...initialStep, temperatureChange: 350 }];
  point.strain.set(expansion.map((own) => 350 * own));
  material.update(step, point);
  const [{ points }] = material.microstructure!.phasePoints!(step, point, 0);
  mareau(
    'Stress in its grains after heating by 350 K',
    points.stress.slice(0, 3),
    [17.779e-3, 17.779e-3, -35.559e-3],
    1e-4,
  );
});

it('conducts along and across spheroids', async () => {
  const [m, i] = [0.35, 0.93].map((conductivity) => ({ ...elastic(1, 0.3), conductivity }));
  const { conductivity: k } = await solve(
    mix(m, i, { fraction: 0.156, aspect: 4.5, axis: [0, 1, 0] }, 'mori-tanaka'),
  );
  checksOf('tikarrouchine2019', 'Mori-Tanaka')(
    'Conductivity along and across glass spheroids',
    [k[1][1], k[0][0]],
    [0.433, 0.4047],
    2e-4,
    closedForm,
  );
});

it.each([
  [{ fraction: 1.2 }, 'dilute', {}, /inclusions\[0\]\.fraction/],
  [{}, 'dilute', {}, /Give fraction or massFraction/],
  [{ massFraction: 0.2 }, 'dilute', {}, /needs the density of "i"/],
  [{ fraction: 0.2, axis: [0, 0, 0] }, 'dilute', {}, /axis must not be zero/],
  [
    { fraction: 0.2, orientation: [0.5, 0.2, 0.1] },
    'dilute',
    {},
    /orientation: .*adds up to 0\.8,/,
  ],
  [{ fraction: 0.2, aspect: 2, shape: 'fibre' }, 'dilute', {}, /aspect and shape cannot both/],
  [{ fraction: 0.2 }, 'mori-tanka', {}, /Did you mean "mori-tanaka"/],
  [{ fraction: 0.2 }, 'dilute', { tangent: 'soft' }, /dilute does not take this key.*additive/],
  [{ fraction: 0.2 }, 'mori-tanaka', { matrix: undefined }, /Name a matrix/],
  [{ fraction: 0.6, material: 'void' }, 'self-consistent', {}, /falls apart/],
  [{ fraction: 0.6, material: 'void' }, 'dilute', {}, /not positive definite/],
  [{ fraction: 0.2, material: 'void' }, 'reuss', {}, /needs solid phases.*mori-tanaka/],
])('refuses %j with %s %j', async (inclusion, scheme, options, message) => {
  const materials = mix(elastic(1, 0.3), elastic(9, 0.2), inclusion, scheme, options);
  expect(await refusal(() => buildMaterial(materials, 'c'))).toMatch(message);
});
