import { test as virtualTest, train } from '../../src';
import { isSemidefinite } from '../../src/math/dense';
import { reproduces } from '../../verify/support/record';
import { expectClose } from '../support/helpers';
import { metal, smallCell, stresses } from './support';

const cell = smallCell();

describe('the small cell of an independent program', () => {
  const training = (name) =>
    [
      [1.25, 0.00125],
      [3.75, 0.005],
    ].map(([duration, value]) => ({
      duration,
      [name]: value,
      e33: 0,
      increments: 60,
      snapshots: 1,
    }));
  const materials = {
    ...metal,
    cell,
    ntfa: {
      type: 'ntfa',
      cell: 'cell',
      regions: 1,
      modes: 3,
      calibrate: false,
      paths: [training('e11'), training('g12')],
      check: false,
    },
    tfa: { type: 'ntfa', cell: 'cell', basis: 'uniform', check: false },
  } as any;
  const cycle = [
    [2.5, 1],
    [5, -1],
    [2.5, 0],
  ].map(([duration, c]) => ({
    duration,
    increments: 400,
    e11: 2e-3 * c,
    e22: -1e-3 * c,
    e33: 0,
    g12: 3e-3 * c,
  }));

  const computed = { paper: 'michel2009', origin: 'computed', relativeTo: 'largest' } as const;
  const methods = { cell: 'Unit cell', ntfa: 'NTFA', tfa: 'TFA' };
  const twoG = 60000 / 1.3;
  const norms = [2.1005033, 2.2886829, 2.1136513];
  const a = [
    [1.0841592, -0.9527857, -0.0702811, 0.0140342],
    [0.0372073, 0.0198971, 0.0136676, -1.0914585],
    [0.4217059, 0.585246, -0.4183551, 0.0166472],
  ];
  const D = [
    [0.3152235, 0.0087821, -0.0276064],
    [0.0087821, 0.3788563, 0.0249111],
    [-0.0276064, 0.0249111, 0.3135079],
  ];
  const inCycle = {
    cell: [
      [98.764, 24.017, 49.823, 23.672],
      [-99.18, -23.391, -49.739, -24.028],
      [22.944, -18.885, -3.379, 22.018],
    ],
    ntfa: [
      [100.379, 29.065, 46.988, 23.448],
      [-100.635, -28.793, -46.98, -23.756],
      [22.018, -19.388, -2.156, 21.923],
    ],
    tfa: [
      [106.068, 19.805, 50.099, 29.418],
      [-106.484, -19.473, -50.034, -29.841],
      [20.997, -16.47, -3.516, 20.378],
    ],
  };

  it('has its operators', async () => {
    const { material, training } = (await train({ materials, material: 'ntfa' })) as any;
    const { coupling, interaction, norms: m } = material.model;
    const signs = coupling.map((row) => Math.sign(row[0]));
    for (const [quantity, ours, reference] of [
      ['POD eigenvalues', training.eigenvalues, [4.05282e-5, 1.16802e-5, 2.101e-8, 6.86e-9]],
      ['Norms m', m, norms],
      [
        'Tensors a',
        coupling.flatMap((row, k) => row.slice(0, 4).map((x) => (signs[k] * x) / twoG)),
        a.flat(),
      ],
      [
        'Matrix D',
        interaction.flatMap((row, k) =>
          row.map((K, l) => +(k === l) * m[k] - (signs[k] * signs[l] * K) / twoG),
        ),
        D.flat(),
      ],
    ])
      reproduces({
        ...computed,
        method: 'NTFA',
        quantity: `${quantity} of a cell of 4 × 4 pixels`,
        ours,
        reference,
        tolerance: 0.02,
      });
  });

  it.each([
    ['cell', [148.433, 64.053]],
    ['ntfa', [148.374, 61.349]],
    ['tfa', [190.34, 79.387]],
  ] as const)('has its stresses with %s', async (name, inTension) => {
    const subject = { ...computed, method: methods[name], tolerance: 0.005 };
    const all = await stresses(materials, name, cycle);
    const ours = [400, 800, 1200].flatMap((row) => all[row].slice(0, 4));
    reproduces({
      ...subject,
      quantity: 'Stresses of a cell of 4 × 4 pixels in a strain cycle',
      ours,
      reference: inCycle[name].flat(),
    });
    const path = [{ duration: 5, increments: 200, along: 0.005, e33: 0 }];
    const [s11, , s33] = (
      await virtualTest({ materials, material: name, direction: { s11: 1 }, path })
    ).history.stress[200];
    reproduces({
      ...subject,
      quantity: 's11 and s33 of that cell in a direction of stress',
      ours: [s11, s33],
      reference: inTension,
    });
  });

  it('has its stresses from its own operators', async () => {
    // prettier-ignore
    const stiffness = [
      [103260.695, 39598.774, 41049.369, -687.238, 0, 0], [39598.774, 103260.695, 41049.369, -687.238, 0, 0],
      [41049.369, 41049.369, 128640.211, -321.871, 0, 0], [-687.238, -687.238, -321.871, 28857.059, 0, 0],
      [0, 0, 0, 0, 3e4, 0], [0, 0, 0, 0, 0, 3e4],
    ];
    const model = {
      ...((await train({ materials, material: 'ntfa' })).material as any).model,
      stiffness,
      norms,
      coupling: a.map((row) => [...row, 0, 0].map((x) => twoG * x)),
      interaction: D.map((row, k) => row.map((x, l) => twoG * (+(k === l) * norms[k] - x))),
    };
    // Backward Euler is of the first order, so two step sizes give the converged stress.
    const [coarse, fine] = await Promise.all(
      [500, 1000].map(async (increments) => {
        const path = cycle.map((leg) => ({ ...leg, increments }));
        const all = await stresses({ ntfa: { type: 'ntfa', model } }, 'ntfa', path);
        return [1, 2, 3].flatMap((leg) => all[leg * increments].slice(0, 4));
      }),
    );
    const ours = fine.map((value, i) => 2 * value - coarse[i]);
    reproduces({
      ...computed,
      method: 'NTFA',
      quantity: 'Stresses in the cycle from given operators',
      ours,
      reference: inCycle.ntfa.flat(),
      tolerance: 1e-4,
    });
  });

  it.each(['ntfa', 'default'])('keeps the identities of the operators (%s)', async (material) => {
    const all = { ...materials, default: { type: 'ntfa', cell: 'cell', regions: 3 } };
    const { interaction } = ((await train({ materials: all, material })).material as any).model;
    expect(
      isSemidefinite(Float64Array.from(interaction.flat()), interaction.length, twoG / 10),
    ).toBe(true);
    // The law's stress holds −a for the mean stress of a mode, and the recovered one does not.
    const path = cycle.map((leg) => ({ ...leg, increments: 3 }));
    const { history, averageStress } = await virtualTest({
      materials: all,
      material,
      path,
      phases: true,
    });
    expectClose(averageStress, history.stress, 1e-10);
  });
});
