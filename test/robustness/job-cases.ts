/** The example jobs on tiny meshes, jobs for what they leave out, and random changes to them. */

import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import * as z from 'zod';
import { analysisTypes } from '../../src/analysis/types';
import { expandPreset } from '../../src/catalogue/expand-preset';
import { materialTypes } from '../../src/catalogue/types';
import { boxDeck } from '../support/box-mesh';
import { laws, parts } from '../support/laws';
import { cutShort, type Files, MemoryFolder, runInMemory } from './outcome';
import { Dice } from './random';

export interface JobCase {
  job: any;
  files: Files;
}

const withSets = (deck: string, kind: string, sets: object) =>
  deck +
  Object.entries(sets)
    .map(([name, members]) => `*${kind}, ${kind}=${name}\n${members}\n`)
    .join('');
const cell = (name: string) =>
  boxDeck('hex8', [2, 2, 1], { phase: ([x, y]) => (x + y < 0.6 ? name : 'matrix') });
const block = (name: string, size: number[]) =>
  boxDeck('hex8', [1, 1, 1], {
    phase: () => name,
    map: (x) => x.map((value, i) => value * size[i]),
  });
const sheet = boxDeck('quad4', [3, 1], {
  phase: ([x]) => ['inner', 'middle', 'outer'][Math.floor(3 * x)],
  map: ([x, y]) => [30 * x, 10 * y, 0],
}).replaceAll('CPE4', 'S4');

const meshes: Files = {
  'sphere-tet4-small': cell('particle'),
  'short-fibre-tet4': cell('fibre'),
  'notched-strip-hex8': withSets(block('strip', [60, 20, 2]), 'nset', { left: 'x0', right: 'x1' }),
  'holed-plate-hex8': block('plate', [10, 5, 1]),
  'cantilever-quad4': withSets(withSets(sheet, 'elset', { plate: 'all' }), 'nset', {
    ...{ root: 'x0', tip: 'x1', rootCentre: 1, tipLeft: 7, tipRight: 8 },
  }),
};

const smaller = {
  increments: 4,
  cycles: 1,
  grains: 3,
  count: 2,
  directions: 8,
  resolution: 6,
  voxels: 3,
  copies: 1,
};

function shrunk(key: string, value: any) {
  const most = smaller[key];
  if (key === 'mesh' && typeof value === 'string')
    return value.replace(/^\.\.\/meshes\/(.*)\..*/, '$1.inp');
  if (most === undefined) return value;
  return Array.isArray(value) ? value.map((x) => Math.min(x, most)) : Math.min(value, most);
}

function exampleCases(folder: string): [string, JobCase][] {
  const names = readdirSync(folder).filter((name) => existsSync(join(folder, name, 'job.yaml')));
  const tiny = Object.entries(meshes).map(([name, deck]) => [`${name}.inp`, deck]);
  return names.map((name) => {
    const own = readdirSync(join(folder, name)).map((file) => [
      file,
      readFileSync(join(folder, name, file)),
    ]);
    const files = Object.fromEntries([...tiny, ...own]);
    return [
      name,
      { job: JSON.parse(JSON.stringify(parse(String(files['job.yaml']))), shrunk), files },
    ];
  });
}

const geometries = [
  { type: 'laminate', thicknesses: [1, 2], resolution: 3 },
  { type: 'voronoi', grains: 3, dimension: 2, resolution: 3 },
  { type: 'ellipsoids', fraction: 0.1, aspect: 2, count: 2, resolution: 5 },
  { type: 'short-fibres', fraction: 0.1, aspect: 2, count: 2, resolution: 5 },
];
const phaseNames = [['layer1', 'layer2'], ['grain'], ['matrix', 'particle'], ['matrix', 'fibre']];

function furtherCases(): [string, JobCase][] {
  const saved = {
    format: 'twoscale-material',
    version: 1,
    material: expandPreset({ preset: 'pa66' }),
  };
  const files = { 'saved.json': JSON.stringify(saved) };
  const further = {
    saved: { type: 'saved', file: 'saved.json', changes: { E: 2000 } },
    'mooney-rivlin': { type: 'mooney-rivlin', C10: 1, C01: 0.2, d: 0.01 },
  };
  const jobs = Object.entries({ ...laws, ...further }).map(([name, law], i) => {
    const path = [
      {
        increments: 2,
        [name === 'mooney-rivlin' ? 'F11' : 'e11']: name === 'mooney-rivlin' ? 1.2 : 0.02,
      },
    ];
    const analysis =
      i === 1
        ? { type: 'check-tangent', strains: [[0.02, 0, 0, 0.01, 0, 0]] }
        : { type: 'test', path };
    const materials = { ...(name === 'laminate' ? parts : {}), law: expandPreset(law) };
    return [name, { materials, analysis: { ...analysis, material: 'law' } }] as const;
  });
  const cells = geometries.map((geometry, i) => {
    const phases = Object.fromEntries(phaseNames[i].map((name) => [name, 'glass']));
    const materials = { glass: parts.glass, cell: { type: 'cell', geometry, phases } };
    return [
      `a cell of ${geometry.type}`,
      { materials, analysis: { type: 'homogenize', material: 'cell' } },
    ] as const;
  });
  return [...jobs, ...cells].map(([name, job]) => [
    name,
    { job: JSON.parse(JSON.stringify(job)), files },
  ]);
}

/** From the repository's root. */
export const jobCases = () => Object.fromEntries([...exampleCases('examples'), ...furtherCases()]);

const oddNumbers = [0, 0, -1, 1, 2, 0.5, 0.999999, 1e-9, 1e9, 1e-300, 1e99, 1e300];
const oddValues = [null, true, '', 'constructor', '__proto__', 'void', [], {}, [[]], NaN, Infinity];

const schemas = new Map<unknown, any>();
function jsonSchemaOf(kinds: readonly { type: string; schema: z.ZodType }[], type: unknown) {
  const schema = kinds.find((kind) => kind.type === type)?.schema;
  if (schema && !schemas.has(schema))
    schemas.set(schema, z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }));
  return schemas.get(schema);
}

/** A value of the right kind, so that it gets past the schema more often than not. */
function valueFor(schema: any, words: string[], dice: Dice): unknown {
  const inner = (part: any) => valueFor(part ?? {}, words, dice);
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return inner(dice.pick(choices));
  if (schema.enum || 'const' in schema) return dice.pick(schema.enum ?? [schema.const]);
  if (schema.type === 'boolean') return dice.share() < 0.7;
  if (schema.type === 'string') return dice.pick(words);
  if (schema.prefixItems) return schema.prefixItems.map(inner);
  if (schema.type === 'array')
    return Array.from({ length: (schema.minItems ?? 0) + dice.below(2) }, () =>
      inner(schema.items),
    );
  if (schema.type !== 'object') return dice.pick(oddNumbers);
  if (!schema.properties) return { [dice.pick(words)]: inner(schema.additionalProperties) };
  const keys = [...(schema.required ?? []), dice.pick(Object.keys(schema.properties))].filter(
    Boolean,
  );
  return Object.fromEntries(keys.map((key) => [key, inner(schema.properties[key])]));
}

/** Every mapping and list of a job, with its schema where that is known. */
function containersOf(value: any, schema: any, found: [any, any][] = []) {
  if (typeof value !== 'object' || value === null) return found;
  const fits = ({ type, properties }: any) =>
    type === (Array.isArray(value) ? 'array' : 'object') &&
    (properties?.type?.const ?? value.type) === value.type;
  const own = (schema?.anyOf ?? schema?.oneOf)?.find(fits) ?? schema;
  found.push([value, own]);
  for (const key of Object.keys(value))
    containersOf(value[key], own?.properties?.[key] ?? own?.items, found);
  return found;
}

export function changed(original: any, seed: number) {
  const dice = new Dice(seed);
  const job = JSON.parse(JSON.stringify(original));
  const words = JSON.stringify(job).match(/(?<=[:[,]")[^"]+(?="[,\]}])/g)!;
  const containers = containersOf(job.analysis, jsonSchemaOf(analysisTypes, job.analysis.type));
  for (const spec of Object.values<any>(job.materials))
    containersOf(spec, jsonSchemaOf(materialTypes, spec.type), containers);
  const slots = containers.flatMap(([parent]) => Object.keys(parent).map((key) => [parent, key]));
  for (let left = dice.pick([1, 1, 2]); left > 0; left--) {
    const [parent, key] = dice.pick(slots);
    const [holder, schema] = dice.pick(
      containers.filter(([, own]) => Object.keys(own?.properties ?? {}).length > 0),
    );
    const added = dice.pick(Object.keys(schema.properties));
    const [old, way] = [parent[key], dice.below(10)];
    if (way < 4) holder[added] = valueFor(schema.properties[added], words, dice);
    else if (way === 4) parent[key] = dice.pick(oddValues);
    else if (way === 5 && Array.isArray(parent))
      parent.splice(+key, ...(dice.pick([[1], [0, old]]) as [number]));
    else if (way === 5) delete parent[key];
    else if (typeof old === 'number') parent[key] = dice.pick([dice.pick(oddNumbers), -old]);
    else parent[key] = dice.pick(words);
  }
  return job;
}

/** A run that keeps reporting progress can be stopped, so it does not hang. */
export function runBriefly(job: unknown, files: Files, writes: boolean) {
  let left = 60;
  const onProgress = () => {
    if (left-- === 0) throw cutShort;
  };
  return runInMemory(job, files, writes ? new MemoryFolder() : undefined, { onProgress });
}
