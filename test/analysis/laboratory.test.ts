import fc from 'fast-check';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run as runJob, test as virtualTest } from '../../src';
import { readNumberTable } from '../../src/io/number-table';
import { expectClose, refusal, root, temporaryFolder } from '../support/helpers';
import { elasticResin, plasticResin } from '../support/materials';

const run = (law, path, more = {}, options?) =>
  virtualTest({ materials: { law }, material: 'law', path, ...more }, options);
const column = (rows: number[][], i: number) => rows.map((row) => row[i]);

describe('paths', () => {
  it('cycles from the value reached, and ends there', async () => {
    const { history } = await run(elasticResin, [
      { increments: 1, s11: 10 },
      { cycles: 2, period: 4, increments: 4, s11: 30 },
      { increments: 1 },
    ]);
    expect(history.time).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
    expectClose(column(history.stress, 0), [0, 10, 20, 30, 20, 10, 20, 30, 20, 10, 10], 1e-12);
  });

  it.each([
    [true, (t) => Math.sin(2 * Math.PI * t)],
    [false, (t) => Math.sin(Math.PI * t) ** 2],
  ])('follows a sine (alternating: %s)', async (alternating, wave) => {
    const { history } = await run(elasticResin, [
      { cycles: 2, shape: 'sine', alternating, g12: 0.01 },
    ]);
    expectClose(
      column(history.strain, 3),
      history.time.map((t) => 0.01 * wave(t)),
      1e-12,
    );
  });

  it('repeats a path as if it were written out', async () => {
    const path = [{ e11: 0.02 }, { s11: 0 }, { cycles: 1, g12: 0.03 }];
    const repeated = await run(plasticResin, [{ repeat: 2, path }]);
    expect(repeated.history).toEqual((await run(plasticResin, [...path, ...path])).history);
  });

  it('follows a table from a file or from the job', async () => {
    const inline = await run(plasticResin, [
      { table: { time: [0, 1, 3], e11: [0, 0.02, 0.01] }, increments: 2 },
    ]);
    expect(inline.history.time).toEqual([0, 0.5, 1, 2, 3]);
    const files = {
      'a.csv': 'Specimen 4\r\nTime (s);E11 (%);s11;force\r\n0;0;0;0\r\n1;2,0;33;1\r\n3;1,0;3;0\r\n',
    };
    const read = await run(
      plasticResin,
      [{ table: 'a.csv', columns: ['e11'], increments: 2 }],
      {},
      { files },
    );
    expect(read.history).toEqual(inline.history);
    expect(await refusal(() => run(plasticResin, [{ table: 'a.csv' }], {}, { files }))).toMatch(
      /a.csv: e11 and s11 cannot both.*columns/,
    );
  });

  it('warns of columns that it leaves out, and of a table that starts elsewhere', async () => {
    const files = { 'a.csv': 'time,e11,e12\n0,0.01,0\n1,0.02,0.1\n' };
    const { warnings } = await run(elasticResin, [{ table: 'a.csv' }], {}, { files });
    expect(warnings).toEqual([
      expect.stringContaining('left out: e12'),
      expect.stringContaining('starts with e11 = 0.01'),
    ]);
  });

  it.each([
    [
      [{ cycles: 2, duration: 1, s11: 1 }],
      {},
      'path[0]: duration does not go with cycles, which takes period',
    ],
    [[{ period: 2, s11: 1 }], {}, 'period needs cycles beside it'],
    [[{ cycles: 2, increments: 5, s11: 1 }], {}, 'must be a multiple of 2'],
    [
      [{ repeat: 2, path: [{ e111: 1 }] }],
      {},
      'path[0].path[0].e111: unknown key "e111". Did you mean "e11"',
    ],
    [[{ repeat: 1e6, path: [{ cycles: 1e6, s11: 1 }] }], {}, 'increments, and the most is'],
    [[{ table: { time: [1, 1], e11: [0, 1] } }], {}, 'table.time[1]: time is 1'],
    [[{ along: 0.1 }], {}, 'path[0].along: along needs a direction'],
    [[{ s22: 1 }], { direction: { s11: 2, s22: 1 } }, 's22 is set by the direction'],
    [[{ g12: 1 }], { anglePly: 30 }, 'g12 is set by anglePly'],
    [[{ s11: 1 }], { selfHeating: {} }, 'selfHeating: the material has no heat capacity'],
    [[{ s11: 1 }], { phases: true }, 'phases: the material has no phases'],
  ])('refuses %j %j', async (path, more, message) => {
    expect(await refusal(() => run(elasticResin, path, more))).toContain(message);
  });
});

describe('tables of numbers', () => {
  const read = (text: string) =>
    readNumberTable(new TextEncoder().encode(text), 'a.csv', 'time', ['e11']);

  it('reads back what was written, in any dialect', () => {
    const value = fc.double({ noNaN: true, min: -1e9, max: 1e9 }).map((x) => x + 0);
    const rows = fc.array(fc.tuple(value, value), { maxLength: 5 });
    fc.assert(
      fc.property(rows, fc.constantFrom(',', ';', '\t', '  '), fc.boolean(), (more, gap, comma) => {
        const all = [[0.5, -0.25], ...more];
        const lines = all.map((row) =>
          row.map((x) => (comma && gap !== ',' ? `${x}`.replace('.', ',') : x)).join(gap),
        );
        const { columns } = read(`\ufefftime${gap}e11\n\n${lines.join('\r\n')}`);
        expect(columns).toEqual({ time: column(all, 0), e11: column(all, 1) });
      }),
    );
  });

  it.each([
    ['t,e11\n1,2', 'no line names a column "time"'],
    ['time,e11\n1,2\n2,', 'line 3: e11 is empty'],
    ['time,e11\n1,0,02', 'line 2: it has more values than the header'],
    ['time;e11\n1,500;2', 'line 2: time is "1,500"'],
  ])('refuses %j', async (text, message) => {
    expect(await refusal(() => read(text))).toContain(message);
  });
});

describe('axes', () => {
  const twill = {
    type: 'elastic',
    stiffness: [
      [25016, 3618, 2171, 0, 0, 0],
      [3618, 25016, 2171, 0, 0, 0],
      [2171, 2171, 6453, 0, 0, 0],
      [0, 0, 0, 4551, 0, 0],
      [0, 0, 0, 0, 1883, 0],
      [0, 0, 0, 0, 0, 1883],
    ],
  };
  const pull = [{ increments: 1, e11: 1 }];

  it('shears an off-axis coupon', async () => {
    const { history, materialAxes } = await run(twill, pull, { angle: 30 });
    expectClose(history.strain[1], [1, -0.43765, -0.18919, -0.41773, 0, 0], 1e-5);
    expectClose(history.stress[1], [15280.7, 0, 0, 0, 0, 0], 1e-5);
    expectClose(materialAxes!.stress[1], [11460.6, 3820.2, 0, -6616.8, 0, 0], 1e-5);
  });

  it.each([
    [15, 21888],
    [30, 16817],
    [45, 13636],
  ])('gives the modulus of [±%d]s', async (anglePly, modulus) => {
    expectClose((await run(twill, pull, { anglePly })).history.stress[1][0], modulus, 1e-4);
  });

  it('keeps the stress along a direction past the limit load, in plane strain', async () => {
    const law = { ...plasticResin, hardening: undefined };
    const direction = { s11: 1, s22: -2, s12: 0.5 };
    const { history } = await run(law, [{ along: 0.2, e33: 0 }], { direction });
    const [strain, stress] = [history.strain[10], history.stress[10]];
    expectClose([strain[0] - 2 * strain[1] + 0.5 * strain[3], strain[2]], [0.2, 0], 1e-12);
    expectClose([stress[1], stress[3]], [-2 * stress[0], 0.5 * stress[0]], 1e-8);
    expectClose(stress[0], 30 / Math.sqrt(3 * (1.5 ** 2 + 0.25)), 1e-3);
  });
});

it('makes a smaller error with a finer accuracy', async () => {
  const law = {
    ...elasticResin,
    type: 'plastic',
    yield: 0,
    flow: { type: 'norton', stress: 3000, exponent: 1 },
  };
  const path = [{ duration: 1e-9, increments: 1, e11: 0.01 }, { increments: 1 }];
  const errors: number[] = [];
  for (const accuracy of [undefined, 1e-3, 1e-5])
    errors.push((await run(law, path, { accuracy })).history.stress[2][0] / 30 - Math.exp(-1));
  expect(errors.map((error) => Math.floor(Math.log10(error)))).toEqual([-1, -3, -4]);
});

it.each(['polyamide-cycles', 'laminate', 'measured-path', 'crystal'])(
  'balances the energy in the example %s',
  async (name) => {
    const out = temporaryFolder();
    const { energy, warnings } = await runJob<'test'>(join(root, 'examples', name, 'job.yaml'), {
      out,
    });
    expect(warnings).toEqual([]);
    expectClose(energy!.stored.at(-1)! + energy!.dissipated.at(-1)!, energy!.work.at(-1), 0.1);
    expect(readFileSync(join(out, 'energy.csv'), 'utf8')).toMatch(/^time,work,stored,dissipated/);
    expect(existsSync(join(out, 'state.csv'))).toBe(true);
  },
);
