import fc from 'fast-check';
import { strToU8, zipSync } from 'fflate';
import { readMeasuredTable } from '../../src/io/measured-table';
import { refusal } from '../support/helpers';

const words = {
  quantities: { time: undefined, e11: /^strain$/, s11: /^stress$/ },
  usual: ['time', 'e11', 's11'],
};
async function read(contents, layout = {}) {
  const warnings: string[] = [];
  const bytes = typeof contents === 'string' ? Buffer.from(contents) : contents;
  const { columns } = await readMeasuredTable(bytes, 'a.csv', words, layout, (text) =>
    warnings.push(text),
  );
  return { columns, warnings };
}
const expected = { time: [0, 1.5], e11: [0, 0.02], s11: [0, 30.5] };

it.each([
  ['Specimen 3, 23 °C\n\nTime (s)\tStrain [%]\tStress (MPa)\n0\t0\t0\n\n1.5\t2\t30.5\n', {}],
  ['Width;10;Thickness;4\nstress;time;strain\nMPa;s;mm/m\n0;0;0\n30,5;1,5;20\n;;\n', {}],
  ['"time","e11","s11"\r\n"0","0","0"\r\n"1,5","0,02","30,5"', {}],
  [Buffer.from('\ufefftime e11 s11\n0 0 0\n1.5 0.02 30.5', 'utf16le'), {}],
  [Buffer.from('time,strain (µm/m),stress\n0,0,0\n1.5,20000,30.5', 'latin1'), {}],
  ['a,b,c\n0,0,0\n1.5,2,30.5', { columns: { time: 'a', e11: 'B', s11: 3 }, scale: { e11: 0.01 } }],
  ['0 0 9 0\n30.5 0.02 9 1.5', { columns: { time: 4, e11: 2, s11: 1 } }],
  ['Time（s）,strain,stress\nt,eps,sigma\ns,%,MPa\n0,0,0\n1.5D0,2,30.5\nEnd of test', {}],
  ['time;strain;stress\n0;0;0\n1,5;0,02;30.500,0', { scale: { s11: 1e-3 } }],
  ['time\tstrain\tstress\n0\t0\t0\n1.5\t0.02\t30,500.0', { scale: { s11: 1e-3 } }],
])('reads dialect %#', async (contents, layout) => {
  expect(await read(contents, layout)).toEqual({ columns: expected, warnings: [] });
});

it('says what it takes the columns of a bare table for', async () => {
  const value = fc.integer({ min: -1e6, max: 1e6 }).map((n) => n / 64);
  const rows = fc.array(fc.tuple(value, value, value), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(
      rows,
      fc.constantFrom(',', ';', '\t', '  '),
      fc.boolean(),
      async (more, gap, comma) => {
        const all = [[0.5, 0.25, 1.5], ...more];
        const lines = all.map((row) =>
          row.map((x) => (comma && gap !== ',' ? `${x}`.replace('.', ',') : x)).join(gap),
        );
        const { columns, warnings } = await read(lines.join('\n'));
        expect(Object.values(columns)).toEqual([0, 1, 2].map((i) => all.map((row) => row[i])));
        expect(warnings).toEqual([expect.stringContaining('taken as time, e11, s11')]);
      },
    ),
  );
});

it('reads a sheet of a workbook', async () => {
  const cell = (at, value, type = 'n') => `<c r="${at}" t="${type}"><v>${value}</v></c>`;
  const parts = {
    'xl/workbook.xml':
      '<sheets><sheet name="Notes" r:id="a"/><sheet name="R&amp;D" r:id="b"/></sheets>',
    'xl/_rels/workbook.xml.rels': '<Relationship Id="b" Target="/xl/worksheets/two.xml"/>',
    'xl/sharedStrings.xml': '<si><t>time</t></si><si><r><t>str</t></r><r><t>ain</t></r></si>',
    'xl/worksheets/two.xml': `<row r="1"/><row r="2">${cell('B2', 0, 's')}${cell('C2', 1, 's')}<c r="E2" t="inlineStr"><is><t>stress</t></is></c></row>
      <row r="3">${cell('B3', 0)}${cell('C3', 0)}${cell('E3', 0)}</row><row r="5"><c r="A5"/>${cell('B5', 1.5)}${cell('C5', '2E-2')}${cell('E5', 30.5)}</row>`,
  };
  const entries = Object.fromEntries(
    Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]),
  );
  const bytes = zipSync(entries);
  expect((await read(bytes, { sheet: 'R&D' })).columns).toEqual(expected);
  expect(await refusal(() => read(bytes, { sheet: 'RD' }))).toContain('Did you mean "R&D"');
  expect(await refusal(() => read(bytes.subarray(0, 100)))).toContain('not a whole xlsx');

  const altered = Buffer.from(zipSync(entries, { level: 0 }));
  altered.write('80.5', altered.indexOf('30.5'));
  expect(await refusal(() => read(altered, { sheet: 'R&D' }))).toMatch(/checksum of .*two.xml/);
  const textless = zipSync({ ...entries, 'xl/sharedStrings.xml': strToU8('<sst/>') });
  expect(await refusal(() => read(textless, { sheet: 'R&D' }))).toContain('text of a cell');
});

it.each([
  ['1,2,3,4\n5,6,7,8', 'no header, and 4 columns'],
  ['a,b,c\n1,2,3', 'headings are not known: a, b, c'],
  ['time,strain,stress,Stress (psi)\n1,2,3,4', 'two columns are named s11'],
  ['time,strain,stress\n1,2,3\n2,n/a,4', 'line 3: e11 is "n/a"'],
  ['time,strain,stress\n1,2,3\n#DIV/0!,2,4', 'line 3: time is "#DIV/0!"'],
  ['time;strain;stress\n1;2;1,500\n2;3;2,500', 's11 is "1,500"'],
  ['nothing here', 'no line holds two or more numbers'],
])('refuses %j', async (text, message) => {
  expect(await refusal(() => read(text))).toContain(message);
});
