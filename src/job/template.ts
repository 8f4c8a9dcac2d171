/** A first job for a mesh or image, with comments on what to change. */

import { rounded } from '../base/wording';
import type { ReadingOptions } from '../io/formats';
import type { Inspection } from './inspect';

/** JSON is YAML too, and keeps any name a mere text. */
const quoted = (value: unknown): string => JSON.stringify(value);

/** `path` leads from the job to the file. */
export function jobTemplate(path: string, found: Inspection, options: ReadingOptions = {}): string {
  const { kind, grey, faces, groups, phases = groups.map(({ name }) => name) } = found;
  const ownMaterials = found.phases && found.materials.join() === phases.join();
  const fractionOf = (name: string): number =>
    groups.find((group) => group.name === name)?.fraction ?? 0;
  const largest = Math.max(...phases.map(fractionOf));
  const phaseLines = [
    'phases: # a material for each group; void makes it pores',
    ...phases.map(
      (name) =>
        `  ${quoted(name)}: ${fractionOf(name) === largest ? 'resin' : 'glass'} # ${rounded(100 * fractionOf(name), 3)} %`,
    ),
  ];
  const repeats = kind === 'image' || faces !== undefined;
  const cell = [
    'type: cell',
    `${kind}: ${quoted(path)}`,
    ...Object.entries(options).flatMap(([key, value]) =>
      value === undefined ? [] : [`${key}: ${quoted(value)}`],
    ),
    ...(grey
      ? [
          `threshold: ${grey.threshold} # a guess; the grey values run from ${grey.lowest} to ${grey.highest}`,
        ]
      : []),
    ...(kind === 'image'
      ? ["# spacing: [1, 1, 1] # a voxel's size", '# crop: { x: [0, 10] } # the voxels to keep']
      : []),
    `boundary: ${repeats ? 'periodic # or affine (stiffer), or minimal (softer)' : 'minimal # or affine; the mesh does not repeat'}`,
    ...(faces?.some(({ method }) => method === 'mortar')
      ? ['# Opposite faces do not match, so a mortar method joins them.']
      : []),
    ...(found.phases
      ? []
      : ['# These groups overlap or leave elements out. Each element needs exactly one.']),
    ...(ownMaterials
      ? [
          "# The deck's own materials are used. To replace them:",
          ...phaseLines.map((line) => `# ${line}`),
        ]
      : phaseLines),
  ];
  return [
    '# Run this with: twoscale run <this file>',
    'materials:',
    '  # These two are examples: put in your own, in any consistent units.',
    '  resin: { type: elastic, E: 3000, nu: 0.35 }',
    '  glass: { type: elastic, E: 72000, nu: 0.22 }',
    '  composite:',
    ...cell.map((line) => `    ${line}`),
    '',
    '# The effective stiffness, and material cards for other programs.',
    'analysis: { type: homogenize, material: composite }',
    '# Or a stress-strain curve:',
    '# analysis: { type: test, material: composite, path: [{ increments: 10, e11: 0.02 }] }',
    '',
  ].join('\n');
}
