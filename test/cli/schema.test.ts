import Ajv from 'ajv';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { run } from '../../src';
import { presets } from '../../src/catalogue/presets';
import { root } from '../support/helpers';

const read = (...path: string[]) => readFileSync(join(root, ...path), 'utf8');
const accepts = new Ajv({ strict: false }).compile(JSON.parse(read('dist', 'job.schema.json')));
const analysis = { type: 'homogenize', material: 'a' } as const;
const steel = { type: 'elastic', E: 2e5, nu: 0.3 } as const;

describe('The JSON Schema', () => {
  it('accepts every example and preset', () => {
    const examples = readdirSync(join(root, 'examples')).filter((name) =>
      existsSync(join(root, 'examples', name, 'job.yaml')),
    );
    expect(examples.length).toBeGreaterThan(30);
    expect(
      examples.filter(
        (name) => !accepts(parse(read('examples', name, 'job.yaml'), { merge: true })),
      ),
    ).toEqual([]);
    for (const preset of Object.keys(presets))
      expect(accepts({ materials: { a: { preset } }, analysis })).toBe(true);
  });

  it.each([
    ['an unknown key', { materials: { a: { ...steel, Nu: 0.3 } }, analysis }],
    ['a number out of range', { materials: { a: { ...steel, nu: 0.5 } }, analysis }],
    ['an unknown preset', { materials: { a: { preset: 'cheese' } }, analysis }],
    ['a missing key', { materials: { a: steel }, analysis: { type: 'test', material: 'a' } }],
    ['no analysis', { materials: { a: steel } }],
  ])('refuses %s, as a run does', async (_, job) => {
    expect(accepts(job)).toBe(false);
    await expect(run(job as any)).rejects.toMatchObject({ name: 'InputError' });
  });

  it('may be named by the job', async () => {
    const job = { $schema: 'job.schema.json', materials: { a: steel }, analysis };
    expect(accepts(job)).toBe(true);
    expect((await run(job)).engineering.E1).toBeCloseTo(2e5);
  });
});
