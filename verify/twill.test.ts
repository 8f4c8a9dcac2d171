/**
 * The trends of Praud's (2018) nonlinear twill cell, of which no curves were at hand.
 * TWILL_RESOLUTION, such as "12,12,4", runs it on so many voxels in place of 40,000 tetrahedra.
 */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { test as virtualTest } from '../src';
import { expectClose, root } from '../test/support/helpers';

const { materials, analysis } = parse(
  readFileSync(join(root, 'examples', 'twill', 'job.yaml'), 'utf8'),
);
const voxels = process.env.TWILL_RESOLUTION?.split(',').map(Number);
Object.assign(
  materials.twill.geometry,
  voxels ? { resolution: voxels } : { elements: 'linear', resolution: [24, 24, 6] },
);

jest.setTimeout(3600e3);

async function run(path) {
  const { history, phases, energy } = await virtualTest({
    materials,
    material: 'twill',
    phases: true,
    path,
  });
  const [warp, weft] = ['warp', 'weft'].map((name) => phases![name].scalars.crackDensity);
  return { ...history, warp, weft, damage: phases!.matrix.scalars.damage, energy: energy! };
}

const rising = (values: number[]) => values.every((x, i) => i === 0 || x > values[i - 1]);

it('is nearly linear and insensitive to rate along the warp, and cracks in the weft', async () => {
  const [fast, slow] = [
    await run([{ duration: 1, increments: 5, e11: 0.02 }]),
    await run([{ duration: 100, increments: 5, e11: 0.02 }]),
  ];
  expectClose(slow.stress[5][0], fast.stress[5][0], 0.04);
  expect(fast.stress[5][0] / (5 * fast.stress[1][0])).toBeGreaterThan(0.8);
  expect(fast.weft[5]).toBeGreaterThan(5 * fast.warp[5]);
});

it('is far from linear and sensitive to rate in shear, and cracks in both yarns', async () => {
  const [fast, slow] = [
    await run([{ duration: 1, increments: 5, g12: 0.05 }]),
    await run([{ duration: 100, increments: 5, g12: 0.05 }]),
  ];
  expect(fast.stress[5][3] / slow.stress[5][3]).toBeGreaterThan(1.05);
  expect(fast.stress[5][3] / (5 * fast.stress[1][3])).toBeLessThan(0.6);
  expectClose(fast.warp[5], fast.weft[5], 0.1);
});

it('goes on cracking in creep and in cycles', async () => {
  const { strain, warp, damage, energy } = await run(analysis.path);
  const [held, peaks] = [
    [5, 6, 7],
    [15, 21, 27],
  ];
  for (const rows of [held, peaks])
    for (const values of [strain.map((row) => row[3]), warp, damage])
      expect(rising(rows.map((row) => values[row]))).toBe(true);
  expect(rising(energy.dissipated)).toBe(true);
});

it('strains more along the load that comes first', async () => {
  const [pull, shear] = [{ s11: 200 }, { s12: 30 }].map((load) => ({
    duration: 5,
    increments: 3,
    ...load,
  }));
  const [first, second] = [await run([pull, shear]), await run([shear, pull])];
  expect(first.strain[6][0]).toBeGreaterThan(second.strain[6][0]);
  expect(second.strain[6][3]).toBeGreaterThan(1.1 * first.strain[6][3]);
});
