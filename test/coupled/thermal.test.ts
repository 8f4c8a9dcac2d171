import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareTangent } from '../../src/material/tangent-check';
import { reproduces } from '../../verify/support/record';
import { boxDeck } from '../support/box-mesh';
import {
  buildIn,
  follow,
  hotGlass,
  hotMatrix,
  layeredCell,
  load,
  orderOf,
  rollers,
  stepTo,
} from '../support/coupled';
import { backends, expectClose, refusal, temporaryFolder } from '../support/helpers';
import { laws, parts } from '../support/laws';
import { elasticResin, plasticResin } from '../support/materials';

const paper = 'tikarrouchine2019';
const adiabatic = { thermal: 'adiabatic' };
const thermal = { expansion: 9e-5, heatCapacity: 1.9, conductivity: 0.3 };
const phases = { matrix: hotMatrix, glass: hotGlass };
const laminate = {
  type: 'laminate',
  normal: 1,
  layers: [{ material: 'matrix', thickness: 4 }, { material: 'glass' }],
};
const cell = layeredCell('matrix', 'glass', 4);
const singleStep = [0.02, -0.005, -0.003, 0.01, 0, 0, 5, 0, 0, 0];

/** Each of the four tangents against central differences. */
function expectFourTangents(material, history: number[][], tolerance: number) {
  const { tangent, differences } = compareTangent(material, history, {}, 1e-7)!;
  const coarse = compareTangent(material, history, {}, 1e-5)!.differences;
  const block = (all: Float64Array, rows: number[], columns: number[]) =>
    rows.flatMap((i) => columns.map((j) => all[10 * i + j]));
  const six = [0, 1, 2, 3, 4, 5];
  for (const rows of [six, [6]]) {
    expectClose(block(tangent, rows, six), block(differences, rows, six), tolerance);
    expectClose(block(tangent, rows, [6]), block(coarse, rows, [6]), tolerance);
  }
}

describe('a law', () => {
  it.each([
    ['to 0.005', [0.005], [13.4504, -0.19791, 0.033626]],
    ['to 0.05', [0.05], [109.789, -1.38509, 3.05726, 0.0091656, 0.428822]],
    ['to 0.10', [0.1], [160.231, -1.22929, 9.9351, 0.0403292, 2.12174]],
    ['to 0.03 and −0.03', [0.03, -0.03], [-84.0084, 1.30968, 1.54045, 0.0033611, 0.132852]],
  ])('heats itself %s', async (name, strains, reference) => {
    const path = strains.map((e11, k) => ({
      increments: 1000,
      duration: 100 * Math.abs(e11 - (strains[k - 1] ?? 0)),
      e11,
    }));
    const { history, state, energy } = await follow({ a: hotMatrix }, path, adiabatic);
    const flow = [state!.accumulatedPlasticStrain.at(-1)![0], energy!.dissipated.at(-1)!];
    reproduces({
      ...{
        paper,
        method: 'Thermo-viscoplastic law',
        quantity: `Adiabatic tension ${name}: stress, warming, work and flow`,
      },
      ours: [
        history.stress.at(-1)![0],
        history.temperature!.at(-1)! - 293.15,
        energy!.work.at(-1)!,
        ...flow,
      ].slice(0, reference.length),
      ...{ reference, origin: 'computed', tolerance: 3e-3 },
    });
    expectClose(energy!.internal, energy!.work, 3e-3);
  });

  it('heats itself in shear, and on a closed cycle', async () => {
    const shear = await follow(
      { a: hotMatrix },
      [{ increments: 300, duration: 10, g12: 0.1 }],
      adiabatic,
    );
    const cycle = await follow(
      { a: hotMatrix },
      [0.03, -0.03, 0].map((e11) => ({ increments: 1000, duration: e11 < 0 ? 6 : 3, e11 })),
      adiabatic,
    );
    reproduces({
      ...{
        paper,
        method: 'Thermo-viscoplastic law',
        quantity: 'Adiabatic shear: stress and warming',
        origin: 'computed',
        tolerance: 3e-3,
      },
      ...{
        ours: [shear.history.stress.at(-1)![3], shear.history.temperature!.at(-1)! - 293.15],
        reference: [71.5789, 0.42112],
      },
    });
    expect(Math.abs(cycle.history.stress.at(-1)![0] + 2.0945)).toBeLessThan(0.02);
    expect(Math.abs(cycle.history.temperature!.at(-1)! - 293.15 - 0.11021)).toBeLessThan(0.002);
  });

  it.each(backends)(
    'cools in elastic tension as T = T0 exp(−α tr σ / c), on %s',
    async (backend) => {
      const { history } = await follow(
        { a: { ...elasticResin, ...thermal } },
        [{ increments: 200, s11: 50 }],
        { ...adiabatic, temperature: 350 },
        { backend },
      );
      expectClose(history.temperature!.at(-1)! - 350, 350 * Math.expm1((-9e-5 * 50) / 1.9), 1e-5);
    },
  );

  it('follows a history of temperature', async () => {
    const path = [
      { e11: 0, temperature: 343.15 },
      { cycles: 1, increments: 4, temperature: 243.15 },
      { table: { time: [1], temperature: [293.15] } },
    ];
    const { history } = await follow({ a: { ...elasticResin, ...thermal } }, path);
    expectClose(
      history.temperature!.slice(10),
      [343.15, 293.15, 243.15, 293.15, 343.15, 293.15],
      1e-12,
    );
    expectClose(
      history.stress.map(([s]) => s),
      history.temperature!.map((T) => -3000 * 9e-5 * (T - 293.15)),
      1e-9,
    );
    expect((await follow({ a: hotMatrix }, [{ e11: 0.01 }])).history.temperature).toBeUndefined();
  });

  it("makes VENU's entropic heat", async () => {
    const path = [0.01, 0.05].map((e11, k) => ({
      duration: k ? 4 : 1,
      increments: 500,
      e11,
      e22: -e11 / 2,
      e33: -e11 / 2,
    }));
    const { history } = await follow({ a: { preset: 'pa66-venu', rate: 0.01 } }, path, {
      ...adiabatic,
      temperature: 294.75,
    });
    reproduces({
      ...{
        paper: 'anagnostou2016',
        method: 'VENU law',
        quantity: 'Adiabatic isochoric tension: stress and warming at 1 and 5 %',
      },
      ours: [500, 1000].flatMap((k) => [
        history.stress[k][0] - history.stress[k][1],
        history.temperature![k] - 294.75,
      ]),
      ...{ reference: [16.8199, -0.15602, 74.7922, -2.76873], origin: 'computed', tolerance: 3e-3 },
    });
  });

  it.each(Object.entries({ ...laws, elasticResin }))(
    '%s has the four tangents of differences',
    async (_, law) => {
      const warm = (own) => (own.type === 'laminate' ? own : { ...own, ...thermal });
      const materials = Object.fromEntries(
        Object.entries({ a: law, ...parts }).map(([key, own]) => [key, warm(own)]),
      );
      const history = [0.4, 0.7, 1].map((share, k) =>
        [0.02, -0.011, -0.007, 0.01 + 0.002 * k, 0.004, -0.002, 5, 1, 2, 3].map((x) => share * x),
      );
      expectFourTangents(await buildIn('coupled', materials), history, 1e-6);
      const strains = history.map((row) => row.slice(0, 6));
      expect(
        compareTangent(await buildIn('adiabatic', materials), strains, {}, 1e-7)!.error,
      ).toBeLessThan(1e-6);
    },
  );

  const layered = [
    [69.71508, -75.43355, -49.41533, 12.24211],
    -11.510111,
    [4244.407, 1924.66, 1911.764, -49.515],
    [-0.6433753, -0.7321798, -0.7321589, 0.0000802],
    [-188.0267, -219.74364, -219.40974, 1.28206],
    -1.894825,
  ];
  it.each([
    [
      'The law',
      hotMatrix,
      [
        [55.704625, 5.568492, 9.579383, 10.027227],
        -11.452037,
        [3478.9067, 1616.2585, 1604.8348, -28.5594],
        [-0.6365, -0.6365, -0.6365, 0],
        [-187.30512, -191.16036, -190.85194, 0.77105],
        -1.844746,
      ],
    ],
    ['A laminate', laminate, layered],
    ['A layered cell', cell.spec, layered],
  ])('%s takes one coupled step as an independent program does', async (name, a, expected) => {
    const { stress, tangent: D } = stepTo(
      await buildIn('coupled', { a, ...phases }, 'a', cell.files),
      singleStep,
    );
    const four = (at: (i: number) => number) => [0, 1, 2, 3].map(at);
    const ours = [
      four((i) => stress[i]),
      -stress[6],
      four((j) => D[j]),
      four((i) => D[10 * i + 6]),
      four((j) => -D[60 + j]),
      -D[66],
    ];
    ['stress', 'heat source', 'dσ/dε', 'dσ/dT', 'dr/dε', 'dr/dT'].forEach((quantity, k) =>
      reproduces({
        ...{
          paper,
          method: 'Four thermomechanical tangents',
          quantity: `${name}, in one step: ${quantity}`,
        },
        ...{
          ours: ours[k],
          reference: expected[k],
          origin: 'computed',
          tolerance: 1e-6,
          relativeTo: 'largest',
        },
      }),
    );
  });
});

describe('a cell', () => {
  const inclusion = {
    'c.inp': boxDeck('hex8', [3, 3, 3], {
      phase: (x) => (x.every((y) => Math.abs(y - 0.5) < 0.2) ? 'in' : 'out'),
    }),
  };

  it.each([laminate, cell.spec])(
    'that is elastic has less capacity than the mean of its phases: $type',
    async (a) => {
      const matrix = { ...hotGlass, E: 2680, nu: 0.3, expansion: 95e-6, heatCapacity: 1.8921 };
      const { tangent: D } = stepTo(
        await buildIn('coupled', { a, matrix, glass: hotGlass }, 'a', cell.files),
        [],
      );
      expectClose(
        [D[6], D[16], -D[66], -D[60] / 293.15],
        [-0.643731, -0.732049, -1.889316, -0.643731],
        1e-6,
      );
    },
  );

  it.each([
    ['viscous', hotMatrix, 'glass'],
    ['damaging', { preset: 'pa66', ...thermal }, { material: 'glass', angle: 30 }],
    ['porous', { ...plasticResin, ...thermal }, 'void'],
    ['nested', { ...plasticResin, ...thermal }, 'layers'],
  ])('has the four tangents of differences: %s', async (_, out, inner) => {
    const materials = {
      a: { type: 'cell', mesh: 'c.inp', phases: { out: 'out', in: inner } },
      out,
      layers: cell.spec,
      ...phases,
    };
    const material = await buildIn('coupled', materials, 'a', { ...inclusion, ...cell.files });
    expectFourTangents(material, [singleStep.map((x) => x / 2), singleStep], 1e-6);
  });

  it('heats itself in a test, and so does a mean-field scheme of the same layers', async () => {
    const layers = {
      type: 'mean-field',
      scheme: 'transformation-fields',
      matrix: 'matrix',
      inclusions: [{ material: 'glass', fraction: 0.2, shape: 'layer' }],
    };
    const path = [{ duration: 5, increments: 20, e11: 0.05 }];
    const [exact, ...others] = await Promise.all(
      [laminate, cell.spec, layers].map((a) =>
        follow({ a, ...phases }, path, adiabatic, { files: cell.files }),
      ),
    );
    for (const { history } of others) {
      expectClose(history.stress, exact.history.stress, 1e-7);
      expectClose(
        history.temperature!.map((T) => T - 293.15),
        exact.history.temperature!.map((T) => T - 293.15),
        1e-7,
      );
    }
  });
});

describe('a part', () => {
  const bar = (type, n: number) => boxDeck(type, type.startsWith('hex') ? [n, 1, 1] : [n, 1]);
  const pulled = (x: number) => [...rollers(), { set: 'x1', x }];

  it('of insulated cells is coupled FE², with a closed balance', async () => {
    const steps = [{ duration: 5, increments: 300, displacements: pulled(0.05) }];
    const { history } = await load(
      { a: cell.spec, ...phases },
      bar('hex8', 1),
      { thermal: 'coupled', energy: true, steps },
      { files: cell.files },
    );
    const { work, dissipated, internal } = history.energy!;
    reproduces({
      ...{
        paper,
        method: 'Coupled FE²',
        quantity: 'Insulated laminate at 5 %: stress, warming, dissipation, work',
        origin: 'computed',
        tolerance: 3e-3,
      },
      ours: [
        history.reactions.x1.at(-1)![0],
        history.temperature!.at(-1)! - 293.15,
        dissipated!.at(-1)!,
        work!.at(-1)!,
      ],
      reference: [192.368, -3.8368, 0.322624, 5.04494],
    });
    expectClose(internal, work, 3e-3);
  });

  const cooled = {
    energy: true,
    monitor: ['x1'],
    steps: [
      {
        ...{
          duration: 4,
          increments: 4,
          displacements: [
            { set: 'x0', x: 0, y: 0, z: 0 },
            { set: 'x1', x: 0.04, y: 0.02 },
          ],
        },
        ...{
          convection: [{ set: 'y1', h: 0.6, ambient: 310 }],
          temperatures: [{ set: 'x0', value: 300 }],
          sources: [{ set: 'all', value: 1 }],
        },
      },
    ],
  };

  it('converges quadratically, and the same on workers, in WASM and from a checkpoint', async () => {
    const run = (a, options = {}, keys = {}) =>
      load(
        { a, ...phases },
        bar('hex8', 2),
        { ...cooled, ...keys },
        { files: cell.files, ...options },
      );
    const [exact, twoScale] = [await run(laminate), await run(cell.spec, { threads: 2 })];
    for (const { residuals } of [exact, twoScale])
      expect(Math.min(...residuals.map(orderOf))).toBeGreaterThan(1.5);
    for (const { history } of [twoScale, await run(cell.spec, { backend: 'wasm' })])
      for (const pick of [
        (h) => h.reactions.x1,
        (h) => h.heatFlows.x0,
        (h) => h.temperatures.x1,
        (h) => h.energy.internal,
      ])
        expectClose(pick(history), pick(exact.history), 1e-6);

    const [out, stop] = [temporaryFolder(), new AbortController()];
    const onProgress = ({ fraction, residual }) =>
      fraction >= 0.5 && residual !== undefined && stop.abort();
    await expect(
      run(cell.spec, { out, signal: stop.signal, onProgress }, { checkpoint: 0 }),
    ).rejects.toThrow();
    const resumed = await run(cell.spec, { out, resume: true }, { checkpoint: 0 });
    expect([resumed.history, resumed.residuals.length]).toEqual([twoScale.history, 2]);
    expect(readFileSync(join(out, 'fields/0004.vtu'), 'latin1')).toMatch(
      /Name="temperature"[^]*Name="heatFlux"/,
    );
  });

  it('balances work and heat with internal energy, to first order in the step', async () => {
    const gaps: number[] = [];
    for (const increments of [40, 80]) {
      const { history } = await load({ a: hotMatrix }, bar('hex8', 2), {
        ...cooled,
        steps: [{ ...cooled.steps[0], increments }],
      });
      const [work, heat, internal] = (['work', 'heat', 'internal'] as const).map((name) =>
        history.energy![name]!.at(-1)!,
      );
      gaps.push(Math.abs(work + heat - internal) / internal);
    }
    expect(gaps[1]).toBeLessThan(3e-3);
    expectClose(gaps[0] / gaps[1], 2, 0.1);
  });

  it.each([
    ['hex8', {}, 3],
    ['quad8', { plane: 'stress', thickness: 2 }, 2],
  ])('of %s that is insulated and uniform is an adiabatic point', async (type, keys, dimension) => {
    const point = await follow({ a: hotMatrix }, [{ duration: 5, e11: 0.05 }], adiabatic);
    const steps = [{ duration: 5, displacements: [...rollers(dimension), { set: 'x1', x: 0.05 }] }];
    const coupled = await load({ a: hotMatrix }, bar(type, 2), {
      thermal: 'coupled',
      steps,
      ...keys,
    });
    const local = await load({ a: hotMatrix }, bar(type, 2), { ...adiabatic, steps, ...keys });
    const rises = point.history.temperature!.map((T) => T - 293.15);
    expectClose(
      coupled.history.temperature!.map((T) => T - 293.15),
      rises,
      1e-7,
    );
    expectClose(local.history.peaks!.temperatureRise, rises, 1e-7);
  });

  it('expands freely, and stays as warm in pure shear', async () => {
    const a = { ...elasticResin, ...thermal };
    const steps = [
      { increments: 2, displacements: rollers(), temperatures: [{ set: 'all', value: 393.15 }] },
    ];
    const free = await load({ a }, bar('hex8', 2), { steps, monitor: ['x1'] });
    expectClose(free.history.displacements!.x1.at(-1)![0], 9e-3, 1e-9);
    const displacements = [
      { set: 'all', x: 0, z: 0 },
      { set: 'x0', y: 0 },
      { set: 'x1', y: 0.01 },
    ];
    const sheared = await load({ a }, bar('hex8', 2), {
      thermal: 'coupled',
      steps: [{ displacements }],
    });
    expectClose(sheared.history.temperatureRange!.at(-1), [293.15, 293.15], 1e-12);
  });

  it.each(['hex8', 'quad8'])('of %s conducts heat through a layered bar', async (type) => {
    const [steel, carbide] = [
      [15, 3.9e6],
      [120, 2.325e6],
    ].map(([conductivity, heatCapacity]) => ({ ...elasticResin, conductivity, heatCapacity }));
    const { spec, files } = layeredCell('steel', 'carbide', 0);
    files['layers.inp'] = boxDeck('hex8', [2, 1, 1], {
      phase: ([x]) => (x < 0.5 ? 'first' : 'second'),
    });
    const places = [0.05, 0.1, 0.2];
    const { history } = await load(
      { a: spec, steel, carbide },
      bar(type, 200),
      {
        ...{
          thermal: 'conduction',
          sets: Object.fromEntries(places.map((x) => [`at ${x}`, { x }])),
          monitor: places.map((x) => `at ${x}`),
        },
        steps: [
          {
            duration: 1000,
            increments: 1000,
            temperatures: [
              { set: 'x0', value: 393.15 },
              { set: 'x1', value: 293.15 },
            ],
          },
        ],
      },
      { files },
    );
    reproduces({
      ...{
        paper,
        method: 'Transient conduction',
        quantity: `Warming in a layered bar after 1000 s (annex B), ${type}`,
        origin: 'closed form',
        tolerance: 3e-3,
      },
      ...{
        ours: places.map((x) => history.temperatures![`at ${x}`].at(-1)! - 293.15),
        reference: [52.165, 24.928, 4.253],
      },
    });
  });

  it.each(['hex20', 'tet10', 'tri6'] as const)(
    'of %s reaches the steady state of a flux, a source and convection',
    async (type) => {
      const deck = boxDeck(type, type === 'tri6' ? [3, 2] : [3, 2, 1]);
      const loads = {
        fluxes: [{ set: 'x0', value: 3 }],
        sources: [{ set: 'all', value: 4 }],
        convection: [{ set: 'x1', h: 0.5, ambient: 300 }],
      };
      const steps = [
        { increments: 1, steady: true, ...loads },
        {
          increments: 1,
          steady: true,
          convection: [{ set: 'x1', h: 0, ambient: 1 }],
          temperatures: [{ set: 'x1', value: 280 }],
        },
      ];
      const { history } = await load({ a: { ...elasticResin, conductivity: 2 } }, deck, {
        thermal: 'conduction',
        steps,
        monitor: ['x0', 'x1'],
      });
      expectClose(
        [history.temperatures!.x0.slice(1), history.temperatures!.x1.slice(1)],
        [
          [316.5, 282.5],
          [314, 280],
        ],
        1e-10,
      );
      expectClose(history.heatFlows!.x1, [0, 0, -7], 1e-9);
    },
  );

  it('that is tiled from a layered cell agrees with FE²', async () => {
    const steps = (sides: string[]) => [
      {
        duration: 5,
        increments: 5,
        displacements: [
          { set: 'all', y: 0, z: 0 },
          { set: sides[0], x: 0 },
          { set: sides[1], x: 0.05 },
        ],
      },
    ];
    const materials = {
      a: cell.spec,
      ...phases,
      matrix: { ...hotMatrix, conductivity: 1e4 },
      glass: { ...hotGlass, conductivity: 1e4 },
    };
    const twoScale = await load(
      materials,
      boxDeck('hex8', [1, 1, 1], { map: ([x, y, z]) => [2 * x, 3 * y, z] }),
      { thermal: 'coupled', steps: steps(['x0', 'x1']) },
      { files: cell.files },
    );
    const resolved = await load(
      materials,
      '',
      {
        thermal: 'coupled',
        mesh: { tile: 'a', copies: [2, 3, 1] },
        sections: undefined,
        steps: steps(['xmin', 'xmax']),
      },
      { files: cell.files },
    );
    expect(resolved.model.elements).toBe(30);
    expectClose(
      resolved.history.reactions.xmax.map(([x]) => x),
      twoScale.history.reactions.x1.map(([x]) => x),
      1e-5,
    );
    expectClose(
      resolved.history.temperature!.at(-1)! - 293.15,
      twoScale.history.temperature!.at(-1)! - 293.15,
      1e-4,
    );
  });

  it('refuses what it lacks', async () => {
    const attempt = (a, keys, step = {}) =>
      refusal(() =>
        load({ a }, bar('hex8', 1), { steps: [{ displacements: pulled(0.01), ...step }], ...keys }),
      );
    expect(await attempt(plasticResin, { thermal: 'coupled' })).toMatch(
      /materials.a: the material has no heatCapacity/,
    );
    expect(await attempt(hotMatrix, { thermal: 'conduction' })).toMatch(
      /displacements: this key does not go with/,
    );
    expect(await attempt(hotMatrix, adiabatic, { sources: [{ set: 'all', value: 1 }] })).toMatch(
      /sources: this key does not go/,
    );
    expect(await attempt(hotMatrix, {}, { steady: true })).toMatch(/nothing fixes the temperature/);
    expect(await attempt(hotMatrix, { thermal: 'coupled', finiteStrain: true })).toMatch(
      /does not go with finite strain/,
    );
    expect(
      await refusal(() => follow({ a: hotMatrix }, [{ temperature: 300 }], adiabatic)),
    ).toMatch(/follows from the heat/);
  });
});
