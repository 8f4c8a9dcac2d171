/**
 * What users stored with a release opens in this one. Each case is a job, its input files, the
 * checkpoint in its output folder (in base64), and what that release found under a key of the result.
 */

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { run } from '../../src';
import { backends, expectClose, root, temporaryFolder } from '../support/helpers';

const stored = join(root, 'test', 'data', 'stored');
const cases = readdirSync(stored, { recursive: true, encoding: 'utf8' }).filter((file) =>
  file.endsWith('.json'),
);

describe.each(backends)('stored files, on %s', (backend) => {
  it.each(cases)('%s', async (file) => {
    const { job, files, folder, key, expected } = JSON.parse(
      readFileSync(join(stored, file), 'utf8'),
    );
    const out = temporaryFolder();
    for (const [name, bytes] of Object.entries<string>(folder)) {
      mkdirSync(dirname(join(out, name)), { recursive: true });
      writeFileSync(join(out, name), bytes, 'base64');
    }
    const result = await run(job, { files, out, backend, resume: 'checkpoint.bin' in folder });
    expect(result.warnings.join()).not.toMatch(/no checkpoint/);
    expectClose(
      key.split('.').reduce((inner, name) => inner[name], result),
      expected,
      1e-7,
    );
  });
});
