import { join } from 'node:path';
import { checkTangent, test as virtualTest, train } from '../../src';
import { Interpolant, kernelNames } from '../../src/homogenization/reduced/interpolant';
import { backends, expectClose, openCore, temporaryFolder } from '../support/helpers';
import { plasticResin } from '../support/materials';
import { reproduces } from '../../verify/support/record';

it.each(backends)('interpolates as an independent program does (%s)', async (backend) => {
  const core = await openCore(backend);
  const samples = [
    [0, 0, 0],
    [0.004, 0.004, 15],
    [0.01, 0.01, 28],
    [0.005, 0.01, 9],
    [0, 0.01, -10],
  ].map(([a, b, value]) => ({ input: [a, b], output: [value] }));
  const found = kernelNames.map((kernel) => {
    const [value, gradient] = [new Float64Array(1), new Float64Array(2)];
    Interpolant.through(samples, { kernel, width: 0.01, regularization: 1e-5 }, core)!.evaluate(
      [0.007, 0.008],
      value,
      gradient,
    );
    return { value, gradient };
  });
  reproduces({
    paper: 'nakamura',
    method: 'RBF surrogate',
    quantity: 'The five kernels through five centres, and the gradient of the third',
    ours: [...found.map(({ value }) => value[0]), ...found[2].gradient],
    reference: [20.905596, 18.126297, 21.446616, 16.39193, 22.501042, 3820.2375, -1613.733],
    origin: 'computed',
    tolerance: 1e-6,
  });
});

const surrogate = (more = {}) => ({
  resin: plasticResin,
  rbf: {
    type: 'rbf',
    material: 'resin',
    components: ['e11', 'e22', 'g12'],
    strain: 0.03,
    ...more,
  } as any,
});

it.each(kernelNames)('has a consistent tangent with the kernel %s', async (kernel) => {
  const materials = surrogate({ kernel, width: 0.02, regularization: 1e-4, directions: 8 });
  const strains = [
    [0.01, -0.004, 0, 0.02, 0, 0],
    [0.012, -0.003, 1e-4, 0.015, 1e-4, 1e-4],
  ];
  expect((await checkTangent({ materials, material: 'rbf', strains })).error).toBeLessThan(1e-6);
});

it('keeps the extremes of each strain as its history', async () => {
  const materials = surrogate({
    components: ['e11'],
    kernel: 'gaussian',
    width: 0.02,
    regularization: 1e-4,
  });
  const held = { e22: 0, e33: 0, g12: 0, g13: 0, g23: 0, increments: 1 };
  const path = [4, 1, 6, -2, 0].map((e) => ({ ...held, e11: e / 1000 }));
  const { largestStrain, leastStrain } = (await virtualTest({ materials, material: 'rbf', path }))
    .state!;
  expectClose(
    largestStrain.map(([e], i) => e + leastStrain[i][0]),
    [0, 0.004, 0.004, 0.006, 0.004, 0.004],
    1e-12,
  );
});

it('tunes itself, is saved, and warns outside its training', async () => {
  const out = temporaryFolder();
  const { training } = await train({ materials: surrogate(), material: 'rbf' }, { out });
  expect(training.error).toBeLessThan(0.05);
  const materials = {
    resin: plasticResin,
    saved: { type: 'saved', file: join(out, 'materials', 'rbf.json') },
  } as const;
  const follow = (material, ...levels) =>
    virtualTest({
      materials,
      material,
      path: levels.map((c) => ({
        e11: 0.02 * c,
        e22: -0.01 * c,
        e33: 0,
        g12: 0.01 * c,
        g13: 0,
        g23: 0,
      })),
    });
  const inside = await follow('saved', 1, 0);
  expectClose(inside.history.stress, (await follow('resin', 1, 0)).history.stress, 0.05);
  expect(inside.warnings).toEqual([]);
  expect((await follow('saved', 2)).warnings.join()).toContain('beyond');
  expect((await follow('saved', 1, -1)).warnings.join()).toContain('reverses');
});
