import fc from 'fast-check';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { homogenize, test as virtualTest } from '../../src';
import { initialStep } from '../../src/material/material';
import { plateKinematics } from '../../src/material/plate';
import { allocatePoints } from '../../src/material/points';
import { MaterialLibrary } from '../../src/catalogue/library';
import { inverse } from '../../src/math/dense';
import { congruence, frameFromAngle } from '../../src/math/rotation';
import { boxDeck } from '../support/box-mesh';
import {
  backends,
  expectClose,
  openCore,
  randomNumbers,
  refusal,
  temporaryFolder,
} from '../support/helpers';
import { npyBytes } from '../support/npy';
import { checksOf, ofLargest } from '../../verify/support/record';

const elastic = (E, nu, expansion?) => ({ type: 'elastic', E, nu, expansion });
const ply = {
  type: 'elastic',
  E1: 140e3,
  E2: 10e3,
  E3: 10e3,
  nu12: 0.3,
  nu13: 0.3,
  nu23: 0.45,
  G12: 5e3,
  G13: 5e3,
  G23: 3.5e3,
  expansion: [-0.5e-6, 30e-6, 30e-6],
};
const solids = {
  solid: elastic(1000, 0.3, 1e-5),
  soft: elastic(1e4, 0.35, 5e-5),
  stiff: elastic(1e5, 0.2, 1e-5),
  rubber: elastic(1, 0.4999),
  ply,
};

const plate = (cell, options = {}, analysis = {}): Promise<any> =>
  homogenize(
    {
      materials: { ...solids, p: { type: 'plate-cell', ...cell } } as any,
      material: 'p',
      ...analysis,
    },
    options,
  );

const voxels = (shape, size, valueAt, cell, options = {}) =>
  plate(
    { image: 'cell.npy', spacing: size.map((x, i) => x / shape[i]), ...cell },
    { files: { 'cell.npy': npyBytes(shape, valueAt) }, ...options },
  );

/** Entries are named from 1, as in "14"; the error is relative to the diagonal. */
function expectEntries(D, entries: Record<number, number>, tolerance, restIsZero = true) {
  for (let i = 0; i < 8; i++)
    for (let j = i; j < 8; j++) {
      const expected = entries[10 * i + j + 11] ?? (restIsZero ? 0 : D[i][j]);
      expect(Math.abs(D[i][j] - expected) / Math.sqrt(D[i][i] * D[j][j])).toBeLessThan(tolerance);
    }
}

const entriesOf = (D) =>
  Object.fromEntries(D.flatMap((row, i) => row.map((x, j) => [10 * i + j + 11, x])));

describe('a homogeneous plate', () => {
  const [h, G, Q, C11] = [0.5, 1000 / 2.6, 1000 / 0.91, 700 / (1.3 * 0.4)];

  it.each([1, 2, 4, 8, 16])(
    'has the closed form of %i layers, whose shear factor tends to 5/6',
    async (n) => {
      for (const bending of ['strain', 'displacement']) {
        const result = await voxels([2, 1, n], [0.6, 0.3, h], () => 0, {
          phases: { 0: 'solid' },
          bending,
        });
        const H = (G * h) / (6 / 5 - 1 / n ** 2 + 4 / (5 * n ** 4));
        const locked = ((C11 - Q) * h ** 3) / (12 * n * n);
        const D = (Q * h ** 3) / 12 + locked + (bending === 'strain' ? 0 : (G * h * 0.3 ** 2) / 12);
        const membrane = { 11: Q * h, 22: Q * h, 12: 0.3 * Q * h, 33: G * h };
        expectEntries(
          result.stiffness,
          {
            ...membrane,
            44: D,
            55: D,
            45: (0.3 * Q * h ** 3) / 12 + locked,
            66: (G * h ** 3) / 12,
            77: H,
            88: H,
          },
          1e-10,
        );
        expectClose(result.expansion, [1e-5, 1e-5, 0, 0, 0, 0, 0, 0], 1e-10);
      }
    },
  );

  it('has the constants of its material as one ply', async () => {
    const { engineering } = await plate({ plies: { material: 'ply', thickness: 2 } });
    for (const key of ['E1', 'E2', 'nu12', 'G12', 'G13', 'G23'])
      expectClose(engineering[key], ply[key], 1e-6);
    expectClose(
      [engineering.flexuralE1, engineering.flexuralE2, engineering.flexuralG12],
      [140e3, 10e3, 5e3],
      1e-10,
    );
  });

  it.each(['tri3', 'tri6', 'quad4', 'quad8', 'tet10', 'wedge15'] as const)(
    'is the same on %s elements',
    async (type) => {
      const flat = /tri|quad/.test(type);
      const files = {
        'c.inp': boxDeck(type, flat ? [2, 2] : [2, 2, 8], {
          map: ([x, y, z = 0]) => [x + 3, y, z + 7],
        }),
      };
      const { engineering } = await plate(
        { mesh: 'c.inp', phases: { all: 'solid' }, thickness: flat ? 1 : undefined },
        { files },
      );
      expectClose(
        [engineering.E1, engineering.flexuralE2, 2.6 * engineering.G13],
        [1000, 1000, 1000],
        0.014,
      );
    },
  );

  it('does not lock when nearly incompressible', async () => {
    const { engineering } = await voxels([1, 1, 16], [1, 1, 1], () => 0, {
      phases: { 0: 'rubber' },
    });
    expectClose(engineering.flexuralE1, 1, 0.01);
  });
});

describe.each(backends)('on %s', (backend) => {
  it('plies follow laminate theory', async () => {
    const result = await plate(
      { plies: { material: 'ply', thickness: 0.5, angles: [0, 45] } },
      { backend },
    );
    const A = {
      11: 92579.08,
      12: 18635.873,
      13: 16355.14,
      22: 27158.519,
      23: 16355.14,
      33: 20616.463,
    };
    const B = {
      14: -12081.686,
      15: 3904.116,
      24: 3904.116,
      16: 4088.785,
      34: 4088.785,
      25: 4273.454,
      26: 4088.785,
      35: 4088.785,
      36: 3904.116,
    };
    const D = { 44: 7714.923, 45: 1552.989, 46: 1362.928, 55: 2263.21, 56: 1362.928, 66: 1718.039 };
    expectEntries(
      result.stiffness,
      { ...A, ...B, ...D, 77: 3178.09, 78: 307.557, 88: 3793.204 },
      1e-6,
    );
    checksOf('nishi2017', 'Plate cell', 'closed form')(
      'Thermal resultants of two plies',
      result.thermalResultants,
      [0.0902049, 0.2303559, -0.0700755, 0.0175189, -0.0175189, -0.0175189, 0, 0],
      1e-6,
      ofLargest,
    );
    expect(result.warnings).toEqual([]);
  });

  it.each([
    [
      'displacement',
      [
        -8263.9342, -1500.3133, -1513.96, -7865.2107, 4975.368, 1030.721, 5074.3266, 114.50894,
        0.5245028,
      ],
      [-0.0377761, -0.0271754],
    ],
    [
      'strain',
      [
        -8174.4765, -1498.9532, -1507.5713, -7836.9804, 4680.3072, 1034.7876, 4887.5074, 139.24754,
        1.7872186,
      ],
      [-0.0384382, -0.0276025],
    ],
  ])(
    'a cell with all couplings matches an independent program, bent by %s',
    async (bending, values, moments) => {
      const phase = ([i, j, k]) => +(k === 0 || (i === k && j < 3));
      const result = await voxels(
        [4, 4, 4],
        [2, 1.5, 1],
        phase,
        { phases: { 0: 'soft', 1: 'stiff' }, bending },
        { backend },
      );
      const bent = Object.fromEntries(
        [14, 15, 24, 25, 44, 45, 55, 48, 58].map((key, i) => [key, values[i]]),
      );
      const rest = {
        11: 41228.447,
        12: 9184.7378,
        22: 43208.101,
        33: 15683.325,
        36: -3396.9838,
        66: 1803.7543,
        18: 1300.2694,
        28: 7.2535718,
        37: 806.32266,
        67: 99.835276,
        77: 5905.0728,
        88: 6381.4688,
      };
      expectEntries(result.stiffness, { ...bent, ...rest }, 1e-6);
      expectClose(
        result.thermalResultants,
        [0.949201, 1.0207408, 0, ...moments, 0, 0, -0.0355141],
        1e-6,
      );
    },
  );
});

describe('a plate cell', () => {
  const channel = ([i, , k]) => +(k === 0 || k === 5 || i < 2);

  it('leaves its pores unmeshed, and warns of a soft filler', async () => {
    const cell = (filler) =>
      voxels([6, 1, 6], [1, 1 / 6, 1], channel, {
        phases: { 0: filler, 1: 'solid' },
        bending: 'displacement',
      });
    const { stiffness, fractions } = await cell('void');
    const diagonal = [
      394.09428, 591.02404, 145.16552, 68.089335, 73.732582, 24.179781, 107.0782, 20.365096,
    ];
    checksOf('nishi2017', 'Plate cell', 'computed')(
      'Stiffness of a cell with a channel',
      diagonal.map((_, i) => stiffness[i][i]),
      diagonal,
      1e-6,
    );
    expectClose(fractions[0], 16 / 36, 1e-12);
    const filled = await voxels([6, 1, 6], [1, 1, 1], channel, {
      phases: { 0: 'rubber', 1: 'stiff' },
    });
    expect(filled.warnings.join()).toMatch(/make it "void"/);
  });

  it('does not change when tiled or shifted, and turns as its kinematics says', () =>
    fc.assert(
      fc.asyncProperty(fc.integer(), fc.nat(2), async (seed, shift) => {
        const values = Array.from({ length: 27 }, randomNumbers(seed));
        const at = ([i, j, k]) =>
          k === 1 ? 0 : Math.floor(1.5 * values[9 * k + 3 * (j % 3) + (i % 3)] + 1.5);
        const cell = (shape, valueAt) => {
          const used = new Set(
            values.map((_, n) => at([n % 3, Math.floor(n / 3) % 3, Math.floor(n / 9)])),
          );
          const phases = Object.fromEntries(
            [...used].map((value) => [value, ['soft', 'stiff', 'void'][value]]),
          );
          return voxels(shape, shape, valueAt, { phases });
        };
        const { stiffness } = await cell([3, 3, 3], at);
        const tiled = await cell([6, 3, 3], ([i, j, k]) => at([i + shift, j + 1, k]));
        expectEntries(tiled.stiffness, entriesOf(stiffness), 1e-10);
        const turned = await cell([3, 3, 3], ([i, j, k]) => at([j, 2 - i, k]));
        const T = new Float64Array(64);
        plateKinematics.rotation(frameFromAngle(90), T);
        expectClose(turned.stiffness, congruence(Float64Array.from(stiffness.flat()), T, 8), 1e-10);
      }),
      { numRuns: 6 },
    ));

  it('may be skew', async () => {
    const skew = (slope) =>
      boxDeck('hex8', [2, 2, 4], {
        phase: ([, y]) => (y < 0.5 ? 'soft' : 'stiff'),
        map: ([x, y, z]) => [x + slope * y, y, z],
      });
    const cell = { mesh: 'c.inp', phases: { soft: 'soft', stiff: 'stiff' } };
    const straight = await plate(cell, { files: { 'c.inp': skew(0) } });
    for (const lattice of [
      undefined,
      [
        [1, 0],
        [0.4, 1],
      ],
    ])
      expectEntries(
        (await plate({ ...cell, lattice }, { files: { 'c.inp': skew(0.4) } })).stiffness,
        entriesOf(straight.stiffness),
        1e-10,
      );
  });

  it('curls as a bimetal does', async () => {
    const materials: any = {
      a: elastic(1e4, 0.3, 5e-5),
      b: elastic(1e5, 0.3, 1e-5),
      p: {
        type: 'plate-cell',
        plies: ['a', 'b'].map((material) => ({ material, thickness: 0.5 })),
      },
    };
    const { expansion } = await homogenize({ materials, material: 'p' });
    checksOf('nishi2017', 'Plate cell', 'closed form')(
      'Free curvatures of a bimetal',
      expansion!.slice(3, 5),
      [0, 1].map(() => (24 * -4e-5) / 24.1),
      1e-9,
    );
  });

  it('gives the stresses of plane stress and the parabola of shear as its 3D fields', async () => {
    const specs = {
      ...solids,
      p: { type: 'plate-cell', plies: { material: 'solid', thickness: 2 } },
    };
    const material = await new MaterialLibrary(specs, { core: await openCore() } as any).plate('p');
    const [point, step] = [allocatePoints(material, 1), { ...initialStep, temperatureChange: 100 }];
    point.strain.set([0, 0, 0, 0.01, 0, 0, 0, 0.02]);
    material.update(step, point);
    const { values } = material.microstructure!.localFields!(step, point, 0).elemental.find(
      ({ name }) => name === 'stress',
    )!;
    const expected = Array.from({ length: 48 }, (_, k) => {
      const z = (k + 0.5) / 24 - 1;
      const [bent, heated] = [(10 * z) / 0.91, 1 / 0.7];
      return [
        bent - heated,
        0.3 * bent - heated,
        0,
        0,
        0.75 * point.stress[7] * (1 - z * z - 1 / (12 * 24 ** 2)),
        0,
      ];
    });
    expectClose(values, expected, 1e-6);
  });

  it('writes its fields and an Abaqus section', async () => {
    const out = temporaryFolder();
    const cell = { plies: { material: 'ply', thickness: 0.2, angles: [30, -10] }, symmetric: true };
    const {
      stiffness: D,
      thermalResultants,
      thickness,
    } = await plate(cell, { out }, { localize: [{ k11: 0.01 }] });
    expectClose(thickness, 0.8, 1e-12);
    expect(Math.abs(inverse(Float64Array.from(D.flat()), 8)[3])).toBeLessThan(1e-12);
    for (const name of ['k12', 'temperatureChange', 'state-1'])
      expect(existsSync(join(out, 'fields', `${name}.vtu`))).toBe(true);
    const lines = readFileSync(join(out, 'section.inp'), 'utf8').trim().split('\n').slice(1);
    const rows = lines.map((line) => line.split(',').map(Number));
    expect([lines[0], lines[6]]).toEqual([
      '*SHELL GENERAL SECTION, ELSET=p',
      '*TRANSVERSE SHEAR STIFFNESS',
    ]);
    expect(rows.slice(1, 6).map((row) => row.length)).toEqual([8, 8, 5, 6, 2]);
    expectClose(
      rows.slice(1, 4),
      D.slice(0, 6).flatMap((row, j) => row.slice(0, j + 1)),
      1e-10,
    );
    expectClose(rows[4], thermalResultants.slice(0, 6), 1e-10);
    expectClose(rows[7], [D[7][7], D[6][6], D[6][7]], 1e-10);
  });

  it('refuses what is no plate, and to stand for a solid', async () => {
    const phases = { 0: 'void', 1: 'solid' };
    const plies = { material: 'ply', thickness: 1 };
    expect(
      await refusal(() => voxels([4, 4, 2], [1, 1, 1], ([i]) => +(i < 2), { phases })),
    ).toMatch(/singular|no resistance/);
    expect(await refusal(() => voxels([2, 2], [1, 1, 1], () => 0, { phases, spacing: 1 }))).toMatch(
      /needs a thickness/,
    );
    expect(await refusal(() => plate({ plies, phases }))).toMatch(
      /phases: this does not go with plies/,
    );
    const materials: any = { ply, p: { type: 'plate-cell', plies } };
    expect(
      await refusal(() => virtualTest({ materials, material: 'p', path: [{ e11: 1 }] })),
    ).toMatch(/"p" is a plate/);
  });
});
