import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/base/errors';
import { MaterialLibrary } from '../../src/catalogue/library';
import { Core } from '../../src/core/core';
import { nodeHost } from '../../src/node/host';

export const backends = ['native', 'wasm'] as const;
export const root = join(__dirname, '..', '..');
export const exampleMesh = (name: string) => join(root, 'examples', 'meshes', name);

/** Samples of each released format. */
const stored = join(root, 'test', 'data', 'stored');
export const storedFiles = () =>
  readdirSync(stored, { recursive: true, encoding: 'utf8' }).filter((file) =>
    file.endsWith('.json'),
  );
export const readStored = (file: string) => JSON.parse(readFileSync(join(stored, file), 'utf8'));

/** Large and third-party files are read in place from a folder beside the repository. */
export const sharedData = (path: string) => join(root, '..', 'shared', 'data', path);
export const itWithSharedData = existsSync(sharedData('public')) ? it : it.skip;

/** Runs a test only where a peer's command succeeds. */
export const itWith = (program: string, ...args: string[]) =>
  spawnSync(program, args).status === 0 ? it : it.skip;

export function temporaryFolder() {
  mkdirSync(join(root, 'build', 'test'), { recursive: true });
  return mkdtempSync(join(root, 'build', 'test', 'case-'));
}

export function twoscale(args: string[], env = {}) {
  const options = { encoding: 'utf8', env: { ...process.env, ...env } } as const;
  return spawnSync(process.execPath, [join(root, 'bin', 'twoscale.js'), ...args], options);
}

export const openCore = async (backend: 'native' | 'wasm' = 'native', threads = 1) =>
  new Core(await nodeHost.openBackend(backend, threads));

/** Builds one material of a job, with files given as text. */
export async function buildMaterial(materials: any, name: string, files: any = {}, core?: Core) {
  const read = async (path: string) => Buffer.from(files[path]);
  const resources = { core: core ?? (await openCore()), read, warn: () => undefined };
  return new MaterialLibrary(materials, resources).material(name);
}

const flatten = (values: any): number[] =>
  typeof values === 'number' ? [values] : Array.from(values).flatMap(flatten);

/** The largest difference, relative to the largest expected entry. */
export function relativeError(actual: any, expected: any) {
  const [a, b] = [flatten(actual), flatten(expected)];
  expect(a.length).toBe(b.length);
  const largest = (values: number[]) => values.reduce((m, x) => Math.max(m, Math.abs(x)), 0);
  return largest(a.map((x, i) => x - b[i])) / largest(b);
}

export function expectClose(actual: any, expected: any, tolerance: number) {
  expect(relativeError(actual, expected)).toBeLessThanOrEqual(tolerance);
}

/** The message of the InputError with which some work must fail. */
export async function refusal(work: () => unknown) {
  try {
    await work();
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  throw new Error('The input was accepted.');
}

/** Seeded numbers between -1 and 1. */
export function randomNumbers(seed: number) {
  return () => ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) + 0.5) / 2 ** 31;
}
