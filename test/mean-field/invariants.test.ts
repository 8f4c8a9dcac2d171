import fc from 'fast-check';
import { directionsOf } from '../../src/homogenization/mean-field/orientation';
import { initialStep } from '../../src/material/material';
import { allocatePoints } from '../../src/material/points';
import { quadraticForm } from '../../src/math/dense';
import { Ellipsoid } from '../../src/math/hill';
import { ringsOf } from '../../src/math/hill-rules';
import { Shape } from '../../src/math/hill-shape';
import { entryWeights, isotropic, voigtStiffness } from '../../src/math/mandel';
import { addDyad } from '../../src/math/voigt';
import { buildMaterial, expectClose, refusal } from '../support/helpers';
import { glass, plasticResin, tangentAndDifferences } from '../support/materials';
import {
  elastic,
  follow,
  mix,
  norton,
  perzyna,
  setJ1,
  viscoelasticPolymer,
} from '../support/mean-field';

const resin = perzyna(elastic(3000, 0.35), 20, 3, 0.05, 300, 0.6);
const filler = norton(elastic(9000, 0.25), 60, 2, 0.01, 30);
const cases: [string, object, any, any, number][] = [
  ['mori-tanaka', {}, plasticResin, glass, 3],
  ['mori-tanaka', { tangent: 'soft' }, plasticResin, glass, 3],
  ['additive', {}, resin, filler, 3],
  ['additive', {}, { ...plasticResin, kinematic: [{ C: 500, gamma: 20 }] }, glass, 1],
  ['translated-fields', {}, resin, filler, 3],
  ['modified-secant', {}, resin, filler, 1],
  ['modified-secant', { form: 'interaction' }, plasticResin, glass, 1],
  ['classical-secant', {}, resin, filler, 3],
  ['incrementally-affine', {}, resin, filler, 3],
  ['affine', {}, resin, filler, 3],
  ['laplace', {}, viscoelasticPolymer, filler, 3],
  ['additive-laplace', {}, setJ1[0], filler, 3],
  ['transformation-fields', {}, { preset: 'pa66-reference' }, glass, 3],
  ['additive-self-consistent', {}, resin, filler, 3],
  ['translated-fields-self-consistent', {}, resin, filler, 3],
  ['voigt', {}, resin, filler, 3],
  ['reuss', {}, resin, filler, 3],
];
const path = [
  { increments: 4, e11: 0.03, g12: 0.01 },
  { increments: 4, e11: -0.01, g23: 0.02 },
];

describe.each(cases)('%s %j', (scheme, options, m, i, aspect) => {
  const of = (inclusion, material = i) =>
    mix(m, material, { aspect, ...inclusion }, scheme, options);
  const stresses = async (materials, more = {}) =>
    (await follow(materials, path, { phases: false, ...more })).history.stress;

  it('has the tangent that differences give', async () => {
    const material = await buildMaterial(of({ fraction: 0.25, axis: [2, 1, 1] }), 'c');
    const strain = [0.02, -0.008, -0.005, 0.012, -0.004, 0.006];
    const history = [1, 1.3].map((factor) => strain.map((x) => factor * x));
    const [found, expected] = tangentAndDifferences(
      material,
      history,
      [0.034, -0.012, -0.011, 0.02, -0.003, 0.009],
    );
    expectClose(found, expected, scheme === 'affine' ? 1e-3 : 1e-5);
  });

  it('is the law of a phase that is alone, or of equal phases', async () => {
    const matrix = await stresses({ c: m });
    expectClose(await stresses(of({ fraction: 0 })), matrix, 1e-8);
    expectClose(await stresses(of({ fraction: 0.3 }, m)), matrix, 1e-7);
    expectClose(await stresses(of({ fraction: 1 })), await stresses({ c: i }), 1e-8);
  });

  it('expands as its linear estimate says, before anything flows', async () => {
    const warm = (own, expansion) => ({ ...own, expansion });
    const inclusion = { aspect, fraction: 0.25 };
    const material = await buildMaterial(
      mix(warm(m, 8e-5), warm(i, 1e-5), inclusion, scheme, options),
      'c',
    );
    const point = allocatePoints(material, 1);
    point.strain.set(material.properties().expansion!);
    material.update({ ...initialStep, temperatureChange: 1 }, point);
    // Held, it would have a stress near 1. The kernel of `laplace` is fitted, with a damping of 1e-7.
    expect(Math.hypot(...point.stress)).toBeLessThan(scheme.endsWith('laplace') ? 1e-7 : 1e-9);
  });

  it('turns with the frame', async () => {
    const axes = [
      [1, 2, 2],
      [2, 1, -2],
    ];
    const turned = await stresses(of({ fraction: 0.25 }), { axes });
    expectClose(await stresses(of({ fraction: 0.25, axis: axes[0] })), turned, 1e-5);
  });
});

it('has the short cut to the Hill tensor that the plain quadrature gives', () => {
  const numbers = fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 5, maxLength: 5 });
  const property = fc.property(
    numbers,
    fc.constantFrom(1, 0.01, 0.3, 6, 100),
    ([a, b, ...shears], aspect) => {
      const raw = [a + 0.5, b, -a - b - 0.5, ...shears];
      const N = Float64Array.from(raw, (x) => x / Math.hypot(...raw));
      const C = isotropic(4, 1);
      addDyad(C, N, N, -0.8);
      const plain = new Ellipsoid([aspect, 1, 1], 16).hill(voigtStiffness(C));
      const P = new Shape([aspect, 1, 1]).softened(1.5, N, -0.8, new Float64Array(36));
      expectClose(
        P.map((x, at) => x * entryWeights[at]),
        plain,
        1e-4,
      );
    },
  );
  fc.assert(property, { numRuns: 15 });
});

it('resolves the peak that shear forms in the Hill tensor of a fibre', () => {
  for (const rho of [0.5, 0.05, 0.005])
    for (const angle of [0, 0.3]) {
      const [c, s] = [Math.cos(angle), Math.sin(angle)];
      const N = Float64Array.of(0, c / Math.SQRT2, -c / Math.SQRT2, 0, 0, s);
      const P = new Shape([Infinity, 1, 1]).softened(2, N, rho - 1, new Float64Array(36));
      expectClose(rho * quadraticForm(P, N), 1 / (1 + 1 / Math.sqrt(rho)), 1e-4);
    }
});

it('has the depolarization factor of a spheroid of any aspect', () => {
  const property = fc.property(
    fc.integer({ min: -80, max: 100 }),
    fc.integer({ min: 5, max: 28 }),
    (exponent, count) => {
      const a = 10 ** ((exponent + 0.5) / 10);
      const b = Math.sqrt(Math.abs(a * a - 1));
      const across =
        a > 1 ? (a * (a * b - Math.acosh(a))) / b ** 3 : (a * (Math.acos(a) - a * b)) / b ** 3;
      const rings = ringsOf(a, count);
      expectClose(
        rings.reduce((sum, { weight }) => sum + weight, 0),
        1,
        1e-9,
      );
      expectClose(
        rings.reduce((sum, { weight, sine }) => sum + weight * sine ** 2, 0),
        across,
        1e-6,
      );
    },
  );
  fc.assert(property, { numRuns: 200 });
});

it('spreads directions that have the orientation tensor', () => {
  const share = fc.constantFrom(0, 1, 3, 20, 100, 1000);
  const property = fc.property(share, share, (b, c) => {
    const a = [100, b, c].map((x) => x / (100 + b + c));
    const directions = directionsOf([a[0], 0, 0, 0, a[1], 0, 0, 0, a[2]], 4);
    const mean = (i) =>
      directions.reduce((sum, { axis, weight }) => sum + weight * axis[i] ** 2, 0);
    expectClose([0, 1, 2].map(mean), a, 1e-6);
  });
  fc.assert(property, { numRuns: 20 });
});

it('averages the phases of fibres in many directions to the whole', async () => {
  const fibres = { fraction: 0.2, aspect: 10, orientation: [0.7, 0.3, 0] };
  const materials = mix(plasticResin, glass, fibres, 'mori-tanaka', { tangent: 'soft' });
  const { history, phases } = await follow(materials, [{ e11: 0.03 }]);
  for (const key of ['strain', 'stress'])
    expectClose(
      history[key][10].map((_, k) => 0.8 * phases.m[key][10][k] + 0.2 * phases.i[key][10][k]),
      history[key][10],
      1e-8,
    );
});

it('takes a matrix with flat pores through first yield', async () => {
  const pores = { material: 'void', fraction: 0.1, aspect: 0.5 };
  const { solver, phases } = await follow(mix(plasticResin, glass, pores), [{ e11: 0.05 }]);
  expect(solver.cuts).toBe(0);
  expect(phases.m.scalars.accumulatedPlasticStrain[10]).toBeGreaterThan(0.01);
});

it.each([
  ['mori-tanaka', elastic(3000, 0.35), { aspect: 10, orientation: [0.7, 0.3, 0] }],
  ['modified-secant', resin, {}],
  ['additive', resin, { aspect: 10, orientation: [0.5, 0.5, 0] }],
  ['laplace', viscoelasticPolymer, { aspect: 3 }],
  ['transformation-fields', resin, { shape: 'layer', axis: [1, 1, 0] }],
  ['transformation-fields', resin, {}],
  ['translated-fields-self-consistent', resin, {}],
])('balances work and energy in %s (%#)', async (scheme, matrix, shape) => {
  const materials = mix(matrix, glass, { fraction: 0.2, ...shape }, scheme);
  const { energy } = await follow(materials, [{ increments: 100, e11: 0.03 }], {
    energy: true,
    phases: false,
  });
  expectClose(
    energy.stored.map((own, k) => own + energy.dissipated[k]),
    energy.work,
    5e-3,
  );
  // The first step is elastic, or nearly so.
  expect(Math.abs(energy.dissipated[1])).toBeLessThan(
    (scheme === 'laplace' ? 0.2 : 1e-8) * energy.work[1],
  );
});

it('takes a composite as an inclusion', async () => {
  const inner = { type: 'laminate', layers: [{ material: 'filler' }] };
  const nested = await follow({ ...mix(resin, inner, 0.3, 'additive'), filler }, path);
  const direct = await follow(mix(resin, filler, 0.3, 'additive'), path);
  expectClose(nested.history.stress, direct.history.stress, 1e-7);
});

it.each([
  [plasticResin, 1, 'modified-secant'],
  [plasticResin, 10, 'mori-tanaka with tangent: soft'],
  [resin, 10, 'additive'],
  [viscoelasticPolymer, 10, 'laplace'],
  [setJ1[0], 10, 'additive-laplace'],
  [{ preset: 'pa66-reference' }, 10, 'transformation-fields'],
])('says which scheme it chose for %j', async (matrix, aspect, scheme) => {
  const { warnings } = await follow(mix(matrix, glass, { fraction: 0.2, aspect }), [{ e11: 1e-3 }]);
  expect(warnings.join()).toContain(`${scheme} was chosen`);
});

it.each([
  [resin, 'modified-secant', /needs spherical inclusions.*cover this composite: .*additive/],
  [plasticResin, 'translated-fields', /with a flow rule, .*"m" is not.*mori-tanaka/],
  [viscoelasticPolymer, 'additive', /Maxwell fluid.*laplace/],
  [resin, 'self-consistent', /only for linear elastic.*translated-fields-self-consistent/],
])('refuses what its theory does not cover (%#)', async (matrix, scheme, message) => {
  const materials = mix(matrix, glass, { fraction: 0.2, aspect: 5 }, scheme);
  expect(await refusal(() => buildMaterial(materials, 'c'))).toMatch(message);
});
