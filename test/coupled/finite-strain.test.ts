import fc from 'fast-check';
import { checkTangent, homogenize } from '../../src';
import { elementShapes, elementTypes } from '../../src/core/elements';
import { compareTangent } from '../../src/material/tangent-check';
import { multiply } from '../../src/math/dense';
import { exponential } from '../../src/math/finite-rotation';
import { reproduces } from '../../verify/support/record';
import { boxDeck, divisionsFor, wavy } from '../support/box-mesh';
import { buildIn, follow, layeredCell, load, orderOf, rollers, stepTo } from '../support/coupled';
import { backends, expectClose, refusal } from '../support/helpers';
import { laws, parts } from '../support/laws';
import { glass, plasticResin, ply } from '../support/materials';

const F = [1.1, 0.2, 0, 0.05, 0.95, 0.1, 0, -0.1, 1.02];
const gradientOf = (values: ArrayLike<number>) => Array.from(values, (x, i) => x - +(i % 4 === 0));
const named = (values: number[], letter = 'F') =>
  Object.fromEntries(values.map((x, i) => [`${letter}${1 + Math.floor(i / 3)}${1 + (i % 3)}`, x]));

const ogden = { type: 'ogden', mu: [1.9384, 0.014], alpha: [1.3, 5], d: 1.429e-3 };
const rubber = { type: 'neo-hookean', mu: 1, d: 0 };
const oneFamily = {
  type: 'polynomial',
  d: 0.01,
  I1: [1, 0.1],
  I2: [0.2],
  I4: [5, 1],
  I5: [0.5],
  fibres: [[0, 0, 1]],
};
const twoFamilies = {
  ...{ ...oneFamily, I6: [4], I7: [0.3], I8: [2] },
  fibres: [0.5, -0.5].map((x) => [x, 0, Math.sqrt(3) / 2]),
};
const mooney = { type: 'mooney-rivlin', C10: 0.4, C01: 0.1, d: 0.05 };
const hyperelastic = { ogden, oneFamily, twoFamilies, mooney };

describe('laws', () => {
  it.each([
    [
      'Two fibre families',
      twoFamilies,
      0.5716058,
      [12.517403, 14.512675, 14.389082, -2.6654633, 0.18404612, 0.10348787],
    ],
    [
      'One fibre family',
      oneFamily,
      0.54180593,
      [12.58552, 15.38479, 13.631295, -2.8801203, -0.06740495, 0.099673098],
    ],
    ['Ogden', ogden, 3.164945, [91.530546, -4.4504865, -18.72798, 104.51653, 96.604624]],
    [
      'Neo-Hooke',
      { type: 'neo-hookean', mu: 700, d: 1e-3 },
      32.422647,
      [208.59148, 161.6573, 143.7491, 30.75077, 124.69344],
    ],
  ])('%s has the energy and the stress of an independent program', async (name, a, W, expected) => {
    const { history, measures, energy } = await follow({ a }, [{ increments: 1, ...named(F) }]);
    const P = history.P![1].flat();
    const stress = expected.length === 6 ? measures!.S[1] : [0, 1, 3, 4, 8].map((i) => P[i]);
    reproduces({
      ...{
        paper: 'terada2013',
        method: 'Hyperelastic laws',
        quantity: `${name}: energy and stress`,
      },
      ...{
        ours: [energy!.stored[1], ...stress],
        reference: [W, ...expected],
        origin: 'computed',
        tolerance: 1e-6,
      },
    });
  });

  it.each(Object.entries({ ...hyperelastic, ...laws, ply }))(
    '%s has the tangent of differences',
    async (_, a) => {
      const material = await buildIn('finite', { a, ...parts });
      const size = Object.values(hyperelastic).includes(a as any) ? 1 : 0.1;
      const turn = exponential(Float64Array.of(0.3, -0.5, 0.7), 0, new Float64Array(9));
      const at = (share: number, H = gradientOf(F)) =>
        gradientOf(
          multiply(
            turn,
            Float64Array.from(H, (x, i) => share * size * x + +(i % 4 === 0)),
            3,
          ),
        );
      expect(
        compareTangent(
          material,
          [at(0.3), at(0.6), at(0.9, [0.1, 0.25, 0.05, 0, -0.05, 0.1, 0, -0.1, 0.02])],
          {},
          1e-7,
        )!.error,
      ).toBeLessThan(2e-6);
    },
  );

  it.each([ogden, plasticResin])('have it where stretches are equal: $type', async (a) => {
    for (const strain of [
      [1.2, 0, 0, 0, 0.9, 0, 0, 0, 0.9],
      [1.01, 0, 0, 0, 1.01, 0, 0, 0, 1.01],
    ]) {
      const { error } = await checkTangent({
        materials: { a } as any,
        material: 'a',
        strains: [strain],
      });
      expect(error).toBeLessThan(1e-6);
    }
  });

  it('turn their stress with F', async () => {
    const materials = await Promise.all(
      [ogden, twoFamilies, plasticResin, ply].map((a) => buildIn('finite', { a })),
    );
    const numbers = (n: number, max: number) =>
      fc.array(fc.double({ min: -max, max, noNaN: true }), { minLength: n, maxLength: n });
    fc.assert(
      fc.property(numbers(9, 0.2), numbers(3, 2), (H, spin) => {
        const Q = exponential(Float64Array.from(spin), 0, new Float64Array(9));
        const own = Float64Array.from(H, (x, i) => x + (i === 0 ? 1.3 : +(i % 4 === 0)));
        for (const material of materials) {
          const turned = stepTo(material, gradientOf(multiply(Q, own, 3))).stress;
          expectClose(turned, multiply(Q, stepTo(material, gradientOf(own)).stress, 3), 1e-10);
        }
      }),
    );
  });

  it.each(backends)(
    'stretch an incompressible rubber as its closed form does, on %s',
    async (backend) => {
      const a = { ...ogden, d: 0 };
      const { history, warnings, solver } = await follow({ a }, [{ F11: 4 }], {}, { backend });
      const cauchy = (x: number) =>
        a.mu.reduce((sum, mu, i) => sum + mu * (x ** a.alpha[i] - x ** (-a.alpha[i] / 2)), 0);
      history.F!.slice(1).forEach(([[x], [, y]], k) => {
        expectClose(
          [
            history.stress[k + 1][0] / cauchy(x),
            (history.P![k + 1][0][0] * x) / cauchy(x),
            y * y * x,
          ],
          [1, 1, 1],
          3e-5,
        );
        expectClose(history.strain[k + 1][0], Math.log(x), 1e-12);
      });
      expect([warnings, solver.cuts]).toEqual([[], 0]);
    },
  );

  it('flow as true stress against true strain', async () => {
    const { history } = await follow({ a: plasticResin }, [{ F11: 2 }]);
    const tau = (30 + 300 * Math.LN2) / (1 + 300 / 3000);
    expectClose(history.P!.at(-1)![0][0], tau / 2, 1e-9);
  });

  it('keep the flow stress in a large simple shear', async () => {
    const a = { type: 'plastic', E: 200000, nu: 0.3, yield: 200 };
    const { history, state } = await follow({ a }, [
      { increments: 400, F11: 1, F22: 1, F33: 1, F12: 4 },
    ]);
    expectClose(history.stress.at(-1)![3], 200 / Math.sqrt(3), 1e-4);
    expectClose(state!.accumulatedPlasticStrain.at(-1), 4 / Math.sqrt(3), 1e-3);
  });

  it('expand freely, and have their moduli at rest', async () => {
    const a = { ...ogden, expansion: 2e-4 };
    const { history } = await follow({ a }, [{ increments: 2, temperature: 393.15 }]);
    expectClose(history.F!.at(-1), [1.02, 0, 0, 0, 1.02, 0, 0, 0, 1.02], 1e-9);
    const { stiffness: C } = await homogenize({ materials: { a } as any, material: 'a' });
    expectClose([C[3][3] / 1.29496, (C[0][0] + 2 * C[0][1]) / 3 / (2 / a.d)], [1, 1], 1e-9);
  });

  it('refuse, or warn of, what has no answer', async () => {
    expect(await refusal(() => follow({ a: ogden }, [{ e11: 0.1 }]))).toMatch(
      /e11 is for small strain.*F11/,
    );
    expect(await refusal(() => follow({ a: ogden }, [{ P12: 0, P21: 0 }]))).toMatch(/free to turn/);
    expect(await refusal(() => follow({ a: { ...ogden, mu: [-1, 0] } }, [{ F11: 2 }]))).toMatch(
      /no positive stiffness/,
    );
    const a = {
      type: 'mean-field',
      scheme: 'voigt',
      matrix: 'ogden',
      inclusions: [{ material: 'glass', fraction: 0.1 }],
    };
    expect(await refusal(() => follow({ a, ogden, glass }, [{ F11: 2 }]))).toMatch(
      /only a cell or a laminate/,
    );
    const { warnings } = await follow({ a: rubber }, [{ F11: 1.1, F22: 1, F33: 1 }]);
    expect(warnings.join()).toMatch(/incompressible material was made to change/);
    await expect(follow({ a: mooney }, [{ F11: -1, F22: 1, F33: 1 }])).rejects.toThrow(
      /det F to 0/,
    );
  });
});

const laminate = {
  type: 'laminate',
  normal: 1,
  layers: [
    { material: 'stiff', thickness: 2 },
    { material: 'soft', thickness: 3 },
  ],
};

describe('cells', () => {
  const layers = {
    stiff: { type: 'neo-hookean', mu: 10, d: 0.04 },
    soft: { type: 'neo-hookean', mu: 1, d: 0.2 },
  };
  const skew = layeredCell('stiff', 'soft', 2, 'hex8', ([x, y, z]) => [
    x,
    y + 0.4 * x,
    z + 0.3 * y - 0.2 * x,
  ]);
  const forms = [
    ['A laminate', laminate, {}],
    ['A skew cell', skew.spec, skew.files],
    ...(['hex8', 'tet10'] as const).map((type) => {
      const { spec, files } = layeredCell('stiff', 'soft', 2, type);
      return [
        `A cell of ${type}`,
        { ...spec, formulation: type === 'hex8' ? 'b-bar' : 'auto' },
        files,
      ] as const;
    }),
  ] as const;

  it.each(forms)('%s gives the exact laminate', async (name, a, files) => {
    const about = {
      paper: 'terada2013',
      method: 'Cell at finite strain',
      origin: 'computed',
      tolerance: 1e-6,
      relativeTo: 'largest',
    } as const;
    const path = [{ increments: 2, ...named([1.2, 0.3, 0, 0.1, 0.9, 0, 0, 0.15, 1.05]) }];
    const { history, energy } = await follow({ a, ...layers }, path, {}, { files });
    reproduces({
      ...{ ...about, quantity: `${name}, of two layers: P, Cauchy stress and energy` },
      ours: [...history.P![2].flat(), ...history.stress[2], energy!.stored[2]],
      reference: [
        ...[
          1.6932789, 0.29485924, 0.1498225, 0.14912323, 0.85251108, 0.45404844, 0, 0.67180836,
          1.6787229,
        ],
        ...[1.9232584, 0.70945333, 1.6901862, 0.3942868, 0.182805, 0.54841499, 0.32318828],
      ],
    });
    const mixed = (await follow({ a, ...layers }, [{ increments: 2, F22: 1.5 }], {}, { files }))
      .history;
    reproduces({
      ...{ ...about, quantity: `${name}, of two layers, under mixed control` },
      ours: [mixed.F![2][0][0], mixed.F![2][2][2], mixed.P![2][1][1], mixed.stress[2][1]],
      reference: [0.83559522, 0.84961792, 4.444617, 6.2605824],
    });
  });

  const inclusion = (type, n = 3) =>
    boxDeck(type, divisionsFor(type, n), {
      phase: (x) => (x.every((y) => Math.abs(y - 0.5) < 0.2) ? 'in' : 'out'),
      map: wavy(elementShapes[type].dimension),
    });
  const cell = (inner: any = 'stiff', keys = {}) => ({
    type: 'cell',
    mesh: 'c.inp',
    phases: { in: inner, out: 'ogden' },
    ...keys,
  });

  it.each(elementTypes)('of %s have the tangent of differences', async (type) => {
    const materials = {
      a: cell({
        material: 'oneFamily',
        axes: [
          [1, 1, 0],
          [0, 1, 1],
        ],
      }),
      oneFamily,
      ogden: { ...ogden, d: 0.02 },
    };
    const material = await buildIn('finite', materials, 'a', { 'c.inp': inclusion(type) });
    const H = gradientOf(F).map((x) => x / 3);
    const point = stepTo(material, H);
    const along = [0.3, -0.2, 0.5, 0.1, 0.4, -0.6, 0.7, 0.2, -0.1];
    const [ahead, behind] = [1e-5, -1e-5].map(
      (h) =>
        stepTo(
          material,
          H.map((x, i) => x + h * along[i]),
        ).stress,
    );
    const product = along.map((_, i) =>
      along.reduce((sum, x, j) => sum + point.tangent[9 * i + j] * x, 0),
    );
    expectClose(
      product,
      ahead.map((x, i) => (x - behind[i]) / 2e-5),
      1e-5,
    );
  });

  it.each([
    ['hex8', 'stiff', {}],
    ['quad8', 'void', {}],
    ['tri6', 'plasticResin', {}],
    ['quad4', 'stiff', { boundary: 'minimal' }],
    ['quad4', 'stiff', { boundary: 'affine' }],
  ])(
    'of %s around %s %j have the average of their stresses as reaction',
    async (type, inner, keys) => {
      const materials = { a: cell(inner, keys), ...layers, plasticResin, ogden };
      const path = [{ increments: 3, F11: 1.2, F21: 0.2, F31: -0.1, F32: -0.07, F33: 1 }];
      const { history, averageStress } = await follow(
        materials,
        path,
        { phases: true, angle: 20 },
        { files: { 'c.inp': inclusion(type) } },
      );
      reproduces({
        ...{
          paper: 'barulich2017',
          method: 'Cauchy stress from reactions',
          quantity: `Against the volume average: ${type}, ${inner}, ${keys['boundary'] ?? 'periodic'}`,
        },
        ...{
          ours: history.stress.flat(),
          reference: averageStress!.flat(),
          origin: 'closed form',
          tolerance: 1e-8,
          relativeTo: 'largest',
        },
      });
    },
  );

  it('turn their stress with F', async () => {
    const own = Float64Array.of(1.1, 0.1, 0, 0, 0.92, 0, 0.05, 0, 0.99);
    const turn = (share: number) =>
      exponential(Float64Array.of(0.6 * share, -0.3 * share, share), 0, new Float64Array(9));
    const path = [0, 0.2, 0.4, 0.6, 0.8, 1].map((share) => ({
      increments: 1,
      ...named([...multiply(turn(share), own, 3)]),
    }));
    const { history } = await follow(
      { a: cell(), ...layers, ogden },
      path,
      {},
      { files: { 'c.inp': inclusion('quad4') } },
    );
    expectClose(
      history.P!.at(-1),
      multiply(turn(1), Float64Array.from(history.P![1].flat()), 3),
      1e-8,
    );
  });

  it('of incompressible phases on a skew lattice keep their volume, in long steps', async () => {
    const materials = {
      a: {
        type: 'cell',
        geometry: { type: 'fibres', packing: 'hexagonal', fraction: 0.5, resolution: 6 },
        phases: { matrix: 'm', fibre: 'f' },
      },
      m: { type: 'ogden', mu: [0.63 / 0.65, 0.0012 / 2.5, 0.01], alpha: [1.3, 5, -2], d: 0 },
      f: { type: 'neo-hookean', mu: 4.225, d: 0 },
    };
    const { history, solver } = await follow(materials, [
      { increments: 8, F33: 2, F23: 1, F13: -1, F12: -0.7, F11: 1 },
    ]);
    const [s, [, [, F22]]] = [history.stress.at(-1)!, history.F!.at(-1)!];
    expectClose(F22, 0.5, 3e-5);
    expectClose(s[1], s[5] / 2, 1e-7);
    expect(solver.cuts).toBe(0);
  });
});

describe('parts', () => {
  const beam = (type, divisions: number[], length: number) =>
    boxDeck(type, divisions, { map: ([x, y, z]) => [length * x, y, z] });
  const clamp = { set: 'x0', x: 0, y: 0, z: 0 };

  it.each([
    ['hex8', {}],
    ['tet10', {}],
    ['quad8', { plane: 'stress' }],
  ])(
    'of %s stretch as a point does, under a pressure that follows the surface',
    async (type: any, keys) => {
      const { dimension } = elementShapes[type];
      const deck = boxDeck(type, divisionsFor(type, 2), { map: wavy(dimension) });
      const pull =
        dimension === 3
          ? { pressures: [{ set: 'x1', value: -3.5 }] }
          : { tractions: [{ set: 'x1', x: 1.75 }] };
      const steps = [{ increments: 5, displacements: rollers(dimension), ...pull }];
      const { history, residuals } = await load({ a: rubber }, deck, {
        steps,
        monitor: ['x1'],
        energy: true,
        ...keys,
      });
      expectClose(history.displacements!.x1.at(-1)![0], 1, 2e-5);
      expectClose(history.stresses!.x1.at(-1), [3.5, 0, 0, 0, 0, 0], 2e-5);
      expectClose(history.reactions.x0.at(-1)![0], -1.75, 2e-5);
      expectClose([history.energy!.stored!.at(-1), history.energy!.work!.at(-1)], [1, 1], 0.02);
      expect(Math.max(...residuals.map(({ length }) => length))).toBeLessThanOrEqual(6);
    },
  );

  it.each(['quad4', 'quad8', 'tri6'] as const)(
    'of incompressible %s inflate a tube as its closed form does',
    async (type) => {
      const map = ([x, y]) => [
        (1 + x) * Math.cos((y * Math.PI) / 2),
        (1 + x) * Math.sin((y * Math.PI) / 2),
        0,
      ];
      // The inner radius grows from 1 to 1.5.
      const outer = Math.sqrt(4 + 1.25) / 2;
      const value = Math.log(1.5 / outer) + (outer ** -2 - 1.5 ** -2) / 2;
      const displacements = [
        { set: 'y0', y: 0 },
        { set: 'y1', x: 0 },
      ];
      const { history, residuals } = await load({ a: rubber }, boxDeck(type, [10, 16], { map }), {
        ...{ plane: 'strain', sets: { inner: { x: 1, y: 0 } }, monitor: ['inner'] },
        steps: [{ increments: 4, displacements, pressures: [{ set: 'x0', value }] }],
      });
      expectClose(history.displacements!.inner.at(-1)![0], 0.5, 0.01);
      expect(Math.min(...residuals.map(orderOf))).toBeGreaterThan(1.5);
    },
  );

  it("buckle at Euler's load, and go on as the elastica", async () => {
    const a = { type: 'elastic', E: 1000, nu: 0 };
    const euler = (Math.PI ** 2 * (1000 / 12)) / (4 * 50 ** 2);
    const { history, warnings } = await load({ a }, beam('quad8', [20, 1], 50), {
      ...{ plane: 'strain', finiteStrain: true },
      steps: [0.98, 1.152].map((share) => ({
        increments: 2,
        displacements: [clamp],
        forces: [{ set: 'x1', x: -share * euler }],
      })),
    });
    const deflections = history.displacements!.x1.map(([, y]) => Math.abs(y) / 50);
    expect(deflections[2]).toBeLessThan(1e-6);
    // At that load the tip has turned by 60°.
    expectClose(deflections[4], 0.593, 0.01);
    expect(warnings.join()).toMatch(/part has buckled/);
  });

  it('converge quadratically in plastic flow', async () => {
    const steps = [{ increments: 4, displacements: [clamp, { set: 'x1', x: 1, y: 1 }] }];
    const { residuals, solver } = await load({ a: plasticResin }, beam('hex8', [4, 2, 2], 3), {
      steps,
      finiteStrain: true,
    });
    expect(solver.cuts).toBe(0);
    expect(Math.min(...residuals.map(orderOf))).toBeGreaterThan(1.5);
  });

  it.each([0.2, 0])(
    'take a cell as they take its exact laminate, with d = %d, on workers',
    async (d) => {
      const layers = {
        stiff: { type: 'neo-hookean', mu: 10, d: d / 5 },
        soft: { type: 'neo-hookean', mu: 1, d },
      };
      const { spec, files } = layeredCell('stiff', 'soft', 2);
      const keys = {
        sections: [{ set: 'all', material: 'a', angle: 30 }],
        steps: [{ increments: 3, displacements: [clamp, { set: 'x1', x: 0.6 }] }],
      };
      const deck = beam('hex8', [2, 1, 1], 2);
      const exact = await load({ a: laminate, ...layers }, deck, keys);
      const twoScale = await load({ a: spec, ...layers }, deck, keys, { files, threads: 2 });
      expectClose(twoScale.history.reactions.x1, exact.history.reactions.x1, 1e-7);
      expect(twoScale.solver.cuts).toBe(0);
    },
  );
});
