/** Every figure is a ratio to a peer that is measured in the same run. */

import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Job } from '../src';

export const root = join(__dirname, '..');

/** One line of the report. Times are in seconds; a peer that is not installed has none. */
export interface Comparison {
  readonly work: string;
  readonly ours: number;
  readonly peer: string;
  readonly theirs: number | undefined;
  /** The least that theirs / ours should be. */
  readonly target: number;
}

/** A file of bench/suites exports one as `suite`. */
export type Suite = () => Promise<Comparison[]>;

export function scratch(name: string): string {
  const folder = join(root, 'build', 'bench', name);
  mkdirSync(folder, { recursive: true });
  return folder;
}

export function isInstalled(program: string): boolean {
  return spawnSync('sh', ['-c', `command -v ${program}`]).status === 0;
}

/** Runs a program to its end, and returns its standard output. */
export function execute(program: string, args: string[], options: SpawnSyncOptions = {}): string {
  const { status, stdout, stderr } = spawnSync(program, args, { maxBuffer: 2 ** 28, ...options });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${String(stderr)}`);
  return String(stdout);
}

/** The median wall time of each work. They take turns, so a drift of the machine's speed meets all alike. */
export function mediansInTurn(repeats: number, works: readonly (() => unknown)[]): number[] {
  const times = works.map((): number[] => []);
  for (let repeat = 0; repeat < repeats; repeat++)
    works.forEach((work, i) => {
      const start = performance.now();
      work();
      times[i].push((performance.now() - start) / 1000);
    });
  return times.map((own) => own.sort((a, b) => a - b)[Math.floor(repeats / 2)]);
}

export function median(repeats: number, work: () => unknown): number {
  return mediansInTurn(repeats, [work])[0];
}

/** Wall time, and the processor time of the programs that `work` runs, which Linux keeps. */
export function measure(work: () => unknown): { wall: number; processor: number } {
  const childTicks = (): number => {
    const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
    return Number(fields[13]) + Number(fields[14]);
  };
  const before = childTicks();
  const wall = median(1, work);
  return { wall, processor: (childTicks() - before) / 100 };
}

/** Runs a job as a whole process, output files included, and returns result.json. */
export function runCommand(job: Job, folder: string, flags: string[] = []): unknown {
  const file = join(folder, 'job.json');
  writeFileSync(file, JSON.stringify(job));
  const args = ['run', file, '--json', '--out', join(folder, 'results'), ...flags];
  return JSON.parse(execute(process.execPath, [join(root, 'bin', 'twoscale.js'), ...args]));
}

/** A time means nothing unless both sides found the same answer. */
export function requireAgreement(ours: number, theirs: number, tolerance: number): void {
  if (!(Math.abs(ours - theirs) <= tolerance * Math.abs(theirs)))
    throw new Error(`Our ${ours} differs from the peer's ${theirs}.`);
}
