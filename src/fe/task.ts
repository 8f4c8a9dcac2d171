import type { Outcome } from '../material/material';

/**
 * Work that may have to wait for materials on other threads. Written as a generator, one Newton
 * loop serves both a part, which waits, and a cell, whose update must be synchronous.
 */
export type Task<Result> = Generator<Promise<Outcome>, Result, Outcome>;

export function* outcomeOf(update: Outcome | Promise<Outcome>): Task<Outcome> {
  return typeof update === 'string' ? update : yield update;
}

export function runNow<Result>(task: Task<Result>): Result {
  const state = task.next();
  if (!state.done) throw new Error('A synchronous task tried to wait.');
  return state.value;
}

export async function runAwaiting<Result>(task: Task<Result>): Promise<Result> {
  let state = task.next();
  while (!state.done) state = task.next(await state.value);
  return state.value;
}
