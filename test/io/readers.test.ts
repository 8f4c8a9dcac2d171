import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { homogenize, InputError } from '../../src';
import { readAbaqus } from '../../src/io/abaqus/read';
import { readGmsh } from '../../src/io/gmsh/read';
import { readNpy } from '../../src/io/npy';
import { Scanner } from '../../src/io/scanner';
import { elementCount, nodeCount } from '../../src/mesh/mesh';
import { boxDeck } from '../support/box-mesh';
import {
  expectClose,
  itWith,
  itWithSharedData,
  refusal,
  root,
  sharedData,
  temporaryFolder,
} from '../support/helpers';
import { glass } from '../support/materials';
import { npyBytes } from '../support/npy';

const data = (name: string) => join(root, 'test', 'data', name);
const msh = readFileSync(data('mixed-order2.msh'), 'utf8');
const inp = boxDeck('hex20', [2, 1, 1]);
const npy = npyBytes([2, 3, 4], ([i]) => i);

/** Two equal layers of conductivity 10 and 100, which any mesh that follows them gets exactly. */
async function expectLayers(mesh: string, soft = 'Soft Layer') {
  const materials = {
    a: { ...glass, conductivity: 10 },
    b: { ...glass, conductivity: 100 },
    cell: { type: 'cell', mesh, phases: { [soft]: 'a', hard: 'b' } },
  } as const;
  const { conductivity } = await homogenize({ materials, material: 'cell' });
  expectClose(conductivity, [200 / 11, 0, 0, 0, 55, 0, 0, 0, 55], 1e-9);
}

describe('Gmsh', () => {
  it('gives quadratic hexahedra and prisms their node order', () =>
    expectLayers(data('mixed-order2.msh')));

  itWith('gmsh', '--version').each([
    '-format msh22',
    '-format msh22 -bin',
    '-format msh41 -bin',
    '-format msh41 -save_all -save_parametric',
    '-format msh41 -part 2',
  ])('reads what Gmsh writes with %s', async (flags) => {
    const file = join(temporaryFolder(), 'mesh.msh');
    spawnSync('gmsh', ['-3', data('mixed-order2.geo'), ...flags.split(' '), '-o', file]);
    await expectLayers(file);
    expect(
      readGmsh(readFileSync(file), file).nodeSets.find((set) => set.name === 'base')!.members,
    ).toHaveLength(14);
  });

  itWithSharedData('reads a binary 2D mesh', () =>
    expectLayers(sharedData('public/two-squares-bin-gmsh.msh'), 'soft'),
  );

  itWithSharedData('keeps surfaces out of the phase that has their number', () => {
    const mesh = readGmsh(readFileSync(sharedData('public/OneSphere.msh')), 'OneSphere.msh');
    expect(mesh.elementSets.map((set) => [set.number, set.members.length])).toEqual([
      [1, 546],
      [2, 110],
    ]);
  });

  it('turns a clockwise surface, and counts an element of two groups once', () => {
    const text = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n5 0 0 0\n7 0 1 0\n9000000 1 0 0\n$EndNodes
$Elements\n2\n1 2 2 1 1 5 7 9000000\n2 2 2 2 1 5 7 9000000\n$EndElements\n`;
    const mesh = readGmsh(Buffer.from(text), 'a.msh');
    expect([...mesh.blocks[0].nodes]).toEqual([0, 2, 1]);
    expect(mesh.elementSets.map((set) => [...set.members])).toEqual([[0], [0]]);
  });

  it.each([
    [msh.replace('4.1 0 8', '4 0 8'), /line 2: MSH version 4 is not supported/],
    [
      msh.replace(/^3 1 17 1$/m, '3 1 12 1'),
      /27-node hexahedra are not supported.*SecondOrderIncomplete/,
    ],
    ['solid cube', /not a Gmsh mesh/],
  ])('says why it refuses a file (%#)', async (text, message) => {
    expect(await refusal(() => readGmsh(Buffer.from(text), 'a.msh'))).toMatch(message);
  });
});

describe('Abaqus', () => {
  it('reads continued lines, nested sets, any case and stray nodes', () => {
    const text = `** comment\n*NODE, NSET=Every\n1,0,0\n2, 1.D0, 0.\n3, 1., 1.\n4, 0, 1\n99, 5, 5
*element,\n type = cps4r, elset="my set"\n10, 1, 2,\n3, 4\n*Nset, nset=a, generate\n1, 3, 2\n*NSET,NSET=b\nA, 4,\n`;
    const mesh = readAbaqus(Buffer.from(text), 'a.inp');
    expect([nodeCount(mesh), mesh.blocks[0].type, mesh.elementSets[0].name]).toEqual([
      4,
      'quad4',
      'my set',
    ]);
    expect([...mesh.nodeSets.find((set) => set.name === 'b')!.members]).toEqual([0, 2, 3]);
  });

  itWithSharedData('reads a deck from CAE', () => {
    const mesh = readAbaqus(readFileSync(sharedData('public/Demo_2D_RVE.inp')), 'a.inp');
    expect([nodeCount(mesh), elementCount(mesh)]).toEqual([532, 491]);
    expect(mesh.materials!.map(({ name, elements }) => [name, elements.length])).toEqual([
      ['Epoxy', 363],
      ['Carbon', 128],
    ]);
  });

  it.each([
    [inp.replaceAll('C3D20', 'S8R'), /line 34: elements of type S8R are not supported/],
    [inp.replace('2, 0.5, 0, 0', '2, 0.5, O, 0'), /line 3: expected a number, but found "O"/],
    [inp.replace('2, 0.5, 0, 0\n', ''), /element 1: its node 2 is not defined/],
    [inp.replace('2, 0.5, 0, 0', '1, 0.5, 0, 0'), /node 1: it is defined twice/],
    [inp.slice(0, inp.indexOf('\n*Elset') - 6), /does not have the 20 nodes.*cut off/],
  ])('says why it refuses a deck (%#)', async (text, message) => {
    expect(await refusal(() => readAbaqus(Buffer.from(text), 'a.inp'))).toMatch(message);
  });
});

describe.each([
  ['msh', readGmsh, msh],
  ['inp', readAbaqus, inp],
] as const)('a text mesh (%s)', (_, read, text) => {
  const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
  it.each([
    ['a byte-order mark', Buffer.from(`\ufeff${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16LE', utf16],
    ['UTF-16BE', Buffer.from(utf16).swap16()],
  ])('reads the same with %s', (_, bytes) => {
    expect(read(bytes, 'a')).toEqual(read(Buffer.from(text), 'a'));
  });
});

it('reads any .npy type and order', () => {
  const shapes = fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 2, maxLength: 3 });
  fc.assert(
    fc.property(
      shapes,
      fc.constantFrom('|u1', '<i2', '>i4', '<f8'),
      fc.boolean(),
      (shape, type, fortran) => {
        const bytes = npyBytes(shape, ([i, j, k = 0]) => i + shape[0] * (j + shape[1] * k), {
          type,
          fortran,
        });
        const { values } = readNpy(bytes, 'a.npy');
        expect([...values]).toEqual([...values.keys()]);
      },
    ),
  );
});

it('reads every number exactly', () => {
  const numbers = fc.oneof(
    fc.double({ noNaN: true, noDefaultInfinity: true }),
    fc.integer().map((i) => i / 1000),
  );
  fc.assert(
    fc.property(numbers, (x) => new Scanner(Buffer.from(` ${x}\n`), 'a').number() === x),
    { numRuns: 2000 },
  );
});

it.each([
  ['msh', readGmsh, Buffer.from(msh.trimEnd())],
  ['npy', readNpy, npy],
] as const)('knows a cut-off %s file', async (_, read, bytes) => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 12, max: bytes.length - 1 }), async (length) => {
      expect(await refusal(() => read(bytes.subarray(0, length), 'a'))).toContain('cut off');
    }),
  );
});

it.each([
  ['msh', readGmsh, Buffer.from(msh)],
  ['inp', readAbaqus, Buffer.from(inp)],
  ['npy', readNpy, npy],
] as const)('gives a result or an input error for a damaged %s file', (_, read, bytes) => {
  const edits = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(127)), {
    minLength: 1,
    maxLength: 4,
  });
  fc.assert(
    fc.property(edits, (changes) => {
      const damaged = Buffer.from(bytes);
      for (const [at, value] of changes) damaged[at] = value;
      try {
        expect(read(damaged, 'a').source).toBe('a');
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    }),
    { numRuns: 300 },
  );
});
