/** NTFA against our own full cell, on a path that it was not trained on. */

import { compare } from '../../src';
import { plasticShortFibre } from '../cells';
import { requireAgreement, type Suite } from '../harness';

const path = [
  { increments: 10, e11: 0.015, g12: 0 },
  { increments: 10, g12: 0.03 },
  { increments: 10, e11: 0 },
];

export const suite: Suite = async () => {
  const materials = { ...plasticShortFibre, ntfa: { type: 'ntfa', cell: 'cell' } } as const;
  const options = { threads: 1 };
  const { runs } = await compare(
    { materials, reference: 'cell', candidates: ['ntfa'], test: { path } },
    options,
  );
  requireAgreement(1 + (runs[1].error ?? NaN), 1, 0.05);

  // One pass of the reduced model is over before V8 has compiled it, so it follows many.
  const repeat = 500;
  const test = { path: [{ repeat, path: [...path, { increments: 10, g12: 0 }] }] };
  const many = await compare({ materials, reference: 'ntfa', candidates: ['ntfa'], test }, options);
  return [
    {
      work: 'an increment of the short-fibre cell by NTFA',
      ours: many.runs[0].seconds / (40 * repeat),
      peer: 'our full cell',
      theirs: runs[0].seconds / 30,
      target: 300,
    },
  ];
};
