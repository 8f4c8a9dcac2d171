/** A fitted material that is taken beyond its tests says so. */

import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { identify, run } from '../../src';
import { barFiles, barJob, barStep } from '../support/browser';
import { backends, expectClose, temporaryFolder } from '../support/helpers';
import { plasticResin as truth } from '../support/materials';
import { csvOf } from './support';

const materials: any = { truth, law: { ...truth, yield: 20 } };
const shear = (g12, more = {}) => ({ reference: 'truth', path: [{ g12, increments: 4 }], ...more });
const fit = (...tests) => ({ material: 'law', parameters: { yield: [5, 100] }, tests }) as any;
const savedIn = (out, name = 'law') => ({
  type: 'saved',
  file: join(out, 'materials', `${name}.json`),
});
const beyond = async (job, options = {}) =>
  (await run(job, { files: barFiles, ...options })).warnings.filter((text) =>
    /fitted up/.test(text),
  );
const testOf = (law, path, keys = {}) => ({
  materials: { law },
  analysis: { type: 'test', material: 'law', path, ...keys },
});

describe('a law that was fitted to a shear of 4 %', () => {
  const out = temporaryFolder();
  const law = savedIn(out);
  let ranges;
  beforeAll(async () => {
    const tests = [shear(0.04), shear(0.02), shear(0.3, { validate: true })];
    ({ ranges } = await identify({ materials, ...fit(...tests) }, { out }));
  });

  it('has the norm of that strain as its range', () => {
    expectClose(ranges.law.strain, 0.04 / Math.SQRT2, 1e-9);
  });

  it('is quiet within it, in any direction', async () => {
    expect(await beyond(testOf(law, [{ g23: -0.043 }], { angle: 30 }))).toEqual([]);
  });

  it('names the furthest strain of a path that comes back', async () => {
    expect(await beyond(testOf(law, [{ g13: 0.1 }, { g13: 0 }]))).toEqual([
      expect.stringMatching(/^"law" .* strain of 0.0283, and reaches 0.0707 /),
    ]);
  });

  it('takes the logarithm of a finite strain', async () => {
    const [warning] = await beyond(testOf(law, [{ F11: Math.exp(0.2), F22: 1, F33: 1 }]));
    expect(warning).toMatch(/reaches 0.2 /);
  });

  it.each([
    { type: 'campaign', patterns: ['e11', 'g12'], strain: 0.05 },
    { type: 'fatigue', cycle: [0.05, 0].map((e11) => ({ e11, e22: 0, e33: 0 })), cycles: 2 },
  ])('is watched in a $type', async (analysis) => {
    const job = { materials: { law }, analysis: { ...analysis, material: 'law' } };
    expect(await beyond(job)).toEqual([expect.stringMatching(/reaches 0.05 /)]);
  });

  const partOf = (...pulls) => {
    const { analysis } = barJob(2);
    const steps = pulls.map((x) => barStep(x, 2));
    const sections = [{ set: 'bar', material: 'law' }];
    return { materials: { law }, analysis: { ...analysis, sections, steps, checkpoint: 0 } };
  };

  it.each(backends)('is watched in a part, on %s', async (backend) => {
    expect(await beyond(partOf(0.001), { backend })).toEqual([]);
    expect(await beyond(partOf(0.2), { backend })).toHaveLength(1);
  });

  it('is not forgotten by a part that resumes after its peak', async () => {
    const [job, folder, stop] = [partOf(0.2, 0.1, 0.05), temporaryFolder(), new AbortController()];
    const onProgress = ({ fraction }) => fraction > 0.7 && stop.abort();
    await expect(beyond(job, { out: folder, onProgress, signal: stop.signal })).rejects.toThrow(
      /abort/,
    );
    expect(await beyond(job, { out: folder, resume: true })).toEqual(await beyond(job));
  });

  it('gets the range of a new fit, in a file that stands alone', async () => {
    const [first, second] = [temporaryFolder(), temporaryFolder()];
    await identify({ materials, ...fit(shear(0.04)) }, { out: first });
    const again = { ...fit(shear(0.2)), parameters: { 'changes.yield': [5, 100] } };
    const changed = { ...savedIn(first), changes: { yield: 10 } };
    const found = await identify({ materials: { truth, law: changed }, ...again }, { out: second });
    expect(found.warnings).toEqual([]);
    rmSync(first, { recursive: true });
    const [own, exact] = await Promise.all(
      [savedIn(second), truth].map((law) => run<'test'>(testOf(law, [{ g12: 0.2 }]) as any)),
    );
    expect(own.warnings).toEqual([]);
    expectClose(own.history.stress, exact.history.stress, 1e-6);
  });
});

it('is watched after the fit of a comparison', async () => {
  const analysis = {
    type: 'compare',
    reference: 'truth',
    candidates: ['law'],
    fit: [fit(shear(0.04))],
  };
  const until = (g12) =>
    beyond({ materials, analysis: { ...analysis, test: { path: [{ g12 }] } } });
  expect(await until(0.04)).toEqual([]);
  expect(await until(0.08)).toEqual([expect.stringMatching(/reaches 0.0566 /)]);
});

it.each([
  ['relaxation', () => ({ material: 'polymer', times: [1, 100], fit: {} })],
  [
    'prony',
    () => {
      const times = Array.from({ length: 17 }, (_, k) => 10 ** (k / 4 - 2));
      const rows = times.map((t) => [t, 500 + 500 * Math.exp(-t)]);
      return { data: csvOf(['time', 'E'], rows), nu: 0.3, name: 'prony' };
    },
  ],
])('holds a series from %s to its longest time', async (type, keys) => {
  const polymer = { type: 'viscoelastic', E: 1000, nu: 0.3, prony: [{ tau: 1, ratio: 0.5 }] };
  const out = temporaryFolder();
  await run({ materials: { polymer }, analysis: { type, ...keys() } } as any, { out });
  const until = (duration) => beyond(testOf(savedIn(out, 'prony'), [{ s11: 1, duration }]));
  expect(await until(100)).toEqual([]);
  expect(await until(1e4)).toEqual([expect.stringMatching(/time of 100, and reaches 10000 /)]);
});
