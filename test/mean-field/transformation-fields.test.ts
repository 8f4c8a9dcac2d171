/** Mori-Tanaka with transformation fields and damage (Satouri, 2023). */

import { homogenize } from '../../src';
import { expectClose } from '../support/helpers';
import { columns, converged, elastic, follow, mix, ramps } from '../support/mean-field';
import { checksOf, closedForm, ofLargest } from '../../verify/support/record';

const satouri = checksOf('satouri2023', 'Mori-Tanaka with transformation fields');
const composite = (inclusion) =>
  mix({ preset: 'pa66-reference' }, elastic(72000, 0.22), inclusion, 'transformation-fields');
const fibres = composite({ fraction: 0.1, shape: 'fibre', axis: [0, 0, 1] });

it('has the elastic stiffness of fibres', async () => {
  const { stiffness: C } = await homogenize({ materials: fibres, material: 'c' });
  const found = [C[0][0], C[0][1], C[0][2], C[2][2], C[3][3], C[4][4]];
  satouri(
    'Stiffness with 10 % of fibres',
    found,
    [4224.68, 1782.59, 1738.58, 10666.53, 1221.05, 1266.11],
    0.01,
    { ...closedForm, relativeTo: 'absolute' },
  );
});

it('is damaged across fibres', async () => {
  const read = ({ history, phases }, row) => [
    history.stress[row][0],
    history.strain[row][1],
    phases.m.scalars.damage[row],
  ];
  const [stress, strain, damage] = columns(
    await converged(fibres, ramps(0.1, [0.02, 0.05]), read),
    3,
  );
  satouri('s11 across the fibres at 2 and 5 %', stress, [55.423, 80.047], 2e-3, ofLargest);
  satouri('e22 there', strain, [-0.008305, -0.025929], 2e-3, ofLargest);
  satouri('Damage of the matrix there', damage, [0.05299, 0.25735], 2e-3, ofLargest);
});

it('is the exact laminate for layers', async () => {
  const materials = composite({ fraction: 0.2, shape: 'layer', axis: [0, 1, 0] });
  const stack = {
    type: 'laminate',
    normal: 2,
    layers: [{ material: 'm', thickness: 4 }, { material: 'i' }],
  };
  const path = [
    { e22: 0.03, g12: 0.02 },
    { e11: 0.002, e22: 0 },
  ];
  expectClose(
    (await follow(materials, path)).history.stress,
    (await follow({ ...materials, c: stack }, path)).history.stress,
    1e-7,
  );
});
