/** A cell of hexahedra with a sphere in it, by multigrid, at 0.1 and at 1 million unknowns. */

import type { Job } from '../../src';
import { glass, resin } from '../cells';
import { median, runCommand, scratch, type Suite } from '../harness';

function time(resolution: number): number {
  const job: Job = {
    materials: {
      resin: { type: 'elastic', ...resin },
      glass: { type: 'elastic', ...glass },
      cell: {
        type: 'cell',
        geometry: { type: 'spheres', fraction: 0.3, elements: 'voxels', resolution },
        phases: { matrix: 'resin', particle: 'glass' },
        solver: 'multigrid',
      },
    },
    analysis: { type: 'homogenize', material: 'cell', fields: 'none' },
  };
  return median(1, () => runCommand(job, scratch('scaling')));
}

export const suite: Suite = () =>
  Promise.resolve([
    {
      work: '1,029,000 unknowns',
      ours: time(70),
      peer: '98,304 unknowns',
      theirs: time(32),
      target: 1 / 15,
    },
  ]);
