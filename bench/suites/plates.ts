/** Thermal design of a cell of 16³ voxels, under a cantilever of 600 triangles with large rotations. */

import { homogenize, type Materials, optimize } from '../../src';
import { writeNpy } from '../../src/io/npy-write';
import { clamp, rectangle, shellDeck } from '../../test/support/shell-mesh';
import type { Suite } from '../harness';

const iterations = Number(process.env.DESIGN_ITERATIONS ?? 500);
const values = new Int32Array(16 ** 3).map((_, e) => +(e % 7 < 3));
const files = {
  'cell.npy': writeNpy({ source: 'cell', shape: [16, 16, 16], values }),
  'plate.inp': shellDeck('tri3', [30, 10], rectangle(30, 10)),
};
const materials: Materials = {
  resin: { type: 'elastic', E: 1e4, nu: 0.3, expansion: 5e-5 },
  filled: { type: 'elastic', E: 1e5, nu: 0.3, expansion: 1e-5 },
  cell: {
    type: 'plate-cell',
    image: 'cell.npy',
    spacing: 1 / 16,
    phases: { 0: 'resin', 1: 'filled' },
  },
};

async function seconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

export const suite: Suite = async () => {
  const times: number[] = [];
  while (times.length < 9)
    times.push(await seconds(() => homogenize({ materials, material: 'cell' }, { files })));
  const whole = await seconds(() =>
    optimize(
      {
        materials,
        mesh: 'plate.inp',
        cell: { materials: ['resin', 'filled'], voxels: [16, 16, 16], size: 1 },
        largeRotations: true,
        steps: [{ increments: 2, displacements: [clamp], temperatureChange: 100 }],
        objective: { displacement: [{ set: 'x1', z: 1 }] },
        volume: 0.5,
        iterations,
        tolerance: 0,
      },
      { files },
    ),
  );
  const median = times.sort((a, b) => a - b)[4];
  return [
    {
      work: 'one design iteration',
      ours: whole / iterations,
      peer: 'one homogenization',
      theirs: median,
      target: 1 / 1.5,
    },
    { work: `${iterations} iterations`, ours: whole, peer: 'ten minutes', theirs: 600, target: 1 },
  ];
};
