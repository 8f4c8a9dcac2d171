/** The adiabatic cube of Tikarrouchine (2019), by FE² and fully resolved. */

import { homogenize } from '../src';
import { boxDeck } from '../test/support/box-mesh';
import { hotGlass, hotMatrix, load, rollers } from '../test/support/coupled';
import { exampleMesh, expectClose } from '../test/support/helpers';
import { notReproduced, reproduces } from './support/record';

const paper = 'tikarrouchine2019';
const method = 'Coupled FE²';
const cell = (source) => ({
  ...{ matrix: hotMatrix, glass: hotGlass },
  a: {
    type: 'cell',
    ...source,
    phases: { matrix: 'matrix', particle: 'glass' },
    formulation: 'standard',
  },
});
const spheres = { type: 'spheres', packing: 'cubic', fraction: 0.2 };

notReproduced({
  paper,
  method,
  quantity: 'The warming of the specimens with convection (5.5.2)',
  reason: 'Their shape is in a figure that our copy lacks.',
});

it('the cell conducts as the thesis says, and as a converged mesh does', async () => {
  const { conductivity } = await homogenize({
    materials: cell({ geometry: spheres }),
    material: 'a',
  } as any);
  const about = {
    paper,
    method: 'Effective conductivity',
    quantity: '20 % of glass spheres',
    ours: conductivity![0][0],
  } as const;
  reproduces({ ...about, reference: 0.423, origin: 'printed', tolerance: 0.03 });
  reproduces({ ...about, reference: 0.4305, origin: 'computed', tolerance: 0.002 });
});

// The free faces of the resolved cube soften it, by 1.2 % with four cells along an edge. The thesis has ten.
it('FE² agrees with 216 tiled cells', async () => {
  const materials = cell({ mesh: exampleMesh('sphere-tet4-small.msh') });
  const keys = (displacements) => ({
    thermal: 'coupled',
    energy: true,
    steps: [{ duration: 10, increments: 20, displacements }],
  });
  const cube = boxDeck('hex8', [1, 1, 1], { map: (x) => x.map((y) => 6 * y) });
  const twoScale = await load(materials, cube, keys([...rollers(), { set: 'x1', x: 0.6 }]), {
    threads: 2,
  });
  const sides = [...'xyz'].map((axis) => ({ set: `${axis}min`, [axis]: 0 }));
  const tiling = { mesh: { tile: 'a', copies: [6, 6, 6] }, sections: undefined };
  const resolved = await load(
    materials,
    '',
    { ...tiling, ...keys([...sides, { set: 'xmax', x: 0.6 }]) },
    { threads: 2 },
  );

  const about = { paper, method, origin: 'computed' } as const;
  reproduces({
    ...{
      ...about,
      quantity: 'Force on the insulated cube, against our resolved model of 216 cells (5.5.1)',
      tolerance: 0.01,
    },
    ...{
      ours: twoScale.history.reactions.x1.map(([x]) => x),
      reference: resolved.history.reactions.xmax.map(([x]) => x),
    },
  });
  reproduces({
    ...{
      ...about,
      quantity: 'Its temperature, against the least and the largest in that model',
      tolerance: 0.3,
      relativeTo: 'absolute',
    },
    ...{
      ours: twoScale.history.temperature!.flatMap((T) => [T, T]),
      reference: resolved.history.temperatureRange!.flat(),
    },
  });
  for (const { history } of [twoScale, resolved])
    expectClose(history.energy!.internal, history.energy!.work, 0.02);
});
