/** Jobs to begin from: the repository's examples, and a first job for each built-in geometry. */

import packed from 'packed:gallery';
import { unpack } from '../browser/packing';
import { readJob } from './job-text';
import type { Project } from './project';

export interface Example extends Project {
  readonly description: string;
  readonly analysis: string;
}

/** As scripts/build-web.mjs packs it. A file has one character for each byte. */
interface Packed {
  readonly examples: readonly { name: string; text: string; paths: string[] }[];
  readonly files: Readonly<Record<string, string>>;
}

function bytesOf(text: string): Uint8Array {
  return new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
}

export async function loadExamples(): Promise<Example[]> {
  const { examples, files } = (await unpack(packed).json()) as Packed;
  return examples.map(({ name, text, paths }) => ({
    name,
    text,
    files: Object.fromEntries(
      paths.map((path) => [path.replace(/.*\//, ''), bytesOf(files[path])]),
    ),
    description: (/^(#.*\n)*/.exec(text)?.[0] ?? '').replace(/^# ?/gm, '').replaceAll('\n', ' '),
    analysis: String(readJob(text)?.analysis.type),
  }));
}

const polymers = `  resin: { type: elastic, E: 3000, nu: 0.35 }
  glass: { type: elastic, E: 72000, nu: 0.22 }`;
const yarn = `  resin: { type: elastic, E: 3000, nu: 0.35 }
  yarn: { preset: glass-pa66-yarn }`;

/** By title: the geometry's keys, its phases, and their materials. */
export const geometries: Readonly<Record<string, readonly [string, string, string]>> = {
  Fibres: [
    'type: fibres, packing: hexagonal, fraction: 0.6, resolution: 12',
    'matrix: resin, fibre: glass',
    polymers,
  ],
  Spheres: [
    'type: spheres, packing: bcc, fraction: 0.25',
    'matrix: resin, particle: glass',
    polymers,
  ],
  Ellipsoids: [
    'type: ellipsoids, fraction: 0.15, aspect: 3, count: 12, resolution: 48',
    'matrix: resin, particle: glass',
    polymers,
  ],
  'Short fibres': [
    'type: short-fibres, fraction: 0.12, aspect: 6, count: 12, resolution: 64',
    'matrix: resin, fibre: glass',
    polymers,
  ],
  Weave: [
    'type: weave, pattern: plain, width: 3.46, thickness: 0.21, spacing: 3.75, hybrid: true, resolution: [40, 40, 12]',
    'matrix: resin, warp: yarn, weft: yarn',
    yarn,
  ],
  Laminate: ['type: laminate, thicknesses: [1, 0.5]', 'layer1: resin, layer2: glass', polymers],
  Honeycomb: [
    'type: honeycomb, fraction: 0.15',
    'wall: aluminium, core: void',
    '  aluminium: { type: elastic, E: 70000, nu: 0.33 }',
  ],
  Grains: [
    'type: voronoi, grains: 30, resolution: 24',
    'grain: steel',
    '  steel: { preset: steel-316l }',
  ],
};

export function geometryProject(title: string): Project {
  const [keys, phases, materials] = geometries[title];
  const text = `materials:
${materials}
  composite:
    type: cell
    geometry: { ${keys} }
    phases: { ${phases} }

analysis: { type: homogenize, material: composite }
`;
  return { name: title.toLowerCase().replace(' ', '-'), text, files: {} };
}
