import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkTangent, compare, fatigue, identify, run, train } from '../../src';
import { reproduces } from '../../verify/support/record';
import { boxDeck } from '../support/box-mesh';
import { rollers } from '../support/coupled';
import { backends, expectClose, refusal, temporaryFolder } from '../support/helpers';
import { glass, plasticResin } from '../support/materials';
import { example, fileWith, metal, pixelCell, smallCell, stresses } from './support';

const cell = smallCell();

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

  it('follows the cell when cooling makes it flow', async () => {
    const phases = {
      matrix: { ...plasticResin, expansion: 6e-5 },
      fibre: { ...glass, expansion: 5e-6 },
    };
    const { runs } = await compare({
      materials: { ...materials, ...phases },
      reference: 'cell',
      candidates: ['reduced'],
      test: { path: [{ temperature: 100, e11: 0 }, { e11: 0.01 }] },
    });
    expect(Math.max(runs[1].error!, runs[1].motionError!)).toBeLessThan(0.05);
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

  it('counts only the bit of a placed cell that lies in the part', async () => {
    // The resin takes the first half of each cell along x, and the part is a unit square.
    const files = {
      'part.inp': boxDeck('quad4', [1, 1]),
      'cell.inp': boxDeck('quad4', [20, 10], { phase: ([x]) => (x < 0.5 ? 'resin' : 'glass') }),
    };
    const cell = { type: 'cell', mesh: 'cell.inp', phases: { resin: 'resin', glass: 'glass' } };
    const steps = [0.05, -0.05, 0].map((x) => ({
      increments: 2,
      displacements: [...rollers(2), { set: 'x1', x }],
    }));
    const structure = {
      mesh: 'part.inp',
      plane: 'strain',
      sections: [{ set: 'all', material: 'cell' }],
      steps,
    };
    const job = {
      materials: { resin: plasticResin, glass, cell },
      material: 'cell',
      structure,
      cycles: 2,
    };
    const [free, small, inResin, inGlass] = await Promise.all(
      [
        undefined,
        { scale: 0.01 },
        { scale: 4, origin: [-40.5, 0, 0] },
        { scale: 4, origin: [37.5, 0, 0] },
      ].map((placement) => fatigue({ ...job, placement } as any, { files, threads: 1 })),
    );
    for (const { dissipation, hotSpot } of [small, inResin]) {
      expectClose(dissipation.largest, free.dissipation.largest, 1e-7);
      expect(hotSpot!.position!.every((x) => x >= 0 && x <= 1)).toBe(true);
    }
    expect([inResin.hotSpot!.phase, inGlass.hotSpot!.phase]).toEqual(['resin', 'glass']);
    expect(inGlass.dissipation.largest[1]).toBeLessThan(0.1 * free.dissipation.largest[1]);
    expect(
      await refusal(() =>
        fatigue({ ...job, materials: { cell: plasticResin }, placement: {} } as any, { files }),
      ),
    ).toMatch(/no periodic mesh/);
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
