/**
 * What users stored with a release opens in this one. Each case is a job, its input files, the
 * files in its output folder (in base64), and what that release found under a key of the result.
 * A case named result-* has a whole result.json in place of those.
 */

import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { run } from '../../src';
import {
  backends,
  expectClose,
  readStored,
  storedFiles,
  temporaryFolder,
} from '../support/helpers';

const isResult = (file: string) => basename(file).startsWith('result-');
const inputs = storedFiles().filter(
  (file) => !isResult(file) && basename(file) !== 'workbench.json',
);

/** The place and type of every value, which is what users' scripts rely on. */
const layoutOf = (value, place = ''): string[] =>
  typeof value === 'object' && value !== null
    ? Object.entries(value).flatMap(([key, inner]) => layoutOf(inner, `${place}/${key}`))
    : [`${place}: ${typeof value}`];

describe.each(backends)('stored files, on %s', (backend) => {
  it.each(inputs)('%s', async (file) => {
    const { job, files, folder, key, expected, warning = '' } = readStored(file);
    const out = temporaryFolder();
    for (const [name, bytes] of Object.entries<string>(folder)) {
      mkdirSync(dirname(join(out, name)), { recursive: true });
      writeFileSync(join(out, name), bytes, 'base64');
    }
    const campaigns = () =>
      readdirSync(out, { recursive: true, encoding: 'utf8' })
        .filter((name) => dirname(name) === 'campaigns')
        .map((name) => [name, statSync(join(out, name)).mtimeMs]);
    const kept = campaigns();
    const result = await run(job, { files, out, backend, resume: 'checkpoint.bin' in folder });
    expect(result.warnings.join()).not.toMatch(/no checkpoint/);
    expect(result.warnings.join()).toContain(warning);
    expect(campaigns()).toEqual(kept);
    expectClose(
      key.split('.').reduce((inner, name) => inner[name], result),
      expected,
      1e-7,
    );
  });

  it.each(storedFiles().filter(isResult))('%s has no key that is gone', async (file) => {
    const { job, files, result } = readStored(file);
    const out = temporaryFolder();
    await run(job, { files, out, backend });
    const layout = new Set(layoutOf(JSON.parse(readFileSync(join(out, 'result.json'), 'utf8'))));
    expect(layoutOf(result).filter((entry) => !layout.has(entry))).toEqual([]);
  });
});
