/** The answer depends on neither the units, nor the origin, nor the numbering. */

import { type BoxOptions, boxDeck, wavy } from '../support/box-mesh';
import { expectClose, relativeError } from '../support/helpers';
import { npyBytes } from '../support/npy';
import { runInMemory } from './outcome';
import { Dice } from './random';

/** The numbers that stand for 1 MPa and 1 mm, and the model's distance from the origin in mm. */
const plain = { S: 1, L: 1, away: 0, shuffled: false };
type Units = typeof plain;

const systems: Record<string, Units> = {
  'Pa and m': { ...plain, S: 1e6, L: 1e-3 },
  'N and µm, far away': { ...plain, S: 1e-6, L: 1e3, away: 1e5 },
  'a micrometre in Pa and m, far away': { ...plain, S: 1e6, L: 1e-6, away: 1e5 },
  renumbered: { ...plain, shuffled: true },
};

/** The matrix's ν, and how much stiffer the inclusion is. */
const ordinary = { nu: 0.35, contrast: 24 };
type Phases = typeof ordinary;
const phaseSets: [string, Phases][] = [
  ['ordinary phases', ordinary],
  ['ν = 0.4999', { ...ordinary, nu: 0.4999 }],
  ['a contrast of 1e6', { ...ordinary, contrast: 1e6 }],
];

/** New labels with wide gaps, and nodes and elements in another order. */
function renumbered(deck: string) {
  const dice = new Dice(1);
  const shuffled = (items: string[]) =>
    items
      .map((item) => [dice.share(), item] as const)
      .sort(([a], [b]) => a - b)
      .map(([, item]) => item);
  const label = (old: string) => String((Number(old) * 7919) % 100_003);
  const [nodes, ...rest] = deck.split(/^(?=\*)/m);
  const isElement = (block: string) => block.startsWith('*Element');
  return [
    '*Node\n',
    ...shuffled(nodes.match(/^\d.*\n/gm)!).map((line) => line.replace(/^\d+/, label)),
    ...shuffled(rest.filter(isElement)).map((block) => block.replace(/(?<=, )\d+/g, label)),
    ...rest.filter((block) => !isElement(block)).map((block) => block.replace(/^\d+$/gm, label)),
  ].join('');
}

function deckIn(u: Units, type, divisions: number[], { phase, map = (x) => x }: BoxOptions = {}) {
  const moved = (x: number[]) =>
    map(x).map((value, i) => u.L * (value + u.away * [1, -0.7, 0.3][i]));
  const deck = boxDeck(type, divisions, { phase, map: moved });
  return u.shuffled ? renumbered(deck) : deck;
}

const phase = (x: number[]) => (x.every((value) => value > 0.3 && value < 0.7) ? 'hard' : 'soft');
const phases = { soft: 'soft', hard: 'hard' };

function materialsIn({ S, L }: Units, { nu, contrast }: Phases) {
  const heat = (k: number) => ({
    expansion: 1e-5 / k,
    conductivity: k * S * L * L,
    heatCapacity: 2 * S,
  });
  const soft = { type: 'elastic', E: 3000 * S, nu, ...heat(0.2) };
  const plastic = {
    ...soft,
    type: 'plastic',
    yield: 30 * S,
    hardening: { type: 'linear', H: 300 * S },
  };
  const flow = { type: 'norton', stress: 40 * S, exponent: 4 };
  return {
    soft,
    plastic,
    viscous: { ...plastic, flow },
    damaged: {
      ...{ ...plastic, type: 'viscoplastic-damage', flow, damage: { S: S, beta: 1 } },
      nonlocal: { modulus: 5000 * S, length: 0.5 * L },
    },
    rubber: { type: 'neo-hookean', mu: 1000 * S, d: (3 * (1 - 2 * nu)) / (1000 * S * (1 + nu)) },
    hard: { type: 'elastic', E: 3000 * contrast * S, nu: 0.22, ...heat(contrast / 24) },
  };
}

const scaled = (values: any, unit: number) => [values].flat(9).map((value) => value / unit);
type Model = (u: Units, p: Phases) => Promise<number[][]>;

function solve(u: Units, p: Phases, a: object | string, analysis: object, files = {}) {
  const materials = materialsIn(u, p);
  const job = {
    materials: { ...materials, a: typeof a === 'string' ? materials[a] : a },
    analysis,
  };
  const cell = deckIn(u, 'hex8', [3, 3, 3], { phase, map: wavy(3) });
  const square = deckIn(u, 'quad4', [3, 3], { phase, map: wavy(2) });
  return runInMemory(job, { 'cell.inp': cell, 'square.inp': square, ...files });
}

const cellOf = (soft: string, keys = {}) => ({
  type: 'cell',
  mesh: 'square.inp',
  phases: { ...phases, soft },
  ...keys,
});

const homogenized =
  (material: (u: Units) => object, files: (u: Units) => object = () => ({})): Model =>
  async (u, p) => {
    const result = await solve(u, p, material(u), { type: 'homogenize', material: 'a' }, files(u));
    const { stiffness, engineering, expansion, conductivity } = result;
    const shear = scaled([engineering.G12, engineering.E1], u.S);
    return [scaled(stiffness, u.S), shear, expansion, scaled(conductivity, u.S * u.L ** 2)];
  };

const tested =
  (material: object, segment: object = { e11: 0.02, g12: 0.01 }): Model =>
  async (u, p) => {
    const analysis = { type: 'test', material: 'a', path: [{ increments: 3, ...segment }] };
    const { history } = await solve(u, p, material, analysis);
    return [scaled(history.stress, u.S), history.strain.flat()];
  };

const noLoads: (u: Units) => object = () => ({});

/** A clamped block, pulled and sheared. */
const part =
  (
    material: object | string,
    { pull = 0.02, divisions = [2, 2, 1], keys = {}, loads = noLoads } = {},
  ): Model =>
  async (u, p) => {
    const displacements = [
      { set: 'x0', x: 0, y: 0, z: 0 },
      { set: 'x1', x: pull * u.L, y: 0.3 * pull * u.L },
    ];
    const analysis = {
      ...{ type: 'structure', mesh: 'part.inp', sections: [{ set: 'all', material: 'a' }] },
      ...{ monitor: ['y1'], steps: [{ increments: 2, displacements, ...loads(u) }], ...keys },
    };
    const { history } = await solve(u, p, material, analysis, {
      'part.inp': deckIn(u, 'hex8', divisions),
    });
    const heating = history.temperature ? [history.temperature.map((T) => T - 293.15)] : [];
    return [
      scaled(history.reactions.x0, u.S * u.L ** 2),
      scaled(history.displacements.y1, u.L),
      ...heating,
    ];
  };

const heated = ({ S, L }: Units) => ({
  fluxes: [{ set: 'x1', value: 3 * S * L }],
  convection: [{ set: 'y0', h: 0.2 * S * L, ambient: 310 }],
});

const plate: Model = async (u, p) => {
  const cell = { type: 'plate-cell', mesh: 'cell.inp', phases };
  const { stiffness } = await solve(u, p, cell, { type: 'homogenize', material: 'a' });
  const block = (from: number, to: number, power: number) =>
    scaled(
      stiffness.slice(from, to).map((row) => row.slice(from, to)),
      u.S * u.L ** power,
    );
  return [block(0, 3, 1), block(3, 6, 3), block(6, 8, 1)];
};

const shell: Model = async (u, p) => {
  const plies = [
    { material: 'soft', thickness: 0.05 * u.L },
    { material: 'hard', thickness: 0.01 * u.L },
  ];
  const clamp = { set: 'x0', x: 0, y: 0, z: 0, rx: 0, ry: 0, rz: 0 };
  const analysis = {
    ...{
      type: 'structure',
      mesh: 'shell.inp',
      sections: [{ set: 'all', material: 'a' }],
      largeRotations: true,
    },
    steps: [{ increments: 2, displacements: [clamp, { set: 'x1', z: 0.2 * u.L }] }],
  };
  const deck = deckIn(u, 'quad4', [3, 2], { map: ([x, y]) => [x, y, 0.1 * x * y] }).replaceAll(
    'CPE',
    'S',
  );
  const { history } = await solve(u, p, { type: 'plate-cell', plies }, analysis, {
    'shell.inp': deck,
  });
  return [scaled(history.reactions.x0, u.S * u.L ** 2)];
};

const scheme = (name: string, matrix: string, aspect = 1) => ({
  ...{ type: 'mean-field', scheme: name, matrix },
  inclusions: [{ material: 'hard', fraction: 0.2, aspect }],
});

const voxels = (soft: string) => (u: Units) => ({
  ...{
    type: 'cell',
    image: 'a.npy',
    spacing: u.L,
    solver: 'voxel',
    phases: { 0: soft, 1: 'hard' },
  },
});
// Voxels have no numbers to shuffle, so the image is shifted round its period.
const image = (u: Units) => ({
  'a.npy': npyBytes([6, 6, 6], (at) => +at.every((i) => (i + 4 * +u.shuffled) % 6 < 3)),
});

/** Iterative solvers promise four digits; all else must agree to six. */
const models: [string, Model, number?][] = [
  ...['periodic', 'affine', 'minimal'].map((boundary): [string, Model] => [
    `a cell with ${boundary} faces`,
    homogenized(() => cellOf('soft', { mesh: 'cell.inp', boundary })),
  ]),
  ...(
    [
      ['quad4', [4, 4]],
      ['tet4', [4, 4, 4]],
      ['hex8', [4, 4, 4]],
    ] as const
  ).map(([type, divisions]): [string, Model] => [
    `a cell of ${type} whose faces do not match`,
    homogenized(
      () => cellOf('soft'),
      (u) => ({
        'square.inp': deckIn(u, type, [...divisions], {
          phase,
          map: ([x, y, z]) => [x, y + 0.3 * x * y * (1 - y), z],
        }),
      }),
    ),
  ]),
  [
    'a cell by multigrid',
    homogenized(
      () => cellOf('soft', { solver: 'multigrid' }),
      (u) => ({ 'square.inp': deckIn(u, 'quad4', [30, 30], { phase }) }),
    ),
    1e-4,
  ],
  ['a cell of voxels', homogenized(voxels('soft'), image), 1e-4],
  ['a plastic cell', tested(cellOf('plastic'))],
  ['a nonlocal cell', tested(cellOf('damaged'))],
  ['a cell at finite strain', tested(cellOf('rubber'), { F11: 1.3, F12: 0.2 })],
  ['a plastic part', part('plastic')],
  ['FE²', part(cellOf('plastic'), { divisions: [1, 1, 1] })],
  ['a coupled part', part('viscous', { loads: heated })],
  ['coupled FE²', part(cellOf('viscous'), { divisions: [1, 1, 1], loads: heated })],
  ['a nonlocal part', part('damaged', { pull: 0.04 })],
  [
    'a rubber part',
    part('rubber', {
      pull: 0.4,
      loads: ({ S }) => ({ pressures: [{ set: 'y1', value: 100 * S }] }),
    }),
  ],
  ['a plastic part at finite strain', part('plastic', { pull: 0.1, keys: { finiteStrain: true } })],
  ['Mori-Tanaka', homogenized(() => scheme('mori-tanaka', 'soft', 10))],
  ...['additive', 'translated-fields', 'modified-secant'].map((name): [string, Model] => [
    `the ${name} scheme`,
    tested(scheme(name, 'viscous')),
  ]),
  ['a plate cell', plate],
  ['a shell', shell],
];

describe.each(phaseSets)('with %s', (_, p) => {
  for (const [name, model, tolerance = 1e-6] of models)
    it(`${name} gives one answer`, async () => {
      const expected = await model(plain, p);
      for (const [system, units] of Object.entries(systems)) {
        const found = await model(units, p).catch((error) => {
          throw new Error(`${system}: ${error.message}`);
        });
        const errors = found.map((values, i) => relativeError(values, expected[i]));
        expect({ system, errors: errors.filter((error) => !(error <= tolerance)) }).toEqual({
          system,
          errors: [],
        });
      }
    });

  it.each(['direct', 'multigrid', 'voxel'])(
    'two layers have their closed form by the %s solver',
    async (solver) => {
      const u = systems['Pa and m'];
      const cell = { ...voxels('soft')(u), solver };
      const files = { 'a.npy': npyBytes([10, 10, 10], ([i]) => +(i < 5)) };
      const { stiffness: C } = await solve(
        u,
        p,
        cell,
        { type: 'homogenize', material: 'a' },
        files,
      );
      const { soft, hard } = materialsIn(u, p);
      const layers = [soft, hard].map(({ E, nu }) => ({
        G: E / (2 + 2 * nu),
        M: (E * (1 - nu)) / (1 + nu) / (1 - 2 * nu),
      }));
      const harmonic = (key: 'G' | 'M') => 2 / (1 / layers[0][key] + 1 / layers[1][key]);
      const tolerance = solver === 'direct' ? 1e-6 : 1e-4;
      expectClose(C[0][0], harmonic('M'), tolerance);
      expectClose(C[3][3], harmonic('G'), tolerance);
      expectClose(C[5][5], (layers[0].G + layers[1].G) / 2, tolerance);
    },
  );
});
