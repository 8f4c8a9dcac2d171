import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { campaign, identify } from '../../src';
import { expectClose, refusal, temporaryFolder } from '../support/helpers';
import { glass, plasticResin } from '../support/materials';
import { itWithMpi, mpirun } from '../support/mpi';
import { fileWith, pixelCell } from './support';

const guess = { ...plasticResin, yield: 15, hardening: { type: 'linear', H: 1000 } } as const;

describe('campaigns', () => {
  const materials = {
    matrix: plasticResin,
    fibre: glass,
    ply: pixelCell(3, (i, j) => i * j === 1),
  };

  it('unloads each pattern until its stress is gone', async () => {
    const { tests } = await campaign({
      materials,
      material: 'matrix',
      patterns: ['g12'],
      strain: 0.04,
      increments: 4,
    });
    const G = 3000 / 2.7;
    const peak = (30 / 3 ** 0.5 + 100 * 0.04) / (1 + 100 / G);
    expectClose(
      tests[0].history.stress.slice(4).map((row) => row[3]),
      [0, 1, 2].map((k) => peak - 0.01 * k * G),
      1e-10,
    );
  });

  it('applies a stress alone, or a strain with the other stresses free', async () => {
    const job = { materials, material: 'matrix', increments: 2, durations: [1, 4] };
    const { tests } = await campaign({
      ...job,
      patterns: ['s22', 'e11'],
      stress: -36,
      strain: 0.032,
      others: 'free',
    });
    expect(tests.map(({ name }) => name)).toEqual(['s22 in 1', 'e11 in 1', 's22 in 4', 'e11 in 4']);
    expect(tests[2].history.time).toEqual([0, 2, 4, 6, 8]);
    expectClose(
      tests[0].history.strain.map((row) => row[1]),
      [0, -0.006, -0.032, -0.026, -0.02],
      1e-8,
    );
    expectClose(tests[1].history.stress[2], [36, 0, 0, 0, 0, 0], 1e-8);
  });

  it('goes on with the other patterns where one is more than the material carries', async () => {
    const soft = { ...plasticResin, hardening: undefined };
    const job = {
      materials: { soft },
      material: 'soft',
      patterns: ['s11', 's12'],
      stress: 25,
    } as any;
    const { tests, stopped } = await campaign(job).catch((error) => error.result);
    expect(tests.map(({ complete }) => complete)).toEqual([true, false]);
    expect([tests[1].history.time.length, stopped]).toEqual([7, expect.stringContaining('s12')]);
  });

  it.each([
    [{ patterns: ['s11'] }, 'needs its peak'],
    [{ rates: [1], durations: [1] }, 'cannot both'],
  ])('refuses %j', async (more, message) => {
    const job = { materials, material: 'matrix', ...more } as any;
    expect(await refusal(() => campaign(job))).toContain(message);
  });

  itWithMpi('gives the same on MPI ranks', async () => {
    const analysis = {
      material: 'ply',
      patterns: ['e11', 's22', 'g12', 'F12'],
      stress: 40,
      increments: 3,
    };
    const job = fileWith(
      'job.json',
      JSON.stringify({ materials, analysis: { type: 'campaign', ...analysis } }),
    );
    const { stdout } = mpirun(3, ['run', job, '--json', '--out', temporaryFolder()]);
    const { tests } = await campaign({ materials, ...analysis } as any, { threads: 1 });
    expect(JSON.parse(stdout).tests).toEqual(JSON.parse(JSON.stringify(tests)));
  });

  it('gives the same on workers, and keeps its records until the material changes', async () => {
    const out = temporaryFolder();
    const job = { materials, material: 'ply', increments: 3 };
    const first = await campaign(job, { out, threads: 2 });
    expect((await campaign(job, { threads: 1 })).tests).toEqual(first.tests);
    const stages: string[] = [];
    const options = { out, threads: 1, onProgress: ({ stage }) => stages.push(stage) };
    expect(
      (await campaign({ ...job, materials: { ...materials, other: glass } }, options)).tests,
    ).toEqual(first.tests);
    expect(stages).toEqual([]);
    const file = join(out, 'campaigns', readdirSync(join(out, 'campaigns'))[0]);
    writeFileSync(file, readFileSync(file, 'utf8').replace('"time":[0', '"time":[1'));
    expect((await campaign(job, options)).tests).toEqual(first.tests);
    const changed = await campaign({ ...job, materials: { ...materials, matrix: guess } }, options);
    expect(changed.tests).not.toEqual(first.tests);
  });

  it('serves as the data of a fit', async () => {
    const found = await identify({
      materials: { resin: guess, truth: plasticResin },
      material: 'resin',
      parameters: { yield: [5, 100], 'hardening.H': [0, 2000] },
      tests: [{ reference: 'truth' }],
    });
    expectClose(Object.values(found.parameters), [30, 300], 1e-6);
    expect(found.tests).toHaveLength(6);
  });
});
