/** Runs the blocks of docs/tutorials.md as a reader would. */

import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, temporaryFolder } from '../support/helpers';

const tutorials = readFileSync(join(root, 'docs', 'tutorials.md'), 'utf8')
  .split('\n## ')
  .slice(1);

/** Numbers may differ in their fourth digit. */
function matches(shown: string, line: string) {
  const [expected, words] = [shown, line].map((own) => own.trim().split(/\s+/));
  const isNear = (word: string, i: number) =>
    word === words[i] || Math.abs(+word - +words[i]) <= 1e-3 * Math.abs(+word);
  return expected.length === words.length && expected.every(isNear);
}

it.each(tutorials.map((text) => [text.split('\n')[0], text]))('%s', (_, text) => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules', 'twoscale'));
  symlinkSync(join(root, 'examples'), join(folder, 'examples'));
  expect.hasAssertions();
  for (const [, language, first, rest] of text.matchAll(/```(\w+)\n(.*)\n([^]*?)```/g)) {
    const [, ...words] = first.split(' ');
    if (language !== 'console') {
      writeFileSync(join(folder, words[0]), `${first}\n${rest}`);
      continue;
    }
    const args =
      words[0] === 'twoscale'
        ? [join(root, 'bin', 'twoscale.js'), ...words.slice(1)]
        : words.slice(1);
    const { status, stdout } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' });
    const shown = rest.split('\n').filter((line) => line.trim() && line !== '...');
    expect([status, shown.length > 0]).toEqual([0, true]);
    expect(shown.filter((line) => !stdout.split('\n').some((own) => matches(line, own)))).toEqual(
      [],
    );
  }
});
