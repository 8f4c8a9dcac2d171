import { homogenize } from '../src';
import reference from '../test/data/reference.json';
import { expectClose, itWithSharedData, sharedData } from '../test/support/helpers';
import { elasticResin, glass } from '../test/support/materials';

const phases = {
  resin: { ...elasticResin, expansion: 60e-6, conductivity: 0.2 },
  glass: { ...glass, expansion: 5e-6, conductivity: 1 },
};

itWithSharedData('a sphere in curved tet10 agrees with an independent program', async () => {
  const mesh = sharedData('cells/sphere-tet10.msh');
  const cell = { type: 'cell', mesh, phases: { 1: 'resin', 2: 'glass' } } as const;
  const result = await homogenize({ materials: { ...phases, cell }, material: 'cell' });
  for (const key of ['stiffness', 'expansion', 'conductivity'])
    expectClose(result[key], reference['sphere-tet10.msh'][key], 1e-6);
});
