/** Translated fields and secant schemes, against closed forms and independent programs. */

import { expectClose } from '../support/helpers';
import {
  bothStressesOf,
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
  const exact = [1.3901, 1.6334, 2.7539, 4.3189, 3.0226, 5.1651, -1.5137, -1.0852];

  it.each([
    ['translated-fields', [1.3915, 1.6581, 2.7727, 4.4198, 3.0228, 5.1657, -1.5324, -1.2397]],
    ['modified-secant', exact],
    ['laplace', exact],
  ])('%s', async (scheme, expected) => {
    const found = await converged(mix(fluid(1), fluid(100), 0.2, scheme), path, bothStressesOf(0));
    expectClose(found, expected, 2e-4);
  });

  it('have the Laplace solution in the time domain, for spheroids too', async () => {
    const spheroids = { fraction: 0.2, aspect: 5, axis: [1, 1, 0] };
    const [found, expected] = await Promise.all(
      ['modified-secant', 'laplace'].map((scheme) =>
        converged(
          mix(fluid(1), fluid(100), spheroids, scheme),
          path.slice(0, 1),
          bothStressesOf(0),
          100,
        ),
      ),
    );
    expectClose(found, expected, 1e-5);
  });
});

describe('fibres in plane shear', () => {
  const phase = (stress, n) => norton(elastic(1e5, 0.45), stress, n);
  const shear = (e11) => ({ e11, e22: -e11, e33: 0 });
  const [mt, sc] = ['translated-fields', 'translated-fields-self-consistent'];

  it.each([
    ['affine', [593.011, 679.852, 409.477, 321.218]],
    ['secant', [654.641, 807.072, 420.148, 333.821]],
  ])('reach the %s closed form', async (linearization, expected) => {
    const found: number[] = [];
    for (const stress of [5000, 200])
      for (const fraction of [0.21, 0.41]) {
        const fibres = { fraction, shape: 'fibre', axis: [0, 0, 1] };
        const materials = mix(phase(1000, 5), phase(stress, 5), fibres, mt, { linearization });
        found.push((await follow(materials, [{ duration: 4, ...shear(2) }])).history.stress[10][0]);
      }
    expectClose(found, expected, 1e-4);
  });

  it.each([
    [mt, 'affine', 5, [534.36, 614.41, 587.86, 766.86, 593.08, 784.53]],
    [mt, 'secant', 5, [532.63, 603.67, 603.04, 855.78, 649.72, 1057.31]],
    [sc, 'affine', 1, [337.11, 424.15, 413.47, 587.27, 449.93, 701.19]],
    [sc, 'affine', 5, [529.72, 579.75, 587.35, 776.03, 629.67, 961.88]],
    [sc, 'secant', 5, [530.47, 586.46, 597.88, 834.65, 683.18, 1225.09]],
  ])('%s, %s, exponent %d', async (scheme, linearization, n, expected) => {
    const fibres = { fraction: 0.21, shape: 'fibre', axis: [0, 0, 1] };
    const materials = mix(phase(1000, n), phase(5000, n), fibres, scheme, { linearization });
    const found = await converged(
      materials,
      ramps(0.5, [0.01, 0.02, 0.05], shear),
      bothStressesOf(0),
      25,
    );
    expectClose(found, expected, 2e-3);
  });
});

describe('the modified secant', () => {
  it.each([
    ['modified-secant', 1, [375.66, 583.33, 769.66, 871.61]],
    ['modified-secant', 10, [488.05, 573.68, 585.08, 588.51]],
    ['modified-secant', 100, [501.46, 554.21, 562.86, 565.33]],
    ['classical-secant', 10, [493.85, 622.1, 660.35, 678.48]],
  ])('%s of exponent %d, in both forms', async (scheme, n, expected) => {
    for (const form of ['interaction', 'internal-variables']) {
      const path = ramps(0.01, [0.005, 0.01, 0.02, 0.05]);
      const found = await converged(
        mix(...setC1(n), 0.25, scheme, { form }),
        path,
        stressOf(0),
        20,
      );
      expectClose(found, expected, 2e-3);
    }
  });

  const setG = (scheme) =>
    mix(
      norton(moduli(10000, 3000), 100, 10 / 3, 1, 100),
      { type: 'elastic', ...moduli(20000, 6000) },
      0.17,
      scheme,
    );

  it('follows a cycle, in which the fluctuation vanishes for a moment', async () => {
    const path = ramps(0.012, [0.024, 0.12, 0.096, 0.072, -0.12, 0], isochoric);
    const read = (result, row) => [
      ...bothStressesOf(0)(result, row),
      result.phases.m.scalars.secondMoment[row],
    ];
    const expected = [
      [93.339, 146.62, 128.34],
      [96.347, 191.55, 129.02],
      [-68.062, -21.35, 117.11],
      [-92.22, -135.24, 128.18],
      [-96.364, -191.96, 129.03],
      [96.29, 190.25, 129.0],
    ];
    expectClose(await converged(setG('modified-secant'), path, read), expected, 2e-3);
    const { phases } = await follow(
      setG('modified-secant'),
      path.map((own) => ({ ...own, increments: 40 })),
    );
    const { fluctuation } = phases.m.scalars;
    expectClose(fluctuation[200], 47.49, 5e-3);
    expect([fluctuation[118] > 0, fluctuation[133], fluctuation[150] > 0]).toEqual([true, 0, true]);
  });

  it.each([
    ['modified-secant', 96.3645],
    ['classical-secant', 107.1405],
    ['maxwell-decoupled', 96.3645],
  ])('%s reaches its steady stress', async (scheme, expected) => {
    const { history } = await follow(setG(scheme), [
      { duration: 100, increments: 50, ...isochoric(1.2) },
    ]);
    expectClose(history.stress[50][0], expected, 1e-4);
  });

  const setH = (scheme, more = {}) => {
    const phase = (rate) => norton(moduli(167e3, 77e3), 1000, 4, rate);
    return mix(phase(5.2e-3), phase(15.6e-3), { fraction: 0.15, ...more }, scheme);
  };
  const held = (first, times) => [
    { duration: 1e-9, ...first },
    ...times.map((time, k) => ({ duration: time - (times[k - 1] ?? 0) })),
  ];

  it('relaxes the pressure of swollen spheres, which the classical secant cannot', async () => {
    const read = ({ phases }, row) => [
      phases.i.stress[row][0],
      phases.m.scalars.secondMoment?.[row],
    ];
    const path = held({}, [1, 10, 100]);
    expectClose(
      await converged(setH('modified-secant', { swelling: 5e-3 }), path, read),
      [-810.64, 554.05, -728.2, 497.7, -480.71, 328.55, -239.13, 163.44],
      3e-4,
    );
    const { phases, history } = await follow(setH('classical-secant', { swelling: 5e-3 }), path);
    expectClose([phases.i.stress[40][0], 1e6 * history.strain[40][0]], [-810.64, 750], 1e-5);
  });

  it('creeps with both phases flowing', async () => {
    const read = ({ phases: { m, i } }, row) => [
      m.scalars.vonMises[row],
      i.scalars.vonMises[row],
      m.scalars.secondMoment[row],
    ];
    const path = held({ s11: 100 / 3, s22: 100 / 3, s33: -200 / 3 }, [100, 500, 5000]);
    expectClose(
      (await converged(setH('modified-secant'), path, read)).slice(3),
      [101.37, 92.23, 101.43, 102.98, 83.12, 103.22, 103.3, 81.29, 103.54],
      2e-3,
    );
  });

  it('lets pores grow as in a linear fluid', async () => {
    const materials = mix(
      norton(elastic(1000, 0.3), 300, 1),
      undefined,
      { material: 'void', fraction: 0.1 },
      'modified-secant',
    );
    delete materials.i;
    const { strain } = (await follow(materials, held({ s11: 1, s22: 1, s33: 1 }, [10, 20])))
      .history;
    expectClose(strain[30][0] - strain[20][0], (10 * 0.1) / (4 * 100 * 0.9), 1e-6);
  });

  it('ages a matrix that does not flow into the stiffer composite', async () => {
    const ageing = { time: [0, 1], value: [1, 2] };
    const matrix = { type: 'plastic', E: 1000, nu: 0.3, yield: 1e3 };
    const path = held({ e11: 0.01 }, [1]);
    const read = bothStressesOf(0);
    const aged = await converged(
      mix(matrix, elastic(2e4, 0.2), 0.2, 'modified-secant', { ageing }),
      path,
      read,
    );
    const stiff = await follow(
      mix(elastic(2000, 0.3), elastic(2e4, 0.2), 0.2, 'mori-tanaka'),
      path,
    );
    expectClose(aged.slice(2), read(stiff, 20), 1e-4);
  });
});
