import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConvergenceError, optimize, run, structure } from '../../src';
import { DensityFilter, projected } from '../../src/analysis/optimize/filter';
import { DesignProblem } from '../../src/analysis/optimize/problem';
import { optimizeSchema } from '../../src/analysis/optimize/schema';
import {
  adaptDistances,
  movingAsymptotes,
  optimalityCriteria,
} from '../../src/analysis/optimize/updates';
import { MaterialLibrary } from '../../src/catalogue/library';
import { addScaled, dot, sum } from '../../src/math/dense';
import {
  backends,
  expectClose,
  openCore,
  randomNumbers,
  refusal,
  root,
  temporaryFolder,
} from '../support/helpers';
import { clamp, rectangle, shellDeck } from '../support/shell-mesh';
import { checksOf, ofLargest } from '../../verify/support/record';

const printed = checksOf('nishi2016', 'Two-scale optimization', 'printed');

const elastic = (E, expansion) => ({ type: 'elastic', E, nu: 0.3, expansion });
const materials: any = {
  soft: elastic(1e4, 1e-4),
  stiff: elastic(1e5, 5e-6),
  sheet: { type: 'plate-cell', plies: { material: 'soft', thickness: 1 } },
};
const thirds = (u) => ['a', 'b', 'c'][Math.floor(3 * u)];
const files = {
  'tri.inp': shellDeck('tri3', [12, 4], rectangle(30, 10), thirds),
  'quad.inp': shellDeck('quad4', [3, 2], (u, v) => [30 * u, 10 * v, 4 * u * v * v], thirds),
};
const lift = { displacement: [{ set: 'x1', z: 1 }] };
const job: any = {
  materials,
  mesh: 'quad.inp',
  cell: { materials: ['soft', 'stiff'], voxels: [3, 2, 4], size: [1.2, 0.8, 1] },
  steps: [{ increments: 2, displacements: [clamp], temperatureChange: 100 }],
  objective: lift,
  volume: 0.5,
};
const loaded = {
  steps: [{ increments: 2, displacements: [clamp], forces: [{ set: 'x1', z: 5 }] }],
  objective: 'compliance',
};

/** The derivative of f along a direction, by central differences. */
async function slope(f, x, direction, h = 1e-5) {
  const at = (step) => f(x.map((value, i) => value + step * direction[i]));
  return ((await at(h)) - (await at(-h))) / (2 * h);
}

describe('the sensitivities of Nishi et al. (2016)', () => {
  async function layered(a, backend?) {
    const out = temporaryFolder();
    const cell = {
      materials: ['soft', 'stiff'],
      voxels: [6, 6, 6],
      size: 1,
      bending: 'displacement',
    };
    const start = [-1, -1, -1, 1, 1, 1].map((sign) => 0.5 + sign * a);
    const keys = {
      mesh: 'tri.inp',
      cell,
      start,
      filter: 0,
      iterations: 0,
      largeRotations: true,
      sensitivities: true,
    };
    const { design } = await optimize({ ...job, ...keys }, { files, out, backend });
    const [names, ...rows] = readFileSync(join(out, 'sensitivities.csv'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const fromTop = (name) =>
      [5, 4, 3, 2, 1, 0].map((k) => Number(rows[36 * k][names.indexOf(name)]));
    return { design: design!, fromTop };
  }

  it.each(backends)('are those of Tables 2 and 3, on %s', async (backend) => {
    const { design, fromTop } = await layered(0.4, backend);
    const published = {
      ...{
        D11: 1271.886,
        D22: 1271.883,
        D12: 381.5653,
        D33: 445.1601,
        D14: 529.9542,
        D25: 529.9474,
        D15: 158.9855,
        D36: 185.4834,
      },
      ...{
        D44: 225.4506,
        D55: 225.4483,
        D45: 67.78963,
        D66: 78.31504,
        D77: 7.207928,
        D88: 7.208195,
      },
      ...{
        thermal1: -3.306898e-3,
        thermal2: -3.306903e-3,
        thermal4: -1.377874e-3,
        thermal5: -1.377873e-3,
      },
    };
    printed(
      'Sensitivities of a plate cell (Tables 2 and 3)',
      Object.keys(published).map((name) => fromTop(name)[0]),
      Object.values(published),
      5e-5,
    );
    expectClose(design.cells.plate.expansion[3], -9.235421e-5, 1e-6);
  });

  it.each([
    [0.4, 4.43, [-8.48851e-4, -7.36093e-3, 1.99582e-2, 7.25253e-3, 1.38657e-2, 2.20923e-2]],
    [0.1, 1.33, [-7.43158e-2, -4.58704e-2, -9.87715e-3, 2.09766e-2, 5.19795e-2, 8.69282e-2]],
  ])('and the deflection are those of Tables 4 and 5, for a = %p', async (a, deflection, rates) => {
    const { design, fromTop } = await layered(a);
    printed(`Deflection of the heated plate, a = ${a}`, design.objective, deflection, 0.04);
    printed(
      `Its sensitivities (Tables 4 and 5), a = ${a}`,
      fromTop('objective').map((rate) => -rate / design.objective),
      rates,
      0.1,
      ofLargest,
    );
  });
});

describe('gradients agree with finite differences', () => {
  async function problemOf(keys) {
    const { materials: specs, ...analysis } = { ...job, ...keys, type: 'optimize' };
    const resources = {
      core: await openCore(),
      read: async (path) => Buffer.from(files[path]),
      warn: () => {},
    };
    const context: any = { ...resources, materials: new MaterialLibrary(specs, resources) };
    return DesignProblem.create(optimizeSchema.parse(analysis), context);
  }
  const random = randomNumbers(5);
  const mixture = (count) => new Float64Array(count).map(() => 0.5 + 0.45 * random());

  it.each([
    ['strain', ['soft', 'stiff']],
    ['displacement', ['stiff', 'soft']],
  ])('for every modulus of a cell bent by %s', async (bending, pair) => {
    const { design } = await problemOf({ cell: { ...job.cell, materials: pair, bending } });
    const [shares, direction] = [mixture(24), mixture(24).map(random)];
    const response = design.respond(shares);
    for (const key of ['stiffness', 'thermal'] as const) {
      const [analytic, numeric] = [[], []] as number[][];
      for (const at of response[key].keys()) {
        const weights = { stiffness: new Float64Array(64), thermal: new Float64Array(8) };
        weights[key][at] = 1;
        analytic.push(dot(design.gradient(shares, response, weights), direction));
        numeric.push(await slope((s) => design.respond(s)[key][at], shares, direction));
      }
      expectClose(analytic, numeric, 1e-7);
    }
  });

  const everything = [
    {
      ...loaded.steps[0],
      temperatureChange: 300,
      moments: [{ set: 'x1', x: 200 }],
      pressures: [{ set: 'b', value: 0.3 }],
    },
  ];
  const twist = {
    displacement: [
      { set: 'c11', z: 1, y: 0.3 },
      { set: 'c10', z: -1, rx: 0.1 },
    ],
  };
  const cases = ['tri.inp', 'quad.inp'].flatMap((mesh) =>
    [false, true].flatMap((large) =>
      ['compliance', twist].map((objective) => [mesh, large, objective]),
    ),
  );

  it.each(cases)(
    'through the shell of %s (large rotations: %p) for %j',
    async (mesh, largeRotations, objective) => {
      const sections = [{ set: 'a', angle: 25 }, { set: 'b' }, { set: 'c', material: 'sheet' }];
      const problem = await problemOf({
        mesh,
        largeRotations,
        objective,
        sections,
        steps: everything,
      });
      const evaluate = (s): Promise<any> => problem.evaluate([s.subarray(0, 24), s.subarray(24)]);
      const [shares, direction] = [mixture(48), mixture(48).map(random)];
      const gradient = Float64Array.from(
        problem.gradient(await evaluate(shares)).flatMap((cell) => [...cell]),
      );
      expectClose(
        dot(gradient, direction),
        await slope(async (s) => (await evaluate(s)).objective, shares, direction, 1e-4),
        1e-5,
      );
    },
  );

  it('through the filter and the projection, which keeps the volume', () =>
    fc.assert(
      fc.asyncProperty(
        fc.constantFrom(0, 2, 16),
        fc.constantFrom(0, 1.5, 3.2),
        async (beta, radius) => {
          const filter = new DensityFilter([4, 2, 3], radius);
          const [x, weights, direction] = [mixture(24), mixture(24), mixture(24)];
          const step = projected(filter.apply(x), beta);
          expectClose(sum(step.shares), sum(filter.apply(x)), 1e-12);
          const numeric = await slope(
            (y) => dot(weights, projected(filter.apply(y), beta).shares),
            x,
            direction,
          );
          expectClose(dot(filter.pullBack(step.pullBack(weights)), direction), numeric, 1e-6);
        },
      ),
      { numRuns: 20 },
    ));
});

it.each([optimalityCriteria, movingAsymptotes])(
  '%p finds the least of Σ c / x, where x goes with √c',
  (update) => {
    const c = [1, 4, 9, 16];
    const [distance, last, earlier] = [0, 1, 2].map(() => new Float64Array(4));
    let x: Float64Array = new Float64Array(4).fill(0.25);
    for (let iteration = 0; iteration < 60; iteration++) {
      adaptDistances(distance, last, earlier);
      const gradient = x.map((value, i) => -c[i] / value ** 2);
      const next = update({
        x,
        gradient,
        volumes: new Float64Array(4).fill(1),
        limit: 1,
        move: 0.1,
        distance,
      });
      earlier.set(last);
      addScaled(next, x, -1, last);
      expect(sum((x = next))).toBeLessThanOrEqual(1 + 1e-12);
    }
    expectClose(x, [0.1, 0.2, 0.3, 0.4], 1e-5);
  },
);

describe('optimize', () => {
  it('refuses the loads that a shell does not take', async () => {
    const steps = [{ ...job.steps[0], bodyForces: [{ set: 'all', z: 1 }] }];
    expect(await refusal(() => optimize({ ...job, steps }, { files }))).toMatch(
      /unknown key "bodyForces"/,
    );
  });

  it('finds the bilayer for thermal bending', async () => {
    const { thresholded, history, converged, warnings } = await run<'optimize'>(
      join(root, 'examples/optimize-bending/job.yaml'),
    );
    const { shares, expansion } = thresholded!.cells.plate;
    expect(shares).toEqual(shares.map((_, e) => +(e >= shares.length / 2)));
    expectClose(expansion[3], -6e-5, 0.01);
    printed('Curvature of the optimum for thermal bending', expansion[3], -5.9e-5, 0.05);
    expectClose(thresholded!.objective, (1 - Math.cos(30 * 6e-3)) / 6e-3, 0.01);
    expect(Math.max(...history.volume)).toBeLessThanOrEqual(0.5 + 1e-9);
    expect([converged, warnings]).toEqual([true, []]);
  });

  it('writes layouts that a structure reads back', async () => {
    const out = temporaryFolder();
    const sections = ['a', 'b', 'c'].map((set) => ({ set }));
    const result = await optimize(
      { ...job, ...loaded, sections, volume: 0.4, iterations: 15 },
      { files, out },
    );
    const { a, c } = result.design!.cells;
    expect(result.method).toBe('optimality-criteria');
    expect(result.design!.objective).toBeLessThan(0.5 * result.history.objective[0]);
    expect([a.volume > 0.5, c.volume < 0.3, result.thresholded!.volume <= 0.4]).toEqual([
      true,
      true,
      true,
    ]);

    const cells = Object.entries(result.layouts!).map(([set, keys]) => [
      set,
      { type: 'plate-cell', ...keys },
    ]);
    const { history } = await structure(
      {
        materials: { ...materials, ...Object.fromEntries(cells) },
        mesh: job.mesh,
        steps: loaded.steps,
        sections: sections.map(({ set }) => ({ set, material: set })),
      },
      { files, directory: out },
    );
    expectClose(5 * history.displacements!.x1[2][2], result.thresholded!.objective, 1e-8);

    const each = await optimize(
      { ...job, ...loaded, sections, volume: 0.4, limit: 'each', iterations: 3 },
      { files },
    );
    expectClose(
      Object.values(each.design!.cells).map(({ volume }) => volume),
      [0.4, 0.4, 0.4],
      1e-6,
    );
  });

  it('meets a target, and warns of one out of reach', async () => {
    const aim = (target) =>
      optimize({ ...job, objective: { ...lift, target }, sharpness: 0, iterations: 40 }, { files });
    expectClose((await aim(-1)).design!.objective, -1, 1e-4);
    expect((await aim(100)).warnings.join()).toMatch(/misses the target/);
  });

  it('resumes after a stop with the same bits, and only the same job', async () => {
    const input = { ...job, largeRotations: true, iterations: 32 };
    const out = temporaryFolder();
    const stop = new AbortController();
    const onProgress = ({ fraction }) => fraction > 0.4 && stop.abort(new Error('stopped'));
    await expect(
      optimize({ ...input, iterations: 20 }, { files, out, onProgress, signal: stop.signal }),
    ).rejects.toThrow('stopped');
    const stages: string[] = [];
    const resumed = await optimize(input, {
      files,
      out,
      resume: true,
      onProgress: ({ stage }) => stages.push(stage),
    });
    expect(stages[0]).toMatch(/^design 9,/);
    expect(resumed).toEqual(await optimize(input, { files, out: temporaryFolder() }));
    expect(
      await refusal(() => optimize({ ...input, volume: 0.4 }, { files, out, resume: true })),
    ).toMatch(/job has changed/);
  });

  it('says when the shell cannot be solved', async () => {
    const steps = [{ increments: 1, displacements: [clamp], moments: [{ set: 'x1', y: 1e9 }] }];
    await expect(optimize({ ...job, steps, largeRotations: true }, { files })).rejects.toThrow(
      ConvergenceError,
    );
  });

  it.each([
    [{ objective: 'compliance' }, /objective: no design can change it/],
    [{ steps: [{ displacements: [clamp] }] }, /has no effect/],
    [{ method: 'optimality-criteria' }, /Use mma/],
    [{ start: [0.5] }, /4 layers, not 1/],
    [{ sections: [{ set: 'all', material: 'sheet' }] }, /nothing to design/],
    [{ cell: { ...job.cell, materials: ['soft', 'sheet'] } }, /is a plate/],
  ])('refuses %j', async (keys, message) => {
    expect(await refusal(() => optimize({ ...job, ...keys }, { files }))).toMatch(message);
  });
});
