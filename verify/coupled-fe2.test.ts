/** The adiabatic cube of Tikarrouchine (2019), by FE² and fully resolved. */

import { homogenize } from '../src';
import { boxDeck } from '../test/support/box-mesh';
import { hotGlass, hotMatrix, load } from '../test/support/coupled';
import { expectClose } from '../test/support/helpers';
import { notReproduced, reproduces } from './support/record';

const paper = 'tikarrouchine2019';
const method = 'Coupled FE²';
const cell = (source) => ({
  ...{ matrix: hotMatrix, glass: hotGlass },
  a: {
    type: 'cell',
    phases: { matrix: 'matrix', particle: 'glass' },
    formulation: 'standard',
    ...source,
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

/** A slice, one cell thick, of a quarter of a bar with 2n cells across. Its planes of symmetry do the rest. */
it('FE² agrees with tiled cells, as these get smaller', async () => {
  const materials = cell({
    geometry: { ...spheres, elements: 'voxels', resolution: 8 },
    solver: 'direct',
    formulation: 'b-bar',
  });
  const pull = async (deck, [x0, y0, z0, x1], area, more = {}) => {
    const displacements = [
      { set: x0, x: 0 },
      { set: y0, y: 0 },
      { set: z0, z: 0 },
      { set: x1, x: 0.1 },
    ];
    const steps = [{ duration: 10, increments: 20, displacements }];
    const keys = { thermal: 'coupled', energy: true, steps, ...more };
    const { history } = await load(materials, deck, keys, { threads: 2 });
    expectClose(history.energy!.internal, history.energy!.work, 0.02);
    return { ...history, stress: history.reactions[x1].map(([x]) => x / area) };
  };
  const tiled = (n) =>
    pull('', ['xmin', 'ymin', 'zmin', 'xmax'], n * n, {
      mesh: { tile: 'a', copies: [1, n, n] },
      sections: undefined,
    });
  const twoScale = await pull(boxDeck('hex8', [1, 1, 1]), ['x0', 'y0', 'z0', 'x1'], 1);
  const [coarse, fine] = [await tiled(2), await tiled(6)];

  // Cells at a free face are softer than periodic ones, so the gap falls as 1 / n.
  const [wide, narrow] = [coarse, fine].map(({ stress }) => twoScale.stress[20] / stress[20] - 1);
  expectClose(narrow / wide, 1 / 3, 0.1);
  const about = { paper, method, origin: 'computed' } as const;
  reproduces({
    ...about,
    quantity:
      'Stress in the insulated cube, against our resolved model with 12 cells across (5.5.1)',
    tolerance: 0.01,
    ours: twoScale.stress,
    reference: fine.stress,
  });
  reproduces({
    ...about,
    quantity: 'Its temperature, against the least and the largest in that model',
    tolerance: 0.3,
    relativeTo: 'absolute',
    ours: twoScale.temperature!.flatMap((T) => [T, T]),
    reference: fine.temperatureRange!.flat(),
  });
});
