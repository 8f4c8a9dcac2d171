import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import { ConvergenceError, InputError, messageOf } from '../base/errors';
import { packageRoot } from '../node/host';
import { createInitCommand, createInspectCommand } from './file-commands';
import { createMaterialsCommand } from './materials-command';
import { createRunCommand } from './run-command';
import { createServeCommand } from './serve-command';
import { printable } from './text-table';

const exitStatus = { done: 0, bug: 1, badInput: 2, gaveUp: 3 } as const;

function createProgram(): Command {
  const manifest = readFileSync(join(packageRoot, 'package.json'), 'utf8');
  const { version, description } = JSON.parse(manifest) as Record<string, string>;
  const program = new Command('twoscale').description(description).version(version).exitOverride();
  for (const command of [
    createRunCommand(),
    createServeCommand(),
    createInspectCommand(),
    createInitCommand(),
    createMaterialsCommand(),
  ])
    program.addCommand(command.exitOverride());
  return program;
}

function report(error: unknown): number {
  if (error instanceof CommanderError)
    return error.exitCode === 0 ? exitStatus.done : exitStatus.badInput;
  if (error instanceof InputError || error instanceof ConvergenceError) {
    process.stderr.write(`Error: ${printable(error.message)}\n`);
    return error instanceof InputError ? exitStatus.badInput : exitStatus.gaveUp;
  }
  const detail = (error instanceof Error && error.stack) || messageOf(error);
  process.stderr.write(`This is a bug in twoscale. Please report it with the job.\n${detail}\n`);
  return exitStatus.bug;
}

createProgram()
  .parseAsync()
  .catch((error: unknown) => (process.exitCode = report(error)));
