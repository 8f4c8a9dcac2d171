import { homogenize, test as virtualTest } from '../../src';
import { elementShapes, elementTypes } from '../../src/core/elements';
import { deficientRows } from '../../src/math/dense';
import { boxDeck, divisionsFor, wavy } from '../support/box-mesh';
import { backends, buildMaterial, expectClose, openCore, refusal } from '../support/helpers';
import {
  elasticResin,
  glass,
  plasticResin,
  ply,
  tangentAndDifferences,
} from '../support/materials';
import { npyBytes } from '../support/npy';

const centred = (x: number[]) =>
  x.every((value) => Math.abs(value - 0.5) < 0.15) ? 'core' : 'matrix';
const inclusion = boxDeck('hex8', [3, 3, 3], { phase: centred });
const twoPhases = { type: 'cell', mesh: 'cell.inp', phases: { matrix: 'a', core: 'b' } } as const;

describe.each(backends)('a cell (%s)', (backend) => {
  const solve = (materials, deck) =>
    homogenize({ materials, material: 'cell' }, { backend, files: { 'cell.inp': deck } });
  const solid = (phase) => ({ type: 'cell', mesh: 'cell.inp', phases: { all: phase } });

  it.each(elementTypes)('of one material and curved %s returns that material', async (type) => {
    const thermal = { expansion: [1e-6, 2e-5, 3e-5], conductivity: [7, 2, 1], density: 2 };
    const deck = boxDeck(type, divisionsFor(type, 3), { map: wavy(elementShapes[type].dimension) });
    const result = await solve({ ply: { ...ply, ...thermal }, cell: solid('ply') }, deck);
    for (const [name, value] of Object.entries(result.engineering))
      expectClose(value, ply[name], 1e-10);
    expectClose(result.expansion, [...thermal.expansion, 0, 0, 0], 1e-10);
    expectClose(result.conductivity, [7, 0, 0, 0, 2, 0, 0, 0, 1], 1e-10);
    expectClose(result.density, 2, 1e-12);
  });

  it('turns a phase by its angle or axes', async () => {
    const deck = boxDeck('hex8', [1, 1, 1]);
    const lamina = { ...ply, expansion: [0, 1, 0], conductivity: [5, 1, 1] };
    const turned = await solve({ lamina, cell: solid({ material: 'lamina', angle: 30 }) }, deck);
    const [c, s] = [Math.sqrt(3) / 2, 0.5];
    const mixed = 1 / ply.G12 - (2 * ply.nu12) / ply.E1;
    expectClose(
      1 / turned.engineering.E1,
      c ** 4 / ply.E1 + s ** 4 / ply.E2 + mixed * (c * s) ** 2,
      1e-12,
    );
    expectClose(turned.expansion, [s * s, c * c, 0, -2 * c * s, 0, 0], 1e-12);
    expectClose(turned.conductivity![0], [5 * c * c + s * s, 4 * c * s, 0], 1e-12);
    for (const bound of Object.values(turned.bounds)) expectClose(bound, turned.stiffness, 1e-12);

    const axes = [
      [0, 0, 2],
      [1, 0, 1],
    ];
    const { engineering: e } = await solve({ ply, cell: solid({ material: 'ply', axes }) }, deck);
    expectClose([e.E3, e.E1, e.E2, e.G13], [ply.E1, ply.E2, ply.E3, ply.G12], 1e-12);
  });

  it("lies between its bounds and obeys Levin's relation", async () => {
    const materials = {
      a: { ...elasticResin, expansion: 6e-5 },
      b: { ...glass, expansion: 5e-6 },
      cell: twoPhases,
    };
    const { stiffness, bounds, expansion, fractions, conductivity } = await solve(
      materials,
      inclusion,
    );
    expectClose(fractions.core, 1 / 27, 1e-13);
    expect(conductivity).toBeUndefined();
    const gap = (a, b) => Float64Array.from(a.flat(), (x: number, i) => x - b.flat()[i]);
    expect(deficientRows(gap(bounds.voigt, stiffness), 6, 0)).toEqual([]);
    expect(deficientRows(gap(stiffness, bounds.reuss), 6, 0)).toEqual([]);
    const [k, ka, kb] = [(stiffness[0][0] + 2 * stiffness[0][1]) / 3, 3000 / 0.9, 72000 / 1.68];
    expectClose(
      expansion![0],
      6e-5 + ((5e-6 - 6e-5) * (1 / k - 1 / ka)) / (1 / kb - 1 / ka),
      1e-10,
    );
  });

  it.each([false, true])('reads axis 0 of an image as x (Fortran order: %s)', async (fortran) => {
    const files = { 'layers.npy': npyBytes([4, 2, 3], ([i]) => (i < 2 ? 0 : 7), { fortran }) };
    const materials = {
      a: { ...glass, conductivity: 10 },
      b: { ...glass, conductivity: 100 },
      cell: { type: 'cell', image: 'layers.npy', spacing: [1, 2, 3], phases: { 0: 'a', 7: 'b' } },
    } as any;
    const { conductivity, model } = await homogenize(
      { materials, material: 'cell' },
      { backend, files },
    );
    expectClose(conductivity, [200 / 11, 0, 0, 0, 55, 0, 0, 0, 55], 1e-12);
    expect(model!.size).toEqual([4, 4, 9]);
  });

  it('has the tangent of central differences after a plastic history, with turned phases', async () => {
    const phases = { matrix: { material: 'a', angle: 20 }, core: { material: 'b', angle: 40 } };
    const materials = { a: plasticResin, b: ply, cell: { ...twoPhases, phases } };
    const cell = await buildMaterial(
      materials,
      'cell',
      { 'cell.inp': inclusion },
      await openCore(backend),
    );
    const before = [0.02, -0.005, -0.003, 0.01, 0, 0.004];
    const [tangent, differences] = tangentAndDifferences(
      cell,
      [before],
      [0.02, -0.01, 0, 0.03, 0.01, 0],
    );
    expectClose(tangent, differences, 1e-6);
  });

  it('can be the phase of a cell', async () => {
    const files = { 'cell.inp': inclusion, 'one.inp': boxDeck('quad4', [1, 1]) };
    const outer = { type: 'cell', mesh: 'one.inp', phases: { all: 'cell' } } as const;
    const materials = { a: plasticResin, b: glass, cell: twoPhases, outer };
    const path = [{ increments: 3, e11: 0.03 }];
    const [inner, nested] = await Promise.all(
      ['cell', 'outer'].map((material) =>
        virtualTest({ materials, material, path }, { backend, files }),
      ),
    );
    expectClose(nested.history.stress, inner.history.stress, 1e-8);
  });

  it('takes what is not meshed as pores, and says so', async () => {
    const porous = inclusion.replace(/\*Element, type=C3D8, elset=core\n.*\n/, '');
    const result = await solve(
      { a: glass, cell: { ...twoPhases, phases: { matrix: 'a' } } },
      porous,
    );
    const soft = await solve({ a: glass, b: { ...glass, E: 1e-6 }, cell: twoPhases }, inclusion);
    expectClose(result.stiffness, soft.stiffness, 1e-9);
    expect(result.bounds.reuss[0][0]).toBe(0);
    expect(result.warnings).toEqual([expect.stringContaining('pores')]);
  });

  it('gives the same curve in any units and far from the origin, and at a contrast of 1e6', async () => {
    const curve = async (stress: number, length: number, offset: number) => {
      const deck = boxDeck('hex8', [3, 3, 3], {
        phase: centred,
        map: (x) => x.map((v) => offset + length * v),
      });
      const a = { ...plasticResin, E: 3000 * stress, yield: 30 * stress, hardening: undefined };
      const materials = { a, b: { ...glass, E: 3e9 * stress }, cell: twoPhases };
      const input = {
        materials,
        material: 'cell',
        path: [
          { increments: 4, e11: 0.03 },
          { increments: 2, s11: 0 },
        ],
      };
      const { history } = await virtualTest(input, { backend, files: { 'cell.inp': deck } });
      return history.stress.map((row) => row[0] / stress);
    };
    const expected = await curve(1, 1, 0);
    expectClose(await curve(1e6, 1e-6, 1e-3), expected, 1e-7);
    expectClose(await curve(1e-6, 1e3, -1e6), expected, 1e-7);
  });

  it.each(['quad4', 'quad8', 'tri6', 'hex8', 'hex20', 'tet10', 'wedge15'] as const)(
    'of %s does not lock around a stiff inclusion',
    async (type) => {
      const map = wavy(elementShapes[type].dimension);
      const deck = boxDeck(type, divisionsFor(type, 5), { phase: centred, map });
      const shearAt = async (nu: number) => {
        const a = { type: 'elastic', E: 2 * (1 + nu), nu };
        const { stiffness } = await solve({ a, b: { ...a, E: 100 * a.E }, cell: twoPhases }, deck);
        return [(stiffness[0][0] + stiffness[1][1] - 2 * stiffness[0][1]) / 4, stiffness[3][3]];
      };
      expectClose(await shearAt(0.499999), await shearAt(0.499), 0.01);
    },
  );

  it('uses B-bar only where a phase calls for it', async () => {
    const formulationOf = async (a, formulation?) =>
      (await solve({ a, b: glass, cell: { ...twoPhases, formulation } }, inclusion)).model!
        .formulation;
    expect(await formulationOf(elasticResin)).toEqual({ matrix: 'standard', core: 'standard' });
    expect(await formulationOf(plasticResin)).toEqual({ matrix: 'b-bar', core: 'standard' });
    expect(await formulationOf({ ...elasticResin, nu: 0.499 })).toEqual({
      matrix: 'b-bar',
      core: 'standard',
    });
    expect(await formulationOf(plasticResin, 'standard')).toEqual({
      matrix: 'standard',
      core: 'standard',
    });
  });

  it.each([
    [
      'a phase without a material',
      { phases: { matrix: 'a' } },
      inclusion,
      /1 elements .* no material.*"core"/,
    ],
    [
      'an unknown group',
      { phases: { matrx: 'a' } },
      inclusion,
      /phases\.matrx.*Did you mean "matrix"/,
    ],
    [
      'an unknown material',
      { phases: { all: 'c' } },
      inclusion,
      /phases\.all: there is no material "c"/,
    ],
    [
      'overlapping groups',
      { phases: { all: 'a', CORE: 'b' } },
      inclusion,
      /element 14 .* both "all" and "CORE"/,
    ],
    ['itself as a phase', { phases: { all: 'cell' } }, inclusion, /contains itself: cell → cell/],
    ['a mesh and an image', { image: 'x.npy' }, inclusion, /either a mesh or an image/],
    [
      'an inverted element',
      {},
      inclusion.replace('\n1, 1, 2, 3, 4, 5, 6, 7, 8', '\n1, 5, 6, 7, 8, 1, 2, 3, 4'),
      /cell\.inp, element 1: it is inverted/,
    ],
    [
      'duplicate elements',
      {},
      `${inclusion}*Element, type=C3D8, elset=core\n99, 1, 2, 3, 4, 5, 6, 7, 8`,
      /overlap/,
    ],
  ])('refuses %s', async (_, keys, deck, message) => {
    const materials = { a: elasticResin, b: glass, cell: { ...twoPhases, ...keys } };
    expect(await refusal(() => solve(materials, deck))).toMatch(message);
  });
});
