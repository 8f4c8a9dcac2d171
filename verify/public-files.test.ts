import { join } from 'node:path';
import { homogenize, run } from '../src';
import {
  expectClose,
  itWithSharedData,
  sharedData,
  temporaryFolder,
  twoscale,
} from '../test/support/helpers';

itWithSharedData.each([
  'periodic-rve-coarse.msh',
  'OneSphere.msh',
  'two-squares-bin-gmsh.msh',
  'Demo_2D_RVE.inp',
  'vmesh.vtu',
  'matrix_fiber.mesh',
  'cube_sphere.mesh',
  'nafems-le1-3.msh',
  '20grains16x16x16.vti',
  'Sphere_10_0.2_30_30_30.rgmsh.npy',
  '100x100.raw',
  '50_artfibers.tif',
])('the job that init writes for %s runs, and lies between its bounds', async (name) => {
  const job = join(temporaryFolder(), 'job.yaml');
  expect(twoscale(['init', sharedData(`public/${name}`), '--out', job]).status).toBe(0);
  const { stiffness, bounds, fractions } = await run<'homogenize'>(job);
  expectClose(
    Object.values(fractions).reduce((a, b) => a + b),
    1,
    1e-6,
  );
  for (let i = 0; i < 6; i++) {
    expect(stiffness[i][i]).toBeLessThanOrEqual(bounds.voigt[i][i] * (1 + 1e-9));
    expect(stiffness[i][i]).toBeGreaterThanOrEqual(bounds.reuss[i][i] * (1 - 1e-9));
  }
});

itWithSharedData("TexGen's yarns are stiff along their tangents", async () => {
  const yarn = {
    type: 'elastic',
    E1: 200,
    E2: 10,
    E3: 10,
    nu12: 0.3,
    nu13: 0.4,
    nu23: 0.4,
    G12: 5,
    G13: 5,
    G23: 5,
  };
  const phases = { '-1': 'resin', 0: 'yarn', 1: 'yarn', 2: 'yarn', 3: 'yarn' };
  const cell = {
    type: 'cell',
    mesh: sharedData('public/vmesh.vtu'),
    directionArray: 'YarnTangent',
    phases,
  };
  const materials: any = { yarn, resin: { type: 'elastic', E: 3, nu: 0.2 }, cell };
  const { engineering: e, warnings } = await homogenize({ materials, material: 'cell' });
  expect(warnings).toEqual([]);
  expect(Math.min(e.E1, e.E2)).toBeGreaterThan(2 * e.E3);
});
