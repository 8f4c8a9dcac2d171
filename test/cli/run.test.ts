import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exampleMesh, expectClose, root, temporaryFolder, twoscale } from '../support/helpers';

const job = `materials:
  resin: { type: plastic, E: 3e3, nu: 0.35, yield: 30 }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  ply:
    type: cell
    mesh: cell.msh
    phases: { MATRIX: resin, 2: glass }
analysis: { type: test, material: ply, path: [{ increments: 2, e11: 0.02 }] }
`;
const mesh = readFileSync(exampleMesh('sphere-tet4-small.msh'));

function run(text: string | Buffer, flags: string[] = [], { env = {}, meshBytes = mesh } = {}) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'job.yaml'), text);
  writeFileSync(join(folder, 'cell.msh'), meshBytes);
  const out = join(folder, 'out');
  return { ...twoscale(['run', join(folder, 'job.yaml'), '--out', out, ...flags], env), out };
}
const stressOf = ({ stdout }) => JSON.parse(stdout).history.stress;

it('prints result.json and nothing else with --json, and progress elsewhere', () => {
  const { status, stdout, stderr, out } = run(job, ['--json']);
  expect(status).toBe(0);
  expect(stdout).toBe(readFileSync(join(out, 'result.json'), 'utf8'));
  expect(JSON.parse(stdout)).toMatchObject({ version: 1, backend: 'native' });
  expect(stderr).toContain('100 %');
  expect(readdirSync(out)).toEqual(expect.arrayContaining(['fields', 'fields.pvd', 'history.csv']));
});

it('reads a job saved by Windows', () => {
  const saved = Buffer.from(`\ufeff${job.replaceAll('\n', '\r\n')}`, 'utf16le');
  expect(run(saved).stdout).toMatch(/History\n +time +e11/);
});

it('falls back to WASM and says so, unless native was asked for', () => {
  const env = { TWOSCALE_ADDON: join(root, 'missing.node') };
  const result = JSON.parse(run(job, ['--json'], { env }).stdout);
  expect(result.backend).toBe('wasm');
  expect(result.warnings[0]).toMatch(/native back end is not available.*WASM/);
  expect(run(job, ['--backend', 'native'], { env }).status).toBe(2);
});

it('gives the same answer with each instruction set', () => {
  const [widest, ...others] = ['512', '256', '128'].map((bits) =>
    stressOf(run(job, ['--json'], { env: { TWOSCALE_VECTOR_BITS: bits } })),
  );
  for (const stress of others) expectClose(stress, widest, 1e-9);
});

it.each([
  [
    'yield: 30',
    'yeild: 30',
    /job\.yaml, line 2, materials\.resin\.yeild: unknown key "yeild"\. Did you mean "yield"\?/,
  ],
  [
    'type: elastic',
    'type: elastik',
    /line 3, materials\.glass\.type: "elastik" is not known\. Did you mean "elastic"/,
  ],
  [
    'yield: 30',
    'yield: 30, hardening: { type: liner }',
    /hardening\.type: "liner" is not known\. Did you mean "linear"/,
  ],
  ['nu: 0.22', 'nu: 0.6', /line 3, materials\.glass\.nu: must be below 0\.5, but is 0\.6/],
  ['nu: 0.22', 'nu: "0,22"', /must be a finite number.*decimal point/],
  ['2: glass', '2: { material: glass, angel: 3 }', /line 7, .*Did you mean "angle"/],
  [
    ', 2: glass',
    '',
    /line 7, materials\.ply\.phases: \d+ elements of cell\.msh have no material.*"particle"/,
  ],
  [
    'cell.msh',
    'other.msh',
    /line 6, materials\.ply\.mesh: .*other\.msh cannot be read: it does not exist/,
  ],
  ['e11', 'e12', /line 8, analysis\.path\[0\]\.e12: unknown key/],
  ['analysis:', 'analyses:', /Did you mean "analysis"/],
  ['    mesh', '   mesh', /line \d: this is not valid YAML/],
])('ends with status 2 when "%s" becomes "%s"', (from, to, message) => {
  const { status, stdout, stderr } = run(job.replace(from, to), ['--json']);
  expect(stderr).toMatch(message);
  expect([status, stdout]).toEqual([2, '']);
});

it('ends with status 2 for a cut-off mesh, a wrong flag or an unusable output folder', () => {
  const cut = run(job, [], { meshBytes: mesh.subarray(0, 20000) });
  expect(cut.stderr).toMatch(/cell\.msh, line \d+: .*cut off/);
  const blocked = run(job, ['--out', join(root, 'package.json')]);
  expect(blocked.stderr).toContain('results cannot be written');
  expect([cut, blocked, run(job, ['--threads', '0'])].map(({ status }) => status)).toEqual([
    2, 2, 2,
  ]);
});

it('ends with status 3 when the solver gives up, and writes what converged', () => {
  const { status, stderr, out } = run(
    job.replace('material: ply', 'material: resin').replace('e11: 0.02', 's11: 40'),
  );
  expect(status).toBe(3);
  expect(stderr).toContain('gave up');
  expect(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8')).history.time).toEqual([0, 0.5]);
});

describe('the examples', () => {
  it.each(['homogenize', 'virtual-test'])('%s runs', (name) => {
    const { status, stdout } = twoscale([
      'run',
      join(root, 'examples', name, 'job.yaml'),
      '--out',
      temporaryFolder(),
    ]);
    expect([status, stdout]).toEqual([0, expect.stringContaining('Done in')]);
  });

  it('api runs under ts-node', () => {
    const args = [require.resolve('ts-node/dist/bin.js'), 'examples/api/example.ts'];
    expect(String(execFileSync(process.execPath, args, { cwd: root, stdio: 'pipe' }))).toContain(
      'E1 = 5457 MPa',
    );
  });
});
