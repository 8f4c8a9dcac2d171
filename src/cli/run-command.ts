import { parse as parsePath } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { analysisTypes } from '../analysis/types';
import { ConvergenceError } from '../base/errors';
import { kindOf } from '../base/schema';
import type { BackendChoice } from '../core/backend';
import type { Host } from '../job/host';
import type { Result } from '../job/job';
import { formatResult } from '../job/runner';
import { nodeHost } from '../node/host';
import { launchedRanks, runOnRanks } from '../node/mpi';
import { runOn } from '../node/run';
import { ProgressBar } from './progress-bar';
import { formatTable, printable } from './text-table';

interface Flags {
  out?: string;
  json?: boolean;
  backend: BackendChoice;
  threads?: number;
  resume?: boolean;
}

function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text))
    throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

function runCommand(job: string, flags: Flags): Promise<void> {
  const runHere = (host: Host): Promise<void> => runAndPrint(host, job, flags);
  return launchedRanks() > 1 ? runOnRanks(runHere) : runHere(nodeHost);
}

async function runAndPrint(host: Host, job: string, { json, ...flags }: Flags): Promise<void> {
  const out = flags.out ?? `${parsePath(job).name}-results`;
  const started = Date.now();
  const bar = new ProgressBar(process.stderr);
  const print = (result: Result): void => {
    bar.clear();
    for (const warning of result.warnings) process.stderr.write(`Warning: ${printable(warning)}\n`);
    process.stdout.write(
      json ? formatResult(result) : summaryOf(result, out, Date.now() - started),
    );
  };
  try {
    print(await runOn(host, job, { ...flags, out, onProgress: (progress) => bar.show(progress) }));
  } catch (error) {
    bar.clear();
    if (error instanceof ConvergenceError) print(error.result as Result);
    throw error;
  }
}

function summaryOf(result: Result, out: string, milliseconds: number): string {
  const tables = Object.entries(kindOf(analysisTypes, { type: result.analysis }).summary(result));
  const seconds = (milliseconds / 1000).toFixed(1);
  const ending = `${result.stopped ? 'Stopped after' : 'Done in'} ${seconds} s on the ${result.backend} back end. Results are in ${out}; open report.html there.\n`;
  return [...tables.map(([title, table]) => formatTable(title, table)), ending].join('\n');
}

export function createRunCommand(): Command {
  return new Command('run')
    .description('run a job')
    .argument('<job>', 'a YAML or JSON job file')
    .option('--out <dir>', 'the folder for results (default: <job name>-results)')
    .option('--json', 'print result.json, and nothing else, on standard output')
    .addOption(
      new Option('--backend <name>', 'the build of the core')
        .choices(['auto', 'native', 'wasm'])
        .default('auto'),
    )
    .option('--threads <n>', 'threads to use (default: all cores)', positiveInteger)
    .option('--resume', 'go on from the checkpoint in the folder for results')
    .action(runCommand);
}
