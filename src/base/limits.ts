/** The bounds on input, which docs/files.md lists. They are checked before the memory is taken. */

import { InputError, type InputErrorDetails, type JobPath } from './errors';

interface Limit {
  readonly most: number;
  /** What is counted. */
  readonly of: string;
  readonly remedy: string;
}

const coarser = 'Use a coarser mesh, or a part of it';
const exportAgain = 'The file is probably damaged: export it again';
const fewerRows = 'Keep only the rows and columns that are needed';
const fromFiles = 'Move long tables into files of their own';

export const limits = {
  fileBytes: { most: 2e9, of: 'bytes in a file', remedy: 'Crop or coarsen it' },
  unpackedBytes: { most: 2e9, of: 'bytes when unpacked', remedy: 'Crop or coarsen it' },
  textBytes: { most: 5e8, of: 'bytes of text in one piece', remedy: fewerRows },
  voxels: { most: 2 ** 30, of: 'voxels', remedy: 'Crop the image' },
  // A Map holds no more than 2²⁴ entries.
  nodes: { most: 16e6, of: 'nodes', remedy: coarser },
  elements: { most: 16e6, of: 'elements', remedy: coarser },
  setMembers: { most: 32e6, of: 'members of sets', remedy: 'Remove the sets that are not needed' },
  includes: { most: 1000, of: 'included files', remedy: 'Join them' },
  includeDepth: { most: 16, of: 'levels of included files', remedy: 'Remove this line' },
  xmlTags: { most: 1e5, of: 'XML tags', remedy: exportAgain },
  xmlTagBytes: { most: 1e4, of: 'bytes in an XML tag', remedy: exportAgain },
  tableCells: { most: 2e7, of: 'cells in a table', remedy: fewerRows },
  tableRows: { most: 3e6, of: 'rows in a table', remedy: fewerRows },
  jobBytes: { most: 4e6, of: 'bytes in a job file', remedy: fromFiles },
  jobValues: { most: 5e6, of: 'values in a job', remedy: fromFiles },
  // Products of two must not overflow.
  magnitude: { most: 1e100, of: 'for a number', remedy: 'Check it, or use other units' },
  aliases: { most: 1e4, of: 'uses of a YAML anchor', remedy: 'Write the values out' },
  depth: { most: 64, of: 'levels of nesting', remedy: 'Check the brackets and the aliases' },
  materialDepth: { most: 16, of: 'materials within each other', remedy: 'Use fewer scales' },
} as const satisfies Record<string, Limit>;

export type LimitName = keyof typeof limits;

export function describeLimit(name: LimitName): string {
  const { most, of } = limits[name];
  return `${most < 1e12 ? most.toLocaleString('en-US') : most} ${of}`;
}

/** `where` is a place, or something that makes errors for the place at which it stands. */
export function requireWithin(
  name: LimitName,
  count: number,
  where: InputErrorDetails | { error(problem: string, remedy: string): InputError } = {},
): void {
  const { most, remedy } = limits[name];
  if (count <= most) return;
  const problem = `this exceeds the limit of ${describeLimit(name)}`;
  throw 'error' in where
    ? where.error(problem, remedy)
    : new InputError(problem, { remedy, ...where });
}

/** Aliases can make plain data endless, or far larger than their text. */
export function requireBounded(data: unknown): void {
  const path: (string | number)[] = [];
  let values = 0;
  const visit = (value: unknown): void => {
    if (++values > limits.jobValues.most || path.length > limits.depth.most) {
      const start: JobPath = path.slice(0, 3);
      requireWithin('jobValues', values, { path: start });
      requireWithin('depth', path.length, { path: start });
    }
    if (typeof value === 'number' && Number.isFinite(value))
      requireWithin('magnitude', Math.abs(value), { path });
    if (typeof value !== 'object' || value === null) return;
    for (const [key, inner] of Array.isArray(value) ? value.entries() : Object.entries(value)) {
      path.push(key);
      visit(inner);
      path.pop();
    }
  };
  visit(data);
}
