import { homogenize, test as virtualTest, train } from '../../src';
import { expectClose, refusal } from '../support/helpers';
import { smallCell } from './support';

const phases = {
  matrix: { preset: 'polymer-thermal' },
  fibre: { preset: 'glass' },
  cell: smallCell(),
};
const shape = { kernel: 'gaussian', width: 0.01, regularization: 1e-6 };

it.each([
  { type: 'ntfa', cell: 'cell', regions: 1, check: false },
  { type: 'rbf', material: 'cell', components: ['e11'], amplitudes: 2, ...shape },
])('$type keeps the thermal constants of its cell, and does not heat itself', async (own) => {
  const materials: any = { ...phases, own };
  materials.stored = (await train({ materials, material: 'own' })).material;
  const [cell, stored] = await Promise.all(
    ['cell', 'stored'].map((material) => homogenize({ materials, material })),
  );
  for (const key of ['expansion', 'conductivity', 'heatCapacity', 'density'])
    expectClose(stored[key], cell[key], 1e-12);
  const path = [{ e11: 0.005 }];
  for (const material of ['own', 'stored'])
    expect(
      await refusal(() => virtualTest({ materials, material, thermal: 'adiabatic', path })),
    ).toMatch(/energ|dissipat/);
});
