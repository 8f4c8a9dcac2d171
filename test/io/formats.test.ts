import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { homogenize, InputError } from '../../src';
import { loadMesh, loadMeshOrImage } from '../../src/io/formats';
import { Scanner } from '../../src/io/scanner';
import { inspect } from '../../src/node/inspect';
import { isotropic } from '../support/generated';
import {
  expectClose,
  itWith,
  itWithSharedData,
  refusal,
  root,
  sharedData,
  temporaryFolder,
} from '../support/helpers';
import { elasticResin, glass, ply } from '../support/materials';
import { npyBytes } from '../support/npy';
import { checksOf } from '../../verify/support/record';

const read = async (path: string) => readFileSync(path);
const solve = (cell, materials: any = { ply }, options = {}) =>
  homogenize(
    { materials: { ...materials, cell: { type: 'cell', ...cell } }, material: 'cell' },
    options,
  );
const expectPly = ({ engineering }: any) => {
  for (const [name, value] of Object.entries(engineering)) expectClose(value, ply[name], 1e-8);
};
const gmsh = (geo: string, file: string, ...flags: string[]) =>
  expect(
    spawnSync('gmsh', ['-3', join(root, 'test', 'data', geo), ...flags, '-o', file]).status,
  ).toBe(0);

describe('files that other programs write', () => {
  const folder = temporaryFolder();
  const withPeers = itWith('sh', '-c', 'gmsh --version && python3 -c "import meshio, vtk, PIL"');
  let written = false;
  const samples = (prefix: string) => {
    if (!written) {
      gmsh('layers.geo', join(folder, 'layers.msh'), '-order', '2');
      const script = join(root, 'test', 'support', 'write-samples.py');
      expect(
        spawnSync('python3', [script, join(folder, 'layers.msh'), folder], { encoding: 'utf8' }),
      ).toMatchObject({ status: 0 });
      written = true;
    }
    return readdirSync(folder)
      .filter((name) => name.startsWith(prefix))
      .map((name) => join(folder, name));
  };

  withPeers('every VTK encoding holds the mesh that Gmsh made, and its directions', async () => {
    const files = samples('mesh');
    expect(files).toHaveLength(21);
    const original = await loadMesh(join(folder, 'layers.msh'), read);
    for (const file of files) {
      const mesh = await loadMesh(file, read, { directionArray: 'Fibre' });
      expect([file, mesh.blocks]).toEqual([file, original.blocks]);
      expectClose(mesh.coordinates, original.coordinates, 1e-6);
      expect(mesh.elementSets.map((set) => [set.number, set.members])).toEqual(
        original.elementSets.map((set) => [set.number, set.members]),
      );
      expect(mesh.nodeSets.map((set) => [set.number, set.members])).toEqual([
        [7, original.nodeSets[0].members],
      ]);
      expectClose(mesh.frames!.subarray(0, 6), [0, 0.6, 0.8, -1, 0, 0], 1e-12);
    }
    const { engineering, warnings } = await solve({
      mesh: files[0],
      phases: { 1: 'ply', 2: 'ply' },
    });
    expectPly({ engineering });
    expect(warnings).toEqual([expect.stringMatching(/fibre directions \(fibre\)/)]);
  });

  withPeers('every image format has x, y and z in their places', async () => {
    const files = [...samples('image'), samples('section')];
    expect(files).toHaveLength(47);
    for (const file of files) {
      const { shape, values }: any = await loadMeshOrImage(file, read);
      expect([file, shape, [...values]]).toEqual([file, [5, 7, 3], [...Array(105).keys()]]);
    }
    for (const file of samples('bits'))
      expect([...((await loadMeshOrImage(file, read)) as any).values]).toEqual(
        [...Array(35).keys()].map((i) => +(i % 3 === 0)),
      );
    const deep: any = await loadMeshOrImage(samples('deep'), read, {
      threshold: [7000, 12000],
      crop: { x: [1, 3], y: [1, 3] },
    });
    expect([deep.shape, [...deep.values]]).toEqual([
      [2, 2],
      [0, 1, 1, 2],
    ]);
  });

  withPeers.each([
    'image-Raw-2.vti',
    'image-u1-raw.tif',
    'image-1_5x7x3.raw',
    'image-i8-C.npy',
    'section0.png',
  ])('a cell of one material from %s has its nine constants', async (name) =>
    expectPly(
      await solve({ image: samples(name)[0], threshold: 9, phases: { 0: 'ply', 1: 'ply' } }),
    ),
  );

  withPeers.each([
    'mesh-Raw-2.vtu',
    'mesh-Binary-0.vtu',
    'mesh-Ascii-0.vtu',
    'mesh-Binary.vtk',
    'mesh-meshio-4.2-False.vtk',
    'image-u1-tiff_lzw.tif',
    'section1.png',
  ])('a damaged or cut-off %s gives a result or an input error', async (name) => {
    const bytes = readFileSync(samples(name)[0]);
    const edits = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(127)), {
      minLength: 1,
      maxLength: 3,
    });
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        const damaged = Buffer.from(bytes);
        for (const [at, value] of changes) damaged[at] = value;
        await loadMeshOrImage(name, async () => damaged).catch((error) =>
          expect(error).toBeInstanceOf(InputError),
        );
      }),
    );
    expect(
      await refusal(() => loadMeshOrImage(name, async () => bytes.subarray(0, 0.6 * bytes.length))),
    ).toMatch(/cut off/);
  });

  itWith('gmsh', '--version').each([
    ['layers.geo', 'a.mesh', '1', [1, 2]],
    ['layers.geo', 'b.mesh', '2', [1, 2]],
    ['layers.geo', 'c.inp', '2', ['soft', 'hard']],
    ['layers.geo', 'd.vtk', '2', [1, 2]],
    ['mixed-order2.geo', 'e.vtk', '2', undefined],
    ['mixed-order2.geo', 'f.inp', '2', undefined],
  ])("Gmsh's export of %s as %s has the nine constants", async (geo, name, order, groups) => {
    const mesh = join(folder, name);
    gmsh(geo, mesh, '-order', order);
    const found = await inspect(mesh);
    if (groups) expect(found.phases!.length).toBe(2);
    const result = await solve({
      mesh,
      phases: Object.fromEntries((groups ?? found.phases!).map((group) => [group, 'ply'])),
    });
    expectPly(result);
    expectClose(Object.values(result.fractions), [0.5, 0.5], 1e-9);
  });
});

it('reads long decimals exactly', () => {
  const digits = fc.stringMatching(/^[0-9]{14,21}$/);
  fc.assert(
    fc.property(digits, fc.nat(3), fc.integer({ min: -9, max: 3 }), (text, point, power) => {
      const word = `${text.slice(0, point)}.${text.slice(point)}E${power}`;
      return new Scanner(Buffer.from(`${word} `), 'a').number() === Number(word);
    }),
    { numRuns: 5000 },
  );
});

it('reads a Medit file with comments, in 2D, whose triangles turn either way', async () => {
  const text =
    '# made by hand\nMeshVersionFormatted 1\nDimension\n2\nVertices 4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\nCorners 1 1\nEdges 1\n1 2 5\nTriangles 2\n1 2 3 5\n1 4 3 5\nEnd\n';
  const result = await solve(
    { mesh: 'a.mesh', phases: { 5: 'ply' } },
    { ply },
    { files: { 'a.mesh': Buffer.from(`\ufeff${text}`, 'utf16le') } },
  );
  expectPly(result);
});

it.each([
  [{ image: 'a.raw' }, /does not tell its shape/],
  [{ image: 'a.raw', shape: [3, 3] }, /16 bytes, but 3 × 3 values of uint8 take 9/],
  [{ image: 'a.raw', shape: [4, 4], crop: { x: [0, 5] } }, /crop\.x: a\.raw has 4 voxels along x/],
  [{ image: 'a.npy', phaseArray: 'x' }, /phaseArray: only a VTK file/],
  [{ image: 'a.npy' }, /holds 0\.5.*threshold/],
  [{ image: 'a.npy', threshold: 0.2, phases: undefined }, /phases: this key is missing/],
])('refuses %j', async (keys, message) => {
  const files = {
    'a.raw': new Uint8Array(16),
    'a.npy': npyBytes([2, 2], () => 0.5, { type: '<f8' }),
  };
  expect(await refusal(() => solve({ phases: { 0: 'ply' }, ...keys }, { ply }, { files }))).toMatch(
    message,
  );
});

it('converges from above to the conductivity of a square inclusion (Mortola and Steffé)', async () => {
  const materials = { a: isotropic(1, 0.3, 1), b: isotropic(1, 0.3, 10) };
  const errors: number[] = [];
  for (const n of [20, 60]) {
    const files = { 'a.npy': npyBytes([n, n], ([i, j]) => +(i < n / 2 && j < n / 2)) };
    const { conductivity } = await solve(
      { image: 'a.npy', phases: { 0: 'a', 1: 'b' } },
      materials,
      { files },
    );
    errors.push(conductivity![0][0] / Math.sqrt(31 / 13) - 1);
  }
  expect(errors[1]).toBeGreaterThan(0);
  expect(errors[1]).toBeLessThan(Math.min(6e-4, errors[0] / 4));
});

describe('public files', () => {
  itWithSharedData(
    'the pixel cell of chfem has its published stiffness and conductivity',
    async () => {
      const materials = { a: isotropic(1, 0.3, 1), b: isotropic(10, 0.1, 10) };
      const { stiffness: C, conductivity } = await solve(
        { image: sharedData('public/100x100.raw'), phases: { 0: 'a', 255: 'b' } },
        materials,
      );
      checksOf('others', 'Periodic cell', 'printed')(
        'The pixel cell of chfem',
        [conductivity![0][0], C[0][0], C[1][1], C[0][1], C[3][3]],
        [1.17548, 1.51087, 1.51087, 0.63429, 0.44485],
        2e-5,
      );
    },
  );

  itWithSharedData(
    "a deck from CAE needs no phases, and its materials' names serve as groups",
    async () => {
      const mesh = sharedData('public/Demo_2D_RVE.inp');
      const own = await solve({ mesh });
      const materials = { a: isotropic(3500, 0.34), b: isotropic(200000, 0.2) };
      const given = await solve(
        { mesh, phases: { epoxy: 'a', carbon: 'b' }, formulation: 'standard' },
        materials,
      );
      expectClose(
        (await solve({ mesh, formulation: 'standard' })).stiffness,
        given.stiffness,
        1e-12,
      );
      expect(own.model!.formulation).toEqual({ Epoxy: 'b-bar', Carbon: 'standard' });
    },
  );

  itWithSharedData('the faces of cube_sphere.mesh are reported as they are', async () => {
    const { faces, groups } = await inspect(sharedData('public/cube_sphere.mesh'));
    expect(faces!.map(({ nodes }) => [...nodes].sort())).toEqual([
      [72, 73],
      [73, 74],
      [72, 73],
    ]);
    expectClose(Math.max(...faces!.map((face) => face.largestGap)), 0.08, 0.1);
    expectClose(groups.find(({ name }) => name === '2')!.fraction, 0.1107, 1e-3);
    expectPly(
      await solve({ mesh: sharedData('public/cube_sphere.mesh'), phases: { 1: 'ply', 2: 'ply' } }),
    );
  });
});

describe('material cards', () => {
  const lamina = {
    ...ply,
    expansion: [1e-6, 2e-5, 3e-5],
    conductivity: [7, 2, 1],
    density: 2,
    heatCapacity: 6,
  };
  const turn = {
    axes: [
      [3, 1, 2],
      [0, 1, 0],
    ],
  };
  const cardsOf = async (frame) => {
    const out = temporaryFolder();
    const cell = {
      geometry: { type: 'laminate', thicknesses: [1] },
      phases: { layer1: { material: 'lamina', ...frame } },
    };
    const result = await solve(cell, { lamina }, { out });
    return { out, result, card: (name: string) => readFileSync(join(out, 'cards', name), 'utf8') };
  };
  const cube = `*Node, nset=nall\n${[0, 1, 3, 2, 4, 5, 7, 6].map((bits, i) => `${i + 1}, ${bits & 1}, ${(bits >> 1) & 1}, ${bits >> 2}`).join('\n')}
*Element, type=C3D8, elset=eall\n1, 1, 2, 3, 4, 5, 6, 7, 8\n*Solid Section, elset=eall, material=cell\n`;

  it.each([{}, turn])("Abaqus's is read back to the same stiffness (%j)", async (frame) => {
    const { result, card } = await cardsOf(frame);
    const back = await solve(
      { mesh: 'a.inp' },
      { elasticResin, glass },
      { files: { 'a.inp': cube + card('abaqus.inp') } },
    );
    expectClose(back.stiffness, result.stiffness, 1e-10);
    expectClose([back.density, back.heatCapacity], [2, 6], 1e-10);
  });

  it("Ansys's has its own order of components", async () => {
    const plain = (await cardsOf({})).card('ansys.mac');
    const valueOf = (label) => Number(new RegExp(`MP,${label},TS_MAT,(.*)`).exec(plain)![1]);
    expectClose(
      'PRXY PRYZ PRXZ C'.split(' ').map(valueOf),
      [ply.nu12, ply.nu23, ply.nu13, 3],
      1e-9,
    );
    expectClose(
      'EX EY EZ GXY GYZ GXZ'.split(' ').map(valueOf),
      [ply.E1, ply.E2, ply.E3, ply.G12, ply.G23, ply.G13],
      1e-9,
    );
    const {
      result: { stiffness: C },
      card,
    } = await cardsOf(turn);
    const data = [...card('ansys.mac').matchAll(/TBDATA,\d+,(.*)/g)].flatMap(([, line]) =>
      line.split(',').map(Number),
    );
    expectClose(
      [4, 5, 6, 15, 16, 18, 20].map((i) => data[i]),
      [C[5][0], C[4][0], C[1][1], C[3][3], C[5][3], C[5][5], C[4][4]],
      1e-10,
    );
  });

  itWith('sh', '-c', 'command -v ccx').each([{}, turn])(
    'CalculiX gets our stress and heat flux from its own (%j)',
    async (frame) => {
      const { out, result, card } = await cardsOf(frame);
      const corners = [0, 1, 3, 2, 4, 5, 7, 6].map((bits) => [
        bits & 1,
        (bits >> 1) & 1,
        bits >> 2,
      ]);
      const strain = [1, 2, 3, 4, 5, 6].map((x) => 1e-3 * x);
      const moved = corners.flatMap(([x, y, z], node) =>
        [x + 4 * y + 5 * z, 2 * y + 6 * z, 3 * z].map(
          (u, i) => `${node + 1}, ${i + 1}, ${i + 1}, ${u / 1000}`,
        ),
      );
      const heated = corners.map(([x, y, z], node) => `${node + 1}, 11, 11, ${x + 2 * y + 3 * z}`);
      const steps = [
        [
          '*Initial Conditions, type=temperature\nnall, 0\n*Step\n*Static\n*Boundary',
          ...moved,
          '*Temperature\nnall, 100\n*El Print, elset=eall\nS\n*End Step',
        ],
        [
          '*Step\n*Heat Transfer, steady state\n*Boundary',
          ...heated,
          '*El Print, elset=eall\nHFL\n*End Step\n',
        ],
      ];
      writeFileSync(join(out, 'cube.inp'), cube + card('calculix.inp') + steps.flat().join('\n'));
      expect(spawnSync('ccx', ['cube'], { cwd: out }).status).toBe(0);
      const printed = readFileSync(join(out, 'cube.dat'), 'utf8');
      const firstRow = (title) =>
        new RegExp(`${title}.*\\s+1\\s+1\\s(.*)`).exec(printed)![1].trim().split(/\s+/).map(Number);
      const stress = result.stiffness.map((row) =>
        row.reduce((sum, c, j) => sum + c * (strain[j] - 100 * result.expansion![j]), 0),
      );
      expectClose(firstRow('stresses'), stress, 2e-6);
      expectClose(
        firstRow('heat flux'),
        result.conductivity!.map(([a, b, c]) => -a - 2 * b - 3 * c),
        2e-6,
      );
    },
  );
});
