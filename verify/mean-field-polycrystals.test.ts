/** The polycrystals of Mareau and Berbenni (2015), against an independent program. */

import { initialStep } from '../src/material/material';
import { allocatePoints } from '../src/material/points';
import { solveInPlace } from '../src/math/dense';
import { buildMaterial, expectClose } from '../test/support/helpers';
import { converged, follow, ramps, stressOf } from '../test/support/mean-field';

const polycrystal = (i, grains, options = {}) => ({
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

it.each([
  ['affine', 5, [366.15, 463.18, 494.74], [413.5, 606.4]],
  ['affine', 10, [388.08, 469.61, 519.46], [436.6, 642.4]],
  ['secant', 10, [388.08, 470.58, 540.4], [433.2, 765.2]],
])('pulls cubic grains, %s with exponent %d', async (linearization, n, expected, range) => {
  const materials = polycrystal(cubic(n), 20, { linearization, floor: 1e-9 });
  const path = ramps(1, [0.002, 0.005, 0.02]);
  expectClose(await converged(materials, path, stressOf(0), 20), expected, 2e-3);
  const { statistics } = await follow(materials, [{ duration: 0.02, increments: 100, e11: 0.02 }], {
    statistics: {},
  });
  const { least, largest } = statistics[0].phases.i.distributions.vonMises;
  expectClose([least, largest], range, 2e-3);
});

it('cycles 316L steel', async () => {
  const path = ramps(0.016, [0.002, 0.004, -0.004]);
  const found = await converged(polycrystal({ preset: 'steel-316l' }, 20), path, stressOf(0), 20);
  expectClose(found, [167.4, 178.8, -182.6], 5e-3);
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
  expectClose(found, [2.4247, 7.41, 9.266, 10.533, 11.583], 0.01);
});
