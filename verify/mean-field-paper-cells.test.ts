/** The finite-element cells against which the mean-field papers measure their schemes. */

import { homogenize, test as virtualTest } from '../src';
import { boxDeck } from '../test/support/box-mesh';
import { expectClose } from '../test/support/helpers';
import {
  converged,
  elastic,
  follow,
  isochoric,
  mix,
  norton,
  ramps,
  setC1,
  setC3,
  setJ1,
  setP0,
  setS1,
  stressOf,
  viscoelasticPolymer,
} from '../test/support/mean-field';
import { checksOf, closedForm, notReproduced, printed } from './support/record';

const method = 'Unit cell of spheres';
const cell = ([m, i], geometry) => ({
  m,
  i,
  c: {
    type: 'cell',
    solver: 'direct',
    geometry: { type: 'spheres', ...geometry },
    phases: { matrix: 'm', particle: 'i' },
  },
});
const fcc = (phases, fraction, resolution = 6) =>
  cell(phases, { packing: 'fcc', fraction, resolution });
const inSteps = (materials, path, increments, more = {}) =>
  follow(
    materials,
    path.map((own) => ({ ...own, increments })),
    { fields: 'none', ...more },
  );

notReproduced({
  paper: 'czarnota2015',
  method,
  quantity:
    'The axisymmetric cell, and the strain ranges of 30 spheres at fraction 0.25, ±1 % (Table 4)',
  reason:
    'The paper has only curves of that cell, and we have no axisymmetric elements. The row of the table has hard spheres straining more than the composite.',
});

// The papers' random centres are not given. Eight random spheres, or a face-centred cell, stand in.
it.each([
  [0.1, 0.01, [0.83, 1.08], [1357, 2002, 2360]],
  [0.1, 0.04, [6.27, 5.83], [2639, 5100, 7160]],
  [0.25, 0.01, undefined, [1557, 2190, 2580]],
  [0.25, 0.04, [6.06, 5.66], [2830, 5370, 7530]],
])(
  "has the cell's rows of Czarnota's Table 4 at %d, ±%d",
  async (fraction, peak, strains, stresses) => {
    // Small spheres need a fine mesh, and close ones a random packing, whose first cycle is stiffer.
    const random = { packing: 'random', count: 8, gap: 0.1, elements: 'quadratic' };
    const geometry = { ...(fraction > 0.2 ? random : { packing: 'fcc' }), fraction, resolution: 8 };
    const path = ramps(1e-3, [peak, -peak, peak, -peak, peak, -peak]);
    const { particle } = (await inSteps(cell(setC3, geometry), path, 6)).phases;
    const ranges = (rows) => [0, 1, 2].map((k) => rows[12 * k + 6][0] - rows[12 * k + 12][0]);
    const [czarnota, where] = [
      checksOf('czarnota2015', method),
      `fraction ${fraction}, ±${100 * peak} % (Table 4)`,
    ];
    czarnota(
      `Stress range of the spheres in three cycles, ${where}`,
      ranges(particle.stress),
      stresses,
      0.05,
      printed,
    );
    if (strains)
      czarnota(
        `Their strain range in cycles 2 and 3, ${where}`,
        ranges(particle.strain)
          .slice(1)
          .map((x) => 100 * x),
        strains,
        0.1,
        printed,
      );
  },
);

it.each([
  [1e-3, 0.0823, 0.0508],
  [1e-6, 0.1892, 0.098],
])("has the cell's row of Pierard's Table 6.1 at the rate %d", async (rate, p0, p1) => {
  const end = (phase) => (result, row) => [
    result.phases[phase].scalars.accumulatedPlasticStrain[row],
  ];
  const read = (result, row) => ['matrix', 'particle'].flatMap((phase) => end(phase)(result, row));
  const found = await converged(fcc(setP0, 0.3), ramps(rate, [0.05, -0.05, 0.05]), read, 6);
  const pierard = checksOf('pierard2006', method);
  pierard(
    `Plastic strain of the matrix after the cycle, ${rate}/s (Table 6.1)`,
    found[4],
    p0,
    0.05,
    printed,
  );
  pierard(`That of the spheres, ${rate}/s`, found[5], p1, 0.15, printed);
});

it.each([
  [1, 3],
  [10, 2],
])('scatters the strains of 30 random spheres, for the exponent %d', async (exponent, spread) => {
  const geometry = {
    packing: 'random',
    count: 30,
    gap: 0.2,
    fraction: 0.25,
    elements: 'quadratic',
    resolution: 12,
  };
  const path = ramps(0.01, [0.1]);
  const { history, phases, statistics } = await inSteps(cell(setC1(exponent), geometry), path, 4, {
    statistics: {},
  });
  const strains = statistics[0].phases.particle.pieces.map(({ strain }) => strain[0]);
  const czarnota = checksOf('czarnota2015', method);
  expect(strains).toHaveLength(30);
  czarnota(
    `Mean strain of the matrix around 30 spheres, exponent ${exponent}`,
    phases.matrix.strain[4][0],
    0.1306,
    0.02,
    printed,
  );
  czarnota(
    `Largest over least strain of a sphere, "about", exponent ${exponent}`,
    Math.max(...strains) / Math.min(...strains),
    spread,
    0.3,
    printed,
  );
  const estimate = await inSteps(mix(...setC1(exponent), 0.25, 'additive'), path, 4);
  expect(history.stress[4][0]).toBeGreaterThan(estimate.history.stress[4][0]);
});

it.each([
  ['viscoelastic', viscoelasticPolymer, 0.013],
  ['viscoelastic-plastic', setJ1[0], 0.023],
])("has Jung's gap to a face-centred cell for a %s matrix", async (name, matrix, gap) => {
  const path = ramps(0.5, [0.05]);
  const options = { yieldReduction: matrix === setJ1[0] };
  const estimate = await converged(
    mix(matrix, setJ1[1], 0.15, 'incrementally-affine', options),
    path,
    stressOf(0),
    400,
  );
  const reference = await converged(fcc([matrix, setJ1[1]], 0.15, 8), path, stressOf(0), 5);
  checksOf('jung2022', 'Incrementally affine Mori-Tanaka')(
    `s11 at 5 % against our cell, ${name} matrix`,
    estimate,
    reference,
    gap,
    printed,
  );
});

describe("Sadowski's composite sphere", () => {
  // Nested cubes become nested spheres, of which the second has a tenth of the volume.
  const [divisions, core] = [8, 0.5];
  const depth = (x) => 2 * Math.max(...x.map((own) => Math.abs(own - 0.5)));
  const map = (x) => {
    const [d, inner] = [depth(x), Math.cbrt(0.1)];
    const radius = d < core ? (inner * d) / core : inner + ((1 - inner) * (d - core)) / (1 - core);
    return x.map((own) => d && (radius * (own - 0.5)) / Math.hypot(...x.map((y) => y - 0.5)));
  };
  const phase = (x) => (depth(x) < core ? 'core' : 'shell');
  const files = {
    'sphere.inp': boxDeck('hex20', [divisions, divisions, divisions], { map, phase }),
  };
  const sphere = ([m, i], boundary): any => ({
    m,
    i,
    c: { type: 'cell', mesh: 'sphere.inp', boundary, phases: { shell: 'm', core: 'i' } },
  });

  it('has the bulk modulus of Mori-Tanaka', async () => {
    const phases = [elastic(75e3, 0.3), setS1(1)[1]] as const;
    const bulk = async (materials) => {
      const { stiffness: C } = await homogenize(
        { materials, material: 'c', fields: 'none' },
        { files },
      );
      return (C[0][0] + 2 * C[0][1]) / 3;
    };
    checksOf('sadowski2017', 'Composite sphere')(
      'Bulk modulus',
      await bulk(sphere(phases as any, 'affine')),
      await bulk(mix(...phases, 0.1, 'mori-tanaka')),
      1e-3,
      closedForm,
    );
  });

  it.each([1, 10])(
    'does not soften, and is near the additive scheme, for the exponent %d',
    async (exponent) => {
      const path = [{ duration: 0.05, increments: 5, ...isochoric(0.005) }];
      const curve = async (materials) =>
        (
          await virtualTest(
            { materials, material: 'c', path, energy: false, fields: 'none' },
            { files },
          )
        ).history.stress.map(([s]) => s);
      const [upper, lower] = [
        await curve(sphere(setS1(exponent) as any, 'affine')),
        await curve(sphere(setS1(exponent) as any, 'minimal')),
      ];
      for (const own of [upper, lower]) expect(own[5]).toBeGreaterThan(0.999 * Math.max(...own));
      expect(upper[5]).toBeGreaterThan(lower[5]);
      expectClose((await curve(mix(...setS1(exponent), 0.1, 'additive')))[5], upper[5], 0.025);
    },
  );
});

it('has the steady shear of a laminate of power laws', async () => {
  const phase = (drag) => norton(elastic(1e5, 0.45), drag, 5);
  const geometry = { type: 'laminate', thicknesses: [0.6, 0.4], normal: 'x' };
  const layers = mix(phase(1000), phase(5000), { fraction: 0.6, shape: 'layer' }, 'mori-tanaka');
  const c = { type: 'cell', geometry, phases: { layer1: 'i', layer2: 'm' } };
  const steady = async (materials) =>
    (await follow(materials, [{ duration: 2, increments: 20, g12: 2 }], { fields: 'none' })).history
      .stress[20][3];
  checksOf('mareau2015', 'Full-field reference')(
    'Steady s12 of a laminate',
    await steady({ ...layers, c }),
    621.26,
    1e-4,
    closedForm,
  );
  layers.c.scheme = 'transformation-fields';
  expectClose(await steady(layers), 621.26, 1e-4);
});
