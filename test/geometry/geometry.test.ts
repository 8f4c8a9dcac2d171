import fc from 'fast-check';
import { homogenize, test as virtualTest } from '../../src';
import { generate, geometrySchema } from '../../src/geometry/generate';
import { type Particle, pack } from '../../src/geometry/packing';
import {
  directionsWith,
  orientationTensor,
  randomDirection,
  seeded,
} from '../../src/geometry/random';
import { inner, minus, norm, plus } from '../../src/math/vector';
import type { Mesh } from '../../src/mesh/mesh';
import { isotropic, solveGeometry } from '../support/generated';
import { backends, expectClose, refusal } from '../support/helpers';
import { elasticResin, glass, ply } from '../support/materials';
import { checksOf } from '../../verify/support/record';

const published = checksOf('others', 'Periodic cell', 'printed');
const praud = checksOf('praud2018', 'Linear cells', 'printed');

const build = (spec, warn = (message: string): void => expect(message).toBeUndefined()) =>
  generate(geometrySchema.parse(spec), warn);
const fabric = { type: 'weave', width: 0.8, thickness: 0.2, spacing: 1 };

describe('generated cells', () => {
  const cases: [any, string[]][] = [
    [
      { type: 'fibres', packing: 'random', fraction: 0.65, count: 12, resolution: 24 },
      ['matrix', 'fibre'],
    ],
    [
      { type: 'fibres', packing: 'square', fraction: 0.4, coating: 0.1, resolution: 10 },
      ['matrix', 'fibre', 'coating'],
    ],
    [{ type: 'honeycomb', fraction: 0.2, resolution: 12 }, ['wall', 'core']],
    [{ type: 'voronoi', grains: 5, dimension: 2, resolution: 8 }, ['grain']],
    [{ type: 'voronoi', grains: 3, resolution: 2 }, ['grain']],
    [{ type: 'spheres', packing: 'fcc', fraction: 0.3, resolution: 4 }, ['matrix', 'particle']],
    [
      { type: 'short-fibres', fraction: 0.15, aspect: 5, count: 2, resolution: 5 },
      ['matrix', 'fibre'],
    ],
    [{ ...fabric, pattern: 'plain', resolution: [6, 6, 3] }, ['matrix', 'yarn']],
  ];
  it.each(cases)('conform, fill their box and match across it: %j', async (geometry, names) => {
    const phases = Object.fromEntries(names.map((name) => [name, glass]));
    for (const elements of ['linear', 'quadratic']) {
      const { engineering, fractions, model, warnings } = await solveGeometry(
        { ...geometry, elements },
        phases,
      );
      expectClose(
        [engineering.E1, engineering.E3, engineering.G23],
        [72000, 72000, 72000 / 2.44],
        1e-9,
      );
      expectClose(
        Object.values(fractions).reduce((a, b) => a + b),
        1,
        1e-10,
      );
      for (const face of model!.faces as any) expect(face.method).toBe('matching');
      const meshed = fractions[geometry.type === 'honeycomb' ? 'wall' : names[1]];
      const missed = Math.abs(meshed / geometry.fraction - 1) > 0.005;
      expect(warnings).toHaveLength(+missed);
      if (geometry.resolution >= 10) expect(missed).toBe(false);
    }
  });

  it('are valid for any seed', () =>
    fc.assert(
      fc.asyncProperty(fc.integer(), fc.integer({ min: 8, max: 14 }), async (seed, resolution) => {
        const geometry = {
          type: 'fibres',
          packing: 'random',
          fraction: 0.5,
          count: 4,
          coating: 0.1,
          seed,
          resolution,
        };
        const { engineering } = await solveGeometry(geometry, {
          matrix: glass,
          fibre: glass,
          coating: glass,
        });
        expectClose(engineering.G12, 72000 / 2.44, 1e-9);
      }),
      { numRuns: 8 },
    ));

  it('depend on the seed, and on nothing else', () => {
    const of = (seed) =>
      (build({ type: 'fibres', packing: 'random', fraction: 0.3, count: 3, seed }) as Mesh)
        .coordinates;
    expect(of(5)).toEqual(of(5));
    expect(of(5)).not.toEqual(of(6));
  });

  it.each([
    { type: 'spheres', packing: 'random', fraction: 0.45, resolution: 31 },
    { type: 'spheres', packing: 'bcc', fraction: 0.4, resolution: 47 },
    {
      type: 'ellipsoids',
      fraction: 0.25,
      aspect: 0.2,
      count: 8,
      orientation: [0.2, 0.2, 0.6],
      resolution: 32,
    },
    {
      type: 'short-fibres',
      fraction: 0.1,
      aspect: 8,
      count: 12,
      orientation: [0.7, 0.3, 0],
      resolution: 40,
    },
    { ...fabric, pattern: 'satin', fraction: 0.5, resolution: [55, 55, 16] },
  ])('have their fraction as voxels: %j', (geometry) => {
    const onlyCoarse = (message: string) => expect(message).toMatch(/voxels are too few/);
    const { values } = build({ ...geometry, elements: 'voxels' }, onlyCoarse) as any;
    expectClose(values.reduce((a, b) => a + b) / values.length, geometry.fraction, 0.005);
  });

  it('warn where the grid cannot give the fraction', () => {
    const warnings: string[] = [];
    build(
      { type: 'fibres', packing: 'square', fraction: 0.3, elements: 'voxels', resolution: 4 },
      (text) => void warnings.push(text),
    );
    expect(warnings).toEqual([expect.stringMatching(/"fibre" fills 25 % instead of 30 %.*4 × 4/)]);
  });

  it.each([
    [
      { type: 'fibres', packing: 'square', fraction: 0.8 },
      /geometry\.fraction: .*touch at a fraction of 0\.7854/,
    ],
    [{ type: 'spheres', packing: 'random', count: 5, fraction: 0.7 }, /could not be placed/],
    [
      { type: 'ellipsoids', fraction: 0.1, aspect: 2, orientation: [1, 1, 0] },
      /no orientation tensor/,
    ],
    [{ type: 'fibers', fraction: 0.1 }, /Did you mean "fibres"/],
  ])('refuse %j', async (geometry, message) => {
    expect(await refusal(() => solveGeometry(geometry, { matrix: glass }))).toMatch(message);
  });
});

describe('random arrangements', () => {
  it('have the very orientation tensor asked for', () => {
    const tensor = Float64Array.of(0.6, 0.1, 0, 0.1, 0.3, -0.05, 0, -0.05, 0.1);
    expectClose(orientationTensor(directionsWith(tensor, 15, seeded(3))), tensor, 1e-6);
  });

  it.each([
    [false, 4],
    [false, 0.3],
    [true, 4],
  ])('have no overlaps (cylinders: %s, aspect %d)', (isCylinder, aspect) => {
    const random = seeded(1);
    const radius = Math.cbrt(0.25 / 12 / (Math.PI * aspect * (isCylinder ? 2 : 4 / 3)));
    const particles: Particle[] = Array.from({ length: 12 }, () => ({
      centre: [],
      axis: randomDirection(random),
      radius,
      halfLength: aspect * radius,
      isCylinder,
    }));
    expect(pack(particles, [1, 1, 1], 3, 0, random)).toBe(true);
    let covered = 0;
    for (let sample = 0; sample < 4000; sample++) {
      const x = [random(), random(), random()];
      const inside = particles.filter(({ centre, axis }) => {
        const d = minus(x, centre).map((v) => v - Math.round(v));
        const [along, across] = [inner(d, axis) / aspect, norm(plus(d, axis, -inner(d, axis)))];
        return (
          (isCylinder ? Math.max(Math.abs(along), across) : Math.hypot(along, across)) < radius
        );
      });
      if (inside.length > 1) throw new Error(`Two particles share ${x}.`);
      covered += inside.length / 4000;
    }
    expectClose(covered, 0.25, 0.1);
  });
});

describe('published results for generated cells', () => {
  it.each(backends)('Ghosh et al.: two layers of boron and aluminium (%s)', async (backend) => {
    // Plane-stress stiffnesses, so axis 3 is left uncoupled.
    const layer = (a, b, g, conductivity) => ({
      type: 'elastic',
      conductivity,
      stiffness: [
        [a, b],
        [b, a],
        [0, 0, 1],
        [0, 0, 0, g],
        [0, 0, 0, 0, 1],
        [0, 0, 0, 0, 0, 1],
      ].map((row) => [...row, 0, 0, 0, 0].slice(0, 6)),
    });
    const phases = {
      layer1: layer(81.360117, 26.848839, 27.255639, 10),
      layer2: layer(416.66667, 83.33333, 166.66667, 100),
    };
    const { stiffness: C, conductivity: k } = await solveGeometry(
      { type: 'laminate', thicknesses: [1, 1], normal: 'x' },
      phases,
      {},
      { backend },
    );
    published(
      'Boron and aluminium layers (Ghosh et al., 1995, as MOOSE quotes them)',
      [C[0][0], C[1][1], C[0][1], C[3][3]],
      [136.1, 245.8, 36.08, 46.85],
      4e-4,
    );
    expectClose([k![0][0], k![1][1]], [18.1818, 55], 1e-6);
  });

  it('gives uneven layers their exact thickness', async () => {
    const phases = {
      layer1: isotropic(1, 0, 1),
      layer2: isotropic(1, 0, 5),
      layer3: isotropic(1, 0, 2),
    };
    const { conductivity } = await solveGeometry(
      { type: 'laminate', thicknesses: [0.313, 0.2, 0.487] },
      phases,
    );
    expectClose(conductivity![2][2], 1 / (0.313 + 0.2 / 5 + 0.487 / 2), 1e-10);
  });

  it.each([
    [0.1, 1.1782, 1.2222],
    [0.3, 1.652, 1.8602],
    [0.5, 2.4155, 3.0802],
    [0.7, 4.0617, 7.4327],
  ])('Perrins et al.: a square array at %d', async (fraction, atTen, atInfinity) => {
    for (const [contrast, expected] of [
      [10, atTen],
      [1e7, atInfinity],
    ]) {
      const phases = { matrix: isotropic(1, 0.3, 1), fibre: isotropic(1, 0.3, contrast) };
      const { conductivity } = await solveGeometry(
        { type: 'fibres', packing: 'square', fraction },
        phases,
      );
      published(
        `Conductivity of a square array at ${fraction}, contrast ${contrast} (Perrins et al., 1979)`,
        conductivity![0][0],
        expected,
        3e-4,
      );
    }
  });

  it('Perrins et al.: a hexagonal array of holes', async () => {
    const f = 0.6;
    const { conductivity } = await solveGeometry(
      { type: 'fibres', fraction: f },
      { matrix: isotropic(1, 0.3, 1), fibre: 'void' },
    );
    const series =
      1 - (2 * f) / (1 + f - (0.075422 * f ** 6) / (1 - 1.060283 * f ** 12) - 0.000076 * f ** 12);
    expectClose([conductivity![0][0], conductivity![1][1]], [series, series], 3e-4);
  });

  it.each([
    ['minimal', 13464, 7328, 3077],
    ['periodic', 16029, 5411, 3109],
  ])('a carbon fibre under the %s condition', async (boundary, ...expected) => {
    const phases = { matrix: isotropic(3900, 0.35), fibre: isotropic(230000, 0.2) };
    const { stiffness: C } = await solveGeometry(
      { type: 'fibres', packing: 'square', fraction: 0.5 },
      phases,
      { boundary },
    );
    [C[0][0], C[0][1], C[3][3]].forEach((value, i) => expectClose(value, expected[i], 0.002));
  });

  it('a hexagonal glass yarn at 85 %', async () => {
    const phases = { matrix: isotropic(2074, 0.3), fibre: isotropic(72400, 0.22) };
    const { stiffness: C } = await solveGeometry({ type: 'fibres', fraction: 0.85 }, phases);
    const ours = [C[2][2], C[0][2], C[0][0], C[0][1], C[4][4], C[3][3]];
    ours.forEach((value, i) =>
      expectClose(value, [65043, 7005, 23785, 6988, 8613, 8399][i], 0.005),
    );
    praud('Stiffness of the glass yarn', ours, [65822, 7041, 23947, 6971, 8661, 8488], 0.02);
  });

  it('a square array of carbon fibres in polycarbonate', async () => {
    const phases = { matrix: isotropic(2500, 0.34), fibre: isotropic(230000, 0.2) };
    const { engineering: e } = await solveGeometry(
      { type: 'fibres', packing: 'square', fraction: 0.5 },
      phases,
    );
    [e.E1, e.E3, e.G12, e.G23, e.nu12, e.nu23].forEach((value, i) => {
      expectClose(value, [9030, 116270, 2019.5, 2795.7, 0.3117, 0.02018][i], 0.001);
      expectClose(value, [9048, 116300, 2023, 2797, 0.3106, 0.02021][i], 0.01);
    });
  });

  it('a thin honeycomb has the bulk modulus of its walls in tension, and fibres lie along axis 3', async () => {
    const { stiffness: C } = await solveGeometry(
      { type: 'honeycomb', fraction: 0.1, resolution: 32 },
      { wall: isotropic(1, 0), core: 'void' },
    );
    expectClose((C[0][0] + C[0][1]) / 2, 0.1 / 4, 0.06);
    expectClose(C[1][1], C[0][0], 1e-3);
    const { engineering } = await solveGeometry(
      { type: 'fibres', fraction: 0.5, resolution: 8 },
      { matrix: elasticResin, fibre: ply },
    );
    expectClose(engineering.E3, (ply.E1 + 3000) / 2, 0.003);
  });
});

describe("Praud's twill as a homogeneous material", () => {
  const orthotropic = ([a, b, c, d, e, f], shears) => ({
    type: 'elastic',
    stiffness: [[a, b, c], [b, d, e], [c, e, f], [], [], []].map((row, i) =>
      [0, 1, 2, 3, 4, 5].map((j) => row[j] ?? (i === j ? shears[i - 3] : 0)),
    ),
  });
  const turned = (material, angle) => {
    const cell = {
      type: 'cell',
      geometry: { type: 'laminate', thicknesses: [1] },
      phases: { layer1: { material: 'material', angle } },
    };
    return { materials: { material, cell } as any, material: 'cell' };
  };

  it('is pulled at 30° to its warp', async () => {
    const twill = orthotropic([25016, 3618, 2171, 25016, 2171, 6453], [4551, 1883, 1883]);
    const { history } = await virtualTest({
      ...turned(twill, 30),
      path: [{ increments: 1, e11: 1 }],
    });
    praud('Stress in the twill at 30° to its warp (I.40)', history.stress[1][0], 15284, 0.001);
    [-0.4378, -0.1882, -0.4175].forEach((value, i) =>
      expect(Math.abs(history.strain[1][i + 1] - value)).toBeLessThan(0.002),
    );
  });

  it('has the engineering constants of its yarn', async () => {
    const yarn = orthotropic([65822, 7041, 7041, 23947, 6971, 23947], [8661, 8661, 8488]);
    const { engineering: e } = await homogenize(turned(yarn, 0));
    praud("Young's moduli of the yarn (Table I.2)", [e.E1, e.E2], [62615, 21526], 1.5, {
      relativeTo: 'absolute',
    });
    [e.nu12 - 0.228, e.nu23 - 0.268].forEach((miss) => expect(Math.abs(miss)).toBeLessThan(5e-4));
  });
});
