/** The polycrystals of Mareau and Berbenni (2015), against an independent program. */

import { homogenize } from '../src';
import { initialStep } from '../src/material/material';
import { allocatePoints } from '../src/material/points';
import { solveInPlace } from '../src/math/dense';
import { buildMaterial } from '../test/support/helpers';
import { converged, follow, ramps, stressOf } from '../test/support/mean-field';
import { checksOf, closedForm, notReproduced, ofLargest } from './support/record';

const method = 'Translated fields, self-consistent';
const mareau = checksOf('mareau2015', method);

notReproduced({
  paper: 'mareau2015',
  method,
  quantity: 'The secant curves of 316L and Zircaloy-4',
  reason:
    'With back stresses the secant compliance can be negative or infinite, and the paper does not define it.',
});
notReproduced({
  paper: 'mareau2015',
  method,
  quantity: 'The curves of 200 grains, and of their full-field cells',
  reason:
    'They are figures, and the orientations are not given. We hold fixed sets of grains to an independent program.',
});

const polycrystal = (i, grains, options = {}): any => ({
  i,
  c: {
    type: 'mean-field',
    scheme: 'translated-fields-self-consistent',
    inclusions: [{ material: 'i', fraction: 1, grains }],
    ...options,
  },
});
const cubic = (exponent) => ({
  ...{ type: 'crystal', E: 2e5, nu: 1 / 3, lattice: 'fcc' },
  slip: { octahedral: { drag: 200, exponent } },
});

/** Turned by fifths about (0, 1, golden ratio), which makes any cubic tensor isotropic. */
const fiveCubes = [0, 1, 2, 3, 4].map((j) => {
  const axis = [0, 1, (1 + Math.sqrt(5)) / 2].map((x, _, all) => x / Math.hypot(...all));
  const [c, s] = [Math.cos((2 * Math.PI * j) / 5), Math.sin((2 * Math.PI * j) / 5)];
  const [, y, z] = axis;
  const angles = [
    Math.atan2(s * y, -(1 - c) * y * z),
    Math.acos(c + (1 - c) * z * z),
    Math.atan2(-s * y, (1 - c) * y * z),
  ];
  return { euler: angles.map((angle) => (j && angle * 180) / Math.PI) };
});

it.each([
  ['affine', 5, [366.15, 463.18, 494.74], [413.5, 606.4]],
  ['affine', 10, [388.08, 469.61, 519.46], [436.6, 642.4]],
  ['secant', 10, [388.08, 470.58, 540.4], [433.2, 765.2]],
])('pulls cubic grains, %s with exponent %d', async (linearization, n, expected, range) => {
  const materials = polycrystal(cubic(n), 20, { linearization, floor: 1e-9 });
  const path = ramps(1, [0.002, 0.005, 0.02]);
  const what = `20 cubic grains, ${linearization}, exponent ${n}`;
  mareau(
    `s11 up to 2 % of ${what}`,
    await converged(materials, path, stressOf(0), 20),
    expected,
    2e-3,
    ofLargest,
  );
  const { statistics } = await follow(materials, [{ duration: 0.02, increments: 100, e11: 0.02 }], {
    statistics: {},
  });
  const { least, largest } = statistics[0].phases.i.distributions.vonMises;
  mareau(
    `Least and largest equivalent stress of ${what}`,
    [least, largest],
    range,
    2e-3,
    ofLargest,
  );
});

it('has the linear polycrystal of five cubes', async () => {
  const materials = polycrystal(cubic(1), fiveCubes, { floor: 1e-9 });
  const found = await converged(materials, ramps(1, [0.002, 0.005, 0.02, 0.1]), stressOf(0));
  mareau(
    's11 up to 2 % of isotropic cubic grains, exponent 1',
    found.slice(0, 3),
    [208.96, 280.3, 299.99],
    2e-3,
    ofLargest,
  );
  mareau('Their steady s11', found[3], 300, 1e-4, closedForm);
});

it('has the elastic moduli of 316L steel', async () => {
  const { stiffness: C } = await homogenize({
    materials: polycrystal({ preset: 'steel-316l' }, fiveCubes),
    material: 'c',
  });
  mareau(
    'Bulk and shear modulus of 316L',
    [(C[0][0] + 2 * C[0][1]) / 3, C[3][3]],
    [149000, 75950.8],
    1e-5,
  );
});

it.each([
  ['as preset', {}, [167.4, 178.8, -182.6]],
  ['as printed', { interaction: { collinear: 0.6, hirth: 12.3 } }, [167.5, 179.1, -183.7]],
])('cycles 316L steel with its latent hardening %s', async (name, more, expected) => {
  const path = ramps(0.016, [0.002, 0.004, -0.004]);
  const found = await converged(
    polycrystal({ preset: 'steel-316l', ...more }, 20),
    path,
    stressOf(0),
    20,
  );
  mareau(`s11 of 316L at 0.2 and ±0.4 %, latent hardening ${name}`, found, expected, 5e-3);
});

it('heats Zircaloy-4, and lets it creep', async () => {
  const material = await buildMaterial(polycrystal({ preset: 'zircaloy-4' }, 20), 'c');
  const point = allocatePoints(material, 1);
  const advance = (dt: number, temperatureChange: number, s11: number) => {
    for (let iteration = 0; iteration < 30; iteration++) {
      expect(material.update({ ...initialStep, dt, temperatureChange }, point)).toBe('converged');
      const change = point.stress.map((value, i) => (i === 0 ? s11 : 0) - value);
      if (Math.hypot(...change) < 1e-5) break;
      solveInPlace(point.tangent, change, 6);
      change.forEach((value, i) => (point.strain[i] += value));
    }
    point.committed.set(point.trial);
    return 1e3 * point.strain[0];
  };
  const found = [advance(10, 350, 0), advance(0, 350, 350)];
  for (let k = -180, time = 0; k <= 100; k++) {
    const strain = advance(10 ** (k / 20) - time, 350, 350);
    time = 10 ** (k / 20);
    if ([40, 80, 100].includes(k)) found.push(strain);
  }
  mareau(
    '1000 e11 of Zircaloy-4 after heating, loading, and creep to 100,000 s',
    found,
    [2.4247, 7.41, 9.266, 10.533, 11.583],
    0.01,
  );
});
