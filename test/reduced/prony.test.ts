import { join } from 'node:path';
import { prony, relaxation, run, test as virtualTest } from '../../src';
import { reproduces } from '../../verify/support/record';
import {
  backends,
  expectClose,
  itWithSharedData,
  sharedData,
  temporaryFolder,
} from '../support/helpers';
import { csvOf, example, pixelCell } from './support';

describe('prony', () => {
  it('recovers the shifts and the moduli of the example', async () => {
    const { shifts, errors } = await run<'prony'>(example('prony'));
    expectClose(
      shifts.log10,
      [-20, -10, 0, 10, 20].map((dT) => (-12 * dT) / (110 + dT)),
      0.02,
    );
    expect(errors.modulus).toBeLessThan(0.01);
  });

  it('gives a material that relaxes as measured', async () => {
    const modulus = (t) => 100 + 600 * Math.exp(-t) + 300 * Math.exp(-t / 10);
    const rows = Array.from({ length: 17 }, (_, k) => 10 ** (k / 4 - 2)).map((t) => [
      t,
      modulus(t),
    ]);
    const { material } = await prony({ materials: {}, data: csvOf(['t', 'G'], rows) });
    const path = [
      { duration: 1e-9, increments: 1, g12: 1 },
      { duration: 3, increments: 1 },
    ];
    const { history } = await virtualTest({
      materials: { material } as any,
      material: 'material',
      path,
    });
    expectClose(history.stress[2][3], modulus(3), 1e-7);
  });

  itWithSharedData('builds the master curve of measured sweeps', async () => {
    const { errors, shifts } = await prony({
      materials: {},
      data: sharedData('public/freq_user_raw.csv'),
    });
    expect(shifts.log10).toEqual(shifts.log10.toSorted((a, b) => b - a));
    expect(shifts.log10).toHaveLength(21);
    expect(errors.modulus).toBeLessThan(0.03);
  });
});

describe('the material of a relaxation tensor', () => {
  // Shear moduli of 2000, and of 100 + 900 exp(−t / 10).
  const materials = {
    fibre: { type: 'elastic', E: 5000, nu: 0.25 },
    matrix: { type: 'viscoelastic', E: 2500, nu: 0.25, prony: [{ tau: 10, G: 900 }] },
    layers: pixelCell(2, (_, j) => j === 1),
  } as any;

  it.each(backends)('is saved, and relaxes as the laminate does (%s)', async (backend) => {
    const out = temporaryFolder();
    const job = { materials, material: 'layers', times: [1, 1000], fit: { name: 'ply' } };
    const { fit, warnings } = await relaxation(job, { out, backend });
    expect([fit!.error < 0.01, warnings]).toEqual([true, []]);
    const path = [1e-9, 10, 990].map((duration) => ({ duration, increments: 1, g12: 1 }));
    const ply = { type: 'saved', file: join(out, 'materials', 'ply.json') } as const;
    const { history } = await virtualTest({ materials: { ply }, material: 'ply', path });
    reproduces({
      paper: 'hamana',
      method: 'Prony series of a relaxation tensor',
      quantity: 'Shear modulus across a laminate at 0, 10 and 1000 s, of the fitted law',
      ours: history.stress.slice(1).map((row) => row[3]),
      reference: [1333.333, 758.002, 190.476],
      origin: 'closed form',
      tolerance: 0.01,
    });
  });

  it('follows the cell on a path with other stresses free', async () => {
    const { fit } = await relaxation({ materials, material: 'layers', times: [1, 100], fit: {} });
    const path = [
      { duration: 5, increments: 50, e11: 0.01, s12: 3 },
      { duration: 50, increments: 100, e22: -0.02 },
    ];
    const [cell, law] = await Promise.all(
      [materials.layers, fit!.material].map((own) =>
        virtualTest({ materials: { ...materials, own }, material: 'own', path }),
      ),
    );
    expectClose(law.history.stress, cell.history.stress, 0.01);
    expectClose(law.history.strain, cell.history.strain, 0.01);
  });
});
