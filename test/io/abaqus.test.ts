import { homogenize, test as virtualTest } from '../../src';
import { loadMesh } from '../../src/io/formats';
import { boundingBox } from '../../src/mesh/mesh';
import { boxDeck } from '../support/box-mesh';
import { expectClose, refusal } from '../support/helpers';
import { glass, ply } from '../support/materials';

const cube = boxDeck('hex8', [1, 1, 1]);
const plyCard = `*Material, name=Ply\n*Elastic, type=ENGINEERING CONSTANTS
140e3, 10e3, 8e3, 0.3, 0.25, 0.45, 5e3, 4e3\n3e3,\n*Expansion, type=ORTHO\n1e-6, 2e-5, 3e-5\n`;
const section = (orientation = '') =>
  `*Solid Section, elset=all, material=PLY${orientation && `, orientation=${orientation}`}\n,\n`;
const input = (keys = {}) => ({
  materials: { glass, cell: { type: 'cell', mesh: 'in/a.inp', ...keys } } as any,
  material: 'cell',
});
const solve = (deck: string, files = {}, keys = {}) =>
  homogenize(input(keys), { files: { 'in/a.inp': deck, ...files } });
const moduliOf = ({ engineering: e }: any) => [e.E1, e.E2, e.E3];

/** Two cubes on top of each other; the upper one is moved aside and turned back about z. */
const assembly = (
  more = '',
) => `*Heading\n*Part, name="A Cube"\n${cube}*Orientation, name=Ori\n1., 0., 0., 0., 1., 0.\n3, 0.
${section('Ori')}*End Part\n*Assembly, name=Assembly\n*Instance, name=Low, part="a cube"\n*End Instance
*Instance, name=High, part="A Cube"\n 2., 0., 1.\n 1.5, -0.5, 0., 1.5, -0.5, 1., 90.\n*End Instance
*Node\n1, 9., 9., 9.\n*Nset, nset=driver\n1,\n*Nset, nset=top, instance=High\nz1\n*Elset, elset=both\nLow.all, High.1
*Elset, elset=_lid, internal, instance=High, generate\n1, 1, 1\n*Surface, type=ELEMENT, name=Lid\n_lid, S2\n${more}*End Assembly\n${plyCard}`;

it('places instances, and finds their sets and surfaces', async () => {
  const mesh = await loadMesh('a.inp', async () => Buffer.from(assembly()));
  expect(boundingBox(mesh.coordinates)).toEqual({ low: [0, 0, 0], size: [1, 1, 2] });
  const members = (sets, name) => [...sets.find((set) => set.name === name).members];
  expect(
    ['both', 'all', 'High', 'Low.all', 'PLY'].map((name) => members(mesh.elementSets, name)),
  ).toEqual([[0, 1], [0, 1], [1], [0], [0, 1]]);
  expect(members(mesh.nodeSets, 'top')).toEqual([12, 13, 14, 15]);
  expect(members(mesh.nodeSets, 'Lid')).toEqual([12, 13, 14, 15]);
  expect(mesh.facetSets).toEqual([{ name: 'Lid', facets: [[12, 13, 14, 15]] }]);
  expect(mesh.elementLabels).toEqual([1, 1]);
});

it("turns a part's orientation with its instance, and merges tied instances", async () => {
  const result = await solve(assembly('*Tie, name=glue\nLow.z1, High.z0\n'));
  const phases = { layer1: 'ply', layer2: { material: 'ply', angle: 90 } };
  const crossPly: any = {
    type: 'cell',
    geometry: { type: 'laminate', thicknesses: [1, 1] },
    phases,
  };
  expectClose(
    result.stiffness,
    (await homogenize({ materials: { ply, crossPly }, material: 'crossPly' })).stiffness,
    1e-10,
  );
  expect(result.warnings).toEqual([expect.stringContaining('*Tie')]);
});

it('takes the materials of its sections, with all nine constants', async () => {
  const { engineering, expansion, warnings } = await solve(cube + section() + plyCard);
  for (const [name, value] of Object.entries(engineering)) expectClose(value, ply[name], 1e-10);
  expectClose(expansion, [1e-6, 2e-5, 3e-5, 0, 0, 0], 1e-10);
  expect(warnings).toEqual([]);
});

it('follows a *Plastic table', async () => {
  const deck = `${cube}${section()}*Material, name=ply\n*Elastic\n1000., 0.3\n*Plastic\n10., 0.\n14., 0.02\n15., 0.04\n`;
  const { history } = await virtualTest(
    {
      ...input(),
      path: [
        { increments: 2, e11: 0.022 },
        { increments: 2, e11: 0.1 },
      ],
    },
    { files: { 'in/a.inp': deck } },
  );
  expectClose([history.stress[2][0], history.stress[4][0]], [12, 15], 1e-8);
});

it("reads TexGen's distribution of axes, and included files", async () => {
  const [nodes, ...rest] = cube.split(/(?=\*Element)/);
  const deck = `*Node\n*INCLUDE, INPUT=mesh\\nodes.inp\n${rest.join('')}*Distribution Table, Name=Vectors\nCOORD3D,COORD3D
*Distribution, Location=Element, Table=Vectors, Name=Axes, Input=a.ori\n*Orientation, Name=Yarns, Definition=coordinates\nAxes\n1, 0
${section('Yarns')}${plyCard}*Equation\n2\nx0, 1, 1., x1, 1, -1.\n*Step, nlgeom\n*Static\n*End Step`;
  const files = {
    'in/mesh/nodes.inp': nodes.replace('*Node\n', ''),
    'in/a.ori': '** axes\n, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0\n1, 0, 0, 1, 1, 0, 0\n',
  };
  const result = await solve(deck, files);
  expectClose(moduliOf(result), [ply.E2, ply.E3, ply.E1], 1e-10);
  expect(result.warnings).toEqual([
    expect.stringMatching(/ignored: \*Equation, \*Step with nlgeom/),
  ]);
  expect(
    await refusal(() => solve(deck, { ...files, 'in/mesh/nodes.inp': '1, 0, 0, 0\n2, x' })),
  ).toMatch(/in\/mesh\/nodes\.inp, line 2: expected a number/);
  expect(await refusal(() => solve(deck))).toMatch(
    /in\/a\.inp, line 2: .*nodes\.inp cannot be read/,
  );
});

it.each([
  ['\n1, 0, 0, 0, 1, 0\n2, 90', [ply.E3, ply.E2, ply.E1]],
  ['\n5, 6, 5, 5, 5, 6, 5, 5, 5', [ply.E3, ply.E1, ply.E2]],
  [', system=CYLINDRICAL\n0, 0.5, -7, 1, 0.5, -7', [ply.E3, ply.E2, ply.E1]],
])('reads *Orientation%j', async (data, moduli) => {
  expectClose(
    moduliOf(await solve(`${cube}*Orientation, name=o${data}\n${section('o')}${plyCard}`)),
    moduli,
    1e-10,
  );
});

it('tells what it leaves out of a material, unless the job replaces that', async () => {
  const deck = `${cube}${section()}*Material, name=ply\n*Elastic\n1000., 0.3, 20.\n900., 0.3, 80.\n*Creep\n1, 1, 0\n`;
  expect((await solve(deck)).warnings).toEqual([
    expect.stringMatching(/\*Elastic .* depends on temperature/),
    expect.stringMatching(/\*Creep .* is ignored/),
  ]);
  expect((await solve(deck, {}, { phases: { ply: 'glass' } })).warnings).toEqual([]);
  expect(await refusal(() => solve(deck.replace('1000., 0.3', '10., 10.')))).toMatch(
    /a\.inp, material "PLY", nu: must be below/,
  );
});
