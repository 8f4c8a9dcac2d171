import { initialStep } from '../../src/material/material';
import { allocatePoints } from '../../src/material/points';
import { compareTangent } from '../../src/material/tangent-check';
import { reproduces } from '../../verify/support/record';
import { boxDeck } from '../support/box-mesh';
import { buildIn, follow, load, orderOf, rollers, shearLayer, stepTo } from '../support/coupled';
import { backends, expectClose, refusal } from '../support/helpers';
import { elasticResin, glass, plasticResin } from '../support/materials';

const paper = 'satouri2023';
const form = { type: 'nonlocal', gradient: 1 } as const;
const nonlocal = { modulus: 5000, gradient: 6000 };
const onDamage = { variable: 'damage', modulus: 2, gradient: 2000 };
const polyamide = (keys = {}) => ({ preset: 'pa66-reference', nonlocal, ...keys });
const layers = (matrix: string) => ({
  ...{ type: 'mean-field', scheme: 'transformation-fields', matrix },
  inclusions: [{ material: 'glass', fraction: 0.2, shape: 'layer', axis: [0, 1, 0] }],
});

describe('a point', () => {
  it.each([
    ['the hardening', polyamide(), 0, 0.01, [74.337, -0.017153, 0.009364, 0.20164]],
    [
      'the damage',
      polyamide({ nonlocal: onDamage }),
      0,
      0.4,
      [60.67, -0.018053, 0.013018, 0.25758],
    ],
    [
      'the hardening in Mori-Tanaka layers',
      layers('matrix'),
      1,
      0.01,
      [153.15, -0.003519, 0.009195, 0.0985],
    ],
  ])('follows a field on %s', async (name, a, axis, rate, reference) => {
    const material = await buildIn(form, { a, matrix: polyamide(), glass });
    const point = allocatePoints(material, 1);
    const { strain, stress, tangent } = point;
    const [step, other] = [{ ...initialStep, dt: 1e-3 }, 1 - axis];
    for (let k = 1; k <= 500; k++) {
      point.committed.set(point.trial);
      [strain[axis], strain[6]] = [1e-4 * k, 1e-3 * k * rate];
      for (let iteration = 0; iteration < 4; iteration++) {
        material.update(step, point);
        strain[2] = strain[other] -=
          stress[other] / (tangent[11 * other] + tangent[10 * other + 2]);
      }
    }
    const state =
      material.microstructure?.phasePoints!(step, point, 0)[0].points.trial ?? point.trial;
    reproduces({
      ...{
        paper,
        method: 'Nonlocal law',
        quantity: `An imposed field on ${name}: stress, lateral strain, r and D at 5 %`,
      },
      ...{
        ours: [stress[axis], strain[other], state[6], state[7]],
        reference,
        origin: 'computed',
        tolerance: 0.01,
      },
    });
  });

  it('takes one step as an independent program does', async () => {
    const material = await buildIn(form, { a: polyamide({ asymmetry: 1.2 }) });
    const {
      stress,
      trial,
      tangent: D,
    } = stepTo(material, [0.03, -0.01, -0.005, 0.02, 0, 0, 0.002], { dt: 0.3 });
    reproduces({
      ...{
        paper,
        method: 'Nonlocal law',
        quantity: 'One step: stress, r, D and derivatives',
        origin: 'computed',
        tolerance: 1e-5,
      },
      ours: [
        ...stress.subarray(0, 4),
        trial[6],
        trial[7],
        D[0],
        D[1],
        D[10],
        D[6],
        -D[60] / 5000,
        1 - D[66] / 5000,
      ],
      reference: [
        64.92152, 3.61546, 11.27872, 15.32651, 3.792239e-3, 0.05538858, 2732.982, 1435.456,
        1373.407, -1482.334, 0.1685654, 0.4500475,
      ],
    });
  });

  it.each([
    ['hardening', polyamide({ asymmetry: 1.2 }), 0.002, 1e-6],
    ['damage', polyamide({ asymmetry: 1.2, nonlocal: onDamage }), 0.1, 1e-6],
    // Its own derivatives are one-sided differences.
    ['Mori-Tanaka', layers('matrix'), 0.002, 1e-4],
  ])('has the tangent of differences: %s', async (_, a, field, tolerance) => {
    const material = await buildIn(form, { a, matrix: polyamide(), glass });
    const strains = [0.5, 1].map((share) =>
      [0.003, 0.02, -0.005, 0.02, 0, 0.01, field, 0.1, 0.2, 0.3].map((x) => share * x),
    );
    const { tangent, differences } = compareTangent(material, strains, { dt: 0.3 })!;
    const [row, column] = [(at) => Math.floor(at / 10) === 6, (at) => at % 10 === 6];
    for (const pick of [() => true, row, column])
      expectClose(
        tangent.filter((_, at) => pick(at)),
        differences.filter((_, at) => pick(at)),
        tolerance,
      );
  });
});

describe('a part', () => {
  it.each(backends)('in a uniform state follows the local law, on %s', async (backend) => {
    const point = await follow({ a: polyamide({ nonlocal: undefined }) }, [{ e11: 0.05 }]);
    const steps = [{ displacements: [...rollers(), { set: 'x1', x: 0.05 }] }];
    const { history, warnings } = await load(
      { a: polyamide() },
      boxDeck('hex8', [2, 1, 1]),
      { steps, energy: true },
      { backend },
    );
    expectClose(
      history.reactions.x1.map(([x]) => x),
      point.history.stress.map(([s]) => s),
      1e-8,
    );
    expectClose(history.energy!.dissipated, point.energy!.dissipated, 1e-7);
    expect(warnings).toEqual([]);
  });

  const layer = { L: 15, w: 1, v: 3 };

  it('keeps the width of a shear band on refinement, which the local law does not', async () => {
    const widths = async (nonlocal, u: number) => {
      const runs = [];
      for (const elements of [60, 120])
        runs.push(await shearLayer({ ...layer, elements, nonlocal, u, increments: 200 }));
      return { runs, ratio: runs[1].where('D', 0.7).width / runs[0].where('D', 0.7).width };
    };
    const [regular, local] = [await widths(nonlocal, 1.755), await widths(undefined, 0.75)];
    expect(Math.abs(regular.ratio - 1)).toBeLessThan(0.05);
    expect(local.ratio).toBeLessThan(0.75);
    expectClose(
      regular.runs.map(({ peak }) => peak),
      [32.63, 32.63],
      0.01,
    );
    expect(regular.runs[1].result.warnings.join()).toMatch(/has passed 0.7/);
    expect(local.runs[1].result.warnings.join()).toMatch(/is local.*depends on the mesh/);
  });

  it('converges quadratically', async () => {
    const { result } = await shearLayer({
      ...layer,
      elements: 60,
      nonlocal,
      u: 1.7,
      increments: 170,
    });
    expect(Math.max(...result.residuals.map(({ length }) => length - 1))).toBeLessThanOrEqual(4);
    expect(Math.min(...result.residuals.map(orderOf))).toBeGreaterThan(1.5);
  });

  it('is held back by a stabilization as by a dashpot, whose energy it reports', async () => {
    // Every node moves at the same speed, so the volume times the viscosity resists.
    const steps = [
      { duration: 2, increments: 50, displacements: [{ set: 'all', x: 0.1, y: 0, z: 0 }] },
    ];
    const { history, warnings } = await load({ a: elasticResin }, boxDeck('tet10', [1, 1, 1]), {
      steps,
      stabilization: 7,
    });
    expectClose(history.reactions.all.at(-1)![0], 7 * 0.05, 1e-9);
    // The trapezoidal rule misses half of the first step.
    expectClose(history.energy!.stabilization!.at(-1), 7 * 0.05 * 0.1 * 0.99, 1e-9);
    expect(warnings.join()).toMatch(/absorbed 100 % of the work/);
  });

  it('passes a snap-back with a stabilization, and accounts for its work', async () => {
    const run = (stabilization) =>
      shearLayer({
        ...layer,
        elements: 30,
        u: 0.812,
        increments: 200,
        keys: { stabilization, energy: true },
      });
    expect((await run(undefined)).result.stopped).toMatch(/gave up.*stabilization/);
    const { result } = await run(0.02);
    const [work, ...parts] = ['work', 'stored', 'dissipated', 'stabilization'].map((name) =>
      result.history.energy[name].at(-1),
    );
    expect(result.stopped).toBeUndefined();
    expectClose(
      parts.reduce((a, b) => a + b),
      work,
      0.01,
    );
  });

  it('twists and stretches as a sector of a round bar', async () => {
    const angle = 10;
    const map = ([r, t, z]) => [
      (1 + r) * Math.cos((t * angle * Math.PI) / 180),
      (1 + r) * Math.sin((t * angle * Math.PI) / 180),
      4 * z,
    ];
    const { history } = await load(
      { a: { ...elasticResin, nu: 0 } },
      boxDeck('hex20', [2, 1, 2], { map }),
      {
        ...{ sector: { from: 'y0', to: 'y1', angle }, ties: { grip: { set: 'z1' } } },
        steps: [
          {
            increments: 1,
            displacements: [
              { set: 'z0', x: 0, y: 0, z: 0 },
              { set: 'grip', z: 0.01, rz: 1 },
            ],
          },
        ],
      },
    );
    const [area, polar] = [3 * Math.PI, 7.5 * Math.PI];
    expectClose(36 * history.reactions.grip[1][2], (3000 * area * 0.01) / 4, 1e-5);
    expectClose(36 * history.moments!.grip[1][2], (1500 * polar * Math.PI) / 180 / 4, 1e-5);
  });

  it('flows in a narrow sector as in a wide one', async () => {
    const ring = (angle: number, n: number) => {
      const place = (r: number, t: number, z: number) => [r * Math.cos(t), r * Math.sin(t), z];
      return boxDeck('hex8', [2, n, 3], {
        map: ([r, t, z]) =>
          place((1 + r) * (1 - 0.2 * Math.sin(Math.PI * z)), (t * angle * Math.PI) / 180, 3 * z),
      });
    };
    const run = (angle: number, n: number) =>
      load({ a: polyamide({ asymmetry: 1.05 }) }, ring(angle, n), {
        ...{ sector: { from: 'y0', to: 'y1', angle }, ties: { grip: { set: 'z1' } } },
        steps: [
          {
            increments: 3,
            displacements: [
              { set: 'z0', x: 0, y: 0, z: 0 },
              { set: 'grip', z: 0.06, rz: 3 },
            ],
          },
        ],
      });
    const [narrow, wide] = [await run(15, 1), await run(90, 6)];
    for (const key of ['reactions', 'moments'] as const)
      expectClose(
        narrow.history[key]!.grip.map((row) => 6 * row[2]),
        wide.history[key]!.grip.map((row) => row[2]),
        1e-8,
      );
    for (const slip of [{ angle: 20 }, { angle: 15, point: [1e99, 0, 0] }]) {
      const wrong = { sector: { from: 'y0', to: 'y1', ...slip }, steps: [{}] };
      expect(await refusal(() => load({ a: plasticResin }, ring(15, 1), wrong))).toMatch(
        /sector.to: no node of "y0" is turned onto/,
      );
    }
  });

  it('refuses a second field', async () => {
    const steps = [{ displacements: [...rollers(), { set: 'x1', x: 0.05 }] }];
    for (const keys of [{ thermal: 'coupled' }, { finiteStrain: true }])
      expect(
        await refusal(() =>
          load({ a: polyamide() }, boxDeck('hex8', [1, 1, 1]), { steps, ...keys }),
        ),
      ).toMatch(/nonlocal law in a mesh does not go/);
  });
});

describe('a cell', () => {
  const files = {
    'c.inp': boxDeck('quad4', [6, 6], {
      phase: (x) => (x.every((y) => Math.abs(y - 0.5) < 0.2) ? 'in' : 'out'),
    }),
  };
  const materials = (own) => ({
    a: { type: 'cell', mesh: 'c.inp', phases: { in: 'glass', out: 'matrix' } },
    glass,
    matrix: polyamide({ nonlocal: own }),
  });

  it('has the tangent of differences', async () => {
    const material = await buildIn('plain', materials({ modulus: 5000, length: 0.1 }), 'a', files);
    const strains = [0.5, 1].map((share) =>
      [0.02, -0.005, 0, 0.01, 0, 0.005].map((x) => share * x),
    );
    expect(compareTangent(material, strains, {}, 1e-6)!.error).toBeLessThan(1e-6);
  });

  it('evens out its hardening as the length grows, and is local where the modulus is small', async () => {
    const run = async (own) => {
      const { history, statistics, warnings } = await follow(
        materials(own),
        [{ increments: 5, e11: 0.03 }],
        { statistics: {} },
        { files },
      );
      return {
        stress: history.stress[5][0],
        spread: statistics![0].phases.out.distributions.hardeningVariable.deviation,
        warnings,
      };
    };
    const local = await run(undefined);
    const [weak, short, long] = [
      await run({ modulus: 1e-3, length: 1 }),
      await run({ modulus: 5000, length: 0.1 }),
      await run({ modulus: 5000, length: 100 }),
    ];
    expectClose(weak.stress, local.stress, 1e-6);
    expect(local.spread > short.spread && short.spread > long.spread).toBe(true);
    expect([local.warnings.length, long.warnings.length]).toEqual([1, 0]);
  });
});
