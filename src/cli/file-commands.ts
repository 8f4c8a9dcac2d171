/** `inspect` and `init`, which look at one mesh or image. */

import { writeFile } from 'node:fs/promises';
import { dirname, relative } from 'node:path';
import { Command } from 'commander';
import { InputError, messageOf } from '../base/errors';
import { rounded } from '../base/wording';
import type { ReadingOptions } from '../io/formats';
import type { Inspection } from '../job/inspect';
import { jobTemplate } from '../job/template';
import { inspect } from '../node/inspect';
import { formatTable, printable } from './text-table';

function fileCommand(name: string, description: string): Command {
  const numbers = (text: string): number[] => text.split(/[x,]/).map(Number);
  return new Command(name)
    .description(description)
    .argument('<file>', 'a mesh or an image')
    .option('--phase-array <name>', 'the array of a VTK file that holds the phase')
    .option('--direction-array <name>', 'the one that holds the fibre direction')
    .option('--threshold <values>', 'grey values that part the phases, as in 90 or 60,180', numbers)
    .option('--shape <sides>', 'of a .raw file, as in 200x200x50', numbers)
    .option('--value-type <type>', 'of a .raw file, as in uint16');
}

export function createInspectCommand(): Command {
  return fileCommand('inspect', 'tell the elements, groups, box and faces of a mesh or image')
    .option('--json', 'print JSON')
    .action(async (file: string, { json, ...options }: ReadingOptions & { json?: boolean }) => {
      const found = await inspect(file, options);
      process.stdout.write(json ? `${JSON.stringify(found, undefined, 2)}\n` : describe(found));
    });
}

export function createInitCommand(): Command {
  return fileCommand('init', 'write a commented job for a mesh or image')
    .option('--out <job>', 'the file to write, or - for standard output', 'job.yaml')
    .action(async (file: string, { out, ...options }: ReadingOptions & { out: string }) => {
      const path = relative(dirname(out), file).replaceAll('\\', '/');
      const job = jobTemplate(path, await inspect(file, options), options);
      if (out === '-') return void process.stdout.write(job);
      await writeFile(out, job, { flag: 'wx' }).catch((error: unknown) => {
        const exists = (error as NodeJS.ErrnoException).code === 'EEXIST';
        throw new InputError(
          exists ? 'it exists already' : `it cannot be written: ${messageOf(error)}`,
          { file: out, remedy: 'Name another file with --out' },
        );
      });
      process.stdout.write(
        printable(`Wrote ${out}. Put in your materials, and then: twoscale run ${out}\n`),
      );
    });
}

function describe(found: Inspection): string {
  const {
    kind,
    dimension,
    nodes,
    voxels,
    elements,
    box,
    groups,
    nodeSets,
    materials,
    grey,
    faces,
  } = found;
  const shown = (values: readonly number[], between: string): string =>
    values.map((x) => rounded(x, 6)).join(between);
  const types = Object.entries(elements).map(([type, count]) => `${count} ${type}`);
  const lines = [
    `A ${dimension}D ${kind} of ${voxels ? `${voxels.join(' × ')} voxels` : `${nodes} nodes and ${types.join(', ')}`}`,
    `Box: ${shown(box.size, ' × ')}, from (${shown(box.low, ', ')})`,
    ...(materials.length > 0 ? [`Its own materials: ${materials.join(', ')}`] : []),
    ...(grey
      ? [
          `Grey values from ${grey.lowest} to ${grey.highest}; the groups are those of a threshold of ${grey.threshold}`,
        ]
      : []),
    ...(kind === 'mesh' && !faces
      ? ['It has no flat faces opposite each other, so it is no periodic cell.']
      : []),
    ...found.warnings.map((warning) => `Warning: ${warning}`),
  ];
  const tables = {
    Groups: {
      columns: ['group', 'number', 'elements', 'fraction'],
      rows: groups.map(({ name, number, elements, fraction }) => [
        name,
        String(number ?? ''),
        String(elements),
        fraction ?? '',
      ]),
    },
    'Node sets': {
      columns: ['set', 'nodes'],
      rows: nodeSets.map(({ name, nodes }) => [name, String(nodes)]),
    },
    'Opposite faces': {
      columns: ['shift', 'nodes', 'without partner', 'largest gap', 'joined as'],
      rows: (faces ?? []).map((face) => [
        shown(face.shift, ', '),
        face.nodes.join(' / '),
        String(face.unmatched),
        face.largestGap,
        face.method,
      ]),
    },
  };
  const filled = Object.entries(tables).filter(([, { rows }]) => rows.length > 0);
  return [
    printable(`${lines.join('\n')}\n`),
    ...filled.map(([title, table]) => formatTable(title, table)),
  ].join('\n');
}
