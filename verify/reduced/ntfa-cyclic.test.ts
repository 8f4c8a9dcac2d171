/** The second example of Michel and Suquet: a square array of fibres in a metal, under cycles. */

import { fatigue, homogenize, test as virtualTest } from '../../src';
import { fileWith } from '../../test/reduced/support';
import { notReproduced, reproduces } from '../support/record';
import { QuadMesh } from './fibre-mesh';

const paper = 'michel2009';
const metals = {
  matrix: { preset: 'metal-cyclic' },
  fibre: { type: 'elastic', E: 300000, nu: 0.25 },
} as const;
const cellOf = (around: number, across: number) => ({
  type: 'cell',
  mesh: fileWith('cell.inp', new QuadMesh().addCell(around, across).deck()),
  phases: { matrix: 'matrix', fibre: 'fibre' },
});

/** The paper's training: a triangle wave of each strain in the plane, with a snapshot each quarter. */
const paths = ['e11', 'g12', 'e22'].map((name) =>
  Array.from({ length: 12 }, (_, quarter) => ({
    duration: 2.5,
    increments: 10,
    snapshots: 1,
    e33: 0,
    [name]: 0.0025 * [1, 0, -1, 0][quarter % 4],
  })),
);
const published = {
  type: 'ntfa',
  cell: 'cell',
  regions: 1,
  modes: 5,
  paths,
  calibrate: false,
  check: false,
};
const cycleOf = (name: string, increments: number) => [
  { cycles: 1, period: 10, alternating: true, increments, [name]: 0.0025, e33: 0 },
];

const materials: any = {
  ...metals,
  cell: cellOf(32, 4),
  ntfa: published,
  tfa: { type: 'ntfa', cell: 'cell', basis: 'uniform', check: false },
};
const methods = { cell: 'Unit cell', ntfa: 'NTFA', tfa: 'TFA' };
const dissipationOf = async (material: string, name: string, increments = 200, more = {}) => {
  const job = { materials: { ...materials, ...more }, material, cycle: cycleOf(name, increments) };
  const { mean, largest } = (await fatigue({ ...job, cycles: 4, tolerance: 1e-9 })).dissipation;
  return { mean: mean.at(-1)!, largest: largest.at(-1)! };
};

it('has the stiffness of an independent program', async () => {
  const C = (await homogenize({ materials, material: 'cell' })).stiffness;
  reproduces({
    paper,
    method: methods.cell,
    quantity: 'Stiffness of the fibre cell: 1111, 1122, 1133, 1212',
    ours: [C[0][0], C[0][1], C[0][2], C[3][3]],
    reference: [107006, 42240, 42545, 30117],
    origin: 'computed',
    tolerance: 0.003,
  });
});

describe.each([
  ['cell', 0.01, [69.0, 0.456], [30.25, 0.167]],
  ['ntfa', 0.02, [70.2, 0.457], [30.61, 0.167]],
  ['tfa', 0.01, [111.4, 0.354], [34.51, 0.157]],
] as const)('the fourth cycle by %s', (material, tolerance, tension, shear) => {
  it.each([
    ['e11', 0, tension],
    ['g12', 3, shear],
  ] as const)(
    'has the peak and the mean dissipation of an independent program in %s',
    async (name, i, reference) => {
      const path = [{ ...cycleOf(name, 400)[0], cycles: 4 }];
      const { history } = await virtualTest({
        materials,
        material,
        path,
        fields: 'none',
        energy: false,
      });
      const [strain, stress] = [history.strain, history.stress].map((rows) =>
        rows.slice(1200).map((row) => row[i]),
      );
      const w = stress
        .slice(1)
        .reduce((sum, s, k) => sum + ((s + stress[k]) / 2) * (strain[k + 1] - strain[k]), 0);
      reproduces({
        paper,
        method: methods[material],
        quantity: `Peak stress and mean dissipation of the fibre cell in the fourth cycle of ${name}`,
        ours: [Math.max(...stress), w],
        reference,
        origin: 'computed',
        tolerance,
      });
    },
  );
});

it('has the largest dissipation of the paper on a mesh like its own', async () => {
  const [cell, ntfa] = [await dissipationOf('cell', 'e11'), await dissipationOf('ntfa', 'e11')];
  const quantity = 'Largest dissipation of a stabilized cycle, with 32 × 4 elements of matrix';
  const printed = { paper, quantity, origin: 'printed', tolerance: 0.25 } as const;
  reproduces({ ...printed, method: methods.cell, ours: cell.largest, reference: 2.134 });
  reproduces({ ...printed, method: methods.ntfa, ours: ntfa.largest, reference: 2.231 });
  expect(Math.abs(ntfa.largest / cell.largest - 1)).toBeLessThan(0.1);
  const tfa = await dissipationOf('tfa', 'e11');
  reproduces({
    paper,
    method: methods.tfa,
    quantity,
    ours: tfa.largest,
    reference: 0.71,
    origin: 'computed',
    tolerance: 0.01,
  });
});

it('has a largest dissipation that grows as the mesh is refined, and a mean that does not', async () => {
  const coarse = await dissipationOf('cell', 'e11', 20, { cell: cellOf(16, 2) });
  const fine = await dissipationOf('cell', 'e11', 20, { cell: cellOf(48, 8) });
  expect(fine.largest / coarse.largest).toBeGreaterThan(1.5);
  expect(Math.abs(fine.mean / coarse.mean - 1)).toBeLessThan(0.005);
});

notReproduced({
  paper,
  method: 'Unit cell and NTFA',
  quantity:
    'Largest dissipation with 2 × 2 points in each element: 1.80 and 1.78 by an independent program',
  reason:
    'Our eight-node element has 3 × 3 points, which lie nearer to the peak at the interface: 1.95 and 1.91.',
});

it('finds the hot spot of a bent plate, and errs on the safe side there', async () => {
  // The half of the paper's half plate that is above its middle plane, with coarser cells.
  const [around, across] = [8, 2];
  const band = (set: string, y: number, height: number, n: number, mesh = new QuadMesh()) =>
    mesh.add(set, 60, n, (u, v) => [30 * u, y + height * v]);
  const resolved = band('skin', 2, 0.5, 1);
  for (let i = 0; i < 60; i++)
    resolved.addCell(around, across, [(i % 30) + 0.5, Math.floor(i / 30) + 0.5]);
  const homogenized = band('core', 0, 2, 4, band('skin', 2, 0.5, 1));
  const steps = [1, 0, -1, 0].map((level) => ({
    duration: 2.5,
    increments: 4,
    displacements: [
      { set: 'symmetry', x: 0 },
      { set: 'middle', x: 0 },
      { set: 'support', y: 0 },
      { set: 'load', y: 0.25 * level },
    ],
  }));
  const sets = {
    symmetry: { x: 0 },
    middle: { y: 0 },
    load: { x: 10, y: 2.5 },
    support: { x: 25, y: 2.5 },
  };
  const all = { ...materials, skin: metals.matrix, cell: cellOf(around, across) };
  const hottest = async (
    mesh: QuadMesh,
    material: string,
    inside: Record<string, string>,
    placement?,
  ) => {
    const sections = Object.entries({ skin: 'skin', ...inside }).map(([set, own]) => ({
      set,
      material: own,
    }));
    const structure = { mesh: fileWith('plate.inp', mesh.deck()), sets, sections, steps };
    const { dissipation, hotSpot } = await fatigue({
      materials: all,
      material,
      structure,
      cycles: 2,
      placement,
    });
    return { w: dissipation.largest[1], position: hotSpot!.position ?? hotSpot!.part!.position };
  };
  const full = await hottest(resolved, 'matrix', { matrix: 'matrix', fibre: 'fibre' });
  const reduced = await hottest(homogenized, 'ntfa', { core: 'ntfa' });
  expect(Math.hypot(...full.position.map((x, i) => x - reduced.position[i]))).toBeLessThan(1);
  expect(reduced.w).toBeGreaterThan(full.w);

  const there = await hottest(homogenized, 'ntfa', { core: 'ntfa' }, { origin: [0.5, 0.5, 0] });
  // The bending changes little along the plate there, so the next cell may be the one.
  const [along, upward] = [0, 1].map((i) => Math.abs(there.position[i] - full.position[i]));
  expect(along).toBeLessThan(1.5);
  expect(upward).toBeLessThan(0.5);
  reproduces({
    paper,
    method: methods.ntfa,
    quantity:
      'Largest dissipation in the homogenized plate, over that of the resolved plate (coarse cells, 0.25 mm)',
    ours: there.w / full.w,
    reference: 1.25,
    origin: 'printed',
    tolerance: 0.2,
  });
});
