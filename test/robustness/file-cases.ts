/** Each reader, in a job that uses what it reads, and the ways in which its file is damaged. */

import { createHash } from 'node:crypto';
import { formatSaved } from '../../src/catalogue/saved';
import { readerOf } from '../../src/job/given-files';
import { JobDocument } from '../../src/job/document';
import { inspectFile } from '../../src/job/inspect';
import { boxDeck } from '../support/box-mesh';
import { glass, plasticResin, ply } from '../support/materials';
import { cutShort, type Files, MemoryFolder, requireFinite, runInMemory } from './outcome';
import { Dice } from './random';
import { bytesOf, cellFiles, includedElements, resealed, sheet, workbook } from './samples';

const oddWords = '0 -1 1 2 3 7 0.5 99999 2147483648 1e15 1e300 1e999 1e-300 nan inf x "" , <'.split(
  ' ',
);

function damagedOnce(text: string, dice: Dice) {
  const spliced = (pattern: RegExp, change: (old: string) => string) => {
    const found = dice.pick([...text.matchAll(pattern)]);
    if (!found) return text;
    return (
      text.slice(0, found.index) + change(found[0]) + text.slice(found.index + found[0].length)
    );
  };
  const [number, line] = [/[\d.]+(e-?\d+)?/g, /.*\n/g];
  const anyOf = (pattern: RegExp) => dice.pick(text.match(pattern) ?? ['']);
  const byte = () => String.fromCharCode(dice.pick([0, 1, 127, 128, 255, dice.below(256)]));
  return dice.pick([
    () => spliced(number, () => dice.pick(oddWords)),
    () => spliced(number, () => dice.pick(oddWords)),
    () => spliced(number, () => anyOf(number)),
    () => spliced(/[a-z_]+/gi, () => dice.pick(['', 'constructor', anyOf(/[a-z_]+/gi)])),
    () => spliced(line, (old) => dice.pick(['', old + old, anyOf(line) + old])),
    () => spliced(/[^]/g, () => dice.pick([byte(), byte(), '', byte() + byte()])),
    () => spliced(/[^ -~\n]/g, byte),
    () => spliced(/[^]{4}/g, () => dice.pick(['\xff\xff\xff\xff', '\xff\xff\xff\x7f', '\0\0\0\0'])),
    () => (dice.share() < 0.3 ? text.slice(0, dice.below(text.length)) : spliced(/[^]/g, byte)),
  ])();
}

export function damaged(contents: string | Uint8Array, seed: number) {
  const dice = new Dice(seed);
  let text = Buffer.from(contents).toString('latin1');
  for (let left = dice.pick([1, 1, 2, 4]); left > 0; left--) text = damagedOnce(text, dice);
  return bytesOf(text);
}

export interface FileCase {
  sample(): Promise<string | Uint8Array> | string | Uint8Array;
  use(bytes: Buffer): Promise<unknown>;
}

function cellCase(name: string): FileCase {
  const phases = name.endsWith('.inp') ? undefined : { 1: 'glass', 2: 'ply' };
  const directionArray = name === 'legacy.vtk' ? 'fibre' : undefined;
  const materials = { glass, ply, cell: { type: 'cell', mesh: name, phases, directionArray } };
  return {
    sample: () => cellFiles[name],
    async use(bytes) {
      const files = {
        [name]: name.endsWith('.png') ? resealed(bytes) : bytes,
        'elements.inp': includedElements,
      };
      const job = { materials, analysis: { type: 'homogenize', material: 'cell' } };
      if (phases) requireFinite(await inspectFile(name, async () => bytes));
      return runInMemory(job, files);
    },
  };
}

const jobCase = (
  sample: FileCase['sample'],
  job: object,
  pack = (bytes: Buffer): Uint8Array => bytes,
  files: Files = {},
): FileCase => ({
  sample,
  use: (bytes) => runInMemory(job, { ...files, file: pack(bytes) }),
});

const tinyCell = { type: 'cell', mesh: 'version2.msh', phases: { 1: 'resin', 2: 'glass' } };
const materials = { glass, resin: plasticResin, cell: tinyCell };
const pull = { type: 'test', material: 'resin', path: [{ e11: 0.02, increments: 3 }] };
const fit = {
  materials,
  analysis: {
    type: 'identify',
    material: 'glass',
    parameters: { E: [1, 1e5] },
    tests: [{ data: 'file' }],
  },
};
const steps = (increments: number) => [
  {
    increments,
    displacements: [
      { set: 'x0', x: 0, y: 0, z: 0 },
      { set: 'x1', x: 0.03 },
    ],
  },
];
const part = (material: object) => ({
  materials: { glass, material },
  analysis: {
    type: 'structure',
    mesh: 'part.inp',
    sections: [{ set: 'all', material: 'material', orientation: 'file' }],
    steps: steps(1),
  },
});
const partFiles = { 'part.inp': boxDeck('hex8', [2, 1, 1]) };
const moulding = {
  type: 'mean-field',
  scheme: 'mori-tanaka',
  matrix: 'glass',
  inclusions: [{ material: 'glass', fraction: 0.2, aspect: 9, orientation: [1, 0, 0] }],
};
const useSaved = {
  materials: { saved: { type: 'saved', file: 'file' } },
  analysis: { ...pull, material: 'saved' },
};

async function trained(model: object) {
  const output = new MemoryFolder();
  const analysis = { type: 'train', material: 'model' };
  await runInMemory({ materials: { ...materials, model }, analysis }, cellFiles, output);
  return output.files.get('materials/model.json')!;
}

/** What a job leaves in its output folder under a name, damaged for the next run. */
function leftBehind(job: object, name: RegExp, stopsAt: number): FileCase {
  const [first, files] = [new MemoryFolder(), { ...cellFiles, ...partFiles }];
  const fileOf = () => [...first.files.keys()].find((key) => name.test(key))!;
  return {
    async sample() {
      const onProgress = ({ fraction }) => {
        if (fraction > stopsAt && fileOf()) throw cutShort;
      };
      await runInMemory(job, files, first, { onProgress }).catch((error) => {
        if (error !== cutShort) throw error;
      });
      return first.files.get(fileOf())!;
    },
    use(bytes) {
      const output = new MemoryFolder();
      for (const [key, contents] of first.files) output.files.set(key, contents);
      output.files.set(fileOf(), bytes);
      return runInMemory(job, files, output, { resume: true });
    },
  };
}

/** With a new digest, so that the damage reaches the header's reader and the analysis. */
function forged({ sample, use }: FileCase): FileCase {
  return {
    sample,
    use(bytes) {
      if (bytes.length > 40)
        createHash('sha256').update(bytes.subarray(40)).digest().copy(bytes, 8);
      return use(bytes);
    },
  };
}

const stopped = {
  materials,
  analysis: {
    type: 'structure',
    mesh: 'part.inp',
    sections: [{ set: 'all', material: 'resin' }],
    steps: steps(3),
    fields: 'none',
    checkpoint: 0,
  },
};
const campaign = { type: 'campaign', material: 'cell', strain: 0.02, increments: 1 };

export const fileCases: Record<string, FileCase> = {
  ...Object.fromEntries(Object.keys(cellFiles).map((name) => [name, cellCase(name)])),
  'a path': jobCase(() => 'time;e11 (%);s22\n0;0;0\n1;0,5;2\n2;1,5;3\n', {
    materials,
    analysis: { ...pull, path: [{ table: 'file' }] },
  }),
  'a measured table': jobCase(
    () => 'Specimen 3\nTime,Strain,Stress\ns,%,MPa\n0,0,0\n1,0.1,70\n2,0.2,150\n',
    fit,
  ),
  'a workbook': jobCase(() => workbook(), fit),
  'the sheet in a workbook': jobCase(() => sheet, fit, workbook),
  directions: jobCase(() => 'element,x,y,z\n1,1,0,0\n2,0.5,1,2\n', part(ply), undefined, partFiles),
  'orientation tensors': jobCase(
    () => 'element,a11,a22,a33,a12\n1,0.7,0.2,0.1,0\n2,0.5,0.4,0.1,0.1\n',
    part(moulding),
    undefined,
    partFiles,
  ),
  'a saved law': jobCase(
    () => formatSaved({ material: { preset: 'pa66' }, range: { strain: 0.01 } }, readerOf({})),
    useSaved,
  ),
  'a saved NTFA model': jobCase(() => trained({ type: 'ntfa', cell: 'cell' }), useSaved),
  'a saved surrogate': jobCase(
    () =>
      trained({
        type: 'rbf',
        material: 'resin',
        components: ['e11', 'e22', 'e33'],
        strain: 0.03,
        directions: 8,
      }),
    useSaved,
  ),
  'a checkpoint': leftBehind(stopped, /^checkpoint\.bin/, 0.5),
  'a part of a checkpoint': leftBehind(stopped, /^checkpoint-/, 0.5),
  'a forged checkpoint': forged(leftBehind(stopped, /^checkpoint\.bin/, 0.5)),
  'a cached campaign': leftBehind({ materials, analysis: campaign }, /^campaigns/, Infinity),
  'a job file': {
    sample: () =>
      'materials:\n  a: &a { type: elastic, E: 3e3, nu: 0.3 }\n  b: { <<: *a, E: 5 }\nanalysis:\n  type: homogenize\n  material: "b"\n',
    use: async (bytes) => runInMemory(new JobDocument(bytes, 'job.yaml').job, {}),
  },
};
