/** Translated fields (Berbenni and Capolungo, 2015; Mareau and Berbenni, 2015) for two phases. */

import { expectClose } from '../support/helpers';
import {
  bothStressesOf,
  columns,
  converged,
  elastic,
  follow,
  isochoric,
  mix,
  moduli,
  norton,
  ramps,
  setC1,
  stressOf,
} from '../support/mean-field';
import { checksOf, closedForm, ofLargest, printed } from '../../verify/support/record';

const [mt, sc] = ['translated-fields', 'translated-fields-self-consistent'];
const checks = {
  [mt]: checksOf('berbenni2015', 'Translated fields, Mori-Tanaka'),
  [sc]: checksOf('mareau2015', 'Translated fields, self-consistent'),
  'modified-secant': checksOf('berbenni2021', 'Time-incremental Mori-Tanaka'),
  laplace: checksOf('berbenni2021', 'Mori-Tanaka by the correspondence principle'),
};

describe('linear Maxwell phases with bulk viscosity', () => {
  const fluid = (factor) => ({
    type: 'viscoelastic',
    ...moduli(38890, 50000),
    prony: [
      { K: 38890, tau: (factor * 21666.66) / 38890 },
      { G: 50000, tau: factor / 5 },
    ],
  });
  const path = ramps(1e-4, [0.2e-4, 1e-4, 5e-4, 4.5e-4], isochoric);
  const curves = async (scheme, factor) =>
    columns(await converged(mix(fluid(1), fluid(factor), 0.2, scheme), path, bothStressesOf(0)), 2);
  const exact = [
    [1.3901, 2.7539, 3.0226, -1.5137],
    [1.6334, 4.3189, 5.1651, -1.0852],
    [0.8471, 1.3509, 1.3642, -1.1126],
  ];

  it.each([
    [
      mt,
      [
        [1.3915, 2.7727, 3.0228, -1.5324],
        [1.6581, 4.4198, 5.1657, -1.2397],
        [0.8501, 1.3535, 1.3642, -1.1232],
      ],
    ],
    ['modified-secant', exact],
    ['laplace', exact],
  ])('%s', async (scheme, expected) => {
    const [hard, [soft]] = [await curves(scheme, 100), await curves(scheme, 0.01)];
    checks[scheme](
      's11 with hard viscoelastic spheres, and in them',
      hard.flat(),
      expected.slice(0, 2).flat(),
      2e-4,
      ofLargest,
    );
    checks[scheme]('s11 with soft viscoelastic spheres', soft, expected[2], 2e-3, ofLargest);
    if (scheme === mt)
      checks[mt]('s11 with hard spheres, against exact Mori-Tanaka', hard[0], exact[0], 0.015, {
        ...printed,
        ...ofLargest,
      });
  });

  it('have the Laplace solution in the time domain, for spheroids too', async () => {
    const spheroids = { fraction: 0.2, aspect: 5, axis: [1, 1, 0] };
    const end = (scheme) =>
      converged(
        mix(fluid(1), fluid(100), spheroids, scheme),
        path.slice(0, 1),
        bothStressesOf(0),
        100,
      );
    checks['modified-secant'](
      'Viscoelastic spheroids, against the Laplace solution',
      await end('modified-secant'),
      await end('laplace'),
      1e-5,
      { ...closedForm, ...ofLargest },
    );
  });
});

it('is exact for incompressible linear spheres', async () => {
  const phase = (mu, drag) => norton(moduli(1e7 * mu, mu), drag, 1);
  const curve = async (scheme) => {
    const materials = mix(phase(1e4, 500), phase(3e4, 4000), 0.2, scheme);
    return (await follow(materials, [{ duration: 0.1, g12: 0.05 }])).history.stress.map(
      (own) => own[3],
    );
  };
  checks[mt](
    'Incompressible spheres, against exact Mori-Tanaka',
    await curve(mt),
    await curve('classical-secant'),
    1e-5,
    closedForm,
  );
});

describe('fibres in plane shear', () => {
  const shear = (e11) => ({ e11, e22: -e11, e33: 0 });
  const composite = (scheme, options, n, drag, fraction, shape: object = { aspect: 100 }) => {
    const phase = (stress) => norton(elastic(1e5, 0.45), stress, n);
    return mix(phase(1000), phase(drag), { fraction, axis: [0, 0, 1], ...shape }, scheme, options);
  };
  const steady = async (materials) =>
    (await follow(materials, [{ duration: 4, ...shear(2) }])).history.stress[10][0];

  it.each([
    ['affine', [593.011, 679.852, 409.477, 321.218]],
    ['secant', [654.641, 807.072, 420.148, 333.821]],
  ])('reach the %s closed form', async (linearization, expected) => {
    const all = (shape) =>
      Promise.all(
        [5000, 200].flatMap((drag) =>
          [0.21, 0.41].map((fraction) =>
            steady(composite(mt, { linearization }, 5, drag, fraction, shape)),
          ),
        ),
      );
    checks[mt](
      `Steady s11 with hard and soft fibres, ${linearization}`,
      await all({ shape: 'fibre' }),
      expected,
      1e-4,
      closedForm,
    );
    expectClose(await all({ aspect: 100 }), expected, 3e-4);
  });

  it.each([
    [mt, {}, 441.86],
    [sc, { floor: 1e-9 }, 453.016],
    ['additive-self-consistent', { floor: 1e-9 }, 453.016],
  ])(
    'reach the linear viscous medium of %s, however linearized',
    async (scheme, options, expected) => {
      const [affine, secant] = await Promise.all(
        ['affine', 'secant'].map((linearization) =>
          steady(
            composite(scheme, { ...options, linearization }, 1, 5000, 0.21, { shape: 'fibre' }),
          ),
        ),
      );
      (checks[scheme] ?? checksOf('czarnota2015', 'Additive self-consistent'))(
        'Steady s11 with linear fibres',
        affine,
        expected,
        1e-4,
        closedForm,
      );
      expectClose(secant, affine, 1e-8);
    },
  );

  it.each([
    [mt, 'affine', 1, 5000, 0.21, [337.19, 423.01, 411.73, 568.71, 440.74, 642.77, 441.86, 646.01]],
    [mt, 'affine', 5, 5000, 0.21, [534.36, 614.41, 587.86, 766.86, 593.08, 784.53, 593.09, 784.55]],
    [
      mt,
      'secant',
      5,
      5000,
      0.21,
      [532.63, 603.67, 603.04, 855.78, 649.72, 1057.31, 654.65, 1078.57],
    ],
    [mt, 'affine', 5, 200, 0.41, [298.11, 112.68, 321.09, 113.48, 321.25, 113.49, 321.25, 113.49]],
    [sc, 'affine', 1, 5000, 0.21, [337.11, 424.15, 413.47, 587.27, 449.93, 701.19, 453.02, 712.43]],
    [sc, 'affine', 5, 5000, 0.21, [529.72, 579.75, 587.35, 776.03, 629.67, 961.88, 636.53, 991.9]],
    [
      sc,
      'secant',
      5,
      5000,
      0.21,
      [530.47, 586.46, 597.88, 834.65, 683.18, 1225.09, 724.28, 1413.24],
    ],
  ])('%s, %s, exponent %d, drag %d', async (scheme, linearization, n, drag, fraction, expected) => {
    const materials = composite(scheme, { linearization }, n, drag, fraction);
    const found = columns(
      await converged(materials, ramps(0.5, [0.01, 0.02, 0.05, 0.2], shear), bothStressesOf(0), 25),
      2,
    );
    const what = `${drag > 1000 ? 'hard' : 'soft'} fibres of aspect 100, ${linearization}, exponent ${n}`;
    columns(expected, 2).forEach((own, k) =>
      checks[scheme](`s11 ${k ? 'in' : 'with'} ${what}`, found[k], own, 2e-3, ofLargest),
    );
  });
});

it('warns of steps that are too long for a self-consistent scheme', async () => {
  const run = (increments) =>
    follow(mix(...setC1(10), 0.25, sc), [{ duration: 0.02, increments, e11: 0.02 }]);
  const [coarse, fine] = [await run(1), await run(10)];
  expect(stressOf(0)(coarse, 1) / stressOf(0)(fine, 10)).toBeGreaterThan(1.1);
  expect(coarse.warnings.join()).toMatch(/Take more increments/);
  expect(fine.warnings).toEqual([]);
});
