import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { homogenize, test as virtualTest } from '../../src';
import { elementTypes } from '../../src/core/elements';
import { writeCsv } from '../../src/io/csv';
import { boxDeck, divisionsFor } from '../support/box-mesh';
import { expectClose, itWith, root, temporaryFolder } from '../support/helpers';
import { plasticResin, ply } from '../support/materials';

const itWithVtk = itWith('python3', '-c', 'import vtkmodules, numpy');
const integrals = (file: string) =>
  JSON.parse(String(execFileSync('python3', [join(root, 'test/support/read-vtu.py'), file])));
const inVtkOrder = (row: number[]) => [0, 1, 2, 3, 5, 4].map((i) => row[i]);

const phases = { a: 'resin', b: { material: 'ply', angle: 30 } };
const materials = {
  resin: plasticResin,
  ply,
  cell: { type: 'cell', mesh: 'cell.inp', phases },
} as const;
const optionsFor = (type) => ({
  out: temporaryFolder(),
  files: {
    'cell.inp': boxDeck(type, divisionsFor(type, 2), {
      phase: ([x, y]) => (x + y < 1 ? 'b' : 'a'),
    }),
  },
});

itWithVtk.each(elementTypes)(
  "VTK finds the stiffness in a %s cell's local fields",
  async (type) => {
    const options = optionsFor(type);
    const { stiffness } = await homogenize({ materials, material: 'cell' }, options);
    const fields = integrals(join(options.out, 'fields', 'g13.vtu'));
    expectClose([fields.volume, fields.phase], [1, 0.25], 1e-12);
    expectClose(fields.strain, inVtkOrder([0, 0, 0, 0, 1, 0]), 1e-10);
    expectClose(fields.stress, inVtkOrder(stiffness[4]), 1e-10);
  },
);

itWithVtk('VTK finds the macro stress and the plastic strain in the fields of a test', async () => {
  const options = optionsFor('hex8');
  const path = [{ increments: 2, e11: 0.03 }];
  const { history } = await virtualTest(
    { materials, material: 'cell', path, fields: 'all' },
    options,
  );
  const series = readFileSync(join(options.out, 'fields.pvd'), 'utf8');
  const [, file] = /timestep="1" file="(.*?)"/.exec(series)!;
  const fields = integrals(join(options.out, file));
  expectClose(fields.stress, inVtkOrder(history.stress[2]), 1e-9);
  expect(fields.accumulatedPlasticStrain).toBeGreaterThan(0.01);
  expect(fields.displacement[0]).toBeGreaterThan(0.029);
});

it('keeps names in a table as text', () => {
  expect(writeCsv({ columns: ['=1+1', 'a,"b"'], rows: [[-1, '-x']] })).toBe(
    `'=1+1,"a,""b"""\n-1,'-x\n`,
  );
});
