/**
 * Runs the long reproductions and the quick tests that record a reference, or those that match the
 * arguments. Once every one of them has run, here or earlier, it writes docs/verification.md.
 */

import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import { pageOf } from './support/page';
import { type Entry, recordsOf } from './support/record';

const root = join(__dirname, '..');
const folder = join(root, 'build', 'verification');

const testsIn = (name: string): string[] =>
  readdirSync(join(root, name), { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.test.ts'))
    .map((file) => join(root, name, file))
    .sort();

/** Directly, or through a file of its own folder or of test/support. */
function records(file: string): boolean {
  const imports = [...readFileSync(file, 'utf8').matchAll(/from '(\.[^']*support[^']*)'/g)];
  return imports.some(
    ([, path]) => path.endsWith('/record') || records(join(file, '..', `${path}.ts`)),
  );
}

async function main(): Promise<void> {
  const all = [...testsIn('test').filter(records), ...testsIn('verify')];
  const names = process.argv.slice(2);
  const chosen = all.filter(
    (file) => names.length === 0 || names.some((name) => file.slice(root.length).includes(name)),
  );
  if (chosen.length === 0) throw new Error(`No file matches ${names.join(' or ')}.`);
  mkdirSync(folder, { recursive: true });
  for (const file of chosen) writeFileSync(recordsOf(file, folder), '');
  const jest = [
    require.resolve('jest/bin/jest'),
    '--config',
    'jest.verify.config.js',
    '--runTestsByPath',
    ...chosen,
  ];
  const env = { ...process.env, TWOSCALE_RECORDS: folder };
  process.exitCode =
    spawnSync(process.execPath, jest, { cwd: root, env, stdio: 'inherit' }).status ?? 1;

  const kept = all.map((file) => recordsOf(file, folder));
  if (!kept.every(existsSync))
    return console.log('Some files have not run yet, so the page stays as it is.');
  const lines = kept.flatMap((file) => readFileSync(file, 'utf8').split('\n').filter(Boolean));
  const page = pageOf(lines.map((line) => JSON.parse(line) as Entry));
  writeFileSync(join(root, 'docs', 'verification.md'), await format(page, { parser: 'markdown' }));
}

void main();
