import { spawn } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../../src';
import { Cell } from '../../src/homogenization/cell/cell';
import { boxDeck } from '../support/box-mesh';
import { hotGlass, hotMatrix } from '../support/coupled';
import {
  backends,
  expectClose,
  refusal,
  root,
  temporaryFolder,
  twoscale,
} from '../support/helpers';
import { glass, plasticResin } from '../support/materials';
import { itWithMpi, mpirun } from '../support/mpi';

const files = {
  // 128 points, which is where cells begin to share work
  'bar.inp': boxDeck('hex8', [8, 2, 1], { map: ([x, y, z]) => [8 * x, y * (1 + x / 2), z] }),
  'cell.inp': boxDeck('tet4', [2, 2, 2], { phase: (x) => (Math.max(...x) < 0.5 ? 'b' : 'a') }),
};
const jobWith = (keys = {}) =>
  ({
    materials: {
      a: plasticResin,
      b: glass,
      cell: { type: 'cell', mesh: 'cell.inp', phases: { a: 'a', b: 'b' } },
    },
    analysis: {
      type: 'structure',
      mesh: 'bar.inp',
      sections: [{ set: 'all', material: 'cell' }],
      steps: [
        {
          increments: 2,
          displacements: [
            { set: 'x0', x: 0, y: 0, z: 0 },
            { set: 'x1', x: 0.16 },
          ],
        },
        { increments: 3, displacements: [{ set: 'x1', x: 0, y: 0.3 }] },
      ],
      localize: [[1, 0, 0]],
      checkpoint: 0,
      ...keys,
    },
  }) as any;

function jobFolder(job = jobWith()) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries({ ...files, 'job.json': JSON.stringify(job) }))
    writeFileSync(join(folder, name), text);
  return {
    args: ['run', join(folder, 'job.json'), '--json', '--out', join(folder, 'out')],
    out: join(folder, 'out'),
  };
}

async function stopAt(fraction: number, options) {
  const controller = new AbortController();
  const onProgress = (now) =>
    now.fraction >= fraction && now.residual && controller.abort(new Error('stop'));
  await expect(
    run(jobWith(), { ...options, onProgress, signal: controller.signal }),
  ).rejects.toThrow('stop');
}

let unbroken;
const unbrokenOut = temporaryFolder();
beforeAll(async () => {
  unbroken = JSON.parse(
    JSON.stringify(await run(jobWith(), { files, out: unbrokenOut, threads: 1 })),
  );
});

it('gives the same answer, to 1e-7, as cells that are each solved in full', async () => {
  const update = Cell.prototype.update;
  const spy = jest.spyOn(Cell.prototype, 'update').mockImplementation(function (
    this: any,
    step,
    points,
  ) {
    return update.call(this, { ...step, iterating: false }, points);
  });
  const exact: any = await run(jobWith(), { files, threads: 1 });
  spy.mockRestore();
  expectClose(unbroken.history.reactions.x1, exact.history.reactions.x1, 1e-7);
});

it('rolls all cells back when one cuts the step', async () => {
  const update = Cell.prototype.update;
  let calls = 0;
  const spy = jest.spyOn(Cell.prototype, 'update').mockImplementation(function (
    this: any,
    step,
    points,
  ) {
    return step.dt > 0.6 && ++calls % 40 === 0 ? 'failed' : update.call(this, step, points);
  });
  const [first] = jobWith().analysis.steps;
  const cut: any = await run(jobWith({ steps: [{ ...first, increments: 1 }] }), {
    files,
    threads: 1,
  });
  spy.mockRestore();
  expect(cut.solver.cuts).toBe(1);
  expectClose(cut.history.reactions.x1[1], unbroken.history.reactions.x1[2], 1e-7);
});

it('writes the fields of the cell at a chosen point, and leaves no checkpoint behind', () => {
  const [{ element, point, position, history, fields }] = unbroken.localized;
  expect([element, point, history.time.length]).toEqual([1, 2, 5]);
  expectClose(position[0], 0.5 + 0.5 / Math.sqrt(3), 1e-12);
  expect(String(readFileSync(join(unbrokenOut, fields[4].file)))).toContain(
    'accumulatedPlasticStrain',
  );
  expect(readdirSync(unbrokenOut).filter((name) => name.startsWith('checkpoint'))).toEqual([]);
});

it.each([
  [0.4, 1, 2],
  [0.6, 3, 1],
])(
  'resumes at %f of the run, from %i threads on %i, to the same bits',
  async (fraction, before, after) => {
    const out = temporaryFolder();
    await stopAt(fraction, { files, out, threads: before });
    const fractions: number[] = [];
    const onProgress = (progress) => void fractions.push(progress.fraction);
    const resumed = await run(jobWith(), { files, out, threads: after, resume: true, onProgress });
    expect(fractions[0]).toBe(fraction);
    expect(JSON.stringify(resumed)).toBe(JSON.stringify(unbroken));
    for (const file of ['fields.pvd', unbroken.localized[0].fields[4].file])
      expect(readFileSync(join(out, file)).equals(readFileSync(join(unbrokenOut, file)))).toBe(
        true,
      );
  },
);

it.each(backends)('refuses a damaged part of a checkpoint (%s)', async (backend) => {
  const out = temporaryFolder();
  await stopAt(0.2, { files, out, threads: 1, backend });
  writeFileSync(join(out, 'checkpoint-a', '0.bin'), 'not what it was');
  expect(await refusal(() => run(jobWith(), { files, out, resume: true, backend }))).toContain(
    'damaged',
  );
});

it('resumes after kill -9', async () => {
  const { args, out } = jobFolder();
  const child = spawn(process.execPath, [join(root, 'bin', 'twoscale.js'), ...args]);
  child.stderr.on('data', (line) => /increment [2-5] of/.test(line) && child.kill('SIGKILL'));
  await new Promise((resolve) => child.on('exit', resolve));
  expect(existsSync(join(out, 'checkpoint.bin'))).toBe(true);
  expect(JSON.parse(twoscale([...args, '--resume']).stdout)).toEqual(unbroken);
});

describe('under MPI', () => {
  itWithMpi.each([2, 3])('%i ranks give the result of one process', (ranks) => {
    expect(JSON.parse(mpirun(ranks, jobFolder().args).stdout)).toEqual(unbroken);
  });

  itWithMpi('gives that result with heat too', async () => {
    const job = jobWith({ thermal: 'coupled', energy: true });
    job.materials = { ...job.materials, a: hotMatrix, b: hotGlass };
    const { history } = await run<'structure'>(job, { files, threads: 1 });
    expect(history.temperature!.at(-1)).not.toBeCloseTo(293.15, 3);
    expect(JSON.parse(mpirun(2, jobFolder(job).args).stdout).history).toEqual(history);
  });

  itWithMpi('ends all ranks on bad input', () => {
    const { status, stderr } = mpirun(2, jobFolder(jobWith({ mesh: 'none.inp' })).args);
    expect([status, stderr]).toEqual([2, expect.stringContaining('does not exist')]);
  });
});
