import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import papa from 'papaparse';
import { InputError } from '../../src';
import { writeCsv } from '../../src/io/csv';
import { boxDeck } from '../support/box-mesh';
import { itWith, refusal, root, temporaryFolder, twoscale } from '../support/helpers';
import { glass, plasticResin } from '../support/materials';
import { MemoryFolder, runInMemory } from './outcome';

const files = { 'part.inp': boxDeck('hex8', [2, 1, 1]) };
const part = (held = 'x0', keys = {}) => ({
  materials: { resin: plasticResin },
  analysis: {
    ...{
      type: 'structure',
      mesh: 'part.inp',
      sections: [{ set: 'all', material: 'resin' }],
      ...keys,
    },
    steps: [
      {
        increments: 3,
        displacements: [
          { set: held, x: 0, y: 0, z: 0 },
          { set: 'x1', x: 0.03 },
        ],
      },
    ],
  },
});

describe('under a limit on the size of files', () => {
  const withShell = itWith('sh', '-c', 'ulimit -f 1');
  let [job, out] = ['', ''];
  const contents = () =>
    Object.fromEntries(
      readdirSync(out, { recursive: true, withFileTypes: true })
        .filter((entry) => entry.isFile())
        .map(({ parentPath, name }) => [name, readFileSync(join(parentPath, name), 'latin1')]),
    );
  const runLimited = (blocks: number) => {
    const command = [process.execPath, join(root, 'bin', 'twoscale.js'), 'run', job, '--out', out];
    return spawnSync('sh', ['-c', `ulimit -f ${blocks} && exec "$@"`, 'sh', ...command], {
      encoding: 'utf8',
    });
  };
  beforeAll(() => {
    const folder = temporaryFolder();
    [job, out] = [join(folder, 'job.json'), join(folder, 'out')];
    writeFileSync(job, JSON.stringify(part()));
    writeFileSync(join(folder, 'part.inp'), files['part.inp']);
    expect(twoscale(['run', job, '--out', out]).status).toBe(0);
  });

  withShell('a folder that takes nothing is found before the job is looked at', () => {
    const before = contents();
    expect(runLimited(0)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`${out}: results cannot be written`),
    });
    expect(contents()).toEqual(before);
  });

  withShell('a file that does not fit spares the earlier one, and leaves no draft', () => {
    const before = contents();
    expect(runLimited(100)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/report\.html: results cannot be written/),
    });
    expect(contents()).toEqual(before);
  });
});

it('wherever the disk fills up, the run says so, and resumes to the same result', async () => {
  class Filling extends MemoryFolder {
    room = Infinity;
    override async write(name, contents) {
      if (this.room-- <= 0) throw new InputError('the disk is full');
      return super.write(name, contents);
    }
  }
  const job = part('x0', { checkpoint: 0 });
  const whole = Object.assign(new Filling(), { room: 1000 });
  const { history } = await runInMemory(job, files, whole);
  for (let room = 0; room < 1000 - whole.room; room++) {
    const output = Object.assign(new Filling(), { room });
    expect(await refusal(() => runInMemory(job, files, output))).toContain('the disk is full');
    // From the first increment on, there is always something to go on from or the result itself.
    if (room > 4)
      expect(output.files.has('checkpoint.bin') || output.files.has('result.json')).toBe(true);
    output.room = Infinity;
    expect((await runInMemory(job, files, output, { resume: true })).history).toEqual(history);
    expect([...output.files.keys()].sort()).toEqual([...whole.files.keys()].sort());
  }
});

describe('a name cannot become a formula', () => {
  const formulasIn = (text: string) =>
    papa
      .parse<string[]>(text, { delimiter: ',' })
      .data.flat()
      .filter((cell) => /^\s*[=+\-@]/.test(cell) && Number.isNaN(Number(cell)));

  it.each(['=1+1', '+A1', '-A1', '@SUM(A1)', ' =A1', '\t=A1', 'a,=A1', 'a\n=A1', 'a",=A1'])(
    '%j',
    (name) => {
      const text = writeCsv({ columns: [name, 'b'], rows: [[name, -1]] });
      expect(formulasIn(text)).toEqual([]);
      expect(text).toMatch(/,-1\n$/);
    },
  );

  it('in the tables of a run', async () => {
    const name = '=HYPERLINK(1)';

    const cell = { type: 'cell', mesh: 'cell.inp', phases: { [name]: 'glass' } };
    const materials = { [name]: glass, glass, cell };
    const jobs = [
      part(name, { sets: { [name]: { x: 0 } } }),
      {
        materials,
        analysis: { type: 'test', material: 'cell', phases: true, path: [{ e11: 0.01 }] },
      },
      {
        materials,
        analysis: {
          type: 'compare',
          reference: 'glass',
          candidates: [name],
          test: { path: [{ e11: 0.01 }] },
        },
      },
    ];
    for (const job of jobs) {
      const output = new MemoryFolder();
      await runInMemory(
        job,
        { ...files, 'cell.inp': files['part.inp'].replaceAll('solid', name) },
        output,
      );
      const tables = [...output.files].filter(([file]) => file.endsWith('.csv')).join('\n');
      expect(tables).toContain(name);
      expect(formulasIn(tables)).toEqual([]);
    }
  });
});
