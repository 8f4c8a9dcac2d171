/** FE² of the notched strip with and without its temperature field. */

import { join } from 'node:path';
import type { Job, MaterialSpec, Result } from '../../src';
import { plasticShortFibre } from '../cells';
import {
  type Comparison,
  measure,
  requireAgreement,
  root,
  runCommand,
  scratch,
  type Suite,
} from '../harness';

const increments = 5;
const thermal = { expansion: 95e-6, heatCapacity: 1.9, conductivity: 0.35 };

function jobOf(resin: MaterialSpec, isCoupled: boolean): Job {
  const displacements = [
    { set: 'left', x: 0, y: 0, z: 0 },
    { set: 'right', x: 1.2 },
  ];
  return {
    materials: { ...plasticShortFibre, resin, glass: { preset: 'glass' } },
    analysis: {
      type: 'structure',
      mesh: join(root, 'examples', 'meshes', 'notched-strip-hex8.inp'),
      sections: [{ set: 'strip', material: 'cell' }],
      thermal: isCoupled ? 'coupled' : 'isothermal',
      steps: [{ duration: 5, increments, displacements }],
    },
  };
}

function compare(work: string, resin: MaterialSpec): Comparison {
  const folder = scratch('coupled');
  const forces: number[] = [];
  const [ours, theirs] = [true, false].map(
    (isCoupled) =>
      measure(() => {
        const { history } = runCommand(jobOf(resin, isCoupled), folder) as Result<'structure'>;
        forces.push(history.reactions.right[increments][0]);
      }).wall,
  );
  // The strip warms by a few degrees at most.
  requireAgreement(forces[0], forces[1], 0.02);
  return { work, ours, peer: 'mechanical FE²', theirs, target: 1 / 1.5 };
}

export const suite: Suite = () =>
  Promise.resolve([
    compare('coupled FE², plastic matrix', {
      ...plasticShortFibre.resin,
      ...thermal,
    }),
    compare('coupled FE², viscoplastic matrix', { preset: 'polymer-thermal' }),
  ]);
