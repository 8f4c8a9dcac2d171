import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../src';
import { boxDeck } from '../support/box-mesh';
import { exampleMesh, expectClose, root, temporaryFolder, twoscale } from '../support/helpers';
import { npyBytes } from '../support/npy';

it('inspect tells the elements, groups, box and faces', () => {
  const { status, stdout } = twoscale(['inspect', exampleMesh('sphere-tet4-small.msh')]);
  expect(status).toBe(0);
  expect(stdout).toMatch(/947 tet4\nBox: 1 × 1 × 1[^]*matrix .* 0\.819244[^]*1, 0, 0 .* matching/);
  expect(twoscale(['inspect', 'none.msh']).status).toBe(2);
});

it('init writes a job that runs, and overwrites nothing', async () => {
  const folder = temporaryFolder();
  const [mesh, job] = [join(folder, 'a: #1.msh'), join(folder, 'job.yaml')];
  copyFileSync(exampleMesh('sphere-tet4-small.msh'), mesh);
  expect(twoscale(['init', mesh, '--out', job]).status).toBe(0);
  expectClose((await run<'homogenize'>(job)).stiffness[0][0], 7239.63014, 1e-8);
  expect(twoscale(['init', mesh, '--out', job])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists already'),
  });
});

it('init finds a threshold for grey values, and groups that do not overlap', async () => {
  const folder = temporaryFolder();
  writeFileSync(
    join(folder, 'a.npy'),
    npyBytes([8, 8], ([i, j]) => (i < 2 ? 200 : 40) + 5 * i + j),
  );
  writeFileSync(
    join(folder, 'a.inp'),
    boxDeck('quad4', [4, 1], { phase: ([x]) => (x < 0.25 ? 'yes' : 'null') }),
  );
  for (const name of ['a.npy', 'a.inp']) {
    const job = join(folder, `${name}.yaml`);
    twoscale(['init', join(folder, name), '--out', job]);
    expectClose(Object.values((await run<'homogenize'>(job)).fractions), [0.75, 0.25], 1e-12);
  }
  expect(readFileSync(join(folder, 'a.npy.yaml'), 'utf8')).toContain('threshold: 200');
});

describe('the examples', () => {
  const example = (name: string) => run<any>(join(root, 'examples', name, 'job.yaml')) as any;

  it.each([
    ['random-fibres', 'E3', 44400, 0.002],
    ['honeycomb', 'E3', 10500, 1e-9],
    ['abaqus-deck', 'G12', 5000, 1e-9],
  ])('%s has the %s of its mixture', async (name, constant, value, tolerance) => {
    expectClose((await example(name)).engineering[constant], value, tolerance);
  });

  it('weave is balanced, and stiff along its yarns', async () => {
    const { E1, E2, E3 } = (await example('weave')).engineering;
    expectClose(E2, E1, 1e-3);
    expect(E1).toBeGreaterThan(3 * E3);
  });

  it('loaded-part is in balance', async () => {
    expectClose((await example('loaded-part')).history.reactions.left[2][0], -500, 1e-8);
  });
});
