import { structure, test as virtualTest } from '../../src';
import { elementShapes, elementTypes } from '../../src/core/elements';
import { PlaneStressPoints } from '../../src/fe/plane-stress';
import { LocalPoints } from '../../src/fe/point-set';
import { Frames } from '../../src/material/frames';
import { initialStep } from '../../src/material/material';
import { frameFromAxes } from '../../src/math/rotation';
import { boxDeck, divisionsFor, wavy } from '../support/box-mesh';
import {
  backends,
  buildMaterial,
  expectClose,
  itWithSharedData,
  refusal,
  sharedData,
} from '../support/helpers';
import { glass, plasticResin, ply } from '../support/materials';
import { membraneLE1, thickPlateLE10 } from '../support/nafems';
import { checksOf } from '../../verify/support/record';

const nafems = checksOf('others', 'Parts', 'printed');

const solid = { type: 'elastic', E: 1000, nu: 0.25, expansion: 1e-5 };
const solve = (deck, keys, material: any = solid, section = {}, more = {}) =>
  structure(
    {
      materials: { a: material, ...more },
      mesh: 'a.inp',
      sections: [{ set: 'all', material: 'a', ...section }],
      ...keys,
    },
    { files: { 'a.inp': deck }, threads: 1 },
  );
const rollers = (dimension: number) =>
  [...'xyz'].slice(0, dimension).map((axis) => ({ set: `${axis}0`, [axis]: 0 }));
const clamp = { set: 'x0', x: 0, y: 0, z: 0 };
const beam = (type) =>
  boxDeck(type, [4, 2, 2].slice(0, elementShapes[type].dimension), {
    map: ([x, y, z]) => [10 * x, y, z],
  });

describe('loads', () => {
  it.each(elementTypes)('give a uniform stress in curved %s', async (type) => {
    const { dimension } = elementShapes[type];
    const deck = boxDeck(type, divisionsFor(type, 3), { map: wavy(dimension) });
    const plane = dimension === 2 ? { plane: 'stress', thickness: 2 } : {};
    const steps = [
      {
        increments: 1,
        displacements: rollers(dimension),
        pressures: [{ set: 'x1', value: 3 }],
        forces: [{ set: 'y1', y: dimension === 2 ? 10 : 5 }],
      },
      { increments: 2, pressures: [{ set: 'X1', value: 1 }], tractions: [{ set: 'x1', x: 4 }] },
    ];
    const { history } = await solve(deck, {
      ...plane,
      steps,
      sets: { tip: { x: 1, y: 1, z: 0 } },
      monitor: ['tip'],
    });
    expectClose(
      history.stresses!.tip,
      [0, -3, 0, 3].map((s, i) => [s, i && 5, 0, 0, 0, 0]),
      1e-9,
    );
    expectClose(history.displacements!.tip[3], [1.75e-3, 4.25e-3, 0], 1e-9);
    expectClose(history.reactions.x0[3], [dimension === 2 ? -6 : -3, 0, 0], 1e-9);
  });

  it.each(['tet10', 'hex20', 'wedge15', 'tri6'] as const)(
    'of its own weight stretch a bar of %s exactly',
    async (type) => {
      const plane = type === 'tri6' ? { plane: 'strain' } : {};
      const steps = [{ increments: 1, displacements: [clamp], bodyForces: [{ set: 'all', x: 2 }] }];
      const { history } = await solve(
        beam(type),
        { ...plane, steps, sets: { inside: { x: 3.75 } }, monitor: ['x1', 'inside'] },
        { ...solid, nu: 0 },
      );
      expectClose(history.displacements!.x1[1], [0.1, 0, 0], 1e-9);
      expectClose(history.stresses!.inside[1][0], 12.5, 1e-9);
      expectClose(history.reactions.x0[1], [-20, 0, 0], 1e-9);
    },
  );

  it.each([
    [{}, 'hex8', 1],
    [{ plane: 'stress' }, 'quad4', 1],
    [{ plane: 'strain' }, 'quad4', 1.25],
  ] as const)(
    'of temperature expand a free part, and stress a held one (%j)',
    async (keys, type, factor) => {
      const steps = [
        {
          increments: 3,
          displacements: rollers(elementShapes[type].dimension),
          temperatureChange: 100,
        },
        { increments: 1, displacements: [{ set: 'x1', x: 0 }] },
      ];
      const { history } = await solve(beam(type), { ...keys, steps, monitor: ['x1'] });
      expectClose(history.displacements!.x1[3][0], 0.01 * factor, 1e-9);
      expectClose(history.reactions.x1[4][0], factor === 1 ? -1 : -1 / 0.75, 1e-9);
    },
  );
});

describe('ties', () => {
  const material = { ...solid, nu: 0 };

  it.each(['hex20', 'quad8'] as const)(
    'bend a beam of %s by a moment or an angle',
    async (type) => {
      const keys = { ...(type === 'quad8' && { plane: 'stress' }), ties: { grip: { set: 'x1' } } };
      const angle = (12 * 10 * 0.5) / 1000;
      const byMoment = await solve(
        beam(type),
        {
          ...keys,
          steps: [{ increments: 1, displacements: [clamp], moments: [{ set: 'grip', z: 0.5 }] }],
        },
        material,
      );
      expectClose(byMoment.history.rotations!.grip[1], [0, 0, (angle * 180) / Math.PI], 1e-8);
      expectClose(byMoment.history.displacements!.grip[1], [0, 5 * angle, 0], 1e-8);
      const byAngle = await solve(
        beam(type),
        {
          ...keys,
          steps: [
            { increments: 1, displacements: [clamp, { set: 'grip', rz: (angle * 180) / Math.PI }] },
          ],
        },
        material,
      );
      expectClose(byAngle.history.moments!.grip[1], [0, 0, 0.5], 1e-8);
    },
  );

  it('can hold a part alone, and take the loads on their own nodes', async () => {
    const displacements = [{ set: 'base', x: 0, y: 0, z: 0, rx: 0, ry: 0, rz: 0 }];
    const steps = [{ increments: 1, displacements, bodyForces: [{ set: 'all', y: -1 }] }];
    const ties = { base: { set: 'x0', point: [-2, 0.5, 0] } };
    const { history } = await solve(beam('tet4'), { ties, steps });
    expectClose([history.reactions.base[1], history.moments!.base[1]], [0, 10, 0, -5, 0, 70], 1e-9);
    delete (displacements[0] as any).rx;
    expect(await refusal(() => solve(beam('tet4'), { ties, steps }))).toMatch(
      /free to turn about x/,
    );
  });

  it('can keep a face flat, so that two materials share a force', async () => {
    const deck = boxDeck('quad4', [2, 2]);
    const sets = {
      low: { y: [0, 0.5] },
      high: { y: [0.5, 1] },
      corner: { plane: { point: [0, 0, 0], normal: [1, 1, 0] } },
    };
    const sections = [
      { set: 'low', material: 'a' },
      { set: 'high', material: 'b' },
    ];
    const steps = [
      {
        increments: 1,
        displacements: [
          { set: 'x0', x: 0 },
          { set: 'corner', y: 0 },
        ],
        forces: [{ set: 'grip', x: 4 }],
      },
    ];
    const keys = {
      plane: 'stress',
      sets,
      sections,
      steps,
      ties: { grip: { set: 'x1', along: ['x'] } },
    };
    const { history } = await solve(deck, keys, solid, {}, { b: { ...solid, E: 3000 } });
    expectClose(history.displacements!.grip[1], [0.002, 0, 0], 1e-10);
  });
});

it('the multigrid solver takes ties', async () => {
  const steps = [{ increments: 1, displacements: [clamp], forces: [{ set: 'grip', y: 1 }] }];
  const tipBy = async (solver) =>
    (await solve(beam('tet10'), { solver, steps, ties: { grip: { set: 'x1' } } })).history
      .displacements!.grip;
  expectClose(await tipBy('multigrid'), await tipBy('direct'), 1e-6);
});

describe('plane stress', () => {
  const axes = [
    [1, 2, 1],
    [0, 1, -1],
  ] as any;
  const pull = { increments: 4, displacements: [...rollers(2), { set: 'x1', x: 0.03 }] };
  const cell = {
    type: 'cell',
    geometry: { type: 'fibres', packing: 'square', fraction: 0.3, resolution: 4 },
    phases: { matrix: 'resin', fibre: 'glass' },
  };

  it.each([plasticResin, cell])('follows the virtual test of a $type', async (material) => {
    const more = { resin: plasticResin, glass };
    const { history } = await solve(
      boxDeck('quad4', [1, 1]),
      { plane: 'stress', steps: [pull] },
      material,
      {},
      more,
    );
    const point = await virtualTest({
      materials: { ...more, material } as any,
      material: 'material',
      path: [{ increments: 4, e11: 0.03 }],
    });
    expectClose(
      history.reactions.x1.map(([f]) => f),
      point.history.stress.map(([s]) => s),
      1e-5,
    );
  });

  it('lets the axes of a material leave the plane', async () => {
    const { history } = await solve(
      boxDeck('tri3', [1, 1]),
      { plane: 'stress', steps: [pull] },
      ply,
      {
        axes: [
          [0, 0, 1],
          [0, 1, 0],
        ],
      },
    );
    expectClose(history.reactions.x1[4][0], 0.03 * ply.E3, 1e-10);
  });

  it('has the tangent of central differences', async () => {
    const material = await buildMaterial({ plasticResin }, 'plasticResin');
    const points = new PlaneStressPoints(
      new LocalPoints(material, 1),
      material,
      new Frames(material.kinematics, frameFromAxes(axes[0], axes[1])!),
    );
    const stressAt = async (j = 0, h = 0) => {
      points.strain.set([0.02, -0.004, 0, 0.01, 0, 0].map((x, i) => x + (i === j ? h : 0)));
      expect(await points.update({ ...initialStep, dt: 1 })).toBe('converged');
      return points.stress.slice();
    };
    for (const j of [0, 1, 3]) {
      const [up, down] = [await stressAt(j, 1e-7), await stressAt(j, -1e-7)];
      await stressAt();
      expectClose(
        [0, 1, 3].map((i) => points.tangent[6 * i + j]),
        [0, 1, 3].map((i) => (up[i] - down[i]) / 2e-7),
        1e-6,
      );
    }
  });
});

describe('NAFEMS', () => {
  it.each(backends)('LE1: the elliptic membrane (%s)', async (backend) => {
    for (const type of ['quad8', 'tri6'])
      nafems(`NAFEMS LE1, ${type}`, await membraneLE1(type, [24, 24], { backend }), 92.7, 0.01);
  });

  it('LE10: the thick plate', async () => {
    nafems('NAFEMS LE10', await thickPlateLE10('hex20', [10, 10, 12]), -5.38, 0.01);
  });

  itWithSharedData("LE1 on FeenoX's coarse mesh gives what FeenoX does", async () => {
    const displacements = [
      { set: 'AB', x: 0 },
      { set: 'CD', y: 0 },
    ];
    const steps = [{ increments: 1, displacements, pressures: [{ set: 'BC', value: -10 }] }];
    const { history } = await solve(
      '',
      { mesh: sharedData('public/nafems-le1-3.msh'), plane: 'stress', steps, monitor: ['D'] },
      { ...solid, E: 210000, nu: 0.3 },
    );
    expectClose(history.reactions.CD[1], [0, -32500, 0], 1e-10);
    expectClose(history.stresses!.D[1][1], 83.5, 0.005);
  });
});

itWithSharedData(
  'runs FE² on the two decks from CAE, in the plane stress that their elements tell',
  async () => {
    const cell = { type: 'cell', mesh: sharedData('public/Demo_2D_RVE.inp') };
    const steps = [
      {
        increments: 1,
        displacements: [
          { set: '_PickedSet4', x: 0, y: 0 },
          { set: '_PickedSet5', y: 0.1 },
        ],
      },
    ];
    const { history, warnings } = await solve(
      '',
      { mesh: sharedData('public/Demo_2D_Macro.inp'), steps },
      cell,
    );
    expect(history.reactions._PickedSet5[1][1]).toBeGreaterThan(0);
    expectClose(history.reactions._PickedSet4[1][1], -history.reactions._PickedSet5[1][1], 1e-6);
    expect(warnings).toContainEqual(expect.stringContaining('*Boundary'));
  },
);

it.each([
  ['quad4', {}, {}, /plane: .*"strain" or "stress"/],
  ['hex8', { plane: 'stress' }, {}, /plane: only a 2D mesh/],
  ['quad4', { plane: 'stress' }, { forces: [{ set: 'x1', z: 1 }] }, /no freedom to move along z/],
  ['hex8', {}, { moments: [{ set: 'x1', z: 1 }] }, /tie the set/],
  [
    'hex8',
    { sets: { p: { x: 10, y: 0 } } },
    { pressures: [{ set: 'p', value: 1 }] },
    /no whole side/,
  ],
  ['hex8', { sets: { p: { x: 11 } } }, {}, /sets\.p: nothing of the mesh lies here.*x: \[0, 10\]/],
] as const)('refuses what a part of %s cannot do: %j %j', async (type, keys, loads, message) => {
  const deck = beam(type).replaceAll('CPE', 'DC2D');
  expect(
    await refusal(() => solve(deck, { ...keys, steps: [{ displacements: [clamp], ...loads }] })),
  ).toMatch(message);
});
