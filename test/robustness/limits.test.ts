/** Input that is past a limit is refused by a process with little memory and processor time. */

import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { describeLimit, type LimitName, limits } from '../../src/base/limits';
import { npyBytes } from '../support/npy';
import { root, temporaryFolder } from '../support/helpers';
import { bytesOf, cellFiles, resealed, tiff, vtu, workbook } from './samples';

const glass = 'glass: { type: elastic, E: 1, nu: 0 }';
const homogenize = (materials: string) =>
  `materials:\n  ${glass}\n  ${materials}\nanalysis: { type: homogenize, material: a }\n`;
const cell = (name: string, contents, more = {}) => ({
  'job.yaml': homogenize(`a: { type: cell, mesh: ${name}, phases: { 1: glass } }`),
  [name]: contents,
  ...more,
});
const table = (contents) => ({
  'job.yaml': `materials: { ${glass} }\nanalysis: { type: identify, material: glass, parameters: { E: [0.5, 2] }, tests: [{ data: table }] }`,
  table: contents,
});
const job = (text: string) => ({ 'job.yaml': text });
const repeated = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join('');

/** A stream of 2 GB of zeros. Its end is missing, which no reader gets to see. */
const block = deflateSync(Buffer.alloc(2 ** 22), { finishFlush: 3 });
const bomb = bytesOf(block, ...Array(500).fill(block.subarray(2)));

function png(width: number, height: number, data: Uint8Array = bomb) {
  const head = Buffer.from(cellFiles['image.png']).subarray(0, 41);
  [width, height].forEach((side, i) => head.writeUInt32BE(side, 16 + 4 * i));
  head.writeUInt32BE(data.length, 33);
  return resealed(bytesOf(head, data, '....\0\0\0\0IEND....'));
}

function firstBlock(blockSize: number, data: Uint8Array) {
  const [text] = vtu('appended').toString('latin1').split('>_');
  const header = Uint32Array.of(1, blockSize, blockSize, data.length);
  return bytesOf(text.replace(/offset="\d+"/g, 'offset="0"'), '>_', header, data);
}

function declaring(size: number) {
  const zip = Buffer.from(workbook(randomBytes(size / 1000)));
  zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
  return zip;
}

const node = '*Node\n1, 0, 0\n';
const sparse = (size: number, start = '') => ({ size, start });
const gmsh = '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n';
const laminates = repeated(
  20,
  (i) => `m${i}: { type: laminate, layers: [{ material: m${i + 1} }] }\n  `,
);
const laughs = (join: (alias: string) => string) =>
  `a0: &a0 { x: 1 }\n${repeated(30, (i) => `a${i + 1}: &a${i + 1} ${join(`*a${i}`)}\n`)}`;

const cases: [string, LimitName | RegExp, object][] = [
  ['a huge file', 'fileBytes', cell('a.msh', sparse(3e9))],
  ['declared nodes', 'nodes', cell('a.msh', sparse(2e7, `${gmsh}$Nodes\n17000000\n`))],
  ['declared elements', 'elements', cell('a.msh', sparse(2e7, `${gmsh}$Elements\n17000000\n`))],
  ['more nodes than the file holds', /cut off/, cell('a.msh', `${gmsh}$Nodes\n9000000\n`)],
  [
    'a declared shape',
    'voxels',
    cell(
      'a.npy',
      bytesOf(
        npyBytes([2, 2], () => 0)
          .toString('latin1')
          .replace('(2, 2), }        ', '(99999, 99999), }'),
      ),
    ),
  ],
  ['a huge range', 'setMembers', cell('a.inp', `${node}*Nset, nset=a, generate\n1, 2000000000\n`)],
  [
    'sets that double',
    'setMembers',
    cell(
      'a.inp',
      `${node}*Nset, nset=a, generate\n1, 1000000\n*Nset, nset=b\n${'a, '.repeat(99)}\n`,
    ),
  ],
  [
    'many instances',
    'unpackedBytes',
    cell(
      'a.inp',
      `*Part, name=p\n${node.repeat(2)}${' '.repeat(1e6)}\n*End Part\n${repeated(3000, (i) => `*Instance, name=i${i}, part=p\n*End Instance\n`)}`,
    ),
  ],
  [
    'includes that multiply',
    'includes',
    cell('a.inp', '*Include, input=b\n'.repeat(99), {
      b: '*Include, input=c\n'.repeat(99),
      c: node,
    }),
  ],
  ['a deck that includes itself', /without end/, cell('a.inp', '*Include, input=a.inp\n')],
  [
    'deep includes',
    'includeDepth',
    cell(
      'a.inp',
      '*Include, input=f0\n',
      Object.fromEntries(
        [...Array(20).keys()].map((i) => [`f${i}`, `*Include, input=f${i + 1}\n`]),
      ),
    ),
  ],
  ['deep XML', 'depth', cell('a.vtu', '<a>'.repeat(1e6))],
  ['many XML tags', 'xmlTags', cell('a.vtu', '<a/>'.repeat(1e6))],
  ['a long XML tag', 'xmlTagBytes', cell('a.vtu', `<a ${'b="'.repeat(1e6)}>`)],
  ['a huge VTK block', 'unpackedBytes', cell('a.vtu', firstBlock(4e9, bomb))],
  ['a VTK block that outgrows its size', /damaged/, cell('a.vtu', firstBlock(8, bomb))],
  ['a huge PNG', 'voxels', cell('a.png', png(60_000, 60_000))],
  ['a PNG that outgrows its size', /more than it declares/, cell('a.png', png(3, 2))],
  [
    'a PNG that lacks pixels',
    /pixels are missing/,
    cell('a.png', png(3, 2, deflateSync(Buffer.alloc(4)))),
  ],
  ['a huge TIFF', 'voxels', cell('a.tif', tiff(8, bomb, { 256: 60_000, 257: 60_000 }))],
  ['a TIFF that outgrows its size', /more than it declares/, cell('a.tif', tiff(8, bomb))],
  [
    'a TIFF that lacks strips',
    /pixels are missing/,
    cell('a.tif', tiff(1, new Uint8Array(6), { 257: 4 })),
  ],
  [
    'LZW that refers to itself',
    /damaged/,
    cell('a.tif', tiff(5, Uint8Array.of(128, 64, 160, 80, 40))),
  ],
  [
    'LZW that ends early',
    /pixels are missing/,
    cell('a.tif', tiff(5, Uint8Array.of(128, 0, 96, 32))),
  ],
  ['a huge sheet', 'textBytes', table(declaring(1e9))],
  ['a wide sheet', 'tableCells', table(workbook('<row><c r="ZZZ1"/></row>'.repeat(1e4)))],
  [
    'a sheet whose rows never end',
    /no line holds/,
    table(workbook('<row '.repeat(1e5) + '<row>'.repeat(1e5))),
  ],
  ['many rows', 'tableRows', table('\n'.repeat(4e6))],
  ['many cells', 'tableCells', table('\t'.repeat(2.1e7))],
  ['a long heading', /no line holds/, table(`a,${'('.repeat(1e6)}`)],
  ['a long job', 'jobBytes', job('#'.repeat(5e6))],
  ['aliases that multiply', /alias/, job(laughs((alias) => `[${alias}, ${alias}, ${alias}]`))],
  [
    'merges that multiply',
    /alias/,
    job(laughs((alias) => `{ <<: [${alias}, ${alias}, ${alias}] }`)),
  ],
  [
    'a long list, many times',
    'jobValues',
    job(`a: &a [${'1,'.repeat(9000)}]\nb: [${'*a,'.repeat(600)}]`),
  ],
  ['an alias within itself', 'depth', job('materials: &a { a: *a }')],
  ['deep brackets', /nesting|not valid YAML/, job('['.repeat(1e4) + ']'.repeat(1e4))],
  [
    'deep materials',
    'materialDepth',
    job(homogenize(`${laminates}a: { type: laminate, layers: [{ material: m0 }] }`)),
  ],
  [
    'a coating far thicker than its cell',
    /could not be placed/,
    job(
      homogenize(
        'a: { type: cell, geometry: { type: spheres, packing: random, fraction: 0.2, coating: 1e9 } }',
      ),
    ),
  ],
  ['a huge number', 'magnitude', job(homogenize('a: { type: elastic, E: 1e300, nu: 0 }'))],
];

/** Runs each job in turn, and prints what it said and what it took. */
const program = `
  const { run } = require(process.argv[1]);
  (async () => {
    for (const job of process.argv.slice(2)) {
      const before = process.cpuUsage();
      const { name, message } = await run(job, { threads: 1, backend: 'native' }).catch((error) => error);
      const seconds = process.cpuUsage(before).user / 1e6;
      console.log(JSON.stringify({ name, message, seconds, megabytes: process.resourceUsage().maxRSS / 1024 }));
    }
  })();`;

let outcomes: any[];
beforeAll(() => {
  const jobs = cases.map(([, , files]) => {
    const folder = temporaryFolder();
    for (const [name, contents] of Object.entries(files)) {
      writeFileSync(join(folder, name), contents.start ?? contents);
      if (contents.size) truncateSync(join(folder, name), contents.size);
    }
    return join(folder, 'job.yaml');
  });
  const flags = ['--max-old-space-size=500', '-e', program, join(root, 'dist', 'index.js')];
  const { stdout } = spawnSync(process.execPath, [...flags, ...jobs], {
    encoding: 'utf8',
    timeout: 110_000,
  });
  outcomes = stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  for (const file of jobs) rmSync(dirname(file), { recursive: true });
});

it.each(cases.map(([name, reason], i) => [name, reason, i] as const))(
  '%s is refused',
  (_, reason, i) => {
    const message =
      typeof reason === 'string'
        ? expect.stringContaining(describeLimit(reason))
        : expect.stringMatching(reason);
    expect(outcomes[i]).toMatchObject({ name: 'InputError', message });
    expect(outcomes[i].seconds).toBeLessThan(5);
    expect(outcomes[i].megabytes).toBeLessThan(1000);
  },
);

it('the manual states every limit', () => {
  const manual = readFileSync(join(root, 'docs', 'files.md'), 'utf8');
  for (const name of Object.keys(limits))
    expect(manual).toContain(describeLimit(name as LimitName));
});
