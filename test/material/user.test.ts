import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkTangent, structure, test as virtualTest } from '../../src';
import { boxDeck } from '../support/box-mesh';
import {
  buildMaterial,
  expectClose,
  refusal,
  root,
  temporaryFolder,
  twoscale,
} from '../support/helpers';
import { glass } from '../support/materials';

const example = join(root, 'examples', 'user-law');
const run = (source: string, more = {}) =>
  virtualTest(
    {
      materials: { law: { type: 'user', module: 'law.js', parameters: { E: 100 } } },
      material: 'law',
      path: [{ e11: 0.01 }],
    },
    { files: { 'law.js': source, ...more } },
  );
const spring = (tangent = '') => `({ E }) => ({ integrate(step, point) {
  for (let i = 0; i < 6; i++) { point.stress[i] = E * point.strain[i] * (1 + point.strain[i] ** 2); ${tangent} }
} })`;

it('runs a TypeScript law from the command line', () => {
  const { stdout, status } = twoscale([
    'run',
    join(example, 'job.yaml'),
    '--json',
    '--out',
    temporaryFolder(),
  ]);
  expect(status).toBe(0);
  const { history, state } = JSON.parse(stdout);
  expectClose(history.strain[20][0] - history.strain[10][0], 100e-5 * Math.sinh(30 / 8), 1e-7);
  expect(state.creepStrain).toHaveLength(31);
});

it('runs it in workers, as the phase of a cell in a part', async () => {
  const files = {
    'law.ts': readFileSync(join(example, 'sinh-creep.ts')),
    'cell.inp': boxDeck('hex8', [2, 1, 1], { phase: ([x]) => (x < 0.5 ? 'soft' : 'hard') }),
    'part.inp': boxDeck('hex8', [2, 1, 1]),
  };
  const wax = {
    type: 'user',
    module: 'law.ts',
    parameters: { K: 2500, G: 1000, rate: 1e-3, stress: 8 },
  } as const;
  const pulled = (composite, threads) =>
    structure(
      {
        materials: { wax, glass, composite },
        mesh: 'part.inp',
        sections: [{ set: 'all', material: 'composite', formulation: 'standard' }],
        steps: [
          {
            increments: 2,
            displacements: [
              { set: 'x0', x: 0, y: 0, z: 0 },
              { set: 'x1', y: 0.05 },
            ],
          },
        ],
      },
      { files, threads },
    );
  const cell = await pulled(
    { type: 'cell', mesh: 'cell.inp', phases: { soft: 'wax', hard: 'glass' } },
    2,
  );
  const layers = await pulled(
    { type: 'laminate', normal: 1, layers: [{ material: 'wax' }, { material: 'glass' }] },
    1,
  );
  expectClose(cell.history.reactions.x1, layers.history.reactions.x1, 1e-6);
});

it.each([
  [`module.exports = ${spring()}`, {}],
  [
    `export { default } from './parts/spring.js'`,
    { 'parts/spring.ts': `export default ${spring()} as unknown` },
  ],
])('loads CommonJS, and modules that import others (%#)', async (source, more) => {
  const { history, energy } = await run(source, more);
  expectClose(history.stress[10][0], 1.0001, 1e-9);
  expect(energy).toBeUndefined();
});

it("finds the error in a law's own tangent", async () => {
  const check = (tangent) =>
    checkTangent(
      {
        materials: { law: { type: 'user', module: 'law.js', parameters: { E: 100 } } },
        material: 'law',
        strains: [[0.1, 0, 0, 0, 0, 0]],
      },
      { files: { 'law.js': `export default ${spring(`point.tangent[7 * i] = ${tangent};`)}` } },
    );
  expect((await check('E * (1 + 3 * point.strain[i] ** 2)')).error).toBeLessThan(1e-8);
  const wrong = await check('E');
  expectClose(wrong.error, 3 / 103, 1e-6);
  expect(wrong.warnings[0]).toContain('The tangent is off by 0.029');
});

it.each([
  ['export default (;', 'law.js, line 1: this is not valid TypeScript'],
  ['export const law = 1', 'law.js: its default export is not a function'],
  ['import x from "left-pad"; export default x', '"left-pad" cannot be imported'],
  [
    'export default () => ({ state: [{ name: "p" }], integrate() {} })',
    'state[0].size: this key is missing',
  ],
  [
    'export default () => ({ integrate() { throw new Error("oops") } })',
    'law.js: the law failed (oops)',
  ],
  [
    'export default ({ G }) => ({ integrate(s, p) { p.stress[0] = G } })',
    'no finite stress and tangent at rest',
  ],
])('refuses %s', async (source, message) => {
  expect(await refusal(() => run(source))).toContain(message);
});

it('is refused by a host that runs no code', async () => {
  const message = await refusal(() =>
    buildMaterial({ law: { type: 'user', module: 'law.js' } }, 'law'),
  );
  expect(message).toContain("does not run users' code");
});
