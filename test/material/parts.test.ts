import { checkTangent, homogenize, relaxation, test as virtualTest } from '../../src';
import { interpret } from '../../src/catalogue/library';
import { presets } from '../../src/catalogue/presets';
import { crackConcentration } from '../../src/material/laws/microcrack';
import { slipOf } from '../../src/material/parts/slip';
import { multiply, transposed } from '../../src/math/dense';
import { Ellipsoid } from '../../src/math/hill';
import { congruence, frameFromAxes, strainRotation } from '../../src/math/rotation';
import { isotropicStiffness } from '../../src/math/voigt';
import { backends, expectClose, refusal, twoscale } from '../support/helpers';
import { elasticResin, plasticResin } from '../support/materials';

const run = (law, path, more = {}, options?) =>
  virtualTest({ materials: { law }, material: 'law', path, ...more }, options);
const stiffnessOf = (name) => Float64Array.from(presets[name].spec.stiffness.flat());
const entries = (matrix, ...places: number[]) =>
  places.map((ij) => matrix[6 * Math.floor(ij / 10) + (ij % 10) - 7]);

describe('the Hill tensor', () => {
  const isotropic = isotropicStiffness(1 / 1.2, 1 / 2.6);
  const cubic = isotropicStiffness((168 + 242) / 3, 23.5).map((x, at) => (at > 20 && x ? 75 : x));

  it("gives Eshelby's closed forms", () => {
    const eshelby = (...axes: number[]) => new Ellipsoid(axes).eshelby(isotropic);
    expectClose(entries(eshelby(1, 1, 1), 11, 12, 44), [11 / 21, 1 / 21, 10 / 21], 1e-10);
    expectClose(
      entries(eshelby(3, 1, 1), 11, 22, 12, 21, 23, 66, 44),
      [0.203842, 0.640479, -0.000976293, 0.143425, 0.0437233, 0.596756, 0.459222],
      2e-6,
    );
    expectClose(
      entries(eshelby(1, 1, Infinity), 11, 12, 13, 33, 55),
      [3.8 / 5.6, 0.2 / 5.6, 0.3 / 1.4, 0, 0.5],
      1e-10,
    );
    expectClose(
      entries(eshelby(Infinity, 1, Infinity), 22, 21, 44, 11),
      [1, 0.3 / 0.7, 1, 0],
      1e-12,
    );
  });

  it('has the values of an ellipsoid in a cubic medium', () => {
    const P = new Ellipsoid([3, 2, 1]).hill(cubic).map((x) => 1000 * x);
    const expected = [
      2.56755,
      4.14723,
      6.83747,
      -0.762722,
      -1.23814,
      -2.16543,
      4 * 2.31358,
      4 * 2.17829,
      4 * 1.27969,
    ];
    expectClose(entries(P, 11, 22, 33, 12, 13, 23, 66, 55, 44), expected, 1e-5);
  });

  it('turns with the medium round a sphere', () => {
    const T = strainRotation(frameFromAxes([1, 2, 3], [0, 1, -1])!);
    const sphere = new Ellipsoid([1, 1, 1], 12);
    const turned = sphere.hill(congruence(cubic, T, 6));
    expectClose(congruence(turned, transposed(T, 6), 6), sphere.hill(cubic), 1e-6);
  });

  it('has the limit of an incompressible medium', () => {
    const P = new Ellipsoid([1, 1, 1]).hill(isotropic, undefined, true);
    expectClose(entries(multiply(P, isotropic, 6), 11, 12, 44), [0.8 / 3, -0.4 / 3, 0.4], 1e-10);
  });

  it.each([
    ['glass-pa66-yarn', undefined, [874.84, 0.78, 401, 1.0025, 311.36]],
    ['glass-pa66-yarn', [4e5, 1, 400], [874.84, 0.78, 401, 1.0025, 311.36]],
    ['flax-epoxy-ply', undefined, [905.35, 0.7519, 401, 1.0025, 299.99]],
    ['glass-pa66-yarn', [400, 1, 400], [534.22, 0.8976, 146.64, 1.0031, 219.72]],
  ])('resolves flat cracks in %s: %j', (name, axes, expected) => {
    const T = entries(crackConcentration(stiffnessOf(name), axes), 22, 33, 44, 55, 66);
    expected.forEach((value, i) => expectClose(T[i], value, 1e-3));
  });
});

describe('plastic', () => {
  /** The plastic strain along 1 at the end of each increment of uniaxial stress. */
  const flowOf = ({ history }) =>
    history.strain.map(([e11], i) => e11 - history.stress[i][0] / 3000);

  it("follows Voce's law and a table", async () => {
    const voce = await run({ ...plasticResin, hardening: { type: 'voce', Q: 20, b: 80, H: 50 } }, [
      { increments: 1, e11: 0.03 },
    ]);
    const p = flowOf(voce)[1];
    expectClose(voce.history.stress[1][0], 30 + 20 * (1 - Math.exp(-80 * p)) + 50 * p, 1e-9);
    const hardening = { type: 'table', p: [0.01, 0.03], R: [10, 14] };
    const table = await run(
      { ...plasticResin, hardening },
      [35, 42].map((s11) => ({ increments: 1, s11 })),
    );
    expectClose(flowOf(table), [0, 0.005, 0.02], 1e-8);
    expectClose(table.energy!.stored[2], 42 ** 2 / 6000 + 0.05 + 0.11, 1e-8);
  });

  it('yields early on reversal with a back stress, which saturates', async () => {
    const prager = { ...plasticResin, hardening: undefined, kinematic: [{ C: 300 }] };
    expectClose(
      flowOf(
        await run(
          prager,
          [45, -15, -30].map((s11) => ({ increments: 1, s11 })),
        ),
      ),
      [0, 0.05, 0.05, 0],
      1e-8,
    );
    const result = await run({ ...prager, kinematic: [{ C: 2000, gamma: 100 }] }, [
      { increments: 2000, e11: 0.03 },
    ]);
    expectClose(
      result.history.stress[2000][0],
      30 + 20 * (1 - Math.exp(-100 * flowOf(result)[2000])),
      2e-4,
    );
  });

  it.each([
    [{ type: 'norton', stress: 40, exponent: 5, rate: 0.1 }, 0, 0.1 * (36 / 40) ** 5],
    [{ type: 'norton', stress: 40, exponent: 2 }, 30, (6 / 40) ** 2],
    [{ type: 'perzyna', exponent: 3, rate: 2 }, 30, 2 * (6 / 30) ** 3],
  ])('creeps at the rate of %j', async (flow, yieldStress, rate) => {
    const law = { ...elasticResin, type: 'plastic', yield: yieldStress, flow };
    const p = flowOf(
      await run(law, [
        { increments: 1, s11: 36 },
        { duration: 2, increments: 1 },
      ]),
    );
    expectClose(p[2] - p[1], 2 * rate, 1e-7);
  });
});

describe('viscoelastic', () => {
  const maxwell = {
    type: 'viscoelastic',
    E: 1000,
    nu: 0,
    prony: [
      { tau: 1, ratio: 0.6 },
      { tau: 10, G: 150, K: 100 },
    ],
  };

  it.each(backends)(
    'is exact for a ramp and a hold, in any number of steps (%s)',
    async (backend) => {
      const { history, energy } = await run(
        maxwell,
        [
          { duration: 2, increments: 1, e11: 0.01 },
          { duration: 8, increments: 1 },
        ],
        {},
        { backend },
      );
      expectClose([history.stress[1][0], history.stress[2][0]], [6.3130329, 2.222613], 1e-7);
      expectClose(
        energy!.stored[1] - energy!.stored[2],
        energy!.dissipated[2] - energy!.dissipated[1],
        1e-12,
      );
    },
  );

  it('has the storage and loss moduli of its terms, shifted by temperature', async () => {
    const materials = { law: { ...maxwell, shift: { C1: 2, C2: 10, reference: 290 } } } as any;
    const frequencies = [0.01, 0.3, 5];
    const { dynamic } = await relaxation({
      materials,
      material: 'law',
      frequencies,
      temperature: 300,
    });
    const sum = (f, term) =>
      [
        [600, 0.1],
        [300, 1],
      ].reduce((total, [E, tau]) => total + E * term(2 * Math.PI * f * tau), 0);
    frequencies.forEach((f, k) => {
      expectClose(dynamic.storage[k][0][0], 100 + sum(f, (x) => (x * x) / (1 + x * x)), 1e-4);
      expectClose(
        dynamic.loss[k][0][0],
        sum(f, (x) => x / (1 + x * x)),
        1e-4,
      );
    });
  });
});

describe('crystal', () => {
  const slip = (spec) => slipOf(interpret(spec).spec as any);

  it('has the junctions of a cubic lattice, and the families of a hexagonal one', () => {
    const interaction = { self: 1, coplanar: 2, collinear: 3, hirth: 4, glissile: 5, sessile: 6 };
    const H = slip({ preset: 'steel-316l', interaction }).interaction;
    for (let s = 0; s < 12; s++)
      expect(
        H.slice(12 * s, 12 * s + 12)
          .sort()
          .join(''),
      ).toBe('122344555566');
    expect(slip({ preset: 'zircaloy-4' }).systems).toHaveLength(24);
  });

  it("creeps along [100] on eight systems, by Schmid's law", async () => {
    const law = {
      ...elasticResin,
      type: 'crystal',
      lattice: 'fcc',
      slip: { octahedral: { threshold: 10, drag: 50, exponent: 5 } },
    };
    const { history } = await run(law, [{ increments: 1, s11: 70 }, { increments: 1 }]);
    const factor = 1 / Math.sqrt(6);
    expectClose(
      history.strain[2][0] - history.strain[1][0],
      8 * factor * ((70 * factor - 10) / 50) ** 5,
      1e-7,
    );
  });

  it('saturates at the sum of its hardenings', async () => {
    const { history } = await run({ preset: 'steel-316l', slip: { octahedral: { B: 300 } } }, [
      { duration: 100, increments: 100, e11: 0.2 },
    ]);
    // Of the eight active systems, each meets itself and seven others.
    const row = 1 + 1 + 12.3 + 2 * 0.6 + 2 * 1.6 + 1.8;
    const tau = 40 + (10 * row) / 300 + 40000 / 1500 + 12 * ((2e-3 * Math.sqrt(6)) / 8) ** (1 / 11);
    expectClose(history.stress[100][0], Math.sqrt(6) * tau, 1e-5);
  });

  it('flows along c by its pyramidal systems alone', async () => {
    const { history } = await run({ preset: 'zircaloy-4', slip: { pyramidalCA: { C: 0 } } }, [
      { increments: 1, s33: 560 },
      { increments: 1 },
    ]);
    const factor =
      (1.593 / Math.hypot(1, 1.593)) * (Math.sqrt(3) / Math.hypot(Math.sqrt(3), 2 * 1.593));
    expectClose(
      history.strain[2][2] - history.strain[1][2],
      12 * factor * ((560 * factor - 195) / 55) ** 11.3,
      1e-6,
    );
  });
});

describe('presets', () => {
  it.each(Object.keys(presets))('%s is a material', async (preset) => {
    const law = { preset, ...(preset === 'pa66-venu' && { rate: 1 }) } as any;
    const { error } = await checkTangent({
      materials: { law },
      material: 'law',
      strains: [[4e-3, 1e-3, -2e-3, 9e-3, 0, 1e-3]],
      perturbation: 1e-8,
    });
    expect(error).toBeLessThan(1e-6);
  });

  it('gives way to the keys beside it', async () => {
    const materials = { law: { preset: 'pa66', E: 2000 } } as const;
    expectClose((await homogenize({ materials, material: 'law' })).engineering.E1, 2000, 1e-12);
    const { hardening, damage } = interpret({ preset: 'pa66', hardening: { K: 1 }, damage: null })
      .spec as any;
    expect([hardening, damage]).toEqual([{ type: 'power', K: 1, n: 0.674 }, undefined]);
  });

  it('is listed by the command, as are the keys of a type', () => {
    expect(twoscale(['materials']).stdout).toMatch(
      /microcrack +A ply[^]*pa66-rh80 +viscoplastic-damage/,
    );
    expect(twoscale(['materials', 'microcrack']).stdout).toMatch(
      /saturation \* +number > 0, < 1 +The largest/,
    );
    expect(twoscale(['materials', 'pa66']).stdout).toMatch(/Praud \(2018\)[^]*yield: 4.86/);
    const { status, stderr } = twoscale(['materials', 'plastik']);
    expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean "plastic"')]);
  });
});

it.each([
  [{ preset: 'pa6' }, 'materials.law.preset: "pa6" is not known. Did you mean "pa66"'],
  [{ preset: 'pa66', type: 'plastic' }, 'the preset pa66 is of type viscoplastic-damage'],
  [{ preset: 'pa66-venu' }, 'materials.law.rate: this key is missing'],
  [{ ...plasticResin, yield: 0 }, 'materials.law.yield: must be above 0, unless'],
  [
    { ...plasticResin, hardening: { type: 'table', p: [0, 1], R: [30, 40] } },
    'R must be 0 at p = 0',
  ],
  [{ ...plasticResin, hardening: { type: 'table', p: [2, 1], R: [3, 4] } }, 'p must ascend'],
  [{ preset: 'polymer-prony', E: 300 }, 'the terms relax more stiffness than there is'],
  [{ preset: 'polymer-prony', prony: [{ tau: 1 }] }, 'prony[0]: a term needs exactly one'],
  [{ preset: 'polymer-prony', shift: { C1: 17, C2: 50, reference: 400 } }, 'holds only above 350'],
  [{ preset: 'steel-316l', lattice: 'hcp' }, 'slip.octahedral: a lattice hcp has no such family'],
  [
    { preset: 'carbon-polycarbonate', yield: [10, 50, 50, 9, 9, 9] },
    "Hill's surface is not closed",
  ],
])('refuses %j', async (law, message) => {
  expect(await refusal(() => run(law, [{ e11: 0.01 }]))).toContain(message);
});
