// The typed API. Run it with: npx ts-node examples/api/example.ts

import { homogenize, type Materials, test } from 'twoscale';

const materials: Materials = {
  resin: { type: 'plastic', E: 3000, nu: 0.35, yield: 30 },
  glass: { type: 'elastic', E: 72000, nu: 0.22 },
  composite: {
    type: 'cell',
    mesh: '../meshes/sphere-tet4-small.msh',
    phases: { matrix: 'resin', particle: 'glass' },
  },
};

async function main(): Promise<void> {
  const options = { directory: __dirname, signal: AbortSignal.timeout(60_000) };
  const { engineering } = await homogenize({ materials, material: 'composite' }, options);
  console.log(`E1 = ${engineering.E1.toFixed(0)} MPa`);

  const { history } = await test(
    { materials, material: 'composite', path: [{ increments: 5, g12: 0.03 }] },
    { ...options, onProgress: ({ stage }) => process.stderr.write(`\r${stage}`) },
  );
  console.log(`\ns12 = ${history.stress[5][3].toFixed(2)} MPa`);
}

void main();
