/** Reproduces the table of docs/mean-field.md: the errors of the schemes against unit cells. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../src';
import { root } from '../test/support/helpers';
import { glass, plasticResin } from '../test/support/materials';
import { follow, mix } from '../test/support/mean-field';

const viscous = { ...plasticResin, yield: 20, flow: { type: 'norton', stress: 30, exponent: 5 } };
const matrices = [
  plasticResin,
  viscous,
  { type: 'viscoelastic', E: 3000, nu: 0.35, prony: [{ G: 800, tau: 0.2 }] },
  { ...viscous, type: 'viscoelastic-plastic', prony: [{ G: 400, tau: 0.3 }] },
  { preset: 'pa66-reference' },
];
const composites = [
  [
    { type: 'spheres', packing: 'bcc', fraction: 0.2, resolution: 8 },
    'particle',
    { fraction: 0.2 },
  ],
  [
    { type: 'fibres', packing: 'hexagonal', fraction: 0.3 },
    'fibre',
    { fraction: 0.3, shape: 'fibre', axis: [0, 0, 1] },
  ],
  [
    {
      type: 'ellipsoids',
      aspect: 5,
      orientation: 'x',
      fraction: 0.15,
      count: 4,
      gap: 0.2,
      elements: 'quadratic',
      resolution: [8, 8, 8],
    },
    'particle',
    { fraction: 0.15, aspect: 5 },
  ],
] as const;

/** As [scheme, options, one entry for each matrix]. */
const rows = readFileSync(join(root, 'docs', 'mean-field.md'), 'utf8')
  .split('## Errors against unit cells')[1]
  .split('\n## ')[0]
  .split('\n')
  .filter((line) => line.startsWith('| `'))
  .map((line) => {
    const [label, ...entries] = line.split('|').slice(1, -1);
    const options = label.includes('soft') ? { tangent: 'soft' } : {};
    return [label.split('`')[1], options, entries.map((entry) => entry.trim())] as const;
  });

const lastStress = async (materials) =>
  (await follow(materials, [{ increments: 20, e11: 0.04 }], { phases: false, fields: 'none' }))
    .history.stress[20][0];

it.each(matrices.map((_, column) => column))('has the errors of column %d', async (column) => {
  const m = matrices[column];
  const errors: string[][] = rows.map(() => []);
  // A matrix that is damaged breaks at the tips of the spheroids.
  for (const [geometry, phase, inclusion] of composites.slice(0, 'preset' in m ? 2 : 3)) {
    const cell = await lastStress({
      m,
      glass,
      c: { type: 'cell', geometry, phases: { matrix: 'm', [phase]: 'glass' } },
    });
    for (const [k, [scheme, options]] of rows.entries())
      errors[k].push(
        await lastStress(mix(m, glass, inclusion, scheme, options)).then(
          (stress) => String(Math.round(100 * (stress / cell - 1))),
          (error) => (error instanceof InputError ? '·' : String(error)),
        ),
      );
  }
  expect(rows.length).toBeGreaterThan(0);
  expect(errors.map((pair) => pair.join(' / '))).toEqual(rows.map((row) => row[2][column]));
});
