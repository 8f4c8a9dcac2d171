import fc from 'fast-check';
import { readGmsh } from '../../src/io/gmsh/read';
import { generate, geometrySchema } from '../../src/geometry/generate';
import { cross } from '../../src/math/rotation';
import { minus, norm, vectorAt } from '../../src/math/vector';
import { meshOfImage } from '../../src/mesh/image';
import { elementCount, type Mesh } from '../../src/mesh/mesh';
import { FieldCollector, reportBudget } from '../../src/report/series';
import { shapeScene } from '../../src/report/shapes';
import { outerSurface, sectionOf, type Surface } from '../../src/report/viewer/surface';
import { edited, readJob, withBareNames } from '../../src/workbench/job-text';
import { inclusionShapeOf } from '../../src/workbench/results/inclusion-shape';
import { sphereMesh } from '../support/browser';

const cube = (n: number) =>
  meshOfImage({ source: '', shape: [n, n, n], values: new Int32Array(n ** 3) }, [1, 1, 1]);
const generated = (keys: object) => generate(geometrySchema.parse(keys), () => undefined);

function fieldsOn(mesh: Mesh) {
  const values = new Float64Array(elementCount(mesh)).map((_, e) => e);
  return { mesh, nodal: [], elemental: [{ name: 'index', components: [], values }] };
}

function areaOf(surface: Surface, mesh: Mesh) {
  const x = surface.interpolate(mesh.coordinates, 3);
  let area = 0;
  for (let t = 0; t < surface.triangles.length; t += 3) {
    const [a, b, c] = surface.triangles.slice(t, t + 3).map((vertex) => vectorAt(x, vertex));
    area += norm(cross(minus(b, a), minus(c, a))) / 2;
  }
  return area;
}

it('covers the faces of a cube, and any section of it, exactly once', () => {
  const quadratic = generated({ type: 'laminate', thicknesses: [0.5, 0.5] }) as Mesh;
  for (const mesh of [readGmsh(Buffer.from(sphereMesh), 'cell.msh'), cube(1), quadratic]) {
    expect(
      areaOf(
        outerSurface(mesh, () => true),
        mesh,
      ),
    ).toBeCloseTo(6, 5);
    fc.assert(
      fc.property(fc.nat(2), fc.double({ min: 0.01, max: 0.99, noNaN: true }), (axis, level) => {
        expect(
          areaOf(
            sectionOf(mesh, () => true, { axis, level, side: 1 }),
            mesh,
          ),
        ).toBeCloseTo(1, 5);
      }),
      { numRuns: 10 },
    );
  }
});

it('keeps evenly spread frames, and the last, within its budget', () => {
  const collector = new FieldCollector({ bytes: 6 * 4 * 64, elements: 1000 });
  for (let i = 0; i < 30; i++) collector.add(`fields/${i}.vtu`, fieldsOn(cube(4)), i);
  const [{ frames, note }] = collector.scenes(() => ({}));
  expect(frames.map(({ time }) => time)).toEqual([0, 8, 16, 24, 29]);
  expect(note).toContain('5 of 30 frames');
});

it('keeps the surface of a large body with its own values, and names what it leaves out', () => {
  const collector = new FieldCollector({ bytes: 1e6, elements: 100 });
  collector.add('a.vtu', fieldsOn(cube(5)));
  collector.add('b.vtu', fieldsOn(cube(10)));
  const [{ frames, labels, hollow }, ...others] = collector.scenes(() => ({}));
  expect([labels!.length, hollow, others]).toEqual([5 ** 3 - 3 ** 3, true, []]);
  expect([...frames[0].fields[0].values]).toEqual([...labels!].map((label) => label - 1));
  expect(collector.omissions()[0]).toMatch(/Of 2 bodies with fields, 1/);
});

it('shows a large image at a coarser step, in its own size', () => {
  const values = new Int32Array(100 ** 3).map((_, i) => (i % 100 < 30 ? 7 : 3));
  const scene = shapeScene(
    '',
    { source: '', shape: [100, 100, 100], values },
    [
      ['3', 'void'],
      ['7', 'glass'],
    ],
    reportBudget,
  )!;
  expect(scene.body).toEqual({ shape: [50, 50, 50], spacing: [2, 2, 2] });
  expect(scene.groups).toMatchObject({ names: ['3: void', '7: glass'], voids: [0] });
  expect(scene.groups!.of.filter((group) => group === 1)).toHaveLength(0.3 * 50 ** 3);
});

it("guesses the inclusions' shape", () => {
  const guess = (keys: object) =>
    inclusionShapeOf(shapeScene('', generated(keys), [], reportBudget)!);
  expect(guess({ type: 'spheres', fraction: 0.2, elements: 'voxels', resolution: 12 }).aspect).toBe(
    1,
  );
  expect(guess({ type: 'fibres', fraction: 0.2, resolution: 6 })).toEqual({
    aspect: 1000,
    axis: 2,
  });
  expect(guess({ type: 'laminate', thicknesses: [1, 1], normal: 'y' })).toEqual({
    aspect: 0.001,
    axis: 1,
  });
  // A staircase has 4 / π times the side of a cylinder.
  const { aspect, axis } = guess({
    type: 'short-fibres',
    fraction: 0.1,
    aspect: 5,
    count: 2,
    orientation: 'y',
    resolution: 24,
  });
  expect([axis, aspect > 5 && aspect < 8]).toEqual([1, true]);
});

it("edits a job's text for a form, and keeps its comments and numbered phases", () => {
  const text = '# top\nmaterials:\n  cell:\n    phases:\n      2: resin # why\n  empty:\n';
  expect(edited(text, ['materials', 'cell', 'phases', '2'], 'glass')).toBe(
    text.replace('resin', 'glass'),
  );
  expect(readJob(edited(text, ['materials', 'empty', 'E'], 1))!.materials.empty).toEqual({ E: 1 });
  expect(readJob(edited(text, ['materials', 'cell'], undefined))!.materials).toEqual({ empty: {} });
  expect(withBareNames('a: ../my meshes/a.msh # x/a.msh\nb: x/b.msh\n', ['a.msh'])).toBe(
    'a: a.msh # x/a.msh\nb: x/b.msh\n',
  );
});
