/** Values printed by Czarnota et al. (2015) and Pierard (2006), or from independent programs. */

import { Shape } from '../../src/math/hill-shape';
import { expectClose } from '../support/helpers';
import {
  converged,
  elastic,
  follow,
  isochoric,
  mix,
  norton,
  perzyna,
  ramps,
  setC1,
  setC3,
  setJ1,
  setP0,
  stressOf,
  viscoelasticPolymer,
} from '../support/mean-field';

const s11 = stressOf(0);

describe('the additive scheme', () => {
  it.each([
    [
      [2, -1, -1, 0, 0, 0],
      [0.93227, 1.00508, 1.25985, 1.5],
    ],
    [
      [0, 0, 0, 0, 1, 0],
      [0.45136, 0.77869, 1.22789, 1.5],
    ],
  ])('has the viscous constraint of a sphere in the direction %j', (direction, expected) => {
    const N = Float64Array.from(direction, (x) => x / Math.hypot(...direction));
    const found = [0.01, 0.1, 0.5, 1].map((rho) => {
      const P = new Shape([1, 1, 1]).softened(2, N, rho - 1, new Float64Array(36));
      return 1 / P.reduce((sum, x, at) => sum + x * N[at % 6] * N[Math.floor(at / 6)], 0) - rho;
    });
    expectClose(found, expected, 2e-5);
  });

  it.each([
    [0.1, 0.01, [0.28, 0.75, 1.05, 1.1, 1.06], [1345, 2004, 2312, 2582, 2810]],
    [0.1, 0.04, [5.09, 6.27, 5.87, 5.4, 4.96], [2646, 5172, 7250, 8876, 10144]],
    // The paper prints 1.27 for the last strain.
    [0.25, 0.01, [0.33, 0.99, 1.21, 1.21, 1.17], [1483, 2136, 2478, 2779, 3036]],
    [0.25, 0.04, [5.7, 6.52, 6.14, 5.71, 5.31], [2795, 5373, 7533, 9273, 10671]],
  ])("gives Czarnota's Table 4 at %d, ±%d", async (fraction, peak, strains, stresses) => {
    const peaks = Array.from({ length: 10 }, (_, k) => (k % 2 ? -peak : peak));
    const path = ramps(1e-3, peaks).map((segment) => ({ ...segment, increments: 100 }));
    const { i } = (await follow(mix(...setC3, fraction, 'additive'), path)).phases;
    const range = (rows, k) => rows[200 * k + 100][0] - rows[200 * k + 200][0];
    for (let k = 0; k < 5; k++) {
      expect(Math.abs(100 * range(i.strain, k) - strains[k])).toBeLessThan(0.015);
      expectClose(range(i.stress, k), stresses[k], 0.01);
    }
  });

  it.each([
    [1, [587.93, 879.95]],
    [10, [605.47, 618.14]],
  ])('follows a power law of exponent %d', async (exponent, expected) => {
    const materials = mix(...setC1(exponent), 0.25, 'additive');
    expectClose(await converged(materials, ramps(0.01, [0.01, 0.1]), s11), expected, 3e-3);
  });

  it.each([
    ['anisotropic', 1201.3, 735.9],
    ['hard', 1254.5, 737.7],
    ['hill', 1413.3, 740.8],
    ['eshelby', 996.3, 696.2],
  ])('takes the %s tangent for hard and soft spheres', async (tangent, hard, soft) => {
    const phase = (stress) => norton(elastic(100e3, 0.45), stress, 10);
    for (const [stress, expected] of [
      [5000, hard],
      [200, soft],
    ]) {
      const materials = mix(phase(1000), phase(stress), 0.25, 'additive', { tangent });
      expectClose(await converged(materials, ramps(0.5, [0.1]), s11), [expected], 3e-3);
    }
  });

  it.each([
    ['anisotropic', [394.0, -619.16]],
    ['hard', [409.55, -627.29]],
    ['soft', [328.2, -525.55]],
  ])('reverses with the %s tangent', async (tangent, expected) => {
    const materials = mix(...setC3, 0.25, 'additive', { tangent });
    expectClose(await converged(materials, ramps(1e-3, [0.01, -0.01]), s11), expected, 3e-3);
  });

  it('takes spheroids round a corner of the path', async () => {
    const path = [
      { duration: 10, e11: 0.01 },
      { duration: 10, g12: 0.01 },
    ];
    const read = ({ history }, row) => [history.stress[row][0], history.stress[row][3]];
    const found = await converged(
      mix(...setC3, { fraction: 0.2, aspect: 3 }, 'additive'),
      path,
      read,
      25,
    );
    expectClose(found, [442.23, 0, 119.57, 222.83], 3e-3);
  });

  const setS1 = (exponent, fraction, tangent) =>
    mix(perzyna(elastic(75e3, 0.3), 75, exponent, 1), elastic(400e3, 0.2), fraction, 'additive', {
      tangent,
    });

  it.each([
    [1, [76.219, 94.219, 90.127]],
    [10, [124.84, 153.29, 147.0]],
  ])('reaches the steady stresses of Sadowski for exponent %d', async (exponent, expected) => {
    for (const [k, tangent] of ['soft', 'hard', 'anisotropic'].entries()) {
      const path = [{ duration: 5, increments: 50, ...isochoric(0.05) }];
      const { history } = await follow(setS1(exponent, 0.2, tangent), path);
      expectClose(1.5 * history.stress[50][0], expected[k], 1e-3);
    }
  });

  it('softens with the soft tangent, and warns of it', async () => {
    const path = [{ duration: 0.019355, increments: 120, ...isochoric(1.2 * 8.0646e-4) }];
    const { history, warnings } = await follow(setS1(1, 0.1, 'soft'), path);
    expectClose(
      [1.5 * history.stress[100][0], 1.5 * history.stress[120][0]],
      [80.731, 80.327],
      3e-3,
    );
    expect(warnings.join()).toMatch(/soften spuriously.*below 0\.0598/);
    expect((await follow(setS1(1, 0.1, 'hard'), [{ e11: 1e-4 }])).warnings).toEqual([]);
  });
});

describe('the incrementally affine scheme', () => {
  it.each([
    ['adaptive', 25, 1, 99.246],
    ['adaptive', 100, 1, 93.523],
    ['adaptive', 400, 1, 91.21],
    ['total', 100, 1, 103.09],
    ['incremental', 100, 1, 103.83],
    ['adaptive', 100, 3, 124.16],
  ])('in the %s form, %d steps, aspect %d', async (form, increments, aspect, expected) => {
    const options = { form, yieldReduction: true };
    const materials = mix(...setJ1, { fraction: 0.15, aspect }, 'incrementally-affine', options);
    const { history } = await follow(materials, [{ duration: 0.1, increments, e11: 0.05 }]);
    expectClose(history.stress[increments][0], expected, 1e-3);
  });
});

it.each([
  [5, 163.06, 163.6],
  [0.5, 149.04, 149.6],
  [0.005, 144.9, 145.26],
])('has the Laplace solution for a Prony matrix at the rate %d', async (rate, adaptive, exact) => {
  const end = (scheme) =>
    converged(mix(viscoelasticPolymer, setJ1[1], 0.15, scheme), ramps(rate, [0.05]), s11, 20);
  expectClose(await end('laplace'), [exact], 1e-4);
  expectClose(await end('incrementally-affine'), [adaptive], 5e-3);
});

describe('the affine scheme', () => {
  const read = ({ history, phases: { m, i } }, row) => [
    history.stress[row][0],
    m.scalars.accumulatedPlasticStrain[row],
    i.scalars.accumulatedPlasticStrain[row],
  ];

  it("follows Pierard's cycle", async () => {
    const found = await converged(
      mix(...setP0, 0.3, 'affine'),
      ramps(1e-3, [0.05, -0.05, 0.05]),
      read,
      15,
    );
    expectClose([found[0], found[3], found[6]], [3181, -4695, 4923], 0.01);
    expectClose(found.slice(1, 3), [0.02346, 0.01197], 0.03);
    expectClose(found[7], 0.0818, 0.02);
    expectClose(0.7 * found[7] + 0.3 * found[8], 0.0691, 0.02);
  });

  it('loads slowly', async () => {
    const [stress, ...p] = read(
      await follow(mix(...setP0, 0.3, 'affine'), [{ duration: 5e4, increments: 40, e11: 0.05 }]),
      40,
    );
    expectClose(stress, 1506, 0.01);
    expectClose(p, [0.04213, 0.02153], 0.03);
  });

  it('is exact for a linear Maxwell matrix', async () => {
    const found = await converged(
      mix(...setC1(1), 0.25, 'affine'),
      ramps(0.01, [0.01, 0.1]),
      s11,
      15,
    );
    expectClose(found, [583.33, 879.82], 2e-3);
  });
});

it("has Satouri's transformation fields with damage, for fibres", async () => {
  const fibres = { fraction: 0.1, shape: 'fibre', axis: [0, 0, 1] };
  const materials = mix(
    { preset: 'pa66-reference' },
    elastic(72000, 0.22),
    fibres,
    'transformation-fields',
  );
  const read = ({ history, phases }, row) => [
    history.stress[row][0] / 1000,
    history.strain[row][1],
    phases.m.scalars.damage[row] / 4,
  ];
  expectClose(
    await converged(materials, ramps(0.1, [0.02, 0.05]), read),
    [0.055423, -0.008305, 0.05299 / 4, 0.080047, -0.025929, 0.25735 / 4],
    2e-3,
  );
});
