/** NTFA against our own full cell, on a path that it was not trained on and on which it flows. */

import { compare, train } from '../../src';
import { PointSystem } from '../../src/fe/point-system';
import { ramp, Stepper } from '../../src/fe/stepper';
import { modelSchema } from '../../src/homogenization/reduced/model';
import { NtfaMaterial } from '../../src/homogenization/reduced/ntfa-material';
import type { Material } from '../../src/material/material';
import { plasticShortFibre } from '../cells';
import { requireAgreement, type Suite } from '../harness';

const timing = { duration: 1, increments: 10 };
const path = [
  { ...timing, e11: 0.015, g12: 0 },
  { ...timing, e11: 0.015, g12: 0.03 },
  { ...timing, e11: 0, g12: 0.03 },
];

/** From the virgin state: repeated cycles would harden the resin until it stays elastic. */
async function follow(material: Material): Promise<void> {
  const nothing = (): void => undefined;
  const stepper = new Stepper(new PointSystem(material), {
    iteration: nothing,
    increment: nothing,
  });
  const fixed = Uint8Array.of(1, 0, 0, 1, 0, 0);
  for (const { e11, g12 } of path) {
    const end = Float64Array.of(e11, 0, 0, g12, 0, 0);
    const start = end.map((_, i) => fixed[i] * stepper.unknowns[i]);
    await stepper.follow(ramp(timing, fixed, start, end));
  }
}

export const suite: Suite = async () => {
  const untrained = { ...plasticShortFibre, ntfa: { type: 'ntfa', cell: 'cell' } } as const;
  const { material } = await train({ materials: untrained, material: 'ntfa' });
  const model = modelSchema.parse('model' in material && material.model);
  const materials = { ...plasticShortFibre, ntfa: { type: 'ntfa', model } } as const;
  const { runs } = await compare(
    { materials, reference: 'cell', candidates: ['ntfa'], test: { path } },
    { threads: 1 },
  );
  requireAgreement(1 + (runs[1].error ?? NaN), 1, 0.05);

  // One pass of the reduced model is over before V8 has compiled it, so it follows many.
  const [reduced, passes] = [new NtfaMaterial(model), 1000];
  const start = performance.now();
  for (let pass = 0; pass < passes; pass++) await follow(reduced);
  const increments = path.length * timing.increments;
  return [
    {
      work: 'an increment of the short-fibre cell by NTFA',
      ours: (performance.now() - start) / 1000 / passes / increments,
      peer: 'our full cell',
      theirs: runs[0].seconds / increments,
      target: 300,
    },
  ];
};
