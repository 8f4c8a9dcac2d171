/** The incrementally affine scheme of Jung et al. (2022), and the affine one of Pierard (2006). */

import { checksOf, closedForm, notReproduced, printed } from '../../verify/support/record';
import { expectClose } from '../support/helpers';
import {
  columns,
  converged,
  elastic,
  follow,
  mix,
  norton,
  ramps,
  setC1,
  setJ1,
  setP0,
  stressOf,
  viscoelasticPolymer,
} from '../support/mean-field';

const jung = checksOf('jung2022', 'Incrementally affine Mori-Tanaka');
const pierard = checksOf('pierard2006', 'Affine Mori-Tanaka');
const s11 = stressOf(0);

describe('the incrementally affine scheme', () => {
  const polymer = (inclusion, form?) =>
    mix(...setJ1, { fraction: 0.15, ...inclusion }, 'incrementally-affine', {
      form,
      yieldReduction: true,
    });

  it.each([
    ['adaptive', 25, 1, 99.246],
    ['adaptive', 100, 1, 93.523],
    ['adaptive', 400, 1, 91.21],
    ['total', 100, 1, 103.09],
    ['incremental', 100, 1, 103.83],
    ['adaptive', 100, 3, 124.16],
  ])('in the %s form, %d steps, aspect %d', async (form, increments, aspect, expected) => {
    const { history, warnings } = await follow(polymer({ aspect }, form), [
      { duration: 0.1, increments, e11: 0.05 },
    ]);
    jung(
      `s11 at 5 %, ${form} form, aspect ${aspect}, ${increments} steps`,
      history.stress[increments][0],
      expected,
      1e-3,
    );
    expect(warnings.join()).toMatch(/depends on the length of the steps/);
  });

  it.each([
    ['reversed at 5 %', {}, ramps(0.5, [0.05, -0.05]), [90.308, -114.11]],
    ['relaxing from 3 %', {}, [...ramps(0.5, [0.03]), { duration: 1 }], [71.704, 62.607]],
    ['along spheroids', { aspect: 3 }, ramps(0.5, [0.05]), [115.53]],
    ['across spheroids', { aspect: 3, axis: [0, 1, 0] }, ramps(0.5, [0.05]), [89.309]],
  ])('tends to its limit %s', async (name, inclusion, path, expected) => {
    jung(
      `s11 for short steps, ${name}`,
      await converged(polymer(inclusion), path, s11, 400),
      expected,
      5e-3,
    );
  });

  it.each([
    [5, 163.06, 163.6],
    [0.5, 149.04, 149.6],
    [0.005, 144.9, 145.26],
  ])(
    'is near the Laplace solution for a Prony matrix at the rate %d',
    async (rate, adaptive, exact) => {
      const end = (scheme) =>
        converged(mix(viscoelasticPolymer, setJ1[1], 0.15, scheme), ramps(rate, [0.05]), s11, 20);
      const quantity = `s11 at 5 % of a viscoelastic matrix, ${rate}/s`;
      checksOf('jung2022', 'Mori-Tanaka by the correspondence principle')(
        quantity,
        await end('laplace'),
        exact,
        1e-4,
      );
      jung(quantity, await end('incrementally-affine'), adaptive, 5e-3);
    },
  );

  it('hardly feels the yield reduction in a metal', async () => {
    const end = (yieldReduction) =>
      converged(
        mix(...setP0, 0.15, 'incrementally-affine', { yieldReduction }),
        ramps(0.005, [0.05]),
        s11,
      );
    jung(
      's11 of a metal composite with yield reduction, against that without',
      await end(true),
      await end(false),
      6e-3,
      printed,
    );
  });
});

describe('the affine scheme', () => {
  const read = ({ history, phases: { m, i } }, row) => [
    history.stress[row][0],
    m.scalars.accumulatedPlasticStrain[row],
    i.scalars.accumulatedPlasticStrain[row],
  ];

  notReproduced({
    paper: 'pierard2006',
    method: 'Affine Mori-Tanaka',
    quantity: 'Plastic strain of the inclusions after the cycle (Table 6.1)',
    reason:
      'We get 0.044 and 0.09 for the printed 0.0394 and 0.0653, as does an independent program. The collocation points and the history formulas are in appendices that we lack.',
  });

  notReproduced({
    paper: 'pierard2006',
    method: 'Affine Mori-Tanaka',
    quantity: 'The gaps of 4 to 6 % to the cell, and the curves of the three isotropic tangents',
    reason:
      'The strains of the gaps are not given. The isotropic part is defined in a chapter that we lack; with its usual meaning, the three curves are one.',
  });

  it('warns when it runs away', async () => {
    const materials = mix(...setC1(10), { fraction: 0.3, aspect: 20 }, 'affine');
    const { history, warnings } = await follow(materials, [
      { increments: 40, e11: 0.05, s22: 1 },
      { increments: 40, e11: -0.05 },
    ]);
    expect(Math.abs(history.strain[80][1] - history.strain[80][2])).toBeGreaterThan(0.1);
    expect(warnings.join()).toMatch(/creates energy/);
  });

  it('follows the cycle of Table 6.1 at 1e-3/s', async () => {
    const found = await converged(
      mix(...setP0, 0.3, 'affine'),
      ramps(1e-3, [0.05, -0.05, 0.05]),
      read,
      15,
    );
    const [stress, p0, p1] = columns(found, 3);
    pierard('s11 at the peaks of the cycle, 1e-3/s', stress, [3181, -4695, 4923], 0.01);
    pierard(
      'Plastic strains of both phases at its first and last peak',
      [p0[0], p1[0], p0[2], p1[2]],
      [0.02346, 0.01197, 0.0811, 0.0439],
      0.03,
    );
    pierard(
      'Plastic strain of the matrix, and its mean over both phases, 1e-3/s (Table 6.1)',
      [p0[2], 0.7 * p0[2] + 0.3 * p1[2]],
      [0.0818, 0.0691],
      0.02,
      printed,
    );
  });

  it('follows it at 1e-6/s', async () => {
    const materials = mix(...setP0, 0.3, 'affine');
    const [stress, ...p] = await converged(materials, ramps(1e-6, [0.05]), read, 15);
    pierard('s11 at 5 %, 1e-6/s', stress, 1506, 0.01);
    pierard('Plastic strains of both phases there', p, [0.04213, 0.02153], 0.03);
    // Shorter steps must often be cut at reverse yield.
    const [, p0, p1] = read(await follow(materials, ramps(1e-6, [0.05, -0.05, 0.05])), 30);
    pierard('Plastic strain of the matrix, 1e-6/s (Table 6.1)', p0, 0.1949, 0.08, printed);
    pierard(
      'Its mean over both phases, 1e-6/s (Table 6.1)',
      0.7 * p0 + 0.3 * p1,
      0.156,
      0.02,
      printed,
    );
  });

  it('takes Norton phases that harden', async () => {
    const phase = (E, eta, K, n) => ({
      ...norton(elastic(E, 0.3), 100, 1, 100 / eta, 100),
      hardening: { type: 'power', K, n },
    });
    const materials = mix(
      phase(50e3, 30e3, 50e3, 1),
      phase(500e3, 10e3, 100e3, 0.85),
      0.3,
      'affine',
    );
    const [stress, ...p] = await converged(materials, ramps(1e-3, [0.01]), read, 15);
    pierard('s11 at 1 % of two Norton phases', stress, 466.0, 0.01);
    pierard('Their plastic strains', p, [0.0051, 0.00233], 0.03);
  });

  it.each(['eshelby', 'hill', 'soft'])(
    'is exact for a linear Maxwell matrix, with the %s tangent',
    async (tangent) => {
      const found = await converged(
        mix(...setC1(1), 0.25, 'affine', { tangent }),
        ramps(0.01, [0.01, 0.1]),
        s11,
        15,
      );
      pierard(
        `The Laplace limit at 1 and 10 %, ${tangent} tangent`,
        found,
        [583.33, 879.82],
        2e-3,
        closedForm,
      );
    },
  );

  it('has one curve for all its tangents, for spheres in tension', async () => {
    const curve = async (tangent) =>
      (await follow(mix(...setP0, 0.3, 'affine', { tangent }), ramps(1e-3, [0.05]))).history.stress;
    for (const tangent of ['hill', 'soft'])
      expectClose(await curve(tangent), await curve('eshelby'), 1e-7);
  });

  it.each([0.1, 1e3, 1e6])(
    'stays exact if a linear matrix is sheared for the time %d',
    async (duration) => {
      const path = [
        { duration, g12: 0.01 },
        { duration, g12: -0.01 },
      ];
      const curve = async (scheme) =>
        (await follow(mix(...setC1(1), { fraction: 0.3, aspect: 3 }, scheme), path)).history.stress;
      expectClose(await curve('affine'), await curve('classical-secant'), 1e-3);
    },
  );
});
