/** The cells that the suites share. */

import { join } from 'node:path';
import type { Materials } from '../src';
import { root } from './harness';

export const resin = { E: 3000, nu: 0.35 };
export const glass = { E: 72000, nu: 0.22 };
export const plasticity = { yield: 30, H: 300 };

export const shortFibreMesh = join(root, 'examples', 'meshes', 'short-fibre-tet4.msh');

/** The material `cell` is the short-fibre cell with a plastic matrix. */
export const plasticShortFibre: Materials = {
  resin: {
    type: 'plastic',
    ...resin,
    yield: plasticity.yield,
    hardening: { type: 'linear', H: plasticity.H },
  },
  glass: { type: 'elastic', ...glass },
  cell: {
    type: 'cell',
    mesh: shortFibreMesh,
    phases: { matrix: 'resin', fibre: 'glass' },
    formulation: 'standard',
  },
};
