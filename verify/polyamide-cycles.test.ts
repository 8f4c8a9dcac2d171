import { test as virtualTest } from '../src';
import { rowsOf } from '../test/support/rows';
import { notReproduced } from './support/record';

const expectRows = rowsOf('praud2018', 'Self-heating over 100 cycles');

notReproduced({
  paper: 'praud2018',
  method: 'Woven cell',
  quantity: 'Its nonlinear curves, and the bracket',
  reason: 'They are in figures that our copy lacks. The trends that the text states are tested.',
});
notReproduced({
  paper: 'anagnostou2016',
  method: 'VENU law',
  quantity: 'Its two figures',
  reason: 'The paper prints no number, and leaves gaps in its equations.',
});

function cycled(peak: number) {
  const half = { duration: 0.5, increments: 400 };
  const path = [
    { ...half, s11: peak },
    { cycles: 99, increments: 800, s11: 5 },
    { ...half, s11: 5 },
  ];
  const materials = { pa66: { preset: 'pa66' } } as const;
  return virtualTest({ materials, material: 'pa66', path, selfHeating: { coolingTime: 160 } });
}

it('ratchets and warms over 100 cycles to 50 MPa', async () => {
  const tolerance = (name) =>
    /phi|rise/.test(name) ? 0.03 : /^(r|D|psi)/.test(name) ? 0.02 : 0.01;
  expectRows(
    await cycled(50),
    'e11 e22 r D phi psi rise',
    [
      [99.5, 4.275, -1.3935, 0.0046988, 0.25891, 8.5179, 0.90189, 3.445],
      [100, 1.7651, -0.6407, 0.0047035, 0.25908, 8.5606, 0.21153, 3.457],
    ],
    tolerance,
  );
});

it.each([
  [30, 0.82],
  [40, 1.8],
])('warms less in cycles to %d MPa', async (peak, rise) => {
  expectRows(await cycled(peak), 'rise', [[100, rise]], () => 0.03);
});
