import { crc32 } from 'node:zlib';
import { analysisTypes } from '../../src/analysis/types';
import { expandPreset } from '../../src/catalogue/expand-preset';
import { materialTypes } from '../../src/catalogue/types';
import { changed, jobCases, runBriefly } from './job-cases';
import { outcomeOf, runInMemory } from './outcome';
import { effort, seeds } from './random';

const cases = Object.entries(jobCases());

/** A run of these takes some tenths of a second, so they get fewer. */
const slow =
  /^(honeycomb-|nested|optimize-[bt]|rubber|surrogate|twill|weave|compare|fatigue|relax|localize)/;

it('the jobs have every type of material and analysis', () => {
  const jobs = cases.map(([, { job }]) => job);
  const specs = jobs.flatMap((job) => [
    job.analysis,
    ...Object.values(job.materials).map(expandPreset),
  ]);
  const missing = [...materialTypes, ...analysisTypes].filter(
    ({ type }) => !specs.some((spec) => spec.type === type),
  );
  expect(missing.map(({ type }) => type)).toEqual([]);
});

it.each([
  ['fatigue', (job) => (job.analysis.life.beta = 1e-9), 'result'],
  ['anisotropic Prony', (job) => (job.materials.law.prony[0].tau = 1e-320), 'result'],
  ['microcrack without slip', (job) => (job.materials.law.stiffness[4][4] = 1e99), 'refusal'],
])('%s survives an absurd number', async (name, spoil, expected) => {
  const { job, files } = jobCases()[name];
  spoil(job);
  expect(await outcomeOf(() => runInMemory(job, files))).toBe(expected);
});

it.each(cases)(
  '%s, changed at random, gives a result or a refusal',
  async (name, { job, files }) => {
    const offset = crc32(name) % 1e6;
    if (effort > 1) expect(await outcomeOf(() => runBriefly(job, files, false))).toBe('result');
    for (const seed of seeds(slow.test(name) ? 1 : 4)) {
      const wrong = changed(job, seed + offset);
      await outcomeOf(() => runBriefly(wrong, files, seed % 5 === 0)).catch((error) => {
        throw new Error(`${error.message}, in ${JSON.stringify(wrong)}`, { cause: error });
      });
    }
  },
);
