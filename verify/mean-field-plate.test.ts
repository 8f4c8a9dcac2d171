/** The plate with a hole of Sadowski et al. (2017), on the coarse mesh of the example. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { run } from '../src';
import { exampleMesh, root } from '../test/support/helpers';
import { checksOf, closedForm, notReproduced, ofLargest } from './support/record';

const method = 'Additive tangent Mori-Tanaka in a part';

notReproduced({
  paper: 'sadowski2017',
  method,
  quantity: 'The force curves and step counts of the plate with 1.2 million unknowns',
  reason:
    'The curves are figures, and the counts belong to another step control. We check their trends on 84 elements.',
});

async function pull(exponent, rate, fraction?, tangent?) {
  const { materials, analysis } = parse(
    readFileSync(join(root, 'examples', 'holed-plate', 'job.yaml'), 'utf8'),
  );
  materials.metal.flow.exponent = exponent;
  Object.assign(materials.composite, { tangent, inclusions: [{ material: 'ceramic', fraction }] });
  if (fraction === undefined) materials.composite = materials.metal;
  analysis.steps[0].duration = 0.02 / rate;
  const mesh = exampleMesh('holed-plate-hex8.inp');
  const { history, solver }: any = await run(
    { materials, analysis: { ...analysis, mesh, fields: 'none' } },
    { threads: 1 },
  );
  return { forces: history.reactions.grip.map(([x]) => x), solver };
}

it.each([
  [1, 0.01],
  [1, 1],
  [10, 0.01],
  [10, 1],
])('is pulled with the exponent %d at the rate %d', async (exponent, rate) => {
  const [matrix, empty] = [await pull(exponent, rate), await pull(exponent, rate, 0)];
  const quantity = `Force on a holed plate without spheres, against the plain law, exponent ${exponent}, ${rate}/s`;
  checksOf('sadowski2017', method)(quantity, empty.forces, matrix.forces, 1e-8, {
    ...closedForm,
    ...ofLargest,
  });
  expect(empty.solver.steps).toBe(matrix.solver.steps);

  const [anisotropic, hard] = [
    await pull(exponent, rate, 0.2),
    await pull(exponent, rate, 0.2, 'hard'),
  ];
  expect(anisotropic.forces[10]).toBeGreaterThan(1.1 * matrix.forces[10]);
  expect(hard.forces[10]).toBeGreaterThan(anisotropic.forces[10]);
  for (const { forces } of [anisotropic, hard])
    expect(forces).toEqual([...forces].sort((a, b) => a - b));
});

it('gains little from the spheres with the soft tangent', async () => {
  const [matrix, soft] = [await pull(10, 0.01), await pull(10, 0.01, 0.2, 'soft')];
  expect(soft.forces[10]).toBeLessThan(1.1 * matrix.forces[10]);
});
