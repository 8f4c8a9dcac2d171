/** Every analysis that takes steps shows curves before it ends. */

import { readerOf } from '../../src/job/given-files';
import { runJob } from '../../src/job/runner';
import { nodeHost } from '../../src/node/host';
import { chartsOf } from '../../src/report/charts';
import { barFiles, barJob, barStep } from '../support/browser';

const { materials, analysis: part } = barJob(3);
materials.law = { ...materials.resin, E: 2000 };
materials.polymer = { type: 'viscoelastic', E: 1000, nu: 0.3, prony: [{ tau: 1, ratio: 0.5 }] };
const structure = { ...part, type: undefined, sections: [{ set: 'bar', material: 'law' }] };
const path = [{ e11: 0.03, increments: 3 }];
const fit = {
  material: 'law',
  parameters: { E: [100, 1e4] },
  tests: [{ reference: 'resin', campaign: { patterns: ['e11'] } }],
};
const rivals = { type: 'compare', reference: 'law', candidates: ['resin'] };

afterEach(() => jest.restoreAllMocks());

it.each([
  { type: 'test', material: 'resin', path },
  { ...structure, type: 'structure' },
  { type: 'campaign', material: 'resin', increments: 3 },
  { type: 'relaxation', material: 'polymer', times: [1, 10] },
  { type: 'identify', ...fit },
  { ...rivals, structure },
  { ...rivals, reference: 'resin', candidates: ['law'], test: { path }, fit: [fit] },
  { type: 'localize', cell: 'resin', structure, fit: [fit] },
  { type: 'fatigue', material: 'resin', cycle: [...path, { e11: -0.03 }], tolerance: 1e-9 },
  {
    type: 'fatigue',
    material: 'law',
    structure: { ...structure, steps: [0.2, -0.2].map((x) => barStep(x, 3)) },
  },
])('$type, case %#', async (analysis) => {
  // Curves are sent a few times a second, so here the clock runs fast.
  let [now, ticks] = [0, 0];
  jest.spyOn(Date, 'now').mockImplementation(() => now);
  const onProgress = () => (now = 1000 * ++ticks);
  const shown: string[][] = [];
  const titlesOf = (tables) => chartsOf(tables).map(({ source, title }) => `${source}: ${title}`);
  let final: string[] = [];
  const watcher = {
    growing: (tables) => shown.push(titlesOf(tables)),
    finished: ({ tables }) => (final = titlesOf(tables)),
  };
  const files = { read: readerOf(barFiles) };
  await runJob({ materials, analysis }, nodeHost, files, { onProgress, threads: 1 }, watcher);
  expect(shown.length).toBeGreaterThan(1);
  expect(shown.at(-1)).not.toEqual([]);
  expect(final).toEqual(expect.arrayContaining(shown.at(-1)!));
});
