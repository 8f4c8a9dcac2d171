import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { homogenize, run } from '../../src';
import { Checkpoints } from '../../src/analysis/checkpoint';
import { OutputFolder } from '../../src/node/files';
import { barFiles, barJob, barStep } from '../support/browser';
import { refusal, temporaryFolder } from '../support/helpers';

function open(folder, { resume = true, analysis = { a: 1, b: 2 } as object, mesh = 1 } = {}) {
  const files = new Map([['cell.msh', Uint8Array.of(mesh)]]);
  const read = async (path) => files.get(path)!;
  const output = new OutputFolder(folder);
  return new Checkpoints({ output, resume, materials: {}, files, read }).of(analysis);
}

const snapshot = {
  values: { name: 'é', done: 3 },
  arrays: { x: Float64Array.of(9, 1 / 3, -0, NaN).subarray(1), none: new Float64Array(0) },
};

describe('a checkpoint', () => {
  let folder: string;
  beforeEach(() => open((folder = temporaryFolder())).save(snapshot));

  it('comes back to the last bit, whatever the order of the keys, and only if asked', async () => {
    expect(await open(folder, { analysis: { b: 2, a: 1 } }).load(snapshot)).toMatchObject(snapshot);
    expect(await open(folder, { resume: false }).load(snapshot)).toBeUndefined();
  });

  it('is refused for another job or other files', async () => {
    expect(await refusal(() => open(folder, { analysis: {} }).load(snapshot))).toMatch(
      /job has changed/,
    );
    expect(await refusal(() => open(folder, { mesh: 2 }).load(snapshot))).toMatch(
      /cell.msh has changed/,
    );
  });

  it.each([
    ['a longer array', { ...snapshot, arrays: { x: new Float64Array(4) } }],
    ['a further array', { ...snapshot, arrays: { y: new Float64Array(3) } }],
    ['a value of another type', { ...snapshot, values: { name: 1 } }],
    ['a further list', { ...snapshot, values: { rows: [] } }],
  ])('is refused by a model with %s', async (_, model) => {
    expect(await refusal(() => open(folder).load(model))).toMatch(/not that of this model/);
  });

  it('is refused when it is cut off or altered', async () => {
    const file = join(folder, 'checkpoint.bin');
    const bytes = readFileSync(file);
    const altered = bytes.map((byte, i) => byte ^ +(i === bytes.length - 9));
    for (const damaged of [bytes.subarray(0, 0), bytes.subarray(0, -8), altered]) {
      writeFileSync(file, damaged);
      expect(await refusal(() => open(folder).load(snapshot))).toMatch(/damaged or cut off/);
    }
  });
});

it('keeps a warning of the increments before it', async () => {
  const { materials, analysis } = barJob(2);
  // Its volume is made to change, which the last steps undo.
  materials.rubber = { type: 'neo-hookean', mu: 1, d: 0 };
  const steps = [0.05, 0, 0].map((x) => barStep(x, 2));
  for (const { displacements } of steps) displacements.push({ set: 'bar', y: 0, z: 0 });
  const sections = [{ set: 'bar', material: 'rubber' }];
  const job = { materials, analysis: { ...analysis, sections, steps, checkpoint: 0 } };
  const [options, stop] = [{ files: barFiles, out: temporaryFolder() }, new AbortController()];
  const onProgress = ({ fraction }) => fraction > 0.7 && stop.abort();
  await expect(run(job, { ...options, onProgress, signal: stop.signal })).rejects.toThrow(/abort/);
  const { warnings } = await run(job, { ...options, resume: true });
  expect(warnings).toEqual([expect.stringMatching(/volume of an incompressible/)]);
});

it('says when there is nothing to resume from', async () => {
  const input = { materials: { m: { type: 'elastic', E: 1, nu: 0 } }, material: 'm' } as const;
  const { warnings } = await homogenize(input, { resume: true, out: temporaryFolder() });
  expect(warnings).toEqual([expect.stringMatching(/no checkpoint/)]);
  expect(await refusal(() => homogenize(input, { resume: true }))).toMatch(/output folder/);
});
