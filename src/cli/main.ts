import { CommanderError } from 'commander';
import { ConvergenceError, InputError, messageOf } from '../base/errors';
import { createProgram } from './program';
import { printable } from './text-table';

const exitStatus = { done: 0, bug: 1, badInput: 2, gaveUp: 3 } as const;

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
