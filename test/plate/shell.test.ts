import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { structure } from '../../src';
import { boxDeck } from '../support/box-mesh';
import { backends, expectClose, refusal, temporaryFolder } from '../support/helpers';
import { npyBytes } from '../support/npy';
import { clamp, rectangle, shellDeck, shellTypes } from '../support/shell-mesh';

const sheet = (E, nu, thickness) => ({
  solid: { type: 'elastic', E, nu },
  plate: { type: 'plate-cell', plies: { material: 'solid', thickness } },
});

const bimetal = (nu, across = 1) => ({
  low: { type: 'elastic', E: 1e4, nu, expansion: [5e-5, 5e-5 * across, 0] },
  high: { type: 'elastic', E: 1e4, nu, expansion: [1e-5, 1e-5 * across, 0] },
  plate: {
    type: 'plate-cell',
    plies: ['low', 'high'].map((material) => ({ material, thickness: 0.5 })),
  },
});

const shell = (
  deck,
  materials,
  step,
  analysis = {},
  { files = {}, ...options } = {},
): Promise<any> =>
  structure(
    {
      materials,
      mesh: 's.inp',
      sections: [{ set: 'all', material: 'plate' }],
      steps: [{ increments: 1, displacements: [clamp], ...step }],
      ...analysis,
    },
    { files: { 's.inp': deck, ...files }, ...options },
  );

const last = (rows) => rows.at(-1);

describe.each(shellTypes)('a shell of %s', (type) => {
  it.each([2, 0.001])('bends as a Timoshenko cantilever of thickness %p', async (h) => {
    const force = 1e-3 * h ** 3;
    // Rounding in the shear forces grows with the square of the slenderness.
    const balance = 1e-12 * (10 / h) ** 2;
    const { history } = await shell(shellDeck(type, [20, 2], rectangle(10, 1)), sheet(1000, 0, h), {
      forces: [{ set: 'x1', z: force }],
    });
    expectClose(
      last(history.displacements.x1)[2],
      force * (4 / h ** 3 + 10 / ((5 / 6) * 500 * h)),
      1e-3,
    );
    expectClose(
      [last(history.reactions.x0), last(history.moments.x0)],
      [
        [0, 0, -force],
        [0, 10 * force, 0],
      ],
      balance,
    );
  });

  it.each([0.1, 1e-4])('sags under pressure as Navier says, at thickness %p', async (h) => {
    const [D, H] = [(1000 * h ** 3) / (12 * 0.91), ((5 / 6) * 1000 * h) / 2.6];
    const displacements = [
      { set: 'x0', x: 0, ry: 0, rz: 0 },
      { set: 'y0', y: 0, rx: 0, rz: 0 },
      { set: 'x1', z: 0, rx: 0 },
      { set: 'y1', z: 0, ry: 0 },
    ];
    const step = { displacements, pressures: [{ set: 'all', value: D }] };
    const { history } = await shell(
      shellDeck(type, [12, 12], rectangle(0.5, 0.5)),
      sheet(1000, 0.3, h),
      step,
      { monitor: ['c00'] },
    );
    expectClose(last(history.displacements.c00)[2], -(0.00406235 + (0.0736714 * D) / H), 5e-3);
  });

  it.each([
    [0.32, 5.424e-3, 1.754e-3],
    [0.0032, 5256, 1294],
  ])('is the twisted beam of thickness %p', async (h, alongZ, alongY) => {
    const twisted = (u, v) => [
      12 * u,
      ...[Math.cos, Math.sin].map((f) => 1.1 * (v - 0.5) * f((Math.PI * u) / 2)),
    ];
    for (const [axis, name, expected] of [
      [2, 'z', alongZ],
      [1, 'y', alongY],
    ] as const) {
      const { history } = await shell(shellDeck(type, [48, 8], twisted), sheet(29e6, 0.22, h), {
        forces: [{ set: 'x1', [name]: 1 }],
      });
      expectClose(last(history.displacements.x1)[axis], expected, 0.02);
    }
  });

  it('is the Scordelis-Lo roof', async () => {
    const roof = (u, v) => [
      25 * u,
      ...[Math.sin, Math.cos].map((f) => 25 * f((v * 40 * Math.PI) / 180)),
    ];
    const displacements = [
      { set: 'x0', y: 0, z: 0 },
      { set: 'x1', x: 0, ry: 0, rz: 0 },
      { set: 'y0', y: 0, rx: 0, rz: 0 },
    ];
    const forces = [{ set: 'all', z: (-90 * 625 * 40 * Math.PI) / 180 }];
    const { history } = await shell(
      shellDeck(type, [24, 24], roof),
      sheet(4.32e8, 0, 0.25),
      { displacements, forces },
      { monitor: ['c11'] },
    );
    expectClose(last(history.displacements.c11)[2], -0.3024, 0.02);
  });

  it.each(backends)('rolls into a circle under an end moment, on %s', async (backend) => {
    const moment = (2 * Math.PI * 100) / 12;
    const step = { increments: 20, moments: [{ set: 'x1', y: -moment }] };
    const { history, warnings } = await shell(
      shellDeck(type, [24, 1], rectangle(12, 1)),
      sheet(1.2e6, 0, 0.1),
      step,
      { largeRotations: true },
      { backend },
    );
    const circle = history.time.map((t) =>
      t
        ? [
            (6 * Math.sin(2 * Math.PI * t)) / (Math.PI * t) - 12,
            0,
            (6 * (1 - Math.cos(2 * Math.PI * t))) / (Math.PI * t),
          ]
        : [0, 0, 0],
    );
    expectClose(history.displacements.x1, circle, 2e-3);
    expectClose(last(history.rotations.x1), [0, -360, 0], 1e-3);
    expectClose(last(history.moments.x0), [0, moment, 0], 1e-7);
    expect(warnings).toEqual([]);
  });

  it('follows the elastica under an end force (Sze, Liu and Lo, 2004)', async () => {
    const step = { increments: 4, forces: [{ set: 'x1', z: 4 }] };
    const { history } = await shell(
      shellDeck(type, [16, 1], rectangle(10, 1)),
      sheet(1.2e6, 0, 0.1),
      step,
      { largeRotations: true },
    );
    expectClose(last(history.displacements.x1), [-3.286, 0, 6.698], 2e-3);
  });

  it('curls as a thermal cantilever', async () => {
    const step = { increments: 10, temperatureChange: 800 };
    const { history } = await shell(
      shellDeck(type, [16, 2], rectangle(30, 4)),
      bimetal(0, 0),
      step,
      { largeRotations: true, monitor: ['x1'] },
    );
    const [stretch, k] = [1 + 800 * 3e-5, 800 * 6e-5];
    expectClose(
      last(history.displacements.x1),
      [(stretch * Math.sin(30 * k)) / k - 30, 0, (stretch * (1 - Math.cos(30 * k))) / k],
      2e-3,
    );
  });
});

describe('a shell', () => {
  const strip = shellDeck('quad4', [4, 1], rectangle(8, 1));

  it('bends in its plane without locking', async () => {
    const { history } = await shell(strip, sheet(1000, 0, 1), { forces: [{ set: 'x1', y: 0.01 }] });
    expectClose(last(history.displacements.x1)[1], 0.01 * (2.048 + 8 / ((5 / 6) * 500)), 0.03);
  });

  it('keeps a pressure normal to it', async () => {
    const step = { increments: 5, pressures: [{ set: 'all', value: 0.3 }] };
    const { history } = await shell(strip, sheet(3e5, 0, 0.1), step, {
      largeRotations: true,
      monitor: ['x1'],
    });
    const [ux, , uz] = last(history.displacements.x1);
    expect(uz).toBeLessThan(-4);
    expectClose(last(history.reactions.x0), [-0.3 * uz, 0, 0.3 * (8 + ux)], 1e-7);
  });

  it('holds loads from step to step, turns by degrees, and localizes', async () => {
    const out = temporaryFolder();
    const steps = [
      { increments: 1, displacements: [clamp] },
      {
        increments: 1,
        forces: [
          { set: 'x1', x: 0.01 },
          { set: 'x0', x: 5 },
        ],
      },
      { increments: 2, displacements: [{ set: 'x1', ry: 2 }] },
    ];
    for (const largeRotations of [false, true]) {
      const analysis = { steps, largeRotations, localize: [1, [7, 0, 0]] };
      const { history, localized } = await shell(strip, sheet(1000, 0, 1), {}, analysis, { out });
      expectClose(
        history.reactions.x0.map(([x]) => x),
        [0, 0, -5.01, -5.01, -5.01],
        1e-8,
      );
      const k = (2 * Math.PI) / 180 / 8;
      expect(localized.map(({ element }) => element)).toEqual([1, 4]);
      expectClose(
        localized[1].resultants,
        [0.01, 0, 0, (1000 * k) / 12, 0, 0, 0, 0],
        largeRotations ? 3e-3 : 1e-8,
      );
      expectClose(localized[1].largestVonMises, 0.01 + 1000 * k * (0.5 - 1 / 96), 3e-3);
      expect(existsSync(join(out, localized[1].file))).toBe(true);
    }
    expect(readFileSync(join(out, 'rotations.csv'), 'utf8')).toMatch(/^time,x1 rx,x1 ry/);
  });

  it('turns its material by the angle of the section', async () => {
    const ply = {
      type: 'elastic',
      E1: 140,
      E2: 10,
      E3: 10,
      nu12: 0.3,
      nu13: 0.3,
      nu23: 0.45,
      G12: 5,
      G13: 5,
      G23: 3.5,
    };
    const tip = async (angles, frame) => {
      const materials = {
        ply,
        plate: { type: 'plate-cell', plies: { material: 'ply', thickness: 0.5, angles } },
      };
      const sections = [{ set: 'all', material: 'plate', ...frame }];
      const { history } = await shell(
        strip,
        materials,
        { forces: [{ set: 'x1', z: 1e-3 }] },
        { sections },
      );
      return [last(history.displacements.x1), last(history.rotations.x1)];
    };
    const expected = await tip([45, 60], {});
    expectClose(await tip([0, 15], { angle: 45 }), expected, 1e-3);
    expectClose(
      await tip([0, 15], {
        axes: [
          [1, 1, 5],
          [0, 1, 0],
        ],
      }),
      expected,
      1e-3,
    );
  });

  it('is within 3 % of a resolved sandwich panel with webs', async () => {
    const [cells, width, n] = [16, 2, 6];
    const isStiff = ([i, , k]) => k === 0 || k === n - 1 || i % n === 2 || i % n === 3;
    const materials = {
      skin: { type: 'elastic', E: 7e4, nu: 0.3 },
      core: { type: 'elastic', E: 7e3, nu: 0.3 },
      plate: {
        type: 'plate-cell',
        image: 'c.npy',
        spacing: 1 / n,
        phases: { 0: 'core', 1: 'skin' },
        bending: 'displacement',
      },
    } as any;
    const divisions = [cells * n, width * n, n];
    const panel = boxDeck('hex8', divisions, {
      phase: (x) =>
        isStiff(x.map((value, i) => Math.floor(value * divisions[i]))) ? 'skin' : 'core',
      map: ([x, y, z]) => [cells * x, width * y, z],
    });
    const held = { set: 'x0', x: 0, y: 0, z: 0 };
    const moved = { set: 'x1', x: 0.001, z: 0.05 };
    const sections = ['skin', 'core'].map((set) => ({ set, material: set }));
    const steps = [{ increments: 1, displacements: [held, { ...moved, y: 0 }] }];
    const solid = await structure(
      { materials, mesh: 'p.inp', sections, steps },
      { files: { 'p.inp': panel } },
    );
    const files = { 'c.npy': npyBytes([n, 1, n], (index) => +isStiff(index)) };
    for (const type of shellTypes) {
      const step = { displacements: [clamp, { ...clamp, ...moved }] };
      const { history } = await shell(
        shellDeck(type, [32, 4], rectangle(cells, width)),
        materials,
        step,
        {},
        { files },
      );
      for (const axis of [0, 2])
        expectClose(last(history.reactions.x1)[axis], last(solid.history.reactions.x1)[axis], 0.03);
    }
  });

  it('warns of what it cannot tell', async () => {
    const flipped = strip.replace('\n2, 2, 3, 8, 7', '\n2, 7, 8, 3, 2');
    const step = { temperatureChange: 1, forces: [{ set: 'x1', z: 2 }] };
    const { warnings } = await shell(flipped, sheet(1000, 0, 1), step);
    expect(warnings.join()).toMatch(/opposite normals.*do not expand.*largeRotations/);
  });

  it('refuses bad input with the reason', async () => {
    const materials = sheet(1, 0, 1);
    const fails = (deck, step, analysis = {}) =>
      refusal(() => shell(deck, materials, step, analysis));
    const solid = { sections: [{ set: 'all', material: 'solid' }] };
    const [block, hinge] = [
      boxDeck('hex8', [1, 1, 1]),
      { displacements: [{ set: 'x0', x: 0, y: 0, z: 0 }] },
    ];
    expect(await fails(strip, {}, solid)).toMatch(/"solid" is a solid/);
    expect(await fails(block, hinge)).toMatch(/"plate" is a plate/);
    expect(await fails(block, {}, solid)).toMatch(/rx: .*Only the nodes of a shell/);
    expect(await fails(block, hinge, { ...solid, largeRotations: true })).toMatch(/only a shell/);
    expect(await fails(strip, hinge)).toMatch(/free to turn about y/);
    expect(await fails(boxDeck('quad8', [1, 1]), {})).toMatch(/cannot have quad8/);
    expect(await fails(strip.replace('\n2, 2, 3, 8, 7', '\n2, 2, 3, 7, 8'), {})).toMatch(
      /element 2: it is flat, folded/,
    );
    expect(await fails(strip, {}, { localize: [9] })).toMatch(/no shell element 9/);
  });
});
