import { execFileSync } from 'node:child_process';
import { homogenize, test as virtualTest } from '../src';
import reference from '../test/data/reference.json';
import { backends, expectClose, itWithSharedData, root, sharedData } from '../test/support/helpers';
import { elasticResin, glass } from '../test/support/materials';
import { npyBytes } from '../test/support/npy';
import { checksOf, notReproduced, ofLargest } from './support/record';

notReproduced({
  paper: 'tikarrouchine2019',
  method: 'FE²',
  quantity: 'The forces on the woven plate and the notched specimens',
  reason: 'Their curves, and the shapes of the specimens, are in figures that our copy lacks.',
});

const phases = {
  resin: { ...elasticResin, expansion: 60e-6, conductivity: 0.2 },
  glass: { ...glass, expansion: 5e-6, conductivity: 1 },
};
const solve = (keys, backend) =>
  homogenize(
    { materials: { ...phases, cell: { type: 'cell', ...keys } }, material: 'cell' },
    { backend },
  );

describe.each(backends)('large cells (%s)', (backend) => {
  itWithSharedData('a sphere in curved tet10 agrees with an independent program', async () => {
    const mesh = sharedData('cells/sphere-tet10.msh');
    const result = await solve({ mesh, phases: { 1: 'resin', 2: 'glass' } }, backend);
    for (const key of ['stiffness', 'expansion', 'conductivity'])
      expectClose(result[key], reference['sphere-tet10.msh'][key], 1e-6);
  });

  itWithSharedData.each(['spheres-64.npy', 'spheres-128.npy'])(
    '%s agrees with FANS',
    async (name) => {
      const image = sharedData(`cells/${name}`);
      const { stiffness } = await solve({ image, phases: { 0: 'resin', 1: 'glass' } }, backend);
      checksOf('others', 'Voxel cell', 'computed')(
        `Stiffness of ${name} by FANS`,
        stiffness.flat(),
        reference[name].stiffness.flat(),
        1e-5,
        ofLargest,
      );
    },
  );
});

// The reference comes from the basic FFT scheme on the same pixels, which is another discretization.
it('a hard viscoplastic fibre on 33² voxels comes within 2 % of an FFT solution', async () => {
  const norton = (stress) => ({
    type: 'plastic',
    E: 1e5,
    nu: 0.45,
    yield: 0,
    flow: { type: 'norton', stress, exponent: 5 },
  });
  const files = {
    'c.npy': npyBytes([33, 33, 1], ([i, j]) => +(Math.hypot(i - 16, j - 16) < 0.26 * 33)),
  };
  const cell = {
    type: 'cell',
    image: 'c.npy',
    phases: { 0: 'matrix', 1: 'fibre' },
    solver: 'voxel',
  };
  const path = [{ duration: 0.04, increments: 40, e11: 0.02, e22: -0.02, e33: 0 }];
  const input = {
    materials: { matrix: norton(1000), fibre: norton(5000), cell },
    material: 'cell',
    path,
  };
  const { history } = await virtualTest(input as any, { files });
  expectClose(history.stress[40][0], 575.1, 0.02);
});

it('the woven plate stays below the force of the same plate without a hole', () => {
  const args = [require.resolve('ts-node/dist/bin.js'), 'examples/woven-plate/example.ts'];
  const output = String(execFileSync(process.execPath, args, { cwd: root, stdio: 'pipe' }));
  const force = Number(/(\d+) N/.exec(output)![1]);
  // By the rule of mixtures: 0.2 % strain on 120 mm², with yarns of 63 and 21 GPa along the load.
  const whole = 0.002 * 120 * (0.295 * (63e3 + 21e3) + 0.41 * 2731);
  expect(force).toBeLessThan(whole);
  expect(force).toBeGreaterThan(0.6 * whole);
});
