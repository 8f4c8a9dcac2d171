/** Runs the suites that are named as arguments, or all of them. */

import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { basename, join } from 'node:path';
import { rounded } from '../src/base/wording';
import { formatTable } from '../src/cli/text-table';
import type { Comparison, Suite } from './harness';

function rowOf({ work, ours, peer, theirs, target }: Comparison): string[] {
  const start = [work, rounded(ours, 3), peer];
  if (theirs === undefined) return [...start, 'skipped', '', rounded(target, 3), ''];
  const ratio = theirs / ours;
  const figures = [theirs, ratio, target].map((value) => rounded(value, 3));
  return [...start, ...figures, ratio >= target ? 'met' : 'MISSED'];
}

async function main(): Promise<void> {
  const all = readdirSync(join(__dirname, 'suites')).map((file) => basename(file, '.ts'));
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : all) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- ts-node hooks `require` only
    const { suite } = require(join(__dirname, 'suites', name)) as { suite: Suite };
    const columns = ['work', 'ours (s)', 'peer', 'peer (s)', 'speed-up', 'target', ''];
    console.log(formatTable(name, { columns, rows: (await suite()).map(rowOf) }));
  }
}

void main();
