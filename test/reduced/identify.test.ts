import { identify, run, structure, test as virtualTest } from '../../src';
import { presets } from '../../src/catalogue/presets';
import {
  leastSquares,
  nonNegativeLeastSquares,
  singularTriplets,
} from '../../src/math/least-squares';
import { backends, exampleMesh, expectClose, randomNumbers, refusal } from '../support/helpers';
import { elasticResin, glass, plasticResin } from '../support/materials';
import { reproduces } from '../../verify/support/record';
import { csvOf, example, fileWith, pixelCell } from './support';

/** Uniaxial tension of `plasticResin`, in closed form. */
function tension(noise = 0, seed = 1) {
  const random = randomNumbers(seed);
  const rows = Array.from({ length: 31 }, (_, i) => {
    const e = i / 1000;
    return [i, e, Math.min(3000 * e, 30 + ((e - 0.01) * 3000 * 300) / 3300) + noise * random()];
  });
  return csvOf(['time', 'e11', 's11'], rows);
}
const guess = { ...plasticResin, yield: 15, hardening: { type: 'linear', H: 1000 } } as const;
const parameters = { yield: [5, 100], 'hardening.H': [0, 2000] };
const fit = (more = {}, options?) =>
  identify(
    {
      materials: { resin: guess },
      material: 'resin',
      parameters,
      tests: [{ data: tension() }],
      ...more,
    } as any,
    options,
  );

describe('linear least squares', () => {
  const columns = [Float64Array.of(1, 1, 1), Float64Array.of(0, 1, 2)];
  it('fits a line, with and without a sign', () => {
    expectClose(leastSquares(columns, Float64Array.of(6, 0, 0)), [5, -3], 1e-14);
    expectClose(nonNegativeLeastSquares(columns, Float64Array.of(6, 0, 0)), [2, 0], 1e-14);
  });
  it('finds singular values', () => {
    expectClose(
      singularTriplets(columns).map(({ value }) => value ** 2),
      [4 + 10 ** 0.5, 4 - 10 ** 0.5],
      1e-14,
    );
  });
});

describe('identify', () => {
  it.each(backends)('recovers the parameters of the example (%s)', async (backend) => {
    const { intervals, warnings } = await run<'identify'>(example('identify'), { backend });
    for (const [name, truth] of [
      ['yield', 32],
      ['hardening.H', 450],
    ] as const) {
      expect(intervals[name][0]).toBeLessThan(truth);
      expect(intervals[name][1]).toBeGreaterThan(truth);
      expect(intervals[name][1] - intervals[name][0]).toBeLessThan(0.1 * truth);
    }
    expect(warnings).toEqual([]);
  });

  it.each(['levenberg-marquardt', 'nelder-mead', 'particle-swarm', 'differential-evolution'])(
    'finds exact values by %s',
    async (method) => {
      const found = await fit({ method, iterations: 20 });
      expectClose(found.parameters.yield, 30, 1e-6);
      expectClose(found.parameters['hardening.H'], 300, 1e-6);
    },
  );

  it('leaves a first guess that never yields', async () => {
    expectClose(
      (await fit({ materials: { resin: { ...guess, yield: 99 } } })).parameters.yield,
      30,
      1e-6,
    );
  });

  it('gives intervals that hold the truth about as often as they claim', async () => {
    let held = 0;
    for (let seed = 1; seed <= 40; seed++) {
      const [low, high] = (await fit({ tests: [{ data: tension(0.5, 7919 * seed) }], starts: 1 }))
        .intervals['hardening.H'];
      held += +(low < 300 && 300 < high);
    }
    expect(held).toBeGreaterThanOrEqual(34);
  });

  it('names what the data do not determine, and a bound that holds', async () => {
    const { undetermined, warnings } = await fit({
      parameters: { yield: [5, 28], nu: [0.1, 0.45] },
    });
    expect(undetermined).toEqual(['nu']);
    const bounded = await fit({ parameters: { ...parameters, yield: [5, 28] } });
    expect([...warnings, ...bounded.warnings].join()).toMatch(
      /do not determine nu.*yield ended on its bound/,
    );
  });

  it('ties parameters, works in stages, and reports a test that was left out', async () => {
    const found = await fit({
      materials: { resin: { ...guess, E: 2000 }, truth: plasticResin },
      parameters: { E: [1000, 5000], yield: [5, 100], 'hardening.H': { tie: 'yield', factor: 10 } },
      tests: [
        { name: 'start', reference: 'truth', path: [{ e11: 0.004 }] },
        { name: 'all', data: tension(), weight: 2 },
        { reference: 'truth', path: [{ g12: 0.05 }, { s12: 0 }], validate: true },
      ],
      stages: [{ parameters: ['E'], tests: ['start'] }, { parameters: ['yield'] }],
    });
    expectClose(Object.values(found.parameters), [3000, 30, 300], 1e-6);
    expect(found.tests[2]).toMatchObject({ fitted: false, error: expect.closeTo(0, 6) });
  });

  it.each(['norms', 'relative'])('finds exact values by the objective %s', async (objective) => {
    const found = await fit({ objective });
    expectClose(Object.values(found.parameters), [30, 300], 1e-6);
  });

  it('weighs each row by its own value in the objective relative', async () => {
    // Σ (E e / s − 1)² is least at E = Σ (e / s) / Σ (e / s)².
    const data = csvOf(
      ['time', 'e11', 's11'],
      [
        [1, 0.001, 2],
        [2, 0.01, 40],
      ],
    );
    const { parameters, objective } = await fit({
      materials: { resin: elasticResin },
      parameters: { E: [1000, 9000] },
      tests: [{ data }],
      objective: 'relative',
    });
    expectClose(parameters.E, 2400, 1e-6);
    expectClose([objective.first, objective.last], [(0.5 ** 2 + 0.25 ** 2) / 2, 0.1], 1e-9);
  });

  it('has the sum of norms of an independent program', async () => {
    const truth = { preset: 'carbon-polycarbonate' } as const;
    const { damage } = presets[truth.preset].spec;
    const campaign = { strain: 0.025, rates: [1e-4], unload: false };
    const { objective, parameters } = await fit({
      materials: { truth, resin: { ...truth, damage: { ...damage, d1: 0.5 } } },
      parameters: { 'damage.d1': [0.3, 0.7] },
      tests: [{ reference: 'truth', campaign }],
      objective: 'norms',
      method: 'particle-swarm',
      iterations: 10,
    });
    reproduces({
      paper: 'terada2014',
      method: 'Identification',
      quantity: 'The objective (40) of a law with d1 = 0.5 against that of Table 2',
      ours: objective.first!,
      reference: 0.22639184,
      origin: 'computed',
      tolerance: 1e-6,
    });
    expectClose(parameters['damage.d1'], 0.5976, 1e-5);
  });

  it('solves for parameters that act linearly, within their bounds, and refuses others', async () => {
    const terms = (...G: number[]) => ({
      ...elasticResin,
      type: 'viscoelastic',
      prony: G.map((G, k) => ({ G, tau: 3 ** k })),
    });
    const linear = (most: number, more = {}) =>
      fit({
        materials: { resin: terms(100, 100), truth: terms(300, 200) },
        parameters: { 'prony.0.G': [0, most], 'prony.1.G': [0, 500], ...more },
        tests: [{ reference: 'truth' }],
        method: 'linear',
      });
    const found = await linear(500);
    expectClose(Object.values(found.parameters), [300, 200], 1e-10);
    expect(found.evaluations).toBe(4);
    expect((await linear(250)).parameters['prony.0.G']).toBe(250);
    expect(await refusal(() => linear(500, { 'prony.0.tau': [1.5, 9] }))).toContain('not linear');
  });

  it('fits the strain of a creep test', async () => {
    const rows = [1, 2, 4, 8].map((t) => [t, 10, 10 / 3000 + (10 / 5000) * t]);
    const flow = { type: 'norton', stress: 500, exponent: 1 };
    const found = await fit({
      materials: { resin: { ...elasticResin, type: 'plastic', yield: 0, flow } },
      parameters: { 'flow.stress': [10, 1e6] },
      tests: [{ data: csvOf(['time', 's11', 'e11'], rows), control: ['s11'] }],
    });
    expectClose(found.parameters['flow.stress'], 5000, 1e-6);
  });

  it('fits a phase inside a cell', async () => {
    const materials = {
      matrix: plasticResin,
      fibre: glass,
      ply: pixelCell(3, (i, j) => i * j === 1),
    };
    const { history } = await virtualTest({
      materials,
      material: 'ply',
      path: [{ e11: 0.02, increments: 5 }],
    });
    const data = csvOf(
      ['time', 'e11', 's11'],
      history.time.map((t, i) => [t, history.strain[i][0], history.stress[i][0]]),
    );
    const found = await fit({
      materials: { ...materials, matrix: { ...plasticResin, yield: 20 } },
      material: 'ply',
      parameters: { 'matrix.yield': [5, 50] },
      tests: [{ data }],
    });
    expectClose(found.parameters['matrix.yield'], 30, 1e-6);
  });

  it('fits through a structure', async () => {
    const displacements = [
      { set: 'left', x: 0, y: 0, z: 0 },
      { set: 'right', x: 0.1 },
    ];
    const part = {
      mesh: exampleMesh('notched-strip-hex8.inp'),
      sections: [{ set: 'strip', material: 'resin' }],
      steps: [{ increments: 1, displacements }],
    };
    const [force] = (await structure({ materials: { resin: elasticResin }, ...part })).history
      .reactions.right[1];
    const data = csvOf(
      ['time', 'force'],
      [
        [0.5, 0.6 * force],
        [1, 1.2 * force],
      ],
    );
    const found = await fit({
      materials: { resin: elasticResin },
      parameters: { E: [1000, 9000] },
      tests: [{ data, structure: part, reaction: { set: 'right', along: 'x' } }],
    });
    expectClose(found.parameters.E, 3600, 1e-6);
  });

  it.each([
    [{ parameters: { yeild: [1, 2] } }, 'Did you mean "yield"'],
    [{ parameters: { yield: [2, 1] } }, 'lower bound must come first'],
    [{ parameters: { E: { tie: 'nu' } } }, '"nu" is not fitted'],
    [{ stages: [{ tests: ['x'] }] }, 'stages[0].tests[0]'],
    [{ tests: [{ path: [{ e11: 1 }] }] }, 'path needs reference'],
    [{ tests: [{ data: fileWith('a.csv', 'time,e11,s11\n0,0,0\n1,2,30') }] }, 'may be in per cent'],
    [{ tests: [{ data: fileWith('a.csv', 'time,e11,s11\n1,0,0\n1,0.1,3') }] }, 'line 3: time is 1'],
    [
      { tests: [{ data: fileWith('a.csv', 'time,e11,load\n0,0,0\n1,0.1,3') }] },
      'Unused headings: load',
    ],
  ])('refuses bad input %#', async (more, message) => {
    expect(await refusal(() => fit(more))).toContain(message);
  });
});
