import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  checkTangent,
  compare,
  fatigue,
  identify,
  localize,
  run,
  test as virtualTest,
  train,
} from '../../src';
import { isSemidefinite } from '../../src/math/dense';
import { backends, exampleMesh, expectClose, refusal, temporaryFolder } from '../support/helpers';
import { glass, plasticResin } from '../support/materials';
import { reproduces } from '../../verify/support/record';
import { example, fileWith, pixelCell } from './support';

const metal = {
  matrix: { preset: 'metal-cyclic' },
  fibre: { type: 'elastic', E: 300000, nu: 0.25 },
} as const;
const cell = pixelCell(4, (i, j) => ['1,1', '2,1', '1,2'].includes(`${i},${j}`));
const stresses = async (materials, material, path, options?) =>
  (await virtualTest({ materials, material, path }, options)).history.stress;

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

describe('ntfa', () => {
  const turning = [
    { increments: 4, e11: 0.02, g23: 0.01 },
    { increments: 4, g12: 0.03, e11: -0.01 },
  ];
  const materials = {
    matrix: plasticResin,
    fibre: glass,
    cell,
    reduced: { type: 'ntfa', cell: 'cell' },
  } as any;

  it('is the law of a cell of one material', async () => {
    const same = { ...materials, matrix: metal.matrix, fibre: metal.matrix };
    expectClose(
      await stresses(same, 'reduced', turning),
      await stresses(same, 'matrix', turning),
      1e-7,
    );
  });

  it('is exact for a creeping laminate with uniform modes', async () => {
    const creep = (E, stress, exponent) => ({
      type: 'plastic',
      E,
      nu: 0.3,
      yield: 0,
      flow: { type: 'norton', stress, exponent, rate: 1e-5 },
    });
    const layers = {
      matrix: creep(1e5, 250, 1),
      fibre: creep(1.8e5, 50, 3),
      cell: pixelCell(2, (_, j) => j === 1),
      tfa: { ...materials.reduced, basis: 'uniform' },
    };
    const all = await stresses(layers, 'tfa', [
      { duration: 100, increments: 2000, g12: 3 ** 0.5 * 1e-3 },
      { duration: 900, increments: 20, g12: 3 ** 0.5 * 1e-2 },
    ]);
    reproduces({
      paper: 'michel2009',
      method: 'TFA',
      quantity: 'Shear stress of a creeping laminate at 20, 100 and 1000 s',
      ours: [400, 2000, 2020].map((row) => all[row][3]),
      reference: [16.2367, 34.694, 34.8442],
      origin: 'computed',
      tolerance: 1e-3,
    });
  });

  it.each([
    ['rate-independent', {}],
    ['viscous, with a back stress', metal],
    ['two plastic phases', { fibre: metal.matrix }],
  ])('has a consistent tangent: %s', async (_, phases) => {
    const strains = [
      [0.01, -0.004, 0, 0.02, 0.003, 0],
      [0.015, -0.01, 0.002, 0.01, 0.02, -0.01],
    ];
    const { error } = await checkTangent({
      materials: { ...materials, ...phases },
      material: 'reduced',
      strains,
    });
    expect(error).toBeLessThan(1e-6);
  });

  it.each(backends)('is saved, and loads without its cell (%s)', async (backend) => {
    const out = temporaryFolder();
    await train({ materials, material: 'reduced' }, { out, backend });
    const file = join(out, 'materials', 'reduced.json');
    const loaded = await stresses({ saved: { type: 'saved', file } }, 'saved', turning, {
      backend,
    });
    expect(loaded).toEqual(await stresses(materials, 'reduced', turning, { backend }));
    const text = readFileSync(file, 'utf8');
    for (const [damaged, message] of [
      [text.slice(0, 99), 'not a whole saved'],
      [text.replace('"version":1', '"version":2'), 'version 2'],
      [text.replace('"norms":[', '"norms":[1,'), 'one entry for each mode'],
    ])
      expect(
        await refusal(() =>
          stresses(
            { saved: { type: 'saved', file: fileWith('a.json', damaged) } },
            'saved',
            turning,
          ),
        ),
      ).toContain(message);
  });

  it('opens a file of version 1, and takes changes to it', async () => {
    // One uniform shear mode in a solid with G = 1000: it yields at 30 / √3.
    const stiffness = [0, 1, 2, 3, 4, 5].map((i) =>
      [0, 1, 2, 3, 4, 5].map((j) => (i === j ? 1000 : 0)),
    );
    const model = {
      stiffness,
      phases: { a: { yield: 10 } },
      regions: [{ phase: 'a', modes: 1 }],
      norms: [1.5],
      coupling: [[0, 0, 0, 1000 * 3 ** 0.5, 0, 0]],
      interaction: [[3000]],
      thermal: [0],
    };
    const file = fileWith(
      'a.json',
      JSON.stringify({
        format: 'twoscale-material',
        version: 1,
        material: { type: 'ntfa', model },
      }),
    );
    const saved = { type: 'saved', file, changes: { 'model.phases.a.yield': 30 } };
    expectClose((await stresses({ saved }, 'saved', [{ g12: 0.1 }]))[10][3], 30 / 3 ** 0.5, 1e-10);
  });

  it('takes any law that is plain von Mises flow', async () => {
    const flow = { type: 'norton', stress: 50, exponent: 4 };
    const [plain, other] = await Promise.all(
      ['plastic', 'viscoplastic-damage'].map((type) =>
        stresses(
          {
            ...materials,
            matrix: { ...plasticResin, type, flow },
            reduced: { ...materials.reduced, regions: 2 },
          },
          'reduced',
          turning,
        ),
      ),
    );
    expectClose(other, plain, 1e-5);
  });

  it('fits the flow of a phase through saved modes', async () => {
    const out = temporaryFolder();
    await train({ materials, material: 'reduced' }, { out });
    const name = 'model.phases.0.yield';
    const file = join(out, 'materials', 'reduced.json');
    const { parameters } = await identify({
      materials: {
        ...materials,
        matrix: { ...plasticResin, yield: 24 },
        saved: { type: 'saved', file, changes: { [name]: 30 } },
      },
      material: 'saved',
      parameters: { [`changes.${name}`]: [10, 50] },
      tests: [{ reference: 'cell', path: [{ e11: 0.03 }] }],
      starts: 1,
    });
    expectClose(Object.values(parameters), [24], 0.03);
  });

  it('finds the dissipation of a cycle in a part', async () => {
    // A loop of perfect plasticity in plane stress: 2 yield × the range of the plastic strain.
    const mesh = fileWith(
      'a.inp',
      '*NODE\n1,0,0\n2,1,0\n3,1,1\n4,0,1\n*ELEMENT,TYPE=CPS4\n7,1,2,3,4',
    );
    const sets = { left: { x: 0 }, right: { x: 1 }, bottom: { y: 0 } };
    const steps = [0.03, -0.03].map((x) => ({
      increments: 6,
      displacements: [
        { set: 'left', x: 0 },
        { set: 'bottom', y: 0 },
        { set: 'right', x },
      ],
    }));
    const { dissipation, hotSpot } = await fatigue({
      materials: { resin: { ...plasticResin, hardening: undefined } },
      material: 'resin',
      structure: { mesh, sets, sections: [{ set: 'all', material: 'resin' }], steps },
    });
    expectClose(dissipation.largest[2], 2 * 30 * 0.04, 1e-6);
    expect(hotSpot!.part!.element).toBe(7);
  });

  it('recovers the local dissipation of the full cell', async () => {
    const cycle = [{ cycles: 1, period: 10, alternating: true, e11: 0.0025 }];
    const [full, reduced] = await Promise.all(
      ['cell', 'reduced'].map((material) =>
        fatigue({
          materials: { ...materials, ...metal },
          material,
          cycle,
          life: { C: 10, beta: 0.5 },
        }),
      ),
    );
    expectClose(reduced.dissipation.mean.at(-1), full.dissipation.mean.at(-1), 0.05);
    expectClose(reduced.dissipation.largest.at(-1), full.dissipation.largest.at(-1), 0.1);
    expectClose(full.life, (10 / full.dissipation.largest.at(-1)!) ** 2, 1e-12);
  });

  it.each([
    [{ matrix: { preset: 'pa66' } }, 'takes damage'],
    [{ matrix: { preset: 'polymer-prony' } }, 'is viscoelastic'],
    [{ matrix: { preset: 'steel-316l' } }, 'slips on planes'],
    [{ matrix: { type: 'neo-hookean', mu: 1, d: 1 } }, 'not a constant stiffness'],
    [{ cell: plasticResin }, 'is not a cell'],
    [{ reduced: { ...materials.reduced, strain: 1e-5 } }, 'nothing flows'],
  ])('refuses bad input %#', async (change, message) => {
    expect(
      await refusal(() => train({ materials: { ...materials, ...change }, material: 'reduced' })),
    ).toContain(message);
  });

  it('trains the example', async () => {
    expect((await run<'train'>(example('ntfa'))).training.error).toBeLessThan(0.05);
  });
});

describe('compare and localize', () => {
  const materials = {
    soft: { type: 'elastic', E: 1000, nu: 0.3 },
    stiff: { type: 'elastic', E: 1100, nu: 0.3 },
  } as const;
  const displacements = [
    { set: 'left', x: 0, y: 0, z: 0 },
    { set: 'right', x: 0.1 },
  ];
  const structure = {
    mesh: exampleMesh('notched-strip-hex8.inp'),
    sections: [{ set: 'strip', material: 'soft' }],
    steps: [{ increments: 2, displacements }],
  };
  const both = { materials, reference: 'soft', candidates: ['stiff'] };

  it('measures the error in a part, and in strain under a given stress', async () => {
    expectClose(
      (await compare({ ...both, structure })).runs.map(({ error }) => error),
      [0, 0.1],
      1e-8,
    );
    expectClose(
      (await compare({ ...both, test: { path: [{ s11: 1 }] } })).runs[1].motionError,
      1 / 11,
      1e-8,
    );
  });

  it('fits a candidate first', async () => {
    const fit = [
      {
        material: 'stiff',
        parameters: { E: [1, 2000] as [number, number] },
        tests: [{ reference: 'soft' }],
      },
    ];
    const { runs, fits } = await compare({ ...both, fit, structure });
    expectClose(fits.stiff.parameters.E, 1000, 1e-7);
    expect(runs[1].error).toBeLessThan(1e-7);
  });

  it('replays the most strained point', async () => {
    const worst = await localize({ materials, structure, cell: 'stiff' });
    const other = await localize({ materials, structure, cell: 'stiff', at: 1 });
    expectClose([worst.gap, other.gap], [1 / 11, 1 / 11], 1e-8);
    expect(worst.history.strain[2][0]).toBeGreaterThan(1.3 * other.history.strain[2][0]);
  });
});
