/** Further paths of the mean-field papers, against closed forms and independent programs. */

import { expectClose } from '../test/support/helpers';
import {
  converged,
  elastic,
  follow,
  isochoric,
  mix,
  moduli,
  norton,
  ramps,
  setJ1,
  stressOf,
} from '../test/support/mean-field';

const setG = mix(
  norton(moduli(10000, 3000), 100, 10 / 3, 1, 100),
  { type: 'elastic', ...moduli(20000, 6000) },
  0.17,
  'modified-secant',
);

it('has the modified secant over five decades of rate', async () => {
  const found: number[] = [];
  for (const rate of [0.012, 0.12, 1.2, 12, 120, 1200])
    found.push(...(await converged(setG, ramps(rate, [0.12], isochoric), stressOf(0))));
  expectClose(found, [96.347, 117.866, 160.543, 244.008, 401.942, 643.42], 2e-3);
});

it('takes the modified secant round a square', async () => {
  const path = [
    { duration: 10, ...isochoric(0.12), g12: 0, g13: 0 },
    { duration: 2, g12: 0.03, g13: 0.03 },
    { duration: 8, g12: 0.15, g13: 0.15 },
    { duration: 10, ...isochoric(0) },
    { duration: 10, g12: 0, g13: 0 },
  ];
  const read = ({ history }, row) => [history.stress[row][0], history.stress[row][3]];
  expectClose(
    await converged(setG, path, read),
    [96.347, 0, 34.247, 53.246, 0.454, 59.081, -96.342, 0.306, -0.456, -59.08],
    2e-3,
  );
});

it('relaxes two flowing phases by the modified secant', async () => {
  const phase = (rate) => norton(moduli(167e3, 77e3), 1000, 4, rate);
  const path = [
    { duration: 1e-12, ...isochoric(-0.01334) },
    { duration: 0.01 },
    { duration: 0.09 },
    { duration: 0.9 },
  ];
  const read = ({ phases: { m, i } }, row) => [
    m.scalars.vonMises[row],
    i.scalars.vonMises[row],
    m.scalars.secondMoment[row],
  ];
  expectClose(
    await converged(mix(phase(5.2e-3), phase(15.6e-3), 0.15, 'modified-secant'), path, read),
    [3081.54, 3081.54, 3081.54, 2391.2, 2033.5, 2394.7, 1349.9, 998.8, 1355.4, 646.7, 454.4, 649.6],
    1e-3,
  );
});

it.each(['translated-fields-self-consistent', 'additive-self-consistent'])(
  '%s reaches the viscous medium',
  async (scheme) => {
    const phase = (stress) => norton(elastic(1e5, 0.45), stress, 1);
    const materials = mix(
      phase(1000),
      phase(5000),
      { fraction: 0.21, shape: 'fibre', axis: [0, 0, 1] },
      scheme,
      { floor: 1e-9 },
    );
    const { history } = await follow(materials, [{ duration: 4, e11: 2, e22: -2, e33: 0 }]);
    expectClose(history.stress[10][0], 453.016, 1e-4);
  },
);

it('creeps at the viscous Mori-Tanaka rate long after the last relaxation time', async () => {
  const fluid = { type: 'viscoelastic', ...moduli(3000, 1000), prony: [{ G: 1000, tau: 1 }] };
  const { history } = await follow(mix(fluid, setJ1[1], 0.2, 'laplace'), [
    { duration: 1e6, increments: 50, g12: 1 },
  ]);
  expectClose(history.stress[50][3], (1e-3 * (1 + 1.5 * 0.2)) / 0.8, 1e-3);
});

it('tends to the small-step limits of the adaptive scheme', async () => {
  const of = (inclusion) =>
    mix(...setJ1, { fraction: 0.15, ...inclusion }, 'incrementally-affine', {
      yieldReduction: true,
    });
  const limit = (inclusion, path) => converged(of(inclusion), path, stressOf(0), 400);
  expectClose(await limit({}, ramps(0.5, [0.05, -0.05])), [90.308, -114.11], 5e-3);
  expectClose(await limit({}, [...ramps(0.5, [0.03]), { duration: 1 }]), [71.704, 62.607], 5e-3);
  expectClose(await limit({ aspect: 3 }, ramps(0.5, [0.05])), [115.53], 5e-3);
  expectClose(await limit({ aspect: 3, axis: [0, 1, 0] }, ramps(0.5, [0.05])), [89.309], 5e-3);
});

it('has the affine scheme for Norton phases that harden', async () => {
  const phase = (E, eta, K, n) => ({
    ...norton(elastic(E, 0.3), 100, 1, 100 / eta, 100),
    hardening: { type: 'power', K, n },
  });
  const materials = mix(phase(50e3, 30e3, 50e3, 1), phase(500e3, 10e3, 100e3, 0.85), 0.3, 'affine');
  expectClose(await converged(materials, ramps(1e-3, [0.01]), stressOf(0)), [466.0], 0.01);
});
