import { compare, homogenize } from '../../src';
import { Interpolant } from '../../src/homogenization/reduced/interpolant';
import { directionsIn, errorOn, samplesAlong } from '../../src/homogenization/reduced/rbf-training';
import { buildMaterial, openCore } from '../../test/support/helpers';
import { fileWith } from '../../test/reduced/support';
import { notReproduced, reproduces } from '../support/record';
import { QuadMesh } from './fibre-mesh';

const paper = 'nakamura';
const hardening = { type: 'voce', Q: 24.68, b: 60.7, H: 2.466 } as const;
const resin = { type: 'plastic', E: 3900, nu: 0.35, yield: 19.306, hardening } as const;

it.each([
  [30, 0.0131],
  [50, 0.0059],
])('has the error of an independent program with %i directions', async (directions, reference) => {
  const material = await buildMaterial({ resin }, 'resin');
  const design = { components: [0, 1, 3], strain: 0.01, rate: 1, amplitudes: 10, steps: 2 };
  const paths = (count: number) =>
    directionsIn(3, count, 0).map((direction) =>
      samplesAlong(material, direction, design).map(({ input, output }) => ({
        input,
        output: design.components.map((i) => output[i]),
      })),
    );
  const shape = {
    kernel: 'inverse-multiquadric',
    width: 9.981e-3,
    regularization: 9.349e-6,
  } as const;
  const interpolant = Interpolant.through(paths(directions).flat(), shape, await openCore())!;
  reproduces({
    paper,
    method: 'RBF surrogate',
    quantity: `The error (41) for the resin alone, trained on ${directions} directions`,
    ours: errorOn(interpolant, paths(11)),
    reference,
    origin: 'computed',
    tolerance: 0.0003,
    relativeTo: 'absolute',
  });
});

it.each([
  ['minimal', [13464, 7328, 3077]],
  ['periodic', [16029, 5411, 3109]],
] as const)('has the %s stiffness of an independent program', async (boundary, reference) => {
  const geometry = { type: 'fibres', packing: 'square', fraction: 0.5 } as const;
  const cell = {
    type: 'cell',
    geometry,
    boundary,
    phases: { matrix: 'resin', fibre: 'fibre' },
  } as const;
  const materials = { resin, fibre: { type: 'elastic', E: 230000, nu: 0.2 }, cell } as const;
  const C = (await homogenize({ materials, material: 'cell' })).stiffness;
  reproduces({
    paper,
    method: `Unit cell, ${boundary} boundary`,
    quantity: 'C11, C12 and the shear modulus of one fibre of 50 %',
    ours: [C[0][0], C[0][1], C[3][3]],
    reference,
    origin: 'computed',
    tolerance: 0.01,
  });
});

it('bends a cantilever and takes it back as the material does that it was trained on', async () => {
  const beam = new QuadMesh().add('beam', 12, 3, (u, v) => [8 * u, 2 * v]);
  const steps = [0.25, 0.05].map((y) => ({
    increments: 5,
    displacements: [
      { set: 'left', x: 0, y: 0 },
      { set: 'right', y },
    ],
  }));
  const { runs } = await compare({
    materials: {
      resin,
      rbf: { type: 'rbf', material: 'resin', components: ['e11', 'e22', 'g12'], strain: 0.025 },
    },
    reference: 'resin',
    candidates: ['rbf'],
    structure: {
      mesh: fileWith('beam.inp', beam.deck()),
      sets: { left: { x: 0 }, right: { x: 8 } },
      sections: [{ set: 'beam', material: 'resin' }],
      steps,
    },
  });
  expect(runs[1].error).toBeLessThan(0.05);
});

notReproduced({
  paper,
  method: 'RBF surrogate',
  quantity: 'The error of 0.1093 % with 110 directions, and the peak load of the cantilever',
  reason: "The cell, the beam's size and its load are only in figures that our copy lacks.",
});
