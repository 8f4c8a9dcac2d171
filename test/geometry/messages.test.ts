import { homogenize } from '../../src';
import { generate, geometrySchema } from '../../src/geometry/generate';
import { refusal } from '../support/helpers';
import { glass } from '../support/materials';
import { npyBytes } from '../support/npy';

it('a weave warns of too few voxels along any axis, and names enough', () => {
  const warningsAt = (resolution?: number[]) => {
    const weave = { type: 'weave', pattern: 'plain', width: 0.8, thickness: 0.2, spacing: 1 };
    const warnings: string[] = [];
    generate(geometrySchema.parse({ ...weave, resolution }), (text) => warnings.push(text));
    return warnings;
  };
  const advice = [expect.stringMatching(/too few.*too high.*at least \[50, 50, 29\]/)];
  expect(warningsAt([50, 50, 12])).toEqual(advice);
  expect(warningsAt([20, 20, 29])).toEqual(advice);
  expect(warningsAt([50, 50, 29])).toEqual([]);
  expect(warningsAt()).toEqual([]);
});

it.each(['voxel', 'direct'] as const)('voxels without a phase are counted (%s)', async (solver) => {
  const files = { 'a.npy': npyBytes([4, 3, 2], ([i]) => [0, 0, 7, 9][i]) };
  const cell = { type: 'cell', image: 'a.npy', solver, phases: { 0: 'glass' } } as const;
  const work = () => homogenize({ materials: { glass, cell }, material: 'cell' }, { files });
  expect(await refusal(work)).toMatch(
    /12 elements of a.npy have no material, first element 3.*"7", "9"/,
  );
});
