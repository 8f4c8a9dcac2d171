/** The additive scheme of Czarnota et al. (2015) and Sadowski et al. (2017). */

import { Shape } from '../../src/math/hill-shape';
import { expectClose } from '../support/helpers';
import {
  converged,
  elastic,
  follow,
  integrate,
  isochoric,
  mix,
  moduli,
  norton,
  perzyna,
  ramps,
  setC1,
  setC3,
  setJ1,
  setS1,
  stressOf,
  viscoelasticPolymer,
} from '../support/mean-field';
import { checksOf, closedForm, ofLargest, printed } from '../../verify/support/record';

const czarnota = checksOf('czarnota2015', 'Additive tangent Mori-Tanaka');
const sadowski = checksOf('sadowski2017', 'Additive tangent Mori-Tanaka');
const s11 = stressOf(0);

it.each([
  ['tension', [2, -1, -1, 0, 0, 0], [0.93227, 1.00508, 1.25985, 1.5]],
  ['shear', [0, 0, 0, 0, 1, 0], [0.45136, 0.77869, 1.22789, 1.5]],
])('has the viscous constraint of a sphere in %s', (name, direction, expected) => {
  const N = Float64Array.from(direction, (x) => x / Math.hypot(...direction));
  const constraint = (rho) => {
    const P = new Shape([1, 1, 1]).softened(2, N, rho - 1, new Float64Array(36));
    return 1 / P.reduce((sum, x, at) => sum + x * N[at % 6] * N[Math.floor(at / 6)], 0) - rho;
  };
  sadowski(
    `Viscous constraint of a sphere in ${name}`,
    [0.01, 0.1, 0.5, 1].map(constraint),
    expected,
    2e-5,
    ofLargest,
  );
  if (name === 'tension')
    sadowski('That constraint as the rate tends to 0', constraint(0), 0.923, 1e-3, printed);
});

describe('cycles of two hardening phases', () => {
  async function ranges(fraction, peak, options = {}, cycles = 5) {
    const peaks = Array.from({ length: 2 * cycles }, (_, k) => (k % 2 ? -peak : peak));
    const path = ramps(1e-3, peaks).map((segment) => ({ ...segment, increments: 100 }));
    const { i } = (await follow(mix(...setC3, fraction, 'additive', options), path)).phases;
    const of = (rows, factor) =>
      Array.from(
        { length: cycles },
        (_, k) => factor * (rows[200 * k + 100][0] - rows[200 * k + 200][0]),
      );
    return { strain: of(i.strain, 100), stress: of(i.stress, 1) };
  }

  it.each([
    [0.1, 0.01, [0.28, 0.75, 1.05, 1.1, 1.06], [1345, 2004, 2312, 2582, 2810]],
    [0.1, 0.04, [5.09, 6.27, 5.87, 5.4, 4.96], [2646, 5172, 7250, 8876, 10144]],
    // The paper prints 1.27 for the last strain; an independent program gives 1.167.
    [0.25, 0.01, [0.33, 0.99, 1.21, 1.21, 1.17], [1483, 2136, 2478, 2779, 3036]],
    [0.25, 0.04, [5.7, 6.52, 6.14, 5.71, 5.31], [2795, 5373, 7533, 9273, 10671]],
  ])('give Table 4 at %d, ±%d', async (fraction, peak, strains, stresses) => {
    const { strain, stress } = await ranges(fraction, peak);
    const where = `in five cycles, fraction ${fraction}, ±${100 * peak} % (Table 4)`;
    czarnota(`Stress range of the spheres ${where}`, stress, stresses, 0.01, printed);
    czarnota(`Their strain range, in %, ${where}`, strain, strains, 0.015, {
      ...printed,
      relativeTo: 'absolute',
    });
  });

  it('miss it with the hard tangent', async () => {
    const { stress } = await ranges(0.1, 0.01, { tangent: 'hard' }, 1);
    czarnota('First stress range with the hard tangent', stress, 1441, 0.01);
  });

  it.each([
    ['anisotropic', [394.0, -619.16]],
    ['hard', [409.55, -627.29]],
    ['soft', [328.2, -525.55]],
  ])('reverse with the %s tangent', async (tangent, expected) => {
    const found = await converged(
      mix(...setC3, 0.25, 'additive', { tangent }),
      ramps(1e-3, [0.01, -0.01]),
      s11,
    );
    sadowski(`s11 at ±1 %, ${tangent} tangent`, found, expected, 3e-3);
  });

  it('take spheroids round a corner of the path', async () => {
    const path = [
      { duration: 10, e11: 0.01 },
      { duration: 10, g12: 0.01 },
    ];
    const read = ({ history }, row) => [history.stress[row][0], history.stress[row][3]];
    const [first, , ...last] = await converged(
      mix(...setC3, { fraction: 0.2, aspect: 3 }, 'additive'),
      path,
      read,
    );
    czarnota('Spheroids in tension, then shear', [first, ...last], [442.23, 119.57, 222.83], 3e-3);
  });
});

describe('power laws', () => {
  it.each([
    [1, [587.93, 879.95]],
    [10, [605.47, 618.14]],
  ])('around elastic spheres, of exponent %d', async (exponent, expected) => {
    const found = await converged(
      mix(...setC1(exponent), 0.25, 'additive'),
      ramps(0.01, [0.01, 0.1]),
      s11,
    );
    czarnota(`s11 at 1 and 10 %, exponent ${exponent}`, found, expected, 3e-3);
  });

  it.each([
    ['anisotropic', [1201.3, 735.9, 0.1479]],
    ['hard', [1254.5, 737.7, 0.141]],
    ['hill', [1413.3, 740.8, 0.1287]],
    ['eshelby', [996.3, 696.2, 0.2549]],
  ])('in hard and soft spheres, with the %s tangent', async (tangent, expected) => {
    const phase = (stress) => norton(elastic(100e3, 0.45), stress, 10);
    const read = ({ history, phases }, row) => [history.stress[row][0], phases.i.strain[row][0]];
    const end = (stress) =>
      converged(
        mix(phase(1000), phase(stress), 0.25, 'additive', { tangent }),
        ramps(0.5, [0.1]),
        read,
      );
    const found = [(await end(5000))[0], ...(await end(200))];
    czarnota(
      `s11 with hard and soft spheres, and the strain of the soft ones, ${tangent} tangent`,
      found,
      expected,
      3e-3,
    );
  });

  it('have one tangent if they are linear', async () => {
    const curve = async (tangent) =>
      (await follow(mix(...setC1(1), 0.25, 'additive', { tangent }), [{ e11: 0.01, g23: 0.01 }]))
        .history.stress;
    for (const tangent of ['hard', 'soft', 'hill', 'eshelby'])
      expectClose(await curve(tangent), await curve('anisotropic'), 1e-8);
  });

  it('do not feel the Lode angle with an isotropic tangent', async () => {
    const last = async (end) =>
      (await follow(mix(...setC1(10), 0.25, 'additive', { tangent: 'hard' }), [end])).history
        .stress[10];
    const [tension, shear] = [
      await last(isochoric(0.02)),
      await last({ g12: 0.02 * Math.sqrt(3) }),
    ];
    expectClose(Math.sqrt(3) * shear[3], 1.5 * tension[0], 1e-8);
  });

  it('never flow around spheres under pressure', async () => {
    const { phases } = await follow(mix(...setC3, 0.25, 'additive'), [
      { e11: 0.1, e22: 0.1, e33: 0.1 },
    ]);
    expect(phases.m.scalars.accumulatedPlasticStrain[10]).toBe(0);
  });

  it.each([1, 5])(
    'of exponent %d follow the scalar form of the self-consistent scheme',
    async (n) => {
      const [c, k, mu, drag, rate] = [[0.7, 0.3], [6e4, 2e5], [3e4, 9e4], [300, 700], 0.01];
      const mean = (values) => c[0] * values[0] + c[1] * values[1];
      const iterate = (next, x) => Array.from({ length: 60 }).reduce(next, x) as any;
      const medium = (values, shift) => 1 / mean(values.map((x) => 1 / (x + shift))) - shift;
      const constraint = ([K, G]) => (G * (9 * K + 8 * G)) / (6 * (K + 2 * G));
      const G = constraint(
        iterate((own) => [medium(k, (4 * own[1]) / 3), medium(mu, constraint(own))], [k[0], mu[0]]),
      );
      // In equivalent stresses s and strains e: de − dE = −(ds − dS) / (3 G) − (s − S) / (4.5 η).
      const rates = (s) => {
        const flow = s.map((x, r) => rate * (x / drag[r]) ** n);
        const eta = s.map((x, r) => x / (3 * flow[r]));
        const viscosity = iterate((own) => medium(eta, 1.5 * own), eta[0]);
        const free = s.map((x, r) => rate - flow[r] - (x - mean(s)) / (4.5 * viscosity));
        const modulus = mu.map((own) => 3 / (1 / own + 1 / G));
        const total = mean(free.map((x, r) => x * modulus[r])) / (1 - mean(modulus) / (3 * G));
        return free.map((x, r) => modulus[r] * (x + total / (3 * G)));
      };
      const expected = [0.4, 2].map(
        (time) => mean(integrate(rates, [1e-6, 1e-6], time, 400)) / 1.5,
      );
      const [m, i] = [0, 1].map((r) => norton(moduli(k[r], mu[r]), drag[r], n, rate));
      const materials = mix(m, i, c[1], 'additive-self-consistent', {
        linearization: 'secant',
        floor: 1e-9,
      });
      const found = await converged(materials, ramps(rate, [0.004, 0.02], isochoric), s11);
      checksOf('czarnota2015', 'Additive self-consistent')(
        `s11 of two power laws, exponent ${n}`,
        found,
        expected,
        2e-3,
      );
    },
  );
});

describe('an overstress matrix', () => {
  const composite = (exponent, fraction, tangent) =>
    mix(...setS1(exponent), fraction, 'additive', { tangent });
  const yieldStrain = 8.0646e-4;
  const curve = async (materials, rate, strain, increments) => {
    const { history } = await follow(
      materials,
      [{ duration: strain / rate, increments, ...isochoric(strain) }],
      { phases: false },
    );
    return history.stress.map(([stress]) => 1.5 * stress);
  };

  it.each([
    [1, [76.219, 94.219, 90.127]],
    [10, [124.84, 153.29, 147.0]],
  ])('reaches its steady stresses for exponent %d', async (exponent, expected) => {
    const found: number[] = [];
    for (const tangent of ['soft', 'hard', 'anisotropic'])
      found.push((await curve(composite(exponent, 0.2, tangent), 0.01, 0.05, 50))[50]);
    sadowski(
      `Steady stress with the soft, hard and anisotropic tangents, exponent ${exponent}`,
      found,
      expected,
      1e-3,
      closedForm,
    );
  });

  it.each([
    [0.01, 75.958, 75.958, 80.731],
    [0.05, 79.792, 80.327, 81.258],
    [0.1, 84.583, 84.855, 84.989],
    [0.5, 122.917, 93.399, 93.399],
  ])('peaks with the soft tangent at the rate %d', async (rate, steady, later, peak) => {
    const materials = composite(1, 0.1, 'soft');
    const early = await curve(materials, rate, 1.2 * yieldStrain, 600);
    const found = [
      early[500],
      Math.max(...early),
      early[600],
      (await curve(materials, rate, 0.05, 50))[50],
    ];
    sadowski(
      `Softening at the rate ${rate}: first yield, peak, at 1.2 yield strains, steady`,
      found,
      [80.731, peak, later, steady],
      3e-3,
      closedForm,
    );
  });

  it('has a kink at first yield with the soft tangent', async () => {
    const [rate, steps] = [0.5, 4000];
    const stress = await curve(
      composite(1, 0.1, 'soft'),
      rate,
      (1 + 3 / steps) * yieldStrain,
      steps + 3,
    );
    const slope = (stress[steps + 3] - stress[steps + 2]) / stress[1];
    sadowski('Inelastic rate at first yield', (1 - slope) * rate, 0.032547, 0.02, closedForm);
  });

  it('peaks near 1.1 yield strains with few spheres', async () => {
    const stress = await curve(composite(1, 0.05, 'soft'), 0.05, 1.2e-3, 600);
    const first = stress.findIndex((own, k) => own < k * stress[1] - 1e-6);
    sadowski(
      'Strain at the peak, over that at first yield',
      stress.indexOf(Math.max(...stress)) / first,
      1.1,
      0.02,
      printed,
    );
  });

  it('warns where it must soften', async () => {
    const warnings = async (materials) =>
      (await follow(materials, [{ e11: 1e-4 }])).warnings.join();
    const [, rate] = /soften spuriously.*below ([\d.]+),/.exec(
      await warnings(composite(1, 0.1, 'soft')),
    )!;
    sadowski('Rate below which the soft tangent softens', +rate, 0.0598, 1e-3, closedForm);
    // With the hard tangent, that takes ν > 13 / 35.
    const hard = (nu) =>
      mix(setS1(1, nu)[0], elastic(1e9, 0.2), 0.3, 'additive', { tangent: 'hard' });
    expect(await warnings(hard(0.37))).toBe('');
    expect(await warnings(hard(0.373))).toMatch(/soften spuriously/);
  });
});

describe('additive-laplace', () => {
  const fibres = { fraction: 0.2, aspect: 5, axis: [1, 1, 0] };
  const path = [
    { duration: 0.1, e11: 0.05 },
    { duration: 0.1, g12: 0.05 },
  ];
  const curve = async (matrix, scheme) =>
    (await follow(mix(matrix, setJ1[1], fibres, scheme), path)).history.stress;

  it('is laplace below yield', async () => {
    expectClose(
      await curve({ ...setJ1[0], yield: 1e4 }, 'additive-laplace'),
      await curve(viscoelasticPolymer, 'laplace'),
      1e-8,
    );
  });

  it('is additive if nothing relaxes', async () => {
    const matrix = perzyna(moduli(3222, 1074), 35, 5, 150, 150, 0.43);
    const slow = { ...matrix, type: 'viscoelastic-plastic', prony: [{ G: 100, tau: 1e6 }] };
    expectClose(await curve(slow, 'additive-laplace'), await curve(matrix, 'additive'), 1e-5);
  });
});
