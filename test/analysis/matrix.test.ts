/** Every kind of material in every place where one is named: it works, or it is refused with the reason. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, run } from '../../src';
import { analysisTypes } from '../../src/analysis/types';
import { materialTypes } from '../../src/catalogue/types';
import { boxDeck } from '../support/box-mesh';
import { rollers } from '../support/coupled';
import { root } from '../support/helpers';
import { laws } from '../support/laws';
import { glass as plainGlass, plasticResin } from '../support/materials';
import { npyBytes } from '../support/npy';
import { clamp, rectangle, shellDeck } from '../support/shell-mesh';

const thermal = { expansion: 5e-5, heatCapacity: 1.9, conductivity: 0.3 };
const warm = (law) => ({ ...law, ...thermal });
const base = {
  resin: warm(plasticResin),
  glass: warm(plainGlass),
  soft: warm({ ...plainGlass, E: 3000 }),
  small: { type: 'cell', mesh: 'cell.inp', phases: { a: 'resin', b: 'glass' } },
  sheet: { type: 'plate-cell', plies: { material: 'glass', thickness: 1 } },
};
const files = {
  'cell.inp': boxDeck('quad4', [2, 2], { phase: ([x, y]) => (x < 0.5 && y < 0.5 ? 'b' : 'a') }),
  'cell.npy': npyBytes([3, 3, 3], ([i, j, k]) => +(i + j + k === 0)),
  'solid.inp': boxDeck('hex8', [1, 1, 1]),
  'plane.inp': boxDeck('quad4', [1, 1]),
  'shell.inp': shellDeck('quad4', [2, 1], rectangle(20, 10)),
  'law.ts': readFileSync(join(root, 'examples/user-law/sinh-creep.ts')),
  'saved.json': JSON.stringify({ format: 'twoscale-material', version: 1, material: base.resin }),
};

const kinds = {
  elastic: base.soft,
  plastic: base.resin,
  viscoelastic: warm(laws['anisotropic Prony']),
  'viscoelastic-plastic': warm(laws['Prony with flow']),
  'viscoplastic-damage': warm(laws.polyamide),
  nonlocal: warm({ ...laws.polyamide, nonlocal: { modulus: 5000, length: 1 } }),
  microcrack: warm(laws.microcrack),
  'creep-damage': warm(laws['creep and damage']),
  'hill-creep-damage': warm(laws.orthotropic),
  crystal: warm(laws['cubic crystal']),
  venu: warm(laws.venu),
  ogden: warm({ type: 'ogden', mu: [2], alpha: [1.3], d: 0.01 }),
  'neo-hookean': warm({ type: 'neo-hookean', mu: 1, d: 0 }),
  'mooney-rivlin': warm({ type: 'mooney-rivlin', C10: 1, C01: 0.2, d: 0.1 }),
  polynomial: warm({ type: 'polynomial', I1: [1], I4: [3], d: 0.1 }),
  user: warm({
    type: 'user',
    module: 'law.ts',
    parameters: { K: 2500, G: 1000, rate: 1e-5, stress: 8 },
  }),
  cell: base.small,
  voxels: { type: 'cell', image: 'cell.npy', phases: { 0: 'soft', 1: 'glass' }, solver: 'voxel' },
  'plate-cell': base.sheet,
  laminate: { type: 'laminate', layers: [{ material: 'resin' }, { material: 'glass' }] },
  'mean-field': {
    type: 'mean-field',
    scheme: 'mori-tanaka',
    matrix: 'resin',
    inclusions: [{ material: 'glass', fraction: 0.2 }],
  },
  ntfa: { type: 'ntfa', cell: 'small', regions: 1, calibrate: false, check: false },
  rbf: {
    type: 'rbf',
    material: 'resin',
    components: ['e11', 'e22'],
    strain: 0.02,
    directions: 12,
    kernel: 'multiquadric',
    width: 0.014,
    regularization: 1e-9,
  },
  saved: { type: 'saved', file: 'saved.json' },
};

const pull = [{ increments: 2, e11: 0.004 }];
const test = (keys = {}, material = 'a') => ({ type: 'test', material, path: pull, ...keys });
const part = (keys = {}, dimension = 3, material = 'a') => ({
  ...{ mesh: dimension === 3 ? 'solid.inp' : 'plane.inp', sections: [{ set: 'all', material }] },
  ...{
    steps: [{ increments: 2, displacements: [...rollers(dimension), { set: 'x1', x: 0.004 }] }],
    ...keys,
  },
});
const structure = (...given) => ({ type: 'structure', ...part(...given) });
const shellSteps = [{ increments: 1, displacements: [clamp], forces: [{ set: 'x1', z: 1e-3 }] }];
const holder = (outer, analysis = test({}, 'outer')) => ({ outer, analysis });

/** An analysis of `a`, or a material that holds it with an analysis of that. */
const uses: Record<string, any> = {
  homogenize: { type: 'homogenize', material: 'a' },
  test: test(),
  'adiabatic test': test({ thermal: 'adiabatic' }),
  'finite test': test({ path: [{ increments: 2, F11: 1.004 }] }),
  structure: structure(),
  'plane stress': structure({ plane: 'stress' }, 2),
  'finite part': structure({ finiteStrain: true }),
  'coupled part': structure({ thermal: 'coupled' }),
  conduction: structure({
    thermal: 'conduction',
    steps: [{ increments: 1, temperatures: [{ set: 'x0', value: 300 }] }],
  }),
  shell: structure({ mesh: 'shell.inp', steps: shellSteps }),
  optimize: {
    type: 'optimize',
    mesh: 'shell.inp',
    cell: { materials: ['a', 'glass'], voxels: [2, 2, 2], size: 1 },
    steps: shellSteps,
    objective: 'compliance',
    volume: 0.5,
    iterations: 1,
  },
  relaxation: { type: 'relaxation', material: 'a', times: [1], stepsPerDecade: 4 },
  'check-tangent': { type: 'check-tangent', material: 'a', strains: [[0.004, 0, 0, 0.002, 0, 0]] },
  campaign: { type: 'campaign', material: 'a', strain: 0.004, increments: 1 },
  identify: {
    type: 'identify',
    material: 'soft',
    parameters: { E: [1, 1e6] },
    tests: [{ reference: 'a', path: pull }],
    starts: 1,
    iterations: 3,
  },
  compare: { type: 'compare', reference: 'a', candidates: ['soft'], test: { path: pull } },
  localize: { type: 'localize', cell: 'a', at: 'worst', structure: part({}, 3, 'soft') },
  fatigue: {
    type: 'fatigue',
    material: 'a',
    cycles: 2,
    cycle: [{ cycles: 1, increments: 4, e11: 0.004 }],
  },
  train: { type: 'train', material: 'a' },
  'phase of a cell': holder({ ...base.small, phases: { a: 'a', b: 'glass' } }),
  layer: holder({ type: 'laminate', layers: [{ material: 'a' }, { material: 'glass' }] }),
  ply: holder({ type: 'plate-cell', plies: { material: 'a', thickness: 1 } }, {
    type: 'homogenize',
    material: 'outer',
  } as any),
  'mean-field matrix': holder({
    type: 'mean-field',
    matrix: 'a',
    inclusions: [{ material: 'glass', fraction: 0.2 }],
  }),
  'mean-field inclusion': holder({
    type: 'mean-field',
    matrix: 'resin',
    inclusions: [{ material: 'a', fraction: 0.2 }],
  }),
  'cell of NTFA': holder({ ...kinds.ntfa, cell: 'a' }),
  'source of an RBF': holder(
    { ...kinds.rbf, material: 'a', strain: 0.006 },
    test({ path: [{ increments: 1, e11: 0.003, e22: 0, e33: 0 }] }, 'outer'),
  ),
};

const isFinite = (value): boolean =>
  typeof value === 'number'
    ? Number.isFinite(value)
    : typeof value !== 'object' || Object.values(value ?? {}).every(isFinite);

/** Whether it is refused. Any other failure, or a number that is not finite, fails the test. */
async function isRefused(a, use) {
  const { outer, analysis = use } = use;
  const job: any = { materials: { ...base, a, ...(outer && { outer }) }, analysis };
  const result = await run(job, { files, threads: 1 }).catch((error) => error);
  if (!(result instanceof Error)) expect(isFinite(result)).toBe(true);
  else if (!(result instanceof InputError && result.details.remedy))
    throw new Error(`${a.type ?? a.preset}: ${result.message}`);
  return result instanceof Error;
}

const rubbers = ['ogden', 'neo-hookean', 'mooney-rivlin', 'polynomial'];
const solids = Object.keys(kinds).filter((kind) => kind !== 'plate-cell');
const allBut = (...accepted: string[]) => solids.filter((kind) => !accepted.includes(kind));
const withoutEnergies = ['user', 'ntfa', 'rbf'];

/** The solids that a use refuses; by default the rubbers, since it is at small strain. */
const refusals: Record<string, string[]> = {
  ...Object.fromEntries(
    [
      'homogenize',
      'finite test',
      'structure',
      'plane stress',
      'conduction',
      'optimize',
      'campaign',
      'ply',
    ].map((use) => [use, []]),
  ),
  'adiabatic test': [...rubbers, ...withoutEnergies],
  'finite part': ['nonlocal'],
  'coupled part': ['nonlocal', ...rubbers, ...withoutEnergies],
  shell: solids,
  train: allBut('ntfa', 'rbf'),
  'cell of NTFA': allBut('cell', 'voxels'),
};

it('covers every type', () => {
  expect(materialTypes.filter(({ type }) => !(type in kinds))).toEqual([]);
  // A Prony fit names no material.
  expect(analysisTypes.map(({ type }) => type).filter((type) => !(type in uses))).toEqual([
    'prony',
  ]);
});

it.each(Object.entries(uses))(
  '%s takes what it should, and refuses the rest',
  async (name, use) => {
    const refused: string[] = [];
    for (const [kind, a] of Object.entries(kinds)) if (await isRefused(a, use)) refused.push(kind);
    const plates = name === 'homogenize' || name === 'shell' ? [] : ['plate-cell'];
    expect(refused.sort()).toEqual([...(refusals[name] ?? rubbers), ...plates].sort());
  },
);
