/** The first example of Michel and Suquet: two creeping phases in shear. Its layout is lost, so only its trends are held. */

import { test as virtualTest, train } from '../../src';
import { pixelCell } from '../../test/reduced/support';
import { randomNumbers } from '../../test/support/helpers';
import { notReproduced } from '../support/record';

const creep = (E: number, stress: number, exponent: number) => ({
  type: 'plastic',
  E,
  nu: 0.3,
  yield: 0,
  flow: { type: 'norton', stress, exponent, rate: 1e-5 },
});
const random = randomNumbers(3);
const grains = Array.from({ length: 64 }, () => random() > 0);
const layout = pixelCell(24, (i, j) => grains[8 * Math.floor(i / 3) + Math.floor(j / 3)]);
const materialsWith = (exponent: number): any => ({
  matrix: creep(1e5, 250, 1),
  fibre: creep(1.8e5, 50, exponent),
  cell: { ...layout, formulation: 'auto' },
});

const shearTo = (g12: number, from: number) => ({
  duration: (g12 - from) / (3 ** 0.5 * 1e-5),
  increments: 10,
  g12,
  e11: 0,
  e22: 0,
  e33: 0,
});
const path = [shearTo(3e-4, 0), shearTo(3e-3, 3e-4), shearTo(0.12, 3e-3)];
const shearOf = async (materials: any, material: string) =>
  (await virtualTest({ materials, material, path, fields: 'none' })).history.stress.map(
    (row) => row[3],
  );

/** With the modes of one exponent, and the flow of another. */
async function reducedShear(trainedAt: number, exponent: number, modes = 2) {
  const paths = [path.map((leg, i) => ({ ...leg, snapshots: +(i !== 1) }))];
  const ntfa = {
    type: 'ntfa',
    cell: 'cell',
    regions: 1,
    modes,
    paths,
    calibrate: false,
    check: false,
  };
  const { material } = (await train({
    materials: { ...materialsWith(trainedAt), ntfa },
    material: 'ntfa',
  })) as any;
  material.model.phases[1].flow.exponent = exponent;
  return shearOf({ material }, 'material');
}

it('needs one mode a phase for the steady stress, and two for the way there', async () => {
  const full = await shearOf(materialsWith(8), 'cell');
  const gaps = async (modes: number) =>
    (await reducedShear(8, 8, modes)).map((s, i) => Math.abs(s - full[i]) / full[30]);
  const [one, two] = [await gaps(1), await gaps(2)];
  expect(one[30]).toBeLessThan(0.05);
  expect(Math.max(...two)).toBeLessThan(Math.max(...one));
});

it.each([
  [1, 8],
  [8, 1],
])(
  'is too stiff with the modes of the exponent %i at %i, and less so with those of 3',
  async (trainedAt, exponent) => {
    const full = (await shearOf(materialsWith(exponent), 'cell'))[30];
    const excess = async (at: number) => (await reducedShear(at, exponent))[30] / full - 1;
    const far = await excess(trainedAt);
    expect(far).toBeGreaterThan(0);
    expect(Math.abs(await excess(3))).toBeLessThan(far);
  },
);

notReproduced({
  paper: 'michel2009',
  method: 'NTFA',
  quantity: 'The creep curves of two phases in 80 hexagons',
  reason:
    'Their random layout is lost. The trends with the number of modes and the exponent hold on another.',
});
